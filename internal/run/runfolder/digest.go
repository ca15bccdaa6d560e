package runfolder

import (
	"maps"
	"slices"

	"ltebench/results"
	"ltebench/results/journal"
)

// Digest is a summary that does not grow with the run. Its Cases holds only the
// newest attempts; of the earlier ones it keeps the Score.
type Digest struct {
	results.Run
	earlier Score
}

// Score counts attempts by what they mean for the run as a whole.
type Score struct {
	Attempts   int
	Retried    int // replaced by a later one, and counted nowhere below
	Passed     int
	Known      int // fails that are listed as known failures
	Failed     int // the other fails
	Unjudged   int // errors, and inconclusive ones
	OverBudget int // cases that the time budget kept from running at all
}

func (s *Score) add(c results.Case) {
	switch s.Attempts++; {
	case c.Retried:
		s.Retried++
	case c.OverBudget:
		s.OverBudget++
	case c.KnownFailure != "":
		s.Known++
	case c.Verdict == journal.Pass:
		s.Passed++
	case c.Verdict == journal.Fail:
		s.Failed++
	case c.Verdict != journal.Skipped:
		s.Unjudged++
	}
}

// Settled is how many attempts stand.
func (s Score) Settled() int { return s.Attempts - s.Retried }

// Apply folds in the next event, after which Cases ends with any attempt that it
// ended. It returns the attempts that have left Cases for good.
func (d *Digest) Apply(e journal.Event) (dropped []results.Case) {
	n := len(d.Cases)
	for n > 0 && d.Cases[n-1].Interrupted { // a resume takes it back
		n--
	}
	if n > 0 {
		dropped, d.Cases = d.Cases[:n], append([]results.Case{}, d.Cases[n:]...)
	}
	for _, c := range dropped {
		d.earlier.add(c)
	}
	d.Run.Apply(e)
	return dropped
}

// Score is that of all attempts so far.
func (d *Digest) Score() Score {
	s := d.earlier
	for _, c := range d.Cases {
		s.add(c)
	}
	return s
}

// Planned is how many attempts will stand if the run goes through all its rounds.
func (d *Digest) Planned() int { return len(d.Selected) * max(d.Request.Repeat, 1) }

// Verdict is that of the whole run, from which come the exit status and the
// report's colour: pass, fail, or else inconclusive.
func (d *Digest) Verdict() journal.Verdict {
	switch s := d.Score(); {
	case s.Failed > 0:
		return journal.Fail
	case !d.Complete, s.Unjudged > 0, s.OverBudget > 0, s.Passed+s.Known == 0:
		return journal.Inconclusive
	}
	return journal.Pass
}

// clone returns a copy to which other events can be applied.
func (d *Digest) clone() Digest {
	c := *d
	c.Labels, c.Resumed, c.Troubles = maps.Clone(d.Labels), slices.Clone(d.Resumed), slices.Clone(d.Troubles)
	c.Instruments, c.Calibration = slices.Clone(d.Instruments), slices.Clone(d.Calibration)
	c.Cases, c.Interrupted = slices.Clone(d.Cases), slices.Clone(d.Interrupted)
	if d.Current != nil {
		a := *d.Current
		a.Differences, a.Unverified = slices.Clone(a.Differences), slices.Clone(a.Unverified)
		a.Checks, a.Power, a.Troubles = slices.Clone(a.Checks), slices.Clone(a.Power), slices.Clone(a.Troubles)
		c.Current = &a
	}
	return c
}
