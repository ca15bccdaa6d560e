// Package diff compares a run with earlier ones of the same device.
package diff

import (
	"fmt"
	"slices"
	"strings"

	"ltebench/results"
	"ltebench/results/journal"
)

// Kind is a way in which a case changed.
type Kind string

// The kinds, in the order in which they are shown.
const (
	NewFailure   Kind = "new_failure"
	NowSkipped   Kind = "now_skipped"
	Drift        Kind = "rf_drift"
	NoVerdict    Kind = "no_verdict"
	Flaky        Kind = "flaky"
	KnownFailure Kind = "known_failure"
	StillFailing Kind = "still_failing"
	NowAdapted   Kind = "now_adapted"
	Fixed        Kind = "fixed"
)

// Kinds lists them in that order.
func Kinds() []Kind {
	return []Kind{NewFailure, NowSkipped, Drift, NoVerdict, Flaky, KnownFailure, StillFailing, NowAdapted, Fixed}
}

// Change is one finding.
type Change struct {
	Kind       Kind   `json:"kind"`
	Case       string `json:"case"`
	Regression bool   `json:"regression"`
	Old        string `json:"old"` // a verdict, or a level
	New        string `json:"new"`
	Detail     string `json:"detail"`
	// For a failure: the firmware of the first run in this row of fails, and of the last pass before.
	FailingSince string `json:"failing_since,omitempty"`
	LastPassed   string `json:"last_passed,omitempty"`
}

// standing is all attempts of one case in one run.
type standing struct {
	results.Case            // the one that tells most
	firmware                string
	passes, fails, unjudged int
}

// rank is highest for the attempt that tells most.
func rank(c results.Case) int {
	switch {
	case c.KnownFailure != "":
		return 4
	case c.Verdict == journal.Fail:
		return 5
	case c.Verdict == journal.Pass:
		return 3
	case c.Verdict == journal.Error, c.Verdict == journal.Inconclusive:
		return 2
	case c.Verdict == journal.Skipped:
		return 1
	}
	return 0
}

// standingOf is false for a case that the run was not asked for.
func standingOf(r results.Run, id string) (s standing, selected bool) {
	s.firmware = r.Device.Firmware
	for _, c := range r.Cases {
		if c.ID != id {
			continue
		}
		if rank(c) > rank(s.Case) {
			s.Case = c
		}
		switch c.Verdict {
		case journal.Pass:
			s.passes++
		case journal.Fail:
			s.fails++
		case journal.Error, journal.Inconclusive:
			if !c.Interrupted {
				s.unjudged++
			}
		}
	}
	if s.Verdict == "" {
		s.Verdict, s.Reason = journal.Error, "it was not run: "+r.Aborted
	}
	return s, slices.Contains(r.Selected, id)
}

func (s standing) judged() bool { return s.passes+s.fails > 0 }

// excluded is true of a skip that says something of the device or the bench, as one for lack of time does not.
func (s standing) excluded() bool { return s.Verdict == journal.Skipped && !s.OverBudget }

// Verdicts compares a run with those before it, newest first. For each case
// the old side is the newest that had it, with a verdict or a skip.
func Verdicts(current results.Run, earlier []results.Run) (changes []Change) {
	for _, id := range current.Selected {
		now, _ := standingOf(current, id)
		var history []standing
		for _, r := range earlier {
			if s, selected := standingOf(r, id); selected && (s.judged() || s.excluded()) {
				history = append(history, s)
			}
		}
		for _, c := range compare(now, history) {
			c.Case = id
			changes = append(changes, c)
		}
	}
	return changes
}

func compare(now standing, history []standing) (changes []Change) {
	var old standing
	if len(history) > 0 {
		old = history[0]
	}
	add := func(kind Kind, regression bool, detail string) *Change {
		changes = append(changes, Change{Kind: kind, Regression: regression, Old: string(old.Verdict), New: string(now.Verdict), Detail: detail})
		return &changes[len(changes)-1]
	}
	switch {
	case now.KnownFailure != "":
		add(KnownFailure, false, now.KnownFailure).trace(now, history)
	case now.fails > 0 && old.fails > 0 && (old.KnownFailure == "" || old.Step == now.Step):
		add(StillFailing, false, now.Reason).trace(now, history)
	case now.fails > 0:
		add(NewFailure, true, now.Reason).trace(now, history)
	case now.excluded() && old.Verdict == journal.Pass:
		add(NowSkipped, true, now.Reason)
	case now.Verdict == journal.Error || now.Verdict == journal.Inconclusive || now.OverBudget:
		add(NoVerdict, false, now.Reason)
	case now.Verdict == journal.Pass && old.fails > 0:
		add(Fixed, false, "")
	case now.Verdict == journal.Pass && old.Verdict == journal.Pass && now.Fidelity == results.Adapted && old.Fidelity == results.Exact:
		add(NowAdapted, false, strings.Join(now.Differences, "; "))
	}
	if why := flakiness(now, history); why != "" {
		add(Flaky, false, why)
	}
	return changes
}

func (c *Change) trace(now standing, history []standing) {
	c.FailingSince = now.firmware
	for _, s := range history {
		if s.Verdict == journal.Pass {
			c.LastPassed = s.firmware
			return
		} else if s.fails > 0 {
			c.FailingSince = s.firmware
		}
	}
}

func flakiness(now standing, history []standing) string {
	switch {
	case now.passes > 0 && now.fails > 0:
		return fmt.Sprintf("it failed in %d of %d rounds", now.fails, now.passes+now.fails)
	case now.judged() && now.unjudged > 0:
		return fmt.Sprintf("it had no verdict in %d of %d attempts", now.unjudged, now.unjudged+now.passes+now.fails)
	case !now.judged():
		return ""
	}
	flips, runs, last := 0, 1, now.Verdict
	for _, s := range history {
		if s.firmware != now.firmware {
			break
		} else if !s.judged() {
			continue
		}
		if runs++; s.Verdict != last {
			flips, last = flips+1, s.Verdict
		}
	}
	if flips < 2 {
		return ""
	}
	return fmt.Sprintf("its verdict changed %d times in %d runs of this firmware", flips, runs)
}
