// Package mobilenode is the virtual handset's client of Dual-Stack Mobile IPv6
// (TS 24.303). It knows no plan: it sees its link and the packets on it. All its
// state belongs to the loop.
package mobilenode

import (
	"crypto/rsa"
	"net/netip"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/ikev2"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/security"
	"ltebench/internal/virtual/loop"
)

// Config describes a node.
type Config struct {
	APN  string // the HA-APN Network Identifier
	PLMN rf.PLMN
	// AgentKey is the public key that it trusts.
	AgentKey func() (*rsa.PublicKey, error)
	IMSI     string
	// Authenticate asks the USIM.
	Authenticate func(rand, autn [16]byte) (security.Response, error)
	Send         func(packet []byte)
	After        func(time.Duration, func()) *loop.Timer
	Has          func(Fault) bool
}

// Link is the node's addresses, of which it may lack some, and its DNS servers.
type Link struct {
	IPv4, IPv6, LinkLocal netip.Addr
	DNS                   []netip.Addr
	OffersDHCP            bool // by the O flag of its Router Advertisements
}

// source is the address from which to reach another, or zero.
func (l Link) source(to netip.Addr) netip.Addr {
	switch {
	case !to.IsValid():
		return to
	case to.Is4():
		return l.IPv4
	}
	return l.IPv6
}

// reachable prefers IPv6.
func (l Link) reachable(addresses ...netip.Addr) (best netip.Addr) {
	for _, a := range addresses {
		if l.source(a).IsValid() && !best.Is6() {
			best = a
		}
	}
	return best
}

// Node is a mobile node, from its start until Stop.
type Node struct {
	Config
	link      Link
	stopped   bool
	fragments ip.Reassembler
	retry     *loop.Timer // of the one request that is open

	discovery
	session
	registration
}

// Start returns a node that has begun to look for its home agent.
func Start(config Config, link Link, by Discovery) *Node {
	n := &Node{Config: config, link: link}
	n.discover(by)
	return n
}

// Stop ends the node without a word, as the loss of its link does.
func (n *Node) Stop() {
	n.stopped = true
	n.retry.Stop()
	n.renewal.Stop()
}

// Move tells the node of its address in a prefix that has been advertised.
func (n *Node) Move(address netip.Addr) {
	if address != n.link.IPv6 && !n.Has(ignoresNewPrefix) {
		n.link.IPv6 = address
		n.detectLink()
	}
}

// Receive reports whether a packet is the node's.
func (n *Node) Receive(packet []byte) bool {
	if n.stopped {
		return false
	}
	whole, _ := n.fragments.Add(packet)
	p, err := ip.Parse(whole)
	if err != nil {
		return false
	}
	d, _ := p.UDP()
	switch port := p.UDPPort(); {
	case port == resolverPort:
		n.receiveDNS(d.Payload)
	case port == dhcpPort:
		n.receiveDHCP(d.Payload)
	case port == ikev2.Port:
		n.receiveIKE(d.Payload)
	case port == signallingPort || p.Protocol == ip.ESP || p.Protocol == ip.IPv6:
		n.receiveMobility(p)
	default:
		return false
	}
	return true
}

// persist sends a request at once, and again at growing intervals until n.retry is stopped.
func (n *Node) persist(send func()) {
	const first, last = 2 * time.Second, 32 * time.Second
	var try func(wait time.Duration)
	try = func(wait time.Duration) {
		if n.retry.Stop(); wait <= last {
			n.retry = n.After(wait, func() { try(2 * wait) })
		}
		send()
	}
	try(first)
}

func (n *Node) sendUDP(from netip.Addr, port uint16, to netip.AddrPort, payload []byte) {
	d := ip.Datagram{From: netip.AddrPortFrom(from, port), To: to}
	n.transmit(payload, func(payload []byte) ip.Packet {
		d.Payload = payload
		return d.Packet()
	})
}

func (n *Node) transmit(payload []byte, carry func(payload []byte) ip.Packet) {
	if n.Has(sendsMalformedPackets) {
		n.Send(carry(slices.Clone(payload[:len(payload)-3])).Encode())
	}
	n.Send(carry(payload).Encode())
}
