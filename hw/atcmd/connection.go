package atcmd

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"ltebench/internal/wait"
)

const (
	reopenWithin   = 90 * time.Second
	reopenInterval = 250 * time.Millisecond
	steadyLink     = time.Second
)

var errVanished = fmt.Errorf("%w, perhaps because %w", ErrGone, ErrReset)

// connection is one link of a port, from its opening to its failure.
type connection struct {
	link     io.Reader
	close    func() error
	life     context.Context // its cause says why the link ended
	end      context.CancelCauseFunc
	vanished chan struct{} // closed after the Vanished event
	replaced chan struct{} // closed after the Reset event of the next link
	writable chan struct{} // held until the link has taken a write
	outgoing chan string

	// These belong to whoever has the port's turn.
	inStep      bool      // the next final result code answers the next command
	probeWorked bool      // the device has answered the profile's probe
	busyUntil   time.Time // when an abandoned command would have timed out, or start-up ends
}

func (p *port) connect(link io.ReadWriteCloser) *connection {
	c := &connection{
		link: link, close: sync.OnceValue(link.Close),
		vanished: make(chan struct{}), replaced: make(chan struct{}),
		writable: make(chan struct{}, 1), outgoing: make(chan string, 1),
	}
	c.life, c.end = context.WithCancelCause(p.life)
	p.workers.Go(func() { c.write(link) })
	p.workers.Go(func() {
		<-c.life.Done()
		_ = c.close() // Modem.Close returns this error
	})
	return c
}

// write has its own goroutine because a link's Write has no time-out.
func (c *connection) write(link io.Writer) {
	for {
		select {
		case text := <-c.outgoing:
			if _, err := io.WriteString(link, text); err != nil {
				c.end(err)
				return
			}
			<-c.writable
		case <-c.life.Done():
			return
		}
	}
}

// read handles what the device sends, and returns why the link ended.
func (p *port) read(c *connection) error {
	c.end(p.receive(&scanner{in: bufio.NewReader(c.link)}))
	_ = c.close() // before any new link is opened, so that the kernel may reuse the name
	return context.Cause(c.life)
}

// replace announces that old has failed, and waits for another link.
func (p *port) replace(old *connection, giveUp time.Time) (*connection, error) {
	failure := context.Cause(old.life)
	p.locked(func() {
		p.pending, p.lateProbes, p.prompted, p.numeric, p.broadcasts = nil, 0, false, false, assembler{}
		p.emit(Vanished{fmt.Errorf("%w (%w)", ErrGone, failure)})
		close(old.vanished)
	})
	ctx, cancel := context.WithDeadline(p.life, giveUp)
	defer cancel()
	for {
		if wait.For(ctx, reopenInterval) != nil {
			return nil, fmt.Errorf("it did not return within %v: %w", reopenWithin, failure)
		}
		link, err := p.opts.reopen(ctx)
		if err != nil {
			failure = err
			continue
		}
		c := p.connect(link)
		c.busyUntil = time.Now().Add(p.profile.StartUp)
		p.locked(func() {
			p.link = c
			p.emit(Reset{})
			close(old.replaced)
		})
		return c, nil
	}
}

// present waits until the port has a link.
func (p *port) present(ctx context.Context) (c *connection, err error) {
	for {
		if p.locked(func() { c = p.link }); c.life.Err() == nil {
			return c, nil
		}
		select {
		case <-c.replaced:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-p.gone:
			return nil, context.Cause(p.life)
		}
	}
}
