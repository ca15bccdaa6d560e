package handset

import (
	"bytes"
	"cmp"
	"errors"

	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/security"
)

// imeisv has a type allocation code from the range for test equipment.
const imeisv = "0044000000000101"

// keys is the state of NAS security (TS 24.301 clause 4.4).
type keys struct {
	context *security.Context
	// secure says that a protected message has come on this connection.
	secure   bool
	newKASME security.Key // from the last challenge
	newKSI   nas.KSI
}

func (h *Handset) ksi() nas.KSI {
	if h.context == nil {
		return nas.NoKey
	}
	return h.context.KSI()
}

func (h *Handset) encode(m nas.Message) []byte {
	if m == nil {
		return nil
	}
	pdu, err := nas.Encode(m)
	h.ok(err)
	return pdu
}

// send leaves the first message of a connection unciphered, as clause 4.4.5 asks.
func (h *Handset) send(m nas.Message) {
	h.declareDataOff(m)
	header := security.IntegrityCiphered
	if h.connection == nil {
		header = security.Integrity
	}
	h.sendAs(header, m)
}

func (h *Handset) sendAs(header security.Header, m nas.Message) {
	pdu, err := h.encode(m), error(nil)
	if h.context != nil {
		pdu, err = h.context.Protect(header, pdu)
	}
	if h.ok(err) {
		h.sendNAS(pdu, rrc.MOSignalling)
	}
}

// receiveNAS discards what clause 4.4.4.2 says to discard.
func (h *Handset) receiveNAS(data []byte) {
	pdu, err := security.Split(data)
	if !h.ok(err) {
		return
	}
	plain := pdu.Body
	if pdu.Header != security.Plain && pdu.Header != security.IntegrityNewContext {
		if h.context == nil {
			return
		}
		if plain, err = h.context.Unprotect(data); err != nil {
			return
		}
		h.secure = true
	}
	m, err := nas.Decode(nas.Downlink, plain)
	if !h.ok(err) {
		return
	}
	if command, ok := m.(*nas.SecurityModeCommand); ok {
		h.securityMode(command, data)
	} else if pdu.Header.Ciphered() || pdu.Header == security.Integrity || !h.secure && mayBePlain(m) {
		h.receiveEMM(m)
		if answer := cmp.Or(h.answerDataOff(m), h.answerESM(m), h.answerTestControl(m), h.answerProSeControl(m)); answer != nil {
			h.send(answer)
		}
	}
}

func mayBePlain(m nas.Message) bool {
	switch m := m.(type) {
	case *nas.IdentityRequest:
		return m.Type == nas.IdentityIMSI
	case *nas.AuthenticationRequest, *nas.AuthenticationReject, *nas.AttachReject,
		*nas.DetachAccept, *nas.TrackingAreaUpdateReject, *nas.ServiceReject:
		return true
	}
	return false
}

func (h *Handset) authenticate(m *nas.AuthenticationRequest) {
	response, err := h.Authenticate(m.RAND, m.AUTN, h.sqn, h.sib1.PLMNs[0])
	synch, outOfSynch := errors.AsType[*security.SynchFailure](err)
	switch {
	case outOfSynch:
		h.send(&nas.AuthenticationFailure{Cause: nas.EMMSynchFailure, AUTS: synch.AUTS})
	case errors.Is(err, security.ErrNonEPS):
		h.send(&nas.AuthenticationFailure{Cause: nas.EMMNonEPSAuthentication})
	case err != nil:
		h.send(&nas.AuthenticationFailure{Cause: nas.EMMMACFailure})
	default:
		h.sqn, h.newKASME, h.newKSI = response.SQN, response.KASME, m.KSI
		if h.has(wrongRES) {
			response.RES[0] ^= 1
		}
		h.send(&nas.AuthenticationResponse{RES: response.RES})
	}
}

func (h *Handset) securityMode(m *nas.SecurityModeCommand, pdu []byte) {
	context, err := security.NewContext(security.UE, h.newKASME, m.KSI, m.EEA, m.EIA)
	if err == nil {
		_, err = context.Unprotect(pdu)
	}
	switch {
	case err != nil || m.KSI != h.newKSI:
		h.send(&nas.SecurityModeReject{Cause: nas.EMMSecurityModeRejected})
	case !bytes.Equal(m.ReplayedCapability, networkCapability()):
		h.send(&nas.SecurityModeReject{Cause: nas.EMMSecurityCapabilitiesMismatch})
	default:
		h.context, h.secure = context, true
		complete := &nas.SecurityModeComplete{}
		if m.IMEISVRequest {
			complete.IMEISV = imeisv
		}
		h.sendAs(security.IntegrityCipheredNewContext, complete)
	}
}

// askCard answers a challenge from outside EPS, which shares the SQN.
func (h *Handset) askCard(rand, autn [16]byte) (security.Response, error) {
	response, err := h.Answer(rand, autn, h.sqn)
	if err == nil {
		h.sqn = response.SQN
	}
	return response, err
}
