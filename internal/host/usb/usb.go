// Package usb finds USB devices and talks to them through Linux's sysfs, usbfs
// and hidraw, with no cgo. [Bus] is all that the rest of the bench sees, so
// that a libusb binding such as gousb could stand behind it.
//
// A port is named as sysfs names the device in it: "1-2.3" is port 3 of the
// hub in port 2 of bus 1. A USB 3 socket is two ports on two buses, one for
// each pair of wires, and a device appears on the one that suits its speed.
package usb

import (
	"context"
	"fmt"
	"io"
)

// ID tells kinds of device apart.
type ID struct{ Vendor, Product uint16 }

func (id ID) String() string { return fmt.Sprintf("%04x:%04x", id.Vendor, id.Product) }

// Speed is a signalling rate in Mbit/s, or 0 if it is not known.
type Speed float64

// The speeds that have a name. Faster ones exist, so compare with >=.
const (
	High  Speed = 480
	Super Speed = 5000
)

func (s Speed) String() string {
	switch {
	case s <= 0:
		return "an unknown USB speed"
	case s < High:
		return fmt.Sprintf("USB 1 (%g Mbit/s)", float64(s))
	case s < Super:
		return fmt.Sprintf("USB 2 (%g Mbit/s)", float64(s))
	}
	return fmt.Sprintf("USB 3 (%g Gbit/s)", float64(s)/1000)
}

// Device is what was in a port when the bus was read. Its strings come from
// the device, with anything unprintable replaced.
type Device struct {
	Port         string
	ID           ID
	Manufacturer string
	Product      string
	Serial       string
	Speed        Speed
	Node         string      // its usbfs path, which is new each time it enumerates
	Interfaces   []Interface // in the order of their numbers
}

func (d Device) String() string { return fmt.Sprintf("USB device %v in port %s", d.ID, d.Port) }

// Interface is one function of a device.
type Interface struct {
	Number                    int
	Class, SubClass, Protocol uint8
	Driver                    string // the kernel's, or "usbfs" while a program has claimed it
	TTY, HIDRaw               string // paths under /dev, or empty
	Net                       string // a network interface in the caller's namespace, or empty
}

// Request is the setup packet of a control transfer (USB 2.0 clause 9.3).
type Request struct {
	Type         uint8 // bmRequestType: bit 7 is set if the data comes from the device
	Request      uint8
	Value, Index uint16
}

// Bus is all the USB of one machine.
type Bus interface {
	// Devices lists what is plugged in, by port. Root hubs are left out.
	Devices() ([]Device, error)
	// OpenHID opens the device's first HID interface, for one user at a time.
	// Write takes one report without a report ID, Read gives one, and Close
	// interrupts Read.
	OpenHID(Device) (io.ReadWriteCloser, error)
	// Reset resets the device's port. The device may come back with a new Node.
	Reset(Device) error
	// Control makes a control transfer and returns how much of data it moved.
	Control(d Device, r Request, data []byte) (int, error)
	// Socket lists the ports that are the same physical socket as port, which
	// is among them. The USB 2 one comes first. The socket may be empty.
	Socket(port string) []string
	// Switchable says why SetPower would fail, and changes nothing.
	Switchable(port string) error
	// SetPower switches one port. A socket has power while any of its ports
	// does: see PowerCycle.
	SetPower(port string, on bool) error
}

// System is the USB of this machine.
func System() Bus { return At("/") }

// At reads root/sys and opens nodes in root/dev.
func At(root string) Bus { return linux{root} }

type busKey struct{}

// WithBus makes the drivers look at bus. It travels in the context because the
// drivers are public packages, which cannot name an internal type.
func WithBus(ctx context.Context, bus Bus) context.Context {
	return context.WithValue(ctx, busKey{}, bus)
}

// BusOf is what WithBus was given, or else System.
func BusOf(ctx context.Context) Bus {
	if bus, ok := ctx.Value(busKey{}).(Bus); ok {
		return bus
	}
	return System()
}
