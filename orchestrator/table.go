package orchestrator

import (
	"fmt"
	"strings"

	"ltebench/results/journal"
	"ltebench/testplans"
)

// Line is a row of a case's behaviour table, for people to read.
type Line struct {
	Depth int    // how many blocks enclose it
	Label string // empty for the heading of a block
	Text  string
	TP    int
	Mark  journal.Expectation
}

// Table describes the preamble and the steps.
func (c *Case) Table() []Line {
	lines := []Line{{Label: journal.Preamble, Text: c.preambleText()}}
	for _, cell := range c.Plan.Initial.Cells() {
		if config, ok := c.broadcast[cell]; ok {
			lines = append(lines, Line{Depth: 1, Text: fmt.Sprintf("Cell %s has %s", cell, config)})
		}
	}
	lines = appendLines(lines, c.preamble, 1)
	return appendLines(lines, c.steps, 0)
}

func (c *Case) preambleText() string {
	state := map[testplans.State]string{
		testplans.SwitchedOff: "switched off (state 1)",
		testplans.Idle:        "registered and idle (state 2)",
		testplans.Connected:   "connected, with its bearers (state 3)",
	}[c.Plan.State]
	if mode := string(c.Plan.TestMode); c.Plan.Loopback {
		state = "connected, with test loop " + mode + " closed (state 4)"
	} else if mode != "" && c.Plan.State != testplans.SwitchedOff {
		state = strings.TrimSuffix(state, ")") + "A, for test loop " + mode + ")"
	}
	return fmt.Sprintf("%s; the device %s", c.Plan.Initial, state)
}

func appendLines(lines []Line, steps []*step, depth int) []Line {
	for _, s := range steps {
		var frame []string
		if s.Row != "" {
			frame = append(frame, "for "+s.Row)
		}
		if s.when != nil {
			frame = append(frame, "if "+s.when.source)
		}
		if s.Dispensable != "" {
			frame = append(frame, "if the bench can")
		}
		if s.SetsUp && s.action == nil {
			frame = append(frame, "inconclusive unless these hold")
		}
		if s.Repeat > 1 {
			frame = append(frame, fmt.Sprintf("%d times", s.Repeat))
		}
		heading, inner := strings.Join(frame, ", "), depth
		if heading != "" {
			lines, inner = append(lines, Line{Depth: depth, Text: heading + ":"}), depth+1
		}
		if s.action != nil {
			lines = append(lines, Line{Depth: inner, Label: s.Label, Text: s.text(), TP: s.TP, Mark: s.Mark})
		}
		lines = appendLines(lines, s.body, inner)
		if len(s.parallel) > 0 {
			lines = append(lines, Line{Depth: inner, Text: "in parallel with " + s.labels() + ":"})
			lines = appendLines(lines, s.parallel, inner+1)
		}
	}
	return lines
}

func (s *step) text() string {
	text := s.action.String()
	if _, runs := s.action.(*procedureStep); runs {
		text = "run " + text
	} else if s.role >= measurement {
		text = "expect " + text
	}
	if s.SetsUp {
		text += ", otherwise inconclusive"
	}
	if s.Note != "" {
		text += " (" + s.Note + ")"
	}
	return text
}

// labels names a step, or the span of a block.
func (s *step) labels() string {
	first, last := s, s
	for first.action == nil {
		first = first.body[0]
	}
	for last.action == nil {
		last = last.body[len(last.body)-1]
	}
	if first == last {
		return "step " + first.Label
	}
	return fmt.Sprintf("steps %s to %s", first.Label, last.Label)
}
