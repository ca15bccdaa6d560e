package sdr

import (
	"errors"
	"fmt"
	"slices"

	"ltebench/internal/host/usb"
)

// Unit is a radio that is plugged in.
type Unit struct {
	Model
	Serial  string  // empty while it needs firmware
	USBPort string  // as sysfs names it, such as "2-1.3"
	USBMbps float64 // 480 for USB 2, or 0 if unknown; a B2xx is on USB 2 until it has firmware
	Node    string  // its usbfs path, which the user must be able to write

	NeedsFirmware bool // a B2xx, after power-up or a reset
	InUse         bool // a program has claimed it
}

func unitOf(d usb.Device) (Unit, bool) {
	model, ok := modelOf(d)
	u := Unit{Model: model, Serial: d.Serial, USBPort: d.Port, USBMbps: float64(d.Speed), Node: d.Node}
	u.InUse = slices.ContainsFunc(d.Interfaces, func(i usb.Interface) bool { return i.Driver == "usbfs" })
	// This is UHD's own test. Until then, every unit has the same serial.
	loaded := []string{"Ettus Research LLC", "National Instruments Corp.", "Free Software Folks"}
	if model.Driver == "uhd" && !slices.Contains(loaded, d.Manufacturer) {
		u.NeedsFirmware, u.Serial = true, ""
	}
	return u, ok
}

func (u Unit) String() string {
	if u.Serial == "" {
		return fmt.Sprintf("%s in USB port %s", u.Name, u.USBPort)
	}
	return fmt.Sprintf("%s %s in USB port %s", u.Name, u.Serial, u.USBPort)
}

// Device selects the unit in srsenb. The gains and the clock are the caller's to add.
func (u Unit) Device() Device { return Device{Driver: u.Driver, Serial: u.Serial, Args: u.args} }

// Carries reports whether srsenb can put a cell on each of that many ports of
// the unit, at one downlink frequency. It does no I/O, and cannot judge the
// USB speed of a unit that needs firmware.
func (u Unit) Carries(bandwidthMHz, ports int, downlinkMHz float64) error {
	rate := sampleRate(bandwidthMHz)
	switch {
	case rate == 0:
		return fmt.Errorf("a bandwidth of %d MHz is not supported: use 3, 5, 10, 15 or 20", bandwidthMHz)
	case ports == 2 && u.PortsUnknown:
		return fmt.Errorf("it is not known whether the %v has a second port: install %s (Debian's uhd-host), which tells a B210 from a B200, and stop any program that is using the radio", u, uhdFindDevices)
	case ports > u.Ports:
		return fmt.Errorf("srsenb can use %d of the ports of the %v, not %d: give the other cells another radio", u.Ports, u, ports)
	}
	return errors.Join(u.checkFrequency(downlinkMHz), u.checkClock(bandwidthMHz, ports), u.checkLink(bandwidthMHz, ports))
}

func (u Unit) checkFrequency(mhz float64) error {
	if mhz >= u.MinMHz && mhz <= u.MaxMHz {
		return nil
	}
	return fmt.Errorf("the %v covers %g to %g MHz, not %g: choose another band", u, u.MinMHz, u.MaxMHz, mhz)
}

// checkClock follows srsenb, which keeps a B2xx's clock at 23.04 MHz if the
// sample rate divides that, and otherwise asks for four times the rate.
func (u Unit) checkClock(bandwidthMHz, ports int) error {
	const usual, maxWithTwoPorts = 23_040_000, 30_720_000
	rate := sampleRate(bandwidthMHz)
	if u.Driver != "uhd" || ports < 2 || usual%rate == 0 || 4*rate <= maxWithTwoPorts {
		return nil
	}
	return fmt.Errorf("at %d MHz srsenb asks for a clock of %g MHz, and the %v allows 30.72 MHz with both ports: use another bandwidth, or one port", bandwidthMHz, float64(4*rate)/1e6, u)
}

// checkLink uses UHD's budget for USB 2, which both directions share. USB 3 fits all that srsenb can send.
func (u Unit) checkLink(bandwidthMHz, ports int) error {
	const bytesPerSample, directions, highSpeedBytes = 4, 2, 53_248_000
	need := sampleRate(bandwidthMHz) * ports * bytesPerSample * directions
	speed := usb.Speed(u.USBMbps)
	budget := highSpeedBytes * float64(speed/usb.High)
	if u.NeedsFirmware || speed == 0 || speed >= usb.Super || float64(need) <= budget {
		return nil
	}
	return fmt.Errorf("the %v is on %v, which carries %.0f MB/s, and its samples need %.0f MB/s: use a USB 3 socket and cable (USB 2 fits one cell of at most 5 MHz)", u, speed, budget/1e6, float64(need)/1e6)
}
