package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
	"ltebench/testplans"
)

const (
	preambleGuard  = 180 * time.Second // as in TS 36.523-3
	postambleGuard = 60 * time.Second
	detachWait     = 5 * time.Second
)

// attempt is one run of a case.
type attempt struct {
	*Case
	rig           rigapi.Rig
	journal       *eventlog.Log
	began         int // the Seq before its first step
	wantsWarnings bool
	setup         rigapi.Setup
	dispensed     []*step
	provisioned   provisioned
	interested    atomic.Bool // in an MBMS service
	mobile        atomic.Bool // its mobile node has been started
	probed        atomic.Bool
	parks         bool            // it may leave the eNBs running; at its end, it has
	unguarded     context.Context // ends with a Trouble or the run, not with a guard timer
	on            atomic.Bool     // the device is switched on
	setUp         atomic.Int64    // the Seq at which it was last told what to report
	asked         atomic.Bool     // the operator has had a question
	turn          chan struct{}   // held while it is open
	offByHand     *atomic.Bool    // the operator has switched the device off, perhaps for an earlier case

	mu       sync.Mutex // parallel tables share what follows
	named    map[string]journal.Fields
	shown    map[uint16]bool     // message identifiers that the device has shown
	lacks    map[task.Task]error // what the device has turned out not to do
	row      testplans.Row
	change   *levelChange
	baseline reading
	due      testplans.State // where the plan last put the device
}

// runCase makes one attempt. With mayPark, a pass leaves the eNBs running for the next.
func (r *runner) runCase(ctx context.Context, s surveyed, mayPark bool) journal.CaseEnd {
	for _, d := range s.Differences {
		r.journal.Append(journal.Event{Difference: &d})
	}
	a := &attempt{
		Case: s.of, rig: r.rig, journal: r.journal, began: r.journal.Last(), wantsWarnings: s.warnings, setup: s.setup, dispensed: s.dispensed,
		named: map[string]journal.Fields{}, shown: map[uint16]bool{}, lacks: map[task.Task]error{},
		turn: make(chan struct{}, 1), offByHand: &r.offByHand, parks: mayPark,
	}
	o := a.run(ctx)
	a.askToPutBack(ctx)
	if r.parked = a.parks; o != nil {
		return journal.CaseEnd{Verdict: o.verdict, Reason: o.Error()}
	}
	end := journal.CaseEnd{Verdict: journal.Pass}
	if left := a.unchecked(); len(left) > 0 {
		end.Reason = "left out by the plan's conditions: " + strings.Join(left, ", ") + s.unstatedNote()
	}
	return end
}

// run returns nil for a pass.
func (a *attempt) run(ctx context.Context) *outcome {
	live, stop := context.WithCancelCause(ctx)
	a.unguarded = live
	var background sync.WaitGroup
	background.Go(func() {
		if e, err := a.journal.Wait(live, a.began, func(e journal.Event) bool { return e.Trouble != nil }); err == nil {
			stop(troubleOutcome(e.Trouble))
		}
	})
	// A reading is left to finish: cutting an AT command short upsets the port.
	background.Go(func() { a.sample(ctx, live.Done()) })

	background.Go(func() { a.sampleReports(live) })

	f := &flow{attempt: a, read: map[journal.Layer]int{}, abandon: func() {}}
	o := f.runPreambleAndBody(live)
	// After a leak or an interrupt, silence comes before a tidy detach.
	if t := a.trouble(); ctx.Err() != nil || t != nil && t.Fatal {
		a.stopRadio(ctx)
	}
	stop(nil)
	background.Wait()
	a.parks = a.parks && o == nil
	f.runPostamble(ctx)

	if t := a.trouble(); t != nil && (o == nil || t.Fatal && o.verdict != journal.Error) {
		return troubleOutcome(t)
	}
	if o == nil && len(a.unchecked()) == len(a.Plan.Purposes) {
		return inconclusivef("the conditions left no check to carry out")
	}
	return o
}

func (f *flow) runPreambleAndBody(ctx context.Context) (o *outcome) {
	defer func() {
		if p := recover(); p != nil {
			f.note("%s", debug.Stack())
			t := &journal.Trouble{Part: "bench", Reason: fmt.Sprintf("internal error: %v", p), Fatal: true}
			f.journal.Append(journal.Event{Trouble: t})
			o = troubleOutcome(t)
		}
	}()
	if o = f.runPreamble(ctx); o == nil {
		o = f.runBody(ctx)
	}
	if o == nil {
		o = f.probePass(ctx)
	}
	return o
}

func (f *flow) runPreamble(ctx context.Context) *outcome {
	ctx, cancel := context.WithTimeoutCause(ctx, preambleGuard, failf("the guard timer of %s ran out", preambleGuard))
	defer cancel()
	f.journal.Append(journal.Event{StepStart: &journal.StepStart{Label: journal.Preamble, Text: f.preambleText()}})
	f.inner = true
	defer func() { f.inner = false }()
	err := f.prepare(ctx)
	if err == nil {
		return nil
	}
	o := outcomeOf(ctx, err)
	if inner, ok := errors.AsType[*outcome](err); ok {
		o.expected = inner.expected
	}
	if o.verdict == journal.Fail {
		o.verdict = journal.Inconclusive
		f.charge(f.unguarded, o)
	}
	o.where = journal.Preamble
	return o
}

