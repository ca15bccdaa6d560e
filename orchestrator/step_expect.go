package orchestrator

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/device/indication"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() { define[expectStep]("expect", observation) }

type layerName journal.Layer

func (l *layerName) UnmarshalText(text []byte) error {
	return yamlfile.OneOf((*journal.Layer)(l), text, Layers()...)
}

type sender string

func (s *sender) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(s, text, "device", "network")
}

// expectStep waits for a message, or watches that it does not come.
//
// From, Cell and Where choose the message. The first that they choose must then
// meet With: a device cannot pass by sending a wrong one and then a right one.
type expectStep struct {
	Name     string         `yaml:"expect"`
	Layer    layerName      `yaml:"layer"`
	From     sender         `yaml:"from"`
	Cell     string         `yaml:"cell"`
	Where    string         `yaml:"where"`
	With     *yamlfile.Node `yaml:"with"`
	Optional bool           `yaml:"optional"`
	As       string         `yaml:"as"`
	window

	message messageType
	where   *condition
	with    []fieldMatch
}

func (x *expectStep) String() string {
	text := x.message.name
	if x.message.layer == journal.DUT {
		text = fmt.Sprintf("report of %q", text)
	}
	switch {
	case x.forbidden:
		text = "no " + text
	case x.Optional:
		text = "perhaps " + text
	}
	var with []string
	for _, m := range x.with {
		with = append(with, m.field+" "+m.source)
	}
	for _, part := range [][2]string{
		{" from the ", string(x.From)}, {" on Cell ", x.Cell}, {" where ", x.Where}, {" with ", strings.Join(with, " and ")},
	} {
		if part[1] != "" {
			text += part[0] + part[1]
		}
	}
	return text + x.window.String()
}

// The fields that as adds to a message's own.
const (
	seenField = "seen"
	timeField = "time" // in seconds
	cellField = "cell"
)

func (x *expectStep) compile(c *compiler, s *step) (err error) {
	if x.message, err = findMessage(journal.Layer(x.Layer), x.Name); err != nil {
		return s.Args.Get("expect").Errorf("%w", err)
	}
	if x.Optional && s.Mark != "" || x.As != "" && s.Mark == journal.F {
		return s.Args.Errorf("an optional step gives no verdict, and an F check has nothing to name: delete one of them")
	}
	if x.message.layer == journal.SIP {
		x.From = cmp.Or(x.From, "device") // both sides send the same messages
	}
	if x.Cell != "" && isIMSLayer(x.message.layer) {
		return s.Args.Errorf("the messages of IMS name no cell: delete cell")
	}
	if x.Cell != "" && (x.message.layer == journal.IP || x.message.layer == journal.GTPU) {
		return s.Args.Errorf("the packets of the user plane name no cell: delete cell")
	}
	if x.Cell != "" && x.message.layer == journal.DUT {
		return s.Args.Errorf("the device's reports name no cell: delete cell")
	}
	if err := c.cell(s.Args, x.Cell); err != nil {
		return err
	}
	s.optional = x.Optional
	if err := x.window.compile(c, s, x.Optional); err != nil {
		return err
	}
	if x.where, err = c.conditionOn(s.Args.Get("where"), x.message); err != nil {
		return err
	}
	if x.with, err = c.fieldMatches(x.With, x.message); err != nil {
		return err
	}
	named := fieldKinds{seenField: journal.BoolKind, timeField: journal.NumberKind, cellField: journal.TextKind}
	maps.Copy(named, x.message.fields)
	c.texts[x.As] = x.message.texts
	return c.declare(s, x.As, named)
}

func (x *expectStep) survey(s *survey) {
	if isIMSLayer(x.message.layer) {
		s.useIMS()
	}
	if x.message.layer != journal.RRC {
		s.needCell(x.Cell)
		s.needProSe(x.message)
	}
	if strings.HasPrefix(x.message.name, "RRCConnectionReestablishment") {
		s.setup.Reestablishes = true
	}
	switch {
	case x.message.layer == journal.MAC && !x.Optional:
		s.need(ability.ControlsMAC)
	case x.message.layer == journal.RRC && !x.Optional:
		s.need(ability.RRCTrace)
	case x.message.name == "TRACKING AREA UPDATE REQUEST" && !x.Optional:
		s.need(ability.UpdatesTrackingArea)
	case x.message.layer == journal.DUT && len(x.message.fields) > 0:
		s.warnings = true
		s.need(ability.ShowsWarnings)
		if s.task(task.SeeingWarnings) && s.Skip == "" {
			s.Skip = errNotByEye.Error()
		}
	case x.aboutService():
		s.task(task.SeeingService)
	}
}

var errNotByEye = &outcome{verdict: journal.Skipped, seen: "it checks the fields of a warning, which an operator cannot see"}

func (x *expectStep) aboutService() bool {
	return x.message.layer == journal.DUT && (x.message.name == indication.InService || x.message.name == indication.OutOfService)
}

