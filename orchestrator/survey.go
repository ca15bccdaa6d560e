package orchestrator

import (
	"fmt"
	"slices"
	"strings"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// survey walks the steps that apply to a bench, without running them.
type survey struct {
	rigapi.Assessment
	bench     rigapi.Bench
	values    journal.Fields
	state     testplans.State // where the steps so far leave the device
	row       testplans.Row   // and the levels
	setup     rigapi.Setup
	checks    int
	unstated  []string // PICS items that left something out only by their absence
	warnings  bool     // the device must report them
	dispensed []*step
}

// surveyor is a kind of step that needs an ability or changes the device's state.
type surveyor interface{ survey(*survey) }

func (s *survey) need(a ability.Ability) {
	switch {
	case s.bench.Can(a) || strings.Contains(s.Skip, string(a)):
	case s.Skip == "":
		s.Skip = string(a)
	default:
		s.Skip += "; " + string(a)
	}
}

func (s *survey) differ(what, unverified string) {
	if d := (journal.Difference{What: what, Unverified: unverified}); !slices.Contains(s.Differences, d) {
		s.Differences = append(s.Differences, d)
	}
}

// needCell is for a step that checks on which cell a message came.
func (s *survey) needCell(name string) {
	cell, _ := testcell.Default(name)
	for _, other := range s.setup.Cells {
		if sibling, _ := testcell.Default(other); name != "" && other != name && sibling.ENBID() == cell.ENBID() {
			s.setup.TellApart = true
		}
	}
}

func (s *survey) leaveOut(c *condition) {
	for _, item := range c.items {
		if _, stated := s.bench.Declares(item); !stated && !slices.Contains(s.unstated, item) {
			s.unstated = append(s.unstated, item)
		}
	}
}

// unstatedNote shows up an item that was forgotten or misspelt.
func (s *survey) unstatedNote() string {
	if len(s.unstated) == 0 {
		return ""
	}
	return "; dut.pics does not state " + strings.Join(s.unstated, " or ")
}

// Assess derives the case's needs from its steps and compares them with b.
func (c *Case) Assess(b rigapi.Bench) rigapi.Assessment { return c.survey(b).Assessment }

func (c *Case) survey(b rigapi.Bench) *survey {
	s := &survey{bench: b, values: c.Plan.Values, state: c.Plan.State, row: c.Plan.Initial, setup: rigapi.Setup{Cells: c.Plan.Initial.Cells(), Broadcast: c.broadcast}}
	if holds, known := c.pics.decide(b, c.Plan.Values); known && !holds {
		s.leaveOut(c.pics)
		s.Skip = "the device's PICS exclude it: it needs " + c.pics.source + s.unstatedNote()
		return s
	}
	s.needBroadcast(c.broadcast)
	s.task(task.Switching) // every case starts by switching the device off
	s.walk(c.preamble)
	s.walk(c.steps)
	if s.Skip == "" {
		differences, err := b.Carry(s.setup, c.Plan.Rows())
		if s.Differences = append(s.Differences, differences...); err != nil {
			s.Skip = err.Error()
		}
	}
	if s.Skip == "" && s.checks == 0 {
		s.Skip = "the device's PICS exclude every check" + s.unstatedNote()
	}
	if s.Skip != "" {
		s.Differences = nil
	}
	return s
}

// dispensesWith reports whether a block is one that the case can do without, and the bench cannot run.
func (s *survey) dispensesWith(block *step) bool {
	if block.Dispensable == "" {
		return false
	}
	trial := &survey{bench: s.bench, values: s.values, state: s.state, row: s.row, setup: s.setup}
	trial.walk(block.body)
	if trial.walk(block.parallel); trial.Skip == "" {
		return false
	}
	s.dispensed = append(s.dispensed, block)
	s.differ(fmt.Sprintf("%s left out, as %s", block.labels(), trial.Skip), block.Dispensable)
	return true
}

func (s *survey) walk(steps []*step) {
	for _, st := range steps {
		if holds, known := st.when.decide(s.bench, s.values); known && !holds {
			s.leaveOut(st.when)
			continue
		}
		if st.TP != 0 {
			s.checks++
		}
		if s.dispensesWith(st) {
			continue
		}
		// A second round starts from the state that the first one left.
		for range min(st.Repeat, 2) {
			if a, ok := st.action.(surveyor); ok {
				a.survey(s)
			}
			s.walk(st.body)
			s.walk(st.parallel)
		}
	}
}
