package core

import (
	"context"
	"fmt"
	"net/netip"

	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
)

// The core is also the SGSN of one UTRAN cell, as far as a change of system in
// idle mode needs one (TS 24.008 clause 4.7). It does not authenticate there,
// and has no session management: the PDP contexts are the EPS bearers.

// RNC stands in for RANAP. No method may wait for the core.
type RNC interface {
	Transfer(gmm []byte)
	// AssignRABs gives the gateway's tunnels by NSAPI, which is also the TEID of the RNC's end.
	AssignRABs(map[uint8]s1ap.Tunnel)
	Release()
	Page(ptmsi uint32)
}

// UTRAN is a cell and its controller.
type UTRAN struct {
	RNC
	Cell      string
	Area      nas.RAI
	UserPlane netip.AddrPort
}

// Indicators is what the accepts of both systems tell the UE.
type Indicators struct {
	S1Voice, IuVoice bool // IMS voice over PS sessions
	ISR              bool // a change of system activates idle mode signalling reduction
}

// gprs is the SGSN's part of the UE. With ISR, it is routed and has not left S1 mode.
type gprs struct {
	indicators *Indicators
	ptmsi      uint32
	routed     bool // it is registered in the routing area
	leftS1     bool
	connected  bool
}

// Indicate sets what accepts tell the UE, until Forget.
func (c *Core) Indicate(ctx context.Context, i Indicators) error {
	return c.do(ctx, func() error {
		c.ue.gprs.indicators = &i
		return nil
	})
}

// SetUTRAN connects the cell, or with nil takes it away.
func (c *Core) SetUTRAN(u *UTRAN) {
	c.post(func() {
		c.releaseIu()
		c.utran = u
	})
}

// IuLost tells that the UE has left its connection in UTRAN.
func (c *Core) IuLost() { c.post(func() { c.releaseIu() }) }

// ReceiveGMM takes a message from the UTRAN cell.
func (c *Core) ReceiveGMM(pdu []byte) {
	c.post(func() {
		if c.utran == nil {
			return
		}
		c.tracer.GMM(nas.Uplink, c.utran.Cell, pdu)
		m, err := nas.DecodeGMM(nas.Uplink, pdu)
		if err != nil {
			c.notef("discarded a GMM message: %v", err)
			return
		}
		if conn := c.ue.connection; conn != nil {
			c.release(conn, s1ap.CauseNormalRelease)
		}
		c.stopPaging()
		if c.ue.gprs.connected, c.ue.cell = true, c.utran.Cell; !c.answerGMM(m) {
			c.releaseIu()
		}
	})
}

// answerGMM reports whether the connection is still needed.
func (c *Core) answerGMM(m nas.Message) bool {
	g := &c.ue.gprs
	switch m := m.(type) {
	case *nas.GMMAttachRequest:
		if m.Identity.Digits != c.config.USIM.IMSI {
			return false
		}
		c.deregister()
		c.sendGMM(&nas.GMMAttachAccept{T3312: nas.TimerDeactivated, RAI: c.utran.Area, PTMSI: c.allocatePTMSI(), Features: c.gprsFeatures()})
		return true
	case *nas.GMMAttachComplete:
		c.ue.registered, g.routed, g.leftS1 = true, true, true
	case *nas.RoutingAreaUpdateRequest:
		return c.updateRoutingArea(m)
	case *nas.GMMServiceRequest:
		return c.serveIu(m)
	case *nas.GMMDetachRequest:
		if c.deregister(); !m.SwitchOff {
			c.sendGMM(&nas.GMMDetachAccept{})
		}
	}
	return false
}

