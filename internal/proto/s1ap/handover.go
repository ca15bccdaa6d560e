package s1ap

import "ltebench/internal/proto/per"

// HandoverRequired asks the MME to move a UE to another eNB.
type HandoverRequired struct {
	UEIDs            `journal:"inline"`
	Type             HandoverType
	Cause            Cause  `journal:"cause"`
	Target           Target `journal:"inline"`
	DirectForwarding bool   // the source can send data straight to the target
	Container        []byte // see SourceToTarget
}

// HandoverRequest asks the target to make room for a UE.
type HandoverRequest struct {
	MMEUEID              uint32 `journal:"mme_ue_s1ap_id"`
	Type                 HandoverType
	Cause                Cause `journal:"cause"`
	AMBR                 BitRates
	ERABs                []ERABToSetup `journal:"inline"` // without NAS messages
	Container            []byte        // see SourceToTarget
	SecurityCapabilities SecurityCapabilities
	SecurityContext      SecurityContext `journal:"inline"`
}

// HandoverRequestAcknowledge says that the target is ready.
type HandoverRequestAcknowledge struct {
	UEIDs     `journal:"inline"`
	ERABs     []ERABAdmitted `journal:"inline"`
	Failed    []ERABCause
	Container []byte // see TargetToSource
}

// HandoverFailure is the target's refusal.
type HandoverFailure struct {
	MMEUEID uint32 `journal:"mme_ue_s1ap_id"`
	Cause   Cause  `journal:"cause"`
}

// HandoverCommand tells the source to send the UE over.
type HandoverCommand struct {
	UEIDs      `journal:"inline"`
	Type       HandoverType
	Forwarding []ERABForwarding
	Released   []ERABCause // those that the target did not admit
	Container  []byte      // see TargetToSource
}

// HandoverPreparationFailure tells the source that the UE stays.
type HandoverPreparationFailure struct {
	UEIDs `journal:"inline"`
	Cause Cause `journal:"cause"`
}

// HandoverCancel withdraws a HandoverRequired.
type HandoverCancel struct {
	UEIDs `journal:"inline"`
	Cause Cause `journal:"cause"`
}

// HandoverCancelAcknowledge confirms that.
type HandoverCancelAcknowledge struct {
	UEIDs `journal:"inline"`
}

// ENBStatusTransfer gives the source's PDCP counts.
type ENBStatusTransfer struct {
	UEIDs     `journal:"inline"`
	Container []byte // see StatusTransfer
}

// MMEStatusTransfer passes them to the target.
type MMEStatusTransfer struct {
	UEIDs     `journal:"inline"`
	Container []byte // see StatusTransfer
}

// HandoverNotify says that the UE has arrived at the target.
type HandoverNotify struct {
	UEIDs `journal:"inline"`
	ECGI  ECGI `journal:"inline"`
	TAI   TAI  `journal:"inline"`
}

// PathSwitchRequest says that a UE has arrived by a handover over X2.
type PathSwitchRequest struct {
	ENBUEID              uint32      `journal:"enb_ue_s1ap_id"`
	ERABs                []ERABSetup `journal:"inline"`
	SourceMMEUEID        uint32      `journal:"mme_ue_s1ap_id"`
	ECGI                 ECGI        `journal:"inline"`
	TAI                  TAI         `journal:"inline"`
	SecurityCapabilities SecurityCapabilities
}

// PathSwitchRequestAcknowledge says that downlink data now goes to the new eNB.
type PathSwitchRequestAcknowledge struct {
	UEIDs           `journal:"inline"`
	Released        []ERABCause
	SecurityContext SecurityContext `journal:"inline"` // for the handover after this one
}

// PathSwitchRequestFailure says that no bearer was switched.
type PathSwitchRequestFailure struct {
	UEIDs `journal:"inline"`
	Cause Cause `journal:"cause"`
}

func (*HandoverRequired) Name() string             { return "HandoverRequired" }
func (*HandoverRequest) Name() string              { return "HandoverRequest" }
func (*HandoverRequestAcknowledge) Name() string   { return "HandoverRequestAcknowledge" }
func (*HandoverFailure) Name() string              { return "HandoverFailure" }
func (*HandoverCommand) Name() string              { return "HandoverCommand" }
func (*HandoverPreparationFailure) Name() string   { return "HandoverPreparationFailure" }
func (*HandoverCancel) Name() string               { return "HandoverCancel" }
func (*HandoverCancelAcknowledge) Name() string    { return "HandoverCancelAcknowledge" }
func (*ENBStatusTransfer) Name() string            { return "ENBStatusTransfer" }
func (*MMEStatusTransfer) Name() string            { return "MMEStatusTransfer" }
func (*HandoverNotify) Name() string               { return "HandoverNotify" }
func (*PathSwitchRequest) Name() string            { return "PathSwitchRequest" }
func (*PathSwitchRequestAcknowledge) Name() string { return "PathSwitchRequestAcknowledge" }
func (*PathSwitchRequestFailure) Name() string     { return "PathSwitchRequestFailure" }

