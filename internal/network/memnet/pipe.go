package memnet

import (
	"bytes"
	"io"
	"net"
	"os"
	"time"
)

// pipeBuffer is how much a writer may be ahead of its reader.
const pipeBuffer = 256 << 10

// Pipe returns the two ends of a byte stream. Unlike net.Pipe, a write returns
// without waiting for a reader, and what was written can be read after the
// writer has closed.
func Pipe() (net.Conn, net.Conn) {
	m := new(monitor)
	a, b := &pipeEnd{monitor: m}, &pipeEnd{monitor: m}
	a.peer, b.peer = b, a
	return a, b
}

type pipeEnd struct {
	*monitor // shared with the peer
	peer     *pipeEnd

	unread                      bytes.Buffer
	writing, closed             bool
	readDeadline, writeDeadline time.Time
}

func (p *pipeEnd) Read(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for {
		switch {
		case p.closed:
			return 0, net.ErrClosed
		case passed(p.readDeadline):
			return 0, os.ErrDeadlineExceeded
		case p.unread.Len() > 0 || len(b) == 0:
			p.wake()
			return p.unread.Read(b)
		case p.peer.closed:
			return 0, io.EOF
		}
		p.wait(p.readDeadline)
	}
}

func (p *pipeEnd) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	// Writes take turns, so that a long one is not interleaved with another.
	for p.writing {
		if err := p.writeError(); err != nil {
			return 0, err
		}
		p.wait(p.writeDeadline)
	}
	p.writing = true
	defer func() {
		p.writing = false
		p.wake()
	}()
	for written := 0; ; {
		if err := p.writeError(); err != nil {
			return written, err
		}
		if n := min(len(b)-written, pipeBuffer-p.peer.unread.Len()); n > 0 {
			p.peer.unread.Write(b[written : written+n])
			written += n
			p.wake()
		}
		if written == len(b) {
			return written, nil
		}
		p.wait(p.writeDeadline)
	}
}

func (p *pipeEnd) writeError() error {
	switch {
	case p.closed:
		return net.ErrClosed
	case p.peer.closed:
		return io.ErrClosedPipe
	case passed(p.writeDeadline):
		return os.ErrDeadlineExceeded
	}
	return nil
}

func (p *pipeEnd) Close() error {
	p.update(func() { p.closed = true })
	return nil
}

func (p *pipeEnd) SetDeadline(t time.Time) error {
	p.update(func() { p.readDeadline, p.writeDeadline = t, t })
	return nil
}

func (p *pipeEnd) SetReadDeadline(t time.Time) error {
	p.update(func() { p.readDeadline = t })
	return nil
}

func (p *pipeEnd) SetWriteDeadline(t time.Time) error {
	p.update(func() { p.writeDeadline = t })
	return nil
}

func (*pipeEnd) LocalAddr() net.Addr  { return addr{} }
func (*pipeEnd) RemoteAddr() net.Addr { return addr{} }

type addr struct{}

func (addr) Network() string { return "memory" }
func (addr) String() string  { return "memory" }
