package orchestrator

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/wait"
)

func init() {
	define[callsStep]("calls", measurement)
	define[showsStep]("shows", measurement)
}

// displayPeriod is how often a device is asked what it shows, which it does not report by itself.
const displayPeriod = 500 * time.Millisecond

// watch is how long a step looks at the device: until it shows something, or throughout.
type watch struct {
	Within time.Duration `yaml:"within"`
	For    time.Duration `yaml:"for"`
}

func (w *watch) compile(c *compiler, s *step) error {
	if c.spent = w.For; w.For == 0 {
		w.Within = orDefault(w.Within)
	} else if w.Within != 0 {
		return s.Args.Errorf("within is a deadline, and for a time throughout which it must hold: delete one")
	}
	return nil
}

func (w watch) String() string {
	if w.For != 0 {
		return " throughout " + w.For.String()
	}
	return " within " + w.Within.String()
}

// run compares what look returns with wanted.
func (w watch) run(ctx context.Context, f *flow, t task.Task, wanted string, look func(rigapi.Telephone) (string, error)) (string, error) {
	for end := time.Now().Add(max(w.Within, w.For)); !f.byOperator(t); {
		var seen string
		err := f.telephone(func(t rigapi.Telephone) (err error) {
			seen, err = look(t)
			return err
		})
		switch over := !time.Now().Before(end); {
		case errors.Is(err, errors.ErrUnsupported):
			f.handOver(t, err)
		case err != nil, seen == wanted && (over || w.For == 0):
			return seen, err
		case seen != wanted && (over || w.For != 0):
			return "", failf("%s", seen)
		default:
			if err := wait.For(ctx, min(displayPeriod, time.Until(end))); err != nil {
				return "", err
			}
		}
	}
	if w.For != 0 {
		return byEye(f.sees(ctx, t, wanted+" all the time", w.For, true))
	}
	return byEye(f.sees(ctx, t, wanted, w.Within, false))
}

func describeCalls(states []rigapi.CallState) string {
	if len(states) == 0 {
		return "no call"
	}
	var parts []string
	for _, s := range slices.Sorted(slices.Values(states)) {
		parts = append(parts, "one call "+string(s))
	}
	return strings.Join(parts, " and ")
}

// callsStep checks that the device shows these calls, and no other.
type callsStep struct {
	States []rigapi.CallState `yaml:"calls"`
	watch
}

func (c *callsStep) String() string {
	return "the device to show " + describeCalls(c.States) + c.watch.String()
}

func (c *callsStep) compile(comp *compiler, s *step) error {
	if len(c.States) == 1 && c.States[0] == rigapi.NoCall {
		c.States = nil
	} else if len(c.States) == 0 || slices.Contains(c.States, rigapi.NoCall) {
		return s.Args.Errorf("calls takes a state for each call, or none alone")
	}
	return c.watch.compile(comp, s)
}

func (*callsStep) survey(s *survey) {
	s.useIMS()
	s.task(task.SeeingCalls)
}

func (c *callsStep) run(ctx context.Context, f *flow) (string, error) {
	return c.watch.run(ctx, f, task.SeeingCalls, describeCalls(c.States), func(t rigapi.Telephone) (string, error) {
		states, err := t.Calls(ctx)
		return describeCalls(states), err
	})
}

type showsStep struct {
	Detail rigapi.Detail `yaml:"shows"`
	Text   rigapi.Text   `yaml:"text,required"`
	watch
}

func (h *showsStep) String() string {
	return "the device to show " + h.Detail.As(string(h.Text)) + h.watch.String()
}

func (h *showsStep) compile(c *compiler, s *step) (err error) {
	switch text := []byte(h.Text); {
	case h.Detail == rigapi.ShownMessages || h.Detail == rigapi.ShownConference:
		err = yamlfile.OneOf(&h.Text, text, rigapi.ShownOn, rigapi.ShownOff)
	case h.Detail == rigapi.ShownConnected || h.Detail == rigapi.ShownCaller && h.Text != rigapi.ShownWithheld:
		err = new(rigapi.Number).UnmarshalText(text)
	}
	if err != nil {
		return s.Args.Get("text").Errorf("text: %w", err)
	}
	return h.watch.compile(c, s)
}

func (h *showsStep) task() task.Task {
	if h.Detail == rigapi.ShownMessages {
		return task.SeeingMessages
	}
	return task.SeeingDetails
}

func (h *showsStep) survey(s *survey) {
	s.useIMS()
	s.task(h.task())
}

func (h *showsStep) run(ctx context.Context, f *flow) (string, error) {
	return h.watch.run(ctx, f, h.task(), h.Detail.As(string(h.Text)), func(t rigapi.Telephone) (string, error) {
		text, err := t.Shows(ctx, h.Detail)
		return h.Detail.As(text), err
	})
}
