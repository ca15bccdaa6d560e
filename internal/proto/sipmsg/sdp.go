package sipmsg

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/pion/sdp/v3"
)

// Kind is a kind of media.
type Kind string

// The kinds that calls carry.
const (
	Audio Kind = "audio"
	Video Kind = "video"
)

// Direction is what a stream's owner does with it (RFC 3264).
type Direction uint8

// The bits of a Direction.
const (
	Send Direction = 1 << iota
	Receive
)

var directionNames = [...]string{"inactive", "sendonly", "recvonly", "sendrecv"}

func (d Direction) String() string { return directionNames[d&(Send|Receive)] }

// Reverse is d as the other end sees it.
func (d Direction) Reverse() Direction { return d&Send<<1 | d&Receive>>1 }

// Format is a payload type with its attributes.
type Format struct{ Payload, RTPMap, FMTP string }

// Preconditions is the segmented QoS status of RFC 3312, for both directions at once.
type Preconditions struct {
	Local, Remote bool // whose resources are reserved
	NeedsRemote   bool // mandatory, as the local ones always are
	Confirm       bool // the other end is to tell when it has its own
}

// Stream is one m= line. Port 0 refuses it.
type Stream struct {
	Kind      Kind
	At        netip.AddrPort
	Protocol  string
	Formats   []Format
	Kbps      uint64 // b=AS
	NoRTCP    bool   // b=RS and b=RR are both 0 (RFC 3556)
	Direction Direction
	QoS       *Preconditions
}

// SDP is a session description, as far as a call needs it.
type SDP struct {
	Origin  netip.Addr
	Version uint64
	Streams []Stream
}

// Stream is the first of a kind that is not refused, or the zero Stream.
func (d SDP) Stream(kind Kind) Stream {
	for _, s := range d.Streams {
		if s.Kind == kind && s.At.Port() != 0 {
			return s
		}
	}
	return Stream{}
}

// ErrNoSDP is what SDPIn says of a message without one.
var ErrNoSDP = errors.New("no session description")

// SDPIn reads m's session description.
func SDPIn(m Message) (SDP, error) {
	if data := Body(m, TypeSDP); len(data) > 0 {
		return ParseSDP(data)
	}
	return SDP{}, ErrNoSDP
}

// ParseSDP reads a session description.
func ParseSDP(data []byte) (d SDP, err error) {
	defer survive(&err)
	const maxStreams = 8
	var session sdp.SessionDescription
	// In a multipart body, the last line may have lost its end to the boundary.
	if err := session.UnmarshalString(string(bytes.TrimSpace(data)) + "\r\n"); err != nil {
		return d, fmt.Errorf("SDP: %.200w", err)
	}
	if n := len(session.MediaDescriptions); n == 0 || n > maxStreams {
		return d, fmt.Errorf("SDP with %d media lines", n)
	}
	d.Origin, _ = netip.ParseAddr(session.Origin.UnicastAddress) // it may be a name
	d.Version = session.Origin.SessionVersion
	for _, m := range session.MediaDescriptions {
		s := Stream{Kind: Kind(m.MediaName.Media), Protocol: strings.Join(m.MediaName.Protos, "/"), Direction: Send | Receive}
		var address netip.Addr
		if c := cmp.Or(m.ConnectionInformation, session.ConnectionInformation); c != nil && c.Address != nil {
			address, _ = netip.ParseAddr(c.Address.Address)
		}
		if s.At = netip.AddrPortFrom(address, uint16(m.MediaName.Port.Value)); s.At.Port() != 0 && !address.IsValid() || len(m.MediaName.Formats) == 0 {
			return d, fmt.Errorf("SDP whose %.20s has no IP address or no format", s.Kind)
		}
		for _, payload := range m.MediaName.Formats {
			s.Formats = append(s.Formats, Format{Payload: payload})
		}
		s.Kbps, _ = bandwidth(m.Bandwidth, "AS")
		both := slices.Concat(m.Bandwidth, session.Bandwidth)
		senders, hasSenders := bandwidth(both, "RS")
		receivers, hasReceivers := bandwidth(both, "RR")
		s.NoRTCP = hasSenders && hasReceivers && senders == 0 && receivers == 0
		s.read(session.Attributes)
		s.read(m.Attributes)
		d.Streams = append(d.Streams, s)
	}
	return d, nil
}

