package handset

import (
	"slices"
	"time"

	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/loop"
)

const t300 = time.Second

// connection is an RRC connection (TS 36.331 clause 5.3).
type connection struct {
	rnti    uint16 // 0 until RRCConnectionSetup
	first   []byte // the NAS message that asked for it
	t300    *loop.Timer
	bearers map[uint8]uint8 // EPS bearer identities, by DRB
	secure  bool            // AS security is active
	mute    bool            // its bearers carry nothing, by a fault

	measurements []*measurement
	scell        *rrc.SCell
	t310         *loop.Timer
	recovery     *recovery
	indicated    indication
}

func (c *connection) carries(bearer uint8) bool {
	if c != nil && !c.mute {
		for _, b := range c.bearers {
			if b == bearer {
				return true
			}
		}
	}
	return false
}

// sendNAS first sets up a connection if there is none. It needs a cell, and in UTRAN sends nothing.
func (h *Handset) sendNAS(pdu []byte, cause rrc.EstablishmentCause) {
	if h.onUTRAN() {
		return
	}
	if h.connection != nil {
		h.sendRRC(&rrc.ULInformationTransfer{NAS: pdu})
		return
	}
	h.connection = &connection{first: pdu, bearers: map[uint8]uint8{}, t300: h.after(t300, h.dropConnection)}
	h.sendRRC(&rrc.RRCConnectionRequest{STMSI: h.stmsi(), RandomValue: 0x5a5a5a5a5a, EstablishmentCause: cause})
}

func (h *Handset) sendRRC(m rrc.Message) {
	if pdu, err := rrc.Encode(m); h.ok(err) {
		h.Air.Up(h.cell, air.Frame{RNTI: h.connection.rnti, Channel: rrc.ChannelOf(m), Data: pdu})
	}
}

// dropConnection leaves a connection that the eNB has not released.
func (h *Handset) dropConnection() {
	if h.connection != nil {
		h.cell.Station.Vanished(h.connection.rnti)
		h.endConnection(true)
	}
}

func (h *Handset) endConnection(lost bool) {
	h.connection.t300.Stop()
	h.connection = nil
	h.connectionEnded(lost)
	h.interestChanged()
}

// Downlink implements air.Terminal.
func (h *Handset) Downlink(cell *air.Cell, f air.Frame) {
	c := h.connection
	switch {
	case f.MAC != nil && f.RNTI == 0:
		if cell == h.mbmsCell && f.MAC.MCH != nil {
			h.receiveMCH(f.MAC.Subframe, f.MAC.MCH)
		} else if cell == h.mbmsCell {
			h.notified(f.MAC)
		}
		return
	case cell != h.cell:
		return
	case f.Uu != 0:
		h.receiveUu(f)
		return
	case f.Channel == rrc.PCCH && f.Bearer == 0:
		if f.PagingGroup != nil && *f.PagingGroup != h.identityIndex() {
			return
		}
	case c == nil, f.RNTI != c.rnti && (c.rnti != 0 || f.Channel != rrc.DLCCCH):
		return
	case f.MAC != nil:
		h.receiveMAC(f.MAC)
		return
	case f.Bearer != 0:
		h.receivePacket(f.Bearer, f.Data)
		return
	}
	if m, err := rrc.Decode(f.Channel, f.Data); h.ok(err) {
		h.receiveRRC(m, f.RNTI)
	}
}

func (h *Handset) receiveRRC(m rrc.Message, rnti uint16) {
	c := h.connection
	switch m := m.(type) {
	case *rrc.Paging:
		if m.SystemInfoModification {
			h.pagedForSI()
		}
		h.pagedForWarnings(m)
		if c == nil && slices.ContainsFunc(m.Records, h.isOwnRecord) && !h.has(ignoresPaging) {
			h.requestService(rrc.MTAccess)
		}
	case *rrc.RRCConnectionSetup:
		c.t300.Stop()
		c.rnti = rnti
		h.sendRRC(&rrc.RRCConnectionSetupComplete{Transaction: m.Transaction, SelectedPLMN: 1, NAS: c.first})
	case *rrc.DLInformationTransfer:
		h.receiveNAS(m.NAS)
	case *rrc.SecurityModeCommand:
		h.sendRRC(&rrc.SecurityModeComplete{Transaction: m.Transaction})
		c.secure = true
		h.interestChanged()
	case *rrc.UECapabilityEnquiry:
		capability := &rrc.EUTRACapability{Release: 12, Category: 4, Bands: []uint16{min(h.sib1.Band, 64)}}
		h.sendRRC(&rrc.UECapabilityInformation{Transaction: m.Transaction, EUTRA: capability})
	case *rrc.RRCConnectionReconfiguration:
		if m.Mobility != nil {
			h.handOver(m)
			return
		}
		h.applyReconfiguration(m)
		h.sendRRC(&rrc.RRCConnectionReconfigurationComplete{Transaction: m.Transaction})
		for _, pdu := range m.NAS {
			h.receiveNAS(pdu)
		}
		h.bearersUp()
		h.Retune()
	case *rrc.RRCConnectionReestablishment:
		h.reestablished(m, rnti)
	case *rrc.RRCConnectionReestablishmentReject:
		h.endConnection(true)
	case *rrc.RRCConnectionRelease:
		h.endConnection(false)
	}
}

func (h *Handset) applyReconfiguration(m *rrc.RRCConnectionReconfiguration) {
	c := h.connection
	for _, drb := range m.Bearers.ReleasedDRBs {
		// With no NAS message, the EPS bearer ends locally (TS 24.301 clause 6.4.4.6).
		if len(m.NAS) == 0 {
			h.bearers = slices.DeleteFunc(h.bearers, func(ebi uint8) bool { return ebi == c.bearers[drb] })
		}
		delete(c.bearers, drb)
		h.halted = h.halted || h.has(stopsMBMSOnBearerRelease)
	}
	for _, drb := range m.Bearers.DRBs {
		c.bearers[drb.ID] = drb.EPSBearerID
	}
	if m.Meas != nil {
		c.configure(m.Meas)
	}
	if c.scell != nil && slices.Contains(m.ReleasedSCells, c.scell.Index) {
		c.scell = nil
	}
	for _, scell := range m.SCells {
		c.scell = &scell
		h.halted = h.halted || h.has(stopsMBMSOnSCellAddition)
	}
}

func (h *Handset) isOwnRecord(r rrc.PagingRecord) bool {
	own := h.stmsi()
	return own != nil && r.STMSI != nil && *r.STMSI == *own
}
