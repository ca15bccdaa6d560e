package rig

import (
	"context"
	"errors"
	"fmt"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/rigapi"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// readBackSlack is less than any attenuator's step.
const readBackSlack rf.DB = 0.04

// levels sets the rows of a power table.
type levels struct {
	*assembly
	paths    *Paths
	row      []attenuator.Target // in force
	settings []rf.DB
}

// openLevels takes the attenuators to their maximum, and again when the rig is taken apart.
func (a *assembly) openLevels(ctx context.Context, list []benchfile.Attenuator, dial dialer) error {
	p := &Paths{file: a.File, host: a.Host}
	a.levels = &levels{assembly: a, paths: p}
	a.onClose(func() error { return errors.Join(p.halt(ctx), p.Close()) })
	if a.File.Rig == journal.Hardware {
		if err := p.Guard(); err != nil {
			return err
		}
	}
	if err := errors.Join(p.open(ctx, list, dial), p.halt(ctx)); err != nil {
		return err
	}
	for i, instrument := range p.Instruments {
		info := instrument.Info()
		a.record(journal.Instrument{Kind: journal.Attenuator, Name: p.names[i], Model: info.Model, Serial: info.Serial, Firmware: info.Firmware})
	}
	return nil
}

// targets puts a row on the paths.
func (l *levels) targets(stations []station, row testplans.Row) []attenuator.Target {
	targets := make([]attenuator.Target, len(row.Levels))
	for i, entry := range row.Levels {
		at := find(stations, entry.Cell)
		targets[i] = attenuator.Target{Path: l.paths.Paths[at.path], Level: entry.Level}
		targets[i].Path.EPREAt0dB = at.epreAt0dB
	}
	return targets
}

// carry adds to the layout's judgement what only the attenuators know: how far down they reach.
func (l *levels) carry(setup rigapi.Setup, rows []testplans.Row) ([]journal.Difference, error) {
	stations, err := l.layout.place(setup)
	if err != nil {
		return nil, err
	}
	if err := l.layout.reach(stations, rows); err != nil {
		return nil, err
	}
	for _, row := range rows {
		for i, t := range l.targets(stations, row) {
			if _, err := t.Path.Attenuation(t.Level); err != nil {
				return nil, fmt.Errorf("row %s, Cell %s: %w", row.Name, row.Levels[i].Cell, err)
			}
		}
	}
	return differences(stations), nil
}

// Apply reads the last row back first, as the new one would hide that it had moved.
func (l *levels) Apply(ctx context.Context, row testplans.Row) (settings []rf.DB, err error) {
	if err := l.readBack(ctx); err != nil {
		return nil, err
	}
	l.row = l.targets(*l.radio.stations.Load(), row)
	l.settings, err = attenuator.Apply(ctx, l.row)
	return l.settings, err
}

// Verify also asks the radios, since a level means nothing without their signal.
func (l *levels) Verify(ctx context.Context) error {
	if err := l.readBack(ctx); err != nil {
		return err
	}
	return l.radio.verify(ctx)
}

func (l *levels) readBack(ctx context.Context) error {
	for i, set := range l.settings {
		p := l.row[i].Path
		read, err := p.Get(ctx)
		if err != nil {
			return err
		}
		if (read - set).Abs() > readBackSlack {
			return fmt.Errorf("%s reads %s, though it was set to %s: has it restarted, or is another program using it?", p, read, set)
		}
	}
	return nil
}

func (l *levels) halt(ctx context.Context) error {
	l.settings = nil
	return l.paths.halt(ctx)
}
