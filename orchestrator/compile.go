package orchestrator

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// action is a kind of step. Its exported fields are the step's keys.
type action interface {
	// String says what the step does or, for a check, what it expects.
	fmt.Stringer
	// compile checks the keys, once they are decoded.
	compile(c *compiler, s *step) error
	// run returns what was seen. An *outcome error is a verdict.
	run(ctx context.Context, f *flow) (seen string, err error)
}

// role says which verdicts a kind of step may carry.
type role uint8

const (
	stimulus    role = iota // none; later steps see only what follows it
	pause                   // none
	measurement             // P
	observation             // P or F
)

type kind struct {
	role role
	make func() action
}

// kinds is filled before main starts, and never changed.
var kinds = map[string]kind{}

// define adds a kind of step, named by the key that selects it.
func define[A any, P interface {
	*A
	action
}](key string, r role) {
	kinds[key] = kind{r, func() action { return P(new(A)) }}
}

// Case is a plan whose steps have been checked.
type Case struct {
	Plan *testplans.Plan

	pics      *condition
	broadcast map[string]cellconfig.Config
	reach     []*step // the generic procedures that lead to Plan.State
	preamble  []*step
	steps     []*step
}

type step struct {
	testplans.Step
	action         action // nil for a block
	role           role
	optional       bool
	when           *condition
	body, parallel []*step
}

type compiler struct {
	plan     *testplans.Plan
	names    map[string]fieldKinds // given by the steps so far, with as
	texts    map[string]fieldTexts // of those names that stand for a message
	warnings map[string]bool
	configs  map[string]cellconfig.Config // with each MCCH as the steps so far leave it
	parallel bool
	looped   bool          // the steps so far leave the test loop closed
	hasRSRP  bool          // a step has read it
	spent    time.Duration // that the current step takes at least
}

// Compile checks everything about a plan's steps that needs no bench.
func Compile(p *testplans.Plan) (*Case, error) {
	c := &compiler{plan: p, names: map[string]fieldKinds{}, texts: map[string]fieldTexts{}, warnings: map[string]bool{}}
	compiled := &Case{Plan: p}
	var err error
	if compiled.pics, err = c.condition(p.PICS); err != nil {
		return nil, err
	}
	if compiled.broadcast, err = c.initialConfigs(); err != nil {
		return nil, err
	}
	c.configs = maps.Clone(compiled.broadcast)
	c.declareCells()
	if compiled.reach, err = c.reach(); err != nil {
		return nil, err
	}
	var least time.Duration
	if compiled.preamble, least, err = c.steps(p.Preamble); err != nil {
		return nil, err
	}
	if least >= preambleGuard {
		return nil, p.Origin.Get("preamble").Errorf("the preamble takes at least %s, and may take only %s: move its waits to steps", least, preambleGuard)
	}
	if compiled.steps, least, err = c.steps(p.Steps); err != nil {
		return nil, err
	}
	if least >= p.Guard {
		return nil, p.Origin.Errorf("the steps take at least %s, so no device could pass within the guard timer of %s: set a longer guard", least, p.Guard)
	}
	if count(compiled.preamble)+count(compiled.steps) > maxSteps {
		return nil, p.Origin.Errorf("with its repeats, the plan has more than %d steps: repeat less", maxSteps)
	}
	return compiled, nil
}

const maxSteps = 20_000

// count is how many steps will run, or some number above maxSteps.
func count(steps []*step) (n int) {
	for _, s := range steps {
		n = min(n+s.Repeat*max(count(s.body)+count(s.parallel), 1), maxSteps+1)
	}
	return n
}

// steps also returns the time that they take at least.
func (c *compiler) steps(list []testplans.Step) (steps []*step, least time.Duration, err error) {
	const forEver = 1000 * time.Hour // keeps nested repeats from overflowing
	for _, source := range list {
		s := &step{Step: source}
		if s.when, err = c.condition(s.If); err != nil {
			return nil, 0, err
		}
		compile := c.line
		if len(s.Steps) > 0 {
			compile = c.block
		}
		once, err := compile(s)
		if err != nil {
			return nil, 0, err
		}
		steps, least = append(steps, s), min(least+once*time.Duration(s.Repeat), forEver)
	}
	return steps, least, nil
}

