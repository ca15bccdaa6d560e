package android

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/run/progress"
)

// State is adb's word for how a device is connected. There are more than these,
// such as "recovery".
type State string

// The usual states.
const (
	Ready         State = "device"
	Unauthorized  State = "unauthorized"
	Offline       State = "offline"
	NoPermissions State = "no permissions"
)

// Remedy says how to make a device Ready. It is empty for one that is.
func (s State) Remedy() string {
	switch s {
	case Ready:
		return ""
	case Unauthorized, "authorizing":
		return `unlock the phone, and accept "Allow USB debugging" with "Always allow from this computer"`
	case Offline, "connecting":
		return "check that the phone is on and has USB debugging on, and plug it in again"
	case NoPermissions:
		return "install the bench's udev rules (`bench doctor` says how), join the group plugdev, log in again, run `adb kill-server` and plug the phone in again"
	}
	return "start the phone into Android"
}

// Device is one that adb knows of.
type Device struct {
	Serial string
	State  State
	Model  string // empty unless it is Ready
}

// List asks adb for its devices. An empty program means the adb on PATH.
func List(ctx context.Context, program string) ([]Device, error) {
	a, err := findADB(program)
	if err != nil {
		return nil, err
	}
	return a.list(ctx)
}

func (a adb) list(ctx context.Context) ([]Device, error) {
	out, err := a.run(ctx, "devices", "-l")
	if err != nil {
		return nil, err
	}
	return parseDevices(out)
}

var (
	// A serial may hold spaces, as "(no serial number)" does.
	deviceLine  = regexp.MustCompile(`^(\S.*?)\s+(no permissions|device|unauthorized|offline|authorizing|connecting|bootloader|recovery|rescue|sideload|host|detached|unknown)(?:[\s;]|$)`)
	deviceModel = regexp.MustCompile(` model:(\S+)`)
)

func parseDevices(out string) ([]Device, error) {
	_, table, ok := strings.Cut(out, "List of devices attached")
	if !ok {
		return nil, fmt.Errorf("%w: `adb devices` printed %q: check dut.adb.program", ErrNoADB, excerpt(out))
	}
	var devices []Device
	for line := range strings.Lines(table) {
		if m := deviceLine.FindStringSubmatch(line); m != nil {
			model := strings.ReplaceAll(find(deviceModel, line), "_", " ")
			devices = append(devices, Device{progress.Printable(m[1]), State(m[2]), progress.Printable(model)})
		}
	}
	return devices, nil
}

// Pick returns the device with a serial, or the only one if serial is empty. It
// fails, with the remedy, unless that device is Ready.
func Pick(devices []Device, serial string) (Device, error) {
	var serials []string
	for _, d := range devices {
		serials = append(serials, d.Serial)
	}
	known, i := strings.Join(serials, ", "), slices.Index(serials, serial)
	switch {
	case len(devices) == 0:
		return Device{}, fmt.Errorf("%w: it lists none: %s", ErrUnreachable, Offline.Remedy())
	case serial == "" && len(devices) > 1:
		return Device{}, fmt.Errorf("adb lists several devices: set dut.adb.serial to one of %s", known)
	case serial == "":
		i = 0
	case i < 0:
		return Device{}, fmt.Errorf("%w %q: plug it in, or set dut.adb.serial to one of %s", ErrUnreachable, serial, known)
	}
	d := devices[i]
	if d.State != Ready {
		return Device{}, fmt.Errorf("%w %s (%s): %s", d.State.err(), d.Serial, d.State, d.State.Remedy())
	}
	return d, nil
}

// find returns the first group of the first match, if there is one.
func find(pattern *regexp.Regexp, text string) string {
	if m := pattern.FindStringSubmatch(text); m != nil {
		return m[1]
	}
	return ""
}