func (c *Core) updateRoutingArea(m *nas.RoutingAreaUpdateRequest) bool {
	g := &c.ue.gprs
	known := m.PTMSI != nil && *m.PTMSI == g.ptmsi && m.OldRAI == c.utran.Area
	if m.PTMSI != nil && c.ue.guti != nil {
		mapped, _ := c.ue.guti.Mapped()
		known = known || mapped == nas.PTMSI{Value: *m.PTMSI, Area: m.OldRAI}
	}
	switch {
	case !known:
		c.sendGMM(&nas.RoutingAreaUpdateReject{Cause: nas.EMMUEIdentityCannotBeDerived})
		return false
	case !c.ue.registered:
		c.sendGMM(&nas.RoutingAreaUpdateReject{Cause: nas.EMMImplicitlyDetached})
		return false
	}
	var status nas.BearerStatus
	for _, b := range c.ue.active() {
		status = status.With(b.ID)
	}
	isr := g.indicators != nil && g.indicators.ISR && !g.leftS1
	g.routed, g.leftS1 = true, !isr
	c.sendGMM(&nas.RoutingAreaUpdateAccept{
		ISR: isr, T3312: nas.TimerDeactivated, RAI: c.utran.Area, PTMSI: c.allocatePTMSI(), ContextStatus: &status, Features: c.gprsFeatures(),
	})
	return true
}

func (c *Core) serveIu(m *nas.GMMServiceRequest) bool {
	if g := c.ue.gprs; !c.ue.registered || !g.routed || m.PTMSI != g.ptmsi {
		c.sendGMM(&nas.GMMServiceReject{Cause: nas.EMMImplicitlyDetached})
		return false
	}
	c.sendGMM(&nas.GMMServiceAccept{})
	tunnels := map[uint8]s1ap.Tunnel{}
	for _, b := range c.ue.active() {
		tunnels[b.ID] = c.erab(b).Tunnel
	}
	c.utran.AssignRABs(tunnels)
	for _, b := range c.ue.active() {
		c.gateway.Connect(b.ID, c.utran.UserPlane, uint32(b.ID))
	}
	return true
}

func (c *Core) allocatePTMSI() *uint32 {
	const packetRange = 0xc000_0000 // TS 23.003 clause 2.4
	c.ue.gprs.ptmsi = packetRange | (c.ue.gprs.ptmsi + 1)
	return new(c.ue.gprs.ptmsi)
}

func (c *Core) gprsFeatures() *nas.GPRSFeatures {
	if i := c.ue.gprs.indicators; i != nil {
		return &nas.GPRSFeatures{IMSVoice: i.IuVoice}
	}
	return &nas.GPRSFeatures{IMSVoice: c.grantsIMS(), EmergencyBearers: c.ue.ims}
}

// indicated is the features that an accept in S1 mode gives in place of usual.
func (g *gprs) indicated(usual *nas.NetworkFeatures) *nas.NetworkFeatures {
	switch {
	case g.indicators == nil:
		return usual
	case g.indicators.S1Voice:
		return new(nas.FeatureIMSVoice)
	}
	return new(nas.NetworkFeatures)
}

// updatedInS1 completes the accept of a tracking area update.
func (g *gprs) updatedInS1(accept *nas.TrackingAreaUpdateAccept) {
	if g.routed, g.leftS1 = g.routed && g.indicators != nil && g.indicators.ISR, false; g.routed {
		accept.Result |= nas.ISRActivated
	}
}

func (c *Core) sendGMM(m nas.Message) {
	pdu, err := nas.EncodeGMM(m)
	if err != nil {
		c.troublef("%v", err)
		return
	}
	c.tracer.GMM(nas.Downlink, c.utran.Cell, pdu)
	c.utran.Transfer(pdu)
}

// releaseIu reports whether there was a connection.
func (c *Core) releaseIu() bool {
	if !c.ue.gprs.connected {
		return false
	}
	c.ue.gprs.connected = false
	c.gateway.Disconnect()
	c.utran.Release()
	return true
}

// pageIu reports whether UTRAN is the only place to page.
func (c *Core) pageIu() (only bool, err error) {
	switch g := c.ue.gprs; {
	case g.connected:
		return true, fmt.Errorf("%w: it is not idle", ErrUEState)
	case g.routed && c.utran != nil:
		c.utran.Page(g.ptmsi)
		return g.leftS1, nil
	}
	return false, nil
}
