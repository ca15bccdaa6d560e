package s1ap

import "ltebench/internal/proto/per"

// InitialUEMessage opens a UE's connection with its first NAS message.
type InitialUEMessage struct {
	ENBUEID            uint32 `journal:"enb_ue_s1ap_id"`
	NAS                []byte
	TAI                TAI                `journal:"inline"`
	ECGI               ECGI               `journal:"inline"`
	EstablishmentCause EstablishmentCause `journal:"establishment_cause"`
	STMSI              *STMSI             `journal:"inline"`
}

// UplinkNASTransport carries a NAS message from a UE.
type UplinkNASTransport struct {
	UEIDs `journal:"inline"`
	NAS   []byte
	ECGI  ECGI `journal:"inline"`
	TAI   TAI  `journal:"inline"`
}

// DownlinkNASTransport carries a NAS message to a UE.
type DownlinkNASTransport struct {
	UEIDs `journal:"inline"`
	NAS   []byte
}

// NASNonDeliveryIndication returns a NAS message that did not reach the UE.
type NASNonDeliveryIndication struct {
	UEIDs `journal:"inline"`
	NAS   []byte
	Cause Cause `journal:"cause"`
}

func (*InitialUEMessage) Name() string         { return "InitialUEMessage" }
func (*UplinkNASTransport) Name() string       { return "UplinkNASTransport" }
func (*DownlinkNASTransport) Name() string     { return "DownlinkNASTransport" }
func (*NASNonDeliveryIndication) Name() string { return "NASNonDeliveryIndication" }

var nasMessages = []definition{
	define(InitiatingMessage, 12, Ignore, func(m *InitialUEMessage) []ie {
		return []ie{
			mandatory(ieENBUEID, Reject, &m.ENBUEID),
			mandatory(ieNAS, Reject, &m.NAS),
			mandatory(ieTAI, Reject, &m.TAI),
			mandatory(ieECGI, Ignore, &m.ECGI),
			mandatory(ieEstablishmentCause, Ignore, &m.EstablishmentCause),
			optional(ieSTMSI, Reject, &m.STMSI),
		}
	}),
	define(InitiatingMessage, 13, Ignore, func(m *UplinkNASTransport) []ie {
		return m.then(Reject,
			mandatory(ieNAS, Reject, &m.NAS),
			mandatory(ieECGI, Ignore, &m.ECGI),
			mandatory(ieTAI, Ignore, &m.TAI))
	}),
	define(InitiatingMessage, 11, Ignore, func(m *DownlinkNASTransport) []ie {
		return m.then(Reject, mandatory(ieNAS, Reject, &m.NAS))
	}),
	define(InitiatingMessage, 16, Ignore, func(m *NASNonDeliveryIndication) []ie {
		return m.then(Reject,
			mandatory(ieNAS, Ignore, &m.NAS),
			mandatory(ieCause, Ignore, &m.Cause))
	}),
}

var (
	ieNAS                = ieType[[]byte]{26, "NAS-PDU", (*per.Codec).Octets}
	ieEstablishmentCause = ieType[EstablishmentCause]{134, "RRC-Establishment-Cause", codeEstablishmentCause}
)

// EstablishmentCause is why a UE asked for a connection. It is spelt as in
// RRC, so an rrc.EstablishmentCause converts to it. A cause from a later
// release decodes as empty.
type EstablishmentCause string

// The establishment causes.
const (
	Emergency           EstablishmentCause = "emergency"
	HighPriorityAccess  EstablishmentCause = "highPriorityAccess"
	MTAccess            EstablishmentCause = "mt-Access"
	MOSignalling        EstablishmentCause = "mo-Signalling"
	MOData              EstablishmentCause = "mo-Data"
	DelayTolerantAccess EstablishmentCause = "delayTolerantAccess"
	MOVoiceCall         EstablishmentCause = "mo-VoiceCall"
	MOExceptionData     EstablishmentCause = "mo-ExceptionData"
)

var establishmentCauses = []EstablishmentCause{
	Emergency, HighPriorityAccess, MTAccess, MOSignalling, MOData, DelayTolerantAccess, MOVoiceCall, MOExceptionData,
}

// Texts lists the values that can be decoded.
func (EstablishmentCause) Texts() []string { return per.Names(establishmentCauses...) }

func codeEstablishmentCause(c *per.Codec, v *EstablishmentCause) {
	per.ExtensibleEnum(c, "the cause", v, 5, establishmentCauses...)
}

// NASPDUs returns the NAS messages in m, in the order of their encoding. The
// slices are m's own.
func NASPDUs(m Message) [][]byte {
	var pdus [][]byte
	add := func(pdu []byte) {
		if len(pdu) > 0 {
			pdus = append(pdus, pdu)
		}
	}
	var erabs []ERABToSetup
	switch m := m.(type) {
	case *InitialUEMessage:
		add(m.NAS)
	case *UplinkNASTransport:
		add(m.NAS)
	case *DownlinkNASTransport:
		add(m.NAS)
	case *NASNonDeliveryIndication:
		add(m.NAS)
	case *ERABReleaseCommand:
		add(m.NAS)
	case *InitialContextSetupRequest:
		erabs = m.ERABs
	case *ERABSetupRequest:
		erabs = m.ERABs
	}
	for _, erab := range erabs {
		add(erab.NAS)
	}
	return pdus
}
