package handset

import (
	"reflect"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
)

// mbms is the reception of one MBSFN area (TS 36.331 clause 5.8, TS 36.321 clause 5.12).
type mbms struct {
	mbmsCell *air.Cell // nil if there is none to receive from
	mbsfn    rrc.MBSFNAreaInfo
	mcch     *rrc.MBSFNAreaConfiguration
	// acquireFrom is when it is to read the MCCH, whether it receives or not.
	acquireFrom *air.Subframe
	readUntil   air.Subframe // the end of the modification period in which it last did

	stop         int          // the ordinal of its MTCH's last subframe in this scheduling period
	scheduledEnd air.Subframe // of that period

	halted, counted bool // for faults
}

func (h *Handset) arriveForMBMS(how arrival) {
	h.halted = h.halted || how == reselection && h.has(stopsMBMSAfterReselection) || how == handover && h.has(stopsMBMSAfterHandover)
	if h.mbmsCell != nil && (how == reselection && h.has(keepsMCCHAfterReselection) || how == handover && h.has(keepsMCCHAfterHandover)) {
		h.mbmsCell = h.cell
		return
	}
	h.tuneMBMS()
	if how == selection && h.has(noMCCHAtPowerOn) {
		h.acquireFrom = nil
	}
}

// cellForMBMS is the serving cell, unless SIB15 puts the service on another
// frequency. A connected handset can aggregate any, and so receives there (TS 36.306 clause 4.3.5.2).
func (h *Handset) cellForMBMS() (best *air.Cell) {
	wanted := h.frequenciesOfInterest()
	switch {
	case h.interest == nil:
		return nil
	case h.connection == nil || wanted == nil || wanted[0] == h.cell.EARFCN:
		return h.cell
	}
	for _, c := range h.Air.Cells() {
		switch {
		case c.EARFCN != wanted[0]:
		case h.connection.isSCell(c):
			return c
		case best == nil || c.EPRE() > best.EPRE():
			best = c
		}
	}
	return best
}

// tuneMBMS reads the MCCH anew on entering an area, which is one on one frequency.
func (h *Handset) tuneMBMS() {
	cell := h.cellForMBMS()
	if cell == h.mbmsCell {
		return
	}
	var area *rrc.MBSFNAreaInfo
	if cell != nil {
		area = readSystem(cell).area
	}
	switch old := h.mbmsCell; {
	case area == nil:
		h.mbms = mbms{halted: h.halted, counted: h.counted}
	case old != nil && old.EARFCN == cell.EARFCN && area.ID == h.mbsfn.ID:
		h.mbmsCell = cell
	default:
		h.mbms = mbms{mbmsCell: cell, mbsfn: *area, acquireFrom: new(h.Air.Now()), halted: h.halted, counted: h.counted}
	}
}

// session is the wanted one in the first PMCH. The handset is receiving while there is one.
func (h *Handset) session() (lcid uint8, receiving bool) {
	if h.mcch == nil || len(h.mcch.PMCHs) == 0 {
		return 0, false
	}
	for _, s := range h.mcch.PMCHs[0].Sessions {
		if s.TMGI.ServiceID == h.interest.service {
			return s.LCID, true
		}
	}
	return 0, false
}

func (h *Handset) modificationPeriod() air.Subframe {
	return air.Subframe(h.mbsfn.ModificationPeriod) * air.Frames
}

func (h *Handset) notified(m *air.MAC) {
	if m.Notification>>h.mbsfn.NotificationIndicator&1 == 1 && h.acquireFrom == nil && !h.has(ignoresMCCHNotification) {
		h.acquireFrom = new(m.Subframe.NextPeriod(h.modificationPeriod()))
	}
}

