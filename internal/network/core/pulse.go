package core

import (
	"context"
	"fmt"
	"time"

	"ltebench/internal/proto/s1ap"
)

// pulsePeriod is the pause before a watched eNB is asked again. It has twice that to answer.
const pulsePeriod = time.Second

// pulse is what is known of whether an eNB still runs. Its association does not
// tell, since the kernel keeps that alive for a program that hangs.
type pulse struct {
	felt    bool     // it has answered before
	absent  bool     // it left the first question unanswered, and gets no more
	willing bool     // its last answer was no refusal
	watched bool     // see WatchENBs
	asked   *outcome // nil unless a question is open
	quiet   bool     // the last question is not in the journal
	timer   *timer   // for its answer, or else for the next question
}

// CheckENBs returns once every eNB has answered an MME Configuration Update that
// changes nothing. Silence is an error only in an eNB that has answered before.
func (c *Core) CheckENBs(ctx context.Context) error {
	return c.await(ctx, func() (outcomes []*outcome, _ error) {
		for _, e := range c.serving() {
			if !e.pulse.absent {
				c.askPulse(e)
				outcomes = append(outcomes, e.pulse.asked)
			}
		}
		return outcomes, nil
	})
}

// WatchENBs goes on asking the eNBs that acknowledged CheckENBs, outside the
// journal. A late answer is a Trouble, and ends that eNB's watch.
//
// One that refused is left alone: it may have set a Time To Wait, or raise an alarm each time.
func (c *Core) WatchENBs(ctx context.Context) error {
	return c.do(ctx, func() error {
		for _, e := range c.serving() {
			if e.pulse.watched = e.pulse.willing; e.pulse.watched {
				c.planPulse(e)
			} else if e.pulse.felt {
				c.notef("%v refuses MMEConfigurationUpdate, so the bench cannot tell if it hangs for a while", e)
			}
		}
		return nil
	})
}

// UnwatchENBs ends WatchENBs.
func (c *Core) UnwatchENBs(ctx context.Context) error {
	return c.do(ctx, func() error {
		for _, e := range c.enbs {
			e.pulse.watched = false
		}
		return nil
	})
}

func (c *Core) setPulseTimer(e *enb, d time.Duration, expired func()) {
	c.cancel(e.pulse.timer)
	e.pulse.timer = c.after(d, expired)
}

func (c *Core) planPulse(e *enb) {
	if e.pulse.watched && e.pulse.asked == nil {
		c.setPulseTimer(e, pulsePeriod, func() {
			if e.pulse.watched {
				c.askPulse(e)
			}
		})
	}
}

func (c *Core) askPulse(e *enb) {
	if e.pulse.asked != nil {
		return
	}
	if e.pulse.asked, e.pulse.quiet = newOutcome(), e.pulse.watched; e.pulse.watched {
		// In two halves, so that a bench that was itself held up does not blame the eNB.
		c.setPulseTimer(e, pulsePeriod, func() { c.setPulseTimer(e, pulsePeriod, func() { c.latePulse(e) }) })
	} else {
		c.setPulseTimer(e, enbTimeout, func() { c.missPulse(e) })
	}
	c.tell(e, &s1ap.MMEConfigurationUpdate{})
}

// hides reports whether m is a question of the watch, or its acknowledgement.
func (p *pulse) hides(m s1ap.Message) bool {
	switch m.(type) {
	case *s1ap.MMEConfigurationUpdate, *s1ap.MMEConfigurationUpdateAcknowledge:
		return p.quiet
	}
	return false
}

// feelPulse takes a refusal for an answer too.
func (c *Core) feelPulse(e *enb, m s1ap.Message) {
	switch m.(type) {
	case *s1ap.MMEConfigurationUpdateAcknowledge:
		if e.pulse.absent && !e.retired {
			c.enbTrouble(frozen(e, enbTimeout).Error())
		}
		e.pulse.felt, e.pulse.absent, e.pulse.willing = true, false, true
		c.endPulse(e, nil)
		c.planPulse(e)
	case *s1ap.ErrorIndication, *s1ap.Unknown:
		if e.pulse.asked != nil { // if this is about something else, the acknowledgement is yet to come
			e.pulse.felt, e.pulse.willing = true, false
			c.endPulse(e, nil)
		}
	}
}

func frozen(e *enb, d time.Duration) error {
	return fmt.Errorf("%v did not answer on S1 for %s, so it may have been frozen: check its load and its link, or restart it", e, d)
}

func (c *Core) latePulse(e *enb) {
	err := frozen(e, 2*pulsePeriod)
	if e.pulse.watched {
		c.enbTrouble(err.Error())
	}
	c.dropPulse(e, err)
}

func (c *Core) missPulse(e *enb) {
	if e.pulse.felt {
		c.endPulse(e, fmt.Errorf("%v has stopped answering on S1: restart it", e))
		return
	}
	e.pulse.absent = true
	c.notef("%v does not answer MMEConfigurationUpdate, so the bench cannot tell if it hangs", e)
	c.endPulse(e, nil)
}

// dropPulse ends the watch as well as the question.
func (c *Core) dropPulse(e *enb, err error) {
	e.pulse.watched = false
	c.endPulse(e, err)
}

func (c *Core) endPulse(e *enb, err error) {
	if e.pulse.asked != nil {
		c.cancel(e.pulse.timer)
		e.pulse.asked.finish(err)
		e.pulse.asked = nil
	}
}
