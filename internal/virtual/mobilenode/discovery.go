package mobilenode

import (
	"math/rand/v2"
	"net/netip"

	"github.com/insomniacslk/dhcp/dhcpv6"
	"golang.org/x/net/dns/dnsmessage"

	"ltebench/internal/proto/mip6"
)

// Discovery is a way to find the home agent.
type Discovery string

// The ways.
const (
	DNS  Discovery = "dns"
	DHCP Discovery = "dhcp"
)

const (
	dnsPort      = 53
	resolverPort = 10053 // below those that the handset's stack picks
	dhcpPort     = dhcpv6.DefaultClientPort
)

// discovery is the search for the home agent (TS 24.303 clause 5.1.2.1).
type discovery struct {
	queries     map[uint16]bool // those that are open
	transaction *dhcpv6.TransactionID
	agent       mip6.HomeNetwork
}

func (n *Node) discover(by Discovery) {
	if n.agent.Name = mip6.HAAPN(n.APN, n.PLMN); n.Has(haAPNWithoutOperator) {
		n.agent.Name = n.APN
	}
	if by == DHCP {
		n.askDHCP()
	} else {
		n.askDNS()
	}
}

// askDNS sends a query for each type, as resolvers do.
func (n *Node) askDNS() {
	name, err := dnsmessage.NewName(n.agent.Name + ".")
	server := n.link.reachable(n.link.DNS...)
	if err != nil || !server.IsValid() {
		return
	}
	types, id := []dnsmessage.Type{dnsmessage.TypeA, dnsmessage.TypeAAAA}, uint16(rand.Uint32())
	if n.queries = map[uint16]bool{id: true}; !n.Has(asksOnlyForA) {
		n.queries[id+1] = true
	}
	n.persist(func() {
		for i, t := range types {
			query := dnsmessage.Message{
				Header:    dnsmessage.Header{ID: id + uint16(i), RecursionDesired: true},
				Questions: []dnsmessage.Question{{Name: name, Type: t, Class: dnsmessage.ClassINET}},
			}
			if payload, err := query.Pack(); err == nil && n.queries[query.ID] {
				n.sendUDP(n.link.source(server), resolverPort, netip.AddrPortFrom(server, dnsPort), payload)
			}
		}
	})
}

func (n *Node) receiveDNS(payload []byte) {
	var m dnsmessage.Message
	if m.Unpack(payload) != nil || !m.Response || !n.queries[m.ID] {
		return
	}
	for _, answer := range m.Answers {
		switch record := answer.Body.(type) {
		case *dnsmessage.AResource:
			n.agent.IPv4 = netip.AddrFrom4(record.A)
		case *dnsmessage.AAAAResource:
			n.agent.IPv6 = netip.AddrFrom16(record.AAAA)
		}
	}
	if delete(n.queries, m.ID); len(n.queries) == 0 {
		n.associate(netip.Addr{})
	}
}

func (n *Node) askDHCP() {
	request, err := dhcpv6.NewMessage()
	if err != nil || !n.link.LinkLocal.IsValid() || n.Has(needsOtherFlag) && !n.link.OffersDHCP {
		return
	}
	request.MessageType, n.transaction = dhcpv6.MessageTypeInformationRequest, &request.TransactionID
	request.Options.Options = dhcpv6.Options{
		dhcpv6.OptClientID(&dhcpv6.DUIDUUID{UUID: n.link.LinkLocal.As16()}), mip6.RequestHomeNetwork(), dhcpv6.OptElapsedTime(0),
	}
	if !n.Has(noHomeNetworkID) {
		request.AddOption(mip6.HomeNetworkID(n.agent.Name))
	}
	servers := netip.AddrPortFrom(netip.AddrFrom16([16]byte(dhcpv6.AllDHCPRelayAgentsAndServers)), dhcpv6.DefaultServerPort)
	n.persist(func() { n.sendUDP(n.link.LinkLocal, dhcpPort, servers, request.ToBytes()) })
}

func (n *Node) receiveDHCP(payload []byte) {
	m, err := dhcpv6.MessageFromBytes(payload)
	if err != nil || m.MessageType != dhcpv6.MessageTypeReply || n.transaction == nil || m.TransactionID != *n.transaction {
		return
	}
	if network, err := mip6.ParseHomeNetwork(m); err == nil {
		n.agent, n.transaction = network, nil
		n.associate(netip.Addr{})
	}
}