var handoverMessages = []definition{
	define(InitiatingMessage, 0, Reject, func(m *HandoverRequired) []ie {
		return m.then(Reject,
			mandatory(ieHandoverType, Reject, &m.Type),
			mandatory(ieCause, Ignore, &m.Cause),
			mandatory(ieTarget, Reject, &m.Target),
			unlessZero(ieDirectForwarding, Ignore, &m.DirectForwarding),
			mandatory(ieSourceToTarget, Reject, &m.Container))
	}),
	define(SuccessfulOutcome, 0, Reject, func(m *HandoverCommand) []ie {
		return m.then(Reject,
			mandatory(ieHandoverType, Reject, &m.Type),
			unlessEmpty(ieERABsToForward, Ignore, &m.Forwarding),
			unlessEmpty(ieERABsLeftBehind, Ignore, &m.Released),
			mandatory(ieTargetToSource, Reject, &m.Container))
	}),
	define(UnsuccessfulOutcome, 0, Reject, func(m *HandoverPreparationFailure) []ie {
		return m.then(Ignore, mandatory(ieCause, Ignore, &m.Cause))
	}),
	define(InitiatingMessage, 1, Reject, func(m *HandoverRequest) []ie {
		return []ie{
			mandatory(ieMMEUEID, Reject, &m.MMEUEID),
			mandatory(ieHandoverType, Reject, &m.Type),
			mandatory(ieCause, Ignore, &m.Cause),
			mandatory(ieAMBR, Reject, &m.AMBR),
			mandatory(ieERABsToHandOver, Reject, &m.ERABs),
			mandatory(ieSourceToTarget, Reject, &m.Container),
			mandatory(ieSecurityCapabilities, Reject, &m.SecurityCapabilities),
			mandatory(ieSecurityContext, Reject, &m.SecurityContext),
		}
	}),
	define(SuccessfulOutcome, 1, Reject, func(m *HandoverRequestAcknowledge) []ie {
		return m.then(Ignore,
			mandatory(ieERABsAdmitted, Ignore, &m.ERABs),
			unlessEmpty(ieERABsNotAdmitted, Ignore, &m.Failed),
			mandatory(ieTargetToSource, Reject, &m.Container))
	}),
	define(UnsuccessfulOutcome, 1, Reject, func(m *HandoverFailure) []ie {
		return []ie{mandatory(ieMMEUEID, Ignore, &m.MMEUEID), mandatory(ieCause, Ignore, &m.Cause)}
	}),
	define(InitiatingMessage, 2, Ignore, func(m *HandoverNotify) []ie {
		return m.then(Reject, mandatory(ieECGI, Ignore, &m.ECGI), mandatory(ieTAI, Ignore, &m.TAI))
	}),
	define(InitiatingMessage, 3, Reject, func(m *PathSwitchRequest) []ie {
		return []ie{
			mandatory(ieENBUEID, Reject, &m.ENBUEID),
			mandatory(ieERABsToSwitch, Reject, &m.ERABs),
			mandatory(ieSourceMMEUEID, Reject, &m.SourceMMEUEID),
			mandatory(ieECGI, Ignore, &m.ECGI),
			mandatory(ieTAI, Ignore, &m.TAI),
			mandatory(ieSecurityCapabilities, Ignore, &m.SecurityCapabilities),
		}
	}),
	define(SuccessfulOutcome, 3, Reject, func(m *PathSwitchRequestAcknowledge) []ie {
		return m.then(Ignore,
			unlessEmpty(ieERABsToRelease, Ignore, &m.Released),
			mandatory(ieSecurityContext, Reject, &m.SecurityContext))
	}),
	define(UnsuccessfulOutcome, 3, Reject, func(m *PathSwitchRequestFailure) []ie {
		return m.then(Ignore, mandatory(ieCause, Ignore, &m.Cause))
	}),
	define(InitiatingMessage, 4, Reject, func(m *HandoverCancel) []ie {
		return m.then(Reject, mandatory(ieCause, Ignore, &m.Cause))
	}),
	define(SuccessfulOutcome, 4, Reject, func(m *HandoverCancelAcknowledge) []ie { return m.then(Ignore) }),
	define(InitiatingMessage, 24, Ignore, func(m *ENBStatusTransfer) []ie {
		return m.then(Reject, opaque(ieStatusTransfer, Reject, &m.Container))
	}),
	define(InitiatingMessage, 25, Ignore, func(m *MMEStatusTransfer) []ie {
		return m.then(Reject, opaque(ieStatusTransfer, Reject, &m.Container))
	}),
}

