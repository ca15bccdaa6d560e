package usbtest

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"ltebench/internal/host/usb"
)

// Plug puts a device in d.Port, in place of any that is there, and returns it
// as the bus lists it. The speed defaults to usb.High. An interface with a TTY
// gets a node that links to that path, such as a pty. One with any text in
// HIDRaw gets a hidraw node: see ServeHID. Like a kernel that still has the
// old nodes open, the fake numbers them anew each time.
func (b *Bus) Plug(d usb.Device) usb.Device {
	b.t.Helper()
	b.must(usb.CheckPort(d.Port))
	b.Unplug(d.Port)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.plugged[d.Port] = d
	b.address++
	bus, _, _ := strings.Cut(d.Port, "-")
	dir := b.deviceDir(d.Port)
	b.attributes(dir, map[string]string{
		"idVendor": fmt.Sprintf("%04x", d.ID.Vendor), "idProduct": fmt.Sprintf("%04x", d.ID.Product),
		"manufacturer": d.Manufacturer, "product": d.Product, "serial": d.Serial,
		"speed": fmt.Sprint(float64(cmp.Or(d.Speed, usb.High))), "busnum": bus, "devnum": fmt.Sprint(b.address),
	})
	b.node(d.Port, fmt.Sprintf("bus/usb/%03s/%03d", bus, b.address), "")
	for _, i := range d.Interfaces {
		b.function(d, i, filepath.Join(dir, fmt.Sprintf("%s:1.%d", d.Port, i.Number)))
	}
	// The link comes last, so that a reader never sees half a device.
	b.link(dir, b.entry(d.Port))
	listed, _, err := usb.InSocket(b.Bus, d.Port)
	b.must(err)
	return listed
}

func (b *Bus) function(d usb.Device, i usb.Interface, dir string) {
	hex := func(n uint8) string { return fmt.Sprintf("%02x", n) }
	b.attributes(dir, map[string]string{
		"bInterfaceNumber": hex(uint8(i.Number)), "bInterfaceClass": hex(i.Class),
		"bInterfaceSubClass": hex(i.SubClass), "bInterfaceProtocol": hex(i.Protocol),
	})
	if i.Driver != "" {
		b.link("../drivers/"+i.Driver, filepath.Join(dir, "driver"))
	}
	if i.TTY != "" {
		name, parent := fmt.Sprint("ttyUSB", b.ttys), dir
		if i.Driver == "cdc_acm" {
			name, parent = fmt.Sprint("ttyACM", b.ttys), filepath.Join(dir, "tty")
		}
		b.ttys++
		b.attributes(filepath.Join(parent, name), nil)
		b.node(d.Port, name, i.TTY)
	}
	if i.HIDRaw != "" {
		name := fmt.Sprint("hidraw", b.hids)
		b.hids++
		b.attributes(filepath.Join(dir, fmt.Sprintf("0003:%04X:%04X.%04X", d.ID.Vendor, d.ID.Product, b.hids), "hidraw", name), nil)
		b.node(d.Port, name, "")
	}
	if i.Net != "" {
		b.attributes(filepath.Join(dir, "net", i.Net), nil)
	}
}

// Unplug removes the device in the port, if there is one, with its nodes.
func (b *Bus) Unplug(port string) {
	b.t.Helper()
	b.must(usb.CheckPort(port))
	b.mu.Lock()
	defer b.mu.Unlock()
	// Moved first, so that a reader never sees half a device.
	gone := b.deviceDir(port) + ".gone"
	_ = os.Rename(b.deviceDir(port), gone)
	for _, path := range append(b.nodes[port], b.entry(port), gone) {
		b.must(os.RemoveAll(path))
	}
	if open := b.open[port]; open != nil {
		_ = open.Close()
	}
	delete(b.nodes, port)
	delete(b.plugged, port)
	delete(b.unpowered, port)
}

// Pair makes two ports the halves of one USB 3 socket, such as "1-2" and "2-2".
func (b *Bus) Pair(high, super string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.sockets[high], b.sockets[super] = []string{high, super}, []string{high, super}
}

func (b *Bus) deviceDir(port string) string { return filepath.Join(b.Root, "sys/devices", port) }
func (b *Bus) entry(port string) string     { return filepath.Join(b.Root, "sys/bus/usb/devices", port) }

// attributes leaves out the empty ones, as the kernel does with a device's strings.
func (b *Bus) attributes(dir string, values map[string]string) {
	b.must(os.MkdirAll(dir, 0o755))
	for name, value := range values {
		if value != "" {
			b.must(os.WriteFile(filepath.Join(dir, name), []byte(value+"\n"), 0o644))
		}
	}
}

// node makes a link to target, or an empty file if there is none.
func (b *Bus) node(port, name, target string) {
	path := filepath.Join(b.Root, "dev", name)
	b.nodes[port] = append(b.nodes[port], path)
	if target != "" {
		b.link(target, path)
		return
	}
	b.attributes(filepath.Dir(path), nil)
	b.must(os.WriteFile(path, nil, 0o660))
}

func (b *Bus) link(target, path string) {
	b.attributes(filepath.Dir(path), nil)
	b.must(os.Symlink(target, path))
}

// must does not stop the test, as it may run outside the test's goroutine.
func (b *Bus) must(err error) {
	if err != nil {
		b.t.Helper()
		b.t.Errorf("usbtest: %v", err)
	}
}
