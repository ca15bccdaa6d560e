package attenuator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"ltebench/hw/rf"
)

// Target is one entry in a row of a power table.
type Target struct {
	Path  Path
	Level rf.Level
}

// Apply sets a row as SetPaths does, and returns the confirmed attenuations in
// the row's order. If any level is out of reach, nothing moves.
func Apply(ctx context.Context, row []Target) ([]rf.DB, error) {
	paths, totals, errs := make([]Path, len(row)), make([]rf.DB, len(row)), make([]error, len(row))
	for i, t := range row {
		paths[i] = t.Path
		totals[i], errs[i] = t.Path.Attenuation(t.Level)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return SetPaths(ctx, paths, totals)
}

// SetPaths gives each path its total attenuation, rounded as by Nearest, and
// returns the confirmed totals. If any is out of range, nothing moves; after
// another error the row may be partly set.
//
// The paths change together: instruments at the same time, and the channels of
// one by a single command, or else all before the first is read back. No path
// is ever stronger than both its old and its new level.
func SetPaths(ctx context.Context, paths []Path, totals []rf.DB) ([]rf.DB, error) {
	if len(paths) != len(totals) {
		return nil, &SettingError{fmt.Sprintf("%d attenuations for %d paths", len(totals), len(paths))}
	}
	var row batch
	shares, confirmed := make([][]rf.DB, len(paths)), make([]rf.DB, len(paths))
	for i, p := range paths {
		var err error
		if shares[i], err = p.split(totals[i]); err != nil {
			return nil, err
		}
		for j, s := range p.Stages() {
			if !row.add(s, shares[i][j]) {
				return nil, &SettingError{fmt.Sprintf("%v is in the row twice: give each cell a channel of its own", s)}
			}
		}
		confirmed[i] = sum(shares[i])
	}
	first, err := mustRiseFirst(ctx, paths, shares)
	if err != nil {
		return nil, err
	}
	for _, b := range []batch{first, row} {
		if err := b.each(ctx, setTogether); err != nil {
			return nil, err
		}
	}
	return confirmed, nil
}

// mustRiseFirst finds the stages that rise while their partner in series falls.
// It asks the instruments, since they may have been set by hand or restarted.
func mustRiseFirst(ctx context.Context, paths []Path, shares [][]rf.DB) (first batch, err error) {
	for i, p := range paths {
		if p.Series == nil {
			continue
		}
		now, err := p.read(ctx)
		if err != nil {
			return nil, err
		}
		for j, s := range p.Stages() {
			if shares[i][j] > now[j]+tolerance && shares[i][1-j] < now[1-j]-tolerance {
				first.add(s, shares[i][j])
			}
		}
	}
	return first, nil
}

// Set is SetPaths for this path alone.
func (p Path) Set(ctx context.Context, total rf.DB) (rf.DB, error) {
	confirmed, err := SetPaths(ctx, []Path{p}, []rf.DB{total})
	return sum(confirmed), err
}

// Get asks the instruments for the total attenuation.
func (p Path) Get(ctx context.Context) (rf.DB, error) {
	shares, err := p.read(ctx)
	return sum(shares), err
}

func (p Path) read(ctx context.Context) (shares []rf.DB, err error) {
	for _, s := range p.Stages() {
		db, err := s.Attenuator.Get(ctx, s.Channel)
		if err != nil {
			return nil, err
		}
		shares = append(shares, db)
	}
	return shares, nil
}

// Halt sets every channel to its maximum, and tries them all even if one fails.
// It is meant for the way out, so it runs even if ctx is cancelled; only a
// deadline that still lies ahead limits it.
func Halt(ctx context.Context, a Attenuator) error { return HaltPaths(ctx, Channels(a)) }

// Channels makes a path of each of the instrument's channels.
func Channels(a Attenuator) []Path {
	paths := make([]Path, a.Info().Channels)
	for i := range paths {
		paths[i] = Path{Attenuator: a, Channel: i + 1}
	}
	return paths
}

// HaltPaths is Halt for the stages of these paths, and for no other channel.
func HaltPaths(ctx context.Context, paths []Path) error {
	deadline, bounded := ctx.Deadline()
	ctx = context.WithoutCancel(ctx)
	if bounded && time.Now().Before(deadline) {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline)
		defer cancel()
	}
	var all batch
	for _, p := range paths {
		for _, s := range p.Stages() {
			all.add(s, s.Attenuator.Info().Max)
		}
	}
	return all.each(ctx, func(ctx context.Context, a Attenuator, settings []setting) error {
		if !a.Info().rangeKnown() {
			return fmt.Errorf("attenuator %v: %w", a, ErrUnknownRange)
		}
		if len(settings) > 1 && setTogether(ctx, a, settings) == nil {
			return nil
		}
		var errs []error
		for _, s := range settings {
			errs = append(errs, a.Set(ctx, s.channel, s.db))
		}
		return errors.Join(errs...)
	})
}

// A batch is settings to be made at one time, by instrument.
type batch []share

type share struct {
	instrument Attenuator
	settings   []setting
}

// add reports false if the stage has a setting already.
func (b *batch) add(s Stage, db rf.DB) bool {
	i := slices.IndexFunc(*b, func(h share) bool { return h.instrument == s.Attenuator })
	if i < 0 {
		i, *b = len(*b), append(*b, share{instrument: s.Attenuator})
	}
	h := &(*b)[i]
	if slices.ContainsFunc(h.settings, func(made setting) bool { return made.channel == s.Channel }) {
		return false
	}
	h.settings = append(h.settings, setting{s.Channel, db})
	return true
}

func (b batch) each(ctx context.Context, do func(context.Context, Attenuator, []setting) error) error {
	errs := make([]error, len(b))
	var wg sync.WaitGroup
	for i, h := range b {
		wg.Go(func() { errs[i] = do(ctx, h.instrument, h.settings) })
	}
	wg.Wait()
	return errors.Join(errs...)
}

func setTogether(ctx context.Context, a Attenuator, settings []setting) error {
	if u, ok := a.(*unit); ok {
		return u.setAll(ctx, settings)
	}
	for _, s := range settings {
		if err := a.Set(ctx, s.channel, s.db); err != nil {
			return err
		}
	}
	return nil
}
