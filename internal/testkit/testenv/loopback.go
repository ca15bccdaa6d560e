package testenv

import (
	"context"
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

func loopback() netlink.Link { return &netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: 1}} }

// Reserve returns a loopback address and a TCP port that no other test gets until
// this one ends. The next few addresses are the test's too, for srsenb, whose ports are fixed.
func Reserve(t testing.TB) netip.AddrPort {
	t.Helper()
	held, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = held.Close() })
	port := held.Addr().(*net.TCPAddr).AddrPort().Port()
	const host = 129 // a rig draws 127.x.y.1, and takes the next few
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, byte(port >> 8), byte(port), host}), port)
}

// AddToLoopback gives an address to a test that is InNamespace, and returns once packets reach it.
func AddToLoopback(t *testing.T, address netip.Addr) {
	t.Helper()
	if err := netlink.AddrAdd(loopback(), &netlink.Addr{IPNet: netlink.NewIPNet(address.AsSlice()), Flags: unix.IFA_F_NODAD}); err != nil {
		t.Fatal(err)
	}
	AwaitLocalRoute(t, address)
}

// AwaitLocalRoute returns once packets reach one of the kernel's addresses. Linux
// announces a new IPv6 address first, and routes to it later, from a work queue.
func AwaitLocalRoute(t testing.TB, address netip.Addr) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	// Subscribing comes before the first look, so that no change falls between.
	changed := make(chan netlink.RouteUpdate, 64)
	if err := netlink.RouteSubscribe(changed, ctx.Done()); err != nil {
		t.Fatal(err)
	}
	for {
		routes, err := netlink.RouteGet(address.AsSlice())
		if err == nil && len(routes) > 0 && routes[0].Type == unix.RTN_LOCAL {
			return
		} else if ctx.Err() != nil {
			t.Fatalf("the kernel has no local route to %s: %v, %v", address, routes, err)
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
}
