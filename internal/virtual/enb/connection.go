package enb

import (
	"fmt"
	"time"

	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/loop"
)

// noticeLoss is how long an eNB takes to give up on a silent UE.
const noticeLoss = 2 * time.Second

// ue is one RRC connection. Its RNTI is also its eNB UE S1AP ID.
type ue struct {
	rnti    uint16
	cell    *air.Cell
	request *rrc.RRCConnectionRequest
	mmeID   *uint32
	tunnels map[uint8]s1ap.Tunnel // the gateway's ends, by E-RAB

	setup *s1ap.InitialContextSetupRequest // under way
	// confirmations answer the core, one for each reconfiguration under way; nil if it need not know.
	confirmations []s1ap.Message
	down, up      int // octets since the last sample

	left    bool // it is being handed to another eNB, or given up
	silence *loop.Timer
	acks    []bool // the HARQ feedback that is still to be given
}

func (u *ue) ids() s1ap.UEIDs {
	ids := s1ap.UEIDs{ENBUEID: uint32(u.rnti)}
	if u.mmeID != nil {
		ids.MMEUEID = *u.mmeID
	}
	return ids
}

func (e *ENB) toUE(u *ue, m rrc.Message) {
	e.Air.Down(u.cell, air.Frame{RNTI: u.rnti, Channel: rrc.ChannelOf(m), Data: e.encode(u.cell, m)})
}

// Uplink implements air.Station.
func (e *ENB) Uplink(cell *air.Cell, f air.Frame) {
	u := e.ues[f.RNTI]
	if f.Bearer != 0 {
		e.forwardUplink(u, f)
		return
	} else if f.MAC != nil {
		if u != nil {
			e.receivePDU(u, f.MAC)
		}
		return
	}
	e.OnRRC(f.Channel, cell.Name, f.Data)
	m, err := rrc.Decode(f.Channel, f.Data)
	if !e.ok(err) {
		return
	}
	switch m := m.(type) {
	case *rrc.RRCConnectionRequest:
		u = e.newUE(cell)
		u.request = m
		e.toUE(u, &rrc.RRCConnectionSetup{Bearers: rrc.Bearers{SRBs: []uint8{1}}})
	case *rrc.RRCConnectionReestablishmentRequest:
		e.reestablish(cell, m)
	default:
		if u != nil {
			u.cell = cell // which is new after a handover within the eNB
			e.fromUE(u, m)
		}
	}
}

func (e *ENB) newUE(cell *air.Cell) *ue {
	e.lastRNTI++
	u := &ue{rnti: e.lastRNTI, cell: cell, tunnels: map[uint8]s1ap.Tunnel{}}
	e.ues[u.rnti] = u
	e.sample(u)
	return u
}

func (e *ENB) fromUE(u *ue, m rrc.Message) {
	switch m := m.(type) {
	case *rrc.RRCConnectionSetupComplete:
		e.toCore(&s1ap.InitialUEMessage{
			ENBUEID: uint32(u.rnti), NAS: m.NAS, TAI: e.tai(u.cell), ECGI: e.ecgi(u.cell),
			EstablishmentCause: s1ap.EstablishmentCause(u.request.EstablishmentCause), STMSI: (*s1ap.STMSI)(u.request.STMSI),
		})
	case *rrc.ULInformationTransfer:
		e.toCore(&s1ap.UplinkNASTransport{UEIDs: u.ids(), NAS: m.NAS, TAI: e.tai(u.cell), ECGI: e.ecgi(u.cell)})
	case *rrc.SecurityModeComplete:
		if u.setup != nil && u.setup.RadioCapability == nil {
			e.toUE(u, &rrc.UECapabilityEnquiry{RATs: []rrc.RAT{rrc.EUTRA}})
		} else {
			e.finishSetup(u)
		}
	case *rrc.UECapabilityInformation:
		if capability, err := m.ForS1AP(); e.ok(err) {
			e.toCore(&s1ap.UECapabilityInfoIndication{UEIDs: u.ids(), RadioCapability: capability})
			e.finishSetup(u)
		}
	case *rrc.RRCConnectionReconfigurationComplete:
		if len(u.confirmations) > 0 {
			if u.confirmations[0] != nil {
				e.toCore(u.confirmations[0])
			}
			u.confirmations = u.confirmations[1:]
		}
	case *rrc.MeasurementReport:
		e.measured(u, m)
	case *rrc.RRCConnectionReestablishmentComplete:
		e.resume(u)
	case *rrc.MBMSInterestIndication, *rrc.MBMSCountingResponse, *rrc.SidelinkUEInformation: // for the trace alone
	default:
		e.OnError(fmt.Errorf("the model does not handle %s", m.Name()))
	}
}

