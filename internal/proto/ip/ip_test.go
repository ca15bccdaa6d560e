package ip

import (
	"bytes"
	"errors"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

var (
	a4, b4       = netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	a6, b6, home = netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("2001:db8::2"), netip.MustParseAddr("2001:db8:1::3")
)

func datagram(from, to netip.Addr, size int) Datagram {
	return Datagram{netip.AddrPortFrom(from, 40000), netip.AddrPortFrom(to, 9), bytes.Repeat([]byte("abc"), size/3)}
}

func samples() []Packet {
	return []Packet{
		datagram(a4, b4, 3).Packet(), datagram(a6, b6, 9).Packet(),
		{Source: a6, Destination: b6, HomeSource: home, Protocol: NoNextHeader, Payload: []byte{}},
		{Source: b6, Destination: a6, HomeDestination: home, Protocol: NoNextHeader, Payload: []byte{}},
	}
}

func TestTsharkReadsHeadersAndJoinsFragments(t *testing.T) {
	var packets []capture.Packet
	for _, p := range samples() {
		packets = append(packets, capture.Packet{Dissector: Dissector, PDU: p.Encode()})
		p.HopLimit = defaultHopLimit
		if got, err := Parse(p.Encode()); err != nil || !reflect.DeepEqual(got, p) {
			t.Errorf("%+v came back as %+v, %v", p, got, err)
		}
	}
	for _, d := range []Datagram{datagram(a4, b4, 3000), datagram(a6, b6, 3000)} {
		for _, piece := range Split(d.Packet().Encode(), 1400, 7) {
			packets = append(packets, capture.Packet{Dissector: Dissector, PDU: piece})
		}
	}
	got := testenv.DissectWith(t, testenv.Profile{"preferences": "udp.check_checksum: TRUE\nip.check_checksum: TRUE\n"}, packets,
		"udp.checksum.status", "udp.length", "ipv6.opt.mipv6.home_address", "ipv6.routing.mipv6.home_address")
	for i, want := range map[int]testenv.Dissection{
		0: {"udp.checksum.status": "1"}, 1: {"udp.checksum.status": "1"},
		2: {"ipv6.opt.mipv6.home_address": home.String()}, 3: {"ipv6.routing.mipv6.home_address": home.String()},
		6: {"udp.checksum.status": "1", "udp.length": "3008"}, 9: {"udp.checksum.status": "1", "udp.length": "3008"},
	} {
		got[i].Require(t, want)
	}
}

func TestReassembly(t *testing.T) {
	for _, d := range []Datagram{datagram(a4, b4, 3000), datagram(a6, b6, 3000)} {
		whole := d.Packet().Encode()
		pieces := Split(whole, 1280, 1)
		if slices.ContainsFunc(pieces, func(p []byte) bool { return len(p) > 1280 }) {
			t.Error("a fragment is longer than the MTU")
		}
		if _, err := Parse(pieces[0]); !errors.Is(err, ErrFragment) {
			t.Errorf("Parse of a fragment: %v", err)
		}
		var r Reassembler
		for _, i := range []int{2, 0, 0} {
			if got, err := r.Add(pieces[i]); got != nil || err != nil {
				t.Fatalf("fragment %d gave %d octets, %v", i, len(got), err)
			}
		}
		if got, err := r.Add(pieces[1]); err != nil || !bytes.Equal(got, whole) {
			t.Errorf("got %d octets of %d, %v", len(got), len(whole), err)
		}
		_, _ = r.Add(pieces[0])
		if _, err := r.Add(Split(whole, 1000, 1)[1]); err == nil {
			t.Error("fragments that overlap were taken")
		}
		for id := range uint32(100) {
			_, _ = r.Add(Split(whole, 1280, id)[0])
		}
		if len(r.unfinished) != maxUnfinished {
			t.Errorf("%d unfinished packets are held", len(r.unfinished))
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	for _, c := range []struct {
		sample, at int
		want       string
	}{
		{0, 0, "IP version"}, {0, 3, "IPv4 lengths"}, {0, 12, "header checksum"}, {0, 25, "UDP length"}, {0, 29, "UDP checksum"},
		{1, 4, "payload length"}, {1, 50, "UDP checksum"}, {2, 41, "cut short"}, {2, 47, "cut short"}, {3, 43, "one address"},
	} {
		b := samples()[c.sample].Encode()
		b[c.at] ^= 0x80
		p, err := Parse(b)
		if err == nil {
			_, err = p.UDP()
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("sample %d with octet %d changed: %v; want %q", c.sample, c.at, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, p := range samples() {
		f.Add(p.Encode(), p.Encode())
	}
	pieces := Split(datagram(a6, b6, 60).Packet().Encode(), 96, 1)
	f.Add(pieces[0], pieces[1])
	f.Fuzz(func(t *testing.T, first, second []byte) {
		var r Reassembler
		_, _ = r.Add(first)
		whole, _ := r.Add(second)
		p, err := Parse(whole)
		if err != nil || p.HopLimit == 0 {
			return
		}
		_, _ = p.UDP()
		if again, err := Parse(p.Encode()); err != nil || !reflect.DeepEqual(again, p) {
			t.Errorf("%+v came back as %+v, %v", p, again, err)
		}
	})
}
