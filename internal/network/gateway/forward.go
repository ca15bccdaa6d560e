package gateway

import (
	"encoding/binary"
	"net/netip"
	"slices"

	"gvisor.dev/gvisor/pkg/tcpip/header"

	"ltebench/internal/network/ipstack"
	"ltebench/internal/network/trace"
	"ltebench/internal/proto/gtpu"
	"ltebench/results/journal"
)

// maxWaiting is how many downlink packets a bearer keeps during paging.
const maxWaiting = 128

// flow is what the gateway reads of an IP packet.
type flow struct {
	source, destination netip.Addr // zero if it is not IP
	udpSourcePort       uint16     // 0 if it is not UDP
}

func flowOf(packet []byte) (f flow) {
	var udp []byte
	if p := header.IPv4(packet); p.IsValid(len(p)) {
		f.source, f.destination = netip.AddrFrom4(p.SourceAddress().As4()), netip.AddrFrom4(p.DestinationAddress().As4())
		if p.TransportProtocol() == header.UDPProtocolNumber && p.FragmentOffset() == 0 {
			udp = p.Payload()
		}
	} else if p := header.IPv6(packet); p.IsValid(len(p)) {
		f.source, f.destination = netip.AddrFrom16(p.SourceAddress().As16()), netip.AddrFrom16(p.DestinationAddress().As16())
		if p.TransportProtocol() == header.UDPProtocolNumber {
			udp = p.Payload()
		}
	}
	if len(udp) >= header.UDPMinimumSize {
		f.udpSourcePort = binary.BigEndian.Uint16(udp)
	}
	return f
}

func (p *pdn) owns(a netip.Addr) bool {
	return a.IsValid() && (a == p.IPv4 || a == p.linkLocal) || p.Prefix.Contains(a) ||
		slices.ContainsFunc(p.former, func(prefix netip.Prefix) bool { return prefix.Contains(a) })
}

// admit reports whether a packet from the handset is to be delivered. What is
// not IP is, so that it gets into the journal.
func (g *Gateway) admit(p *pdn, packet []byte) bool {
	if ipstack.IsRouterSolicitation(packet) {
		g.Record(journal.Uplink, trace.RouterSolicitation{}, packet, nil)
		g.advertise(p)
		return false
	}
	source := flowOf(packet).source
	switch {
	case g.quiet:
		return false
	case source.Is6() && source.IsLinkLocalUnicast() && p.Prefix.IsValid():
		for _, b := range g.bearers { // a handset may use one such address on all its links
			if b.pdn.linkLocal == source {
				b.pdn.linkLocal = netip.Addr{}
			}
		}
		p.linkLocal = source
	case p.Prefix.Contains(source) && source != p.IPv6:
		p.IPv6 = source
		g.notify()
	}
	return !source.IsValid() || p.owns(source)
}

// SetQuiet stops the gateway from answering the handset and from advertising, or
// lets it again. What is sent through Stack on purpose still goes down.
func (g *Gateway) SetQuiet(quiet bool) {
	g.mu.Lock()
	defer g.unlock()
	g.quiet = quiet
	for _, b := range g.bearers {
		if b.pdn.solicited {
			g.advertise(b.pdn)
		}
	}
}

func (g *Gateway) downlink(packet []byte) {
	g.mu.Lock()
	defer g.unlock()
	if b := g.route(flowOf(packet)); b != nil {
		g.forward(b, packet)
	}
}

func (g *Gateway) forward(b *bearer, packet []byte) {
	switch {
	case b.enb.IsValid():
		g.send(b, packet)
	case len(b.waiting) < maxWaiting:
		b.waiting = append(b.waiting, packet)
		g.notify()
	}
}

func (g *Gateway) route(f flow) (chosen *bearer) {
	for _, b := range g.bearers {
		if !b.pdn.owns(f.destination) {
			continue
		}
		if f.udpSourcePort >= b.firstPort && f.udpSourcePort <= b.lastPort {
			return b
		}
		chosen = b.pdn.defaultBearer
	}
	return chosen
}

func (g *Gateway) send(b *bearer, packet []byte) {
	g.queue(b.enb, gtpu.Packet{Type: gtpu.TypeGPDU, TEID: b.downlinkTEID, Payload: packet})
}
