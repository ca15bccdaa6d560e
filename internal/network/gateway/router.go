package gateway

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"ltebench/internal/network/ipstack"
	"ltebench/internal/network/trace"
	"ltebench/results/journal"
)

// readvertise is well inside the router lifetime. An advertisement goes out
// only when the handset connects anyway: paging for one would disturb a test.
const readvertise = 6 * time.Hour

// LinkLocal is the gateway's address as the handset's router.
func LinkLocal() netip.Addr { return ipstack.LinkLocal([8]byte{7: 1}) }

// SparePrefix is a /64 that no PDN connection is given.
func SparePrefix(n uint8) netip.Prefix {
	return netip.PrefixFrom(netip.AddrFrom16([16]byte{0x20, 0x01, 0, 2, 6: 1, n}), 64)
}

// AdvertiseDHCP sets the O flag of later Router Advertisements. It is clear at
// first, because it gives a handset traffic of its own.
func (g *Gateway) AdvertiseDHCP(on bool) {
	g.mu.Lock()
	defer g.unlock()
	g.dhcp = on
}

// advertise sends a Router Advertisement now, or else as soon as it can.
func (g *Gateway) advertise(p *pdn) {
	if !p.Prefix.IsValid() {
		return
	}
	if p.solicited = g.quiet || !p.defaultBearer.enb.IsValid(); !p.solicited {
		g.send(p.defaultBearer, g.advertisement(p))
	}
}

func (g *Gateway) advertisement(p *pdn) []byte {
	p.advertised = time.Now()
	return g.recordAdvertisement(p.Prefix, netip.Prefix{})
}

func (g *Gateway) recordAdvertisement(offered, withdrawn netip.Prefix) []byte {
	packet := ipstack.RouterAdvertisement(LinkLocal(), offered, MTU, IPv6(), g.dhcp, withdrawn)
	g.Record(journal.Downlink, trace.RouterAdvertisement{Prefix: trace.AddressOf(offered), Withdrawn: trace.AddressOf(withdrawn), Other: g.dhcp}, packet, nil)
	return packet
}

// ErrNoIPv6 is Renumber's refusal.
var ErrNoIPv6 = errors.New("the PDN connection has no IPv6")

// Renumber advertises another /64 on a bearer's PDN connection and withdraws the
// one before, so that the handset finds itself on another link. An idle handset
// is paged. Addresses of former prefixes are still served.
func (g *Gateway) Renumber(id uint8, prefix netip.Prefix) error {
	g.mu.Lock()
	defer g.unlock()
	if g.bearers[id] == nil || !g.bearers[id].pdn.Prefix.IsValid() {
		return ErrNoIPv6
	}
	p := g.bearers[id].pdn
	// The withdrawal goes first and alone: a mobile node is at home if its home
	// prefix is anywhere in an advertisement (TS 24.303 clause 5.1.2.3).
	if prefix != p.Prefix {
		g.forward(p.defaultBearer, g.recordAdvertisement(netip.Prefix{}, p.Prefix))
	}
	p.former = slices.DeleteFunc(append(p.former, p.Prefix), func(other netip.Prefix) bool { return other == prefix })
	p.Prefix, p.IPv6 = prefix, ipstack.WithInterfaceID(prefix, p.InterfaceID)
	g.forward(p.defaultBearer, g.advertisement(p))
	return nil
}
