package atcmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"
)

// Options may be left zero.
//
// OnLine and OnEvent are called one at a time, in the order in which things
// happened, and never after Close has returned. The port waits for them, so they
// must not call the Modem's methods.
type Options struct {
	Profile Profile     // the generic one by default
	OnLine  func(Line)  // every line in both directions
	OnEvent func(Event) // what the device reports unasked

	// reopen, if set, lets the port outlive its link. It makes one attempt at a
	// new link to the same device, and is called until it succeeds.
	reopen func(ctx context.Context) (io.ReadWriteCloser, error)
}

// port exchanges commands with a device. It is safe for concurrent use.
type port struct {
	opts    Options
	profile *profile
	life    context.Context // its cause says why the port ended
	end     context.CancelCauseFunc
	gone    chan struct{} // closed after the last event
	workers sync.WaitGroup

	// Locks are channels, so that virtual time runs on while one is awaited.
	turn  chan struct{} // held for a whole command
	state chan struct{} // held to call a hook, or to use the fields below

	link       *connection // the newest
	pending    *exchange
	lateProbes int // sent and not answered
	prompted   bool
	numeric    bool // an earlier program left the device in ATV0
	broadcasts assembler
}

var errClosed = fmt.Errorf("%w: it was closed", ErrGone)

func newPort(link io.ReadWriteCloser, opts Options) *port {
	p := &port{
		opts: opts, profile: opts.Profile.resolve(),
		gone: make(chan struct{}), turn: make(chan struct{}, 1), state: make(chan struct{}, 1),
	}
	p.life, p.end = context.WithCancelCause(context.Background())
	first := p.connect(link)
	p.link = first
	p.workers.Go(func() { p.run(first) })
	return p
}

func (p *port) close() (err error) {
	p.end(errClosed)
	p.workers.Wait()
	p.locked(func() { err = p.link.close() }) // a command may be in OnLine
	return err
}

func (p *port) locked(do func()) {
	p.state <- struct{}{}
	defer func() { <-p.state }()
	do()
}

// run reads one link after another.
func (p *port) run(c *connection) {
	defer close(p.gone)
	var (
		giveUp time.Time
		err    error
	)
	for err == nil {
		began := time.Now()
		if err = p.read(c); p.opts.reopen != nil && p.life.Err() == nil {
			// A link that fails at once has not really returned.
			if giveUp.IsZero() || time.Since(began) >= steadyLink {
				giveUp = time.Now().Add(reopenWithin)
			}
			c, err = p.replace(c, giveUp)
		}
	}
	p.end(fmt.Errorf("%w (%w): check the device's cable and power", ErrGone, err))
	if cause := context.Cause(p.life); !errors.Is(cause, errClosed) {
		p.locked(func() { p.emit(Lost{cause}) })
	}
}

func (p *port) emit(events ...Event) {
	if p.opts.OnEvent != nil {
		for _, e := range events {
			p.opts.OnEvent(e)
		}
	}
}

func (p *port) trace(sent bool, raw, safe string) {
	if p.opts.OnLine != nil {
		p.opts.OnLine(Line{Sent: sent, Text: safe, raw: func() string { return raw }})
	}
}
