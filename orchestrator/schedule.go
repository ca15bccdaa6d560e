package orchestrator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/wait"
	"ltebench/results/journal"
)

const (
	recoveryLimit = 10 * time.Minute
	recoveryPause = 10 * time.Second
)

// Run carries out what is left of a schedule, and writes each attempt's
// steps and verdict to j, which must be the journal that the rig writes to. The
// caller adds RunStart and RunEnd.
//
// The error says why the run stopped early: ctx ended, or the rig reported a
// fatal journal.Trouble. The radio is off either way.
func Run(ctx context.Context, j *eventlog.Log, rig rigapi.Rig, cases []*Case, schedule journal.Schedule, past []rigapi.Past) (err error) {
	r := &runner{Schedule: schedule, journal: j, rig: rig, attempts: map[string]int{}}
	defer func() {
		if r.parked {
			err = errors.Join(err, rig.Radio.Stop(context.WithoutCancel(ctx)))
		}
	}()
	for _, p := range past {
		r.attempts[p.ID]++
	}
	order := r.order(cases)
	for round := 1; round <= max(r.Repeat, 1); round++ {
		for i, s := range order {
			retries := r.Retries
			for _, p := range past {
				if p.ID == s.of.Plan.ID && p.Round == round {
					if retries--; !p.Retried {
						retries = -1 // it is settled
					}
					r.retrying = p.Retried // its error counts for nothing until the retry is made
				}
			}
			for ; retries >= 0; retries-- {
				if err := r.ready(ctx); err != nil || round > 1 && r.spent() {
					return err
				}
				if !r.attempt(ctx, s, round, retries > 0, order[(i+1)%len(order)]).Retry {
					break
				}
			}
		}
	}
	return r.ready(ctx)
}

type runner struct {
	journal.Schedule
	journal   *eventlog.Log
	rig       rigapi.Rig
	attempts  map[string]int
	seen      int // the Seq up to which trouble has been dealt with
	parked    bool
	retrying  bool
	offByHand atomic.Bool
}

type surveyed struct {
	*survey
	of *Case
}

// sharesRadio is false of a case with warnings, which change what the eNB broadcasts.
func (s surveyed) sharesRadio(next surveyed) bool {
	return s.Skip == "" && next.Skip == "" && !s.warnings && !next.warnings && reflect.DeepEqual(s.setup, next.setup)
}

func (r *runner) order(cases []*Case) (order []surveyed) {
	for _, c := range cases {
		s, at := surveyed{c.survey(r.rig.Bench), c}, len(order)
		for i, earlier := range order {
			if r.SaveRestarts && earlier.sharesRadio(s) {
				at = i + 1
			}
		}
		order = slices.Insert(order, at, s)
	}
	return order
}

// spent lets a retry that has been announced go ahead.
func (r *runner) spent() bool { return r.Budget > 0 && r.journal.Now() >= r.Budget && !r.retrying }

func (r *runner) attempt(ctx context.Context, s surveyed, round int, mayRetry bool, next surveyed) (end journal.CaseEnd) {
	r.attempts[s.of.Plan.ID]++
	r.seen = r.journal.Last()
	r.journal.Append(journal.Event{CaseStart: &journal.CaseStart{ID: s.of.Plan.ID, Title: s.of.Plan.Title, Attempt: r.attempts[s.of.Plan.ID], Round: round}})
	switch {
	case s.Skip != "":
		end = journal.CaseEnd{Verdict: journal.Skipped, Reason: s.Skip}
	case round == 1 && r.spent(): // a later round ends before the attempt
		end = journal.CaseEnd{Verdict: journal.Skipped, Reason: fmt.Sprintf("the run's time budget of %s is spent", r.Budget), OverBudget: true}
	default:
		end = r.runCase(ctx, s, r.SaveRestarts && s.sharesRadio(next))
	}
	r.retrying = false
	if end.Verdict == journal.Error || end.Verdict == journal.Inconclusive {
		end.Interrupted = ctx.Err() != nil
		end.Retry = mayRetry && !end.Interrupted && !r.spent() && r.hopeless() == nil
	}
	r.retrying = end.Retry
	r.journal.Append(journal.Event{CaseEnd: &end})
	return end
}

// hopeless is a trouble that the run cannot go on after, if there was one.
func (r *runner) hopeless() *journal.Trouble {
	for _, e := range r.journal.After(r.seen) {
		if t := e.Trouble; t != nil && t.Fatal && (!t.Curable || !r.Recover) {
			return t
		}
	}
	return nil
}

// ready says why no more may run.
func (r *runner) ready(ctx context.Context) error {
	if t := r.hopeless(); t != nil {
		return errors.New(troubleOutcome(t).seen)
	}
	if t := worstTrouble(r.journal.After(r.seen)); t != nil && t.Fatal && ctx.Err() == nil {
		if err := r.recover(ctx); err != nil {
			return fmt.Errorf("%s; and it did not recover: %w", troubleOutcome(t).seen, err)
		}
	}
	return context.Cause(ctx)
}

// recover waits until the attenuators are at maximum and the device answers.
func (r *runner) recover(ctx context.Context) error {
	for end := time.Now().Add(recoveryLimit); ; {
		err := r.rig.Radio.Stop(ctx)
		if r.parked = false; err == nil && r.rig.Reviver != nil {
			err = r.rig.Reviver.Revive(ctx)
		}
		if t := r.hopeless(); t != nil {
			return errors.New(troubleOutcome(t).seen)
		}
		if err == nil {
			r.seen = r.journal.Last()
			r.journal.Append(journal.Event{Note: &journal.Note{From: journal.ToOperator, Text: "the bench has recovered"}})
			return nil
		}
		if stopped := wait.For(ctx, recoveryPause); stopped != nil || time.Now().After(end) {
			return cmp.Or(stopped, err)
		}
	}
}
