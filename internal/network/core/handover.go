package core

import (
	"fmt"
	"slices"
	"time"

	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
)

const (
	// preparationTime is how long a target may take to answer. It is shorter than
	// srsenb's TS1RELOCprep, after which that would take no answer.
	preparationTime = 5 * time.Second
	// executionTime is how long a UE may take to arrive. It outlasts a source's
	// usual TS1RELOCoverall, so that the source has the first word.
	executionTime = 15 * time.Second
	// forwardingTime is how long a source is kept to pass on its data and the End Marker.
	forwardingTime = 300 * time.Millisecond
)

// handover is an S1 handover under way (TS 23.401 clause 5.5.1.2.2).
//
// The UE keeps its connection, with all the procedures on it. The target's leg
// is held by a second connection, and the two swap legs when the UE arrives.
type handover struct {
	target  *connection
	hop     security.NextHop
	direct  bool // forwarding need not go through the gateway
	asked   []*bearer
	arrival []s1ap.ERABSetup // what the target admitted; nil until the source is commanded
	timer   *timer
}

func (h *handover) commanded() bool { return h != nil && h.arrival != nil }

func securityContext(hop security.NextHop) s1ap.SecurityContext {
	return s1ap.SecurityContext{NCC: hop.NCC, NH: [32]byte(hop.NH.Bytes())}
}

// movable reports whether conn has a context that another eNB could take over.
func (c *Core) movable(conn *connection) bool {
	return conn != nil && conn == c.ue.connection && !conn.releasing && conn.context == contextReady && conn.handover == nil
}

func (c *Core) prepareHandover(conn *connection, m *s1ap.HandoverRequired) {
	refuse := func(cause s1ap.Cause, why string) {
		c.notef("%v cannot hand the UE over: %s", conn.enb, why)
		c.sendUE(conn, &s1ap.HandoverPreparationFailure{UEIDs: conn.UEIDs, Cause: cause})
	}
	enbs, bearers := c.serving(), c.ue.carried()
	i := slices.IndexFunc(enbs, func(e *enb) bool { return e.id == m.Target.ENB })
	switch {
	case !c.movable(conn) || len(bearers) == 0 || len(c.connections) >= maxConnections:
		refuse(s1ap.CauseInteractionWithOtherProcedure, "its connection is being set up, handed over or released")
		return
	case m.Type != s1ap.IntraLTE:
		refuse(s1ap.CauseTargetNotAllowed, "the target is not LTE")
		return
	case i < 0:
		refuse(s1ap.CauseUnknownTarget, fmt.Sprintf("eNB %#x of PLMN %v is not connected", m.Target.ENB.ID, m.Target.ENB.PLMN))
		return
	}

	// The leg gets an id of its own: srsenb refuses one that it still knows, as it
	// would if the UE came straight back.
	target := c.newConnection(enbs[i], 0)
	target.unnamed, target.owner = true, conn
	if container, err := s1ap.DecodeSourceToTarget(m.Container); err == nil {
		target.cell = c.config.CellName(container.TargetCell.CellID)
	}
	h := &handover{target: target, hop: conn.hop.Next(), direct: m.DirectForwarding, asked: bearers}
	conn.handover = h
	request := &s1ap.HandoverRequest{
		MMEUEID: target.MMEUEID, Cause: m.Cause, AMBR: aggregateRates(), Container: m.Container,
		SecurityCapabilities: c.ue.securityCapabilities(), SecurityContext: securityContext(h.hop),
	}
	for _, b := range bearers {
		request.ERABs = append(request.ERABs, c.erab(b))
	}
	c.sendUE(target, request)
	h.timer = c.after(preparationTime, func() {
		c.failHandover(conn, s1ap.CauseFailureInTarget, fmt.Sprintf("it did not answer within %s", preparationTime))
	})
}

// targetOf returns the connection that is being handed over to leg, if any.
func targetOf(leg *connection) *connection {
	if conn := leg.owner; conn != nil && conn.handover != nil && conn.handover.target == leg {
		return conn
	}
	return nil
}

func (c *Core) handoverRefused(e *enb, m *s1ap.HandoverFailure) {
	for _, target := range c.named(e, &m.MMEUEID, nil) {
		if !target.unnamed {
			continue
		}
		if conn := targetOf(target); conn != nil {
			c.suspendTarget(conn, m.Cause, "it refused with cause "+m.Cause.String())
		}
		c.drop(target, nil)
	}
}

