package gateway_test

import (
	"bytes"
	"errors"
	"net/netip"
	"testing"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/proto/ip"
	"ltebench/internal/testkit/testenv"
)

// echo serves UDP port 7 of a host of its own.
func echo(t testing.TB) (*gatewaytest.Link, gateway.Host) {
	l := gatewaytest.New(t, false)
	host, err := l.AddHost("echo", 200)
	if err != nil {
		t.Fatal(err)
	}
	l.Handle(func(p ip.Packet, _ []byte) bool {
		d, err := p.UDP()
		taken := err == nil && host.Has(p.Destination) && p.UDPPort() == 7
		if taken {
			l.Send(d.Reply(d.Payload).Packet().Encode())
		}
		return taken
	})
	return l, host
}

func request(from netip.Addr, to gateway.Host, size int) ip.Datagram {
	return ip.Datagram{From: netip.AddrPortFrom(from, 40000), To: netip.AddrPortFrom(to.Like(from), 7), Payload: make([]byte, size)}
}

func TestServiceGetsWholePacketsFromTheHandsetOnly(t *testing.T) {
	l, host := echo(t)
	own := l.Addresses(gatewaytest.Bearer)
	for _, from := range []netip.Addr{own.IPv4, own.IPv6, netip.MustParseAddr("fe80::1234")} {
		d := request(from, host, 3000)
		var joiner ip.Reassembler
		var got []byte
		for _, piece := range ip.Split(d.Packet().Encode(), gateway.MTU, 9) {
			_, answers := l.Exchange(piece)
			for _, answer := range answers {
				if got, _ = joiner.Add(answer); len(answer) > gateway.MTU {
					t.Errorf("a packet of %d octets went down", len(answer))
				}
			}
		}
		if !bytes.Equal(got, d.Reply(d.Payload).Packet().Encode()) {
			t.Errorf("%s got %d octets back", from, len(got))
		}
	}
	l.Handle(func(p ip.Packet, _ []byte) bool { t.Errorf("a packet from %s was delivered", p.Source); return true })
	l.Exchange(request(netip.MustParseAddr("192.0.2.9"), gateway.Own(), 1).Packet().Encode())
	l.SetQuiet(true)
	l.Exchange(request(own.IPv4, gateway.Own(), 1).Packet().Encode())
	for _, number := range []uint8{5, 200} {
		if _, err := l.AddHost("another", number); err == nil {
			t.Errorf("host number %d was given out", number)
		}
	}
}

func TestMalformedPacketIsJournalled(t *testing.T) {
	l, host := echo(t)
	sound := request(l.Addresses(gatewaytest.Bearer).IPv4, host, 10).Packet().Encode()
	for _, packet := range [][]byte{[]byte("junk"), sound[:25], append([]byte{sound[0], 1}, sound[2:]...)} {
		messages, answers := l.Exchange(packet)
		header := packet[:min(len(packet), 20)]
		if len(messages) != 1 || len(answers) != 0 || !bytes.Equal(messages[0].PDU, header) {
			t.Fatalf("%x gave %d messages and %d answers", packet, len(messages), len(answers))
		}
		gatewaytest.Require(t, messages[0], "malformed packet", map[string]string{"protocol": "IP"})
	}
}

func TestNewPrefixIsAdvertisedWithoutTheOld(t *testing.T) {
	l := gatewaytest.New(t, false)
	old, next := l.Addresses(gatewaytest.Bearer).Prefix, gateway.SparePrefix(2)
	if err := l.Renumber(gatewaytest.Bearer, next); err != nil {
		t.Fatal(err)
	}
	all := l.Messages(0)
	withdrawal, offer := all[len(all)-2], all[len(all)-1]
	gatewaytest.Require(t, withdrawal, "Router Advertisement", map[string]string{"prefix": "", "withdrawn_prefix": old.String()})
	gatewaytest.Require(t, offer, "Router Advertisement", map[string]string{"prefix": next.String()})
	if bytes.Contains(offer.PDU, old.Addr().AsSlice()) || bytes.Contains(withdrawal.PDU, next.Addr().AsSlice()) {
		t.Error("an advertisement has both prefixes")
	}
}

func TestKernelFollowsRouterAdvertisements(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	l := gatewaytest.New(t, false)
	tun := l.PlugIntoKernel()
	first, second := l.Addresses(gatewaytest.Bearer).Prefix, gateway.SparePrefix(2)
	tun.Address(first, false)
	for _, move := range [][2]netip.Prefix{{first, second}, {second, first}} {
		if err := l.Renumber(gatewaytest.Bearer, move[1]); err != nil {
			t.Fatal(err)
		}
		tun.Address(move[0], true)
		if _, err := l.Stack().Ping(t.Context(), tun.Address(move[1], false)); err != nil {
			t.Error(err)
		}
	}
	if err := l.Renumber(9, first); !errors.Is(err, gateway.ErrNoIPv6) {
		t.Errorf("renumbering a bearer that does not exist: %v", err)
	}
}
