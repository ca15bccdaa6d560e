package report

import (
	"cmp"
	"slices"

	"ltebench/internal/run/runfolder"
	"ltebench/results"
	"ltebench/results/journal"
)

// collector folds the journal. It holds the events of one attempt at most.
type collector struct {
	run       runfolder.Digest
	ledger    *ledger
	last      journal.Event
	trace     *trace // of the attempt under way
	shelf     shelf
	notes     list[journal.Note] // those that concern the whole run
	firmwares []string
	err       error
}

func (c *collector) add(e journal.Event) {
	for _, attempt := range c.run.Apply(e) {
		c.ledger.add(attempt, false)
	}
	if c.trace != nil {
		switch {
		case e.RunResume != nil:
			c.endAttempt(c.run.Interrupted)
		case e.CaseEnd != nil:
			c.trace.add(e)
			c.endAttempt(c.run.Cases)
		case e.CaseStart != nil, e.RunEnd != nil:
			c.endAttempt(c.run.Cases)
		default:
			c.trace.add(e)
		}
	}
	switch {
	case e.CaseStart != nil:
		c.trace = newTrace(e)
	case e.Note != nil && (c.trace == nil || e.Note.From == journal.FromCalibration) && !slices.Contains(c.notes.Items, *e.Note):
		c.notes.add(*e.Note, maxItems)
	case e.Device != nil && e.Device.Firmware != "" && len(c.firmwares) < maxItems && !slices.Contains(c.firmwares, e.Device.Firmware):
		c.firmwares = append(c.firmwares, e.Device.Firmware)
	}
	c.last = e
}

// finish enters the attempts that a later event could still have taken back.
func (c *collector) finish() {
	for _, attempt := range c.run.Cases {
		c.ledger.add(attempt, false)
	}
	for _, attempt := range c.run.Interrupted {
		c.ledger.add(attempt, true)
	}
}

// endAttempt takes the list that the attempt has just been added to.
func (c *collector) endAttempt(attempts []results.Case) {
	c.err = cmp.Or(c.err, c.shelf.offer(attempts[len(attempts)-1], c.trace))
	c.trace = nil
}
