package ipstack_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/network/ipstack"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func addresses(text ...string) (list []netip.Addr) {
	for _, s := range text {
		list = append(list, netip.MustParseAddr(s))
	}
	return list
}

func serverAddresses() []netip.Addr { return addresses("192.0.2.1", "2001:db8::1") }

func pair(t *testing.T, virtual bool) (client, server *ipstack.Stack) {
	var hosts [2]atomic.Pointer[ipstack.Stack]
	for i, own := range [][]netip.Addr{addresses("192.0.2.2", "2001:db8:1::2"), serverAddresses()} {
		s, err := ipstack.New(ipstack.Config{Addresses: own, VirtualTime: virtual, Output: func(p []byte) { hosts[1-i].Load().Inject(p) }})
		if err != nil {
			t.Fatal(err)
		}
		hosts[i].Store(s)
		t.Cleanup(s.Close)
	}
	return hosts[0].Load(), hosts[1].Load()
}

func onBothClocks(t *testing.T, test func(t *testing.T, client, server *ipstack.Stack)) {
	t.Run("wall", func(t *testing.T) {
		client, server := pair(t, false)
		test(t, client, server)
	})
	t.Run("virtual", func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			client, server := pair(t, true)
			test(t, client, server)
			time.Sleep(10 * time.Minute) // returns only if the stacks are durably blocked
		})
	})
}

func TestTCP(t *testing.T) {
	onBothClocks(t, func(t *testing.T, client, server *ipstack.Stack) {
		listener, err := server.Listen(80)
		if err != nil {
			t.Fatal(err)
		}
		sent := make([]byte, 1<<20)
		_, _ = rand.NewChaCha8([32]byte{1}).Read(sent)
		for _, a := range serverAddresses() {
			go func() {
				if conn, err := listener.Accept(); err == nil {
					_, _ = conn.Write(sent)
					_ = conn.Close()
				}
			}()
			conn, err := client.DialContext(t.Context(), "tcp", netip.AddrPortFrom(a, 80).String())
			if err != nil {
				t.Fatal(err)
			}
			if got, err := io.ReadAll(conn); err != nil || !bytes.Equal(got, sent) {
				t.Errorf("%s: read %d octets of %d: %v", a, len(got), len(sent), err)
			}
			_ = conn.Close()
		}
		if _, err := client.DialContext(t.Context(), "tcp", "192.0.2.1:81"); err == nil || !strings.Contains(err.Error(), "refused") {
			t.Errorf("a closed port: got %v", err)
		}
	})
}

func TestUDP(t *testing.T) {
	onBothClocks(t, func(t *testing.T, client, server *ipstack.Stack) {
		socket, err := server.ListenPacket(53)
		if err != nil {
			t.Fatal(err)
		}
		for _, a := range serverAddresses() {
			conn, err := client.DialContext(t.Context(), "udp", netip.AddrPortFrom(a, 53).String())
			if err != nil {
				t.Fatal(err)
			}
			_, _ = conn.Write([]byte("query"))
			buffer := make([]byte, 16)
			n, from, _ := socket.ReadFrom(buffer)
			if _, err := socket.WriteTo(bytes.ToUpper(buffer[:n]), from); err != nil {
				t.Fatal(err)
			}
			if n, err = conn.Read(buffer); string(buffer[:n]) != "QUERY" {
				t.Errorf("%s: got %q, %v", a, buffer[:n], err)
			}
		}
	})
}

func TestPingFollowsAddresses(t *testing.T) {
	onBothClocks(t, func(t *testing.T, client, server *ipstack.Stack) {
		for _, a := range serverAddresses() {
			server.RemoveAddress(a)
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
			defer cancel()
			if _, err := client.Ping(ctx, a); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s, removed: got %v", a, err)
			}
			if err := errors.Join(server.AddAddress(a), server.AddAddress(a)); err != nil {
				t.Fatal(err)
			}
			if _, err := client.Ping(t.Context(), a); err != nil {
				t.Errorf("%s: %v", a, err)
			}
		}
	})
}

func TestCloseEndsWhatIsWaiting(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client, _ := pair(t, true)
		listener, _ := client.Listen(80)
		results := make(chan error)
		go func() { _, err := client.Ping(t.Context(), netip.MustParseAddr("192.0.2.9")); results <- err }()
		go func() { _, err := client.DialContext(t.Context(), "tcp", "192.0.2.9:80"); results <- err }()
		go func() { _, err := listener.Accept(); results <- err }()
		time.Sleep(time.Second)
		client.Close()
		for range 3 {
			if <-results == nil {
				t.Error("a call succeeded")
			}
		}
		if _, err := client.Listen(81); !errors.Is(err, net.ErrClosed) {
			t.Errorf("Listen after Close: got %v", err)
		}
	})
}

func discovery() (solicitation, advertisement []byte) {
	return ipstack.RouterSolicitation(ipstack.LinkLocal([8]byte{7: 2})),
		ipstack.RouterAdvertisement(ipstack.LinkLocal([8]byte{7: 1}), netip.MustParsePrefix("2001:db8:5::/64"), 1400, netip.MustParseAddr("2001:db8::1"), true)
}

func TestRouterDiscovery(t *testing.T) {
	solicitation, advertisement := discovery()
	if prefix, _ := ipstack.AdvertisedPrefix(advertisement); prefix.String() != "2001:db8:5::/64" {
		t.Errorf("prefix %s", prefix)
	}
	damaged := append(bytes.Clone(solicitation[:len(solicitation)-1]), 1)
	if !ipstack.IsRouterSolicitation(solicitation) || ipstack.IsRouterSolicitation(advertisement) || ipstack.IsRouterSolicitation(damaged) {
		t.Error("IsRouterSolicitation is wrong")
	}

	want := []testenv.Dissection{
		{"icmpv6.type": "133", "icmpv6.checksum.status": "1", "ipv6.src": "fe80::2", "ipv6.dst": "ff02::2"},
		{
			"icmpv6.type": "134", "icmpv6.checksum.status": "1", "ipv6.hlim": "255", "icmpv6.nd.ra.router_lifetime": "65535",
			"icmpv6.opt.prefix": "2001:db8:5::", "icmpv6.opt.prefix.flag.a": "1", "icmpv6.opt.prefix.flag.l": "0", "icmpv6.nd.ra.flag.o": "1", "icmpv6.nd.ra.flag.m": "0",
			"icmpv6.opt.mtu": "1400", "icmpv6.opt.rdnss": "2001:db8::1", "ipv6.src": "fe80::1", "ipv6.dst": "ff02::1",
		},
	}
	var fields []string
	for name := range want[1] {
		fields = append(fields, name)
	}
	got := testenv.Dissect(t, []capture.Packet{{Dissector: "ipv6", PDU: solicitation}, {Dissector: "ipv6", PDU: advertisement}}, fields...)
	for i := range want {
		for name, value := range want[i] {
			if got[i][name] != value {
				t.Errorf("packet %d: tshark read %s = %q, want %q", i, name, got[i][name], value)
			}
		}
	}
}

func FuzzDiscovery(f *testing.F) {
	solicitation, advertisement := discovery()
	f.Add(solicitation)
	f.Add(advertisement)
	f.Fuzz(func(t *testing.T, packet []byte) {
		prefix, advertises := ipstack.AdvertisedPrefix(packet)
		if solicits := ipstack.IsRouterSolicitation(packet); advertises && (solicits || prefix.Bits() != 64) {
			t.Errorf("%x advertises %s and solicits: %t", packet, prefix, solicits)
		}
	})
}
