package sdr

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/host/usb"
	"ltebench/internal/host/usb/usbtest"
)

func onUSB(port string, vendor, product uint16, manufacturer, serial string) usb.Device {
	return usb.Device{Port: port, ID: usb.ID{Vendor: vendor, Product: product}, Manufacturer: manufacturer, Serial: serial, Speed: usb.Super}
}

func coldB2xx(port string) usb.Device {
	d := onUSB(port, 0x2500, 0x20, "Cypress", "0000000004BE")
	d.Speed = usb.High
	return d
}

func warmB2xx(port, serial string) usb.Device {
	return onUSB(port, 0x2500, 0x20, "Ettus Research LLC", serial)
}

func uhdListing(serial, product string) string {
	return "-- UHD Device 0\n-----\nDevice Address:\n    serial: " + serial + "\n    name: Lab\n    product: " + product + "\n    type: b200\n\n"
}

// uhdBus has a stand-in for uhd_find_devices, which prints a text, and calls loaded after each run.
type uhdBus struct {
	*usbtest.Bus
	program string
	loaded  func()
}

func newUHDBus(t *testing.T, prints string) (*uhdBus, finder) {
	b := &uhdBus{Bus: usbtest.New(t), program: filepath.Join(t.TempDir(), "find"), loaded: func() {}}
	b.Pair("1-1", "2-1")
	b.Pair("1-2", "2-2")
	b.prints(prints)
	if err := os.WriteFile(b.program, []byte("#!/bin/sh\n[ \"$*\" = '--args type=b200' ] && : >\"$0.ran\" && cat \"$0.out\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return b, finder{b, b.program}
}

func (b *uhdBus) prints(text string) { _ = os.WriteFile(b.program+".out", []byte(text), 0o600) }

func (b *uhdBus) Devices() ([]usb.Device, error) {
	if os.Remove(b.program+".ran") == nil {
		b.loaded()
	}
	return b.Bus.Devices()
}

func expectText(t *testing.T, u Unit, err error, want string) {
	t.Helper()
	got := u.String()
	if err != nil {
		got = "error: " + err.Error()
	}
	for part := range strings.SplitSeq(want, "…") {
		if !strings.Contains(got, part) || strings.HasPrefix(want, "error") != (err != nil) {
			t.Errorf("got %q, want %q", got, want)
			return
		}
	}
}

func TestPickByDriverAndSerial(t *testing.T) {
	bus, f := newUHDBus(t, uhdListing("31AB0C4", "B210")+uhdListing("30F0001", "B200"))
	u, err := f.find(t.Context(), "uhd", "")
	expectText(t, u, err, "error: no B2xx")

	mini, busy := onUSB("2-4", 0x403, 0x601f, "", "1D4C463E946EFC"), warmB2xx("2-6", "B")
	mini.Product = "LimeSDR Mini"
	busy.Interfaces = []usb.Interface{{Driver: "usbfs"}}
	for _, d := range []usb.Device{
		warmB2xx("2-1", "31AB0C4"), warmB2xx("2-2", "30F0001"), onUSB("2-3", 0x2cf0, 0x5250, "Nuand", "abcdef"),
		mini, onUSB("2-5", 0x403, 0x601f, "FTDI", "000000000001"), busy,
	} {
		bus.Plug(d)
	}
	for _, c := range [][3]string{
		{"uhd", "31ab0c4", "USRP B210 31AB0C4 in USB port 2-1"},
		{"uhd", "30F0001", "USRP B200 30F0001"},
		{"uhd", "B", "USRP B200 or B210 B"},
		{"uhd", "", "error: 3 radios…31AB0C4…30F0001"},
		{"uhd", "abcdef", "error: no radio…bladeRF 2.0 micro abcdef in USB port 2-3 (driver bladerf)"},
		{"bladerf", "", "bladeRF 2.0 micro abcdef"},
		{"soapy", "", "LimeSDR Mini 1D4C463E946EFC"},
	} {
		u, err := f.find(t.Context(), c[0], c[1])
		expectText(t, u, err, c[2])
	}
	f.program = filepath.Join(t.TempDir(), "absent")
	u, err = f.find(t.Context(), "uhd", "31AB0C4")
	expectText(t, u, err, "USRP B200 or B210")
	expectText(t, u, u.Carries(5, 2, 2655), "error: it is not known…uhd-host")
}

func TestFirmwareLoad(t *testing.T) {
	moves := func(b *uhdBus, to string) {
		b.Unplug("1-2")
		// Between two of the finder's looks: at the same instant, one could see half of this.
		time.AfterFunc(4*time.Second+time.Millisecond, func() { b.Plug(warmB2xx(to, "SLOW")); b.prints(uhdListing("SLOW", "B210")) })
	}
	for name, c := range map[string]struct {
		load             func(*uhdBus)
		followed, picked string
	}{
		"to USB 3":       {func(b *uhdBus) { moves(b, "2-2") }, "USRP B210 SLOW in USB port 2-2", "SLOW"},
		"on USB 2":       {func(b *uhdBus) { moves(b, "1-2") }, "USRP B210 SLOW in USB port 1-2", "SLOW"},
		"unpaired ports": {func(b *uhdBus) { moves(b, "4-7") }, "error…pick it by its serial", "USRP B210 SLOW in USB port 4-7"},
		"no image":       {func(*uhdBus) {}, "error…port 1-2 got no firmware…uhd_images_downloader…QUICK", "error…no firmware"},
		"never returns":  {func(b *uhdBus) { b.Unplug("1-2") }, "error…port 1-2 did not come back", "error: no radio"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				bus, f := newUHDBus(t, uhdListing("QUICK", "B200"))
				bus.Plug(coldB2xx("1-1"))
				bus.Plug(coldB2xx("1-2"))
				bus.loaded = func() {
					bus.loaded = func() {}
					bus.Unplug("1-1")
					bus.Plug(warmB2xx("2-1", "QUICK"))
					c.load(bus)
				}
				units, err := f.list()
				if err != nil || len(units) != 2 || !units[1].NeedsFirmware || units[1].Serial != "" {
					t.Fatalf("listed %+v, %v", units, err)
				}
				u, err := f.follow(t.Context(), units[1])
				expectText(t, u, err, c.followed)
				u, err = f.find(t.Context(), "uhd", "SLOW")
				expectText(t, u, err, c.picked)
				u, err = f.find(t.Context(), "uhd", "QUICK")
				expectText(t, u, err, "QUICK in USB port 2-1")
			})
		})
	}
}

