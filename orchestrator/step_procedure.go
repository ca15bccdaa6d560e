package orchestrator

import (
	"cmp"
	"context"
	_ "embed"
	"maps"
	"slices"
	"strings"
	"sync"

	"ltebench/internal/config/yamlfile"
	"ltebench/testplans"
)

func init() { define[procedureStep]("procedure", measurement) }

//go:embed procedures.yaml
var proceduresFile []byte

//go:embed procedures_ims.yaml
var imsProceduresFile []byte

var procedures = sync.OnceValues(func() (map[string][]testplans.Step, error) {
	all, err := testplans.ParseSteps("orchestrator/procedures.yaml", proceduresFile)
	if err != nil {
		return nil, err
	}
	ofIMS, err := testplans.ParseSteps("orchestrator/procedures_ims.yaml", imsProceduresFile)
	maps.Copy(all, ofIMS)
	return all, err
})

// procedureStep runs a generic procedure of TS 36.508 as one step.
type procedureStep struct {
	Name  string `yaml:"procedure"`
	Cell  string `yaml:"cell"`
	steps []*step
}

func (p *procedureStep) String() string {
	if p.Cell != "" {
		return "the " + p.Name + " procedure on Cell " + p.Cell
	}
	return "the " + p.Name + " procedure"
}

func (p *procedureStep) compile(c *compiler, s *step) error {
	all, err := procedures()
	if err != nil {
		return err
	}
	if all[p.Name] == nil {
		return s.Args.Errorf("there is no procedure %.40q: %s", p.Name, yamlfile.Choices(p.Name, slices.Sorted(maps.Keys(all))))
	}
	if strings.HasPrefix(p.Name, "test-mode") && c.plan.TestMode == "" {
		return s.Args.Errorf("this procedure needs the mode: add test_mode: A, C, D or E to the preamble")
	}
	if err := c.acts(s, p.Cell); err != nil {
		return err
	}
	p.steps, c.spent, err = c.steps(all[p.Name])
	return err
}

func (p *procedureStep) survey(s *survey) {
	s.needCell(p.Cell)
	s.walk(p.steps)
}

func (p *procedureStep) run(ctx context.Context, f *flow) (string, error) {
	inner, cell := f.inner, f.cell
	f.inner, f.cell = true, cmp.Or(p.Cell, cell)
	defer func() { f.inner, f.cell = inner, cell }()
	return "it completed", f.runSteps(ctx, p.steps)
}

// reach is the procedures that take a device from switched off to the preamble's state.
func (c *compiler) reach() ([]*step, error) {
	all, err := procedures()
	if err != nil {
		return nil, err
	}
	var route []testplans.Step
	for _, leg := range []struct {
		procedure string
		due       bool
	}{
		{"registration", c.plan.State != testplans.SwitchedOff && c.plan.TestMode == ""},
		{"test-mode-registration", c.plan.State != testplans.SwitchedOff && c.plan.TestMode != ""},
		{"radio-bearers", c.plan.State == testplans.Connected},
		{"loopback", c.plan.Loopback},
	} {
		if leg.due {
			route = append(route, all[leg.procedure]...)
		}
	}
	steps, _, err := c.steps(route)
	return steps, err
}