func (c *compiler) block(s *step) (time.Duration, error) {
	before := maps.Clone(c.names)
	var main, beside time.Duration
	var err error
	if s.body, main, err = c.steps(s.Steps); err != nil {
		return 0, err
	}
	local := s.Dispensable != "" || s.Row != ""
	if local {
		c.names = maps.Clone(before) // later steps cannot count on them
	}
	// The parallel table starts with the block, so cannot use the block's names.
	inner := *c
	inner.names, inner.parallel = before, true
	if s.parallel, beside, err = inner.steps(s.Parallel); err != nil {
		return 0, err
	}
	if !local {
		maps.Copy(c.names, inner.names)
	}
	return max(main, beside), nil
}

func (c *compiler) line(s *step) (time.Duration, error) {
	k, key, err := kindOf(s.Args)
	if err != nil {
		return 0, err
	}
	s.action, s.role = k.make(), k.role
	if err := s.Args.Decode(s.action); err != nil {
		return 0, err
	}
	switch {
	case s.Mark != "" && s.role < measurement:
		return 0, s.Args.Errorf("a %s step checks nothing: move tp and verdict to the step that observes the device", key)
	case s.Mark == journal.F && s.role != observation:
		return 0, s.Args.Errorf("a %s step takes only verdict P: state what must hold", key)
	case c.parallel && s.role == stimulus:
		return 0, s.Args.Errorf("a parallel table only observes: move this %s step to the main steps", key)
	}
	c.spent = 0
	err = s.action.compile(c, s)
	return c.spent, err
}

func kindOf(args testplans.Args) (k kind, key string, err error) {
	all := slices.Sorted(maps.Keys(kinds))
	present := slices.DeleteFunc(slices.Clone(all), func(key string) bool { return !args.Get(key).Present() })
	switch keys := args.Keys(); {
	case len(present) == 1:
		return kinds[present[0]], present[0], nil
	case len(present) > 1:
		return k, "", args.Errorf("this step has both %s: make a step of each", strings.Join(present, " and "))
	case len(keys) == 0:
		return k, "", args.Errorf("this step does nothing: add one of %s", strings.Join(all, ", "))
	default:
		return k, "", args.Errorf("%.60q is not a kind of step: %s", keys[0], yamlfile.Choices(keys[0], all))
	}
}

var validName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,39}$`)

// declare makes a step's as known to later steps.
func (c *compiler) declare(s *step, name string, fields fieldKinds) error {
	_, isValue := c.plan.Values[name]
	switch {
	case name == "":
		return nil
	case !validName.MatchString(name) || isPICS(name):
		return cmp.Or(s.Args.Get("as"), s.Args).Errorf("%.40q cannot be a name: use letters, digits and _, and leave pc_ to the PICS", name)
	case c.names[name] != nil || isValue || name == hasName:
		return cmp.Or(s.Args.Get("as"), s.Args).Errorf("the name %s is taken: choose another", name)
	}
	c.names[name] = fields
	return nil
}

func (c *compiler) cell(at testplans.Args, name string) error {
	if cells := c.plan.Initial.Cells(); name != "" && !slices.Contains(cells, name) {
		return at.Errorf("cell %.40s is not under cells: %s", name, yamlfile.Choices(name, cells))
	}
	return nil
}

// acts refuses a step that sends something in a table that only observes.
func (c *compiler) acts(s *step, cells ...string) error {
	if c.parallel {
		return s.Args.Errorf("a parallel table only observes: move this step to the main steps")
	}
	for _, name := range cells {
		if err := c.cell(s.Args, name); err != nil {
			return err
		}
		if _, follows := s.action.(*procedureStep); testcell.IsUTRAN(name) && !follows {
			return s.Args.Errorf("the device reaches the UTRAN cell only by reselection: use a power step")
		}
	}
	return nil
}
