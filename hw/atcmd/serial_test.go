package atcmd_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"

	"ltebench/hw/atcmd"
	"ltebench/internal/testkit/assert"
)

func openPty(t *testing.T) (far *os.File, path string) {
	t.Helper()
	far, near, err := pty.Open()
	assert.NoError(t, err)
	assert.NoError(t, near.Close())
	t.Cleanup(func() { _ = far.Close() })
	return far, near.Name()
}

func TestSerial(t *testing.T) {
	far, path := openPty(t)
	link, err := atcmd.OpenSerial(path)
	assert.NoError(t, err)
	events := make(chan atcmd.Event, 8)
	m := atcmd.NewModem(link, atcmd.Options{OnEvent: func(e atcmd.Event) { events <- e }})
	go func() {
		dev := newDevice(t, far)
		dev.serve(
			exchange{Command: probe.Command, Reply: frame("OK") + "AT+CMEE?\r" + probe.Reply},
			exchange{Command: "ATE0", Reply: "ATE0\r" + frame("OK")}, ok("AT+CMEE=1"),
			exchange{Command: "AT+CEREG=2", Reply: gsmPage(1, 1, "Test") + frame("OK")},
			exchange{Command: "AT+CGATT=1"})
		_ = far.Close()
	}()
	assert.NoError(t, m.Init(t.Context()))
	assert.Equal(t, []atcmd.Event{<-events, <-events}, []atcmd.Event{page(1, 1), warning("Test")})
	if err := m.Attach(t.Context()); !errors.Is(err, atcmd.ErrGone) {
		t.Fatalf("got %v, want ErrGone", err)
	}
	assert.Mentions(t, (<-events).(atcmd.Lost).Err, "check the device's cable")
	assert.NoError(t, m.Close())
}

func TestSerialLockNamesItsHolder(t *testing.T) {
	_, path := openPty(t)
	alias := filepath.Join(t.TempDir(), "dut-at")
	assert.NoError(t, os.Symlink(path, alias))
	link, err := atcmd.OpenSerial(path)
	assert.NoError(t, err)
	port := atcmd.NewModem(link, atcmd.Options{})

	_, err = atcmd.OpenSerial(alias)
	assert.Mentions(t, err, fmt.Sprintf(`is in use by "atcmd.test" (process %d)`, os.Getpid()))

	inherited, err := exec.Command("ls", "-l", "/proc/self/fd").Output()
	assert.NoError(t, err)
	if strings.Contains(string(inherited), path+"\n") {
		t.Errorf("a child inherits the port:\n%s", inherited)
	}

	assert.NoError(t, port.Close())
	link, err = atcmd.OpenSerial(alias)
	assert.NoError(t, err)
	assert.NoError(t, link.Close())
}

func TestSerialCloseInterruptsAWrite(t *testing.T) {
	far, path := openPty(t)
	link, err := atcmd.OpenSerial(path)
	assert.NoError(t, err)
	result := make(chan error)
	go func() {
		_, err := link.Write(make([]byte, 1<<20))
		result <- err
	}()
	_, err = far.Read(make([]byte, 1))
	assert.NoError(t, err)
	assert.NoError(t, link.Close())
	if <-result == nil {
		t.Error("a megabyte that nobody read counts as written")
	}
}

func TestOpenSerialErrors(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	_, err := atcmd.OpenSerial(path)
	assert.Mentions(t, err, "plug the device in")
	assert.NoError(t, os.WriteFile(path, nil, 0o600))
	_, err = atcmd.OpenSerial(path)
	assert.Mentions(t, err, "name a serial device")
}
