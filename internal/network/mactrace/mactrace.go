// Package mactrace names what an eNB that controls its MAC shows of it.
package mactrace

import "ltebench/results/journal"

// The messages.
const (
	PDU          = "MAC PDU"
	Grant        = "Uplink Grant"
	ACK          = "HARQ ACK"
	NACK         = "HARQ NACK"
	MCHPDU       = "MCH MAC PDU" // only one that carries MTCH data
	Notification = "MCCH information change notification"
)

// The fields. Every message has the first two.
const (
	SFN            = "sfn"
	Subframe       = "subframe"
	SDUs           = "sdus"
	Retransmission = "retransmission"
	StopMTCH       = "stop_mtch" // if it has the scheduling information
	MCCH           = "mcch"      // it also carries that
)

// Vocabulary lists the messages with their fields.
func Vocabulary() map[string]map[string]journal.Kind {
	all := map[string]map[string]journal.Kind{
		PDU:    {SDUs: journal.NumberKind, Retransmission: journal.BoolKind},
		MCHPDU: {SDUs: journal.NumberKind, StopMTCH: journal.NumberKind, MCCH: journal.BoolKind},
		Grant:  {}, ACK: {}, NACK: {}, Notification: {},
	}
	for _, fields := range all {
		fields[SFN], fields[Subframe] = journal.NumberKind, journal.NumberKind
	}
	return all
}
