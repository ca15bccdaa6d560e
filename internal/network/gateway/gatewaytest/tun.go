package gatewaytest

import (
	"bytes"
	"context"
	"net"
	"net/netip"
	"os"
	"sync"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"ltebench/internal/network/gateway"
	"ltebench/internal/testkit/testenv"
)

// TUN is the kernel as the handset.
type TUN struct {
	link   *Link
	device netlink.Link
}

// PlugIntoKernel puts the link behind a TUN device with the handset's IPv4
// address, and leaves IPv6 to the kernel. It is for a test in a namespace of
// its own (testenv.InNamespace), and takes over Down.
func (l *Link) PlugIntoKernel() TUN {
	l.t.Helper()
	device := &netlink.Tuntap{
		LinkAttrs: netlink.LinkAttrs{Name: "wwan0"}, Mode: netlink.TUNTAP_MODE_TUN, Flags: netlink.TUNTAP_NO_PI, Queues: 1, NonPersist: true,
	}
	if netlink.LinkAdd(device) != nil {
		testenv.Missing(l.t, "the right to make a TUN device")
	}
	l.drain()
	file, done := device.Fds[0], make(chan struct{})
	var pumps sync.WaitGroup
	l.t.Cleanup(func() {
		close(done)
		_ = file.Close()
		pumps.Wait()
	})
	pumps.Go(func() { l.pumpUp(file) })
	pumps.Go(func() {
		for {
			select {
			case packet := <-l.Down:
				_, _ = file.Write(packet) // a lost packet, as on any link
			case <-done:
				return
			}
		}
	})
	l.must(netlink.LinkSetMTU(device, gateway.MTU))
	l.must(netlink.AddrAdd(device, &netlink.Addr{IPNet: &net.IPNet{IP: l.Addresses(Bearer).IPv4.AsSlice(), Mask: net.CIDRMask(24, 32)}}))
	l.must(netlink.LinkSetUp(device))
	return TUN{l, device}
}

func (l *Link) pumpUp(file *os.File) {
	for buffer := make([]byte, 1<<16); ; {
		n, err := file.Read(buffer)
		if err != nil {
			return
		}
		l.Up(bytes.Clone(buffer[:n]))
	}
}

// Address waits until the kernel has formed one in prefix, which it prefers or has deprecated.
func (t TUN) Address(prefix netip.Prefix, deprecated bool) netip.Addr {
	t.link.t.Helper()
	ctx, cancel := context.WithTimeout(t.link.t.Context(), 30*time.Second)
	defer cancel()
	// Subscribing comes before the first look, so that no change falls between.
	changed := make(chan netlink.AddrUpdate, 64)
	if err := netlink.AddrSubscribe(changed, ctx.Done()); err != nil {
		t.link.t.Fatal(err)
	}
	for ctx.Err() == nil {
		addresses, _ := netlink.AddrList(t.device, netlink.FAMILY_V6) // a change interrupts a dump, and wakes the next
		for _, a := range addresses {
			address, _ := netip.AddrFromSlice(a.IP)
			if prefix.Contains(address) && a.Flags&unix.IFA_F_TENTATIVE == 0 && a.Flags&unix.IFA_F_DEPRECATED != 0 == deprecated {
				testenv.AwaitLocalRoute(t.link.t, address)
				return address
			}
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	t.link.t.Fatalf("the kernel has no address in %s whose deprecation is %t", prefix, deprecated)
	return netip.Addr{}
}
