package results

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"ltebench/internal/run/runfile"
	"ltebench/results/journal"
)

// Apply brings r up to date with the next event. It reads no clock and no file.
// Of the attempts in Cases it looks only at a last one that was interrupted, so a
// caller that has dealt with the others may drop them.
func (r *Run) Apply(e journal.Event) {
	r.fillLists()
	if e.CaseStart != nil || e.RunEnd != nil || e.RunResume != nil {
		r.endCase(cutShort())
	}
	r.Duration = Seconds(e.Time)
	if r.Current != nil {
		r.Current.apply(e)
	}
	switch {
	case e.RunStart != nil:
		s := e.RunStart
		r.Format, r.ID, r.Rig, r.Bench, r.DUT = s.Format, s.ID, s.Rig, s.Bench, s.DUT
		r.Started, r.VirtualTime = s.Started.Round(0), s.VirtualTime
		r.Faults, r.Selected = append([]string{}, s.Faults...), append([]string{}, s.Cases...)
		r.Request = s.Request
		maps.Copy(r.Labels, s.Request.Labels)
	case e.RunResume != nil:
		r.resume(e.RunResume)
	case e.Device != nil:
		r.Device = *e.Device
	case e.Instrument != nil:
		r.Instruments = appendOnce(r.Instruments, *e.Instrument)
	case e.PathLevel != nil:
		if !slices.ContainsFunc(r.Calibration, func(l journal.PathLevel) bool { return reflect.DeepEqual(l, *e.PathLevel) }) {
			r.Calibration = append(r.Calibration, *e.PathLevel)
		}
	case e.CaseStart != nil:
		r.Current = &Case{
			ID: e.CaseStart.ID, Title: e.CaseStart.Title, Attempt: e.CaseStart.Attempt, Round: max(e.CaseStart.Round, 1),
			Start: Seconds(e.Time), Fidelity: Exact, Differences: []string{}, Unverified: []string{},
			Checks: []journal.Check{}, Power: []journal.Level{}, Troubles: []Trouble{},
		}
	case e.Trouble != nil && r.Current == nil:
		r.Troubles = append(r.Troubles, Trouble{Trouble: *e.Trouble})
	case e.CaseEnd != nil:
		r.endCase(*e.CaseEnd)
	case e.RunEnd != nil:
		if !e.RunEnd.Finished.IsZero() {
			r.Finished = new(e.RunEnd.Finished.Round(0))
		}
		r.Complete, r.Aborted = e.RunEnd.Aborted == "", e.RunEnd.Aborted
	}
}

func cutShort() journal.CaseEnd {
	return journal.CaseEnd{Verdict: journal.Error, Reason: "the bench stopped during the case", Interrupted: true}
}

func (r *Run) resume(e *journal.RunResume) {
	r.Resumed, r.Finished, r.Aborted = append(r.Resumed, e.Resumed.Round(0)), nil, ""
	if last := len(r.Cases) - 1; last >= 0 && r.Cases[last].Interrupted {
		*r.tally(r.Cases[last])--
		r.Cases, r.Interrupted = r.Cases[:last], append(r.Interrupted, r.Cases[last])
	}
}

func (r *Run) tally(c Case) *int {
	if c.Fidelity == Adapted {
		return r.Counts.Adapted.counter(c.Verdict)
	}
	return r.Counts.Exact.counter(c.Verdict)
}

// fillLists makes an empty list [] in JSON, never null.
func (r *Run) fillLists() {
	if r.Labels == nil {
		r.Labels = map[string]string{}
	}
	if r.Resumed == nil {
		r.Resumed = []time.Time{}
	}
	if r.Interrupted == nil {
		r.Interrupted = []Case{}
	}
	if r.Cases == nil {
		r.Cases = []Case{}
	}
	if r.Troubles == nil {
		r.Troubles = []Trouble{}
	}
	if r.Instruments == nil {
		r.Instruments = []journal.Instrument{}
	}
	if r.Calibration == nil {
		r.Calibration = []journal.PathLevel{}
	}
	if r.Faults == nil {
		r.Faults = []string{}
	}
	if r.Selected == nil {
		r.Selected = []string{}
	}
}

// Ended reports whether the run is over: complete, or aborted.
func (r *Run) Ended() bool { return r.Complete || r.Aborted != "" }

// abandon ends a run that will get no more events, if no RunEnd did.
func (r *Run) abandon() {
	if !r.Ended() {
		r.Apply(runfile.Abandonment(time.Duration(r.Duration)))
	}
}

func (r *Run) endCase(end journal.CaseEnd) {
	c := r.Current
	if c == nil {
		return
	}
	c.Verdict, c.Reason, c.Retried, c.Interrupted = end.Verdict, end.Reason, end.Retry, end.Interrupted
	c.OverBudget = end.OverBudget
	c.Step = c.stepToBlame()
	for _, k := range r.Request.Known {
		if c.Verdict == journal.Fail && k.Covers(c.ID, r.Device.Firmware) && (k.Step == "" || strings.EqualFold(k.Step, c.Step)) {
			c.KnownFailure = k.Reason
		}
	}
	*r.tally(*c)++
	r.Cases, r.Current = append(r.Cases, *c), nil
}

func (c *Case) apply(e journal.Event) {
	c.Duration = Seconds(e.Time) - c.Start
	// The postamble runs after a failure too, so it says nothing of where that was.
	if e.Step != "" && e.Step != journal.Postamble {
		c.Step = e.Step
	}
	switch {
	case e.Check != nil:
		c.Checks = append(c.Checks, *e.Check)
	case e.Level != nil:
		if epre, _ := e.Level.Target.EPRE(); runfile.Finite(float64(epre)) && runfile.Finite(float64(e.Level.Attenuation)) {
			c.Power = append(c.Power, *e.Level)
		}
	case e.Trouble != nil:
		c.Troubles = append(c.Troubles, Trouble{*e.Trouble, e.Step})
	case e.Difference != nil:
		c.Fidelity = Adapted
		text := e.Difference.What
		if unverified := e.Difference.Unverified; unverified != "" {
			text = fmt.Sprintf("%s (unverified: %s)", text, unverified)
			c.Unverified = appendOnce(c.Unverified, unverified)
		}
		c.Differences = appendOnce(c.Differences, text)
	}
}

func (c *Case) stepToBlame() string {
	switch {
	case c.Verdict == journal.Pass || c.Verdict == journal.Skipped:
		return ""
	case c.Verdict == journal.Error && len(c.Troubles) > 0:
		return c.Troubles[0].Step
	}
	for _, check := range c.Checks {
		if check.Verdict == c.Verdict {
			return check.Step
		}
	}
	return c.Step
}

func appendOnce[T comparable](list []T, s T) []T {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}
