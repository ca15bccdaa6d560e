package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/wait"
	"ltebench/results/journal"
)

// answerLimit keeps a forgotten question from leaving the radio on.
const answerLimit = 5 * time.Minute

// task notes that a step needs t, and reports whether it falls to the operator.
func (s *survey) task(t task.Task) bool {
	if !slices.Contains(s.bench.ByOperator, t) {
		return false
	}
	if s.Skip == "" && !s.bench.Attended {
		s.Skip = t.Unattended()
	}
	if d := t.Difference(); d != nil {
		s.differ(d.What, d.Unverified)
	}
	return true
}

func (a *attempt) byOperator(t task.Task) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Contains(a.rig.ByOperator, t) || a.lacks[t] != nil
}

// handOver gives the operator a task that the device has turned out to lack.
func (a *attempt) handOver(t task.Task, why error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.lacks[t] = why
}

// absent is the reason to skip a case for want of an operator.
func (a *attempt) absent(t task.Task) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	o := &outcome{verdict: journal.Skipped, seen: t.Unattended()}
	if why := a.lacks[t]; why != nil {
		o.seen = why.Error() + ", so " + o.seen
	}
	return o
}

// ask repeats a question until accept takes the answer.
func (a *attempt) ask(ctx context.Context, t task.Task, question string, accept func(string) bool) error {
	if a.rig.Operator == nil {
		return a.absent(t)
	}
	a.asked.Store(true)
	select { // a parallel table waits its turn
	case a.turn <- struct{}{}:
		defer func() { <-a.turn }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	ctx, cancel := context.WithTimeoutCause(ctx, answerLimit, inconclusivef("the operator did not answer within %s", answerLimit))
	defer cancel()
	for {
		answer, err := a.rig.Operator.Answer(ctx, func() { a.journal.Append(journal.Event{Prompt: &journal.Prompt{Question: question}}) })
		a.journal.Append(journal.Event{Prompt: &journal.Prompt{Question: question, Answer: new(answer)}})
		switch answer = strings.ToLower(strings.TrimSpace(answer)); {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case err != nil:
			return a.absent(t)
		case answer == "skip":
			return &outcome{verdict: journal.Skipped, seen: "the operator could not " + string(t)}
		case accept(answer):
			if d := t.Difference(); d != nil {
				a.journal.Append(journal.Event{Difference: d})
			}
			return nil
		}
		a.journal.Append(journal.Event{Note: &journal.Note{From: journal.ToOperator, Text: fmt.Sprintf("%.40q is not an answer to this question", answer)}})
	}
}

// proceed waits for Enter. A no does not mean that it is done.
func (a *attempt) proceed(ctx context.Context, t task.Task, instruction string) error {
	return a.ask(ctx, t, instruction+" [or skip]", func(answer string) bool { return answer != "n" && answer != "no" })
}

// act has the device do something, or else the operator.
func (a *attempt) act(ctx context.Context, t task.Task, instruction string, do func(context.Context) error) error {
	if !a.byOperator(t) {
		err := do(ctx)
		if !errors.Is(err, errors.ErrUnsupported) {
			return err
		}
		a.handOver(t, err)
	}
	return a.proceed(ctx, t, instruction+", then press Enter")
}

// confirm has no default answer, so that a stray Enter decides nothing.
func (a *attempt) confirm(ctx context.Context, t task.Task, question string) (yes bool, err error) {
	err = a.ask(ctx, t, question+" [y/n/skip]", func(answer string) bool {
		yes = answer == "y" || answer == "yes"
		return yes || answer == "n" || answer == "no"
	})
	return yes, err
}

// sees asks whether the device shows something within limit. A "no" counts only
// once that time is up. With toEnd, the question waits until then.
func (a *attempt) sees(ctx context.Context, t task.Task, what string, limit time.Duration, toEnd bool) (bool, error) {
	end := time.Now().Add(limit)
	if a.rig.Operator == nil {
		return false, a.absent(t)
	}
	if !toEnd {
		yes, err := a.confirm(ctx, t, fmt.Sprintf("Within %s, does the device show %s?", limit, what))
		if yes || err != nil || !time.Now().Before(end) {
			return yes, err
		}
	}
	a.journal.Append(journal.Event{Note: &journal.Note{From: journal.ToOperator, Text: fmt.Sprintf("watch the device for %s", time.Until(end).Round(time.Second))}})
	if err := wait.For(ctx, time.Until(end)); err != nil {
		return false, err
	}
	return a.confirm(ctx, t, fmt.Sprintf("In the last %s, has the device shown %s?", limit, what))
}

// typedRSRP is nil if the device shows no cell.
func (a *attempt) typedRSRP(ctx context.Context) (rsrp *rf.DBm, err error) {
	err = a.ask(ctx, task.ReadingRSRP, "Once it is steady, type the device's RSRP in dBm [or none, skip]", func(answer string) bool {
		var typed rf.DBm
		if typed.UnmarshalText([]byte(strings.ReplaceAll(answer, ",", "."))) == nil && typed >= -156 && typed <= -31 {
			rsrp = &typed
		}
		return rsrp != nil || answer == "none"
	})
	if rsrp != nil {
		a.journal.Append(journal.Event{Sample: a.sampleOf(rf.Signal{RSRP: rsrp})})
	}
	return rsrp, err
}

func serviceText(present bool) string {
	if present {
		return "that it has service"
	}
	return "that it has no service"
}
