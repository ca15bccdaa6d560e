package rig

import (
	"slices"

	"ltebench/hw/atcmd"
	"ltebench/internal/host/usb"
)

// Module is a device on USB that a built-in profile lists.
type Module struct {
	usb.Device
	Profile   string
	Port      string // its AT port, by a name that lasts; empty if no serial driver has bound it
	Interface string // its network interface, or empty
}

// Modules lists them by USB port. It opens none.
func (h Host) Modules() (modules []Module) {
	devices, _ := h.USB.Devices() // a PC without USB has none
	for _, d := range devices {
		profile, numbers, known := atcmd.ProfileForUSB(d.ID.Vendor, d.ID.Product)
		if !known {
			continue
		}
		m := Module{Device: d, Profile: profile}
		for _, number := range slices.Backward(numbers) {
			if i := slices.IndexFunc(d.Interfaces, func(i usb.Interface) bool { return i.Number == number && i.TTY != "" }); i >= 0 {
				m.Port = d.Interfaces[i].TTY
			}
		}
		if i := slices.IndexFunc(d.Interfaces, func(i usb.Interface) bool { return i.Net != "" }); i >= 0 {
			m.Interface = d.Interfaces[i].Net
		}
		modules = append(modules, m)
	}
	// Several modules may lack serial numbers, so that only their sockets tell them apart.
	links := []string{"bench/dut-at-*", "serial/by-path/*"}
	if len(modules) == 1 {
		links = []string{"bench/dut-at", "serial/by-id/*", "serial/by-path/*"}
	}
	for i, m := range modules {
		modules[i].Port = usb.StableName(m.Port, links...)
	}
	return modules
}
