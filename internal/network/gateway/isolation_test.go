package gateway_test

import (
	"context"
	"net"
	"net/netip"
	"sync"
	"testing"
	"time"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/proto/ip"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

// The PC is a network namespace with nothing in it but this test's listeners.
func TestHandsetCannotReachThePC(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	l := gatewaytest.New(t, false)
	own := l.Addresses(gatewaytest.Bearer)
	handset := plugIn(t, l, own.IPv4, own.IPv6)

	// The way to the gateway is open, so silence beyond it means something.
	inside, err := l.Stack().Listen(7)
	assert.NoError(t, err)
	defer func() { _ = inside.Close() }()
	settle := func(to netip.Addr) {
		conn, err := handset.DialContext(t.Context(), "tcp", netip.AddrPortFrom(to, 7).String())
		assert.NoError(t, err)
		assert.NoError(t, conn.Close())
	}

	lan4, lan6 := netip.MustParseAddr("198.51.100.7"), netip.MustParseAddr("2001:db8:ffff::7")
	for _, pc := range []netip.Addr{netip.MustParseAddr("127.0.0.1"), netip.IPv6Loopback(), lan4, lan6, gateway.IPv4(), gateway.IPv6()} {
		if !pc.IsLoopback() {
			testenv.AddToLoopback(t, pc)
		}
		at := netip.AddrPortFrom(pc, 8086)
		stream, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(at))
		assert.NoError(t, err)
		datagrams, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(at))
		assert.NoError(t, err)

		from := own.IPv6
		if pc.Is4() {
			from = own.IPv4
		}
		l.Up(ip.Datagram{From: netip.AddrPortFrom(from, 40000), To: at, Payload: []byte("handset")}.Packet().Encode())
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		if _, err := handset.DialContext(ctx, "tcp", at.String()); err == nil {
			t.Errorf("the handset connected to %s", at)
		}
		cancel()
		settle(gateway.IPv4())
		settle(gateway.IPv6())

		// What the PC itself sends now must be the first that each listener gets.
		local, err := net.Dial("tcp", at.String())
		assert.NoError(t, err)
		first, err := stream.Accept()
		assert.NoError(t, err)
		if first.RemoteAddr().String() != local.LocalAddr().String() {
			t.Errorf("%s got a connection from %s", at, first.RemoteAddr())
		}
		_, err = datagrams.WriteToUDPAddrPort([]byte("PC"), at)
		assert.NoError(t, err)
		buffer := make([]byte, 64)
		n, err := datagrams.Read(buffer)
		if assert.NoError(t, err); string(buffer[:n]) != "PC" {
			t.Errorf("%s got a datagram from the %s", at, buffer[:n])
		}
		_, _, _, _ = local.Close(), first.Close(), stream.Close(), datagrams.Close()
	}
}

// plugIn makes an IP stack the handset of a link.
func plugIn(t *testing.T, l *gatewaytest.Link, addresses ...netip.Addr) *ipstack.Stack {
	stack, err := ipstack.New(ipstack.Config{Addresses: addresses, Output: l.Up})
	assert.NoError(t, err)
	var pump sync.WaitGroup
	pump.Go(func() {
		for {
			select {
			case packet := <-l.Down:
				stack.Inject(packet)
			case <-t.Context().Done():
				return
			}
		}
	})
	t.Cleanup(func() {
		pump.Wait()
		stack.Close()
	})
	return stack
}
