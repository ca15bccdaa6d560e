package homeagent

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/proto/esp"
	"ltebench/internal/proto/ikev2"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/mip6"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/virtual/mobilenode"
	"ltebench/results/journal"
)

func TestResynchronisation(t *testing.T) {
	inBubble(t, func(r *rig) {
		r.cardSQN = 1 << 20
		r.run(6, mobilenode.DNS)
		gatewaytest.Require(t, named(r.Messages(0), "IKE_AUTH Request")[1], "IKE_AUTH Request", fields{"eap_subtype": "AKA-Synchronization-Failure"})
		r.last("Binding Acknowledgement", fields{"status": "0"})
	})
}

func TestRedirect(t *testing.T) {
	for _, exchange := range []ikev2.Exchange{ikev2.IKESAInit, ikev2.IKEAuth} {
		inBubble(t, func(r *rig) {
			r.agent.Set(Options{Redirect: exchange})
			r.run(6, mobilenode.DNS)()
			r.last("IKE_SA_INIT Request", fields{"redirected_from": Name})
			r.last("Binding Acknowledgement", fields{"host": OtherName, "status": "0"})
			r.run(6, mobilenode.DNS, "no-redirect-support")
			r.last("Binding Acknowledgement", fields{"host": Name, "status": "0"})
		})
	}
}

func TestWrongProofGetsNoPrefix(t *testing.T) {
	for fault, want := range map[mobilenode.Fault]fields{
		"wrong-eap-res":    {"eap_code": "Failure"},
		"wrong-eap-mac":    {"eap_code": "Failure"},
		"auth-without-msk": {"error": "AUTHENTICATION_FAILED", "home_prefix": ""},
	} {
		inBubble(t, func(r *rig) {
			r.run(6, mobilenode.DNS, fault)()
			r.last("IKE_AUTH Response", want)
			messages, answers := r.Exchange(r.datagram(ikev2.Port, r.newest().Seal(ikev2.Initiator, ikev2.Message{Header: r.header(ikev2.IKEAuth)}.Encode())))
			if messages[0].Name != "malformed packet" || len(answers) > 0 {
				t.Errorf("%s: the IKE SA goes on", fault)
			}
		})
	}
}

// hold lets through only the node's first packets.
func (r *rig) hold(after int) {
	r.sends = func(p []byte) [][]byte {
		if after--; after < 0 {
			return nil
		}
		return [][]byte{p}
	}
}

func TestStrangerIsRefusedAndNotStored(t *testing.T) {
	const stranger = "262019876543210"
	inBubble(t, func(r *rig) {
		r.hold(3)
		r.run(4, mobilenode.DNS)()
		response := r.ask(ikev2.IKEAuth, ikev2.Payloads{IDi: &ikev2.ID{Type: ikev2.IDRFC822, Data: mip6.RootNAI(stranger, 2)}})
		if response.Refused() != "AUTHENTICATION_FAILED" || r.hss.sqn != 0 {
			t.Errorf("%q, at SQN %d", response.Refused(), r.hss.sqn)
		}
		if m := r.last("IKE_AUTH Request", fields{"idi_is_nai": "false"}); strings.Contains(fmt.Sprintf("%v%s", m.Fields, []byte(m.Deciphered)), stranger) {
			t.Error("its IMSI is in the journal")
		}
	})
}

func TestRepeatsAndDamageChangeNothing(t *testing.T) {
	count := func(r *rig) map[string]int {
		counts := map[string]int{}
		for _, m := range r.Messages(0) {
			counts[m.Name+" "+m.Fields["protocol"].String()]++
		}
		return counts
	}
	inBubble(t, func(r *rig) {
		r.sends = func(p []byte) [][]byte { return [][]byte{p, p} }
		r.run(6, mobilenode.DHCP, "sends-malformed-packets")
		r.last("malformed packet", fields{"protocol": "ESP", "reason": "a replayed ESP sequence number"})
		got := count(r)
		for name, want := range map[string]int{
			"IKE_SA_INIT Request ": 1, "IKE_AUTH Request ": 3, "IKEv2 retransmission ": 10, "Binding Acknowledgement ": 1,
			"malformed packet DHCPv6": 2, "malformed packet IKEv2": 10, "malformed packet ESP": 3,
		} {
			if got[name] != want {
				t.Errorf("%s: %d, want %d", name, got[name], want)
			}
		}
	})
}

