package rig

import (
	"context"
	"time"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/softrf"
)

func (a *assembly) openSoftRF(ctx context.Context) error {
	var program string
	if len(a.File.Radios) > 0 {
		program = a.File.Radios[0].Program
	} else if err := findProgram("srsenb"); err != nil {
		return err
	}
	if err := findProgram("srsue"); err != nil {
		return err
	}
	channel, err := softrf.NewChannel(modelChannels)
	if err != nil {
		return err
	}
	a.onClose(channel.Close)
	unit := attenemu.NewMiniCircuits(modelAttenuator)
	unit.OnChange(func(number int, db rf.DB) { channel.SetAttenuation(number-1, db) })
	if err := a.openEmulated(ctx, unit); err != nil {
		return err
	}
	if err := a.openSrsenb(softRadio{program, channel}); err != nil {
		return err
	}
	return a.openSrsue(ctx, channel)
}

// softRadio gives srsenb the channel in place of an SDR.
type softRadio struct {
	program string
	channel *softrf.Channel
}

func (r softRadio) prepare(_ context.Context, s station, config *sdr.Config) (err error) {
	var paths []int
	for _, c := range s.cells {
		paths = append(paths, c.path)
	}
	// Samples wait for the slowest program, such as an srsue that is stopping.
	config.Program, config.Limits.Stall = r.program, time.Minute
	config.Device, err = r.channel.Radio(paths...)
	return err
}

func (softRadio) failed(station, error) bool { return false }
