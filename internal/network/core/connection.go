package core

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
)

const (
	// maxConnections bounds what UEs can make the core hold.
	maxConnections = 256
	// deliveryTime is how long a NAS message gets to reach the UE before a release.
	// srsenb discards what it has queued when it is told to release.
	deliveryTime = 300 * time.Millisecond
)

// connection is a logical S1 connection. It is not the configured UE's until
// that has proved itself on it; see claim.
type connection struct {
	leg

	handover *handover
	owner    *connection // if this is only the other leg of its handover
	relays   []uint32    // the gateway's forwarding tunnels that end with it

	security *security.Context // nil until NAS messages are exchanged securely
	offered  *security.Context // in a SECURITY MODE COMMAND that is under way
	keNB     security.Key
	hop      security.NextHop // the last that was used up

	unanswered time.Time // when the last NAS message went down, unless one has come up since

	emm *exchange           // the one EMM procedure under way
	esm map[uint8]*exchange // by bearer

	context    contextState
	whenReady  []func()           // waiting for the initial context, or the end of a handover
	retries    []func()           // what an eNB has turned down for a handover
	erabs      map[uint8]*outcome // the E-RAB set-ups and releases under way
	guard      *timer             // on the context's set-up or release
	releasing  bool
	unserved   bool // its service request is left unanswered on purpose
	terminated *outcome
}

// leg is the part of a connection that a handover changes.
type leg struct {
	s1ap.UEIDs
	enb  *enb
	cell string
	tac  uint16

	unnamed bool // a target that has yet to give its ENBUEID
	gone    bool // a source that has let go while the UE is on its way
}

// ue returns the connection that holds the NAS state for what comes through conn.
func (conn *connection) ue() *connection { return cmp.Or(conn.owner, conn) }

// contextState is how far the eNB is with the UE's context.
type contextState uint8

const (
	noContext contextState = iota
	contextRequested
	contextReady
)

// Release ends the UE's connection, and returns when the eNB has confirmed it.
// If the UE is idle it returns ErrUEState.
func (c *Core) Release(ctx context.Context) error {
	return c.await(ctx, func() ([]*outcome, error) {
		conn := c.ue.connection
		if c.releaseIu() {
			return nil, nil
		}
		if conn == nil {
			return nil, fmt.Errorf("%w: it is not connected", ErrUEState)
		}
		c.release(conn, s1ap.CauseNormalRelease)
		return []*outcome{conn.terminated}, nil
	})
}

func (c *Core) connectionOf(e *enb, ids s1ap.UEIDs) *connection {
	if conn := c.connections[ids.MMEUEID]; conn != nil && conn.enb == e && (conn.unnamed || conn.UEIDs == ids) {
		return conn
	}
	return nil
}

// dropStale forgets the connection whose id e has given to another.
func (c *Core) dropStale(e *enb, enbID uint32) {
	for _, stale := range c.named(e, nil, &enbID) {
		c.drop(c.sourceLeg(stale), nil)
	}
}

func (c *Core) connect(e *enb, m *s1ap.InitialUEMessage) {
	c.dropStale(e, m.ENBUEID)
	if len(c.connections) == maxConnections {
		c.notef("%v opened more than %d connections at once", e, maxConnections)
		return
	}
	conn := c.newConnection(e, m.ENBUEID)
	c.locate(conn, m.ECGI, m.TAI)
	c.receiveNAS(conn, m.NAS)
}

func (c *Core) newConnection(e *enb, enbID uint32) *connection {
	c.lastUEID++
	conn := &connection{
		leg: leg{UEIDs: s1ap.UEIDs{MMEUEID: c.lastUEID, ENBUEID: enbID}, enb: e},
		esm: map[uint8]*exchange{}, erabs: map[uint8]*outcome{}, terminated: newOutcome(),
	}
	c.connections[conn.MMEUEID] = conn
	return conn
}

func (c *Core) locate(conn *connection, cell s1ap.ECGI, area s1ap.TAI) {
	conn.cell, conn.tac = c.config.CellName(cell.CellID), area.TAC
	if conn == c.ue.connection {
		c.ue.cell = conn.cell
	}
}

// claim makes conn the UE's connection, in place of any that it left behind.
func (c *Core) claim(conn *connection) {
	if old := c.ue.connection; old != nil && old != conn {
		c.release(old, s1ap.CauseNormalRelease)
	}
	c.ue.connection, c.ue.cell = conn, conn.cell
	c.stopPaging()
}

func (c *Core) release(conn *connection, cause s1ap.Cause) {
	if conn.releasing {
		return
	}
	c.suspend(conn, fmt.Errorf("%w: its connection was released with cause %v", ErrUEState, cause))
	if wait := time.Until(conn.unanswered.Add(deliveryTime)); wait > 0 {
		conn.guard = c.after(wait, func() { c.commandRelease(conn, cause) })
	} else {
		c.commandRelease(conn, cause)
	}
}

func (c *Core) commandRelease(conn *connection, cause s1ap.Cause) {
	if conn.gone {
		c.drop(conn, nil)
		return
	}
	command := &s1ap.UEContextReleaseCommand{MMEUEID: conn.MMEUEID, Cause: cause}
	if !conn.unnamed {
		command.ENBUEID = &conn.ENBUEID
	}
	c.sendUE(conn, command)
	conn.guard = c.after(enbTimeout, func() {
		err := fmt.Errorf("%v did not confirm a release within %s", conn.enb, enbTimeout)
		c.notef("%v", err)
		c.drop(conn, err)
	})
}

// releaseIfUnused ends a connection that has neither bearers nor a procedure.
func (c *Core) releaseIfUnused(conn *connection) {
	if !conn.unserved && conn.emm == nil && conn.context == noContext {
		c.release(conn, s1ap.CauseNormalRelease)
	}
}

// suspend ends all that uses conn.
func (c *Core) suspend(conn *connection, why error) {
	c.cancel(conn.guard)
	if conn.releasing {
		return
	}
	conn.releasing = true
	if conn.handover != nil {
		c.releaseTarget(conn, s1ap.CauseHandoverCancelled)
	} else if owner := targetOf(conn); owner != nil {
		c.suspendTarget(owner, s1ap.CauseFailureInTarget, "its connection there has ended")
	}
	c.abortEMM(conn)
	c.abortESM(conn, why)
	if conn != c.ue.connection {
		return
	}
	c.gateway.Disconnect()
	for _, b := range c.ue.all() {
		if b.downlink = nil; !b.accepted {
			c.removeBearer(b)
		}
	}
}

// drop forgets conn. failure is nil if the eNB let go of it in good order.
func (c *Core) drop(conn *connection, failure error) {
	why := failure
	if why == nil {
		why = fmt.Errorf("%w: its connection has ended", ErrUEState)
	}
	c.suspend(conn, why)
	if !conn.gone {
		delete(c.connections, conn.MMEUEID)
	}
	for _, teid := range conn.relays {
		c.gateway.CloseRelay(teid)
	}
	if conn == c.ue.connection {
		c.ue.connection = nil
	}
	conn.terminated.finish(failure)
}

// named returns e's connections that have every id given, of which there must be one.
func (c *Core) named(e *enb, mmeID, enbID *uint32) (found []*connection) {
	for _, conn := range c.connections {
		if conn.enb == e && (mmeID != nil || enbID != nil) &&
			(mmeID == nil || *mmeID == conn.MMEUEID) && (enbID == nil || !conn.unnamed && *enbID == conn.ENBUEID) {
			found = append(found, conn)
		}
	}
	return found
}
