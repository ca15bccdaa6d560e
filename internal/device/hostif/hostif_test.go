package hostif

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"ltebench/internal/network/ipstack"
	"ltebench/internal/network/traffic"
	"ltebench/internal/testkit/testenv"
)

var (
	gateway4, gateway6 = netip.MustParseAddr("198.18.0.1"), netip.MustParseAddr("2001:2::1")
	device4, device6   = netip.MustParseAddr("198.18.0.2"), netip.MustParseAddr("2001:2:0:1::2")
)

func ok(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("%v, want an error with %q", err, text)
	}
}

func named(name string) netlink.Link {
	return &netlink.Device{LinkAttrs: netlink.LinkAttrs{Name: name}}
}

func addAddress(name, prefix string) error {
	a, err := netlink.ParseAddr(prefix)
	if err != nil {
		return err
	}
	a.Flags = unix.IFA_F_NODAD
	return errors.Join(netlink.AddrAdd(named(name), a), netlink.LinkSetUp(named(name)))
}

// rawModule makes wwan0, which leads to the gateway's own stack as a raw-IP module's does.
func rawModule(t *testing.T) (unplug func()) {
	if syscall.Access("/dev/net/tun", syscall.O_RDWR) != nil {
		testenv.Missing(t, "access to /dev/net/tun")
	}
	tun := &netlink.Tuntap{LinkAttrs: netlink.LinkAttrs{Name: "wwan0"}, Mode: netlink.TUNTAP_MODE_TUN, Flags: netlink.TUNTAP_NO_PI, Queues: 1, NonPersist: true}
	ok(t, netlink.LinkAdd(tun))
	link := tun.Fds[0]
	stack, err := ipstack.New(ipstack.Config{Addresses: []netip.Addr{gateway4, gateway6}, Output: func(p []byte) { _, _ = link.Write(p) }})
	ok(t, err)
	listener, err := stack.Listen(traffic.Port)
	ok(t, err)
	traffic.Serve(listener)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		packet := make([]byte, 2000)
		for n, err := link.Read(packet); err == nil; n, err = link.Read(packet) {
			stack.Inject(packet[:n])
		}
	}()
	return func() { _ = link.Close(); <-ended }
}

// routerModule makes usb0, which leads to a module that is a router, in a namespace of its own.
func routerModule(t *testing.T) *namespace {
	module, err := newNamespace()
	ok(t, err)
	ok(t, netlink.LinkAdd(&netlink.Veth{LinkAttrs: netlink.LinkAttrs{Name: "usb0", MTU: 1500}, PeerName: "lan", PeerNamespace: netlink.NsFd(module.inside)}))
	ok(t, module.do(func() error {
		// It answers ARP only for its own address, so the gateway takes a route.
		err := errors.Join(os.WriteFile("/proc/sys/net/ipv4/conf/lan/arp_ignore", []byte("1"), 0), addAddress("lan", "192.168.225.1/24"),
			addAddress("lan", "2001:2:0:1::1/64"), addAddress("lo", "198.18.0.1/32"), addAddress("lo", "2001:2::1/128"))
		listener, unheard := net.Listen("tcp", fmt.Sprint(":", traffic.Port))
		if unheard == nil {
			traffic.Serve(listener)
		}
		return errors.Join(err, unheard)
	}))
	return module
}

// startDnsmasq leaves it to the end of the test's namespace to stop it.
func startDnsmasq(t *testing.T, module *namespace, program string) {
	cmd := exec.Command(program, "--no-daemon", "--conf-file=/dev/null", "--port=0", "--interface=lan", "--leasefile-ro", "--no-ping",
		"--dhcp-range=192.168.225.20,192.168.225.29", "--dhcp-option=option:dns-server,192.168.225.1", "--dhcp-range=2001:2:0:1::,ra-only")
	cmd.Stderr = os.Stderr
	ok(t, module.do(cmd.Start))
}

// measure returns the address that the traffic was sent from.
func measure(t *testing.T, i *Interface, assigned, peer netip.Addr) (from netip.Addr) {
	t.Helper()
	ok(t, i.Connect(t.Context(), assigned, peer))
	dial := func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := i.DialContext(ctx, network, address)
		if err == nil {
			from = netip.MustParseAddrPort(conn.LocalAddr().String()).Addr()
		}
		return conn, err
	}
	_, down := traffic.Downlink(t.Context(), dial, netip.AddrPortFrom(peer, traffic.Port), 500*time.Millisecond)
	_, up := traffic.Uplink(t.Context(), dial, netip.AddrPortFrom(peer, traffic.Port), 500*time.Millisecond)
	ok(t, down, up)
	return from
}

