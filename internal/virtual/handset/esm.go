package handset

import (
	"net/netip"
	"slices"

	"ltebench/internal/network/ipstack"
	"ltebench/internal/proto/nas"
	"ltebench/internal/virtual/mobilenode"
)

// esm is the state of session management (TS 24.301 clause 6), for one PDN.
type esm struct {
	bearers     []uint8 // the default one first
	addresses   []netip.Addr
	interfaceID [8]byte
	dnsServers  []netip.Addr
	offeredDHCP bool // the last Router Advertisement had the O flag
	mobileNode  *mobilenode.Node
}

func pdnRequest() *nas.PDNConnectivityRequest {
	return &nas.PDNConnectivityRequest{
		ESMHeader: nas.ESMHeader{PTI: 1}, PDNType: nas.IPv4v6, RequestType: nas.InitialRequest, ESMInformationTransfer: true,
	}
}

// answerESM acts on a request, and returns nil for any other message.
func (h *Handset) answerESM(m nas.Message) nas.Message {
	if answer := h.answerForIMS(m); answer != nil {
		return answer
	}
	switch m := m.(type) {
	case *nas.ESMInformationRequest:
		if h.has(attachesWithIMSAPN) {
			return &nas.ESMInformationResponse{ESMHeader: m.ESMHeader, APN: imsAPN, PCO: imsOptions()}
		}
		return &nas.ESMInformationResponse{ESMHeader: m.ESMHeader, PCO: nas.PCO{
			nas.IPCPRequest(), {ID: nas.ContainerDNSv4}, {ID: nas.ContainerDNSv6}, {ID: nas.ContainerMTU},
		}}
	case *nas.ActivateDefaultBearerRequest:
		h.dropBearers()
		h.bearers, h.dnsServers = []uint8{m.EBI}, m.PCO.Settings().DNS
		if m.Address.Type.HasIPv4() {
			h.addAddress(m.Address.IPv4)
		}
		if m.Address.Type.HasIPv6() {
			h.interfaceID = m.Address.InterfaceID
			h.addAddress(ipstack.LinkLocal(h.interfaceID))
			h.after(0, func() { h.sendPacket(ipstack.RouterSolicitation(ipstack.LinkLocal(h.interfaceID))) })
		}
		return &nas.ActivateDefaultBearerAccept{ESMHeader: nas.ESMHeader{EBI: m.EBI}}
	case *nas.ActivateDedicatedBearerRequest:
		if !slices.Contains(h.bearers, m.LinkedEBI) || h.has(rejectsDedicatedBearer) {
			return &nas.ActivateDedicatedBearerReject{ESMHeader: nas.ESMHeader{EBI: m.EBI}, Cause: nas.ESMInvalidBearerIdentity}
		}
		h.bearers = append(h.bearers, m.EBI)
		return &nas.ActivateDedicatedBearerAccept{ESMHeader: nas.ESMHeader{EBI: m.EBI}}
	case *nas.DeactivateBearerRequest:
		if h.has(ignoresBearerDeactivation) {
			return nil
		}
		if i := slices.Index(h.bearers, m.EBI); i == 0 {
			h.dropBearers()
		} else if i > 0 {
			h.bearers = slices.Delete(h.bearers, i, i+1)
		}
		return &nas.DeactivateBearerAccept{ESMHeader: nas.ESMHeader{EBI: m.EBI}}
	}
	return nil
}

func (h *Handset) addAddress(a netip.Addr) {
	if !slices.Contains(h.addresses, a) && h.ok(h.stack.AddAddress(a)) {
		h.addresses = append(h.addresses, a)
	}
}

func (h *Handset) dropBearers() {
	h.stopMobileNode()
	for _, a := range h.addresses {
		h.stack.RemoveAddress(a)
	}
	// The next attach gives the same addresses, so retransmissions would wake it in a later case.
	h.stack.AbortConnections()
	h.esm, h.userPlane = esm{}, userPlane{}
	h.reviewIMS()
}

func (h *Handset) bearerStatus() (status nas.BearerStatus) {
	for _, ebi := range h.bearers {
		status = status.With(ebi)
	}
	return status
}
