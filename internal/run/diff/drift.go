package diff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"ltebench/hw/rf"
	"ltebench/results"
	"ltebench/results/journal"
)

// settled is how many of a row's last samples make its reading.
const settled = 3

// watched is the quantity of each source that must not drift.
var watched = map[journal.Source]journal.Metric{journal.FromDUT: journal.RSRP, journal.FromENB: journal.ULSNR}

// place is one quantity under one row of one case. levels keeps rows apart that a plan has changed.
type place struct {
	id, row, levels string
	metric          journal.Metric
}

// Readings is what a run measured in the attempts that passed.
type Readings map[place][]float64

// Read collects the device's RSRP and the eNB's uplink SNR from a run folder.
func Read(dir string) (Readings, error) {
	all, attempt := Readings{}, Readings{}
	var at place
	inRow := false
	for e, err := range results.Events(dir) {
		switch {
		case err != nil:
			return nil, err
		case e.CaseStart != nil:
			attempt, at = Readings{}, place{id: e.CaseStart.ID}
		case e.Level != nil:
			if !inRow || at.row != e.Level.Row {
				at.row, at.levels = e.Level.Row, ""
			}
			at.levels += fmt.Sprint(e.Level.Cell, e.Level.Target)
		case e.Sample != nil && at.row != journal.ProbeRow && e.Step != journal.Postamble:
			at.metric = watched[e.Sample.Source]
			if value, measured := e.Sample.Values[at.metric]; measured {
				attempt[at] = append(attempt[at], value)
			}
		case e.CaseEnd != nil && e.CaseEnd.Verdict == journal.Pass:
			for p, values := range attempt {
				if len(values) >= settled {
					all[p] = append(all[p], median(values[len(values)-settled:]))
				}
			}
		}
		inRow = e.Level != nil || inRow && e.StepStart == nil
	}
	return all, nil
}

// Baseline gives, for each case that is in current, the readings of the newest
// earlier run in which it passed. It calls read only for such runs.
func Baseline(current Readings, earlier []results.Run, read func(index int) (Readings, error)) (Readings, error) {
	baseline, lacking := Readings{}, map[string]bool{}
	for p := range current {
		lacking[p.id] = true
	}
	for i, r := range earlier {
		taken := map[string]bool{}
		for _, c := range r.Cases {
			if c.Verdict == journal.Pass && lacking[c.ID] {
				taken[c.ID], lacking[c.ID] = true, false
			}
		}
		if len(taken) == 0 {
			continue
		}
		readings, err := read(i)
		if err != nil {
			return nil, err
		}
		maps.DeleteFunc(readings, func(p place, _ []float64) bool { return !taken[p.id] })
		maps.Copy(baseline, readings)
	}
	return baseline, nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// Drifts gives, for each case and quantity, the row that moved most, if that is beyond the tolerance.
func Drifts(old, current Readings, tolerance rf.DB) (changes []Change) {
	places := slices.SortedFunc(maps.Keys(current), func(a, b place) int {
		return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.metric, b.metric), cmp.Compare(a.row, b.row), cmp.Compare(a.levels, b.levels))
	})
	var worst rf.DB
	var last place
	for _, p := range places {
		if old[p] == nil {
			continue
		}
		was, now := median(old[p]), median(current[p])
		by := rf.DB(now - was)
		again := p.id == last.id && p.metric == last.metric
		if by.Abs() <= tolerance || again && by.Abs() <= worst {
			continue
		} else if again {
			changes = changes[:len(changes)-1]
		}
		last, worst = p, by.Abs()
		changes = append(changes, Change{
			Kind: Drift, Case: p.id, Regression: true, Old: fmt.Sprintf("%.1f", was), New: fmt.Sprintf("%.1f", now),
			Detail: fmt.Sprintf("%s moved by %+.1f dB in row %s", p.metric, float64(by), p.row),
		})
	}
	return changes
}
