package doctor

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
	"ltebench/results/journal"
)

// servingLevel is that of TS 36.508 table 6.2.2.1-1, which nearly every case starts from.
const servingLevel rf.DBm = -85

func (e *exam) attenuators(ctx context.Context) {
	units := map[string]attenuator.Info{}
	for _, entry := range e.File.Attenuators {
		unit, err := e.Host.OpenAttenuator(ctx, entry)
		if err != nil {
			e.found(AttenuatorSilent, "%s: %v", entry.Name, err)
			continue
		}
		info := unit.Info()
		units[entry.Name] = info
		e.instruments = append(e.instruments, journal.Instrument{Kind: journal.Attenuator, Name: entry.Name, Model: info.Model, Serial: info.Serial})
		if err := exercise(ctx, unit); err != nil {
			e.found(AttenuatorStuck, "%s: %v", entry.Name, err)
		} else {
			e.ok("%s is %s, with %d channels of %s; each moves and reads back", entry.Name, info.Model, info.Channels, info.Max)
		}
		_ = unit.Close() // it has done its part
	}
	for i, p := range e.File.Paths {
		var reach rf.DB
		whole := true
		for _, s := range p.Stages() {
			info, open := units[s.Attenuator]
			if err := info.Check(int(s.Channel), 0); err != nil {
				if whole = false; open {
					e.link = linkAttenuator
					e.found(AttenuatorChannel, "%v", p.Errorf("%w", err))
				}
			}
			reach += info.Max
		}
		for _, band := range e.File.Network.Bands() {
			e.link = "calibration"
			if whole {
				e.level(fmt.Sprintf("path %d, band %d", i+1, band), p, band, reach)
			}
		}
	}
}

// exercise moves each channel by one step, which opens no path.
func exercise(ctx context.Context, unit attenuator.Attenuator) (err error) {
	info := unit.Info()
	for channel := 1; channel <= info.Channels && err == nil; channel++ {
		err = unit.Set(ctx, channel, info.Round(info.Max-info.Step))
	}
	return cmp.Or(err, attenuator.Halt(ctx, unit))
}

func (e *exam) level(name string, p benchfile.Path, band rf.Band, reach rf.DB) {
	level, err := e.File.Level(p, band)
	if err != nil {
		e.found(NoLevel, "%s: %s", name, cmp.Or(level.Doubt, "its level is not known"))
		return
	}
	// An SDR that is missing has been reported, and is not taken for another.
	found := e.File.Radio(p.Radio).SDR == nil || slices.ContainsFunc(e.instruments, func(i journal.Instrument) bool { return i.Kind == journal.SDR && i.Name == p.Radio })
	switch c, other := level.Calibration, rig.CheckInstruments(p, level, e.instruments); {
	case c == nil:
		e.found(NotCalibrated, "%s: %s", name, cmp.Or(level.Doubt, "its level is only stated in the bench file"))
	case other != nil && found:
		e.found(CalibrationOther, "%s: %v", name, other)
	case c.Old(time.Now()):
		e.found(CalibrationOld, "%s was last measured on %s", name, c.Date.Format(time.DateOnly))
	default:
		e.ok("%s gives %s ±%s at 0 dB, measured on %s", name, c.EPREAt0dB, c.Uncertainty, c.Date.Format(time.DateOnly))
	}
	if level.EPREAt0dB < servingLevel {
		e.found(TooWeak, "%s gives at most %s, and a serving cell is at %s", name, level.EPREAt0dB, servingLevel)
	} else if lowest := level.EPREAt0dB.Plus(-reach); lowest > rf.OffCeiling {
		e.found(CannotTurnOff, "%s goes down only to %s, so cases that turn a cell Off (%s) are skipped", name, lowest, rf.OffCeiling)
	}
}
