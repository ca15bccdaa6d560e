package guest

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"ltebench/internal/host/usb"
	"ltebench/internal/testkit/assert"
)

// The dummy host controller has one USB 3 socket.
const highPort, superPort = "1-1", "2-1"

// gadget is a USB device made of the kernel's functions, such as "acm.0". Only one exists at a time.
type gadget struct {
	id                            usb.ID
	manufacturer, product, serial string
	super                         bool
	functions                     []string // in the order of their interfaces
	class                         [3]byte  // of an "ffs" function, which the test plays through ep0

	ep0 *os.File
}

const gadgetDir = "/sys/kernel/config/usb_gadget/g/"

// create leaves the gadget unplugged, and removes it when the test ends.
func (g *gadget) create(t *testing.T) *gadget {
	t.Helper()
	mkdir := func(name string) {
		assert.NoError(t, os.Mkdir(gadgetDir+name, 0o755))
		t.Cleanup(func() { assert.NoError(t, os.Remove(gadgetDir+name)) })
	}
	for _, name := range []string{"", "strings/0x409", "configs/c.1"} {
		mkdir(name)
	}
	for _, name := range g.functions {
		mkdir("functions/" + name)
		switch kind, instance, _ := strings.Cut(name, "."); kind {
		case "hid":
			// One report of 64 bytes each way, on a vendor's usage page.
			write(t, gadgetDir+"functions/"+name+"/report_length", "64")
			write(t, gadgetDir+"functions/"+name+"/report_desc",
				"\x06\x00\xff\x09\x01\xa1\x01\x15\x00\x26\xff\x00\x75\x08\x95\x40\x09\x01\x81\x02\x09\x01\x91\x02\xc0")
		case "ffs":
			g.mountFunctionFS(t, instance)
		}
		assert.NoError(t, os.Symlink(gadgetDir+"functions/"+name, gadgetDir+"configs/c.1/"+name))
		t.Cleanup(func() { assert.NoError(t, os.Remove(gadgetDir+"configs/c.1/"+name)) })
	}
	t.Cleanup(func() { g.unplug(t) })
	return g
}

// mountFunctionFS describes one interface with no endpoints: see linux/usb/functionfs.h.
func (g *gadget) mountFunctionFS(t *testing.T, instance string) {
	dir := t.TempDir()
	assert.NoError(t, unix.Mount(instance, dir, "functionfs", 0, ""))
	t.Cleanup(func() { assert.NoError(t, unix.Unmount(dir, unix.MNT_DETACH)) })
	ep0, err := os.OpenFile(filepath.Join(dir, "ep0"), os.O_RDWR, 0)
	assert.NoError(t, err)
	t.Cleanup(func() { _ = ep0.Close() })
	const descriptorsV2, stringsMagic, threeSpeeds, allRequests = 3, 2, 7, 64
	descriptors := slices.Repeat([]byte{9, 4, 0, 0, 0, g.class[0], g.class[1], g.class[2], 0}, 3)
	head, _ := binary.Append(nil, binary.LittleEndian, []uint32{descriptorsV2, uint32(24 + len(descriptors)), threeSpeeds | allRequests, 1, 1, 1})
	noStrings, _ := binary.Append(nil, binary.LittleEndian, []uint32{stringsMagic, 16, 0, 0})
	for _, block := range [][]byte{append(head, descriptors...), noStrings} {
		_, err := ep0.Write(block)
		assert.NoError(t, err)
	}
	g.ep0 = ep0
}

func (g *gadget) connect() error {
	speed := map[bool]string{false: "high-speed", true: "super-speed"}[g.super]
	for _, setting := range [][2]string{
		{"idVendor", fmt.Sprint(g.id.Vendor)}, {"idProduct", fmt.Sprint(g.id.Product)}, {"max_speed", speed},
		{"strings/0x409/manufacturer", cmp.Or(g.manufacturer, "Maker")},
		{"strings/0x409/product", cmp.Or(g.product, "Gadget")},
		{"strings/0x409/serialnumber", cmp.Or(g.serial, "0")},
		{"UDC", "dummy_udc.0"},
	} {
		if err := os.WriteFile(gadgetDir+setting[0], []byte(setting[1]), 0); err != nil {
			return err
		}
	}
	return nil
}

func (g *gadget) disconnect() error {
	if err := os.WriteFile(gadgetDir+"UDC", []byte("\n"), 0); !errors.Is(err, unix.ENODEV) {
		return err
	}
	return nil // it was not connected
}

func (g *gadget) plug(t *testing.T) usb.Device {
	t.Helper()
	assert.NoError(t, g.connect())
	return g.await(t)
}

// await returns the gadget as the bench sees it, once the drivers and udev are done with it.
func (g *gadget) await(t *testing.T) usb.Device {
	t.Helper()
	await(t, "the gadget", func() bool {
		d, _ := plugged(t)
		_, err := os.Stat("/sys/bus/usb/drivers/usb/" + d.Port + "/" + d.Port + ":1.0")
		return d.ID == g.id && err == nil
	})
	plugged(t) // reading its strings waits for the kernel to finish binding drivers
	run(t, "udevadm", "settle")
	d, _ := plugged(t)
	return d
}

func (g *gadget) unplug(t *testing.T) {
	t.Helper()
	assert.NoError(t, g.disconnect())
	// The test's context has ended if this is its clean-up.
	if gone, err := awaitEmpty(); !gone {
		t.Fatal("the gadget did not leave:", err)
	}
}

func awaitEmpty() (bool, error) {
	return usb.Await(context.Background(), patience, func() (bool, error) {
		devices, err := usb.System().Devices()
		return len(devices) == 0, err
	})
}

func plugged(t *testing.T) (usb.Device, bool) {
	t.Helper()
	d, found, err := usb.InSocket(usb.System(), highPort)
	assert.NoError(t, err)
	return d, found
}

// openGadgetPort opens the device's side of acm.0, which hangs up when the gadget is unplugged.
func openGadgetPort(t *testing.T) *os.File {
	number, err := os.ReadFile(gadgetDir + "functions/acm.0/port_num")
	assert.NoError(t, err)
	fd, err := unix.Open("/dev/ttyGS"+strings.TrimSpace(string(number)), unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	assert.NoError(t, err)
	_, err = term.MakeRaw(fd)
	assert.NoError(t, err)
	port := os.NewFile(uintptr(fd), "ttyGS")
	t.Cleanup(func() { _ = port.Close() })
	return port
}
