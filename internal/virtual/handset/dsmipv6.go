package handset

import (
	"net/netip"
	"strings"

	"ltebench/internal/virtual/mobilenode"
)

// setDSMIPv6 is the model's own command: <on>,<dns or dhcp>,<HA-APN Network Identifier>.
// The mobile node lasts as long as the PDN connection.
func (h *Handset) setDSMIPv6(value string) bool {
	fields := strings.Split(strings.ToLower(value), ",")
	if len(fields) != 3 {
		return false
	}
	if h.stopMobileNode(); fields[0] != "1" {
		return true
	}
	if h.sib1 == nil || len(h.bearers) == 0 {
		return false
	}
	link := mobilenode.Link{DNS: h.dnsServers, OffersDHCP: h.offeredDHCP}
	for _, a := range h.addresses {
		switch {
		case a.Is4():
			link.IPv4 = a
		case a.IsLinkLocalUnicast():
			link.LinkLocal = a
		default:
			link.IPv6 = a
		}
	}
	h.mobileNode = mobilenode.Start(mobilenode.Config{
		APN: fields[2], PLMN: h.sib1.PLMNs[0], AgentKey: h.HomeAgentKey, IMSI: h.IMSI, Authenticate: h.askCard,
		Send: h.sendPacket, After: h.after, Has: func(f mobilenode.Fault) bool { return h.has(Fault(f)) },
	}, link, mobilenode.Discovery(fields[1]))
	return true
}

func (h *Handset) stopMobileNode() {
	if h.mobileNode != nil {
		h.mobileNode.Stop()
		h.mobileNode = nil
	}
}

// autoconfigure takes the address in an advertised prefix.
func (h *Handset) autoconfigure(address netip.Addr) {
	if h.addAddress(address); h.mobileNode != nil {
		h.mobileNode.Move(address)
	}
}
