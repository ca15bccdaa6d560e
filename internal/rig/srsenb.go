package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"slices"

	"ltebench/hw/sdr"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/rigapi"
	"ltebench/results/journal"
)

// frontEnd is what srsenb sends its samples through.
type frontEnd interface {
	// prepare sets the program, the device and the limits for one start.
	prepare(ctx context.Context, s station, config *sdr.Config) error
	// failed hears why srsenb ended, and says whether the next prepare may cure that.
	failed(s station, why error) bool
}

func (a *assembly) openSrsenb(front frontEnd) error {
	for _, r := range a.File.Radios {
		if err := findProgram(cmp.Or(r.Program, "srsenb")); err != nil {
			return err
		}
	}
	log, err := a.openLog("srsenb.log")
	if err != nil {
		return err
	}
	mme, err := a.openCoreOnLoopback()
	a.radio.start = func(ctx context.Context, index int, s station, w *rigapi.Warning) (onAir, error) {
		config, err := a.srsenbConfig(mme, index, s, w)
		if err != nil {
			return onAir{}, err
		}
		config.Log = log
		return a.startSrsenb(ctx, front, s, config)
	}
	return err
}

func (a *assembly) openLog(name string) (io.Writer, error) {
	f, err := os.OpenFile(filepath.Join(a.LogDir, name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err == nil {
		a.onClose(f.Close)
	}
	return f, err
}

// cacheDir keeps a program's FFT plans, which take seconds to make, between runs.
func cacheDir(program string) (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir = filepath.Join(dir, "bench", program)
	return dir, os.MkdirAll(dir, 0o700)
}

func (a *assembly) srsenbConfig(mme netip.Addr, index int, s station, w *rigapi.Warning) (config sdr.Config, err error) {
	config = sdr.Config{
		PLMN: a.plmnOf(s), BandwidthMHz: a.File.Network.BandwidthMHz, Cells: s.bareCells(),
		MME: mme, Bind: enbAddress(mme, index), S1OverUDP: !s1.HaveSCTP(),
		Dir:   filepath.Join(a.LogDir, fmt.Sprintf("srsenb-%d", index+1)),
		OnRRC: a.traceRRC, OnSample: a.sample, Neighbours: s.neighbours, T310: s.cells[0].config.T310,
	}
	if m := s.measure; m != nil {
		config.Measure = &sdr.Measure{Event: sdr.Event(m.Event), Offset: m.Offset, Threshold: m.Threshold, Hysteresis: m.Hysteresis, Handover: s.handOver}
	}
	config.Barring = (*sdr.Barring)(accessControl(s.cells[0].config).Data)
	if mcch := s.cells[0].config.MCCH; mcch != nil {
		config.MBMS = &sdr.MBMS{DataMCS: mcch.DataMCS}
	}
	if uplink, err := a.layout.uplink(s); err != nil {
		return config, err
	} else if uplink != nil {
		config.PowerControl, config.Device.RxGain = uplink.PowerControl, uplink.RxGain
	}
	if w != nil {
		coded, err := codeWarning(*w)
		if err != nil {
			return config, err
		}
		text := sdr.Warning{SIB: 12, MessageID: w.MessageID, SerialNumber: w.SerialNumber, DCS: coded.DCS, Text: w.Text}
		if coded.Type != nil {
			text.SIB = 11
			config.Warnings = []sdr.Warning{{SIB: 10, MessageID: w.MessageID, SerialNumber: w.SerialNumber, Type: *coded.Type}}
		}
		config.Warnings = append(config.Warnings, text)
	}
	if config.Home, err = cacheDir(homeOf(index)); err != nil {
		return config, err
	}
	return config, os.MkdirAll(config.Dir, 0o755)
}

// homeOf keeps several srsenb from writing one file of FFT plans at once.
func homeOf(index int) string {
	if index == 0 {
		return "srsenb"
	}
	return fmt.Sprintf("srsenb-%d", index+1)
}

func (a *assembly) traceRRC(pdu sdr.PDU) {
	channels := rrc.Channels()
	if i := slices.IndexFunc(channels, func(c rrc.Channel) bool { return c.String() == string(pdu.Channel) }); i >= 0 {
		a.core.Tracer().RRC(channels[i], pdu.Cell, pdu.Data)
	}
}

func (a *assembly) startSrsenb(ctx context.Context, front frontEnd, s station, config sdr.Config) (onAir, error) {
	config.OnFailure = func(err error) {
		front.failed(s, err)
		a.trouble("eNB", err)
	}
	var running *sdr.ENB
	var first error
	for running == nil {
		if err := front.prepare(ctx, s, &config); err != nil {
			return onAir{}, errors.Join(first, err)
		}
		err := a.core.StartENB(ctx, s.cells[0].ENBID(), func() (err error) {
			running, err = sdr.Start(ctx, config)
			return err
		})
		switch {
		case errors.Is(err, sdr.ErrNoWarnings):
			return onAir{}, unsupported{err}
		case err != nil && (ctx.Err() != nil || !front.failed(s, err) || first != nil):
			return onAir{}, err
		case err != nil:
			first = err
			a.note("eNB", err.Error())
		}
	}
	a.record(journal.Instrument{Kind: journal.ENB, Name: cmp.Or(s.radio, string(a.File.Rig)), Model: "srsenb", Firmware: running.Build()})
	return onAir{stop: running.Stop, verify: running.Verify, m1u: config.M1U()}, nil
}
