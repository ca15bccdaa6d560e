package replay

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/wait"
)

// DefaultDwell is for a user who states none.
const DefaultDwell = 5 * time.Second

// Pace says how fast a script is played.
type Pace struct {
	// Dwell is how long each row is held, if the script is not timed.
	Dwell time.Duration
	// Speed divides all times. The default is 1.
	Speed float64
}

// Path is what a plan asks of an attenuator.Path. That package builds on this one.
type Path interface {
	Attenuation(rf.Level) (rf.DB, error)
	Nearest(total rf.DB) (rf.DB, error)
	Max() rf.DB
}

// Setter is attenuator.SetPaths.
type Setter[P Path] func(ctx context.Context, paths []P, totals []rf.DB) ([]rf.DB, error)

// Plan is a script that the paths can play from start to end.
type Plan struct {
	// Length is how long Play takes, if the instruments keep up.
	Length time.Duration

	script *Script
	set    func(ctx context.Context, totals []rf.DB) error
	due    []time.Duration
	totals [][]rf.DB // by row, then path; NaN until a path's first value
}

// NewPlan gives each column its path, and checks every value. It does no I/O.
func NewPlan[P Path](s *Script, paths []P, set Setter[P], pace Pace) (*Plan, error) {
	if len(paths) != len(s.Columns) {
		return nil, fmt.Errorf("%s: %d columns need as many paths, not %d", s.File, len(s.Columns), len(paths))
	}
	if pace.Speed == 0 {
		pace.Speed = 1
	}
	length := float64(s.Length)
	if !s.Timed {
		length = float64(pace.Dwell) * float64(len(s.Rows))
	}
	if valid := pace.Speed > 0 && !math.IsInf(pace.Speed, 0) && pace.Dwell >= 0 && length/pace.Speed <= 2*float64(maxLength); !valid {
		return nil, fmt.Errorf("%s cannot be played at speed %g with a dwell of %v: give positive values, for a run of under a year", s.File, pace.Speed, pace.Dwell)
	}
	p := &Plan{Length: time.Duration(length / pace.Speed), script: s}
	p.set = func(ctx context.Context, totals []rf.DB) error { return set.known(ctx, paths, totals) }
	totals := slices.Repeat([]rf.DB{rf.DB(math.NaN())}, len(paths))
	var first error
	var failures int
	for i, row := range s.Rows {
		totals = slices.Clone(totals)
		for j, v := range row.Values {
			var err error
			if totals[j], err = v.on(paths[j], totals[j]); err != nil {
				if failures++; first == nil {
					first = inFile(s.File, errorAt(v.Line, "%.40q: %w", s.Columns[j].Name, err))
				}
			}
		}
		at := float64(row.At)
		if !s.Timed {
			at = float64(pace.Dwell) * float64(i)
		}
		p.due, p.totals = append(p.due, time.Duration(at/pace.Speed)), append(p.totals, totals)
	}
	if failures > 1 {
		first = fmt.Errorf("%w (%d values in all cannot be set)", first, failures)
	}
	if first != nil {
		return nil, first
	}
	return p, nil
}

// on is the path's total attenuation once the value is in force.
func (v Value) on(p Path, before rf.DB) (rf.DB, error) {
	switch {
	case v.Kind == Level:
		return p.Attenuation(v.Level)
	case v.Kind == Attenuation && math.IsInf(float64(v.DB), 1):
		return p.Nearest(p.Max())
	case v.Kind == Attenuation:
		return p.Nearest(v.DB)
	}
	return before, nil
}

// Step is a row that has been set and read back.
type Step struct {
	Row Row
	Due time.Duration // from the start
	// Totals is each path's attenuation, or NaN for one that has had no value yet.
	Totals []rf.DB
}

// Result is how well the instruments kept up.
type Result struct {
	Applied int
	Skipped int           // samples whose successors were due before they could be set
	Latest  time.Duration // the longest from a row's time to its read-back
}

// Play sets each row at its time and passes it to report, which may be nil. It
// returns when the last has been held, and leaves the paths as they then are,
// also after an error.
//
// Times count from the start, so a delay is never passed on. If the instruments
// fall behind a trace, they go straight to the sample that is due.
func (p *Plan) Play(ctx context.Context, report func(Step)) (r Result, err error) {
	start := time.Now()
	for i := 0; i < len(p.due); i++ {
		if err := wait.Until(ctx, start.Add(p.due[i])); err != nil {
			return r, err
		}
		for p.script.Trace && i+1 < len(p.due) && p.due[i+1] <= time.Since(start) {
			i, r.Skipped = i+1, r.Skipped+1
		}
		if err := p.set(ctx, p.totals[i]); err != nil {
			return r, err
		}
		r.Applied, r.Latest = r.Applied+1, max(r.Latest, time.Since(start)-p.due[i])
		if report != nil {
			report(Step{p.script.Rows[i], p.due[i], slices.Clone(p.totals[i])})
		}
	}
	return r, wait.Until(ctx, start.Add(p.Length))
}

// known leaves out the paths that have had no value yet.
func (set Setter[P]) known(ctx context.Context, allPaths []P, all []rf.DB) error {
	var paths []P
	var totals []rf.DB
	for i, db := range all {
		if !math.IsNaN(float64(db)) {
			paths, totals = append(paths, allPaths[i]), append(totals, db)
		}
	}
	_, err := set(ctx, paths, totals)
	return err
}
