// Package atcmdtest stands in for a device on an AT port. [Record] notes a real
// device's traffic, and [Playback] repeats it in a test.
package atcmdtest

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
)

// Exchange is a command and all that the device sent until the next one.
type Exchange struct {
	// Command lacks its carriage return. It is empty for what came unasked
	// before the first command.
	Command string
	Reply   string // byte for byte
}

// OK is an exchange in which the device answers with lines and then OK.
func OK(command string, lines ...string) Exchange {
	return Exchange{Command: command, Reply: Frame(lines...) + Frame("OK")}
}

// Frame puts CR LF around each line, as a device does.
func Frame(lines ...string) string {
	var framed strings.Builder
	for _, line := range lines {
		framed.WriteString("\r\n" + line + "\r\n")
	}
	return framed.String()
}

// Record is a link that notes what passes through another. Nothing is masked:
// replace identities before you publish a recording.
type Record struct {
	link io.ReadWriteCloser

	mu        sync.Mutex
	exchanges []Exchange
	command   commandReader
}

// NewRecord wraps link.
func NewRecord(link io.ReadWriteCloser) *Record { return &Record{link: link} }

func (r *Record) Read(b []byte) (int, error) {
	n, err := r.link.Read(b)
	r.mu.Lock()
	defer r.mu.Unlock()
	if n > 0 {
		if len(r.exchanges) == 0 {
			r.exchanges = []Exchange{{}}
		}
		r.exchanges[len(r.exchanges)-1].Reply += string(b[:n])
	}
	return n, err
}

func (r *Record) Write(b []byte) (int, error) {
	r.mu.Lock()
	for _, command := range r.command.add(b) {
		r.exchanges = append(r.exchanges, Exchange{Command: command})
	}
	r.mu.Unlock()
	return r.link.Write(b)
}

// Close closes the wrapped link.
func (r *Record) Close() error { return r.link.Close() }

// Exchanges is the recording so far.
func (r *Record) Exchanges() []Exchange {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.exchanges)
}

// Playback is a link that expects the commands of a recording, in order, and
// gives their replies at once. It works inside a synctest bubble.
type Playback struct {
	changed   *sync.Cond
	remaining []Exchange
	command   commandReader
	output    bytes.Buffer
	closed    bool
	err       error
}

// NewPlayback plays exchanges. With the generic profile, the first command of a
// port is AT+CMEE?, which OK("AT+CMEE?", "+CMEE: 0") answers.
func NewPlayback(exchanges ...Exchange) *Playback {
	p := &Playback{changed: sync.NewCond(new(sync.Mutex)), remaining: slices.Clone(exchanges)}
	p.playUnasked()
	return p
}

func (p *Playback) playUnasked() {
	for len(p.remaining) > 0 && p.remaining[0].Command == "" {
		p.output.WriteString(p.remaining[0].Reply)
		p.remaining = p.remaining[1:]
	}
}

// Send has the device send bytes unasked.
func (p *Playback) Send(raw string) {
	p.changed.L.Lock()
	defer p.changed.L.Unlock()
	p.output.WriteString(raw)
	p.changed.Broadcast()
}

func (p *Playback) Read(b []byte) (int, error) {
	p.changed.L.Lock()
	defer p.changed.L.Unlock()
	for p.output.Len() == 0 && !p.closed {
		p.changed.Wait()
	}
	return p.output.Read(b)
}

// Write fails at a command that is not the next of the recording.
func (p *Playback) Write(b []byte) (int, error) {
	p.changed.L.Lock()
	defer p.changed.L.Unlock()
	defer p.changed.Broadcast()
	if p.closed {
		return 0, io.ErrClosedPipe
	}
	for _, command := range p.command.add(b) {
		switch {
		case p.err != nil:
		case len(p.remaining) == 0:
			p.err = fmt.Errorf("playback: got %q after the last exchange", command)
		case p.remaining[0].Command != command:
			p.err = fmt.Errorf("playback: got %q, want %q", command, p.remaining[0].Command)
		default:
			p.output.WriteString(p.remaining[0].Reply)
			p.remaining = p.remaining[1:]
			p.playUnasked()
		}
	}
	if p.err != nil {
		return 0, p.err
	}
	return len(b), nil
}

// Close fails if a command was wrong or if exchanges remain.
func (p *Playback) Close() error {
	p.changed.L.Lock()
	defer p.changed.L.Unlock()
	p.closed = true
	p.changed.Broadcast()
	if p.err == nil && len(p.remaining) > 0 {
		return fmt.Errorf("playback: %d exchanges remain, from %q", len(p.remaining), p.remaining[0].Command)
	}
	return p.err
}

// commandReader cuts writes into commands.
type commandReader struct{ rest string }

func (c *commandReader) add(b []byte) []string {
	parts := strings.Split(c.rest+string(b), "\r")
	c.rest = parts[len(parts)-1]
	return parts[:len(parts)-1]
}