var (
	ieHandoverType     = ieType[HandoverType]{1, "HandoverType", codeHandoverType}
	ieTarget           = ieType[Target]{4, "TargetID", codeTarget}
	ieERABsToForward   = ieType[[]ERABForwarding]{12, "E-RABSubjecttoDataForwardingList", ieList(14, Ignore, codeERABForwarding)}
	ieERABsLeftBehind  = ieType[[]ERABCause]{13, "E-RABtoReleaseListHOCmd", codeERABCauses}
	ieERABsAdmitted    = ieType[[]ERABAdmitted]{18, "E-RABAdmittedList", ieList(20, Ignore, codeERABAdmitted)}
	ieERABsNotAdmitted = ieType[[]ERABCause]{19, "E-RABFailedToSetupListHOReqAck", ieList(21, Ignore, codeERABCause)}
	ieERABsToSwitch    = ieType[[]ERABSetup]{22, "E-RABToBeSwitchedDLList", ieList(23, Reject, codeERABSetup)}
	ieSecurityContext  = ieType[SecurityContext]{40, "SecurityContext", codeSecurityContext}
	ieERABsToHandOver  = ieType[[]ERABToSetup]{53, "E-RABToBeSetupListHOReq", ieList(27, Reject, codeHandoverERABToSetup)}
	ieDirectForwarding = ieType[bool]{79, "Direct-Forwarding-Path-Availability", codeOnlyValue}
	ieSourceMMEUEID    = ieType[uint32]{88, "SourceMME-UE-S1AP-ID", ieMMEUEID.code}
	ieStatusTransfer   = ieType[[]byte]{90, "eNB-StatusTransfer-TransparentContainer", (*per.Codec).Octets}
	ieSourceToTarget   = ieType[[]byte]{104, "Source-ToTarget-TransparentContainer", (*per.Codec).Octets}
	ieTargetToSource   = ieType[[]byte]{123, "Target-ToSource-TransparentContainer", (*per.Codec).Octets}
)

// HandoverType is the position in the enumeration of clause 9.2.1.13. All but
// IntraLTE lead to or from another radio technology.
type HandoverType uint8

// IntraLTE is a handover between two eNBs.
const IntraLTE HandoverType = 0

func codeHandoverType(c *per.Codec, v *HandoverType) {
	per.Store(c, v, HandoverType(c.ExtensibleIndex("the type", int(*v), 5)))
}

// codeOnlyValue codes an extensible ENUMERATED of one value, which is true.
func codeOnlyValue(c *per.Codec, v *bool) { per.ExtensibleEnum(c, "the value", v, 1, true) }

// Target is where a handover leads. One that is not an eNB decodes as zero.
type Target struct {
	ENB GlobalENBID `journal:"inline"`
	TAI TAI         `journal:"inline"`
}

func codeTarget(c *per.Codec, v *Target) {
	if c.ExtensibleIndex("the kind of target", 0, 3) != 0 {
		return
	}
	defer begin(c).end()
	codeGlobalENBID(c, &v.ENB)
	codeTAI(c, &v.TAI)
}

// SecurityContext is what a target derives the UE's next KeNB from.
type SecurityContext struct {
	NCC uint8 `journal:"next_hop_chaining_count"`
	NH  [32]byte
}

func codeSecurityContext(c *per.Codec, v *SecurityContext) {
	defer begin(c).end()
	per.Int(c, "nextHopChainingCount", &v.NCC, 0, 7)
	c.Align()
	codeSecurityKey(c, &v.NH)
}

// ERABAdmitted is a bearer that a target has set up.
type ERABAdmitted struct {
	ID         uint8  `journal:"erab_id"`
	Tunnel     Tunnel // the target's end
	Forwarding Forwarding
}

// ERABForwarding tells a source where to send what it still has of a bearer.
type ERABForwarding struct {
	ID         uint8
	Forwarding Forwarding
}

// Forwarding is the tunnels for data that a source has not delivered. Each is optional.
type Forwarding struct {
	Downlink, Uplink *Tunnel
}

func codeHandoverERABToSetup(c *per.Codec, v *ERABToSetup) {
	defer begin(c).end()
	codeERABID(c, &v.ID)
	codeTunnel(c, &v.Tunnel)
	codeQoS(c, &v.QoS)
}

func codeERABAdmitted(c *per.Codec, v *ERABAdmitted) {
	v.Forwarding.codeAfter(c, func() {
		codeERABID(c, &v.ID)
		codeTunnel(c, &v.Tunnel)
	})
}

func codeERABForwarding(c *per.Codec, v *ERABForwarding) {
	v.Forwarding.codeAfter(c, func() { codeERABID(c, &v.ID) })
}

// codeAfter codes a sequence that has head's elements and then the tunnels. An
// address and its TEID are optional one by one, but of no use apart.
func (f *Forwarding) codeAfter(c *per.Codec, head func()) {
	type presence struct{ address, teid bool }
	down, up := presence{f.Downlink != nil, f.Downlink != nil}, presence{f.Uplink != nil, f.Uplink != nil}
	defer begin(c, &down.address, &down.teid, &up.address, &up.teid).end()
	head()
	tunnel := func(has presence, v **Tunnel) {
		switch {
		case has.address && has.teid:
			per.Optional(c, true, v, codeTunnel)
		case has.address:
			codeAddress(c, new(Tunnel))
		case has.teid:
			per.Bits(c, "gTP-TEID", new(uint32), 32)
		}
	}
	tunnel(down, &f.Downlink)
	tunnel(up, &f.Uplink)
}
