// Package trace turns what crosses an interface into journal events.
//
// What it stores is safe to hand on: it holds no stranger's IMSI, no GUTI of
// another network, no KeNB or NH, and nothing from which a USIM's key follows.
package trace

import (
	"bytes"
	"slices"
	"sync"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// Config describes a Tracer.
type Config struct {
	Journal   eventlog.Recorder
	PLMN      rf.PLMN // the only one whose GUTIs may be stored
	IMSI      string  // the only one that may be stored
	Algorithm security.Algorithm
}

// Tracer is safe for concurrent use.
type Tracer struct {
	config Config

	mu       sync.Mutex
	contexts []snapshot // the newest first
}

// New returns a Tracer.
func New(config Config) *Tracer { return &Tracer{config: config} }

func direction(d security.Direction) journal.Direction {
	if d == security.Uplink {
		return journal.Uplink
	}
	return journal.Downlink
}

// S1AP records m, whose encoding is pdu, but not the NAS messages in it. Uplink
// is from the eNB.
func (t *Tracer) S1AP(d security.Direction, cell string, m s1ap.Message, pdu []byte) {
	message := journal.Message{Layer: journal.S1AP, Direction: direction(d), Name: m.Name(), Cell: cell, Fields: Fields(m)}
	withhold := false
	switch m := m.(type) {
	case *s1ap.InitialContextSetupRequest:
		pdu = blank(pdu, m.SecurityKey)
	case *s1ap.HandoverRequest:
		pdu = blank(pdu, m.SecurityContext.NH)
	case *s1ap.PathSwitchRequestAcknowledge:
		pdu = blank(pdu, m.SecurityContext.NH)
	case *s1ap.NASNonDeliveryIndication:
		d = security.Downlink // that is how its NAS message travelled
	case *s1ap.Paging:
		withhold = t.foreign(m.IMSI)
	}
	if !withhold {
		t.store(&message, s1ap.Dissector, pdu, d, s1ap.NASPDUs(m), replaceOctets)
	}
	t.record(message)
}

func blank(pdu []byte, key [32]byte) []byte {
	blanked, _ := replaceOctets(pdu, key[:], make([]byte, len(key)))
	return blanked
}

// RRC records one PDU of a cell. If it cannot be decoded, a Note says why, and
// its bytes are left out: they might hold an identity.
func (t *Tracer) RRC(channel rrc.Channel, cell string, pdu []byte) {
	d := security.Downlink
	if channel.Uplink() {
		d = security.Uplink
	}
	message := journal.Message{Layer: journal.RRC, Direction: direction(d), Name: rrc.Unknown, Cell: cell}
	m, err := rrc.Decode(channel, pdu)
	if err != nil {
		t.config.Journal.Append(journal.Event{Note: &journal.Note{From: "trace", Text: err.Error()}})
		t.record(message)
		return
	}
	message.Name, message.Fields = m.Name(), Fields(m)
	paging, _ := m.(*rrc.Paging)
	if paging == nil || !slices.ContainsFunc(paging.Records, func(r rrc.PagingRecord) bool { return t.foreign(r.IMSI) }) {
		t.store(&message, channel.Dissector(), pdu, d, rrc.NAS(m), rrc.ReplaceNAS)
	}
	t.record(message)
}

func (t *Tracer) foreign(imsi string) bool { return imsi != "" && imsi != t.config.IMSI }

// replacer changes a part of an encoded PDU, in a copy, for one of equal length.
type replacer func(pdu, old, replacement []byte) ([]byte, bool)

// replaceOctets is the replacer of aligned PER, which keeps such parts whole.
func replaceOctets(pdu, old, replacement []byte) ([]byte, bool) {
	return bytes.Replace(pdu, old, replacement, 1), bytes.Contains(pdu, old)
}

// store gives message its bytes, unless a NAS message in them forbids it.
func (t *Tracer) store(message *journal.Message, dissector string, pdu []byte, d security.Direction, carried [][]byte, replace replacer) {
	stored, deciphered := bytes.Clone(pdu), pdu
	for _, sent := range carried {
		r := t.read(d, sent)
		ok := !r.withhold
		if ok && !bytes.Equal(r.stored, sent) {
			stored, ok = replace(stored, sent, r.stored)
		}
		if ok && !bytes.Equal(r.deciphered, sent) {
			deciphered, ok = replace(deciphered, sent, r.deciphered)
		}
		if !ok {
			return
		}
	}
	message.PDU, message.Dissector = stored, dissector
	if !bytes.Equal(stored, deciphered) {
		message.Deciphered = deciphered
	}
}

// record leaves the identities out of the fields of a message whose bytes are withheld.
func (t *Tracer) record(message journal.Message) {
	if message.PDU == nil {
		for _, name := range []string{"m_tmsi", "guti", "last_visited_tai"} {
			delete(message.Fields, name)
		}
	}
	t.config.Journal.Append(journal.Event{Message: &message})
}
