package guest

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/internal/host/usb"
	"ltebench/internal/testkit/assert"
)

func testPortPower(t *testing.T) {
	// The USB 2 hub was there before the rules. This one comes after them, as at boot.
	for _, action := range []string{"unbind", "bind"} {
		write(t, "/sys/bus/usb/drivers/usb/"+action, "usb2")
	}
	bus := usb.System()
	for _, port := range []string{highPort, superPort} {
		if got := bus.Socket(port); !slices.Equal(got, []string{highPort, superPort}) {
			t.Errorf("the socket of %s is %v", port, got)
		}
	}
	if err := usb.CheckPower(bus, "1-9"); err == nil || !strings.Contains(err.Error(), "ports 1 to 1") {
		t.Errorf("for a port that the hub lacks, got %v", err)
	}
	g := (&gadget{id: usb.ID{Vendor: 0x1546, Product: 0x110a}, functions: []string{"acm.0"}}).create(t)
	asUser(t, "outside the group", nil, func(t *testing.T) { expectRemedy(t, usb.CheckPower(bus, highPort)) })
	for _, c := range []struct {
		name  string
		super bool
		bus   usb.Bus
	}{{"USB 2", false, bus}, {"USB 3", true, bus}, {"by hub requests", false, oldKernel{bus, withoutDisable(t)}}} {
		g.super = c.super
		before := g.plug(t)
		asTechnician(t, c.name, func(t *testing.T) {
			assert.NoError(t, usb.PowerCycle(t.Context(), c.bus, highPort, 500*time.Millisecond))
		})
		if after := g.await(t); after.Node == before.Node || after.Port != before.Port {
			t.Errorf("%s: it was %s in %s, and is %s in %s", c.name, before.Node, before.Port, after.Node, after.Port)
		}
		g.unplug(t)
	}
}

// oldKernel switches power through a sysfs that lacks the ports' files, as before Linux 6.0.
type oldKernel struct {
	usb.Bus
	old usb.Bus
}

func (k oldKernel) SetPower(port string, on bool) error { return k.old.SetPower(port, on) }

func withoutDisable(t *testing.T) usb.Bus {
	const devices = "/sys/bus/usb/devices/"
	root := "/run/old" // a technician could not enter t.TempDir
	assert.NoError(t, os.Mkdir(root, 0o755))
	assert.NoError(t, os.Symlink("/dev", root+"/dev"))
	for hub, port := range map[string]string{"usb1": "/1-0:1.0/usb1-port1", "usb2": "/2-0:1.0/usb2-port1"} {
		assert.NoError(t, os.MkdirAll(root+devices+hub+port, 0o755))
		for _, name := range []string{"/busnum", "/devnum"} {
			assert.NoError(t, os.Symlink(devices+hub+name, root+devices+hub+name))
		}
	}
	return usb.At(root)
}