func TestRefusalsOfIKESAInit(t *testing.T) {
	inBubble(t, func(r *rig) {
		send := func(change func(*ikev2.Message)) *journal.Message {
			m := ikev2.Message{
				Header:   ikev2.Header{InitiatorSPI: ikev2.NewSPI(), Exchange: ikev2.IKESAInit, Initiator: true},
				Payloads: ikev2.Payloads{Proposals: []ikev2.Proposal{ikev2.AES.Proposal(1, 0)}, KE: ikev2.NewKeyExchange().KE(), Nonce: ikev2.NewNonce()},
			}
			change(&m)
			messages, _ := r.Exchange(r.datagram(ikev2.Port, m.Encode()))
			return messages[len(messages)-1]
		}
		gatewaytest.Require(t, send(func(m *ikev2.Message) { m.KE.Group = 14 }), "IKE_SA_INIT Response", fields{"error": "INVALID_KE_PAYLOAD"})
		gatewaytest.Require(t, send(func(m *ikev2.Message) { m.Proposals[0].Protocol = ikev2.ESP }), "IKE_SA_INIT Response", fields{"error": "NO_PROPOSAL_CHOSEN"})
		gatewaytest.Require(t, send(func(m *ikev2.Message) { clear(m.KE.Data) }), "malformed packet", fields{"reason": "a public value outside the group"})
		gatewaytest.Require(t, send(func(m *ikev2.Message) { m.Nonce = nil }), "malformed packet", nil)

		r.run(4, mobilenode.DNS)()
		for range 2 * maxAssociations {
			gatewaytest.Require(t, send(func(*ikev2.Message) {}), "IKE_SA_INIT Response", fields{"suite": "aes-xcbc"})
		}
		if err := r.agent.Revoke(); err != nil || len(r.agent.associations) != maxAssociations {
			t.Errorf("after many beginnings there are %d IKE SAs; revoking: %v", len(r.agent.associations), err)
		}
	})
}

func TestChildSAs(t *testing.T) {
	inBubble(t, func(r *rig) {
		r.run(6, mobilenode.DNS)()
		everything := ikev2.Selectors{ikev2.Select(netip.MustParsePrefix("::/0"))}
		create := func(tsi ikev2.Selectors) ikev2.Message {
			return r.ask(ikev2.CreateChildSA, ikev2.Payloads{
				Proposals: []ikev2.Proposal{ikev2.AES.Proposal(1, 0x1234)}, Nonce: ikev2.NewNonce(), TSi: tsi, TSr: everything,
				Notifies: []ikev2.Notify{{Type: ikev2.UseTransportMode}},
			})
		}
		if got := create(ikev2.Selectors{ikev2.Select(ForeignPrefix())}).Refused(); got != "TS_UNACCEPTABLE" {
			t.Errorf("for an address outside the home prefix: %q", got)
		}
		made := create(everything)
		if s := made.TSr[0]; s.Protocol != ip.Mobility || s.Last != r.agent.host.IPv6 || made.TSi[0].First != r.agent.HomePrefix().Addr() {
			t.Errorf("narrowed to %v and %v", made.TSi, made.TSr)
		}
		choice, _ := made.Choose(1, ikev2.AES)
		deleted := r.ask(ikev2.Informational, ikev2.Payloads{Deletes: []ikev2.Delete{{Protocol: ikev2.ESP, SPIs: []uint32{0x1234, 0x9999}}}})
		if !slices.Equal(deleted.Deletes[0].SPIs, []uint32{choice.PeerSPI}) {
			t.Errorf("deleted %v, not %#x", deleted.Deletes, choice.PeerSPI)
		}
		for range maxChildren {
			made = create(everything)
		}
		if made.Refused() != "NO_ADDITIONAL_SAS" {
			t.Errorf("beyond the limit: %q", made.Refused())
		}
		if got := r.ask(ikev2.CreateChildSA, ikev2.Payloads{}).Refused(); got != "INVALID_SYNTAX" || !errors.Is(r.agent.Revoke(), ErrNoBinding) {
			t.Errorf("an empty request gave %q, or left the binding", got)
		}
	})
}