func (e *ENB) forUE(m s1ap.UEAssociated) {
	ids := m.IDs()
	u := e.ues[uint16(ids.ENBUEID)]
	if u == nil {
		e.toCore(&s1ap.ErrorIndication{MMEUEID: &ids.MMEUEID, ENBUEID: &ids.ENBUEID, Cause: new(s1ap.CauseUnknownENBUEID)})
		return
	}
	u.mmeID = &ids.MMEUEID
	switch m := m.(type) {
	case *s1ap.DownlinkNASTransport:
		e.toUE(u, &rrc.DLInformationTransfer{NAS: m.NAS})
	case *s1ap.InitialContextSetupRequest:
		u.setup = m
		e.toUE(u, &rrc.SecurityModeCommand{Ciphering: security.EEA2, Integrity: security.EIA2})
	case *s1ap.ERABSetupRequest:
		reconfiguration, added := e.addBearers(u, m.ERABs)
		e.reconfigure(u, reconfiguration, &s1ap.ERABSetupResponse{UEIDs: ids, ERABs: added})
	case *s1ap.ERABReleaseCommand:
		e.removeBearers(u, m)
	case *s1ap.HandoverCommand:
		e.leave(u, m)
	case *s1ap.HandoverPreparationFailure:
		e.handoverFailed(u, m)
	default:
		e.OnError(fmt.Errorf("the model does not handle %s", m.Name()))
	}
}

func (e *ENB) finishSetup(u *ue) {
	if u.setup == nil {
		return
	}
	reconfiguration, added := e.addBearers(u, u.setup.ERABs)
	reconfiguration.Bearers.SRBs, reconfiguration.Meas, u.setup = []uint8{2}, e.Measure, nil
	e.reconfigure(u, reconfiguration, &s1ap.InitialContextSetupResponse{UEIDs: u.ids(), ERABs: added})
}

func (e *ENB) reconfigure(u *ue, m *rrc.RRCConnectionReconfiguration, confirmation s1ap.Message) {
	u.confirmations = append(u.confirmations, confirmation)
	e.toUE(u, m)
}

// drbOf numbers radio bearers from 1, as EPS bearers start at 5.
func drbOf(erab uint8) uint8 { return erab - 4 }

func (e *ENB) addBearers(u *ue, erabs []s1ap.ERABToSetup) (*rrc.RRCConnectionReconfiguration, []s1ap.ERABSetup) {
	m := &rrc.RRCConnectionReconfiguration{}
	var added []s1ap.ERABSetup
	for _, erab := range erabs {
		u.tunnels[erab.ID] = erab.Tunnel
		m.Bearers.DRBs = append(m.Bearers.DRBs, rrc.DRB{ID: drbOf(erab.ID), EPSBearerID: erab.ID})
		if erab.NAS != nil {
			m.NAS = append(m.NAS, erab.NAS)
		}
		added = append(added, s1ap.ERABSetup{ID: erab.ID, Tunnel: s1ap.Tunnel{Address: e.Address, TEID: teidOf(u.rnti, erab.ID)}})
	}
	return m, added
}

func (e *ENB) removeBearers(u *ue, command *s1ap.ERABReleaseCommand) {
	m, response := &rrc.RRCConnectionReconfiguration{}, &s1ap.ERABReleaseResponse{UEIDs: u.ids()}
	for _, erab := range command.ERABs {
		delete(u.tunnels, erab.ID)
		m.Bearers.ReleasedDRBs = append(m.Bearers.ReleasedDRBs, drbOf(erab.ID))
		response.Released = append(response.Released, erab.ID)
	}
	if command.NAS != nil {
		m.NAS = [][]byte{command.NAS}
	}
	e.reconfigure(u, m, response)
}

func (e *ENB) release(m *s1ap.UEContextReleaseCommand) {
	ids := s1ap.UEIDs{MMEUEID: m.MMEUEID}
	if m.ENBUEID != nil {
		ids.ENBUEID = *m.ENBUEID
	}
	for _, u := range e.ues {
		if uint32(u.rnti) == ids.ENBUEID || m.ENBUEID == nil && u.ids().MMEUEID == m.MMEUEID {
			ids.ENBUEID = uint32(u.rnti)
			if m.Cause != s1ap.CauseSuccessfulHandover {
				e.toUE(u, &rrc.RRCConnectionRelease{Cause: rrc.ReleaseOther})
			}
			delete(e.ues, u.rnti)
		}
	}
	e.toCore(&s1ap.UEContextReleaseComplete{UEIDs: ids})
}

// Vanished implements air.Station.
func (e *ENB) Vanished(rnti uint16) {
	u := e.ues[rnti]
	if u == nil {
		return
	}
	u.silence = e.after(noticeLoss, func() {
		u.left = true
		if e.ues[rnti] == u && u.mmeID != nil {
			e.toCore(&s1ap.UEContextReleaseRequest{UEIDs: u.ids(), Cause: s1ap.CauseRadioConnectionLost})
		} else {
			delete(e.ues, rnti)
		}
	})
}
