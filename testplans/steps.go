package testplans

import (
	"iter"
	"regexp"

	"ltebench/internal/config/yamlfile"
	"ltebench/results/journal"
)

const maxRepeat = 1000

var validLabel = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9.-]{0,23}$`)

type stepFile struct {
	Label       string           `yaml:"step"`
	Note        string           `yaml:"note"`
	TP          int              `yaml:"tp"`
	Verdict     mark             `yaml:"verdict"`
	Otherwise   otherwise        `yaml:"otherwise"`
	If          *yamlfile.Node   `yaml:"if"`
	Repeat      int              `yaml:"repeat"`
	Steps       []*yamlfile.Node `yaml:"steps"`
	Parallel    []*yamlfile.Node `yaml:"parallel"`
	Dispensable string           `yaml:"dispensable"`
	Row         *yamlfile.Node   `yaml:"for_each"`
}

var frameKeys = []string{"step", "note", "tp", "verdict", "otherwise", "if", "repeat", "steps", "parallel", "dispensable", forEachKey}

type mark journal.Expectation

func (m *mark) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(m, text, mark(journal.P), mark(journal.F))
}

// otherwise is the verdict for a step that does not hold, in place of fail.
type otherwise journal.Verdict

func (o *otherwise) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(o, text, otherwise(journal.Inconclusive))
}

// ParseSteps reads named lists of steps, as generic procedures are written.
func ParseSteps(file string, data []byte) (map[string][]Step, error) {
	root, err := yamlfile.Parse(file, data)
	if err != nil {
		return nil, err
	}
	var lists map[string][]*yamlfile.Node
	if err := root.Decode(&lists); err != nil {
		return nil, err
	}
	named := map[string][]Step{}
	for name, nodes := range lists {
		if named[name], err = readSteps(nodes); err != nil {
			return nil, err
		}
	}
	return named, nil
}

// readSteps reads one behaviour table, in which no label may come twice.
func readSteps(nodes []*yamlfile.Node) ([]Step, error) {
	return table{}.read(nodes)
}

// table holds the line of each label so far.
type table map[string]int

func (t table) read(nodes []*yamlfile.Node) ([]Step, error) {
	var steps []Step
	for _, n := range nodes {
		s, err := t.step(n)
		if err != nil {
			return nil, err
		}
		steps = append(steps, s)
	}
	return steps, nil
}

func (t table) step(n *yamlfile.Node) (s Step, err error) {
	if n.Kind != yamlfile.Map {
		return s, n.Errorf("a step needs keys and values, such as {step: 1, wait: 10s}")
	}
	args := n.Without(frameKeys...)
	s.Args = Args{args}
	f := stepFile{Repeat: 1}
	if err := n.Without(s.Args.Keys()...).Decode(&f); err != nil {
		return s, err
	}
	s.Label, s.Note, s.TP, s.Mark, s.Repeat = f.Label, f.Note, f.TP, journal.Expectation(f.Verdict), f.Repeat
	s.SetsUp = f.Otherwise != ""
	if s.If, err = condition(f.If); err != nil {
		return s, err
	}
	if s.Repeat < 1 || s.Repeat > maxRepeat {
		return s, n.Get("repeat").Errorf("repeat must be from 1 to %d", maxRepeat)
	}
	if s.Dispensable, s.Row = f.Dispensable, describeRow(f.Row); f.Steps == nil && f.Parallel == nil && f.Dispensable == "" && f.Row == nil {
		return s, t.checkLine(s, n)
	}
	if len(f.Steps) == 0 {
		return s, n.Errorf("this block has no steps: list them under steps")
	}
	if extra := n.Without("note", "otherwise", "if", "repeat", "steps", "parallel", "dispensable", forEachKey); len(extra.Entries) > 0 {
		return s, yamlfile.UnknownKey(extra.Entries[0].Key, []string{"steps", "if", "repeat", "parallel", "dispensable", forEachKey, "otherwise", "note"})
	}
	if s.Steps, err = t.read(f.Steps); err != nil {
		return s, err
	}
	s.Parallel, err = readSteps(f.Parallel)
	for inner := range walk([]Step{s}) {
		if s.Dispensable != "" && inner.TP != 0 {
			return s, inner.Args.Errorf("a case cannot do without a check: move this step out of the dispensable block")
		}
		if s.SetsUp && inner.TP != 0 {
			return s, inner.Args.Errorf("a check must be able to fail: move this step out of the block with otherwise")
		}
	}
	return s, err
}

func (t table) checkLine(s Step, n *yamlfile.Node) error {
	switch line, twice := t[s.Label]; {
	case !validLabel.MatchString(s.Label) || s.Label == journal.Preamble || s.Label == journal.Postamble:
		return n.Errorf("this step needs a label of up to 24 letters, digits, dots and dashes: write step: 1, 3a1 or 8-17")
	case twice:
		return n.Errorf("step %s is already on line %d: give each step its own label", s.Label, line)
	case (n.Get("tp") == nil) != (s.Mark == ""), s.Mark != "" && s.TP < 1:
		return n.Errorf("a check needs both its test purpose and its verdict, such as tp: 1, verdict: P")
	case s.SetsUp && s.TP != 0:
		return n.Errorf("a check must be able to fail: delete either otherwise, or tp and verdict")
	}
	t[s.Label] = n.Line
	return nil
}

// walk yields every step and block, parallel ones too.
func walk(steps []Step) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		for _, s := range steps {
			if !yield(s) {
				return
			}
			for _, inner := range [][]Step{s.Steps, s.Parallel} {
				for child := range walk(inner) {
					if !yield(child) {
						return
					}
				}
			}
		}
	}
}
