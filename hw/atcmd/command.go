package atcmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"ltebench/internal/proto/v250"
)

const (
	busyInterval = 500 * time.Millisecond // no URC says that the USIM is ready on every device
	escape       = "\x1b"
)

// exchange is a command that awaits its answer.
type exchange struct {
	command string
	resync  bool // it stays pending until the probe's own answer comes
	lines   []string
	size    int
	answers chan answer
}

type answer struct {
	lines  []string
	err    error
	inStep bool // nothing more is to come
}

func (p *port) do(ctx context.Context, command string, timeout, simWait time.Duration) ([]string, error) {
	if err := v250.CheckCommand(command); err != nil {
		return nil, err
	}
	lines, err := p.takeTurn(ctx, command, timeout, simWait)
	if _, refused := errors.AsType[*RefusedError](err); err != nil && !refused {
		err = fmt.Errorf("%s: %w", v250.Mask(command), err)
	}
	return lines, err
}

func (p *port) takeTurn(ctx context.Context, command string, timeout, simWait time.Duration) ([]string, error) {
	if err := p.acquire(ctx, p.turn, nil); err != nil {
		return nil, err
	}
	defer func() { <-p.turn }()
	var giveUp time.Time
	for {
		c, err := p.linkInStep(ctx, timeout)
		if err != nil {
			return nil, err
		}
		if giveUp.IsZero() {
			giveUp = time.Now().Add(simWait)
		}
		lines, err := p.ask(ctx, c, command, timeout)
		refused, ok := errors.AsType[*RefusedError](err)
		if !ok || v250.CardFault(refused.Result) != v250.SIMBusy || simWait == 0 || time.Now().After(giveUp) {
			return lines, err
		}
		if _, _, err := p.await(ctx, c, nil, time.After(busyInterval)); err != nil {
			return nil, err
		}
	}
}

func (p *port) ask(ctx context.Context, c *connection, command string, timeout time.Duration) ([]string, error) {
	defer p.locked(func() { p.pending = nil })
	allowed := p.profile.timeoutOf(command, p.profile.Timeout)
	ctx, cancel := context.WithTimeoutCause(ctx, cmp.Or(timeout, allowed), noAnswer(cmp.Or(timeout, allowed)))
	defer cancel()
	x := &exchange{command: command, answers: make(chan answer, 1)}
	if err := p.send(ctx, c, x, command); err != nil {
		return nil, err
	}
	due := time.Now().Add(allowed)
	a, _, err := p.await(ctx, c, x, nil)
	if c.inStep = a.inStep; err != nil {
		c.busyUntil = due
		return nil, err
	}
	if errors.Is(a.err, errPrompt) {
		// Left at its prompt, the device would take later commands for text.
		return nil, errors.Join(a.err, p.resync(ctx, c, 0))
	}
	return a.lines, a.err
}

func noAnswer(timeout time.Duration) error {
	return fmt.Errorf("%w within %v: check that it is on and that this is its AT port", ErrTimeout, timeout.Round(100*time.Millisecond))
}

func (p *port) send(ctx context.Context, c *connection, x *exchange, command string) error {
	if err := p.acquire(ctx, c.writable, c.vanished); err != nil {
		return err
	}
	p.locked(func() {
		if c.life.Err() != nil {
			return // await reports it
		}
		text := command + "\r"
		if p.prompted {
			text, p.prompted = escape+text, false
		}
		if strings.EqualFold(command, p.profile.Probe) {
			p.lateProbes++
		}
		p.pending = x
		p.trace(true, command, v250.Mask(command))
		c.outgoing <- text
	})
	return nil
}

func (p *port) acquire(ctx context.Context, lock chan<- struct{}, vanished <-chan struct{}) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	select {
	case lock <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-vanished:
		return errVanished
	case <-p.gone:
		return context.Cause(p.life)
	}
}

// await returns x's next answer, or false at the alarm. Either may be nil.
func (p *port) await(ctx context.Context, c *connection, x *exchange, alarm <-chan time.Time) (a answer, answered bool, err error) {
	var answers <-chan answer
	if x != nil {
		answers = x.answers
	}
	select {
	case a = <-answers:
		return a, true, nil
	case <-alarm:
	case <-ctx.Done():
		err = context.Cause(ctx)
	case <-c.vanished:
		err = errVanished
	case <-p.gone:
		err = context.Cause(p.life)
	}
	select {
	case a = <-answers: // an OK just before a hang-up counts
		return a, true, nil
	default:
		return a, false, err
	}
}
