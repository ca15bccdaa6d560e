package trace

import (
	"bytes"

	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/security"
	"ltebench/internal/proto/utra"
	"ltebench/results/journal"
)

// GMM records a message on the layer of NAS. It has a dissector, as there is no RANAP around it.
func (t *Tracer) GMM(d security.Direction, cell string, pdu []byte) {
	message := journal.Message{Layer: journal.NAS, Direction: direction(d), Name: new(nas.Unknown).Name(), Cell: cell}
	if m, err := nas.DecodeGMM(d, pdu); err == nil {
		message.Name, message.Fields = m.Name(), Fields(m)
		if attach, ok := m.(*nas.GMMAttachRequest); !ok || !t.foreign(attach.Identity.Digits) {
			message.PDU, message.Dissector = bytes.Clone(pdu), nas.GMMDissector
		}
	}
	t.record(message)
}

// UTRA records m, whose encoding is pdu, on the layer of RRC.
func (t *Tracer) UTRA(cell string, m utra.Message, pdu []byte) {
	message := journal.Message{Layer: journal.RRC, Direction: journal.Downlink, Name: m.Name(), Cell: cell, Fields: Fields(m)}
	request, isRequest := m.(*utra.RRCConnectionRequest)
	if isRequest {
		message.Direction = journal.Uplink
	}
	if !isRequest || !t.foreign(request.IMSI) {
		message.PDU, message.Dissector = bytes.Clone(pdu), m.Dissector()
	}
	t.record(message)
}
