package handset

import (
	"fmt"
	"net/netip"
	"slices"

	"ltebench/internal/network/ipstack"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/imsclient"
)

// ims joins the IMS client to NAS. It comes into play when a network says that
// it has voice over IMS, and lasts until the handset is detached.
type ims struct {
	client   *imsclient.Client // nil without such a network
	features nas.NetworkFeatures
	imsPDNs  []*imsPDN
}

// imsPDN is the PDN connection for IMS, or that for emergencies.
type imsPDN struct {
	emergency bool
	pti       uint8 // 0 until it is requested
	ebi       uint8 // 0 until it is granted
	address   nas.PDNAddress
	settings  nas.Settings
	dedicated []*nas.ActivateDedicatedBearerRequest
	line      *imsclient.Line // nil until it has an address
	waiting   [][]byte
}

// The procedure transaction identities of the two requests.
const ptiIMS, ptiEmergency = 20, 21

const imsAPN = "ims"

func imsOptions() nas.PCO {
	return nas.PCO{{ID: nas.ContainerPCSCFv6}, {ID: nas.ContainerPCSCFv4}, {ID: nas.ContainerDNSv6}, {ID: nas.ContainerDNSv4}}
}

// startIMS follows an attach, whose ESM message was first.
func (h *Handset) startIMS(features *nas.NetworkFeatures, first nas.Message) {
	if features == nil || *features&nas.FeatureIMSVoice == 0 || h.client != nil {
		return
	}
	h.features, h.imsPDNs = *features, []*imsPDN{{}}
	h.client = imsclient.New(imsclient.Config{
		Loop: h.Loop, VirtualTime: h.VirtualTime, IMSI: h.IMSI, IMEI: imeisv, User: dialler{h},
		Has: func(f imsclient.Fault) bool { return h.has(Fault(f)) }, Authenticate: h.askCard,
		Cell: func() string {
			if h.sib1 == nil {
				return "3GPP-E-UTRAN-FDD"
			}
			system := "E-UTRAN"
			if h.onUTRAN() {
				system = "UTRAN"
			}
			return fmt.Sprintf("3GPP-%s-FDD;utran-cell-id-3gpp=%s%04X%07X", system, h.sib1.PLMNs[0], h.sib1.TAC, h.sib1.CellID)
		},
	})
	h.enforceDataOff()
	if bearer, ok := first.(*nas.ActivateDefaultBearerRequest); ok && bearer.APN == imsAPN {
		h.grantPDN(h.imsPDNs[0], bearer)
	}
}

// dial is where every session that the user asks for starts, and so where one
// is refused or kept waiting. done says whether it has been taken on.
func (h *Handset) dial(call imsclient.Call, done func(started bool)) {
	if h.client == nil || call.Emergency && h.features&nas.FeatureEmergencyBearers == 0 || !h.admitsCall(call) || !h.client.Dial(call) {
		done(false)
		return
	}
	if call.Emergency {
		if !slices.ContainsFunc(h.imsPDNs, func(p *imsPDN) bool { return p.emergency }) {
			h.imsPDNs = append(h.imsPDNs, &imsPDN{emergency: true})
		}
		h.requestService(rrc.Emergency)
		h.reviewIMS()
	}
	done(true)
}

// reviewIMS follows each change of the bearers.
func (h *Handset) reviewIMS() {
	for _, p := range slices.Clone(h.imsPDNs) {
		switch {
		case len(h.bearers) == 0 || p.ebi != 0 && !slices.Contains(h.bearers, p.ebi):
			h.closePDN(p)
		case p.pti == 0 && h.connection.carries(h.bearers[0]):
			h.requestPDN(p)
		case p.line != nil:
			h.reviewBearers(p)
		}
	}
	if len(h.bearers) == 0 {
		h.ims = ims{}
	}
}

func (h *Handset) requestPDN(p *imsPDN) {
	request := &nas.PDNConnectivityRequest{PDNType: nas.IPv4v6, RequestType: nas.InitialRequest, APN: imsAPN, PCO: imsOptions()}
	if p.pti = ptiIMS; p.emergency {
		p.pti, request.RequestType, request.APN = ptiEmergency, nas.EmergencyRequest, ""
	}
	request.PTI = p.pti
	h.send(request)
}

