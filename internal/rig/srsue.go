package rig

import (
	"cmp"
	"context"
	"errors"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/softrf"
	"ltebench/results/journal"
)

// srsue is the soft-rf rig's device under test.
type srsue struct {
	*assembly
	ue *softrf.UE
}

func unlessOff(err error) error {
	if errors.Is(err, softrf.ErrOff) {
		return nil
	}
	return err
}

func (s srsue) SwitchOn(ctx context.Context) error { return s.ue.SwitchOn(ctx) }

func (s srsue) SwitchOff(context.Context) error {
	s.ue.SwitchOff()
	s.service.report(s.journal, false)
	return nil
}

func (s srsue) Signal(ctx context.Context) (rf.Signal, error) {
	signal, err := s.ue.Signal(ctx)
	return signal, unlessOff(err)
}

func (s srsue) InService(context.Context) (bool, error) {
	status, err := s.ue.Status()
	return status.InService(), unlessOff(err)
}

func (s srsue) SetInterest(ctx context.Context, interest *rigapi.Interest) error {
	if interest == nil {
		s.ue.ClearMBMSService()
		return nil
	}
	return s.ue.SetMBMSService(ctx, interest.Service)
}

func (s srsue) MBMSPackets(context.Context) (int, error) { return int(s.ue.MBMSPackets()), nil }

func (a *assembly) openSrsue(ctx context.Context, channel *softrf.Channel) (err error) {
	config := softrf.UEConfig{
		USIM:     a.card,
		OnStatus: func(s softrf.Status) { a.service.report(a.journal, s.InService()) },
		OnDeath:  func(err error) { a.trouble("srsue", err) },
	}
	if config.EARFCN, _, err = a.File.Network.Band.Channels(softrf.BandwidthMHz); err != nil {
		return err
	}
	if config.Home, err = cacheDir("srsue"); err != nil {
		return err
	}
	if config.Log, err = a.openLog("srsue.log"); err != nil {
		return err
	}
	ue, err := softrf.NewUE(channel, config)
	if err != nil {
		return err
	}
	a.onClose(call(ue.SwitchOff))
	a.rig.Device, a.rig.Traffic = srsue{a, ue}, throughput{a.core, ue.DialContext}
	a.rig.MBMSUser, a.rig.MBMSCounter = srsue{a, ue}, srsue{a, ue}
	start := a.radio.start
	a.radio.start = func(ctx context.Context, index int, s station, w *rigapi.Warning) (onAir, error) {
		if index == 0 {
			ue.ExpectMBMSService(nil)
		}
		if s.cells[0].config.MCCH != nil {
			ue.ExpectMBMSService(new(srsenbSession().Service))
		}
		return start(ctx, index, s, w)
	}
	version, err := ue.Version(ctx)
	if err == nil {
		a.journal.Append(journal.Event{Device: &journal.Device{Manufacturer: "SRS", Model: "srsue", Firmware: cmp.Or(string(a.File.DUT.Firmware), version)}})
	}
	return err
}