func (c *Core) commandHandover(target *connection, m *s1ap.HandoverRequestAcknowledge) {
	if !target.unnamed {
		return
	}
	c.dropStale(target.enb, m.ENBUEID)
	target.ENBUEID, target.unnamed = m.ENBUEID, false
	conn := targetOf(target)
	if conn == nil {
		return // it crossed the release
	}
	h := conn.handover
	command := &s1ap.HandoverCommand{UEIDs: conn.UEIDs, Container: m.Container}
	var admitted []s1ap.ERABSetup
	for _, b := range h.asked {
		i := slices.IndexFunc(m.ERABs, func(erab s1ap.ERABAdmitted) bool { return erab.ID == b.ID })
		if i < 0 {
			command.Released = append(command.Released, s1ap.ERABCause{ID: b.ID, Cause: s1ap.CauseFailureInTarget})
			continue
		}
		admitted = append(admitted, s1ap.ERABSetup{ID: b.ID, Tunnel: m.ERABs[i].Tunnel})
		if f := m.ERABs[i].Forwarding; f != (s1ap.Forwarding{}) {
			if !h.direct {
				f = s1ap.Forwarding{Downlink: c.relay(target, f.Downlink), Uplink: c.relay(target, f.Uplink)}
			}
			command.Forwarding = append(command.Forwarding, s1ap.ERABForwarding{ID: b.ID, Forwarding: f})
		}
	}
	if !c.ue.hasDefault(admitted) {
		c.failHandover(conn, s1ap.CauseFailureInTarget, "it admitted no default bearer")
		return
	}
	// The chain moves on only now. If refusals moved it too, a few of them would
	// take the three bits of NCC round to where the UE is.
	conn.hop, h.arrival = h.hop, admitted
	c.sendUE(conn, command)
	c.cancel(h.timer)
	h.timer = c.after(executionTime, func() {
		c.notef("the UE did not arrive at %v within %s", target.enb, executionTime)
		c.release(conn, s1ap.CauseRelocationTimeout)
	})
}

// relay returns the gateway's end of a tunnel that leads on to t, and lasts as
// long as holder.
func (c *Core) relay(holder *connection, t *s1ap.Tunnel) *s1ap.Tunnel {
	if t == nil {
		return nil
	}
	teid := c.gateway.OpenRelay(c.endpoint(*t), t.TEID)
	holder.relays = append(holder.relays, teid)
	return &s1ap.Tunnel{Address: c.config.GTPUAddress, TEID: teid}
}

func (c *Core) transferStatus(source *connection, m *s1ap.ENBStatusTransfer) {
	var to *connection
	switch {
	case source.handover.commanded():
		to = source.handover.target
	case source.owner != nil && targetOf(source) == nil && !source.owner.releasing:
		to = source.owner // the target's HandoverNotify has overtaken it
	default:
		return
	}
	c.sendUE(to, &s1ap.MMEStatusTransfer{UEIDs: to.UEIDs, Container: m.Container})
}

func (c *Core) completeHandover(target *connection, m *s1ap.HandoverNotify) {
	conn := targetOf(target)
	if conn == nil || !conn.handover.commanded() {
		return
	}
	h, source := c.endHandover(conn), target
	conn.leg, source.leg = target.leg, conn.leg
	c.connections[conn.MMEUEID] = conn
	c.locate(conn, m.ECGI, m.TAI)
	if !source.gone {
		c.connections[source.MMEUEID] = source
	}
	c.suspend(source, nil)
	source.guard = c.after(forwardingTime, func() { c.commandRelease(source, s1ap.CauseSuccessfulHandover) })

	// A bearer may have ended meanwhile, and its identity have gone to another.
	var surplus []s1ap.ERABCause
	arrived := slices.DeleteFunc(h.arrival, func(erab s1ap.ERABSetup) bool {
		ended := !slices.Contains(h.asked, c.ue.bearer(erab.ID))
		if ended {
			surplus = append(surplus, s1ap.ERABCause{ID: erab.ID, Cause: s1ap.CauseNormalRelease})
		}
		return ended
	})
	if len(surplus) > 0 {
		c.sendUE(conn, &s1ap.ERABReleaseCommand{UEIDs: conn.UEIDs, ERABs: surplus})
	}
	c.switchPaths(conn, arrived)
	c.resumeSignalling(conn)
}

func (c *Core) cancelHandover(conn *connection) {
	c.sendUE(conn, &s1ap.HandoverCancelAcknowledge{UEIDs: conn.UEIDs})
	if conn.handover != nil {
		c.releaseTarget(conn, s1ap.CauseHandoverCancelled)
		c.resumeSignalling(conn)
	}
}

func (c *Core) endHandover(conn *connection) *handover {
	h := conn.handover
	conn.handover = nil
	c.cancel(h.timer)
	return h
}

// releaseTarget ends conn's handover, and frees what the target has set aside.
func (c *Core) releaseTarget(conn *connection, cause s1ap.Cause) {
	target := c.endHandover(conn).target
	target.owner = nil
	c.release(target, cause)
}

// failHandover gives up on a target that is still there.
func (c *Core) failHandover(conn *connection, cause s1ap.Cause, why string) {
	target := conn.handover.target
	c.suspendTarget(conn, cause, why)
	c.release(target, s1ap.CauseHandoverCancelled)
}

// suspendTarget ends conn's handover without a word to the target. A source that
// was commanded already cannot be told: it cancels if the UE comes back, and
// else asks for a release.
func (c *Core) suspendTarget(conn *connection, cause s1ap.Cause, why string) {
	h := c.endHandover(conn)
	h.target.owner = nil
	c.notef("the handover to %v failed: %s", h.target.enb, why)
	if conn.gone {
		c.drop(conn, nil)
		return
	}
	if !h.commanded() {
		c.sendUE(conn, &s1ap.HandoverPreparationFailure{UEIDs: conn.UEIDs, Cause: cause})
	}
	c.resumeSignalling(conn)
}

// sourceLeg returns what to end when conn's eNB lets go of it. That is conn,
// unless the UE is on its way to a target, where it may well arrive.
func (c *Core) sourceLeg(conn *connection) *connection {
	if !conn.handover.commanded() {
		return conn
	}
	source := &connection{leg: conn.leg, terminated: newOutcome()}
	c.connections[source.MMEUEID], conn.gone = source, true
	return source
}
