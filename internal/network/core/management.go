package core

import (
	"errors"
	"fmt"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/proto/s1ap"
)

// The management procedures of TS 36.413 clause 8.7.

func (c *Core) setUp(e *enb, m *s1ap.S1SetupRequest) {
	c.abandon(e, fmt.Errorf("%v set S1 up again", e))
	e.id, e.tacs, e.retired = m.GlobalENBID, c.ownTACs(m.SupportedTAs), false
	if e.up = len(e.tacs) > 0; !e.up {
		c.enbTrouble(fmt.Sprintf("%v broadcasts PLMN %v: configure it for %v", e, m.SupportedTAs[0].PLMNs[0], c.config.PLMN))
		c.tell(e, &s1ap.S1SetupFailure{Cause: s1ap.CauseUnknownPLMN})
		return
	}
	for _, old := range slices.Clone(c.enbs) {
		if old != e && old.id == e.id {
			c.lose(old, errors.New("the eNB has restarted"))
		}
	}
	c.tell(e, &s1ap.S1SetupResponse{
		MMEName:             mmeName,
		ServedGUMMEIs:       []s1ap.ServedGUMMEI{{PLMNs: []rf.PLMN{c.config.PLMN}, GroupIDs: []uint16{mmeGroup}, MMECodes: []uint8{mmeCode}}},
		RelativeMMECapacity: 255,
	})
}

func (c *Core) ownTACs(areas []s1ap.SupportedTA) (tacs []uint16) {
	for _, area := range areas {
		if slices.Contains(area.PLMNs, c.config.PLMN) {
			tacs = append(tacs, area.TAC)
		}
	}
	return tacs
}

func (c *Core) reset(e *enb, m *s1ap.Reset) {
	why := fmt.Errorf("%v reset S1 with cause %v", e, m.Cause)
	if len(m.Connections) == 0 {
		c.abandon(e, why)
	}
	for _, ids := range m.Connections {
		for _, conn := range c.named(e, ids.MMEUEID, ids.ENBUEID) {
			c.drop(c.sourceLeg(conn), why)
		}
	}
	c.tell(e, &s1ap.ResetAcknowledge{Connections: m.Connections})
}

func (c *Core) errorIndicated(e *enb, m *s1ap.ErrorIndication) {
	cause := s1ap.CauseUnspecified
	if m.Cause != nil {
		cause = *m.Cause
	}
	switch {
	case m.MMEUEID == nil && m.ENBUEID == nil:
		c.failWarnings(e, fmt.Errorf("%v answered with an error indication, cause %v", e, cause))
	case cause == s1ap.CauseUnknownMMEUEID, cause == s1ap.CauseUnknownENBUEID, cause == s1ap.CauseUnknownPairOfUEIDs:
		for _, conn := range c.named(e, m.MMEUEID, m.ENBUEID) {
			c.drop(c.sourceLeg(conn), nil) // the eNB has let go of it already
		}
	}
}
