package trace

import (
	"bytes"
	"maps"
	"slices"

	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/security"
	"ltebench/results/journal"
)

// keptContexts is more than one because an eNB's RRC trace lags behind S1AP.
const keptContexts = 4

type snapshot struct {
	of   *security.Context
	copy security.Context
}

// Learn lets the Tracer decipher with c. It takes a copy, so call it again
// whenever c's counts have moved.
func (t *Tracer) Learn(c *security.Context) {
	t.mu.Lock()
	defer t.mu.Unlock()
	others := slices.DeleteFunc(t.contexts, func(s snapshot) bool { return s.of == c })
	t.contexts = append([]snapshot{{c, *c}}, others[:min(len(others), keptContexts-1)]...)
}

// Protection is the fields that every NAS event has besides its message's own.
type Protection struct {
	Header    uint8 `journal:"security_header_type"`
	Verified  bool  `journal:"integrity_verified"` // in the downlink: that it has a MAC
	Discarded bool  `journal:"discarded"`          // the MME did not act on it
}

// NAS records a PDU as one event, or as two if it carries an ESM message. It
// fills in protection.Header. The events have no dissector, because the capture
// has the S1AP message around them.
func (t *Tracer) NAS(d security.Direction, cell string, pdu []byte, protection Protection) {
	r := t.read(d, pdu)
	protection.Header = uint8(r.header)
	event := func(m nas.Message) journal.Message {
		fields := Fields(m)
		maps.Copy(fields, Fields(protection))
		maps.Copy(fields, Fields(dataOffIn(m)))
		return journal.Message{Layer: journal.NAS, Direction: direction(d), Name: m.Name(), Cell: cell, Fields: fields}
	}

	if r.message == nil {
		unreadable := journal.Message{Layer: journal.NAS, Direction: direction(d), Name: new(nas.Unknown).Name(), Cell: cell, Fields: Fields(protection)}
		t.record(r.fill(unreadable))
		return
	}
	t.record(r.fill(event(r.message)))
	if esm, err := nas.Decode(d, piggybacked(r.message)); err == nil {
		t.record(event(esm))
	}
}

func piggybacked(m nas.Message) []byte {
	switch m := m.(type) {
	case *nas.AttachRequest:
		return m.ESM
	case *nas.AttachAccept:
		return m.ESM
	case *nas.AttachComplete:
		return m.ESM
	case *nas.AttachReject:
		return m.ESM
	}
	return nil
}

// reading is what can be made of one NAS PDU.
type reading struct {
	header             security.Header
	message            nas.Message // nil if it cannot be read
	stored, deciphered []byte      // as long as the PDU
	withhold           bool
}

func (r reading) fill(message journal.Message) journal.Message {
	if !r.withhold {
		message.PDU = r.stored
		if !bytes.Equal(r.stored, r.deciphered) {
			message.Deciphered = r.deciphered
		}
	}
	return message
}

func (t *Tracer) read(d security.Direction, pdu []byte) reading {
	p, err := security.Split(pdu)
	if err != nil {
		return reading{withhold: true}
	}
	r := reading{header: p.Header, stored: bytes.Clone(pdu), deciphered: bytes.Clone(pdu)}
	plain, ours := t.decipher(d, pdu, p)
	if ours {
		r.deciphered = plain.Bytes()
	}
	if ours || Legible(p) {
		// What cannot be decoded may hold anyone's IMSI.
		r.message, err = nas.Decode(d, plain.Body)
		r.withhold = err != nil && !ours || IsStranger(r.message, t.config.IMSI) || t.foreignGUTI(r.message)
	}

	// With the XOR algorithm, RES and AUTN are the key XOR RAND.
	if _, ok := r.message.(*nas.AuthenticationRequest); ok && t.config.Algorithm == security.XOR {
		const randOffset, randSize = 3, 16
		at := len(pdu) - len(p.Body) + randOffset
		clear(r.stored[at : at+randSize])
		clear(r.deciphered[at : at+randSize])
	}
	return r
}

// foreignGUTI reports whether m names its UE by a GUTI of another network. Whose
// it is shows only later, when the message would be in the journal already.
func (t *Tracer) foreignGUTI(m nas.Message) bool {
	var id nas.Identity
	switch m := m.(type) {
	case *nas.AttachRequest:
		id = m.Identity
	case *nas.TrackingAreaUpdateRequest:
		id = m.Identity
	case *nas.DetachRequest:
		id = m.Identity
	}
	return id.Type == nas.IdentityGUTI && id.GUTI.PLMN != t.config.PLMN
}

// decipher returns p as it is, and false, unless it was ciphered with known keys.
func (t *Tracer) decipher(d security.Direction, pdu []byte, p security.PDU) (security.PDU, bool) {
	if !p.Header.Ciphered() {
		return p, false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for i := range t.contexts {
		if plain, err := t.contexts[i].copy.Peek(d, pdu); err == nil {
			return plain, true
		}
	}
	return p, false
}

// Legible reports whether p's body can be read without keys: it is not ciphered,
// or it starts like an EMM message, as it does under EEA0.
func Legible(p security.PDU) bool {
	const plainEMM = 0x07
	return !p.Header.Ciphered() || p.Body[0] == plainEMM
}

// IsStranger reports whether m names a UE other than the one with that IMSI: by
// another IMSI, or by the IMEI with which a phone attaches that has no USIM.
func IsStranger(m nas.Message, imsi string) bool {
	switch m := m.(type) {
	case *nas.AttachRequest:
		if m.Identity.Type == nas.IdentityIMEI {
			return true
		}
	case *nas.DetachRequest:
		if m.Identity.Type == nas.IdentityIMEI {
			return true
		}
	}
	other, ok := nas.IMSI(m)
	return ok && other != imsi
}

// dataOff is the field that a message has from its PCO.
type dataOff struct {
	Active *bool `journal:"ps_data_off"`
}

// dataOffIn is nil for a message that cannot report the status.
func dataOffIn(m nas.Message) *dataOff {
	switch m := m.(type) {
	case *nas.PDNConnectivityRequest:
		return &dataOff{m.PCO.DataOff()}
	case *nas.ESMInformationResponse:
		return &dataOff{m.PCO.DataOff()}
	case *nas.BearerResourceModificationRequest:
		return &dataOff{m.PCO.DataOff()}
	}
	return nil
}
