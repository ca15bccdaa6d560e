// Package usbtest is a fake USB. It writes a sysfs tree and nodes in a
// temporary directory, where usb.At finds the devices, also from another
// process. What needs a kernel (HID, resets, requests, sockets and their
// power) works only through the [Bus] itself.
package usbtest

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"ltebench/internal/host/usb"
)

// Bus is a usb.Bus. Set its hooks before it is used.
type Bus struct {
	usb.Bus
	Root string // for usb.At

	// OnReset and OnControl play the device's part. Without them, both succeed and do nothing.
	OnReset   func(usb.Device) error
	OnControl func(usb.Device, usb.Request, []byte) (int, error)
	// OnPower takes the place of the hub, which otherwise unplugs a device
	// when all of its socket is off and plugs it in again afterwards.
	OnPower func(port string, on bool) error
	// Ganged lists the ports whose hubs have no per-port switching.
	Ganged []string

	t                   testing.TB
	mu                  sync.Mutex
	address, ttys, hids int
	calls               []string
	plugged, unpowered  map[string]usb.Device
	nodes, sockets      map[string][]string
	off                 map[string]bool
	servers             map[string]hidServer
	open                map[string]*hidEnd
}

// New makes a bus with nothing plugged in.
func New(t testing.TB) *Bus {
	root := t.TempDir()
	return &Bus{
		Bus: usb.At(root), Root: root, t: t, address: 1,
		plugged: map[string]usb.Device{}, unpowered: map[string]usb.Device{},
		nodes: map[string][]string{}, sockets: map[string][]string{}, off: map[string]bool{},
		servers: map[string]hidServer{}, open: map[string]*hidEnd{},
	}
}

// Calls lists what was done to the bus, in order: "reset 1-2",
// "control 1-2 40 99", "off 1-2" and "on 1-2".
func (b *Bus) Calls() []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.calls)
}

func (b *Bus) record(format string, args ...any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.calls = append(b.calls, fmt.Sprintf(format, args...))
}

// Reset implements usb.Bus.
func (b *Bus) Reset(d usb.Device) error {
	b.record("reset %s", d.Port)
	if err := usb.Access(d.Node); err != nil || b.OnReset == nil {
		return err
	}
	return b.OnReset(d)
}

// Control implements usb.Bus.
func (b *Bus) Control(d usb.Device, r usb.Request, data []byte) (int, error) {
	b.record("control %s %02x %02x", d.Port, r.Type, r.Request)
	if err := usb.Access(d.Node); err != nil || b.OnControl == nil {
		return 0, err
	}
	return b.OnControl(d, r, data)
}

// Socket implements usb.Bus.
func (b *Bus) Socket(port string) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	if socket, ok := b.sockets[port]; ok {
		return slices.Clone(socket)
	}
	return []string{port}
}

// Switchable implements usb.Bus.
func (b *Bus) Switchable(port string) error {
	if slices.Contains(b.Ganged, port) {
		return fmt.Errorf("USB port %s: %w", port, usb.ErrNoSwitch)
	}
	return usb.CheckPort(port)
}

// SetPower implements usb.Bus.
func (b *Bus) SetPower(port string, on bool) error {
	b.record("%s %s", map[bool]string{false: "off", true: "on"}[on], port)
	if b.OnPower != nil {
		return b.OnPower(port, on)
	}
	socket := b.Socket(port)
	b.mu.Lock()
	b.off[port] = !on
	powered := slices.ContainsFunc(socket, func(half string) bool { return !b.off[half] })
	b.mu.Unlock()
	for _, half := range socket {
		b.supply(half, powered)
	}
	return nil
}

func (b *Bus) supply(port string, powered bool) {
	b.mu.Lock()
	running, isRunning := b.plugged[port]
	waiting, isWaiting := b.unpowered[port]
	b.mu.Unlock()
	switch {
	case powered && isWaiting:
		b.Plug(waiting)
	case !powered && isRunning:
		b.Unplug(port)
		b.mu.Lock()
		defer b.mu.Unlock()
		b.unpowered[port] = running
	}
}
