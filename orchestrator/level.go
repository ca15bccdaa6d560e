package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
	"ltebench/testplans"
)

const (
	samplePeriod = time.Second
	// maxMissed is how many readings in a row may fail: a busy modem drops one.
	maxMissed = 3
	// visibleStep is the least change of level that any device must notice.
	visibleStep rf.DB = 3
	// absoluteError is how far a sound device's RSRP may be off (TS 36.133 clause 9.1.2).
	absoluteError rf.DB = 6
)

// sample journals what the device measures, each second until stop.
func (a *attempt) sample(ctx context.Context, stop <-chan struct{}) {
	ticker := time.NewTicker(samplePeriod)
	defer ticker.Stop()
	for missed := 0; ; {
		select {
		case <-stop:
			return
		case <-ticker.C:
		}
		if !a.on.Load() {
			continue
		}
		signal, err := a.rig.Device.Signal(ctx)
		if errors.Is(err, errors.ErrUnsupported) {
			a.handOver(task.ReadingRSRP, err)
		}
		if err == nil || errors.Is(err, rigapi.ErrDevice) || errors.Is(err, errors.ErrUnsupported) {
			missed = 0
			a.journal.Append(journal.Event{Sample: a.sampleOf(signal)})
		} else if missed++; missed == maxMissed && ctx.Err() == nil {
			a.journal.Append(journal.Event{Trouble: &journal.Trouble{Part: "device port", Reason: err.Error()}})
		}
	}
}

func (a *attempt) sampleOf(s rf.Signal) *journal.Sample {
	sample := &journal.Sample{Source: journal.FromDUT, Values: map[journal.Metric]float64{}}
	if cells := a.Plan.Initial.Cells(); len(cells) == 1 {
		sample.Cell = cells[0]
	}
	put(sample, journal.RSRP, s.RSRP)
	put(sample, journal.RSRQ, s.RSRQ)
	put(sample, journal.SINR, s.SINR)
	put(sample, journal.RSSI, s.RSSI)
	return sample
}

func put[T ~float64](s *journal.Sample, m journal.Metric, value *T) {
	if value != nil {
		s.Values[m] = float64(*value)
	}
}

// rsrpOf reads a sample of the device. measured is false if it saw no cell.
func rsrpOf(e journal.Event) (rsrp rf.DBm, measured, isSample bool) {
	if e.Sample == nil || e.Sample.Source != journal.FromDUT {
		return 0, false, false
	}
	value, measured := e.Sample.Values[journal.RSRP]
	return rf.DBm(value), measured, true
}

// strongest is the cell that a device should be on, and its level.
func strongest(row testplans.Row) (index int, epre rf.DBm) {
	epre = rf.OffCeiling
	for i, l := range row.Levels {
		if p, on := l.Level.EPRE(); on && p > epre {
			index, epre = i, p
		}
	}
	return index, epre
}

// levelChange is the latest row that moved the serving cell.
type levelChange struct {
	row    string
	seq    int
	by     rf.DB
	before rf.DBm // the device's RSRP
}

func (a *attempt) apply(ctx context.Context, row testplans.Row) error {
	change := a.changeTo(row)
	attenuations, err := a.rig.Levels.Apply(ctx, row)
	if err != nil {
		return fmt.Errorf("row %s: %w", row.Name, err)
	}
	for i, l := range row.Levels {
		a.journal.Append(journal.Event{Level: &journal.Level{Row: row.Name, Cell: l.Cell, Target: l.Level, Attenuation: attenuations[i]}})
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.row, a.change = row, change
	return nil
}

func (a *attempt) currentRow() testplans.Row {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.row
}

// changeTo is nil unless the device's readings could show the change to row.
func (a *attempt) changeTo(row testplans.Row) *levelChange {
	old := a.currentRow()
	if len(old.Levels) == 0 {
		return nil
	}
	serving, was := strongest(old)
	now, on := row.Levels[serving].Level.EPRE()
	if !on {
		now = rf.OffCeiling
	}
	for i, l := range row.Levels {
		if epre, on := l.Level.EPRE(); on && i != serving && epre.Above(was).Abs() < visibleStep {
			return nil // on that cell, the device would read what it did before
		}
	}
	rsrp, measured := lastRSRP(a.journal.After(a.began))
	if by := now.Above(was).Abs(); measured && by >= visibleStep {
		return &levelChange{row: row.Name, seq: a.journal.Last(), by: by, before: rsrp}
	}
	return nil
}

func lastRSRP(events []journal.Event) (rsrp rf.DBm, measured bool) {
	for _, e := range slices.Backward(events) {
		if rsrp, measured, isSample := rsrpOf(e); isSample {
			return rsrp, measured
		}
	}
	return 0, false
}

// unseenLevel says why the levels may not have reached the device, or is empty.
func (a *attempt) unseenLevel() string {
	a.mu.Lock()
	change := a.change
	_, epre := strongest(a.row)
	a.mu.Unlock()
	if epre > testcell.MinSuitable && neverSawCell(a.journal.After(a.began)) {
		return "the device never measured or called a cell: check the RF path, the band and the clock"
	}
	if rsrp, heard := lastRSRP(a.journal.After(a.began)); heard && epre <= testcell.MinSuitable && rsrp > max(epre.Plus(absoluteError), testcell.MinSuitable) {
		return fmt.Sprintf("the device still measures %s with no suitable cell on air: check the attenuator and the shielding", rsrp)
	}
	if change == nil {
		return ""
	}
	samples, moved := 0, 0
	for _, e := range a.journal.After(change.seq) {
		rsrp, measured, isSample := rsrpOf(e)
		if !isSample {
			continue
		}
		if samples++; measured && rsrp.Above(change.before).Abs() < min(change.by/3, visibleStep) {
			moved = 0
		} else if moved++; moved == 2 { // one alone may be noise
			return ""
		}
	}
	if samples < steadyCount {
		return ""
	}
	return fmt.Sprintf("the device's RSRP stayed near %s after row %s: check the attenuator and the shielding", change.before, change.row)
}

func neverSawCell(events []journal.Event) bool {
	asked := false
	for _, e := range events {
		_, measured, isSample := rsrpOf(e)
		asked = asked || isSample
		if m := e.Message; measured || m != nil && m.Layer == journal.NAS {
			return false
		}
	}
	return asked
}