func TestBindingUpdates(t *testing.T) {
	inBubble(t, func(r *rig) {
		r.run(4, mobilenode.DNS)()
		path := r.path()
		send := func(path mip6.Path, m mip6.Update) (mip6.Ack, []*journal.Message) {
			messages, _ := r.Exchange(r.protect(path, path.Up(m)))
			if len(messages) == 1 {
				return mip6.Ack{}, messages
			}
			inner, _, _ := mip6.Unwrap(assert.Must(ip.Parse(messages[1].Deciphered)))
			return assert.Must(mip6.Parse(inner)).(mip6.Ack), messages
		}
		here := mip6.Options{IPv4CareOf: path.CareOf}
		for _, c := range []struct {
			update mip6.Update
			want   mip6.Ack
		}{
			{mip6.Update{Sequence: 1, Home: true, Lifetime: time.Minute}, mip6.Ack{Status: mip6.SequenceOutOfWindow, Sequence: 1}},
			{mip6.Update{Sequence: 0x8002, Home: true, Lifetime: time.Minute}, mip6.Ack{Status: mip6.SequenceOutOfWindow, Sequence: 1}},
			{mip6.Update{Sequence: 2, Lifetime: time.Minute}, mip6.Ack{Status: mip6.HomeRegistrationRequired, Sequence: 2}},
			{mip6.Update{Sequence: 3, Home: true, Lifetime: time.Minute, Options: here}, mip6.Ack{Sequence: 3, Lifetime: time.Minute}},
			{
				mip6.Update{Sequence: 4, Home: true, Lifetime: time.Hour, Options: mip6.Options{IPv4CareOf: gateway.IPv4(), IPv4Home: netip.IPv4Unspecified()}},
				mip6.Ack{Sequence: 4, Lifetime: MaxLifetime, Options: mip6.Options{NAT: true, IPv4Refusal: mip6.NoDynamicIPv4Home, IPv4Refused: netip.IPv4Unspecified()}},
			},
			{mip6.Update{Sequence: 5, Home: true}, mip6.Ack{Sequence: 5}},
			{mip6.Update{Sequence: 6, Home: true}, mip6.Ack{Status: mip6.NotHomeAgent, Sequence: 6}},
			{mip6.Update{Sequence: 7, Home: true, Lifetime: time.Minute, Options: here}, mip6.Ack{Sequence: 7, Lifetime: time.Minute}},
		} {
			if got, _ := send(path, c.update); got != c.want {
				t.Errorf("%+v got %+v", c.update, got)
			}
		}
		other := path
		other.Home = path.Home.Next()
		if _, messages := send(other, mip6.Update{Sequence: 8, Home: true}); len(messages) != 1 {
			t.Error("an update for another home address than the SA's was answered")
		}
		r.last("Binding Update", fields{"protected": "true", "discarded": "true"})
		if _, answers := r.Exchange(path.Carry(path.Up(mip6.Update{Sequence: 9, Home: true})).Encode()); len(answers) > 0 {
			t.Error("an unprotected update was answered")
		}
		r.last("Binding Update", fields{"protected": "false", "discarded": "true"})

		if err := r.agent.Revoke(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Minute)
		if sent := len(named(r.Messages(0), "Binding Revocation Indication")); sent != 2 || !errors.Is(r.agent.Revoke(), ErrNoBinding) {
			t.Errorf("a revocation with no answer was sent %d times, or the binding outlived its minute", sent)
		}
	})
}

func TestRevocationFollowsARekeyedChildSA(t *testing.T) {
	inBubble(t, func(r *rig) {
		r.run(6, mobilenode.DNS)()
		old := r.newest().children[1]
		r.ask(ikev2.Informational, ikev2.Payloads{Deletes: []ikev2.Delete{{Protocol: ikev2.ESP, SPIs: []uint32{old.out.SPI()}}}})
		if err := r.agent.Revoke(); !errors.Is(err, ErrNoBinding) {
			t.Errorf("revoking with no child SA: %v", err)
		}
		r.ask(ikev2.CreateChildSA, ikev2.Payloads{
			Proposals: []ikev2.Proposal{ikev2.AES.Proposal(1, 0x1234)}, Nonce: ikev2.NewNonce(), TSi: old.tsi, TSr: old.tsr,
			Notifies: []ikev2.Notify{{Type: ikev2.UseTransportMode}},
		})
		if err := r.agent.Revoke(); err != nil {
			t.Fatal(err)
		}
		if spi := assert.Must(esp.SPI(assert.Must(ip.Parse(r.last("Binding Revocation Indication", nil).PDU)))); spi != 0x1234 {
			t.Errorf("it went under SPI %#x", spi)
		}
	})
}

// The request is laid out as in RFC 6610 clauses 3.1 and 4.1.1, without our encoder.
func TestRequestThatNamesTwoHomeNetworks(t *testing.T) {
	const request = "\x0b\x01\x02\x03" + "\x00\x06\x00\x0a\x00\x31\x00\x45\x00\x47\x00\x48\x00\x49" + "\x00\x31\x00\x03\x01a\x00" +
		"\x00\x31\x00\x33\x08internet\x06ha-apn\x06mnc001\x06mcc001\x03pub\x0b3gppnetwork\x03org\x00"
	inBubble(t, func(r *rig) {
		r.Exchange(ip.Datagram{From: netip.MustParseAddrPort("[fe80::5]:546"), To: netip.MustParseAddrPort("[ff02::1:2]:547"), Payload: []byte(request)}.Packet().Encode())
		r.last("DHCP Information-Request", fields{"requests_home_network": "true", "asks_for": Name})
		r.last("DHCP Reply", fields{"ipv6": "2001:2::20"})
	})
}

func TestUnknownHomeNetworkGetsNoAgent(t *testing.T) {
	inBubble(t, func(r *rig) {
		r.run(6, mobilenode.DHCP, "ha-apn-without-operator")
		r.last("DHCP Information-Request", fields{"home_network": "internet", "asks_for": ""})
		r.last("DHCP Reply", fields{"ipv4": "", "ipv6": ""})
	})
}