// bandwidth is the first of a type.
func bandwidth(lines []sdp.Bandwidth, kind string) (value uint64, found bool) {
	for _, b := range lines {
		if b.Type == kind {
			return b.Bandwidth, true
		}
	}
	return 0, false
}

func (s *Stream) read(attributes []sdp.Attribute) {
	for _, a := range attributes {
		first, rest, _ := strings.Cut(strings.TrimSpace(a.Value), " ")
		for d, name := range directionNames {
			if a.Key == name {
				s.Direction = Direction(d)
			}
		}
		for i := range s.Formats {
			if f := &s.Formats[i]; f.Payload == first && a.Key == "rtpmap" {
				f.RTPMap = rest
			} else if f.Payload == first && a.Key == "fmtp" {
				f.FMTP = rest
			}
		}
		if first == "qos" {
			s.QoS = cmp.Or(s.QoS, new(Preconditions))
			s.QoS.read(a.Key, strings.Fields(rest))
		}
	}
}

func (p *Preconditions) read(key string, words []string) {
	switch {
	case len(words) < 2:
	case key == "curr" && words[0] == "local":
		p.Local = words[1] != "none"
	case key == "curr" && words[0] == "remote":
		p.Remote = words[1] != "none"
	case key == "des" && words[1] == "remote":
		p.NeedsRemote = words[0] == "mandatory"
	case key == "conf":
		p.Confirm = true
	}
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// Part encodes d.
func (d SDP) Part() Part {
	version := either(d.Origin.Is4(), "IP4", "IP6")
	b := fmt.Appendf(nil, "v=0\r\no=- 1 %d IN %s %s\r\ns=-\r\nc=IN %[2]s %[3]s\r\nt=0 0\r\n", d.Version, version, d.Origin)
	for _, s := range d.Streams {
		b = fmt.Appendf(b, "m=%s %d %s", s.Kind, s.At.Port(), s.Protocol)
		for _, f := range s.Formats {
			b = append(b, " "+f.Payload...)
		}
		if b = append(b, "\r\n"...); s.At.Port() != 0 {
			b = append(b, strings.Join(s.lines(), "\r\n")+"\r\n"...)
		}
	}
	return Part{TypeSDP, b}
}

func (s Stream) lines() (lines []string) {
	if s.Kbps != 0 {
		lines = append(lines, fmt.Sprint("b=AS:", s.Kbps))
	}
	if s.NoRTCP {
		lines = append(lines, "b=RS:0", "b=RR:0")
	} else if s.Kbps != 0 {
		lines = append(lines, "b=RS:600", "b=RR:2000")
	}
	for _, f := range s.Formats {
		if f.RTPMap != "" {
			lines = append(lines, "a=rtpmap:"+f.Payload+" "+f.RTPMap)
		}
		if f.FMTP != "" {
			lines = append(lines, "a=fmtp:"+f.Payload+" "+f.FMTP)
		}
	}
	if s.Kind == Audio {
		lines = append(lines, "a=ptime:20", "a=maxptime:240")
	}
	if q := s.QoS; q != nil {
		lines = append(lines,
			"a=curr:qos local "+either(q.Local, "sendrecv", "none"),
			"a=curr:qos remote "+either(q.Remote, "sendrecv", "none"),
			"a=des:qos mandatory local sendrecv",
			"a=des:qos "+either(q.NeedsRemote, "mandatory", "optional")+" remote sendrecv")
		if q.Confirm {
			lines = append(lines, "a=conf:qos remote sendrecv")
		}
	}
	return append(lines, "a="+s.Direction.String())
}
