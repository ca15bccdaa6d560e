package orchestrator

import (
	"context"
	"errors"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// With several cells, the device's RSRP shows only one path at a time, and an
// attenuator may read back a setting that its RF side never took. So before a
// verdict that rests on such levels, the bench moves the paths and watches.

const (
	probeLevel rf.DBm = -88
	probeStep  rf.DB  = 8
	// probeLimit covers the loss of one cell and the search for another.
	probeLimit = 30 * time.Second
)

func (f *flow) canProbe() bool {
	return len(f.setup.Cells) > 1 && f.on.Load() && !f.byOperator(task.ReadingRSRP)
}

// follows sets a row, lowers its cells by probeStep and raises them again. The
// rise decides, since a modem's first readings may still be of the row before.
func (f *flow) follows(ctx context.Context, row testplans.Row) (measured, moved bool, err error) {
	high, low := testplans.Row{Name: journal.ProbeRow, Levels: row.Levels}, testplans.Row{Name: journal.ProbeRow, Levels: slices.Clone(row.Levels)}
	read := func(row testplans.Row, accept func(rf.DBm) bool) (*rf.DBm, bool, error) {
		if _, err := f.rig.Carry(f.setup, []testplans.Row{row}); err != nil {
			return nil, false, errOutOfReach
		}
		if err := f.apply(ctx, row); err != nil {
			return nil, false, err
		}
		f.floor = f.journal.Last()
		return f.sampledRSRP(ctx, probeLimit, accept)
	}
	before, measured, err := read(high, func(rf.DBm) bool { return true })
	if !measured {
		return false, false, err
	}
	for i, l := range row.Levels {
		if epre, on := l.Level.EPRE(); on && epre > testcell.MinSuitable {
			low.Levels[i].Level = rf.At(epre.Plus(-probeStep))
		}
	}
	last, _, err := read(low, func(rsrp rf.DBm) bool { return before.Above(rsrp) >= visibleStep })
	if err != nil || last == nil {
		return true, false, err
	}
	least := *last
	_, moved, err = read(high, func(rsrp rf.DBm) bool {
		least = min(least, rsrp)
		return rsrp.Above(least) >= visibleStep
	})
	return true, moved, err
}

var errOutOfReach = errors.New("the paths cannot give the probe's levels")

// probePass comes before a pass, and probes if the case changed its levels. A cell that
// the device neither used nor reported was there only to tempt it, and is tried alone.
func (f *flow) probePass(ctx context.Context) *outcome {
	// A path that has moved since the last row may have made the device do what was expected.
	if err := f.rig.Levels.Verify(ctx); err != nil {
		return outcomeOf(ctx, err)
	}
	if !f.canProbe() || !f.powered {
		return nil
	}
	unwitnessed := slices.DeleteFunc(slices.Clone(f.setup.Cells), f.witnessed)
	doubt := f.probeTogether(ctx, f.currentRow())
	if doubt == nil {
		doubt = f.probeAlone(ctx, unwitnessed)
	}
	if doubt != nil {
		doubt.seen = "the checks held, but " + doubt.seen
	}
	return doubt
}

func (f *flow) witnessed(cell string) bool {
	return slices.ContainsFunc(f.journal.After(f.began), func(e journal.Event) bool {
		return e.Message != nil && e.Message.Direction == journal.Uplink && e.Message.Cell == cell ||
			e.Sample != nil && e.Sample.Source == journal.FromReport && e.Sample.Cell == cell
	})
}

func (f *flow) probeTogether(ctx context.Context, row testplans.Row) *outcome {
	if _, epre := strongest(row); epre.Plus(-probeStep) <= testcell.MinSuitable {
		return nil
	}
	switch measured, moved, err := f.follows(ctx, row); {
	case errors.Is(err, errOutOfReach):
	case err != nil:
		return outcomeOf(ctx, err)
	case measured && !moved:
		return inconclusivef("the device's RSRP did not follow a step of %s afterwards, so the power table may not have reached it: check the attenuator and the shielding", probeStep)
	}
	return nil
}

// probeAlone tries each of these cells with the others off. A device that
// measures none of the case's cells shows nothing about the paths.
func (f *flow) probeAlone(ctx context.Context, cells []string) *outcome {
	if !f.canProbe() {
		return nil
	}
	var unheard []string
	for _, cell := range cells {
		if testcell.IsUTRAN(cell) {
			continue
		}
		alone := testplans.Row{Levels: slices.Clone(f.Plan.Initial.Levels)}
		for i, l := range alone.Levels {
			if alone.Levels[i].Level = (rf.Level{}); l.Cell == cell {
				alone.Levels[i].Level = rf.At(probeLevel)
			}
		}
		switch measured, moved, err := f.follows(ctx, alone); {
		case errors.Is(err, errOutOfReach):
			return nil
		case err != nil:
			return outcomeOf(ctx, err)
		case !measured:
			unheard = append(unheard, cell)
		case !moved:
			return inconclusivef("with only Cell %s on, the device's RSRP did not follow a step of %s: check the attenuator and the shielding", cell, probeStep)
		}
	}
	if doubt := f.unusedUTRAN(cells); doubt != nil {
		return doubt
	}
	if len(unheard) > 0 && len(unheard) < len(f.setup.Cells) {
		return inconclusivef("the device did not measure Cell %s even alone at %s: check that path", unheard[0], probeLevel)
	}
	return nil
}

// probeAfresh restarts a device that has not found its one cell again. If it finds
// none even then, the path may have stayed shut since the row that turned it off.
func (f *flow) probeAfresh(ctx context.Context) *outcome {
	_, epre := strongest(f.currentRow())
	_, measured := lastRSRP(f.journal.After(f.began))
	if len(f.setup.Cells) != 1 || !f.powered || measured || epre <= testcell.MinSuitable || !f.on.Load() || f.byOperator(task.ReadingRSRP) || f.byOperator(task.Switching) {
		return nil
	}
	err := f.switchOff(ctx)
	if err == nil {
		err = f.switchOn(ctx)
	}
	if err == nil {
		f.floor = f.journal.Last()
		_, measured, err = f.sampledRSRP(ctx, preambleGuard, func(rf.DBm) bool { return true })
	}
	switch {
	case errors.Is(err, rigapi.ErrDevice): // which is no doubt about the path
	case err != nil:
		return outcomeOf(ctx, err)
	case !measured:
		return inconclusivef("the device measured no cell even when it was switched off and on: check the attenuator")
	}
	return nil
}
