package gateway

import (
	"bytes"
	"encoding/binary"
	"net/netip"

	"ltebench/internal/proto/gtpu"
)

type endpoint struct {
	address netip.AddrPort
	teid    uint32
}

// EndPath sends an End Marker down a bearer's tunnel and drops the tunnel.
// Downlink packets wait for the next Connect. A target eNB may hold back what
// comes on the new path until the source has passed the marker on.
func (g *Gateway) EndPath(id uint8) {
	g.mu.Lock()
	defer g.unlock()
	if b := g.bearers[id]; b != nil && b.enb.IsValid() {
		g.queue(b.enb, gtpu.Packet{Type: gtpu.TypeEndMarker, TEID: b.downlinkTEID})
		b.enb = netip.AddrPort{}
	}
}

// OpenRelay makes a tunnel for indirect forwarding, and returns the TEID on
// which the gateway takes what is meant for that eNB.
func (g *Gateway) OpenRelay(enb netip.AddrPort, teid uint32) uint32 {
	g.mu.Lock()
	defer g.unlock()
	g.lastTEID++
	g.relays[g.lastTEID] = endpoint{enb, teid}
	return g.lastTEID
}

// relay changes only the TEID, so that a PDCP number in an extension header survives.
func (g *Gateway) relay(to endpoint, raw []byte) {
	const teidOffset = 4
	payload := bytes.Clone(raw)
	binary.BigEndian.PutUint32(payload[teidOffset:], to.teid)
	g.outbox = append(g.outbox, datagram{to.address, payload})
}

// CloseRelay ends the tunnel to which OpenRelay gave that TEID.
func (g *Gateway) CloseRelay(teid uint32) {
	g.mu.Lock()
	defer g.unlock()
	delete(g.relays, teid)
}
