package guest

import (
	"errors"
	"os"
	"testing"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/host/usb"
	"ltebench/internal/testkit/assert"
)

func testHIDAttenuator(t *testing.T) {
	const url = "minicircuits+usb://11901230042"
	unit := attenemu.NewMiniCircuits("RC4DAT-6G-95")
	unit.SetSerial("11901230042")
	g := (&gadget{id: usb.ID{Vendor: 0x20ce, Product: 0x23}, functions: []string{"hid.0"}}).create(t)
	plug := func() (usb.Device, *os.File) {
		d := g.plug(t)
		far, err := os.OpenFile("/dev/hidg0", os.O_RDWR, 0)
		assert.NoError(t, err)
		t.Cleanup(func() { _ = far.Close() })
		go func() { _ = unit.ServeHID(far) }()
		return d, far
	}
	d, far := plug()
	options := attenuator.Options{Timeout: patience}
	asUser(t, "outside the group", nil, func(t *testing.T) {
		_, err := attenuator.Open(t.Context(), url, options)
		expectRemedy(t, err)
	})
	var a attenuator.Attenuator
	asTechnician(t, "open", func(t *testing.T) {
		var err error
		a, err = attenuator.Open(t.Context(), url, options)
		assert.NoError(t, err)
	})
	if a == nil {
		return
	}
	if _, err := usb.System().OpenHID(d); !errors.Is(err, usb.ErrBusy) {
		t.Errorf("a second user got %v", err)
	}
	expectSetting(t, a, unit.Attenuation, 55.25)

	assert.NoError(t, far.Close())
	g.unplug(t)
	if err := a.Set(t.Context(), 2, 1); err == nil {
		t.Error("it took a setting while unplugged")
	}
	plug()
	expectSetting(t, a, unit.Attenuation, 20.5)
	assert.NoError(t, a.Close())

	// Close must end a Read that waits in the kernel, and free the lock.
	d, _ = plugged(t)
	hid, err := usb.System().OpenHID(d)
	assert.NoError(t, err)
	read := make(chan error, 1)
	go func() {
		_, err := hid.Read(make([]byte, 64))
		read <- err
	}()
	run(t, "udevadm", "settle") // gives the Read time to start
	assert.NoError(t, hid.Close())
	await(t, "the end of Read", func() bool { return len(read) > 0 })
	if err := <-read; !errors.Is(err, os.ErrClosed) {
		t.Errorf("Read ended with %v", err)
	}
}

func testSerialAttenuator(t *testing.T) {
	unit := attenemu.NewAdaura("AD-USB4AR36G95", 4, 95)
	g := (&gadget{id: usb.ID{Vendor: 0x4d8, Product: 0xeef5}, functions: []string{"acm.0"}}).create(t)
	far := openGadgetPort(t)
	go func() { _ = unit.Serve(far) }()
	g.plug(t)
	asTechnician(t, "found and set", func(t *testing.T) {
		options := attenuator.Options{Timeout: patience}
		found, err := attenuator.Find(t.Context(), options)
		if err != nil || len(found) != 1 || found[0].Err != nil {
			t.Fatalf("found %+v, %v", found, err)
		}
		a, err := attenuator.Open(t.Context(), found[0].URL, options)
		assert.NoError(t, err)
		expectSetting(t, a, unit.Attenuation, 10.25)
		assert.NoError(t, a.Close())
	})
}

func expectSetting(t *testing.T, a attenuator.Attenuator, actual func(channel int) rf.DB, db rf.DB) {
	t.Helper()
	assert.NoError(t, a.Set(t.Context(), 2, db))
	if got, err := a.Get(t.Context(), 2); got != db || actual(2) != db || actual(1) != a.Info().Max {
		t.Errorf("set channel 2 to %v and read %v (%v); channels 1 and 2 are at %v and %v", db, got, err, actual(1), actual(2))
	}
}
