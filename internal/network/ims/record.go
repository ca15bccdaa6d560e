package ims

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"ltebench/internal/network/sipstack"
	"ltebench/internal/network/trace"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/security"
	"ltebench/internal/proto/sipmsg"
	"ltebench/results/journal"
)

// hide takes the challenge out of a text if, as with the XOR algorithm, the key follows from it.
func (n *ims) hide(text []byte) []byte {
	if n.Algorithm == security.XOR {
		return sipmsg.HideChallenge(text)
	}
	return text
}

// record journals a datagram as its packet, and a message on TCP by itself.
func (n *ims) record(c sipstack.Crossing) {
	raw := n.hide(c.Raw)
	if !bytes.Equal(raw, c.Raw) {
		// ESP may have no cipher. The fields must not have the challenge either.
		var err error
		if c.Message, err = sipmsg.Parse(raw); err != nil {
			return
		}
		c.Sealed = nil
	}
	fields := n.fields(c, raw)
	m := &journal.Message{Layer: journal.SIP, Direction: journal.Uplink, Name: fields.Name(), Fields: trace.Fields(fields), PDU: raw, Dissector: "sip"}
	d := ip.Datagram{From: c.Remote, To: c.Local, Payload: raw}
	if c.Sent {
		m.Direction, d = journal.Downlink, d.Reply(raw)
	}
	if !c.TCP {
		m.PDU, m.Dissector = d.Packet().Encode(), ip.Dissector
	}
	if c.Sealed != nil {
		m.PDU, m.Deciphered = c.Sealed, m.PDU
	}
	n.Journal.Append(journal.Event{Message: m})
}

func (n *ims) malformed(protocol string, why error, packet []byte) {
	if n.Algorithm == security.XOR && protocol != "RTP" {
		why, packet = errors.New(string(n.hide([]byte(why.Error())))), nil
	}
	if packet != nil {
		n.Gateway.Malformed(protocol, why, packet)
		return
	}
	m := trace.Malformed{Protocol: protocol, Reason: why.Error()}
	n.Journal.Append(journal.Event{Message: &journal.Message{Layer: journal.IP, Direction: journal.Uplink, Name: m.Name(), Fields: trace.Fields(m)}})
}

func (n *ims) fields(c sipstack.Crossing, raw []byte) trace.SIP {
	m := c.Message
	head, body, _ := strings.Cut(strings.ToValidUTF8(string(raw), "\uFFFD"), "\r\n\r\n")
	_, headers, _ := strings.Cut(strings.ReplaceAll(head, "\r\n", "\n"), "\n")
	contact, referTo := sipmsg.First(m, "Contact"), sipmsg.First(m, "Refer-To").Main
	f := trace.SIP{
		Method: string(sipmsg.Method(m)), Transport: c.Route.Transport(), Version: 6, Protected: c.SA != nil, Repeat: c.Repeat, Discarded: c.Discarded,
		CallID: m.CallID().Value(), CSeq: m.CSeq().SeqNo, Headers: headers, Body: body,
		From: m.From().Value(), To: m.To().Value(), Contact: contact.Text, Event: sipmsg.First(m, "Event").Main, Expires: expiresOf(m),
		ReferredBy: sipmsg.First(m, "Referred-By").Main, EarlyMedia: sipmsg.Get(m, "P-Early-Media"),
		RecvInfo: sipmsg.Get(m, "Recv-Info"), InfoPackage: sipmsg.Get(m, "Info-Package"),
		ContactMMTel: sipmsg.TagsMMTel(m, "Contact"), AcceptContactMMTel: sipmsg.TagsMMTel(m, "Accept-Contact"),
		PreferredMMTel: sipmsg.IsMMTel(sipmsg.Get(m, "P-Preferred-Service")), FeatureCapsMMTel: sipmsg.TagsMMTel(m, "Feature-Caps"),
		ContactVideo: contact.Has("video"), ContactNumber: sipmsg.Number(contact.Main),
		PrivacyID: sipmsg.Private(m, "id"), PrivacyNone: sipmsg.Private(m, "none"), PrivacyHeader: sipmsg.Private(m, "header"),
		Anonymous: strings.EqualFold(m.From().Address.Host, "anonymous.invalid"),
		ReferTo:   sipmsg.Number(referTo), USSD: sipmsg.USSDIn(m),
	}
	if c.Local.Addr().Is4() {
		f.Version = 4
	}
	if c.SA != nil {
		f.Integrity, f.Cipher = c.SA.Own.Integrity, c.SA.Own.Cipher
	}
	if request, ok := m.(*sip.Request); ok {
		f.RequestURI, f.Initial = request.Recipient.String(), !m.To().Params.Has("tag")
		if f.Dialled = sipmsg.Number(f.RequestURI); f.Initial && request.IsInvite() && !c.Sent {
			f.Party = partyOf(request)
		}
	} else {
		f.Status = new(sipmsg.Status(m))
	}
	for _, known := range slices.Concat(n.ended, n.calls) {
		if known.CallID == f.CallID {
			f.Party = known.party
		}
	}
	if replaced := n.replaced(referTo); replaced != nil {
		f.Replaces = replaced.party
		// A party may also be named by its Contact, which has no number.
		if uri, _, _ := strings.Cut(referTo, "?"); uri == sipmsg.ParseValue(replaced.Contact).Main {
			f.ReferTo = replaced.party
		}
	}
	if d, err := sipmsg.SDPIn(m); err == nil {
		f.Audio, f.Video = direction(d.Stream(sipmsg.Audio)), direction(d.Stream(sipmsg.Video))
		audio := d.Stream(sipmsg.Audio)
		f.Preconditions, f.Reserved = audio.QoS != nil, audio.QoS != nil && audio.QoS.Local
		f.RTCP = audio.Kind != "" && !audio.NoRTCP
	}
	return f
}

func direction(s sipmsg.Stream) string {
	if s.Kind == "" {
		return "none"
	}
	return s.Direction.String()
}
