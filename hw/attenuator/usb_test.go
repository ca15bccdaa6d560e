package attenuator_test

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/creack/pty"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"ltebench/hw/attenuator"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/host/usb"
	"ltebench/internal/host/usb/usbtest"
	"ltebench/internal/testkit/assert"
)

func plugMiniCircuits(bus *usbtest.Bus, port string, unit *attenemu.MiniCircuits, serial string) {
	unit.SetSerial(serial)
	bus.ServeHID(port, func(rw io.ReadWriteCloser) { _ = unit.ServeHID(rw) })
	bus.Plug(miniCircuitsOnUSB(port))
}

func openOn(t *testing.T, bus usb.Bus, url string) (attenuator.Attenuator, error) {
	a, err := attenuator.Open(usb.WithBus(t.Context(), bus), url, attenuator.Options{})
	if err == nil {
		t.Cleanup(func() { _ = a.Close() })
	}
	return a, err
}

func TestUSBUnitsArePickedBySerial(t *testing.T) {
	bus := usbtest.New(t)
	_, err := openOn(t, bus, "minicircuits+usb://")
	wantError(t, err, "no Mini-Circuits attenuator")

	one, eight := attenemu.NewMiniCircuits("RUDAT-6000-90"), attenemu.NewMiniCircuits("RC8DAT-8G-95")
	plugMiniCircuits(bus, "1-1", one, "111")
	only, err := openOn(t, bus, "minicircuits+usb://")
	assert.NoError(t, err)
	_, err = openOn(t, bus, "minicircuits+usb://111")
	wantError(t, err, "another program")

	// The only unit is followed to another port, and not confused with one that took its place.
	plugMiniCircuits(bus, "1-1", eight, "888")
	wantError(t, only.Set(t.Context(), 1, 5), "111", "888")
	plugMiniCircuits(bus, "1-3", one, "111")
	assert.NoError(t, only.Set(t.Context(), 1, 55.25))
	if one.Attenuation(1) != 55.25 || eight.Attenuation(1) != 95 {
		t.Errorf("the units have %v and %v", one.Attenuation(1), eight.Attenuation(1))
	}
	assert.NoError(t, only.Close())

	_, err = openOn(t, bus, "minicircuits+usb://")
	wantError(t, err, "2 units", "111", "888")
	a, err := openOn(t, bus, "minicircuits+usb://888")
	assert.NoError(t, err)
	// This row does not fit in one report.
	assert.NoError(t, setRow(t, a, 11.25, 12.25, 13.25, 14.25, 15.25, 16.25, 17.25, 18.25))
	if wantReading(t, a, 8, 18.25); eight.Attenuation(8) != 18.25 {
		t.Errorf("channel 8 has %v", eight.Attenuation(8))
	}
}

// adauraOnPty returns the port's path, and a function that hangs it up.
func adauraOnPty(t *testing.T, unit *attenemu.Adaura) (string, func()) {
	master, slave, err := pty.Open()
	assert.NoError(t, err)
	// Close interrupts Read only on a file that does not block.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	assert.NoError(t, err)
	assert.NoError(t, master.Close())
	assert.NoError(t, unix.SetNonblock(fd, true))
	device := os.NewFile(uintptr(fd), "pty")
	go func() { _ = unit.Serve(device) }()
	hangUp := func() { _, _ = device.Close(), slave.Close() }
	t.Cleanup(hangUp)
	return slave.Name(), hangUp
}

func TestSerialPort(t *testing.T) {
	bus, link := usbtest.New(t), filepath.Join(t.TempDir(), "att")
	url := "adaura+serial://" + link
	_, err := openOn(t, bus, url)
	wantError(t, err, "check the unit's cable")
	assert.NoError(t, os.WriteFile(link, nil, 0o600))
	_, err = openOn(t, bus, url)
	wantError(t, err, "not a serial port")

	plug := func(unit *attenemu.Adaura) func() {
		path, hangUp := adauraOnPty(t, unit)
		assert.NoError(t, os.Remove(link))
		assert.NoError(t, os.Symlink(path, link))
		return hangUp
	}
	unit := attenemu.NewAdaura("AD-USB1AR36G95", 1, 95)
	hangUp := plug(unit)
	a, err := openOn(t, bus, url)
	assert.NoError(t, err)
	assert.NoError(t, a.Set(t.Context(), 1, 10.25))
	_, err = openOn(t, bus, url)
	wantError(t, err, "another program")

	hangUpAgain := plug(unit)
	hangUp()
	if assert.NoError(t, a.Set(t.Context(), 1, 20)); unit.Attenuation(1) != 20 {
		t.Errorf("the path has %v", unit.Attenuation(1))
	}
	other := attenemu.NewAdaura("AD-USB1AR36G95", 1, 95)
	other.SetSerial("R42")
	plug(other)
	hangUpAgain()
	if wantError(t, a.Set(t.Context(), 1, 0), "now leads to unit \"R42\""); other.Attenuation(1) != 95 {
		t.Errorf("the other unit has %v", other.Attenuation(1))
	}
}

func TestFind(t *testing.T) {
	bus := usbtest.New(t)
	plugMiniCircuits(bus, "1-1", attenemu.NewMiniCircuits("RUDAT-6000-90"), "111")
	plugMiniCircuits(bus, "1-2", attenemu.NewMiniCircuits("RC4DAT-6G-95"), "222")
	_, err := openOn(t, bus, "minicircuits+usb://222")
	assert.NoError(t, err)
	path, _ := adauraOnPty(t, attenemu.NewAdaura("AD-USB4AR36G95", 4, 95))
	d := bus.Plug(usb.Device{Port: "1-3", ID: usb.ID{Vendor: 0x04d8, Product: 0xeef5}, Interfaces: []usb.Interface{{Driver: "cdc_acm", TTY: path}}})
	byID := filepath.Join(bus.Root, "dev/serial/by-id/usb-Adaura-if00")
	assert.NoError(t, os.MkdirAll(filepath.Dir(byID), 0o700))
	assert.NoError(t, os.Symlink(d.Interfaces[0].TTY, byID))
	bus.Plug(usb.Device{Port: "1-4", ID: usb.ID{Vendor: 0x04d8, Product: 0xeca8}})
	bus.Plug(usb.Device{Port: "1-5", ID: usb.ID{Vendor: 0x2500, Product: 0x20}})

	found, err := attenuator.Find(usb.WithBus(t.Context(), bus), attenuator.Options{})
	assert.NoError(t, err)
	var got []string
	for _, f := range found {
		got = append(got, f.URL+" "+f.Info.Model)
	}
	want := []string{"minicircuits+usb://111 RUDAT-6000-90", "minicircuits+usb:// ", "adaura+serial://" + byID + " AD-USB4AR36G95", "adaura+serial:// "}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatal(diff)
	}
	wantError(t, found[1].Err, "another program", "1-2")
	wantError(t, found[3].Err, "cdc_acm")
	for _, f := range []attenuator.Found{found[0], found[2]} {
		assert.NoError(t, f.Err)
		_, err := openOn(t, bus, f.URL)
		assert.NoError(t, err)
	}
}
