package guest

import (
	"context"
	"encoding/binary"
	"errors"
	"os"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sys/unix"

	"ltebench/hw/sdr"
	"ltebench/internal/host/usb"
	"ltebench/internal/testkit/assert"
)

// fx3 plays the USB controller of a B210, as far as UHD's discovery needs it.
type fx3 struct {
	*gadget
	mu       sync.Mutex
	deaf     bool // to the reset request
	requests []byte
}

const (
	b210Serial                             = "31AB0C4"
	loadFirmware, readEEPROM, resetRequest = 0xa0, 0xbb, 0x99
)

func (f *fx3) boot(firmware bool) error {
	f.manufacturer, f.product, f.serial, f.super = "Cypress", "WestBridge", "0000000004BE", false
	if firmware {
		f.manufacturer, f.product, f.serial, f.super = "Ettus Research LLC", "USRP B200", b210Serial, true
	}
	if err := f.disconnect(); err != nil {
		return err
	}
	if gone, err := awaitEmpty(); !gone {
		return errors.Join(errors.New("the gadget did not leave"), err)
	}
	return f.connect()
}

// serve answers each struct usb_functionfs_event that is a control request.
func (f *fx3) serve(ctx context.Context) error {
	// The first layout of the EEPROM: a signature, and later the revision and the product.
	eeprom := make([]byte, 1<<16)
	copy(eeprom, "\x43\x59\x14\xb2")
	copy(eeprom[0x4dc:], "\x04\x00\x02\x00Lab")
	fd := int(f.ep0.Fd())
	for ctx.Err() == nil {
		if n, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 100); n < 1 {
			continue
		}
		var event struct {
			usb.Request
			Length uint16
			Kind   uint8
			_      [3]byte
		}
		const setup = 4
		if err := binary.Read(f.ep0, binary.LittleEndian, &event); err != nil {
			return err
		} else if event.Kind != setup {
			continue
		}
		f.mu.Lock()
		f.requests = append(f.requests, event.Request.Request)
		deaf := f.deaf
		f.mu.Unlock()
		var err error
		if event.Type == 0xc0 && event.Request.Request == readEEPROM {
			_, err = unix.Write(fd, eeprom[event.Index:][:event.Length])
		} else {
			_, err = unix.Read(fd, make([]byte, event.Length)) // this stalls a request for data
		}
		switch request := event.Request.Request; {
		case errors.Is(err, unix.EL2HLT):
		case err != nil:
			return err
		case request == loadFirmware && event.Length == 0: // the jump to the firmware
			err = f.boot(true)
		case request == resetRequest && event.Type == 0x40 && event.Length == 4 && !deaf:
			err = f.boot(false)
		}
		if err != nil && !errors.Is(err, unix.EL2HLT) {
			return err
		}
	}
	return nil
}

// count returns how many of a request came since the last call.
func (f *fx3) count(request byte) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	n := strings.Count(string(f.requests), string([]byte{request}))
	f.requests = nil
	return n
}

// testB210 has the real uhd_find_devices load the firmware.
func testB210(t *testing.T) {
	f := &fx3{gadget: (&gadget{id: usb.ID{Vendor: 0x2500, Product: 0x20}, functions: []string{"ffs.a"}, class: [3]byte{0xff}}).create(t)}
	assert.NoError(t, f.boot(false))
	served := make(chan error)
	go func() { served <- f.serve(t.Context()) }()
	t.Cleanup(func() { assert.NoError(t, <-served) })
	f.await(t)

	units, err := sdr.List(t.Context())
	if err != nil || len(units) != 1 || !units[0].NeedsFirmware || units[0].USBPort != highPort || usb.Speed(units[0].USBMbps) != usb.High {
		t.Fatalf("before its firmware, found %+v, %v", units, err)
	}
	u := units[0]
	expectReady := func(t *testing.T) {
		t.Helper()
		if err != nil || u.String() != "USRP B210 "+b210Serial+" in USB port "+superPort || usb.Speed(u.USBMbps) != usb.Super || u.Carries(20, 2, 2655) != nil {
			t.Fatalf("got %v at %v, %v", u, usb.Speed(u.USBMbps), err)
		}
	}
	asTechnician(t, "no firmware image", func(t *testing.T) {
		_, err := sdr.Find(t.Context(), "uhd", b210Serial)
		if err == nil || !strings.Contains(err.Error(), "uhd_images_downloader") || !strings.Contains(err.Error(), "usrp_b200_fw.hex") {
			t.Errorf("got %v", err)
		}
	})

	// In Intel HEX: four bytes, a start address, the end.
	assert.NoError(t, os.Mkdir("/images", 0o755))
	write(t, "/images/usrp_b200_fw.hex", ":0400000001020304F2\n:0400000540000000B7\n:00000001FF\n")
	t.Setenv("UHD_IMAGES_DIR", "/images")
	asTechnician(t, "firmware load", func(t *testing.T) {
		u, err = sdr.Find(t.Context(), "uhd", "")
		expectReady(t)
		d, _ := plugged(t)
		signature := make([]byte, 4)
		n, err := usb.System().Control(d, usb.Request{Type: 0xc0, Request: readEEPROM, Index: 2}, signature[:2])
		if string(signature[:n]) != "\x14\xb2" {
			t.Errorf("a control request read % x, %v", signature[:n], err)
		}
	})
	asUser(t, "outside the group", nil, func(t *testing.T) {
		_, err := sdr.Reset(t.Context(), u)
		expectRemedy(t, err)
	})
	asTechnician(t, "reset request", func(t *testing.T) {
		f.count(loadFirmware)
		u, err = sdr.Reset(t.Context(), u)
		expectReady(t)
		if f.count(loadFirmware) == 0 {
			t.Error("it kept its firmware")
		}
	})

	f.mu.Lock()
	f.deaf = true
	f.mu.Unlock()
	resets := kernelSaid(t, "usb 2-1: reset SuperSpeed")
	asTechnician(t, "USB reset", func(t *testing.T) {
		u, err = sdr.Reset(t.Context(), u)
		expectReady(t)
	})
	if kernelSaid(t, "usb 2-1: reset SuperSpeed") == resets {
		t.Error("the kernel did not reset the port")
	}
}

func kernelSaid(t *testing.T, text string) (times int) {
	log := make([]byte, 1<<18)
	n, err := unix.Klogctl(unix.SYSLOG_ACTION_READ_ALL, log)
	assert.NoError(t, err)
	return strings.Count(string(log[:n]), text)
}
