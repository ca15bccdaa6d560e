package sipstack

import (
	"bytes"
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"ltebench/internal/proto/sipmsg"
)

// Media is one end of a session's offers and answers (RFC 3264), with their
// preconditions (RFC 3312). Nothing is decoded, so it takes any codec.
type Media struct {
	Address netip.Addr
	// Ports has one for each kind that this end offers or takes.
	Ports map[sipmsg.Kind]uint16
	// Preconditions says that they are offered, or taken up if the other end offers them.
	Preconditions bool
	Reserved      bool // this end has its resources
	Holding       bool
	// NoRTCP turns RTCP off in its descriptions. An answer also does so if the offer has.
	NoRTCP bool
	// Insists is a direction that answers have whatever was offered, as a faulty UE's do.
	Insists sipmsg.Direction

	Local, Remote sipmsg.SDP
	last          sipmsg.Part
}

// firstOffer has the codecs of TS 26.114. The first is octet-aligned, as Wireshark assumes;
// the second is for phones that take AMR-WB only in its bandwidth-efficient form.
func firstOffer(kind sipmsg.Kind) sipmsg.Stream {
	if kind == sipmsg.Video {
		return sipmsg.Stream{Kind: kind, Protocol: "RTP/AVP", Kbps: 384, Formats: []sipmsg.Format{
			{Payload: "101", RTPMap: "H264/90000", FMTP: "packetization-mode=0;profile-level-id=42e00c"},
		}}
	}
	const modes = "mode-change-capability=2;max-red=220"
	return sipmsg.Stream{Kind: kind, Protocol: "RTP/AVP", Kbps: 49, Formats: []sipmsg.Format{
		{Payload: "97", RTPMap: "AMR-WB/16000/1", FMTP: modes + ";octet-align=1"}, {Payload: "96", RTPMap: "AMR-WB/16000/1", FMTP: modes},
		{Payload: "98", RTPMap: "AMR/8000/1", FMTP: modes},
		{Payload: "99", RTPMap: "telephone-event/16000", FMTP: "0-15"}, {Payload: "100", RTPMap: "telephone-event/8000", FMTP: "0-15"},
	}}
}

// Flows is what this end may do with a kind of media, once both have described it.
func (m *Media) Flows(kind sipmsg.Kind) sipmsg.Direction {
	return m.Local.Stream(kind).Direction & (m.Remote.Stream(kind).Direction.Reverse() | m.Insists)
}

// remoteReserved is also true if the other end has no preconditions.
func (m *Media) remoteReserved() bool {
	return !slices.ContainsFunc(m.Remote.Streams, func(s sipmsg.Stream) bool {
		return m.Local.Stream(s.Kind).QoS != nil && s.QoS != nil && !s.QoS.Local
	})
}

// owesUpdate reports whether the other end has yet to hear of this end's resources.
func (m *Media) owesUpdate() bool {
	return m.Reserved && slices.ContainsFunc(m.Local.Streams, func(s sipmsg.Stream) bool {
		return s.QoS != nil && !s.QoS.Local && m.Remote.Stream(s.Kind).QoS != nil
	})
}

func (m *Media) wanted() sipmsg.Direction {
	if m.Holding {
		return sipmsg.Send
	}
	return sipmsg.Send | sipmsg.Receive
}

func (m *Media) status(theirs *sipmsg.Preconditions) *sipmsg.Preconditions {
	return &sipmsg.Preconditions{Local: m.Reserved, Remote: theirs != nil && theirs.Local, NeedsRemote: theirs != nil}
}

// describe raises the version only if something has changed.
func (m *Media) describe(streams []sipmsg.Stream) sipmsg.Part {
	if m.Local.Origin, m.Local.Streams = m.Address, streams; !bytes.Equal(m.last.Data, m.Local.Part().Data) {
		m.Local.Version++
		m.last = m.Local.Part()
	}
	return m.last
}

// offer has a refused audio stream if there are no Ports, as USSD needs.
func (m *Media) offer() sipmsg.Part {
	streams := slices.Clone(m.Local.Streams)
	for _, kind := range []sipmsg.Kind{sipmsg.Audio, sipmsg.Video} {
		if len(m.Local.Streams) == 0 && (kind == sipmsg.Audio || m.Ports[kind] != 0) {
			s := firstOffer(kind)
			s.At, s.NoRTCP = netip.AddrPortFrom(m.Address, m.Ports[kind]), m.NoRTCP
			streams = append(streams, s)
		}
	}
	for i := range streams {
		s := &streams[i]
		if s.Direction, s.QoS = m.wanted(), nil; m.Holding {
			s.Direction &= m.Local.Stream(s.Kind).Direction
		}
		if theirs := m.Remote.Stream(s.Kind).QoS; m.Preconditions && (theirs != nil || len(m.Remote.Streams) == 0) {
			s.QoS = m.status(theirs)
		}
	}
	return m.describe(streams)
}

// accept takes an answer, and keeps for later offers only what that has chosen.
func (m *Media) accept(answer sipmsg.SDP) {
	m.Remote = answer
	for i := range min(len(m.Local.Streams), len(answer.Streams)) {
		if s, theirs := &m.Local.Streams[i], answer.Streams[i]; theirs.At.Port() == 0 {
			s.At = netip.AddrPort{}
		} else {
			s.Formats = theirs.Formats
		}
	}
}

func (m *Media) answer(offer sipmsg.SDP) sipmsg.Part {
	m.Remote = offer
	var streams []sipmsg.Stream
	for _, theirs := range offer.Streams {
		s := sipmsg.Stream{Kind: theirs.Kind, Protocol: theirs.Protocol, Formats: choose(theirs.Formats), Kbps: theirs.Kbps, NoRTCP: m.NoRTCP || theirs.NoRTCP}
		taken := slices.ContainsFunc(streams, func(other sipmsg.Stream) bool { return other.Kind == s.Kind && other.At.Port() != 0 })
		if port := m.Ports[s.Kind]; port != 0 && !taken && theirs.At.Port() != 0 && strings.HasPrefix(s.Protocol, "RTP/AVP") {
			s.At, s.Direction = netip.AddrPortFrom(m.Address, port), theirs.Direction.Reverse()&m.wanted()|m.Insists
			if m.Preconditions && theirs.QoS != nil {
				s.QoS = m.status(theirs.QoS)
				s.QoS.Confirm = !theirs.QoS.Local
			}
		}
		streams = append(streams, s)
	}
	return m.describe(streams)
}

// choose keeps the first codec, and the telephone events at its clock rate.
func choose(offered []sipmsg.Format) []sipmsg.Format {
	const events = "telephone-event/"
	isEvents := func(f sipmsg.Format) bool { return strings.HasPrefix(strings.ToLower(f.RTPMap), events) }
	rate := func(f sipmsg.Format) string { return cmp.Or(strings.Split(f.RTPMap+"/", "/")[1], "8000") }
	codec := offered[max(0, slices.IndexFunc(offered, func(f sipmsg.Format) bool { return !isEvents(f) }))]
	if i := slices.IndexFunc(offered, func(f sipmsg.Format) bool { return f != codec && isEvents(f) && rate(f) == rate(codec) }); i >= 0 {
		return []sipmsg.Format{codec, offered[i]}
	}
	return []sipmsg.Format{codec}
}
