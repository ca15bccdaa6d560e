package android

import (
	"errors"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/device/android/androidtest"
	"ltebench/internal/network/traffic"
	"ltebench/internal/testkit/assert"
)

// wantError takes any kind of error if kind is nil.
func wantError(t *testing.T, err, kind error, text string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) || !strings.Contains(err.Error(), text) {
		t.Errorf("%v, want %v with %q", err, kind, text)
	}
}

type events chan Event

func (e events) next(t *testing.T) Event {
	t.Helper()
	select {
	case event := <-e:
		return event
	case <-time.After(time.Minute):
		t.Fatal("no event")
		return nil
	}
}

// are compares all that the phone has logged so far.
func (e events) are(t *testing.T, p *Phone, want ...Event) {
	t.Helper()
	assert.NoError(t, p.CheckLog(t.Context()))
	var got []Event
	for len(e) > 0 {
		got = append(got, <-e)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func open(t *testing.T, config Config) (*Phone, events) {
	t.Helper()
	seen := make(events, 100)
	config.OnEvent = func(e Event) { seen <- e }
	p, err := Open(t.Context(), config)
	assert.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, p.Close()) })
	return p, seen
}

func openPhone(t *testing.T, config androidtest.Config) (*androidtest.Phone, *Phone, events) {
	t.Helper()
	emulated := androidtest.Start(t, config)
	p, seen := open(t, Config{Program: emulated.Program})
	return emulated, p, seen
}

// measure sends traffic both ways, to a server on loopback that it then closes.
func measure(t *testing.T, p *Phone) netip.AddrPort {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	assert.NoError(t, err)
	server, address := traffic.Serve(listener), netip.MustParseAddrPort(listener.Addr().String())
	down, err := traffic.Downlink(t.Context(), p.DialContext, address, time.Second)
	assert.NoError(t, err)
	up, err := traffic.Uplink(t.Context(), p.DialContext, address, time.Second)
	assert.NoError(t, errors.Join(err, server.Close()))
	if down.Bytes == 0 || up.Bytes == 0 {
		t.Errorf("%v down, %v up", down, up)
	}
	return address
}
