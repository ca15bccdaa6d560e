package utra

import (
	"ltebench/hw/rf"
	"ltebench/internal/proto/per"
)

// EstablishmentCause is why a UE asks for a connection.
type EstablishmentCause string

// The causes that a packet-switched UE gives (TS 24.008 annex L).
const (
	OriginatingInteractive  EstablishmentCause = "originatingInteractiveCall"
	EmergencyCall           EstablishmentCause = "emergencyCall"
	InterRATCellReselection EstablishmentCause = "interRAT-CellReselection"
	Registration            EstablishmentCause = "registration"
	Detach                  EstablishmentCause = "detach"
	TerminatingCauseUnknown EstablishmentCause = "terminatingCauseUnknown"
)

// causes is in the order of the encoding.
var causes = []EstablishmentCause{
	"originatingConversationalCall", "originatingStreamingCall", OriginatingInteractive, "originatingBackgroundCall",
	"originatingSubscribedTrafficCall", "terminatingConversationalCall", "terminatingStreamingCall", "terminatingInteractiveCall",
	"terminatingBackgroundCall", EmergencyCall, InterRATCellReselection, "interRAT-CellChangeOrder", Registration, Detach,
	"originatingHighPrioritySignalling", "originatingLowPrioritySignalling", "callRe-establishment",
	"terminatingHighPrioritySignalling", "terminatingLowPrioritySignalling", TerminatingCauseUnknown,
	"mbms-Reception", "mbms-PTP-RB-Request", "delayTolerantAccess",
	"spare9", "spare8", "spare7", "spare6", "spare5", "spare4", "spare3", "spare2", "spare1",
}

// Texts lists the values that can be decoded.
func (EstablishmentCause) Texts() []string { return per.Names(causes...) }

// RRCConnectionRequest is that of a UE which names itself by a P-TMSI, or else by its IMSI.
type RRCConnectionRequest struct {
	PTMSI *PTMSI
	IMSI  string
	Cause EstablishmentCause `journal:"establishment_cause"`
}

// PTMSI is a P-TMSI and the routing area that it is from.
type PTMSI struct {
	Value uint32
	PLMN  rf.PLMN
	LAC   uint16
	RAC   uint8
}

func (*RRCConnectionRequest) Name() string      { return "RRC CONNECTION REQUEST" }
func (*RRCConnectionRequest) Dissector() string { return "rrc.ul.ccch" }

func (m *RRCConnectionRequest) code(c *per.Codec) {
	const byIMSI, byPTMSI = 0, 2
	choose(c, "integrityCheckInfo", 0, 2)
	choose(c, "UL-CCCH-MessageType", 1, 4)
	c.Raw(0, 2) // measuredResultsOnRACH and the extensions, which come last
	identity := byIMSI
	if m.PTMSI != nil {
		identity = byPTMSI
	}
	switch identity = c.Index("initialUE-Identity", identity, 8); identity {
	case byIMSI:
		codeDigits(c, "imsi", &m.IMSI, 6, 21)
	case byPTMSI:
		per.Optional(c, true, &m.PTMSI, codePTMSI)
	default:
		c.Failf("alternative %d of initialUE-Identity is not modelled", identity)
	}
	per.Enum(c, "establishmentCause", &m.Cause, causes...)
	c.Flag(false) // protocolErrorIndicator
}

func codePTMSI(c *per.Codec, v *PTMSI) {
	per.Bits(c, "p-TMSI", &v.Value, 32)
	codeDigits(c, "mcc", &v.PLMN.MCC, 3, 3)
	codeDigits(c, "mnc", &v.PLMN.MNC, 2, 3)
	per.Bits(c, "lac", &v.LAC, 16)
	per.Bits(c, "rac", &v.RAC, 8)
}

func codeDigits(c *per.Codec, name string, v *string, least, most int) {
	digits := []byte(*v)
	per.List(c, name, &digits, least, most, func(c *per.Codec, d *byte) { per.Int(c, "a digit of "+name, d, '0', '9') })
	per.Store(c, v, string(digits))
}
