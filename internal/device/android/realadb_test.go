package android

import (
	"context"
	"errors"
	"net"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"ltebench/internal/device/android/androidtest"
	"ltebench/internal/network/traffic"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

// isolateADB keeps the server that the test starts from the machine's phones, keys and server.
func isolateADB(t *testing.T) {
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "ADB_") || strings.HasPrefix(name, "ANDROID_") {
			assert.NoError(t, os.Unsetenv(name))
		}
	}
	if err := syscall.Mount("none", "/dev/bus/usb", "tmpfs", 0, ""); !errors.Is(err, syscall.ENOENT) {
		assert.NoError(t, err)
	}
	t.Setenv("HOME", t.TempDir())
	t.Setenv("TMPDIR", t.TempDir())
}

// plug has adb connect to d, and returns its serial once it is in a state.
func plug(t *testing.T, a adb, d *adbd, state State) (serial string, unplug func()) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	assert.NoError(t, err)
	ctx, unplug := context.WithCancel(t.Context())
	go func() {
		var err error
		if d.conn, err = listener.Accept(); errors.Join(err, listener.Close()) == nil {
			context.AfterFunc(ctx, func() { _ = d.conn.Close() })
			d.serve(ctx)
		}
	}()
	serial = listener.Addr().String()
	go func() { _, _ = a.run(ctx, "connect", serial) }() // it waits long for a locked phone
	awaitState(t, serial, state)
	return serial, unplug
}

func awaitState(t *testing.T, serial string, state State) {
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		devices, err := List(t.Context(), "")
		if slices.ContainsFunc(devices, func(d Device) bool { return d.Serial == serial && d.State == state }) {
			return
		}
		if err != nil || time.Now().After(deadline) {
			t.Fatalf("%s is not %s: %v, %v", serial, state, devices, err)
		}
	}
}

func TestRealADBAndToybox(t *testing.T) {
	a, toybox := adb(testenv.Tool(t, "adb")), testenv.Tool(t, "toybox")
	if !testenv.InNamespace(t) {
		return
	}
	emulated := androidtest.Start(t, androidtest.Config{Radio: inService, Programs: map[string]string{"toybox": "exec " + toybox + ` "$@"`}})
	isolateADB(t)
	_, err := Open(t.Context(), Config{}) // which starts the server
	wantError(t, err, ErrUnreachable, "it lists none")

	serial, unplug := plug(t, a, &adbd{phone: emulated}, Ready)
	p, seen := open(t, Config{})
	assert.NoError(t, p.SwitchOff(t.Context()))
	assert.NoError(t, p.SwitchOn(t.Context()))
	if s, err := p.Status(t.Context()); s.String() != "in service, RSRP -85 dBm" {
		t.Errorf("%v, %v", s, err)
	}
	assert.NoError(t, p.EnableWarnings(t.Context()))
	const text = "a\r\nb\n~.\nc" // which a terminal, or adb's escape key, would change
	emulated.Warn(4370, 10, text)
	seen.are(t, p, Warning{4370, 10, text})

	closed := measure(t, p)
	_, err = traffic.Downlink(t.Context(), p.DialContext, closed, time.Second)
	wantError(t, err, nil, "switch mobile data")

	locked, _ := plug(t, a, &adbd{locked: true}, Unauthorized)
	_, err = Open(t.Context(), Config{Serial: locked})
	wantError(t, err, ErrNotAllowed, "Allow USB debugging")
	_, _, err = (&Phone{adb: a, config: Config{Serial: locked}}).shell(t.Context(), "true")
	wantError(t, err, ErrNotAllowed, "Allow USB debugging")

	unplug()
	if e, lost := seen.next(t).(Lost); !lost || !errors.Is(e.Err, ErrUnreachable) {
		t.Errorf("%v", e)
	}
	awaitState(t, serial, Offline)
	_, err = p.Status(t.Context())
	wantError(t, err, ErrUnreachable, "offline")
	wantError(t, p.CheckLog(t.Context()), ErrLogGap, "")
}
