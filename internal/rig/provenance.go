package rig

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ltebench/internal/config/benchfile"
	"ltebench/results/journal"
)

// recordLevels journals what each path's level rests on. It refuses a
// calibration that was made with other instruments.
func (a *assembly) recordLevels() error {
	for _, p := range PathsOf(a.File) {
		for _, band := range a.File.Network.Bands() {
			level, err := a.File.Level(p, band)
			if err != nil {
				continue // the cases that need it are skipped, saying why
			}
			if err := CheckInstruments(p, level, a.instruments); err != nil {
				return err
			}
			a.journal.Append(journal.Event{PathLevel: new(level.Record(p, band))})
			// A virtual clock does not know the date.
			if c := level.Calibration; c != nil && !a.VirtualTime() && c.Old(time.Now()) {
				a.note(journal.FromCalibration, fmt.Sprintf("%s was last measured in band %d on %s: run bench calibrate", p.Name(), band, c.Date.Format(time.DateOnly)))
			} else if level.Doubt != "" {
				a.note(journal.FromCalibration, level.Doubt+", so the bench file's level is used: run bench calibrate")
			}
		}
	}
	return nil
}

// CheckInstruments says if a path's calibration was made with others than those found.
func CheckInstruments(p benchfile.Path, level benchfile.Level, found []journal.Instrument) error {
	if c, now := level.Calibration, instrumentsOf(p, found); c != nil && !slices.Equal(c.Instruments, now) {
		return fmt.Errorf("%s was calibrated with %s, and now has %s: run bench calibrate", p.Name(), strings.Join(c.Instruments, " and "), strings.Join(now, " and "))
	}
	return nil
}

// instrumentsOf names the units in a path.
func instrumentsOf(p benchfile.Path, found []journal.Instrument) (names []string) {
	for _, i := range found {
		inPath := slices.ContainsFunc(p.Stages(), func(s benchfile.Stage) bool { return s.Attenuator == i.Name })
		switch {
		case i.Kind == journal.Attenuator && inPath:
			names = append(names, strings.TrimSpace(i.Model+" "+i.Serial))
		case i.Kind == journal.SDR && i.Name == p.Radio:
			names = append(names, "SDR "+i.Serial)
		}
	}
	slices.Sort(names)
	return names
}
