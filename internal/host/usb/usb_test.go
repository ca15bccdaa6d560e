package usb_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/host/usb"
	"ltebench/internal/host/usb/usbtest"
)

func TestNoUSBAtAll(t *testing.T) {
	if devices, err := usb.At(t.TempDir()).Devices(); len(devices) != 0 || err != nil {
		t.Errorf("got %v, %v", devices, err)
	}
}

func TestDevices(t *testing.T) {
	bus := usbtest.New(t)
	want := usb.Device{
		Port: "1-2.3", ID: usb.ID{Vendor: 0x2c7c, Product: 0x125}, Manufacturer: "Quectel", Product: "EG25-G", Speed: 1.5,
		Interfaces: []usb.Interface{
			{Number: 0, Class: 2, SubClass: 2, Protocol: 1, Driver: "cdc_acm", TTY: os.DevNull},
			{Number: 2, Class: 0xff, Driver: "option", TTY: os.DevNull},
			{Number: 3, Class: 3, Driver: "usbhid", HIDRaw: "yes"},
			{Number: 10, Class: 0xff, Driver: "qmi_wwan", Net: "wwan0"},
		},
	}
	bus.Plug(want)
	bus.Plug(usb.Device{Port: "1-1"})
	bus.Unplug("1-1")
	dev := filepath.Join(bus.Root, "dev")
	want.Node = dev + "/bus/usb/001/002"
	want.Interfaces[0].TTY, want.Interfaces[1].TTY, want.Interfaces[2].HIDRaw = dev+"/ttyACM0", dev+"/ttyUSB1", dev+"/hidraw0"
	got, err := usb.At(bus.Root).Devices()
	if diff := cmp.Diff([]usb.Device{want}, got); diff != "" || err != nil {
		t.Error(err, diff)
	}
	if d := bus.Plug(usb.Device{Port: "1-1", Serial: "a\x1b[2Jb"}); strings.Contains(d.Serial, "\x1b") {
		t.Errorf("the serial %q could drive a terminal", d.Serial)
	}
}

func TestHID(t *testing.T) {
	bus := usbtest.New(t)
	d := bus.Plug(usb.Device{Port: "1-1", Interfaces: []usb.Interface{{HIDRaw: "yes"}}})
	hid, err := usb.At(bus.Root).OpenHID(d)
	if err != nil {
		t.Fatal(err)
	}
	if n, err := hid.Write([]byte{40, 1}); n != 2 || err != nil {
		t.Errorf("wrote %d: %v", n, err)
	}
	if got, _ := os.ReadFile(d.Interfaces[0].HIDRaw); string(got) != "\x00\x28\x01" {
		t.Errorf("the kernel got % x", got)
	}
	bus.ServeHID(d.Port, func(rw io.ReadWriteCloser) { _, _ = io.Copy(rw, rw) })
	if _, err := bus.OpenHID(d); !errors.Is(err, usb.ErrBusy) {
		t.Errorf("a second user got %v", err)
	}
	_ = hid.Close()

	if hid, err = bus.OpenHID(d); err != nil {
		t.Fatal(err)
	}
	_, _ = hid.Write([]byte("one"))
	_, _ = hid.Write([]byte("two"))
	if n, err := hid.Read(make([]byte, 64)); n != 3 || err != nil {
		t.Errorf("read %d bytes, not one report: %v", n, err)
	}
	bus.Unplug(d.Port)
	if _, err := hid.Write([]byte("three")); err == nil {
		t.Error("wrote to a device that is gone")
	}
}

func TestPowerCycle(t *testing.T) {
	both := "off 1-2.3, off 2-2.3, on 2-2.3, on 1-2.3"
	for name, c := range map[string]struct {
		prepare    func(*usbtest.Bus)
		limit      time.Duration
		calls, err string
		took       time.Duration
	}{
		"both halves":  {calls: both, took: 2 * time.Second},
		"empty socket": {prepare: func(b *usbtest.Bus) { b.Unplug("2-2.3") }, calls: both, took: 2 * time.Second},
		"interrupted":  {limit: time.Second, calls: both, err: "deadline", took: time.Second},
		"ganged":       {prepare: func(b *usbtest.Bus) { b.Ganged = []string{"1-2.3"} }, err: "per-port"},
		"hub pretends": {
			prepare: func(b *usbtest.Bus) { b.OnPower = func(string, bool) error { return nil } },
			calls:   both, err: "stayed connected", took: 7 * time.Second,
		},
		"one half fails": {
			prepare: func(b *usbtest.Bus) {
				b.OnPower = func(port string, _ bool) error { return map[string]error{"2-2.3": io.ErrNoProgress}[port] }
			},
			calls: both, err: io.ErrNoProgress.Error(),
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				bus := usbtest.New(t)
				bus.Pair("1-2.3", "2-2.3")
				bus.Plug(usb.Device{Port: "2-2.3", Speed: usb.Super})
				if c.prepare != nil {
					c.prepare(bus)
				}
				before, _ := bus.Devices()
				ctx, start := t.Context(), time.Now()
				if c.limit > 0 {
					var cancel func()
					ctx, cancel = context.WithTimeout(ctx, c.limit)
					defer cancel()
				}
				err := usb.PowerCycle(ctx, bus, "2-2.3", 2*time.Second)
				if (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) {
					t.Errorf("got %v, want %q", err, c.err)
				}
				if got := strings.Join(bus.Calls(), ", "); got != c.calls || time.Since(start) != c.took {
					t.Errorf("did %q in %v, want %q in %v", got, time.Since(start), c.calls, c.took)
				}
				if after, _ := bus.Devices(); len(after) != len(before) {
					t.Errorf("had %v, and now has %v", before, after)
				}
			})
		})
	}
}
