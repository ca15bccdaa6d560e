package testenv

import (
	"context"
	"net/netip"
	"os"
	"testing"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

func loopback() netlink.Link { return &netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: 1}} }

// OwnAddress starts a range of loopback addresses for this test process alone.
// It is for srsenb, whose ports are fixed.
func OwnAddress() netip.Addr {
	pid := os.Getpid()
	return netip.AddrFrom4([4]byte{127, byte(1 + pid>>8%254), byte(pid), 1})
}

// AddToLoopback gives an address to a test that is InNamespace, and returns once
// packets reach it. Linux routes to a new IPv6 address later, from a work queue.
func AddToLoopback(t *testing.T, address netip.Addr) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	added := make(chan netlink.RouteUpdate, 64)
	if err := netlink.RouteSubscribe(added, ctx.Done()); err != nil {
		t.Fatal(err)
	}
	if err := netlink.AddrAdd(loopback(), &netlink.Addr{IPNet: netlink.NewIPNet(address.AsSlice()), Flags: unix.IFA_F_NODAD}); err != nil {
		t.Fatal(err)
	}
	for {
		select {
		case u := <-added:
			if u.Type == unix.RTM_NEWROUTE && u.Route.Type == unix.RTN_LOCAL && u.Dst.IP.Equal(address.AsSlice()) {
				return
			}
		case <-ctx.Done():
			t.Fatalf("the kernel has no local route to %s", address)
		}
	}
}
