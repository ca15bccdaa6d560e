package handset

import (
	"time"

	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/loop"
)

// From TS 24.301 clause 5.6.1.6 c).
const (
	t3325           = time.Minute
	serviceAttempts = 5
)

// congestion is what keeps the handset from asking for service.
type congestion struct {
	restraint  *loop.Timer // T3346 or T3325
	unanswered int         // service requests in a row
}

// restrained is never true of the answer to a page, or of an emergency.
func (h *Handset) restrained(cause rrc.EstablishmentCause) bool {
	return h.restraint.Pending() && cause != rrc.MTAccess && cause != rrc.Emergency
}

func (h *Handset) restrain(d time.Duration, congested bool) {
	h.restraint.Stop()
	h.restraint = h.after(d, h.reviewIMS)
	for _, p := range h.imsPDNs {
		p.waiting = nil
	}
	if h.client != nil {
		h.client.ServiceFailed(congested)
	}
}

// serviceRejected takes cause #22 (clause 5.6.1.5).
func (h *Handset) serviceRejected(m *nas.ServiceReject) {
	if m.Cause != nas.EMMCongestion || m.T3346 == nil {
		return
	}
	if d, active := m.T3346.Duration(); active && d > 0 {
		h.procedure.Stop()
		h.unanswered = 0
		h.restrain(d, true)
	}
}

// serviceTimedOut follows T3417. The request is given up, and no update is due for that.
func (h *Handset) serviceTimedOut(cause rrc.EstablishmentCause) {
	due := h.updateDue
	h.dropConnection()
	h.updateDue = due
	if cause == rrc.MTAccess || cause == rrc.Emergency {
		return
	}
	if h.unanswered++; h.unanswered >= serviceAttempts {
		h.restrain(t3325, false)
	}
}
