package handset

import (
	"ltebench/internal/proto/nas"
	"ltebench/internal/virtual/air"
)

// testLoop is the test mode of TS 36.509, with loops A and C. For D and E, see sidelink.go.
type testLoop struct {
	testMode bool
	closed   *nas.CloseTestLoop
	packets  uint32

	looped   [][]byte // SDUs that wait for a grant
	inFlight *air.PDU // in the one HARQ process
}

// answerTestControl returns nil for any other message, and for one that the state does not allow.
func (h *Handset) answerTestControl(m nas.Message) nas.Message {
	if _, activates := m.(*nas.ActivateTestMode); !activates && !h.testMode || h.has(noTestMode) {
		return nil
	}
	switch m := m.(type) {
	case *nas.ActivateTestMode:
		h.testMode = true
		return &nas.ActivateTestModeComplete{}
	case *nas.DeactivateTestMode:
		h.testLoop = testLoop{}
		return &nas.DeactivateTestModeComplete{}
	case *nas.CloseTestLoop:
		if h.has(noTestLoop) {
			return nil
		}
		h.testLoop = testLoop{testMode: true, closed: m}
		return &nas.CloseTestLoopComplete{}
	case *nas.OpenTestLoop:
		h.testLoop = testLoop{testMode: true}
		return &nas.OpenTestLoopComplete{}
	case *nas.MBMSCounterRequest:
		if h.loops(nas.LoopC) && !h.has(noPacketCounter) {
			return &nas.MBMSCounterResponse{Packets: h.packets}
		}
	}
	return nil
}

func (h *Handset) loops(mode nas.LoopMode) bool { return h.closed != nil && h.closed.Mode == mode }

// countMBMS takes a packet of the first MCH.
func (h *Handset) countMBMS(area, lcid uint8) {
	if h.loops(nas.LoopC) && h.closed.MBSFNArea == area && h.closed.MCH == 0 && h.closed.LCID == lcid {
		h.packets++
	}
}

// receiveMAC follows TS 36.321 clause 5.4.2 for loop A. Each answer leaves at once, as the air has taken the HARQ delay.
func (h *Handset) receiveMAC(m *air.MAC) {
	inMBSFN := m.Subframe.IsMBSFN(h.common.MBSFN)
	switch {
	case !h.loops(nas.LoopA):
		return
	case m.PDU != nil:
		h.looped = append(h.looped, m.PDU.SDUs...)
		return
	case m.Grant && (!inMBSFN || !h.has(skipsGrantsInMBSFN)):
		h.inFlight, h.looped = &air.PDU{SDUs: h.looped}, nil
	case m.ACK == nil || h.inFlight == nil:
		return
	case inMBSFN && h.has(takesMBSFNPHICHForACK), *m.ACK && (!inMBSFN || !h.has(takesMBSFNPHICHForNACK)):
		h.inFlight = nil
		return
	default:
		h.inFlight = &air.PDU{SDUs: h.inFlight.SDUs, Retransmission: true}
	}
	h.Air.Up(h.cell, air.Frame{RNTI: h.connection.rnti, MAC: &air.MAC{Subframe: m.Subframe + air.HARQDelay, PDU: h.inFlight}})
}
