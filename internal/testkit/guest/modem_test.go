package guest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"ltebench/hw/atcmd"
	"ltebench/internal/emulator/modememu"
	"ltebench/internal/host/usb"
	"ltebench/internal/testkit/assert"
)

// testVanishingPort restarts a module under the AT driver, which knows it by one name or the other.
func testVanishingPort(t *testing.T) {
	for name, path := range map[string]string{"by its link": "/dev/bench/dut-at", "by its node": "/dev/ttyACM0"} {
		t.Run(name, func(t *testing.T) {
			module, err := modememu.NewModule("ublox")
			assert.NoError(t, err)
			g := (&gadget{id: usb.ID{Vendor: 0x1546, Product: 0x110a}, functions: []string{"acm.0"}}).create(t)
			go module.Serve(openGadgetPort(t))
			before := g.plug(t).Interfaces[0].TTY
			// The kernel keeps a number for as long as anything has the old node open.
			old, err := os.OpenFile(before, os.O_RDWR|unix.O_NOCTTY, 0)
			assert.NoError(t, err)
			defer func() { _ = old.Close() }()

			ctx, cancel := context.WithTimeout(t.Context(), 2*patience)
			defer cancel()
			events := make(chan atcmd.Event, 64)
			expect := func(want atcmd.Event) {
				t.Helper()
				await(t, fmt.Sprintf("%T", want), func() bool {
					return len(events) > 0 && fmt.Sprintf("%T", <-events) == fmt.Sprintf("%T", want)
				})
			}
			modem, err := atcmd.Open(path, atcmd.Options{OnEvent: func(e atcmd.Event) { events <- e }})
			assert.NoError(t, err)
			defer func() { _ = modem.Close() }()
			assert.NoError(t, modem.Init(ctx))

			g.unplug(t)
			expect(atcmd.Vanished{})
			module.Update(func(s *modememu.State) { s.IMSI = "001010000000042" })
			go module.Serve(openGadgetPort(t))
			after := g.plug(t).Interfaces[0].TTY
			expect(atcmd.Reset{})
			assert.NoError(t, modem.WaitReady(ctx))
			assert.NoError(t, modem.Init(ctx))
			if imsi, err := modem.IMSI(ctx); imsi != "001010000000042" {
				t.Errorf("after its return, read the IMSI %q, %v", imsi, err)
			}
			link, _ := filepath.EvalSymlinks("/dev/bench/dut-at")
			if got := []string{before, after, link}; !slices.Equal(got, []string{"/dev/ttyACM0", "/dev/ttyACM1", "/dev/ttyACM1"}) {
				t.Errorf("the port before, the port after and the link's target are %v", got)
			}
		})
	}
}