// decodes reports whether the handset assumes the PDU's scrambling and MCS, and the signal is clean enough for that.
func (h *Handset) decodes(s air.Subframe, pdu *air.MCH) bool {
	mcs := h.mbsfn.SignallingMCS
	if ordinal, scheduled := s.Ordinal(h.mcch); !s.HasMCCH(h.mbsfn) && !scheduled {
		return false
	} else if !s.HasMCCH(h.mbsfn) && ordinal > 0 {
		mcs = h.mcch.PMCHs[0].DataMCS
	}
	return pdu.Area == h.mbsfn.ID && pdu.MCS == mcs && h.Air.Measure(h.mbmsCell).SINR >= -6+0.8*rf.DB(mcs)
}

func (h *Handset) receiveMCH(s air.Subframe, pdu *air.MCH) {
	if !h.decodes(s, pdu) {
		return
	}
	_, receiving := h.session()
	if asked := h.acquireFrom != nil && s >= *h.acquireFrom; pdu.MCCH != nil && (asked || receiving && s >= h.readUntil) {
		h.readMCCH(s, pdu.MCCH, asked)
	}
	lcid, receiving := h.session()
	ordinal, scheduled := s.Ordinal(h.mcch)
	if !receiving || !scheduled {
		return
	}
	if stop, listed := pdu.Stop[lcid]; listed {
		h.stop, h.scheduledEnd = stop, s.NextPeriod(air.Subframe(h.mcch.PMCHs[0].SchedulingPeriod)*air.Frames)
	}
	if s >= h.scheduledEnd || h.stop == air.NotScheduled || ordinal > h.stop || h.losesMTCH(pdu) {
		return
	}
	for _, sdu := range pdu.MTCH {
		if sdu.LCID == lcid {
			h.countMBMS(h.mbsfn.ID, lcid)
		}
	}
}

func (h *Handset) losesMTCH(pdu *air.MCH) bool {
	const weak rf.DBm = -95
	onSCell := h.connection.isSCell(h.mbmsCell)
	return h.halted ||
		h.has(dropsMTCHBesideMCCH) && pdu.MCCH != nil ||
		h.has(dropsMTCHBesideMSI) && pdu.Stop != nil ||
		h.has(readsOnlyFirstMCHSubframe) && pdu.Stop == nil ||
		h.has(noMBMSWhenIdle) && h.connection == nil ||
		h.has(noMBMSWhenWeak) && h.mbmsCell.EPRE() < weak ||
		h.has(noMBMSOnSCell) && onSCell ||
		h.has(noMBMSOnNonServingCell) && h.mbmsCell != h.cell && !onSCell
}

func (h *Handset) readMCCH(s air.Subframe, messages [][]byte, asked bool) {
	h.readUntil = s.NextPeriod(h.modificationPeriod())
	if asked {
		h.acquireFrom = nil
	}
	for _, pdu := range messages {
		m, err := rrc.Decode(rrc.MCCH, pdu)
		if !h.ok(err) {
			return
		}
		switch m := m.(type) {
		case *rrc.MBSFNAreaConfiguration:
			h.halted = h.halted || !asked && h.has(stopsAtUnnotifiedMCCHChange) && !reflect.DeepEqual(m, h.mcch)
			h.mcch = m
		case *rrc.MBMSCountingRequest:
			h.answerCounting(m)
		}
	}
}

// answerCounting follows TS 36.331 clause 5.8.4.3.
func (h *Handset) answerCounting(m *rrc.MBMSCountingRequest) {
	i := slices.IndexFunc(m.Services, func(t rrc.TMGI) bool { return t.ServiceID == h.interest.service })
	c := h.connection
	if i < 0 || c == nil || c.rnti == 0 || h.has(noCountingResponse) || h.counted && (h.has(answersOneCountOnly) || h.has(answersOneCountTwice)) {
		return
	}
	h.counted = true
	answer := func() { h.sendRRC(&rrc.MBMSCountingResponse{Services: []uint8{uint8(i)}}) }
	answer()
	if h.has(answersOneCountTwice) {
		h.afterIn(c, time.Second, answer)
	}
}
