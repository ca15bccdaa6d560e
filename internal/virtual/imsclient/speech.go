package imsclient

import (
	"net/netip"
	"strconv"
	"time"

	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/rtp"
	"ltebench/internal/proto/sipmsg"
)

// The model's user never speaks, so it sends one silence descriptor in eight
// frames (TS 26.193). It has no camera, and sends no video.
const (
	silencePeriod    = 160 * time.Millisecond
	samplesPerPeriod = 16000 * 160 / 1000
	periodsPerReport = 12
	// silence is an octet-aligned AMR-WB payload with frame type 9 (RFC 4867).
	silence = "\xf0\x4c\x00\x00\x00\x00\x00"
)

// speech is a call's audio stream.
type speech struct {
	speaking bool
	periods  int
	sent     rtp.Header
	heard    *rtp.Header
}

func (c *call) speak() {
	if !c.speaking && !c.ussd {
		c.speaking, c.sent.SSRC = true, uint32(c.Ports[sipmsg.Audio])
		c.line.stack.After(silencePeriod, c.sendSpeech)
	}
}

func (c *call) sendSpeech() {
	l, own, theirs := c.line, c.Local.Stream(sipmsg.Audio), c.Remote.Stream(sipmsg.Audio)
	if !c.Live() || own.Kind == "" || theirs.Kind == "" {
		return
	}
	send := func(offset uint16, payload []byte) {
		above := func(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr(), a.Port()+offset) }
		l.stack.Send(ip.Datagram{From: above(own.At), To: above(theirs.At), Payload: payload}.Packet())
	}
	c.sent.Timestamp += samplesPerPeriod
	if sends := c.Flows(sipmsg.Audio)&sipmsg.Send != 0 || l.Has(sendsWhileHeld); sends && c.shown.State != Held && !l.Has(sendsNoSpeech) {
		payload, _ := strconv.ParseUint(theirs.Formats[0].Payload, 10, 7) // an odd one is the peer's loss
		c.sent.PayloadType, c.sent.Sequence = uint8(payload), c.sent.Sequence+1
		send(0, c.sent.Packet([]byte(silence)))
	}
	if c.periods++; c.periods%periodsPerReport == 0 && !own.NoRTCP && !theirs.NoRTCP {
		send(1, rtp.Report(c.sent.SSRC, c.heard))
		c.heard = nil
	}
	l.stack.After(silencePeriod, c.sendSpeech)
}

func (l *Line) datagram(d ip.Datagram, _ []byte) {
	if d.To.Port() == resolverPort && l.resolved != nil {
		l.resolved(d)
		return
	}
	for _, c := range l.calls {
		if h, err := rtp.Parse(d.Payload); err == nil && c.Ports[sipmsg.Audio] == d.To.Port() && !l.Has(hearsNoSpeech) {
			c.heard = &h
		}
	}
}