// pcsNetwork describes the addresses and routes outside.
func pcsNetwork(t *testing.T) string {
	addresses, err := netlink.AddrList(nil, netlink.FAMILY_V4)
	ok(t, err)
	routes, err := netlink.RouteList(nil, netlink.FAMILY_V4)
	ok(t, err)
	return fmt.Sprint(addresses, routes)
}

func TestRawIP(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	// The PC has the gateway's address too, and nothing listens there.
	ok(t, addAddress("lo", "198.18.0.1/32"))
	unplug, before := rawModule(t), pcsNetwork(t)
	ok(t, netlink.LinkSetUp(named("wwan0")), Check("wwan0", true))
	i, err := Open(t.Context(), "wwan0", true)
	ok(t, err)
	wantError(t, Check("wwan0", true), "no network interface wwan0")
	for _, c := range [][2]netip.Addr{{device4, gateway4}, {device4.Next(), gateway4}, {device6, gateway6}} {
		if from := measure(t, i, c[0], c[1]); from != c[0] {
			t.Errorf("sent from %s, not %s", from, c[0])
		}
	}
	wantError(t, i.Connect(t.Context(), netip.Addr{}, gateway6), "no address")

	// A module that restarts comes back outside.
	unplug()
	rawModule(t)
	ok(t, netlink.LinkSetUp(named("wwan0")))
	measure(t, i, device4, gateway4)
	if during := pcsNetwork(t); during != before {
		t.Errorf("the PC had %s, and now has %s", before, during)
	}
	ok(t, i.Close(), Check("wwan0", true))
	if back, err := net.InterfaceByName("wwan0"); err != nil || back.Flags&net.FlagUp == 0 {
		t.Errorf("%v, %v", back, err)
	}
}

func TestUnpluggedForGood(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	unplug := rawModule(t)
	i, err := Open(t.Context(), "wwan0", true)
	ok(t, err)
	unplug()
	i.patience = 0
	wantError(t, i.Connect(t.Context(), device4, gateway4), "plug the device in")
	ok(t, i.Close())
}

func TestAddressFromDnsmasq(t *testing.T) {
	dnsmasq := testenv.Tool(t, "/usr/sbin/dnsmasq")
	if !testenv.InNamespace(t) {
		return
	}
	module := routerModule(t)
	i, err := Open(t.Context(), "usb0", true)
	ok(t, err)
	i.patience = 0
	wantError(t, i.Connect(t.Context(), device4, gateway4), "no address by DHCP")
	wantError(t, i.Connect(t.Context(), device6, gateway6), "no Router Advertisement")

	i.patience = time.Minute
	startDnsmasq(t, module, dnsmasq)
	for _, c := range []struct {
		peer netip.Addr
		from string
	}{{gateway4, "192.168.225.2"}, {gateway4, "192.168.225.2"}, {gateway6, "2001:2:0:1:"}} {
		if from := measure(t, i, netip.Addr{}, c.peer); !strings.HasPrefix(from.String(), c.from) {
			t.Errorf("sent from %s", from)
		}
	}
	ok(t, i.Close(), Check("usb0", true))
}

func TestInterfaceThatThePCSetsUp(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	i, err := Open(t.Context(), "wwan0", false)
	ok(t, err)
	i.patience = 0
	wantError(t, i.Connect(t.Context(), device4, gateway4), "dut.data.interface to one of lo")
	rawModule(t)
	wantError(t, i.Connect(t.Context(), device4, gateway4), "is down or has no IPv4 address")
	ok(t, addAddress("wwan0", "198.18.0.5/32"), Check("wwan0", false)) // and no route
	before := pcsNetwork(t)
	measure(t, i, device4, gateway4)
	ok(t, i.Close())

	_, err = Open(t.Context(), "wwan0", true)
	wantError(t, err, "the PC is using wwan0, with the address 198.18.0.5")
	wantError(t, Check("lo", true), "loopback")
	if after := pcsNetwork(t); after != before {
		t.Errorf("the PC had %s, and now has %s", before, after)
	}
}

func TestWithoutRoot(t *testing.T) {
	runtime.LockOSThread() // and never unlocked, so that the thread ends with the test
	ok(t, unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &new([2]unix.CapUserData)[0]))
	wantError(t, checkRights(), "needs root")
}
