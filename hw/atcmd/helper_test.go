package atcmd_test

import (
	"bufio"
	"io"
	"net"
	"sync"
	"testing"
	"testing/synctest"

	"ltebench/hw/atcmd"
	"ltebench/hw/atcmd/atcmdtest"
	"ltebench/internal/testkit/assert"
)

type exchange = atcmdtest.Exchange

var (
	ok    = atcmdtest.OK
	frame = atcmdtest.Frame
	probe = ok("AT+CMEE?", "+CMEE: 0")
)

func reply(command string, lines ...string) exchange {
	return exchange{Command: command, Reply: frame(lines...)}
}

// seen collects what the hooks report.
type seen struct {
	mu     sync.Mutex
	events []atcmd.Event
	lines  []atcmd.Line
}

func (s *seen) options() atcmd.Options {
	return atcmd.Options{
		OnEvent: func(e atcmd.Event) { s.mu.Lock(); defer s.mu.Unlock(); s.events = append(s.events, e) },
		OnLine:  func(l atcmd.Line) { s.mu.Lock(); defer s.mu.Unlock(); s.lines = append(s.lines, l) },
	}
}

// take returns the events since the last call. It needs a bubble.
func (s *seen) take() (events []atcmd.Event) {
	synctest.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	events, s.events = s.events, nil
	return events
}

type played struct {
	*atcmd.Modem
	seen
	device *atcmdtest.Playback
}

// play fails the test unless the modem sends exactly these commands after its probe.
func play(t *testing.T, exchanges ...exchange) *played {
	t.Helper()
	if len(exchanges) > 0 {
		exchanges = append([]exchange{probe}, exchanges...)
	}
	p := &played{device: atcmdtest.NewPlayback(exchanges...)}
	p.Modem = atcmd.NewModem(p.device, p.options())
	t.Cleanup(func() { assert.NoError(t, p.Close()) })
	return p
}

// device is the far end of a link, which the test drives itself.
type device struct {
	t    *testing.T
	link io.ReadWriteCloser
	in   *bufio.Reader
}

func newDevice(t *testing.T, link io.ReadWriteCloser) *device {
	return &device{t, link, bufio.NewReader(link)}
}

func pipe(t *testing.T) (*atcmd.Modem, *device, *seen) {
	near, far := net.Pipe()
	s := new(seen)
	port := atcmd.NewModem(near, s.options())
	t.Cleanup(func() { assert.NoError(t, port.Close()) })
	return port, newDevice(t, far), s
}

func (d *device) expect(command string) {
	d.t.Helper()
	if got, err := d.in.ReadString('\r'); got != command+"\r" {
		d.t.Errorf("the device got %q (%v), want %q", got, err, command)
	}
}

func (d *device) send(raw string) {
	d.t.Helper()
	if _, err := io.WriteString(d.link, raw); err != nil {
		d.t.Error(err)
	}
}

func (d *device) serve(exchanges ...exchange) {
	d.t.Helper()
	for _, x := range exchanges {
		d.expect(x.Command)
		if x.Reply != "" {
			d.send(x.Reply)
		}
	}
}

func bubble(t *testing.T, name string, test func(*testing.T)) {
	t.Helper()
	t.Run(name, func(t *testing.T) { synctest.Test(t, test) })
}
