package attenuator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"ltebench/internal/wait"
)

// errHungUp is a connection that has ended, or could not be made again.
var errHungUp = errors.New("the connection is lost")

const (
	// patience is for a question that some firmware may leave unanswered.
	patience = time.Second
	// A unit that allows one client needs a moment to notice that it has none.
	attempts   = 3
	retryPause = 100 * time.Millisecond
)

// A link is a lasting connection to a unit. It is opened on demand, and after
// any failure brought in step again, so that a late reply is never taken for
// the next command's.
type link struct {
	dial func(context.Context) (*conn, error)
	// greet asks something whose answer cannot be mistaken, and discards all before it.
	greet func(context.Context, *conn) error
	// local is a USB or serial unit. Opening it again would not stop a late
	// reply, as a new TCP connection does, and would give up the lock.
	local   bool
	timeout time.Duration

	conn    *conn
	inStep  bool
	greeted int // how many times
}

// do runs one exchange, again if the connection turns out to have ended: every
// command is safe to repeat.
func (l *link) do(ctx context.Context, exchange func(context.Context, *conn) error) error {
	return l.doWithin(ctx, l.timeout, exchange)
}

// probe is do for something that the unit need not know.
func (l *link) probe(ctx context.Context, exchange func(context.Context, *conn) error) bool {
	return l.doWithin(ctx, min(l.timeout, patience), exchange) == nil
}

func (l *link) doWithin(ctx context.Context, timeout time.Duration, exchange func(context.Context, *conn) error) error {
	for attempt := 1; ; attempt++ {
		err := l.connect(ctx)
		if err == nil {
			err = within(ctx, timeout, func(ctx context.Context) error { return exchange(ctx, l.conn) })
		}
		if err == nil {
			return nil
		}
		l.distrust()
		if !errors.Is(err, errHungUp) {
			return err
		}
		_ = l.close()
		if attempt == attempts {
			return err
		}
		if err := wait.For(ctx, time.Duration(attempt-1)*retryPause); err != nil {
			return err
		}
	}
}

func (l *link) connect(ctx context.Context) (err error) {
	if l.conn == nil {
		if l.conn, err = l.dial(ctx); err != nil && l.greeted > 0 && !errors.Is(err, context.DeadlineExceeded) {
			return fmt.Errorf("%w: %w", errHungUp, err)
		} else if err != nil {
			return err
		}
	}
	if !l.inStep {
		if err := within(ctx, l.timeout, func(ctx context.Context) error { return l.greet(ctx, l.conn) }); err != nil {
			return err
		}
		l.inStep, l.greeted = true, l.greeted+1
	}
	return nil
}

// session changes whenever the link has been brought in step again.
func (l *link) session() int {
	if l == nil {
		return 0
	}
	return l.greeted
}

// distrust is for when a reply may still be on its way.
func (l *link) distrust() {
	if l == nil {
		return
	}
	if l.inStep = false; !l.local {
		_ = l.close()
	}
}

func (l *link) close() error {
	if l == nil || l.conn == nil {
		return nil
	}
	c := l.conn
	l.conn, l.inStep = nil, false
	return c.close()
}

// within bounds an exchange, and says whose deadline it was that passed.
func within(ctx context.Context, timeout time.Duration, do func(context.Context) error) error {
	bounded, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	err := do(bounded)
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case bounded.Err() != nil:
		return fmt.Errorf("no answer in %v: check the unit's power, cable and address (%w)", timeout, bounded.Err())
	}
	return err
}
