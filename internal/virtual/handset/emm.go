package handset

import (
	"slices"
	"strconv"
	"time"

	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/security"
	"ltebench/internal/virtual/loop"
)

// The timers of TS 24.301 table 10.2.1.
const (
	t3410 = 15 * time.Second // also T3430 and T3421
	t3411 = 10 * time.Second
	t3417 = 5 * time.Second
)

// card is what the USIM stores.
type card struct {
	guti *nas.GUTI
	sqn  security.SQN
}

// emm is the state of mobility management (TS 24.301 clause 5).
type emm struct {
	registered   bool
	stayDetached bool
	denied       bool // until it is switched off
	updateDue    bool
	periodicDue  bool
	areas        nas.TAIList
	t3412        time.Duration

	procedure *loop.Timer // supervises the one under way
	backOff   *loop.Timer
	periodic  *loop.Timer
	keys
}

// networkCapability declares EEA0 to EEA2, EIA1 and EIA2, and the UMTS ones.
func networkCapability() nas.UENetworkCapability {
	return nas.UENetworkCapability{0xe0, 0x60, 0xc0, 0x40}
}

func (h *Handset) stmsi() *rrc.STMSI {
	if !h.registered {
		return nil
	}
	return &rrc.STMSI{MMECode: h.guti.MMECode, MTMSI: h.guti.MTMSI}
}

func (h *Handset) identityIndex() uint16 {
	imsi, _ := strconv.ParseUint(h.IMSI, 10, 64)
	return uint16(imsi % 1024)
}

func (h *Handset) identity() nas.Identity {
	if h.guti != nil {
		return nas.Identity{Type: nas.IdentityGUTI, GUTI: *h.guti}
	}
	return nas.Identity{Type: nas.IdentityIMSI, Digits: h.IMSI}
}

// register starts an attach or an update, if one is due and can start.
func (h *Handset) register() {
	if !h.on || h.cell == nil || h.connection != nil && !h.inNewArea() || h.backOff.Pending() || h.stayDetached || h.denied || h.registersInUTRAN() {
		return
	}
	update := &nas.TrackingAreaUpdateRequest{Type: nas.CombinedUpdating, KSI: h.ksi(), Identity: h.identity()}
	switch {
	case h.has(neverAttaches):
	case !h.registered:
		h.keys = keys{}
		h.begin(t3410, &nas.AttachRequest{
			Type: nas.CombinedAttach, KSI: nas.NoKey, Identity: h.identity(),
			UENetworkCapability: networkCapability(), ESM: h.encode(pdnRequest()),
		})
	case h.updateDue || h.inNewArea():
		update.UENetworkCapability, update.BearerStatus = networkCapability(), new(h.bearerStatus())
		h.begin(t3410, update)
	case h.periodicDue:
		update.Type = nas.PeriodicUpdating
		h.begin(t3410, update)
	}
}

// inNewArea may also follow a handover.
func (h *Handset) inNewArea() bool {
	return h.registered && !slices.Contains(h.areas, nas.TAI{PLMN: h.sib1.PLMNs[0], TAC: h.sib1.TAC}) && !h.has(noTrackingAreaUpdate)
}

// begin sends a request. Left unanswered, it is given up and tried again later.
func (h *Handset) begin(limit time.Duration, request nas.Message) {
	h.procedure.Stop()
	h.procedure = h.after(limit, h.dropConnection)
	h.acrossSystems(request)
	h.send(request)
}

func (h *Handset) requestService(cause rrc.EstablishmentCause) {
	if h.restrained(cause) || !h.registered || h.cell == nil || h.connection != nil {
		return
	}
	if h.has(callsWithHighPriority) && h.callStarted(false) {
		cause = rrc.HighPriorityAccess
	}
	if h.onUTRAN() {
		h.requestGMMService(cause)
	} else if !h.passesBarring(cause) {
		return
	} else if pdu, err := h.context.ServiceRequest(); h.ok(err) {
		h.resumed = true
		h.procedure = h.after(t3417, func() { h.serviceTimedOut(cause) })
		h.sendNAS(pdu, cause)
	}
}

