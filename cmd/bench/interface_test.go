package main

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/vishvananda/netlink"

	"ltebench/internal/network/core"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/network/traffic"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
)

// plugInterface gives the handset the raw-IP interface wwan0, and passes the
// connections that come by it on over the air. It drops all while cut is set.
func (l *lab) plugInterface(cut *atomic.Bool) {
	if syscall.Access("/dev/net/tun", syscall.O_RDWR) != nil {
		testenv.Missing(l.t, "access to /dev/net/tun")
	}
	gateway := netip.AddrPortFrom(core.GatewayAddress(core.IPv4), traffic.Port)
	tun := &netlink.Tuntap{LinkAttrs: netlink.LinkAttrs{Name: "wwan0"}, Mode: netlink.TUNTAP_MODE_TUN, Flags: netlink.TUNTAP_NO_PI, Queues: 1}
	stack, err := ipstack.New(ipstack.Config{Addresses: []netip.Addr{gateway.Addr()}, Output: func(p []byte) { _, _ = tun.Fds[0].Write(p) }})
	var listener net.Listener
	if err = errors.Join(err, netlink.LinkAdd(tun)); err == nil {
		listener, err = stack.Listen(traffic.Port)
	}
	if err != nil {
		l.t.Fatal(err)
	}
	go func() {
		packet := make([]byte, 2000)
		for n, err := tun.Fds[0].Read(packet); err == nil; n, err = tun.Fds[0].Read(packet) {
			if !cut.Load() {
				stack.Inject(packet[:n])
			}
		}
	}()
	pass := func(to, from net.Conn) {
		_, _ = io.Copy(to, from)
		_, _ = to.Close(), from.Close()
	}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			if far, err := l.box.Handset.DialContext(l.t.Context(), "tcp", gateway.String()); err == nil {
				go pass(near, far)
				go pass(far, near)
			}
		}
	}()
}

func TestTrafficThroughAModulesInterface(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	l := newLab(t, labIMSI, "AT+DATA", "AT")
	profile := write(t, "data.yaml", "format: 1\nextends: generic\ndata_on: [AT+DATA]\n")
	l.edit("  at_port", "  profile: "+profile+"\n  data: {interface: wwan0, namespace: true}\n  at_port")
	l.plugInterface(new(atomic.Bool))
	r, dir := l.run(exitPassed, at("step 2", func(session) {
		if _, err := net.InterfaceByName("wwan0"); err == nil {
			t.Error("the PC still has the interface")
		}
	}), write(t, "p.yaml", briefTraffic), write(t, "p.yaml", strings.Replace(briefTraffic, "id: tcp", "id: again", 1)))
	wantSummary(t, r, "tcp pass exact", "again pass exact")
	if n := strings.Count(read(t, dir, results.JournalFile), `"AT+DATA"`); n != 2 {
		t.Errorf("the data call was started %d times for two attaches", n)
	}
	if _, err := net.InterfaceByName("wwan0"); err != nil {
		t.Error(err)
	}
}

func TestWhoIsBlamedForAnInterfaceThatCarriesNothing(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	l := newLab(t, labIMSI, "AT+DATA", "AT")
	l.edit("  at_port", "  data: {interface: wwan0, namespace: true}\n  at_port")
	var cut atomic.Bool
	cut.Store(true)
	l.plugInterface(&cut)
	plan := write(t, "p.yaml", briefTraffic)
	r, _ := l.run(exitNoVerdict, nil, plan)
	wantSummary(t, r, "tcp error exact")
	assert.Contains(t, r.Cases[0].Reason, "data connection may be down", "profile generic has no command")

	l.edit("  at_port", "  profile: "+write(t, "data.yaml", "format: 1\nextends: generic\ndata_on: [AT+DATA]\n")+"\n  at_port")
	r, _ = l.run(exitFailed, nil, plan)
	assert.Contains(t, r.Cases[0].Reason, "no data got through")
}