// runByOperator asks in place of the device's report of its service.
func (x *expectStep) runByOperator(ctx context.Context, f *flow) (string, error) {
	present := x.message.name == indication.InService
	yes, err := f.sees(ctx, task.SeeingService, serviceText(present), orDefault(x.limit()), x.forbidden)
	switch seen := fmt.Sprintf("%s, by the operator", x.message.name); {
	case err != nil:
		return "", err
	case yes && x.forbidden:
		return "", failf("%s", seen)
	case yes:
		f.name(x.As, journal.Fields{seenField: journal.Bool(true)})
		return seen, nil
	case x.forbidden:
		return "none, by the operator", f.witness(ctx, f.floor, false)
	case x.Optional:
		f.name(x.As, journal.Fields{seenField: journal.Bool(false)})
		return "none", nil
	}
	return "", failf("nothing, by the operator")
}

// concerns tells whether m has the step's name, sender and cell.
func (x *expectStep) concerns(f *flow, m *journal.Message) bool {
	cell := cmp.Or(x.Cell, f.cell)
	return m.Name == x.message.name &&
		(x.From == "" || (x.From == "device") == (m.Direction == journal.Uplink)) &&
		(cell == "" || cell == m.Cell)
}

// watch is the F check. A message that may or may not be the forbidden one cannot give a pass.
func (x *expectStep) watch(ctx context.Context, f *flow, since int) (string, error) {
	var doubt error
	e, found, err := f.await(ctx, since, x.limit(), func(e journal.Event) bool {
		m := e.Message
		if m == nil || m.Layer != x.message.layer || !x.concerns(f, m) {
			return false
		}
		forbidden := f.evaluate(x.where, m.Fields).and(f.meets(x.with, m.Fields))
		if forbidden.undecided != nil && doubt == nil {
			doubt = inconclusivef("%s, which cannot be judged: %s", describe(m), forbidden.undecided)
		}
		return forbidden.holds
	})
	if found {
		return "", failf("%s", describe(e.Message))
	} else if err != nil {
		return "", err
	} else if err := cmp.Or(f.unreadPC3(x.message, since), doubt); err != nil {
		return "", err
	}
	return "none", f.witness(ctx, max(f.floor, f.covered, f.opened), x.needsService(f))
}

// refusal says why the core did not act on m, which then meets no expectation.
func refusal(m *journal.Message) string {
	if m.Fields["discarded"] == journal.Bool(true) {
		return " (discarded: wrongly protected, or out of place)"
	}
	return ""
}

func (x *expectStep) run(ctx context.Context, f *flow) (string, error) {
	layer := x.message.layer
	if x.aboutService() && f.byOperator(task.SeeingService) {
		return x.runByOperator(ctx, f)
	} else if layer == journal.DUT && len(x.message.fields) > 0 && f.byOperator(task.SeeingWarnings) {
		return "", errNotByEye
	}
	f.watchSidelink(x.message)
	since := max(f.from(layer), f.opened)
	if x.forbidden {
		return x.watch(ctx, f, since)
	}
	var others []string
	e, found, err := f.await(ctx, since, x.limit(), func(e journal.Event) bool {
		m := e.Message
		if m == nil || m.Layer != layer {
			return false
		}
		if x.concerns(f, m) && f.evaluate(x.where, m.Fields).holds && refusal(m) == "" {
			return true
		}
		if name := describe(m) + refusal(m); !slices.Contains(others, name) && len(others) < 8 {
			others = append(others, name)
		}
		return false
	})
	if err == nil && !found {
		err = f.unreadPC3(x.message, since)
	}
	switch {
	case err != nil:
		return "", err
	case found:
		return x.take(f, e)
	case x.Optional:
		f.name(x.As, journal.Fields{seenField: journal.Bool(false)})
		return "none", nil
	case f.held && len(others) > 0 && cmp.Or(x.Cell, f.cell) != "":
		return "", inconclusivef("only %s, but %s", strings.Join(others, "; "), couldNotReselect)
	case len(others) > 0:
		return "", failf("only %s", strings.Join(others, "; "))
	}
	return "", failf("nothing")
}

// needsService is false where the plan itself has taken the service away.
func (x *expectStep) needsService(f *flow) bool {
	_, epre := strongest(f.currentRow())
	return f.expectedState() != testplans.SwitchedOff && epre > testcell.MinSuitable
}

func (x *expectStep) take(f *flow, e journal.Event) (string, error) {
	m := e.Message
	f.read[m.Layer], f.held = e.Seq, false
	if wrong := f.mismatch(x.with, m.Fields); wrong != "" {
		return "", failf("%s with %s", describe(m), wrong)
	}
	named := journal.Fields{seenField: journal.Bool(true), timeField: journal.Number(e.Time.Seconds()), cellField: journal.Text(m.Cell)}
	maps.Copy(named, m.Fields)
	f.name(x.As, named)
	return describe(m), nil
}

func describe(m *journal.Message) string {
	if m.Cell != "" {
		return m.Name + " on Cell " + m.Cell
	}
	return m.Name
}
