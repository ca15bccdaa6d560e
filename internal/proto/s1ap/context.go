package s1ap

import "ltebench/internal/proto/per"

// InitialContextSetupRequest gives the eNB a UE's bearers and its key.
type InitialContextSetupRequest struct {
	UEIDs                `journal:"inline"`
	AMBR                 BitRates
	ERABs                []ERABToSetup `journal:"inline"`
	SecurityCapabilities SecurityCapabilities
	SecurityKey          [32]byte // KeNB
	RadioCapability      []byte   // optional; as UECapabilityInfoIndication gave it
}

// InitialContextSetupResponse gives the eNB's ends of the bearers.
type InitialContextSetupResponse struct {
	UEIDs  `journal:"inline"`
	ERABs  []ERABSetup `journal:"inline"`
	Failed []ERABCause
}

// InitialContextSetupFailure says that no bearer was set up.
type InitialContextSetupFailure struct {
	UEIDs `journal:"inline"`
	Cause Cause `journal:"cause"`
}

// UECapabilityInfoIndication hands the MME a UE's radio capabilities.
type UECapabilityInfoIndication struct {
	UEIDs           `journal:"inline"`
	RadioCapability []byte // RRC's UERadioAccessCapabilityInformation
}

// UEContextReleaseRequest asks the MME to release a UE.
type UEContextReleaseRequest struct {
	UEIDs `journal:"inline"`
	Cause Cause `journal:"cause"`
}

// UEContextReleaseCommand releases a UE.
type UEContextReleaseCommand struct {
	MMEUEID uint32  `journal:"mme_ue_s1ap_id"`
	ENBUEID *uint32 `journal:"enb_ue_s1ap_id"`
	Cause   Cause   `journal:"cause"`
}

// UEContextReleaseComplete confirms the release.
type UEContextReleaseComplete struct {
	UEIDs `journal:"inline"`
}

func (*InitialContextSetupRequest) Name() string  { return "InitialContextSetupRequest" }
func (*InitialContextSetupResponse) Name() string { return "InitialContextSetupResponse" }
func (*InitialContextSetupFailure) Name() string  { return "InitialContextSetupFailure" }
func (*UECapabilityInfoIndication) Name() string  { return "UECapabilityInfoIndication" }
func (*UEContextReleaseRequest) Name() string     { return "UEContextReleaseRequest" }
func (*UEContextReleaseCommand) Name() string     { return "UEContextReleaseCommand" }
func (*UEContextReleaseComplete) Name() string    { return "UEContextReleaseComplete" }

var contextMessages = []definition{
	define(InitiatingMessage, 9, Reject, func(m *InitialContextSetupRequest) []ie {
		return m.then(Reject,
			mandatory(ieAMBR, Reject, &m.AMBR),
			mandatory(ieContextERABsToSetup, Reject, &m.ERABs),
			mandatory(ieSecurityCapabilities, Reject, &m.SecurityCapabilities),
			mandatory(ieSecurityKey, Reject, &m.SecurityKey),
			unlessEmpty(ieRadioCapability, Ignore, &m.RadioCapability))
	}),
	define(SuccessfulOutcome, 9, Reject, func(m *InitialContextSetupResponse) []ie {
		return m.then(Ignore,
			mandatory(ieContextERABsSetup, Ignore, &m.ERABs),
			unlessEmpty(ieContextERABsFailed, Ignore, &m.Failed))
	}),
	define(UnsuccessfulOutcome, 9, Reject, func(m *InitialContextSetupFailure) []ie {
		return m.then(Ignore, mandatory(ieCause, Ignore, &m.Cause))
	}),
	define(InitiatingMessage, 22, Ignore, func(m *UECapabilityInfoIndication) []ie {
		return m.then(Reject, mandatory(ieRadioCapability, Ignore, &m.RadioCapability))
	}),
	define(InitiatingMessage, 18, Ignore, func(m *UEContextReleaseRequest) []ie {
		return m.then(Reject, mandatory(ieCause, Ignore, &m.Cause))
	}),
	define(InitiatingMessage, 23, Reject, func(m *UEContextReleaseCommand) []ie {
		return []ie{
			mandatory(ieReleasedIDs, Reject, m),
			mandatory(ieCause, Ignore, &m.Cause),
		}
	}),
	define(SuccessfulOutcome, 23, Reject, func(m *UEContextReleaseComplete) []ie {
		return m.then(Ignore)
	}),
}

var (
	ieContextERABsToSetup  = ieType[[]ERABToSetup]{24, "E-RABToBeSetupListCtxtSUReq", ieList(52, Reject, codeContextERABToSetup)}
	ieContextERABsFailed   = ieType[[]ERABCause]{48, "E-RABFailedToSetupListCtxtSURes", codeERABCauses}
	ieContextERABsSetup    = ieType[[]ERABSetup]{51, "E-RABSetupListCtxtSURes", ieList(50, Ignore, codeERABSetup)}
	ieAMBR                 = ieType[BitRates]{66, "uEaggregateMaximumBitrate", codeAMBR}
	ieSecurityKey          = ieType[[32]byte]{73, "SecurityKey", codeSecurityKey}
	ieRadioCapability      = ieType[[]byte]{74, "UERadioCapability", (*per.Codec).Octets}
	ieReleasedIDs          = ieType[UEContextReleaseCommand]{99, "UE-S1AP-IDs", codeReleasedIDs}
	ieSecurityCapabilities = ieType[SecurityCapabilities]{107, "UESecurityCapabilities", codeSecurityCapabilities}
)

func codeAMBR(c *per.Codec, v *BitRates) {
	defer begin(c).end()
	codeBitRates(c, v)
}

func codeSecurityKey(c *per.Codec, v *[32]byte) {
	for i := range v {
		per.Bits(c, "the key", &v[i], 8)
	}
}

func codeReleasedIDs(c *per.Codec, m *UEContextReleaseCommand) {
	if either(c, m.ENBUEID == nil) {
		ieMMEUEID.code(c, &m.MMEUEID)
		return
	}
	defer begin(c).end()
	ieMMEUEID.code(c, &m.MMEUEID)
	per.Optional(c, true, &m.ENBUEID, ieENBUEID.code)
}

// SecurityCapabilities are the algorithms that a UE has.
type SecurityCapabilities struct {
	Encryption, Integrity Algorithms
}

// Algorithms is a set of EEA or EIA algorithms. The null one is implied.
type Algorithms uint16

// The members of Algorithms.
const (
	Algorithm1 Algorithms = 0x8000 >> iota
	Algorithm2
	Algorithm3
)

func codeSecurityCapabilities(c *per.Codec, v *SecurityCapabilities) {
	defer begin(c).end()
	codeAlgorithms(c, &v.Encryption)
	codeAlgorithms(c, &v.Integrity)
}

// codeAlgorithms codes a BIT STRING (SIZE (16, ...)), keeping its first 16 bits.
func codeAlgorithms(c *per.Codec, v *Algorithms) {
	size := 16
	if c.Flag(false) {
		size = c.Length(0)
	}
	kept := min(size, 16)
	per.Store(c, v, Algorithms(c.Raw(uint64(*v), kept)<<(16-kept)))
	c.Skip(size - kept)
}