func (h *Handset) wantAttached(attached bool) {
	if h.stayDetached = !attached; attached {
		h.register()
	} else if h.registered && h.cell != nil {
		h.detach(false)
	}
	h.reportRegistration()
}

func (h *Handset) detach(switchOff bool) {
	h.begin(t3410, &nas.DetachRequest{Type: nas.CombinedDetach, SwitchOff: switchOff, KSI: h.ksi(), Identity: h.identity()})
	h.deregister()
}

func (h *Handset) deregister() {
	h.registered = false
	h.periodic.Stop()
	h.dropBearers()
}

func (h *Handset) connectionEnded(lost bool) {
	if h.procedure.Pending() || lost && !h.registered {
		h.backOff = h.after(t3411, h.register)
	}
	h.procedure.Stop()
	h.secure = false
	// TS 24.301 clause 5.5.3.2.2: recovery after a lost signalling connection.
	h.updateDue = h.registered && (h.updateDue || lost)
	h.periodic.Stop()
	if h.registered && h.t3412 > 0 {
		h.periodic = h.after(h.t3412, func() {
			h.periodicDue = true
			h.register()
		})
	}
	h.after(searchTime, h.register)
}

func (h *Handset) receiveEMM(m nas.Message) {
	h.noteAccept(m)
	switch m := m.(type) {
	case *nas.IdentityRequest:
		h.identify(m.Type)
	case *nas.AuthenticationRequest:
		h.authenticate(m)
	case *nas.AttachAccept:
		h.attached(m)
	case *nas.TrackingAreaUpdateAccept:
		h.accepted(m.GUTI, m.TAIList, m.T3412)
		if m.GUTI != nil || m.MSIdentity != nil {
			h.send(&nas.TrackingAreaUpdateComplete{})
		}
	case *nas.AuthenticationReject:
		h.rejected(nas.EMMIllegalUE)
	case *nas.AttachReject:
		h.rejected(m.Cause)
	case *nas.TrackingAreaUpdateReject:
		h.rejected(m.Cause)
	case *nas.ServiceReject:
		h.serviceRejected(m)
		h.rejected(m.Cause)
	case *nas.NetworkDetachRequest:
		h.send(&nas.DetachAccept{})
		h.stayDetached = m.Type != nas.ReattachRequired
		h.deregister()
	case *nas.DetachAccept:
		h.procedure.Stop()
	}
	h.reportRegistration()
}

func (h *Handset) identify(kind nas.IdentityType) {
	digits := map[nas.IdentityType]string{nas.IdentityIMSI: h.IMSI, nas.IdentityIMEI: imeisv[:14] + "0", nas.IdentityIMEISV: imeisv}[kind]
	if digits == "" {
		kind = nas.NoIdentity
	}
	h.send(&nas.IdentityResponse{Identity: nas.Identity{Type: kind, Digits: digits}})
}

func (h *Handset) attached(m *nas.AttachAccept) {
	request, err := nas.Decode(nas.Downlink, m.ESM)
	if !h.ok(err) || h.has(noAttachComplete) {
		return
	}
	h.accepted(m.GUTI, m.TAIList, &m.T3412)
	h.registered = h.guti != nil
	h.send(&nas.AttachComplete{ESM: h.encode(h.answerESM(request))})
	h.startIMS(m.Features, request)
}

func (h *Handset) accepted(guti *nas.GUTI, areas nas.TAIList, t3412 *nas.Timer) {
	h.procedure.Stop()
	h.updateDue, h.periodicDue = false, false
	if guti != nil {
		h.guti = guti
	}
	if areas != nil {
		h.areas = areas
	}
	if t3412 != nil {
		h.t3412, _ = t3412.Duration()
	}
}

func (h *Handset) rejected(cause nas.EMMCause) {
	switch {
	case cause == nas.EMMUEIdentityCannotBeDerived:
		h.guti = nil
	case cause == nas.EMMImplicitlyDetached:
	case cause <= nas.EMMNoSuitableCells:
		h.denied, h.guti = true, nil
	default:
		return // the procedure is still pending, so it will be tried again
	}
	h.procedure.Stop()
	h.deregister()
}
