package rig

import (
	"context"

	"ltebench/hw/atcmd"
)

// openHardware closes the attenuators first, whatever else is wrong.
func (a *assembly) openHardware(ctx context.Context) (err error) {
	if err := a.openLevels(ctx, a.File.Attenuators, nil); err != nil {
		return err
	}
	if a.usim, err = openUSIMState(a.card.IMSI); err != nil {
		return err
	}
	if err := a.openDevice(ctx); err != nil {
		return err
	}
	if err := a.openENBs(ctx); err != nil {
		return err
	}
	if p, onADB := a.rig.Device.(*phone); onADB && a.File.DUT.Data.ADB {
		a.rig.Traffic = throughput{a.core, p.adb.DialContext}
	} else if a.File.DUT.Data.Interface != "" {
		return a.openInterface(ctx)
	}
	return nil
}

func (a *assembly) openDevice(ctx context.Context) error {
	if port := a.File.DUT.ATPort; port != "" {
		return a.openModem(ctx, func(options atcmd.Options) (*atcmd.Modem, error) { return atcmd.Open(port, options) })
	}
	if a.File.DUT.ADB != nil {
		return a.openPhone(ctx)
	}
	a.rig.Device = portless{}
	return nil
}

func (a *assembly) openENBs(ctx context.Context) error {
	if !usesSrsenb(a.File) {
		return a.openCoreAt(a.File.Network.Address)
	}
	radios, err := a.openSDRs(ctx)
	if err != nil {
		return err
	}
	return a.openSrsenb(radios)
}