func (h *Handset) closePDN(p *imsPDN) {
	h.imsPDNs = slices.DeleteFunc(h.imsPDNs, func(other *imsPDN) bool { return other == p })
	h.bearers = slices.DeleteFunc(h.bearers, p.has)
	if p.line != nil {
		p.line.Close()
	}
}

func (h *Handset) reviewBearers(p *imsPDN) {
	p.dedicated = slices.DeleteFunc(p.dedicated, func(b *nas.ActivateDedicatedBearerRequest) bool { return !slices.Contains(h.bearers, b.EBI) })
	var qcis []uint8
	for _, b := range p.dedicated {
		qcis = append(qcis, b.QoS.QCI)
	}
	p.line.SetBearers(qcis)
	waiting := p.waiting
	p.waiting = nil
	for _, packet := range waiting {
		h.sendOnPDN(p, packet)
	}
}

func (p *imsPDN) has(ebi uint8) bool {
	return ebi == p.ebi || slices.ContainsFunc(p.dedicated, func(b *nas.ActivateDedicatedBearerRequest) bool { return b.EBI == ebi })
}

// answerForIMS takes the default bearers that it has asked for. It only notes
// any other message, and returns nil.
func (h *Handset) answerForIMS(m nas.Message) nas.Message {
	for _, p := range h.imsPDNs {
		switch m := m.(type) {
		case *nas.ActivateDefaultBearerRequest:
			if m.PTI == p.pti && p.ebi == 0 {
				h.bearers = append(h.bearers, m.EBI)
				h.grantPDN(p, m)
				return &nas.ActivateDefaultBearerAccept{ESMHeader: nas.ESMHeader{EBI: m.EBI}}
			}
		case *nas.ActivateDedicatedBearerRequest:
			if m.LinkedEBI == p.ebi {
				p.dedicated = append(p.dedicated, m)
			}
		case *nas.DeactivateBearerRequest:
			h.after(0, h.reviewIMS)
		}
	}
	return nil
}

// grantPDN leaves a connection with IPv6 to wait for its prefix.
func (h *Handset) grantPDN(p *imsPDN, m *nas.ActivateDefaultBearerRequest) {
	p.pti, p.ebi, p.address, p.settings = m.PTI, m.EBI, m.Address, m.PCO.Settings()
	if !m.Address.Type.HasIPv6() {
		h.openLine(p, m.Address.IPv4)
	}
}

// openLine takes IPv6 if it can, as phones do.
func (h *Handset) openLine(p *imsPDN, own netip.Addr) {
	like := func(servers []netip.Addr) netip.Addr {
		return append(slices.DeleteFunc(slices.Clone(servers), func(a netip.Addr) bool { return a.Is4() != own.Is4() }), netip.Addr{})[0]
	}
	pdn := imsclient.PDN{
		Address: own, PCSCF: like(p.settings.PCSCF), DNS: like(p.settings.DNS), Emergency: p.emergency,
		Send: func(packet []byte) { h.sendOnPDN(p, packet) },
	}
	if pdn.PCSCF.IsValid() {
		var err error
		p.line, err = h.client.Connect(pdn)
		h.ok(err)
	}
}

func (h *Handset) sendOnPDN(p *imsPDN, packet []byte) {
	ebi := p.ebi
	for _, b := range p.dedicated {
		if b.TFT.MatchesUplink(packet) {
			ebi = b.EBI
		}
	}
	if h.connection.carries(ebi) {
		h.Air.Up(h.cell, air.Frame{RNTI: h.connection.rnti, Bearer: ebi, Data: packet})
		return
	}
	if len(p.waiting) < maxWaiting {
		p.waiting = append(p.waiting, packet)
	}
	if p.emergency {
		h.requestService(rrc.Emergency)
	} else {
		h.requestService(rrc.MOData)
	}
}

// receiveForIMS reports whether a packet's bearer is one of IMS.
func (h *Handset) receiveForIMS(ebi uint8, packet []byte) bool {
	i := slices.IndexFunc(h.imsPDNs, func(p *imsPDN) bool { return p.has(ebi) })
	if i < 0 {
		return false
	}
	if p := h.imsPDNs[i]; p.line != nil {
		p.line.Receive(packet)
	} else if prefix, ok := ipstack.AdvertisedPrefix(packet); ok {
		h.openLine(p, ipstack.WithInterfaceID(prefix, p.address.InterfaceID))
	}
	return true
}
