package s1ap

import (
	"strings"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/per"
)

// S1SetupRequest introduces an eNB.
type S1SetupRequest struct {
	GlobalENBID      GlobalENBID `journal:"inline"`
	ENBName          string      `journal:"enb_name"` // optional
	SupportedTAs     []SupportedTA
	DefaultPagingDRX PagingDRX `journal:"default_paging_drx"`
}

// S1SetupResponse accepts an eNB.
type S1SetupResponse struct {
	MMEName             string `journal:"mme_name"` // optional
	ServedGUMMEIs       []ServedGUMMEI
	RelativeMMECapacity uint8
}

// S1SetupFailure refuses an eNB.
type S1SetupFailure struct {
	Cause      Cause         `journal:"cause"`
	TimeToWait time.Duration // 1, 2, 5, 10, 20 or 60 s; 0 for none
}

// ENBConfigurationUpdate changes what S1SetupRequest said. A zero field is unchanged.
type ENBConfigurationUpdate struct {
	ENBName          string `journal:"enb_name"`
	SupportedTAs     []SupportedTA
	DefaultPagingDRX PagingDRX `journal:"default_paging_drx"`
}

// ENBConfigurationUpdateAcknowledge accepts the change.
type ENBConfigurationUpdateAcknowledge struct{}

// MMEConfigurationUpdate changes nothing, as it has none of its optional IEs.
type MMEConfigurationUpdate struct{}

// MMEConfigurationUpdateAcknowledge accepts it.
type MMEConfigurationUpdateAcknowledge struct{}

// Reset drops the listed connections, or all of them if there is no list.
type Reset struct {
	Cause       Cause `journal:"cause"`
	Connections []Connection
}

// ResetAcknowledge confirms a Reset, and repeats its list.
type ResetAcknowledge struct {
	Connections []Connection
}

// ErrorIndication reports a fault that no failure message can.
type ErrorIndication struct {
	MMEUEID *uint32 `journal:"mme_ue_s1ap_id"`
	ENBUEID *uint32 `journal:"enb_ue_s1ap_id"`
	Cause   *Cause  `journal:"cause"`
}

func (*S1SetupRequest) Name() string         { return "S1SetupRequest" }
func (*S1SetupResponse) Name() string        { return "S1SetupResponse" }
func (*S1SetupFailure) Name() string         { return "S1SetupFailure" }
func (*ENBConfigurationUpdate) Name() string { return "ENBConfigurationUpdate" }
func (*MMEConfigurationUpdate) Name() string { return "MMEConfigurationUpdate" }
func (*Reset) Name() string                  { return "Reset" }
func (*ResetAcknowledge) Name() string       { return "ResetAcknowledge" }
func (*ErrorIndication) Name() string        { return "ErrorIndication" }

func (*ENBConfigurationUpdateAcknowledge) Name() string { return "ENBConfigurationUpdateAcknowledge" }
func (*MMEConfigurationUpdateAcknowledge) Name() string { return "MMEConfigurationUpdateAcknowledge" }

var managementMessages = []definition{
	define(InitiatingMessage, 17, Reject, func(m *S1SetupRequest) []ie {
		return []ie{
			mandatory(ieGlobalENBID, Reject, &m.GlobalENBID),
			unlessZero(ieENBName, Ignore, &m.ENBName),
			mandatory(ieSupportedTAs, Reject, &m.SupportedTAs),
			mandatory(ieDefaultPagingDRX, Ignore, &m.DefaultPagingDRX),
		}
	}),
	define(SuccessfulOutcome, 17, Reject, func(m *S1SetupResponse) []ie {
		return []ie{
			unlessZero(ieMMEName, Ignore, &m.MMEName),
			mandatory(ieServedGUMMEIs, Reject, &m.ServedGUMMEIs),
			mandatory(ieRelativeMMECapacity, Ignore, &m.RelativeMMECapacity),
		}
	}),
	define(UnsuccessfulOutcome, 17, Reject, func(m *S1SetupFailure) []ie {
		return []ie{
			mandatory(ieCause, Ignore, &m.Cause),
			unlessZero(ieTimeToWait, Ignore, &m.TimeToWait),
		}
	}),
	define(InitiatingMessage, 29, Reject, func(m *ENBConfigurationUpdate) []ie {
		return []ie{
			unlessZero(ieENBName, Ignore, &m.ENBName),
			unlessEmpty(ieSupportedTAs, Reject, &m.SupportedTAs),
			unlessZero(ieDefaultPagingDRX, Ignore, &m.DefaultPagingDRX),
		}
	}),
	define(SuccessfulOutcome, 29, Reject, func(*ENBConfigurationUpdateAcknowledge) []ie { return nil }),
	define(InitiatingMessage, 30, Reject, func(*MMEConfigurationUpdate) []ie { return nil }),
	define(SuccessfulOutcome, 30, Reject, func(*MMEConfigurationUpdateAcknowledge) []ie { return nil }),
	define(InitiatingMessage, 14, Reject, func(m *Reset) []ie {
		return []ie{
			mandatory(ieCause, Ignore, &m.Cause),
			mandatory(ieResetType, Reject, &m.Connections),
		}
	}),
	define(SuccessfulOutcome, 14, Reject, func(m *ResetAcknowledge) []ie {
		return []ie{unlessEmpty(ieConnectionsReset, Ignore, &m.Connections)}
	}),
	define(InitiatingMessage, 15, Ignore, func(m *ErrorIndication) []ie {
		return []ie{
			optional(ieMMEUEID, Ignore, &m.MMEUEID),
			optional(ieENBUEID, Ignore, &m.ENBUEID),
			optional(ieCause, Ignore, &m.Cause),
		}
	}),
}