// survives requires that a packet cause no trouble, and that the agent still serve a node afterwards.
func (r *rig) survives(packet []byte) {
	r.Exchange(packet)
	r.hold(100)
	seq := r.Journal.Last()
	r.run(6, mobilenode.DNS)
	if len(named(r.Messages(seq), "Binding Acknowledgement")) == 0 || slices.ContainsFunc(r.Journal.After(0), func(e journal.Event) bool { return e.Trouble != nil }) {
		r.Errorf("the agent does not get over %x", packet)
	}
}

// FuzzAgent gives a payload to one of the agent's readers, with the protection
// that gets it there, at some stage of a registration.
func FuzzAgent(f *testing.F) {
	f.Add(uint8(0), uint8(3), []byte("\x00\x00\x00\x00\x00\x00\x00\x01"))
	f.Add(uint8(1), uint8(7), []byte("\x80\x00\x00\x01\x00\x00\x00\x01"))
	f.Add(uint8(2), uint8(7), mip6.Path{Home: gateway.IPv6(), Agent: gateway.IPv6()}.Up(mip6.Revocation{}).Encode())
	f.Add(uint8(3), uint8(0), append([]byte{11, 1, 2, 3, 0, 49, 0, 3}, "\x01a\x00"...))
	f.Add(uint8(4), uint8(7), []byte{59, 1, 5, 0, 0, 0, 0, 9, 0xc0, 0, 0, 1, 1, 2, 0, 0})
	for stage, p := range map[uint8]ikev2.Payloads{
		3: {IDi: &ikev2.ID{Data: "0" + imsi}}, 4: {EAP: []byte{2, 1, 0, 8, 23, 4, 0, 0}}, 5: {Auth: &ikev2.Auth{}},
		7: {Proposals: []ikev2.Proposal{ikev2.AES.Proposal(1, 9)}, Nonce: make([]byte, 16), KE: &ikev2.KE{Group: 2}},
	} {
		f.Add(uint8(5), stage, ikev2.Message{Header: ikev2.Header{Exchange: ikev2.IKEAuth + ikev2.Exchange(stage/7)}, Payloads: p}.Encode())
	}
	f.Fuzz(func(t *testing.T, reader, stage uint8, payload []byte) {
		payload = bytes.Clone(payload[:min(len(payload), 1000)])
		inBubble(t, func(r *rig) {
			if r.hold(3 + int(stage+3)%6); reader%6 == 4 {
				r.hold(100)
			}
			r.run(4, mobilenode.DNS)()
			switch reader %= 6; {
			case reader < 3:
				r.survives(r.datagram([]uint16{ikev2.Port, ikev2.NATPort, mip6.Port}[reader], payload))
			case reader == 3:
				r.survives(ip.Datagram{From: netip.MustParseAddrPort("[fe80::5]:546"), To: netip.MustParseAddrPort("[ff02::1:2]:547"), Payload: payload}.Packet().Encode())
			case reader == 4 && len(payload) >= 6:
				p := r.path().Up(mip6.Update{})
				p.Payload, payload[4], payload[5] = payload, 0, 0
				payload[4], payload[5] = byte(p.Checksum()>>8), byte(p.Checksum())
				r.survives(r.protect(r.path(), p))
			case reader == 5 && len(payload) >= 28:
				header := ikev2.Message{Header: r.header(ikev2.Exchange(payload[18]))}.Encode()
				header[16] = payload[16]
				r.survives(r.datagram(ikev2.Port, r.newest().Seal(ikev2.Initiator, append(header, payload[28:]...))))
			}
		})
	})
}

func TestUntrustedCertificateIsTheLabsFault(t *testing.T) {
	refusal, deletion := ikev2.Refusal(ikev2.AuthenticationFailed).Notifies, []ikev2.Delete{{Protocol: ikev2.IKE}}
	for name, c := range map[string]struct {
		request ikev2.Payloads
		trouble bool
	}{
		"a refusal":                {ikev2.Payloads{Notifies: refusal}, true},
		"a refusal and a deletion": {ikev2.Payloads{Notifies: refusal, Deletes: deletion}, true},
		"a deletion":               {ikev2.Payloads{Deletes: deletion}, false},
	} {
		inBubble(t, func(r *rig) {
			r.hold(4)
			r.run(4, mobilenode.DNS)()
			r.ask(ikev2.Informational, c.request)
			if trouble := slices.ContainsFunc(r.Journal.After(0), func(e journal.Event) bool {
				return e.Trouble != nil && strings.Contains(e.Trouble.Reason, "certificate")
			}); trouble != c.trouble {
				t.Errorf("after %s, the certificate is blamed: %t", name, trouble)
			}
		})
	}
}
