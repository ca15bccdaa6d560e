package atcmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"ltebench/internal/proto/v250"
	"ltebench/internal/wait"
)

// Modem is a device behind an AT port. It is safe for concurrent use, and its
// methods fail as [Modem.Command] does.
type Modem struct{ port *port }

// Identity is how a device names itself. What it will not say is empty.
type Identity struct{ Manufacturer, Model, Firmware string }

// NewModem starts reading link, and owns it from then on. Closing link must
// interrupt its Read and Write. It sends nothing: call Init first.
func NewModem(link io.ReadWriteCloser, opts Options) *Modem { return &Modem{newPort(link, opts)} }

// Close closes the link, and fails any command under way with ErrGone. It leaves
// the device as it is.
func (m *Modem) Close() error { return m.port.close() }

// Command sends one command line, such as "AT+CSQ", and returns the lines of
// its answer, unmasked and without the echo, known URCs or the final OK. It waits
// as long as the profile allows for that command, and repeats it while the USIM
// is starting.
//
// The error is a [*RefusedError], or wraps [ErrTimeout], [ErrGone], [ErrReset]
// or the cause of ctx.
func (m *Modem) Command(ctx context.Context, command string) ([]string, error) {
	return m.port.do(ctx, command, 0, m.port.profile.SIMBusy)
}

// CommandOnce is Command, but never repeats the command. A timeout above zero
// takes the place of the profile's.
func (m *Modem) CommandOnce(ctx context.Context, command string, timeout time.Duration) ([]string, error) {
	return m.port.do(ctx, command, max(timeout, 0), 0)
}

// WaitReady returns once the port is there and the device says OK to AT. It
// gives a device that is present the profile's start_up time to do so. It does
// not wait for a restart to begin: wait for the Reset event first.
func (m *Modem) WaitReady(ctx context.Context) error {
	for giveUp := time.Now().Add(m.port.profile.StartUp); ; {
		_, err := m.CommandOnce(ctx, "AT", probeInterval)
		_, refused := errors.AsType[*RefusedError](err)
		if !refused && !errors.Is(err, ErrTimeout) && !errors.Is(err, ErrReset) || time.Now().After(giveUp) {
			return err
		}
		if err := wait.For(ctx, busyInterval); err != nil {
			return err
		}
	}
}

// Init turns echo off, and error codes and Registration events on. It may be repeated.
func (m *Modem) Init(ctx context.Context) error { return m.apply(ctx, m.port.profile.Init) }

// Check returns nil if the device answers. By then, every event that it sent
// before the answer has been delivered.
func (m *Modem) Check(ctx context.Context) error {
	_, err := m.Command(ctx, "AT")
	return err
}

// SwitchOn turns the radio on. It does not wait for the device to register.
func (m *Modem) SwitchOn(ctx context.Context) error { return m.apply(ctx, m.port.profile.SwitchOn) }

// SwitchOff turns the radio off, so that an attached device detaches. Some
// devices lose the settings of EnableWarnings, and hide the USIM until SwitchOn.
func (m *Modem) SwitchOff(ctx context.Context) error { return m.apply(ctx, m.port.profile.SwitchOff) }

// Attach asks the device to attach. Most answer only once that has ended.
func (m *Modem) Attach(ctx context.Context) error { return m.apply(ctx, m.port.profile.Attach) }

// Detach asks the device to detach and stay on.
func (m *Modem) Detach(ctx context.Context) error { return m.apply(ctx, m.port.profile.Detach) }

// StartData connects the device's network interface on the host to the default
// bearer. Call it after each attach. If the device takes none of the profile's
// commands the error wraps [ErrUnsupported]; many then connect by themselves.
func (m *Modem) StartData(ctx context.Context) error { return m.switchData(ctx, m.port.profile.DataOn) }

// StopData undoes StartData, and fails in the same way.
func (m *Modem) StopData(ctx context.Context) error { return m.switchData(ctx, m.port.profile.DataOff) }

func (m *Modem) switchData(ctx context.Context, commands settings) error {
	err := m.apply(ctx, commands)
	switch {
	case len(commands) == 0:
		err = fmt.Errorf("the profile %s has no command for it", m.port.profile.Name)
	case !lacksCommand(err):
		return err
	}
	return fmt.Errorf("switching the data connection on the AT port is %w: %w", ErrUnsupported, err)
}

// EnableWarnings has the device report ETWS and CMAS warnings as events. If it
// has no way to, the error wraps [ErrUnsupported].
func (m *Modem) EnableWarnings(ctx context.Context) error {
	err := m.apply(ctx, m.port.profile.Warnings)
	if lacksCommand(err) || errors.Is(err, errNotKept) {
		return fmt.Errorf("reporting warnings on the AT port is %w: %w", ErrUnsupported, err)
	}
	return err
}

// Identify asks for the manufacturer, the model and the firmware.
func (m *Modem) Identify(ctx context.Context) (id Identity, err error) {
	for _, part := range []struct {
		command string
		text    *string
	}{{"AT+CGMI", &id.Manufacturer}, {"AT+CGMM", &id.Model}, {"AT+CGMR", &id.Firmware}} {
		lines, err := m.Command(ctx, part.command)
		if err != nil && !lacksCommand(err) {
			return Identity{}, err
		}
		*part.text = v250.Mask(strings.Join(plainText(lines, v250.NameOf(part.command)), " "))
	}
	return id, nil
}

// IMSI reads the USIM's identity. No error holds it.
func (m *Modem) IMSI(ctx context.Context) (string, error) {
	lines, err := m.Command(ctx, "AT+CIMI")
	if err != nil {
		return "", err
	}
	for _, line := range plainText(lines, "+CIMI") {
		if v250.OnlyOf(line, v250.Digits) && len(line) >= 6 && len(line) <= 15 {
			return line, nil
		}
	}
	return "", errors.New("the answer to AT+CIMI holds no IMSI: check the USIM")
}

var extendedName = regexp.MustCompile(`^[-+^#$%*!][A-Z0-9]+$`)

// plainText reads an answer that should be bare text. Devices add a name, a
// label or quotes, and URCs that the profile does not know may be mixed in.
func plainText(lines []string, own string) (texts []string) {
	for _, line := range lines {
		switch name, value := v250.SplitResult(line); {
		case name == own, name == "Revision", name == "Manufacturer", name == "Model":
			line = value
		case extendedName.MatchString(name):
			continue
		}
		texts = append(texts, strings.Trim(line, `"`))
	}
	return texts
}