var (
	ieGlobalENBID         = ieType[GlobalENBID]{59, "Global-ENB-ID", codeGlobalENBID}
	ieENBName             = ieType[string]{60, "eNBname", codeNodeName}
	ieMMEName             = ieType[string]{61, "MMEname", codeNodeName}
	ieSupportedTAs        = ieType[[]SupportedTA]{64, "SupportedTAs", codeSupportedTAs}
	ieTimeToWait          = ieType[time.Duration]{65, "TimeToWait", codeTimeToWait}
	ieRelativeMMECapacity = ieType[uint8]{87, "RelativeMMECapacity", integer[uint8](255)}
	ieResetType           = ieType[[]Connection]{92, "ResetType", codeResetType}
	ieConnectionsReset    = ieType[[]Connection]{93, "UE-associatedLogicalS1-ConnectionListResAck", ieList(91, Ignore, codeConnection)}
	ieServedGUMMEIs       = ieType[[]ServedGUMMEI]{105, "ServedGUMMEIs", codeServedGUMMEIs}
	ieDefaultPagingDRX    = ieType[PagingDRX]{137, "DefaultPagingDRX", codePagingDRX}
)

// ENBKind says how many bits an eNB id has.
type ENBKind uint8

// The kinds of eNB id.
const (
	MacroENB      ENBKind = iota // 20 bits
	HomeENB                      // 28 bits
	ShortMacroENB                // 18 bits
	LongMacroENB                 // 21 bits
)

// GlobalENBID names an eNB.
type GlobalENBID struct {
	PLMN rf.PLMN `journal:"plmn"`
	Kind ENBKind
	ID   uint32 `journal:"enb_id"`
}

func codeGlobalENBID(c *per.Codec, v *GlobalENBID) {
	defer begin(c).end()
	codePLMN(c, &v.PLMN)
	kind := ENBKind(c.ExtensibleIndex("the kind of eNB id", int(v.Kind), 2))
	per.Store(c, &v.Kind, kind)
	id := func(c *per.Codec) { per.Bits(c, "eNB-ID", &v.ID, [...]int{20, 28, 18, 21}[kind]) }
	switch kind {
	case MacroENB, HomeENB:
		id(c)
	case ShortMacroENB, LongMacroENB:
		c.Open(id)
	default:
		c.Failf("there is no kind of eNB id %d", kind)
	}
}

// codeNodeName codes a PrintableString (SIZE (1..150, ...)). Decoding takes any
// octets, since eNBs are often given names with an underscore.
func codeNodeName(c *per.Codec, v *string) {
	const printable = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 '()+,-./:=?"
	if !c.Decoding() && strings.Trim(*v, printable) != "" {
		c.Failf("%q may hold only letters, digits, spaces and '()+,-./:=?", *v)
	}
	text := []byte(*v)
	if c.Flag(false) {
		c.Octets(&text)
	} else {
		c.SizedOctets("the name", &text, 1, 150)
	}
	per.Store(c, v, string(text))
}

// SupportedTA is a tracking area that an eNB serves.
type SupportedTA struct {
	TAC   uint16
	PLMNs []rf.PLMN
}

func codeSupportedTAs(c *per.Codec, list *[]SupportedTA) {
	per.List(c, "the list", list, 1, 256, func(c *per.Codec, v *SupportedTA) {
		defer begin(c).end()
		per.Bits(c, "tAC", &v.TAC, 16)
		per.List(c, "broadcastPLMNs", &v.PLMNs, 1, 6, codePLMN)
	})
}

// ServedGUMMEI is a set of identities that an MME answers to.
type ServedGUMMEI struct {
	PLMNs    []rf.PLMN
	GroupIDs []uint16
	MMECodes []uint8
}

func codeServedGUMMEIs(c *per.Codec, list *[]ServedGUMMEI) {
	per.List(c, "the list", list, 1, 8, func(c *per.Codec, v *ServedGUMMEI) {
		defer begin(c).end()
		per.List(c, "servedPLMNs", &v.PLMNs, 1, 32, codePLMN)
		per.List(c, "servedGroupIDs", &v.GroupIDs, 1, 65535, bitString[uint16](16))
		per.List(c, "servedMMECs", &v.MMECodes, 1, 256, bitString[uint8](8))
	})
}

func codeTimeToWait(c *per.Codec, v *time.Duration) {
	const s = time.Second
	per.ExtensibleEnum(c, "the time", v, 6, s, 2*s, 5*s, 10*s, 20*s, 60*s)
}

// Connection names a UE's logical S1 connection by either id, or both.
type Connection struct {
	MMEUEID *uint32
	ENBUEID *uint32
}

func codeConnection(c *per.Codec, v *Connection) {
	hasMME, hasENB := v.MMEUEID != nil, v.ENBUEID != nil
	defer begin(c, &hasMME, &hasENB).end()
	per.Optional(c, hasMME, &v.MMEUEID, ieMMEUEID.code)
	per.Optional(c, hasENB, &v.ENBUEID, ieENBUEID.code)
}

func codeResetType(c *per.Codec, list *[]Connection) {
	if either(c, len(*list) > 0) {
		ieList(91, Reject, codeConnection)(c, list)
	} else {
		c.ExtensibleIndex("ResetAll", 0, 1)
	}
}
