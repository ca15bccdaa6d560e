package mip6

import (
	"bytes"
	"encoding/hex"
	"net/netip"
	"testing"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv6"

	"ltebench/hw/rf"
	"ltebench/internal/proto/ip"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

var (
	home, agent    = netip.MustParseAddr("2001:db8:1::1"), netip.MustParseAddr("2001:db8::2")
	careOf, v4, w4 = netip.MustParseAddr("2001:db8:2::1"), netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
)

type sample struct {
	Message
	want testenv.Dissection
}

func samples() []sample {
	return []sample{
		{
			Update{Sequence: 7, Home: true, Router: true, Lifetime: time.Minute, Options: Options{AlternateCareOf: careOf, IPv4Home: netip.IPv4Unspecified()}},
			testenv.Dissection{"mip6.bu.a_flag": "0", "mip6.bu.h_flag": "1", "mip6.bu.lifetime": "15", "mip6.acoa.acoa": careOf.String(), "mip6.ipv4ha.ha": "0.0.0.0", "mip6.ipv4ha.preflen": "32"},
		},
		{
			Update{Acknowledge: true, ForceUDP: true, Options: Options{IPv4CareOf: v4}},
			testenv.Dissection{"mip6.bu.a_flag": "1", "mip6.bu.h_flag": "0", "mip6.bu.f_flag": "1", "mip6.ipv4coa.addr": v4.String()},
		},
		{
			Ack{Status: SequenceOutOfWindow, Router: true, Sequence: 9, Options: Options{IPv4Refusal: IncorrectIPv4Home, IPv4Refused: v4, NAT: true}},
			testenv.Dissection{"mip6.ba.status": "135", "mip6.ba.k_flag": "0", "mip6.nemo.ba.r_flag": "1", "mip6.ipv4aa.sts": "130", "mip6.ipv4ha.preflen": "0", "mip6.ipv4ha.ha": v4.String(), "mip6.natd.f_flag": "1"},
		},
		{Revocation{TriggerAdministrative, 3}, testenv.Dissection{"mip6.bri_r.trigger": "1", "mip6.bri_seqnr": "3"}},
		{RevocationAck{NoSuchBinding, 3}, testenv.Dissection{"mip6.bri_status": "128"}},
	}
}

func TestEveryMessageOnEveryPath(t *testing.T) {
	var packets []capture.Packet
	var wanted []testenv.Dissection
	var fields []string
	for _, s := range samples() {
		for name := range s.want {
			fields = append(fields, name)
		}
		for _, path := range []Path{{home, agent, home, w4, 0}, {home, agent, careOf, w4, 0}, {home, agent, v4, w4, 0}, {home, agent, v4, w4, 40000}} {
			for _, p := range []ip.Packet{path.Up(s.Message), path.Down(s.Message)} {
				packet := path.Carry(p).Encode()
				packets, wanted = append(packets, capture.Packet{Dissector: ip.Dissector, PDU: packet}), append(wanted, s.want)
				outer, _ := ip.Parse(bytes.Clone(packet))
				inner, _, _ := Unwrap(outer)
				if got, err := Parse(inner); got != s.Message {
					t.Errorf("%+v came back as %+v, %v", s.Message, got, err)
				}
				inner.Payload[len(inner.Payload)-1]++
				if _, err := Parse(inner); err == nil {
					t.Error("a wrong checksum was taken")
				}
			}
		}
	}
	for i, got := range testenv.DissectWith(t, testenv.Profile{"decode_as_entries": "decode_as_entry: udp.port,4191,(none),IPv4\n"}, packets, fields...) {
		got.Require(t, wanted[i])
	}
}

// The examples of TS 23.003 clauses 21.2.2 and 19.3.2.
func TestNames(t *testing.T) {
	if got := HAAPN("internet", rf.PLMN{MCC: "345", MNC: "12"}); got != "internet.ha-apn.mnc012.mcc345.pub.3gppnetwork.org" {
		t.Error(got)
	}
	if got := RootNAI("234150999999999", 2); got != "0234150999999999@nai.epc.mnc015.mcc234.3gppnetwork.org" {
		t.Error(got)
	}
	for name, want := range map[string]bool{"internet": true, "A-1.b": true, "": false, "a..b": false, "-a": false, "a b": false, "a\n": false} {
		if IsAPN(name) != want {
			t.Errorf("IsAPN(%q) is not %t", name, want)
		}
	}
}

func reply() []byte {
	m := &dhcpv6.Message{MessageType: dhcpv6.MessageTypeReply}
	m.AddOption(HomeNetwork{"a.bc", w4, agent}.Option())
	return m.ToBytes()
}

func TestHomeNetworkOption(t *testing.T) {
	want, _ := hex.DecodeString("07000000" + "00450032" + "00310006016102626300" +
		"0048001020010db8000000000000000000000002" + "004800100064ff9b0000000000000000c0000202")
	m, _ := dhcpv6.MessageFromBytes(want)
	if got, err := ParseHomeNetwork(m); !bytes.Equal(reply(), want) || got != (HomeNetwork{"a.bc", w4, agent}) {
		t.Errorf("wrote %x; read %+v, %v", reply(), got, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, s := range samples() {
		f.Add(Path{Home: home, Agent: agent}.Up(s.Message).Payload)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		p := ip.Packet{Source: home, Destination: agent, Protocol: ip.Mobility, Payload: bytes.Clone(b)}
		if len(b) > 6 {
			p.Payload[4], p.Payload[5] = 0, 0
			p.Payload[4], p.Payload[5] = byte(p.Checksum()>>8), byte(p.Checksum())
		}
		if m, err := Parse(p); err == nil {
			if again, err := Parse(Encode(p, m)); again != m {
				t.Errorf("%+v came back as %+v, %v", m, again, err)
			}
		}
	})
}

func FuzzHomeNetwork(f *testing.F) {
	f.Add(reply())
	f.Fuzz(func(t *testing.T, b []byte) {
		if m, err := dhcpv6.MessageFromBytes(b); err == nil {
			if h, err := ParseHomeNetwork(m); err == nil && (len(h.Name) > 253 || h.IPv4.Is6() || h.IPv6.Is4()) {
				t.Errorf("got %+v", h)
			}
		}
	})
}
