package atcmd_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/hw/atcmd/atcmdtest"
	"ltebench/internal/emulator/modememu"
	"ltebench/internal/testkit/assert"
)

// socket is a place where the test plugs in one link after another.
type socket struct {
	*atcmd.Modem
	seen
	t     *testing.T
	links chan io.ReadWriteCloser
}

func newSocket(t *testing.T) (*socket, *device) {
	s := &socket{t: t, links: make(chan io.ReadWriteCloser, 1)}
	reopen := func(context.Context) (io.ReadWriteCloser, error) {
		select {
		case link := <-s.links:
			return link, nil
		default:
			return nil, fs.ErrNotExist
		}
	}
	dev := s.plug()
	s.Modem = atcmd.NewModem(<-s.links, s.options().Reopening(reopen))
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	return s, dev
}

func (s *socket) plug() *device {
	near, far := net.Pipe()
	s.links <- near
	return newDevice(s.t, far)
}

func kinds(events ...atcmd.Event) (names []string) {
	for _, e := range events {
		names = append(names, fmt.Sprintf("%T", e)[len("atcmd."):])
	}
	return names
}

func TestPortReturns(t *testing.T) {
	bubble(t, "a command in flight fails, and the next waits", func(t *testing.T) {
		s, dev := newSocket(t)
		go func() {
			dev.serve(probe, exchange{Command: "AT+CFUN=1,1", Reply: gsmPage(1, 2, "old") + "\r\n+CS"})
			_ = dev.link.Close()
			time.Sleep(40 * time.Second)
			dev := s.plug()
			dev.serve(probe, exchange{Command: "AT+CGMM", Reply: gsmPage(2, 2, "new") + frame("M1", "OK")})
		}()
		if _, err := s.Command(t.Context(), "AT+CFUN=1,1"); !errors.Is(err, atcmd.ErrGone) || !errors.Is(err, atcmd.ErrReset) {
			t.Errorf("got %v, want ErrGone and ErrReset", err)
		}
		assert.Equal(t, kinds(s.take()...), []string{"Page", "Vanished"})
		lines, err := s.Command(t.Context(), "AT+CGMM")
		assert.NoError(t, err)
		assert.Equal(t, lines, []string{"M1"})
		assert.Equal(t, s.take(), []atcmd.Event{atcmd.Reset{}, page(2, 2)})
	})
	bubble(t, "a command that was not yet sent survives", func(t *testing.T) {
		s, dev := newSocket(t)
		go func() {
			dev.expect(probe.Command)
			_ = dev.link.Close()
			s.plug().serve(probe, ok("AT"))
		}()
		assert.NoError(t, s.Check(t.Context()))
	})
	bubble(t, "it is deaf, then refuses, then is ready", func(t *testing.T) {
		s, dev := newSocket(t)
		assert.NoError(t, dev.link.Close())
		go func() {
			dev := s.plug()
			for range 10 {
				_, _ = dev.in.ReadString('\r')
			}
			dev.serve(probe, reply("AT", "ERROR"), reply("AT", "RDY"), probe, ok("AT"))
		}()
		synctest.Wait()
		assert.NoError(t, s.WaitReady(t.Context()))
		assert.Equal(t, kinds(s.take()...), []string{"Vanished", "Reset", "Reset"})
	})
}

func TestPortStaysAway(t *testing.T) {
	bubble(t, "for good", func(t *testing.T) {
		s, dev := newSocket(t)
		began := time.Now()
		assert.NoError(t, dev.link.Close())
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		defer cancel()
		if err := s.Check(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v, want the context's error", err)
		}
		err := s.WaitReady(t.Context())
		assert.Mentions(t, err, "did not return within 1m30s")
		assert.Equal(t, []bool{errors.Is(err, atcmd.ErrGone), errors.Is(err, atcmd.ErrReset)}, []bool{true, false})
		assert.Equal(t, time.Since(began), 90*time.Second)
		assert.Equal(t, kinds(s.take()...), []string{"Vanished", "Lost"})
	})
	bubble(t, "until Close", func(t *testing.T) {
		s, dev := newSocket(t)
		assert.NoError(t, dev.link.Close())
		time.Sleep(time.Second)
		assert.NoError(t, s.Close())
		assert.Equal(t, kinds(s.take()...), []string{"Vanished"})
	})
	bubble(t, "with links that fail at once", func(t *testing.T) {
		dead := func(context.Context) (io.ReadWriteCloser, error) {
			near, far := net.Pipe()
			return near, far.Close()
		}
		link, _ := dead(t.Context())
		m := atcmd.NewModem(link, atcmd.Options{}.Reopening(dead))
		assert.Mentions(t, m.Check(t.Context()), "did not return")
		assert.NoError(t, m.Close())
	})
}

func TestOpenFollowsALink(t *testing.T) {
	module, err := modememu.NewModule("telit")
	assert.NoError(t, err)
	path := filepath.Join(t.TempDir(), "dut-at")
	assert.NoError(t, module.Plug(path))
	events := make(chan atcmd.Event, 8)
	m, err := atcmd.Open(path, atcmd.Options{OnEvent: func(e atcmd.Event) { events <- e }})
	assert.NoError(t, err)
	defer func() { assert.NoError(t, errors.Join(m.Close(), module.Unplug())) }()
	for range 2 {
		assert.NoError(t, m.Init(t.Context()))
		assert.NoError(t, module.Unplug())
		assert.Equal(t, kinds(<-events), []string{"Vanished"})
		assert.NoError(t, module.Plug(path))
		assert.NoError(t, m.WaitReady(t.Context()))
		assert.Equal(t, <-events, atcmd.Event(atcmd.Reset{}))
	}
}

func TestOpenGivesUpABarePty(t *testing.T) {
	far, path := openPty(t)
	events := make(chan atcmd.Event, 8)
	m, err := atcmd.Open(path, atcmd.Options{OnEvent: func(e atcmd.Event) { events <- e }})
	assert.NoError(t, err)
	assert.NoError(t, far.Close())
	assert.Equal(t, kinds(<-events), []string{"Lost"})
	assert.NoError(t, m.Close())
}

func TestFirstContact(t *testing.T) {
	silent := exchange{Command: probe.Command}
	for name, script := range map[string][]exchange{
		"the probe is ignored":   {silent, ok("AT"), reply("AT+X", "ERROR")},
		"both are answered late": {silent, {Command: "AT", Reply: probe.Reply + frame("OK")}, reply("AT+X", "ERROR")},
		"left in ATV0":           {{Command: probe.Command, Reply: "+CMEE: 0\r\n0\r"}, {Command: "AT+X", Reply: "4\r"}},
		"noise at power-up":      {{Command: probe.Command, Reply: "\xff\xfe\x01" + probe.Reply[2:]}, {Command: "AT+X", Reply: "\xffERROR\r\n"}},
	} {
		bubble(t, name, func(t *testing.T) {
			m := atcmd.NewModem(atcmdtest.NewPlayback(script...), atcmd.Options{})
			_, err := m.Command(t.Context(), "AT+X")
			assert.Mentions(t, err, "refused AT+X: ERROR")
			assert.NoError(t, m.Close())
		})
	}
}
