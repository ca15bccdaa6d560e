package hostif

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv4"
	"github.com/insomniacslk/dhcp/dhcpv4/nclient4"
	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// Connect returns once the interface can reach peer. Call it after each attach,
// with the address of peer's IP version that the core has assigned to the device.
func (i *Interface) Connect(ctx context.Context, assigned, peer netip.Addr) error {
	if i.own == nil {
		return i.awaitAddress(ctx, peer, "have the PC bring up the device's data connection, or delete namespace: false under dut.data")
	}
	if err := i.take(ctx); err != nil {
		return err
	}
	return i.own.do(func() error {
		link, err := find(i.name)
		if err != nil {
			return err
		}
		// A link with no neighbours carries the bearer's packets as they are. One with
		// neighbours ends in the module, which hands out addresses and may translate them.
		direct := link.Attrs().EncapType != "ether" || link.Attrs().RawFlags&unix.IFF_NOARP != 0
		autoconfigure := !direct && peer.Is6()
		if err := reset(link, autoconfigure); err != nil {
			return fmt.Errorf("bringing %s up: %w", i.name, err)
		}
		var router netip.Addr
		switch {
		case autoconfigure:
			return i.awaitAddress(ctx, peer, "the module sent no Router Advertisement, so offer IPv4 in network.ip")
		case !direct:
			if assigned, router, err = i.lease(ctx); err != nil {
				return err
			}
		case !assigned.IsValid():
			return fmt.Errorf("the device has no address to give to %s", i.name)
		}
		if err := configure(link, assigned, router, peer); err != nil {
			return fmt.Errorf("giving %s the address %s: %w", i.name, assigned, err)
		}
		return i.awaitAddress(ctx, peer, "look for the cause in the kernel's log")
	})
}

// reset leaves the link up, with no address from an earlier attach.
func reset(link netlink.Link, autoconfigure bool) error {
	const fromMAC, none = 0, 1 // how the kernel makes a link-local address
	old, err := globalAddresses(link, netlink.FAMILY_ALL)
	for _, a := range old {
		err = errors.Join(err, netlink.AddrDel(link, &a))
	}
	if autoconfigure { // the kernel solicits a router as the link comes up
		return cmp.Or(err, netlink.LinkSetDown(link), netlink.LinkSetIP6AddrGenMode(link, fromMAC), netlink.LinkSetUp(link))
	}
	// With no such address it solicits none, which would wake an idle device.
	_ = netlink.LinkSetIP6AddrGenMode(link, none) // fails on a kernel without IPv6
	return cmp.Or(err, netlink.LinkSetUp(link))
}

// lease asks by DHCP. The router is zero if the answer names none.
func (i *Interface) lease(ctx context.Context) (own, router netip.Addr, err error) {
	const firstRetry = 500 * time.Millisecond
	client, err := nclient4.New(i.name, nclient4.WithTimeout(firstRetry), nclient4.WithRetry(3))
	if err != nil {
		return own, router, fmt.Errorf("DHCP on %s: %w", i.name, err)
	}
	defer func() { _ = client.Close() }()
	// A module may refuse, or be silent, until its data connection is up.
	err = i.await(ctx, func() error {
		l, err := client.Request(ctx, dhcpv4.WithBroadcast(true))
		if err != nil {
			return fmt.Errorf("%s got no address by DHCP (%w): check the profile's data_on; if the driver is qmi_wwan, the module may need Y in /sys/class/net/%[1]s/qmi/raw_ip", i.name, err)
		}
		if own, _ = netip.AddrFromSlice(l.ACK.YourIPAddr.To4()); !own.IsGlobalUnicast() {
			return fmt.Errorf("%s was offered %s by DHCP, so the module has no data connection: check the profile's data_on", i.name, own)
		}
		if routers := l.ACK.Router(); len(routers) > 0 {
			router, _ = netip.AddrFromSlice(routers[0].To4())
		}
		return nil
	})
	return own, router, err
}

// configure adds routes to single hosts only, so a module's odd netmask does no harm.
func configure(link netlink.Link, own, router, peer netip.Addr) error {
	host := func(a netip.Addr) *net.IPNet { return netlink.NewIPNet(a.AsSlice()) }
	if !router.IsGlobalUnicast() || router == own {
		router = peer
	}
	index := link.Attrs().Index
	err := cmp.Or(
		netlink.AddrAdd(link, &netlink.Addr{IPNet: host(own), Flags: unix.IFA_F_NODAD}),
		netlink.RouteReplace(&netlink.Route{LinkIndex: index, Dst: host(router), Scope: netlink.SCOPE_LINK}))
	if err != nil || router == peer {
		return err
	}
	return netlink.RouteReplace(&netlink.Route{LinkIndex: index, Dst: host(peer), Gw: router.AsSlice()})
}

// awaitAddress waits for one of peer's IP version.
func (i *Interface) awaitAddress(ctx context.Context, peer netip.Addr, remedy string) error {
	family, version := netlink.FAMILY_V4, "IPv4"
	if peer.Is6() {
		family, version = netlink.FAMILY_V6, "IPv6"
	}
	return i.await(ctx, func() error {
		link, err := find(i.name)
		if err != nil {
			return err
		}
		addresses, err := globalAddresses(link, family)
		if err == nil && (!slices.ContainsFunc(addresses, receives) || link.Attrs().Flags&net.FlagUp == 0) {
			err = fmt.Errorf("%s is down or has no %s address: %s", i.name, version, remedy)
		}
		return err
	})
}

// receives tells whether the kernel takes packets to a as its own. For IPv6 it
// adds that route later than the address, even without duplicate address detection.
func receives(a netlink.Addr) bool {
	routes, err := netlink.RouteGet(a.IP)
	return err == nil && len(routes) > 0 && routes[0].Type == unix.RTN_LOCAL
}

func globalAddresses(link netlink.Link, family int) ([]netlink.Addr, error) {
	all, err := netlink.AddrList(link, family)
	if err != nil {
		return nil, fmt.Errorf("reading the addresses of %s: %w", link.Attrs().Name, err)
	}
	return slices.DeleteFunc(all, func(a netlink.Addr) bool { return !a.IP.IsGlobalUnicast() }), nil
}
