package core

import "ltebench/internal/proto/nas"

func (c *Core) updateTrackingArea(conn *connection, m *nas.TrackingAreaUpdateRequest, verified bool) {
	now := c.ue.declared
	if m.UENetworkCapability != nil {
		now.capability = m.UENetworkCapability
	}
	if m.MSNetworkCapability != nil {
		now.msCapability = m.MSNetworkCapability
	}
	if m.DRX != nil {
		now.drx = m.DRX
	}
	switch {
	case verified:
		c.resume(conn)
		c.abortEMM(conn)
		c.ue.declared = now
		c.acceptUpdate(conn, m)
	case !c.ue.known(m.Identity):
		c.reject(conn, m, nas.EMMUEIdentityCannotBeDerived)
	case !c.ue.registered:
		c.reject(conn, m, nas.EMMImplicitlyDetached)
	default:
		a := admission{Core: c, conn: conn, request: m, ksi: m.KSI, declared: now, admitted: func() { c.acceptUpdate(conn, m) }}
		a.admit(m.Identity)
	}
}

// stillRegistered drops the bearers that the UE no longer has. If no
// registration is left, it rejects the request in a way that makes the UE attach.
func (c *Core) stillRegistered(conn *connection, request nas.Message, status *nas.BearerStatus) bool {
	if !c.ue.registered {
		c.reject(conn, request, nas.EMMImplicitlyDetached)
		return false
	}
	for _, b := range c.ue.active() {
		if status != nil && !status.Active(b.ID) {
			c.releaseBearer(conn, b, nil)
		}
	}
	if len(c.ue.pdns()) == 0 {
		c.deregister()
		c.reject(conn, request, nas.EMMNoBearerActive)
	}
	return c.ue.registered
}

func (c *Core) acceptUpdate(conn *connection, m *nas.TrackingAreaUpdateRequest) {
	if !c.stillRegistered(conn, m, m.BearerStatus) {
		return
	}
	c.ue.tac = conn.tac
	var status nas.BearerStatus
	for _, b := range c.ue.all() {
		status = status.With(b.ID)
	}
	accept := &nas.TrackingAreaUpdateAccept{
		Result: nas.TAUpdated, T3412: new(c.config.periodicTimer()), TAIList: c.taiList(), BearerStatus: &status, Features: c.ue.gprs.indicated(c.features()),
	}
	if m.Type == nas.CombinedUpdating || m.Type == nas.CombinedUpdatingWithIMSIAttach {
		accept.Result = nas.CombinedUpdated
		accept.LAI, accept.MSIdentity, accept.AdditionalUpdateResult = c.circuitRegistration(m.AdditionalUpdateType)
	}
	c.ue.gprs.updatedInS1(accept)
	// A GUTI makes the UE complete the procedure, as TS 36.508 expects. It is the
	// old one, so that a lost message cannot leave the two sides with different ones.
	if m.Type != nas.PeriodicUpdating {
		accept.GUTI = c.ue.guti
	}

	if conn.context == noContext && (m.Active || c.gateway.Waiting()) {
		c.setUpContext(conn, accept)
	} else {
		c.sendNAS(conn, accept)
	}
	if accept.GUTI != nil {
		c.expect(conn, &exchange{
			message: accept, timing: emmTimer(), answers: []nas.Message{new(nas.TrackingAreaUpdateComplete)}, then: func(nas.Message) {},
		})
	}
}
