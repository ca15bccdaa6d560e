package atcmd

import (
	"context"
	"errors"
	"time"
)

const (
	probeInterval = 3 * time.Second
	settleTime    = 500 * time.Millisecond
)

// linkInStep returns a link on which the next answer is that of the next
// command. Nothing has been asked yet, so it outlasts a link that vanishes.
func (p *port) linkInStep(ctx context.Context, patience time.Duration) (*connection, error) {
	for {
		c, err := p.present(ctx)
		if err == nil && !c.inStep {
			err = p.resync(ctx, c, patience)
		}
		if !errors.Is(err, errVanished) {
			return c, err
		}
	}
}

// resync discards what the device still owes to earlier commands, ours or a
// previous program's. A busy device may drop the probe, so it is repeated.
func (p *port) resync(ctx context.Context, c *connection, patience time.Duration) error {
	defer p.locked(func() { p.pending = nil })
	patience = max(patience, p.profile.Timeout, time.Until(c.busyUntil))
	ctx, cancel := context.WithTimeoutCause(ctx, patience, silentError{noAnswer(patience)})
	defer cancel()
	x := &exchange{command: p.profile.Probe, resync: true, answers: make(chan answer, 1)}
	sentPlain := false
	for try := 0; !c.inStep; try++ {
		probe := p.profile.Probe
		if try%2 == 1 && !c.probeWorked {
			probe, sentPlain = "AT", true // for a device that ignores what it does not know
		}
		if err := p.send(ctx, c, x, probe); err != nil {
			return err
		}
		for wait, heard := probeInterval, false; !c.inStep; wait, heard = settleTime, true {
			a, answered, err := p.await(ctx, c, x, time.After(wait))
			if err != nil {
				return err
			}
			if c.probeWorked = c.probeWorked || a.inStep; a.inStep && sentPlain {
				p.locked(func() { p.pending = x }) // the OK of a plain AT may yet follow
				continue
			}
			// Silence after a final result code: the device is idle but lacks the probe.
			if c.inStep = a.inStep || heard && !answered; !answered || errors.Is(a.err, ErrReset) {
				break
			}
		}
	}
	c.busyUntil = time.Time{}
	return nil
}
