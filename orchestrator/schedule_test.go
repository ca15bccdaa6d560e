package orchestrator

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/results"
	"ltebench/results/journal"
)

// TestSchedules runs the cases a and b, which each pass after 10 s unless a cue spoils them.
func TestSchedules(t *testing.T) {
	var cases []*Case
	for _, id := range []string{"a", "b"} {
		c, err := compileSteps(t, powerOn, "- {step: 1, expect: ATTACH REQUEST, for: 10s, tp: 1, verdict: F}")
		if err != nil {
			t.Fatal(err)
		}
		c.Plan.ID, cases = id, append(cases, c)
	}
	broken := errors.New("it broke")
	trouble := func(seconds float64, fatal, curable bool) cue {
		return event(seconds, journal.Event{Trouble: &journal.Trouble{Part: "part", Reason: "it broke", Fatal: fatal, Curable: curable}})
	}
	stopWorks := func(at time.Duration, err error) cue {
		return cue{at * time.Second, func(f *fake) { f.fail("stop", err) }}
	}
	for name, c := range map[string]struct {
		schedule journal.Schedule
		past     []rigapi.Past
		cues     []cue
		want     string // case, round, attempt and verdict, with + if retried; then why it stopped
	}{
		"repeat":            {journal.Schedule{Repeat: 2}, nil, nil, "a11pass b11pass a22pass b22pass"},
		"retry":             {journal.Schedule{Retries: 2}, nil, []cue{trouble(1, false, false)}, "a11error+ a12pass b11pass"},
		"retries run out":   {journal.Schedule{Retries: 1}, nil, []cue{trouble(1, false, false), trouble(2, false, false)}, "a11error+ a12error b11pass"},
		"no retry of fail":  {journal.Schedule{Retries: 2}, nil, []cue{uplink(1, "ATTACH REQUEST", nil)}, "a11fail b11pass"},
		"no retry of leak":  {journal.Schedule{Retries: 2, Recover: true}, nil, []cue{trouble(1, true, false)}, "a11error part: it broke"},
		"budget":            {journal.Schedule{Repeat: 3, Budget: 5 * time.Second}, nil, nil, "a11pass b11skipped"},
		"budget ends round": {journal.Schedule{Repeat: 3, Budget: 25 * time.Second}, nil, nil, "a11pass b11pass a22pass"},
		"budget ends retry": {journal.Schedule{Retries: 1, Budget: time.Second}, nil, []cue{trouble(2, false, false)}, "a11error b11skipped"},
		"recovery":          {journal.Schedule{Retries: 1, Recover: true}, nil, []cue{stopWorks(1, broken), stopWorks(100, nil)}, "a11error+ a12pass b11pass"},
		"no recovery":       {journal.Schedule{Recover: true}, nil, []cue{stopWorks(1, broken)}, "a11error radio: could not be made safe: it broke; and it did not recover: it broke"},
		"retry is owed":     {journal.Schedule{Retries: 1, Budget: time.Second}, []rigapi.Past{{ID: "b", Round: 1, Retried: true}}, nil, "a11pass b12pass"},
		"resumed":           {journal.Schedule{Repeat: 2, Retries: 1}, []rigapi.Past{{ID: "a", Round: 1}, {ID: "b", Round: 1, Retried: true}}, []cue{trouble(1, false, false)}, "b12error a22pass b23pass"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var r results.Run
			f := &fake{journal: eventlog.New(r.Apply), errs: map[string]error{}}
			for _, cue := range c.cues {
				defer time.AfterFunc(cue.at, func() { cue.do(f) }).Stop()
			}
			err := Run(t.Context(), f.journal, f.rig(), cases, c.schedule, c.past)
			var got []string
			for _, a := range r.Cases {
				got = append(got, fmt.Sprint(a.ID, a.Round*10+a.Attempt, a.Verdict, map[bool]string{true: "+"}[a.Retried]))
			}
			if err != nil {
				got = append(got, err.Error())
			}
			if text := strings.Join(got, " "); text != c.want || f.lastCalls(1) != "stop" {
				t.Errorf("%s: %s, then %s\nwant %s", name, text, f.lastCalls(1), c.want)
			}
		})
	}
}

// On the wall clock, the budget can run out while the start of a case is written.
func TestASoakNeverEndsOverBudget(t *testing.T) {
	c, err := compileSteps(t, powerOn, "- {step: 1, expect: ATTACH REQUEST, for: 10s, tp: 1, verdict: F}")
	if err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		var r results.Run
		slowDisk := func(e journal.Event) {
			if e.CaseStart != nil && e.CaseStart.Round == 2 {
				time.Sleep(time.Minute)
			}
		}
		f := &fake{journal: eventlog.New(r.Apply, slowDisk), errs: map[string]error{}}
		err := Run(t.Context(), f.journal, f.rig(), []*Case{c}, journal.Schedule{Repeat: 3, Budget: time.Minute}, nil)
		if err != nil || r.Counts.Exact != (results.Tally{Pass: 2}) {
			t.Errorf("%+v, %v", r.Counts, err)
		}
	})
}
