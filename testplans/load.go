package testplans

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/results/journal"
)

// defaultGuard is the case guard timer that TS 36.523-3 most often sets.
const defaultGuard = 360 * time.Second

var (
	validID   = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._/-]{0,79}$`)
	validName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
)

type planFile struct {
	Format    int                       `yaml:"format"`
	ID        string                    `yaml:"id,required"`
	Title     string                    `yaml:"title,required"`
	Source    string                    `yaml:"source"`
	PICS      *yamlfile.Node            `yaml:"pics"`
	Purposes  map[int]purposeFile       `yaml:"purposes,required"`
	Cells     *yamlfile.Node            `yaml:"cells,required"`
	Power     *yamlfile.Node            `yaml:"power"`
	Broadcast *yamlfile.Node            `yaml:"broadcast"`
	Preamble  preambleFile              `yaml:"preamble,required"`
	Guard     time.Duration             `yaml:"guard"`
	Values    map[string]*yamlfile.Node `yaml:"values"`
	Steps     []*yamlfile.Node          `yaml:"steps,required"`
	Notes     []string                  `yaml:"notes"`
}

type purposeFile struct {
	yamlfile.Pos
	Text   string   `yaml:"text,required"`
	Faults []string `yaml:"faults"`
}

type preambleFile struct {
	State    preambleState    `yaml:"state,required"`
	TestMode LoopMode         `yaml:"test_mode"`
	Steps    []*yamlfile.Node `yaml:"steps"`
}

// preambleState also has state 4, which is Connected with the loop closed.
type preambleState State

const loopback State = "loopback"

func (s *preambleState) UnmarshalText(text []byte) error {
	return yamlfile.OneOf((*State)(s), text, SwitchedOff, Idle, Connected, loopback)
}

// UnmarshalNode reads a state alone, or a state and further steps.
func (p *preambleFile) UnmarshalNode(n *yamlfile.Node) error {
	if n.Kind == yamlfile.Scalar {
		return n.Decode(&p.State)
	}
	type plain preambleFile
	return n.Decode((*plain)(p))
}

// build makes a plan of a file that is no longer a variant.
func build(root *yamlfile.Node) (*Plan, error) {
	f := planFile{Guard: defaultGuard}
	expanded := substitute(root)
	if err := expanded.CheckSize(); err != nil {
		return nil, err
	}
	expanded, err := unroll(expanded)
	if err == nil {
		err = expanded.CheckSize()
	}
	if err != nil {
		return nil, err
	}
	if err := expanded.Decode(&f); err != nil {
		return nil, err
	}
	if !validID.MatchString(f.ID) {
		return nil, root.Get("id").Errorf("%.80q is not an id: use up to 80 letters, digits and . / _ -", f.ID)
	}
	p := &Plan{
		ID: f.ID, Title: f.Title, Source: f.Source, State: State(f.Preamble.State),
		Guard: f.Guard, Notes: f.Notes, Origin: Args{root}, Broadcast: Args{f.Broadcast}, TestMode: f.Preamble.TestMode,
	}
	if p.State == loopback {
		if p.State, p.Loopback = Connected, true; p.TestMode == "" {
			return nil, root.Get("preamble").Errorf("the state loopback needs its mode: write {state: loopback, test_mode: A} or C")
		}
	}
	if p.PICS, err = condition(f.PICS); err != nil {
		return nil, err
	}
	if p.Values, err = scalarValues(f.Values); err != nil {
		return nil, err
	}
	if p.Initial, p.Power, err = powerTable(f.Cells, f.Power); err != nil {
		return nil, err
	}
	if p.Preamble, err = readSteps(f.Preamble.Steps); err != nil {
		return nil, err
	}
	if p.Steps, err = readSteps(f.Steps); err != nil {
		return nil, err
	}
	for tp, purpose := range f.Purposes {
		origin := Args{&yamlfile.Node{Pos: purpose.Pos}}
		p.Purposes = append(p.Purposes, Purpose{TP: tp, Text: purpose.Text, Faults: purpose.Faults, Origin: origin})
	}
	slices.SortFunc(p.Purposes, func(a, b Purpose) int { return a.TP - b.TP })
	return p, checkPurposes(p, f.Purposes)
}

// checkPurposes makes sure that a plan cannot pass without checking what it claims.
func checkPurposes(p *Plan, declared map[int]purposeFile) error {
	for s := range walk(p.Preamble) {
		if s.TP != 0 {
			return s.Args.Errorf("a preamble step gives no verdict: delete tp and verdict, or move it to steps")
		}
	}
	checked := map[int]bool{}
	for s := range walk(p.Steps) {
		if _, ok := declared[s.TP]; s.TP != 0 && !ok {
			return s.Args.Errorf("test purpose %d is not declared: add it under purposes", s.TP)
		}
		checked[s.TP] = true
	}
	for _, purpose := range p.Purposes {
		if purpose.TP < 1 || !checked[purpose.TP] {
			return purpose.Origin.Errorf("no step checks test purpose %d: number purposes from 1, and mark a step with tp and verdict", purpose.TP)
		}
	}
	if len(p.Purposes) == 0 {
		return p.Origin.Get("purposes").Errorf("a plan needs a test purpose: add 1: {text: …}")
	}
	return nil
}

// substitute puts each named value in the place of its $name. Other names are
// left for the orchestrator: they are given by steps as they run.
func substitute(root *yamlfile.Node) *yamlfile.Node {
	values := root.Get("values")
	if values == nil {
		return root
	}
	byName := map[string]*yamlfile.Node{}
	for _, e := range values.Entries {
		byName["$"+e.Key.Text] = e.Value
	}
	return root.Rewrite(func(_ string, n *yamlfile.Node) *yamlfile.Node {
		if value, ok := byName[n.Text]; ok && !n.Quoted {
			return value
		}
		return n
	})
}

func scalarValues(values map[string]*yamlfile.Node) (map[string]journal.Value, error) {
	scalars := map[string]journal.Value{}
	for name, n := range values {
		if !validName.MatchString(name) || strings.HasPrefix(strings.ToLower(name), "pc_") {
			return nil, n.Errorf("%.40q cannot name a value: use letters, digits and _, and leave pc_ to the PICS", name)
		}
		if n.Kind != yamlfile.Scalar {
			continue
		}
		number, err := yamlfile.ParseNumber(n.Text)
		var span time.Duration
		switch {
		case n.Quoted:
			scalars[name] = journal.Text(n.Text)
		case err == nil:
			scalars[name] = journal.Number(number)
		case n.Decode(&span) == nil:
			scalars[name] = journal.Number(span.Seconds())
		case n.Text == "true" || n.Text == "false":
			scalars[name] = journal.Bool(n.Text == "true")
		default:
			scalars[name] = journal.Text(n.Text)
		}
	}
	return scalars, nil
}

func condition(n *yamlfile.Node) (Args, error) {
	if n != nil && n.Kind != yamlfile.Scalar {
		return Args{}, n.Errorf("a condition is one expression, such as pc_IPv4 and not pc_IPv6")
	}
	return Args{n}, nil
}
