package core

import (
	"context"
	"time"

	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
)

// serve answers a SERVICE REQUEST, for which extended is nil, or an extended one.
func (c *Core) serve(conn *connection, extended *nas.ExtendedServiceRequest, verified bool) {
	const circuitBackOff = time.Minute
	request := new(nas.ServiceRequest)
	if !verified {
		c.reject(conn, request, nas.EMMUEIdentityCannotBeDerived)
		return
	}
	if c.congested(conn) {
		return
	}
	c.resume(conn)
	var status *nas.BearerStatus
	if extended != nil {
		status = extended.BearerStatus
	}
	switch {
	case !c.stillRegistered(conn, request, status):
	case extended != nil && extended.Type < nas.PacketServices:
		// Unlike #18, this does not make a voice-centric phone leave LTE.
		t3442, _ := nas.NewTimer(circuitBackOff)
		c.sendNAS(conn, &nas.ServiceReject{Cause: nas.EMMCSServiceNotAvailable, T3442: &t3442})
	case conn.context == noContext:
		c.setUpContext(conn, nil)
	}
}

// Congestion is what becomes of service requests. The zero value serves them.
type Congestion struct {
	T3346  time.Duration // rejects them with cause #22
	Silent bool          // leaves them, and their connections, to the UE's timer
}

// SetCongestion lasts until Forget.
func (c *Core) SetCongestion(ctx context.Context, congestion Congestion) error {
	if _, err := nas.NewTimer(congestion.T3346); err != nil {
		return err
	}
	return c.do(ctx, func() error {
		c.ue.congestion = congestion
		return nil
	})
}

// congested reports whether it has dealt with a service request (TS 24.301 clause 5.6.1.5).
func (c *Core) congested(conn *connection) bool {
	if c.ue.congestion == (Congestion{}) {
		return false
	}
	c.gateway.Discard() // or the UE would be paged again at once
	if conn.unserved = c.ue.congestion.Silent; !conn.unserved {
		c.resume(conn)
		t3346, _ := nas.NewTimer(c.ue.congestion.T3346) // SetCongestion has checked it
		c.sendNAS(conn, &nas.ServiceReject{Cause: nas.EMMCongestion, T3346: &t3346})
		c.release(conn, s1ap.CauseNormalRelease)
	}
	return true
}