func (f *flow) prepare(ctx context.Context) error {
	if f.rig.Reviver != nil {
		if err := f.rig.Reviver.Revive(ctx); err != nil {
			return err
		}
	}
	if err := f.switchOff(ctx); err != nil {
		return err
	}
	if err := f.rig.Network.Forget(ctx); err != nil {
		return err
	}
	if err := f.prepareIMS(ctx); err != nil {
		return err
	}
	if f.setup.DHCP { // before the attach, whose Router Advertisement is the one that the device goes by
		f.rig.HomeNetwork.OfferDHCP()
	}
	if mode := f.Plan.TestMode; mode != "" {
		if err := f.rig.TestControl.ActivateTestMode(ctx, mode); err != nil {
			return err
		}
	}
	if err := f.startProSe(); err != nil {
		return err
	}
	f.expectState(testplans.SwitchedOff)
	if err := f.startRadio(ctx, nil); err != nil {
		return err
	}
	if err := f.apply(ctx, f.Plan.Initial); err != nil {
		return err
	}
	f.floor = f.journal.Last()
	if err := f.runSteps(ctx, f.reach); err != nil {
		return err
	}
	f.floor = f.journal.Last()
	if err := f.runSteps(ctx, f.preamble); err != nil {
		return err
	}
	if t0, ok := f.Plan.Row("T0"); ok {
		return f.apply(ctx, t0)
	}
	return nil
}

func (f *flow) runBody(ctx context.Context) *outcome {
	ctx, cancel := context.WithTimeoutCause(ctx, f.Plan.Guard, failf("the guard timer of %s ran out", f.Plan.Guard))
	defer cancel()
	if err := f.runSteps(ctx, f.steps); err != nil {
		return outcomeOf(context.WithoutCancel(ctx), err)
	}
	return nil
}

// runPostamble leaves the device off and the air silent, however the case ended.
func (f *flow) runPostamble(ctx context.Context) {
	undisturbed := ctx.Err() == nil && f.trouble() == nil
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), postambleGuard)
	defer cancel()
	f.journal.Append(journal.Event{StepStart: &journal.StepStart{Label: journal.Postamble, Text: "switch the device off, stop the radio"}})
	defer func() {
		// Only eNBs that hold nothing of this case may serve the next.
		clean := undisturbed && f.trouble() == nil
		if f.parks = f.parks && clean && f.rig.Network.Forget(ctx) == nil && f.rig.Radio.Park(ctx) == nil; !f.parks {
			f.stopRadio(ctx)
		}
	}()
	defer f.unprovision(ctx)
	defer f.stopProSe()
	if f.interested.Load() && (undisturbed || !f.byOperator(task.WantingMBMS)) {
		if err := f.withdrawInterest(ctx); err != nil {
			f.note("the device's interest in MBMS could not be ended: %v", err)
		}
	}
	f.stopMobileNode(ctx, undisturbed)
	if !f.on.Load() || !undisturbed && f.byOperator(task.Switching) {
		return
	}
	registered, seq := f.rig.Network.State() != testplans.SwitchedOff, f.journal.Last()
	if err := f.switchOff(ctx); err != nil {
		f.note("the device could not be switched off: %v", err)
		f.parks = false
		return
	}
	if registered && undisturbed {
		if _, found, _ := f.await(ctx, seq, detachWait, isMessage(journal.NAS, "DETACH REQUEST", "GMM DETACH REQUEST")); !found {
			f.note("the device did not detach when it was switched off")
			f.parks = false
		}
	}
}

// unchecked names the test purposes that no step has checked.
func (a *attempt) unchecked() (names []string) {
	events := a.journal.After(a.began)
	for _, p := range a.Plan.Purposes {
		if !slices.ContainsFunc(events, func(e journal.Event) bool { return e.Check != nil && e.Check.TP == p.TP }) {
			names = append(names, fmt.Sprintf("TP%d", p.TP))
		}
	}
	return names
}

func (a *attempt) stopRadio(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), postambleGuard)
	defer cancel()
	if err := a.rig.Radio.Stop(ctx); err != nil {
		a.journal.Append(journal.Event{Trouble: &journal.Trouble{Part: "radio", Reason: "could not be made safe: " + err.Error(), Fatal: true, Curable: true}})
	}
}

func (a *attempt) note(format string, args ...any) {
	a.journal.Append(journal.Event{Note: &journal.Note{From: "plan", Text: fmt.Sprintf(format, args...)}})
}

func (a *attempt) evaluate(c *condition, own journal.Fields) truth {
	a.mu.Lock()
	defer a.mu.Unlock()
	return c.evaluate(a.rig.Bench, a.Plan.Values, own, a.named)
}

func (a *attempt) name(name string, fields journal.Fields) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.named[name] = fields
}

func (a *attempt) lookUp(name string) journal.Fields {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.named[name]
}

func (a *attempt) expectState(s testplans.State) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.due = s
}

func (a *attempt) expectedState() testplans.State {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.due
}
