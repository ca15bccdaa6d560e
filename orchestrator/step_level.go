package orchestrator

import (
	"context"
	"fmt"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() {
	define[powerStep]("power", stimulus)
	define[readStep]("read", pause)
	define[followStep]("rsrp_follows", measurement)
}

// A reading counts once steadyCount samples in a row lie within steadySpread,
// since a device filters its measurements and reports whole decibels.
const (
	steadyCount        = 3
	steadySpread rf.DB = 1.5
)

// powerStep applies a row of the power table.
type powerStep struct {
	Name string `yaml:"power"`
	timely
	row testplans.Row
}

func (p *powerStep) String() string {
	return fmt.Sprintf("set row %s%s: %s", p.row.Name, p.timely, p.row)
}

func (p *powerStep) compile(c *compiler, s *step) error {
	var found bool
	if p.row, found = c.plan.Row(p.Name); !found {
		var names []string
		for _, row := range c.plan.Rows() {
			names = append(names, row.Name)
		}
		return s.Args.Errorf("the power table has no row %.40q: %s", p.Name, yamlfile.Choices(p.Name, names))
	}
	return p.timely.compile(c, s)
}

// A row asks for reselection if it makes another cell the best, and leaves the last one suitable.
func (p *powerStep) survey(s *survey) {
	last, was := strongest(s.row)
	best, _ := strongest(p.row)
	if epre, on := p.row.Levels[last].Level.EPRE(); s.state == testplans.Idle && best != last && on && min(was, epre) > testcell.MinSuitable {
		s.need(ability.Reselects)
	}
	s.row = p.row
}

func (p *powerStep) run(ctx context.Context, f *flow) (string, error) {
	f.powered = true
	if err := f.apply(ctx, p.row); err != nil {
		return "", err
	}
	return "", p.check(f, f.journal.Now())
}

// reading is a steady RSRP and the level at which it was taken.
type reading struct{ rsrp, epre rf.DBm }

// steadyRSRP waits for a steady reading that accept takes, and keeps it as the
// baseline. last is the newest sample, or nil if the device saw no cell.
func (f *flow) steadyRSRP(ctx context.Context, limit time.Duration, accept func(rf.DBm) bool) (last *rf.DBm, found bool, err error) {
	if f.byOperator(task.ReadingRSRP) {
		last, err = f.typedRSRP(ctx)
		found = last != nil && accept(*last)
	} else {
		last, found, err = f.sampledRSRP(ctx, limit, accept)
	}
	if found {
		f.mu.Lock()
		defer f.mu.Unlock()
		_, epre := strongest(f.row)
		f.baseline = reading{*last, epre}
	}
	return last, found, err
}

func (f *flow) sampledRSRP(ctx context.Context, limit time.Duration, accept func(rf.DBm) bool) (last *rf.DBm, found bool, err error) {
	var window []rf.DBm
	_, found, err = f.await(ctx, f.floor, limit, func(e journal.Event) bool {
		rsrp, measured, isSample := rsrpOf(e)
		if !measured {
			if isSample {
				window, last = nil, nil
			}
			return false
		}
		window, last = append(window[max(len(window)-steadyCount+1, 0):], rsrp), &rsrp
		return len(window) == steadyCount && slices.Max(window).Above(slices.Min(window)) <= steadySpread && accept(rsrp)
	})
	return last, found, err
}

type quantity string

func (q *quantity) UnmarshalText(text []byte) error { return yamlfile.OneOf(q, text, "rsrp") }

// readStep takes the reading that the next rsrp_follows starts from.
type readStep struct {
	Quantity quantity      `yaml:"read"`
	Within   time.Duration `yaml:"within"`
	As       string        `yaml:"as"`
}

func (r *readStep) String() string { return "read the device's RSRP" }

func (r *readStep) survey(s *survey) { s.task(task.ReadingRSRP) }

func (r *readStep) compile(c *compiler, s *step) error {
	c.hasRSRP = true
	return c.declare(s, r.As, fieldKinds{string(journal.RSRP): journal.NumberKind})
}

func (r *readStep) run(ctx context.Context, f *flow) (string, error) {
	rsrp, found, err := f.steadyRSRP(ctx, orDefault(r.Within), func(rf.DBm) bool { return true })
	if err != nil {
		return "", err
	}
	if !found {
		return "", inconclusivef("the device reported no steady RSRP within %s", orDefault(r.Within))
	}
	f.name(r.As, journal.Fields{string(journal.RSRP): journal.Number(float64(*rsrp))})
	return rsrp.String(), nil
}

// followStep checks that the RSRP moved as far as the level did.
type followStep struct {
	Tolerance rf.DB         `yaml:"rsrp_follows"`
	Within    time.Duration `yaml:"within"`
}

func (r *followStep) String() string {
	return fmt.Sprintf("RSRP that follows the step in level within %s", r.Tolerance)
}

func (r *followStep) compile(c *compiler, s *step) error {
	if r.Tolerance <= 0 {
		return s.Args.Errorf("rsrp_follows takes a tolerance above 0, such as 2 dB")
	}
	if !c.hasRSRP {
		return s.Args.Errorf("there is no reading to compare with: put a step with read: rsrp before the change of level")
	}
	return nil
}

func (r *followStep) run(ctx context.Context, f *flow) (string, error) {
	f.mu.Lock()
	base := f.baseline
	_, epre := strongest(f.row)
	f.mu.Unlock()
	step := epre.Above(base.epre)
	if base == (reading{}) || step.Abs() <= r.Tolerance {
		return "", inconclusivef("no step in level larger than the tolerance since the last reading")
	}
	rsrp, found, err := f.steadyRSRP(ctx, orDefault(r.Within), func(rsrp rf.DBm) bool {
		return rsrp.Above(base.rsrp.Plus(step)).Abs() <= r.Tolerance
	})
	if err != nil {
		return "", err
	}
	if rsrp == nil {
		return "", failf("no RSRP at a level of %s", epre)
	}
	seen := fmt.Sprintf("%s to %s, a change of %s for a step of %s", base.rsrp, *rsrp, rsrp.Above(base.rsrp), step)
	if !found {
		return "", failf("%s", seen)
	}
	return seen, nil
}
