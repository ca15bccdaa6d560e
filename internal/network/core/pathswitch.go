package core

import (
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/s1ap"
)

// switchPath follows a handover over X2 (TS 23.401 clause 5.5.1.1.2).
func (c *Core) switchPath(e *enb, m *s1ap.PathSwitchRequest) {
	ids, conn := s1ap.UEIDs{MMEUEID: m.SourceMMEUEID, ENBUEID: m.ENBUEID}, c.connections[m.SourceMMEUEID]
	refuse := func(cause s1ap.Cause) {
		_ = c.send(e, s1.UE, c.config.CellName(m.ECGI.CellID), &s1ap.PathSwitchRequestFailure{UEIDs: ids, Cause: cause})
	}
	switch {
	case conn == nil:
		refuse(s1ap.CauseUnknownMMEUEID)
		return
	case !c.movable(conn):
		refuse(s1ap.CauseInteractionWithOtherProcedure)
		return
	case hasDuplicates(m.ERABs):
		refuse(s1ap.CauseMultipleERABIDInstances)
		return
	case !c.ue.hasDefault(m.ERABs):
		refuse(s1ap.CauseFailureInTarget)
		c.deregister()
		c.release(conn, s1ap.CauseDetach)
		return
	}
	if m.SecurityCapabilities != c.ue.securityCapabilities() {
		c.notef("%v was given other security capabilities than the UE declared", e)
	}
	if conn.enb != e || conn.UEIDs != ids {
		c.dropStale(e, m.ENBUEID)
	}
	conn.enb, conn.UEIDs, conn.hop = e, ids, conn.hop.Next()
	c.locate(conn, m.ECGI, m.TAI)
	acknowledge := &s1ap.PathSwitchRequestAcknowledge{UEIDs: ids, SecurityContext: securityContext(conn.hop)}
	for _, erab := range m.ERABs {
		if c.ue.bearer(erab.ID) == nil {
			acknowledge.Released = append(acknowledge.Released, s1ap.ERABCause{ID: erab.ID, Cause: s1ap.CauseUnknownERABID})
		}
	}
	c.sendUE(conn, acknowledge)
	c.switchPaths(conn, m.ERABs)
	c.resumeSignalling(conn)
}

func hasDuplicates(erabs []s1ap.ERABSetup) bool {
	seen := map[uint8]bool{}
	for _, erab := range erabs {
		seen[erab.ID] = true
	}
	return len(seen) < len(erabs)
}

// switchPaths moves the downlink to conn's new eNB, and ends the bearers that did not follow.
func (c *Core) switchPaths(conn *connection, erabs []s1ap.ERABSetup) {
	left := c.ue.carried()
	for _, b := range left {
		c.gateway.EndPath(b.ID)
		b.downlink = nil
	}
	c.erabsSetUp(conn, erabs)
	var lost []s1ap.ERABCause
	for _, b := range left {
		if b.downlink == nil {
			lost = append(lost, s1ap.ERABCause{ID: b.ID, Cause: s1ap.CauseFailureInTarget})
		}
	}
	c.erabsLost(conn, lost)
}
