package enb

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/virtual/air"
)

const t304 = time.Second

// withUE runs f on the loop with the newest connection that has its bearers, if there is one.
func (e *ENB) withUE(f func(*ue)) (found bool) {
	e.Loop.Call(func() {
		for _, rnti := range slices.Backward(slices.Sorted(maps.Keys(e.ues))) {
			if u := e.ues[rnti]; len(u.tunnels) > 0 && !u.left {
				f(u)
				found = true
				return
			}
		}
	})
	return found
}

// Reconfigure sends m to the UE. It reports whether this eNB has the UE.
func (e *ENB) Reconfigure(m *rrc.RRCConnectionReconfiguration) bool {
	return e.withUE(func(u *ue) { e.reconfigure(u, m, nil) })
}

// ReleaseDRB releases an E-RAB's radio bearer, as under congestion. It reports whether this eNB has the UE.
func (e *ENB) ReleaseDRB(erab uint8) bool {
	return e.withUE(func(u *ue) {
		delete(u.tunnels, erab)
		e.reconfigure(u, &rrc.RRCConnectionReconfiguration{Bearers: rrc.Bearers{ReleasedDRBs: []uint8{drbOf(erab)}}},
			&s1ap.ERABReleaseIndication{UEIDs: u.ids(), ERABs: []s1ap.ERABCause{{ID: erab, Cause: s1ap.CauseRadioResourcesNotAvailable}}})
	})
}

// Admit says what else the command of the next handover into this eNB is to hold.
func (e *ENB) Admit(m rrc.RRCConnectionReconfiguration) { e.Loop.Call(func() { e.admitted = m }) }

// HandOver moves the UE to a cell of this eNB or, over S1, of another. It reports whether this eNB has the UE.
func (e *ENB) HandOver(target rf.Cell) bool { return e.withUE(func(u *ue) { e.handOver(u, target) }) }

func (e *ENB) measured(u *ue, report *rrc.MeasurementReport) {
	if !e.HandsOver || len(report.Neighbours) == 0 || u.left {
		return
	}
	if i := slices.IndexFunc(e.Neighbours, func(c rf.Cell) bool { return c.PCI == report.Neighbours[0].PCI }); i >= 0 {
		e.handOver(u, e.Neighbours[i])
	}
}

func (e *ENB) handoverCommand(target rf.Cell, from rf.EARFCN, rnti uint16) *rrc.RRCConnectionReconfiguration {
	m := e.admitted
	e.admitted = rrc.RRCConnectionReconfiguration{}
	m.Mobility = &rrc.MobilityControlInfo{TargetPCI: target.PCI, NewRNTI: rnti, T304: t304}
	if target.EARFCN != from {
		m.Mobility.EARFCN = &target.EARFCN
	}
	return &m
}

func (e *ENB) handOver(u *ue, target rf.Cell) {
	if target.ENBID() == u.cell.ENBID() {
		e.reconfigure(u, e.handoverCommand(target, u.cell.EARFCN, u.rnti), nil)
		return
	}
	preparation, err := rrc.EncodeHandoverPreparation()
	if !e.ok(err) {
		return
	}
	container, err := s1ap.SourceToTarget{RRC: preparation, SourceCell: e.ecgi(u.cell), TargetCell: s1ap.ECGI{PLMN: e.PLMN, CellID: target.Identity}}.Encode()
	if u.left = e.ok(err); u.left {
		e.toCore(&s1ap.HandoverRequired{
			UEIDs: u.ids(), Cause: s1ap.CauseHandoverDesirable, Container: container,
			Target: s1ap.Target{ENB: s1ap.GlobalENBID{PLMN: e.PLMN, ID: target.ENBID()}, TAI: s1ap.TAI{PLMN: e.PLMN, TAC: target.TAC}},
		})
	}
}

