package orchestrator

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"ltebench/results/journal"
	"ltebench/testplans"
)

// flow runs one behaviour table, and knows how far it has read the journal.
//
// A stimulus raises the floor, so that nothing older can pass for its answer.
// A message that a step takes is used up, with all before it on its layer.
type flow struct {
	*attempt
	floor int
	read  map[journal.Layer]int
	// covered is where the last gap in coverage that the bench itself made ended.
	covered int
	// mainDone is set in a parallel table, and ends when the main steps do.
	mainDone context.Context
	// opened is where a parallel table began.
	opened int
	// inner is set inside a generic procedure, whose steps count as one, and
	// cell if that procedure must take place on one.
	inner bool
	cell  string
	// settingUp is the innermost step or block under way that has otherwise: inconclusive.
	settingUp *step
	// warned is the device's state, if the last stimulus was a live warning.
	warned testplans.State
	// abandon ends the tables that run beside this one.
	abandon func()

	powered   bool      // a step has changed the levels
	held      bool      // the device's own traffic kept it connected until the last page
	scell     string    // the last that a step added
	drained   time.Time // when the last MBMS packet must have arrived
	uncounted int       // what the device's own MBMS counter showed as the loop closed
}

var (
	errElapsed   = errors.New("time is up")
	errOtherFlow = errors.New("the table beside this one ended the case")
)

func (f *flow) from(layer journal.Layer) int { return max(f.floor, f.read[layer]) }

func (f *flow) runSteps(ctx context.Context, steps []*step) error {
	for _, s := range steps {
		if !f.evaluate(s.when, nil).holds {
			f.note("left out, as %s does not hold: %s", s.when.source, s.labels())
			continue
		}
		if slices.Contains(f.dispensed, s) {
			continue
		}
		if err := f.runRepeats(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

func (f *flow) runRepeats(ctx context.Context, s *step) error {
	if s.SetsUp {
		outer := f.settingUp
		f.settingUp = s
		defer func() { f.settingUp = outer }()
	}
	run := f.runLine
	if s.action == nil {
		run = f.runBlock
	}
	for range s.Repeat {
		if err := run(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

func (f *flow) runBlock(ctx context.Context, s *step) error {
	if len(s.parallel) == 0 {
		return f.runSteps(ctx, s.body)
	}
	ctx, abandon := context.WithCancelCause(ctx)
	defer abandon(nil)
	mainDone, finish := context.WithCancel(context.WithoutCancel(ctx))
	defer finish()
	outer := f.abandon
	defer func() { f.abandon = outer }()
	f.abandon = func() {
		abandon(errOtherFlow)
		outer()
	}
	beside := new(*f)
	beside.read, beside.mainDone, beside.opened = maps.Clone(f.read), mainDone, f.journal.Last()
	table := func(f *flow, steps []*step) error {
		err := f.runSteps(ctx, steps)
		if err != nil {
			abandon(errOtherFlow)
		}
		return err
	}
	besideErr := make(chan error)
	go func() { besideErr <- table(beside, s.parallel) }()
	err := table(f, s.body)
	finish()
	if other := <-besideErr; other != nil && (err == nil || errors.Is(err, errOtherFlow)) {
		return other
	}
	return err
}

func (f *flow) runLine(ctx context.Context, s *step) error {
	parallel := f.mainDone != nil
	if !f.inner {
		f.journal.Append(journal.Event{StepStart: &journal.StepStart{Label: s.Label, Text: s.text(), Parallel: parallel}})
	}
	if s.role == stimulus {
		f.floor, f.warned = f.journal.Last(), ""
	}
	seen, err := "", context.Cause(ctx)
	if err == nil {
		seen, err = s.action.run(ctx, f)
	}
	check := journal.Check{
		Step: s.Label, TP: s.TP, Expect: s.Mark, Parallel: parallel,
		Verdict: journal.Pass, Expected: s.action.String(), Seen: seen,
	}
	if err != nil {
		if errors.Is(context.Cause(ctx), errOtherFlow) {
			return errOtherFlow
		}
		o := f.settle(ctx, s, err)
		check.Verdict, check.Expected, check.Seen, err = o.verdict, o.expected, o.seen, o
	}
	if s.TP != 0 && check.Verdict != journal.Skipped {
		f.journal.Append(journal.Event{Check: &check})
	}
	return err
}

// settle turns a step's error into the outcome of the case.
func (f *flow) settle(ctx context.Context, s *step, err error) *outcome {
	o := outcomeOf(ctx, err)
	if inner, ok := errors.AsType[*outcome](err); ok && o.expected == "" {
		o.expected = inner.expected
	}
	if s.role >= measurement && o.expected == "" {
		if o.expected = s.action.String(); f.cell != "" {
			o.expected += ", on Cell " + f.cell
		}
	}
	if f.inner {
		return o
	}
	o.checked = s.TP != 0
	if o.where = "step " + s.Label; f.mainDone != nil {
		o.where = "parallel " + o.where
	}
	switch {
	case o.verdict != journal.Fail:
	case ctx.Err() != nil && (!s.awaitsDevice() || f.asked.Load()):
		o.verdict = journal.Inconclusive // the guard ran out on the bench's or the operator's time
	default:
		f.abandon() // the bench is about to move the levels
		f.charge(f.unguarded, o)
	}
	if o.verdict == journal.Fail && f.settingUp != nil {
		o.verdict = journal.Inconclusive
		if note := f.settingUp.Note; note != "" {
			o.seen += " (" + note + ")"
		}
	}
	return o
}

// awaitsDevice is false of a step that takes its time whatever the device does.
func (s *step) awaitsDevice() bool {
	return s.role >= measurement && s.Mark != journal.F && !s.optional
}

// await waits up to limit for an event after seq. With no limit, it waits until
// the main steps of a parallel table end.
func (f *flow) await(ctx context.Context, seq int, limit time.Duration, match func(journal.Event) bool) (e journal.Event, found bool, err error) {
	waiting, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	elapse := func() { stop(errElapsed) }
	if limit > 0 {
		defer time.AfterFunc(limit, elapse).Stop()
	} else {
		defer context.AfterFunc(f.mainDone, elapse)()
	}
	e, err = f.journal.Wait(waiting, seq, match)
	if errors.Is(err, errElapsed) {
		return e, false, nil
	}
	return e, err == nil, err
}

// takeNext waits for a message from the device, and uses it up.
func (f *flow) takeNext(ctx context.Context, layer journal.Layer, name string, choose func(*journal.Message) bool) (string, error) {
	e, found, err := f.await(ctx, f.from(layer), defaultWithin, func(e journal.Event) bool {
		return isMessage(layer, name)(e) && refusal(e.Message) == "" && choose(e.Message)
	})
	if err != nil {
		return "", err
	} else if !found {
		return "", failf("no %s within %s", name, defaultWithin)
	}
	f.read[layer] = e.Seq
	return describe(e.Message), nil
}
