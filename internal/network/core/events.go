package core

import (
	"context"
	"errors"
	"time"
)

func (c *Core) run() {
	defer close(c.stopped)
	for {
		select {
		case event := <-c.events:
			event()
		case query := <-c.queries:
			query()
			continue
		case <-c.gateway.Changed():
		case <-c.stopping:
			for t := range c.timers {
				c.cancel(t)
			}
			for _, e := range c.enbs {
				_ = e.link.Close() // the peer may be gone already
			}
			c.closeErr = c.closeLinks()
			c.workers.Wait()
			return
		}
		c.pageForData()
		close(c.changed)
		c.changed = make(chan struct{})
	}
}

// post hands an event to run. It reports false if the core has stopped.
func (c *Core) post(event func()) bool {
	select {
	case c.events <- event:
		return true
	case <-c.stopping:
		return false
	}
}

// do runs a command as an event, and returns its error.
func (c *Core) do(ctx context.Context, command func() error) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	result := make(chan error, 1)
	select {
	case c.events <- func() { result <- command() }:
		return <-result
	case <-c.stopping:
		return ErrClosed
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// outcome is the end of something that an eNB has to confirm.
type outcome struct {
	done chan struct{}
	err  error // set before done is closed
}

func newOutcome() *outcome { return &outcome{done: make(chan struct{})} }

// finish counts only the first time.
func (o *outcome) finish(err error) {
	select {
	case <-o.done:
	default:
		o.err = err
		close(o.done)
	}
}

// await runs a command as an event, and then waits for all that it began.
func (c *Core) await(ctx context.Context, command func() ([]*outcome, error)) error {
	var outcomes []*outcome
	err := c.do(ctx, func() (err error) {
		outcomes, err = command()
		return err
	})
	for _, o := range outcomes {
		select {
		case <-o.done:
			err = errors.Join(err, o.err)
		case <-c.stopping:
			return ErrClosed
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return err
}

type timer struct{ *time.Timer }

// after runs expired as an event, unless the timer is cancelled first.
func (c *Core) after(d time.Duration, expired func()) *timer {
	t := new(timer)
	c.timers[t] = true
	t.Timer = time.AfterFunc(d, func() {
		c.post(func() {
			if c.timers[t] {
				delete(c.timers, t)
				expired()
			}
		})
	})
	return t
}

func (c *Core) cancel(t *timer) {
	if c.timers[t] {
		delete(c.timers, t)
		t.Stop()
	}
}