// admit is the target's part (TS 36.413 clause 8.4.2).
func (e *ENB) admit(m *s1ap.HandoverRequest) {
	container, err := s1ap.DecodeSourceToTarget(m.Container)
	target := slices.IndexFunc(e.cells, func(c *cell) bool { return c.Identity == container.TargetCell.CellID })
	source := slices.IndexFunc(e.Neighbours, func(c rf.Cell) bool { return c.Identity == container.SourceCell.CellID })
	if !e.ok(err) || target < 0 || source < 0 {
		e.toCore(&s1ap.HandoverFailure{MMEUEID: m.MMEUEID, Cause: s1ap.CauseCellNotAvailable})
		return
	}
	u := e.newUE(e.cells[target].Cell)
	u.mmeID = &m.MMEUEID
	u.confirmations = []s1ap.Message{&s1ap.HandoverNotify{UEIDs: u.ids(), ECGI: e.ecgi(u.cell), TAI: e.tai(u.cell)}}
	answer := &s1ap.HandoverRequestAcknowledge{UEIDs: u.ids()}
	_, added := e.addBearers(u, m.ERABs)
	for _, erab := range added {
		answer.ERABs = append(answer.ERABs, s1ap.ERABAdmitted{ID: erab.ID, Tunnel: erab.Tunnel})
	}
	command := e.handoverCommand(u.cell.Cell, e.Neighbours[source].EARFCN, u.rnti)
	command.Mobility.NextHopChainingCount = m.SecurityContext.NCC
	pdu, err := rrc.EncodeHandoverCommand(command)
	if e.ok(err) {
		answer.Container, err = s1ap.TargetToSource{RRC: pdu}.Encode()
	}
	if e.ok(err) {
		e.toCore(answer)
	}
}

// leave is the source's part, once the target is ready. The model has no PDCP, so its counts are 0.
func (e *ENB) leave(u *ue, m *s1ap.HandoverCommand) {
	container, err := s1ap.DecodeTargetToSource(m.Container)
	if !e.ok(err) {
		return
	}
	command, err := rrc.DecodeHandoverCommand(container.RRC)
	if !e.ok(err) {
		return
	}
	e.toUE(u, command)
	var status s1ap.StatusTransfer
	for _, erab := range slices.Sorted(maps.Keys(u.tunnels)) {
		status.Bearers = append(status.Bearers, s1ap.BearerStatus{ID: erab})
	}
	if counts, err := status.Encode(); e.ok(err) {
		e.toCore(&s1ap.ENBStatusTransfer{UEIDs: u.ids(), Container: counts})
	}
}

func (e *ENB) handoverFailed(u *ue, m *s1ap.HandoverPreparationFailure) {
	u.left = false
	e.OnError(fmt.Errorf("the core refused a handover: %s", m.Cause))
}

// reestablish takes back a UE whose context this eNB still has (TS 36.331 clause 5.3.7).
func (e *ENB) reestablish(c *air.Cell, m *rrc.RRCConnectionReestablishmentRequest) {
	u := e.ues[m.CRNTI]
	if u == nil || u.cell.PCI != m.PCI || u.left {
		e.toUE(&ue{cell: c}, &rrc.RRCConnectionReestablishmentReject{})
		return
	}
	u.silence.Stop()
	u.cell, u.confirmations = c, nil
	e.toUE(u, &rrc.RRCConnectionReestablishment{Bearers: rrc.Bearers{SRBs: []uint8{1}}})
}

// resume brings back SRB2 and the data bearers after a re-establishment.
func (e *ENB) resume(u *ue) {
	m := &rrc.RRCConnectionReconfiguration{Bearers: rrc.Bearers{SRBs: []uint8{2}}}
	for _, erab := range slices.Sorted(maps.Keys(u.tunnels)) {
		m.Bearers.DRBs = append(m.Bearers.DRBs, rrc.DRB{ID: drbOf(erab), EPSBearerID: erab})
	}
	e.reconfigure(u, m, nil)
}
