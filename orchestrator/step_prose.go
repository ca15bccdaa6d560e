package orchestrator

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/network/trace"
	"ltebench/internal/proto/prose"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
)

func init() {
	define[proseStep]("prose", stimulus)
	define[proseFunctionStep]("prose_function", stimulus)
}

// proseStep does what the specification leaves to an application on the device.
type proseStep struct{ rigapi.ProSeUse }

func (p *proseStep) String() string { return "make the device " + p.ProSeUse.String() }

// proseName keeps a plan's text from breaking out of an AT command.
var proseName = regexp.MustCompile(`^[\w.*@:+/-]{1,200}$`)

func (p *proseStep) compile(c *compiler, s *step) error {
	takes := map[rigapi.ProSeAction][]string{
		rigapi.Announce: {"application", "application_id"},
		rigapi.Find:     {"application", "user", "target", "range_class", "time_window_min"},
	}[p.Action]
	for _, key := range []string{"application", "application_id", "user", "target", "range_class", "time_window_min"} {
		switch value, due := s.Args.Get(key), slices.Contains(takes, key); {
		case due && !value.Present():
			return s.Args.Errorf("prose: %s needs %s: add %s", p.Action, strings.Join(takes, ", "), key)
		case !due && value.Present():
			return value.Errorf("prose: %s takes no %s: delete it", p.Action, key)
		case due && !proseName.MatchString(value.Text()):
			return value.Errorf("%.60q cannot be %s: use up to 200 letters, digits and . * @ : + / _ -", value.Text(), key)
		}
	}
	switch {
	case p.Action == rigapi.Announce && !prose.IsApplicationID(p.ApplicationID):
		return s.Args.Get("application_id").Errorf("%.60q is not a ProSe Application ID: write one such as mcc001.mnc001.ProSeApp.Food", p.ApplicationID)
	case p.Action == rigapi.Find && (p.RangeClass == 0 || p.TimeWindow == 0):
		return s.Args.Errorf("range_class and time_window_min start at 1")
	case p.Action == rigapi.Communicate:
		return c.needAreas(s)
	}
	return nil
}

func (p *proseStep) survey(s *survey) {
	if p.Action == rigapi.Announce || p.Action == rigapi.Find {
		s.setup.ProSe = true
	}
	s.task(task.UsingProSe)
}

func (p *proseStep) run(ctx context.Context, f *flow) (string, error) {
	if f.byOperator(task.UsingProSe) {
		// The bench must be listening by the time that the device reacts.
		return "", f.proceed(ctx, task.UsingProSe, "Press Enter, and then at once "+p.String())
	}
	return "", f.rig.ProSeUser.UseProSe(ctx, p.ProSeUse)
}

type functionCommand string

func (c *functionCommand) UnmarshalText(text []byte) error { return yamlfile.OneOf(c, text, "alert") }

// proseFunctionStep has the ProSe Function start a procedure.
type proseFunctionStep struct {
	Command functionCommand `yaml:"prose_function,required"`
}

func (*proseFunctionStep) String() string                 { return "send PROXIMITY_ALERT to the device's long poll" }
func (*proseFunctionStep) compile(*compiler, *step) error { return nil }
func (*proseFunctionStep) survey(s *survey)               { s.setup.ProSe = true }

func (*proseFunctionStep) run(ctx context.Context, f *flow) (string, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, defaultWithin, failf("the device did not poll within %s", defaultWithin))
	defer cancel()
	return "", f.rig.ProSeFunction.Alert(ctx)
}

func (a *attempt) startProSe() error {
	if !a.setup.ProSe {
		return nil
	}
	return a.rig.ProSeFunction.Start()
}

func (a *attempt) stopProSe() {
	if a.setup.ProSe {
		a.rig.ProSeFunction.Stop()
	}
}

// unreadPC3 keeps the bench's guess at the XML schema from deciding a step that has not found m since seq.
func (f *flow) unreadPC3(m messageType, seq int) error {
	if m.layer != journal.IP || trace.DescribePC3()[m.name] == nil {
		return nil
	}
	for _, e := range f.journal.After(seq) {
		if e.Message != nil && e.Message.Fields["protocol"] == journal.Text(trace.PC3Schema) {
			return inconclusivef("well-formed XML that the bench cannot read (%s): its schema is unconfirmed, so compare the request in the capture with TS 24.334", e.Message.Fields["reason"])
		}
	}
	return nil
}

// doubtPC3Response keeps that guess from failing a real device, which may have been unable to read a response.
func (a *attempt) doubtPC3Response() *outcome {
	if !a.setup.ProSe || a.rig.Can(ability.SharesPC3Schema) {
		return nil
	}
	onPC3 := trace.DescribePC3()
	for _, e := range a.journal.After(a.began) {
		if m := e.Message; m != nil && m.Layer == journal.IP && m.Direction == journal.Downlink && onPC3[m.Name] != nil {
			return inconclusivef("%s: compare %s and what follows it in the capture with TS 24.334", ability.SharesPC3Schema, m.Name)
		}
	}
	return nil
}

// needProSe is for a step that waits for m, or watches that it does not come.
func (s *survey) needProSe(m messageType) {
	if _, onPC3 := trace.DescribePC3()[m.name]; onPC3 {
		s.setup.ProSe = true
	} else if m.layer == journal.PC5 {
		s.need(ability.HasSidelink)
	}
}