func TestResetTriesEverHarder(t *testing.T) {
	const request, power = "control 2-1 40 99", "off 1-1, off 2-1, on 2-1, on 1-1"
	deaf := func(b *uhdBus) { b.OnReset = func(usb.Device) error { return syscall.ETIMEDOUT } }
	for name, c := range map[string]struct {
		prepare     func(*uhdBus)
		calls, want string
	}{
		"its own request": {func(b *uhdBus) {
			b.OnControl = func(usb.Device, usb.Request, []byte) (int, error) {
				b.Unplug("2-1")
				b.loaded = func() { b.Unplug("1-1"); b.Plug(warmB2xx("2-1", "A")) }
				time.AfterFunc(time.Second, func() { b.Plug(coldB2xx("1-1")) })
				return 0, syscall.EPROTO
			}
		}, request, "USRP B210 A in USB port 2-1"},
		"USB reset": {func(*uhdBus) {}, request + ", reset 2-1", "USRP B210 A"},
		"power":     {deaf, request + ", reset 2-1, " + power, "USRP B210 A"},
		"no switch": {func(b *uhdBus) { deaf(b); b.Ganged = []string{"2-1"} }, request + ", reset 2-1", "error…unplug it…ignored…timed out…per-port"},
		"gone":      {func(b *uhdBus) { b.Unplug("2-1") }, power, "error…did not come back"},
		"replaced":  {func(b *uhdBus) { b.Plug(warmB2xx("2-1", "OTHER")) }, "", "error…now holds"},
		"in use": {func(b *uhdBus) {
			d := warmB2xx("2-1", "A")
			d.Interfaces = []usb.Interface{{Driver: "usbfs"}}
			b.Plug(d)
		}, "", "error…in use"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				bus, f := newUHDBus(t, uhdListing("A", "B210"))
				u, _ := unitOf(bus.Plug(warmB2xx("2-1", "A")))
				c.prepare(bus)
				u, err := f.reset(t.Context(), u)
				expectText(t, u, err, c.want)
				if got := strings.Join(bus.Calls(), ", "); got != c.calls {
					t.Errorf("did %q, want %q", got, c.calls)
				}
			})
		})
	}
}
