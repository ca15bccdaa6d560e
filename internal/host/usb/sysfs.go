package usb

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"ltebench/internal/run/progress"
)

type linux struct{ root string }

func (l linux) sysfs(names ...string) string {
	return filepath.Join(l.root, "sys/bus/usb/devices", filepath.Join(names...))
}

func (l linux) Devices() ([]Device, error) {
	entries, err := os.ReadDir(l.sysfs())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("list the USB devices: %w", err)
	}
	var devices []Device
	for _, entry := range entries {
		if !portPattern.MatchString(entry.Name()) {
			continue
		}
		if d, ok := l.device(entry.Name()); ok {
			devices = append(devices, d)
		}
	}
	return devices, nil
}

// device reports false for one that is not there, or that came or went while it was read.
func (l linux) device(name string) (Device, bool) {
	dir := l.sysfs(name)
	address := number(dir, "devnum", 10)
	speed, _ := strconv.ParseFloat(attribute(dir, "speed"), 64)
	d := Device{
		Port:         name,
		ID:           ID{uint16(number(dir, "idVendor", 16)), uint16(number(dir, "idProduct", 16))},
		Manufacturer: attribute(dir, "manufacturer"),
		Product:      attribute(dir, "product"),
		Serial:       attribute(dir, "serial"),
		Speed:        Speed(speed),
		Node:         filepath.Join(l.root, fmt.Sprintf("dev/bus/usb/%03d/%03d", number(dir, "busnum", 10), address)),
	}
	for _, child := range children(dir, name+":") {
		d.Interfaces = append(d.Interfaces, l.function(filepath.Join(dir, child)))
	}
	slices.SortFunc(d.Interfaces, func(a, b Interface) int { return cmp.Compare(a.Number, b.Number) })
	return d, address != 0 && address == number(dir, "devnum", 10)
}

func (l linux) function(dir string) Interface {
	i := Interface{
		Number:   number(dir, "bInterfaceNumber", 16),
		Class:    uint8(number(dir, "bInterfaceClass", 16)),
		SubClass: uint8(number(dir, "bInterfaceSubClass", 16)),
		Protocol: uint8(number(dir, "bInterfaceProtocol", 16)),
	}
	if driver, err := os.Readlink(filepath.Join(dir, "driver")); err == nil {
		i.Driver = filepath.Base(driver)
	}
	// cdc_acm keeps its port in tty/; the usb-serial drivers put theirs at the top.
	if names := append(children(filepath.Join(dir, "tty"), ""), children(dir, "ttyUSB")...); len(names) > 0 {
		i.TTY = filepath.Join(l.root, "dev", names[0])
	}
	const hidOnUSB = "0003:"
	for _, hid := range children(dir, hidOnUSB) {
		if names := children(filepath.Join(dir, hid, "hidraw"), ""); len(names) > 0 {
			i.HIDRaw = filepath.Join(l.root, "dev", names[0])
		}
	}
	if names := children(filepath.Join(dir, "net"), ""); len(names) > 0 {
		i.Net = names[0]
	}
	return i
}

// attribute is empty if it cannot be read: a device need not have strings, and may leave at any time.
func attribute(dir, name string) string {
	text, _ := os.ReadFile(filepath.Join(dir, name))
	return progress.Printable(strings.TrimSpace(string(text)))
}

func number(dir, name string, base int) int {
	n, _ := strconv.ParseUint(attribute(dir, name), base, 16)
	return int(n)
}

func children(dir, prefix string) []string {
	entries, _ := os.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			names = append(names, entry.Name())
		}
	}
	return names
}
