package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ltebench/internal/device/indication"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// outcome is why a case did not pass.
type outcome struct {
	verdict  journal.Verdict
	seen     string
	where    string // "step 2"
	expected string // set for a step that observes
	checked  bool   // the step has a test purpose
}

func (o *outcome) Error() string {
	text := o.seen
	if o.expected != "" {
		text = fmt.Sprintf("expected %s; seen: %s", o.expected, o.seen)
	}
	if o.where != "" {
		text = o.where + ": " + text
	}
	return text
}

func failf(format string, args ...any) *outcome {
	return &outcome{verdict: journal.Fail, seen: fmt.Sprintf(format, args...)}
}

func inconclusivef(format string, args ...any) *outcome {
	return &outcome{verdict: journal.Inconclusive, seen: fmt.Sprintf(format, args...)}
}

func troubleOutcome(t *journal.Trouble) *outcome {
	return &outcome{verdict: journal.Error, seen: t.Part + ": " + t.Reason}
}

// outcomeOf sorts an error by whose fault it is. The result is a new value.
func outcomeOf(ctx context.Context, err error) *outcome {
	if cause := context.Cause(ctx); cause != nil {
		err = cause
	}
	if o, ok := errors.AsType[*outcome](err); ok {
		own := *o
		return &own
	}
	switch {
	case errors.Is(err, rigapi.ErrDevice):
		return failf("%v", err)
	case errors.Is(err, errors.ErrUnsupported):
		return &outcome{verdict: journal.Skipped, seen: err.Error()}
	}
	return &outcome{verdict: journal.Error, seen: err.Error()}
}

// vouch looks for a reason not to trust what the bench just saw or did not see.
// It comes before any fail, and before the pass of an F check.
func (a *attempt) vouch(ctx context.Context) (inService bool, doubt *outcome) {
	inService, err := a.rig.Device.InService(ctx)
	if errors.Is(err, errors.ErrUnsupported) {
		a.handOver(task.SeeingService, err)
	}
	if err == nil || errors.Is(err, rigapi.ErrDevice) || errors.Is(err, errors.ErrUnsupported) {
		err = a.rig.Levels.Verify(ctx)
	}
	if t := a.trouble(); t != nil {
		return false, troubleOutcome(t)
	}
	if err != nil {
		return false, outcomeOf(ctx, err)
	}
	if a.reported(int(a.setUp.Load()), indication.Restarted) {
		return false, inconclusivef("the device restarted, which ends its reports to the bench")
	}
	if why := a.unseenLevel(); why != "" {
		return false, inconclusivef("%s", why)
	}
	return inService, nil
}

// charge confirms a fail, or turns it into what it really is.
func (f *flow) charge(ctx context.Context, o *outcome) {
	_, doubt := f.vouch(ctx)
	if doubt == nil && f.heldByOwnTraffic() {
		doubt = inconclusivef(couldNotReselect)
	}
	if doubt == nil && !o.checked {
		doubt = f.missingTestFunction()
	}
	if doubt == nil && o.verdict == journal.Fail {
		doubt = f.doubtPC3Response()
	}
	if doubt == nil && o.verdict == journal.Fail && f.probed.CompareAndSwap(false, true) {
		if doubt = f.probeAlone(ctx, f.setup.Cells); doubt == nil {
			doubt = f.probeAfresh(ctx)
		}
	}
	if doubt != nil {
		o.verdict, o.seen = doubt.verdict, o.seen+", but "+doubt.seen
	}
}

const couldNotReselect = "the device connected for its own data, and so could not reselect: turn its background traffic off"

// heldByOwnTraffic is true of a device that should be idle among several cells, and has connected to send data.
func (f *flow) heldByOwnTraffic() bool {
	if len(f.setup.Cells) < 2 || f.expectedState() != testplans.Idle || f.rig.Network.State() != testplans.Connected {
		return false
	}
	for _, e := range slices.Backward(f.journal.After(f.began)) {
		if isMessage(journal.S1AP, "InitialUEMessage")(e) {
			return e.Message.Fields["establishment_cause"] == journal.Text("mo-Data")
		}
	}
	return false
}

// witness says why the device could not have shown a forbidden thing since seq.
func (a *attempt) witness(ctx context.Context, seq int, needsService bool) error {
	inService, doubt := a.vouch(ctx)
	if doubt == nil && needsService && a.byOperator(task.SeeingService) {
		var err error
		if inService, err = a.confirm(ctx, task.SeeingService, "Has the device had service all this time?"); err != nil {
			return err
		}
	}
	switch {
	case doubt != nil:
		doubt.seen = "nothing, but " + doubt.seen
		return doubt
	case a.reported(seq, indication.Unreadable):
		return inconclusivef("nothing, but the device sent a report that could not be read")
	case needsService && (!inService || a.reported(seq, indication.OutOfService)):
		return inconclusivef("nothing, but the device was not in service throughout")
	}
	return nil
}

// reported says whether the device has given an indication since seq.
func (a *attempt) reported(seq int, name string) bool {
	return slices.ContainsFunc(a.journal.After(seq), isMessage(journal.DUT, name))
}

func isMessage(layer journal.Layer, names ...string) func(journal.Event) bool {
	return func(e journal.Event) bool {
		return e.Message != nil && e.Message.Layer == layer && slices.Contains(names, e.Message.Name)
	}
}

// trouble is the case's first failure of the bench, or its first fatal one.
func (a *attempt) trouble() *journal.Trouble { return worstTrouble(a.journal.After(a.began)) }

func worstTrouble(events []journal.Event) (worst *journal.Trouble) {
	for _, e := range events {
		if t := e.Trouble; t != nil && (worst == nil || t.Fatal && !worst.Fatal) {
			worst = t
		}
	}
	return worst
}
