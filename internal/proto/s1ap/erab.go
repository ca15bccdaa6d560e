package s1ap

// ERABSetupRequest adds bearers to a connected UE.
type ERABSetupRequest struct {
	UEIDs `journal:"inline"`
	AMBR  *BitRates
	ERABs []ERABToSetup `journal:"inline"` // each with its NAS message
}

// ERABSetupResponse gives the eNB's ends of the new bearers.
type ERABSetupResponse struct {
	UEIDs  `journal:"inline"`
	ERABs  []ERABSetup `journal:"inline"`
	Failed []ERABCause
}

// ERABReleaseCommand removes bearers.
type ERABReleaseCommand struct {
	UEIDs `journal:"inline"`
	AMBR  *BitRates
	ERABs []ERABCause `journal:"inline"`
	NAS   []byte      // optional
}

// ERABReleaseResponse says which bearers were removed.
type ERABReleaseResponse struct {
	UEIDs    `journal:"inline"`
	Released []uint8 // E-RAB ids
	Failed   []ERABCause
}

// ERABReleaseIndication reports bearers that the eNB removed by itself.
type ERABReleaseIndication struct {
	UEIDs `journal:"inline"`
	ERABs []ERABCause `journal:"inline"`
}

func (*ERABSetupRequest) Name() string      { return "E-RABSetupRequest" }
func (*ERABSetupResponse) Name() string     { return "E-RABSetupResponse" }
func (*ERABReleaseCommand) Name() string    { return "E-RABReleaseCommand" }
func (*ERABReleaseResponse) Name() string   { return "E-RABReleaseResponse" }
func (*ERABReleaseIndication) Name() string { return "E-RABReleaseIndication" }

var erabMessages = []definition{
	define(InitiatingMessage, 5, Reject, func(m *ERABSetupRequest) []ie {
		return m.then(Reject,
			optional(ieAMBR, Reject, &m.AMBR),
			mandatory(ieERABsToSetup, Reject, &m.ERABs))
	}),
	define(SuccessfulOutcome, 5, Reject, func(m *ERABSetupResponse) []ie {
		return m.then(Ignore,
			unlessEmpty(ieERABsSetup, Ignore, &m.ERABs),
			unlessEmpty(ieERABsNotSetup, Ignore, &m.Failed))
	}),
	define(InitiatingMessage, 7, Reject, func(m *ERABReleaseCommand) []ie {
		return m.then(Reject,
			optional(ieAMBR, Reject, &m.AMBR),
			mandatory(ieERABsToRelease, Ignore, &m.ERABs),
			unlessEmpty(ieNAS, Ignore, &m.NAS))
	}),
	define(SuccessfulOutcome, 7, Reject, func(m *ERABReleaseResponse) []ie {
		return m.then(Ignore,
			unlessEmpty(ieERABIDsReleased, Ignore, &m.Released),
			unlessEmpty(ieERABsNotReleased, Ignore, &m.Failed))
	}),
	define(InitiatingMessage, 8, Ignore, func(m *ERABReleaseIndication) []ie {
		return m.then(Reject, mandatory(ieERABsReleased, Ignore, &m.ERABs))
	}),
}

var (
	ieERABsToSetup     = ieType[[]ERABToSetup]{16, "E-RABToBeSetupListBearerSUReq", ieList(17, Reject, codeBearerERABToSetup)}
	ieERABsSetup       = ieType[[]ERABSetup]{28, "E-RABSetupListBearerSURes", ieList(39, Ignore, codeERABSetup)}
	ieERABsNotSetup    = ieType[[]ERABCause]{29, "E-RABFailedToSetupListBearerSURes", codeERABCauses}
	ieERABsToRelease   = ieType[[]ERABCause]{33, "E-RABToBeReleasedList", codeERABCauses}
	ieERABsNotReleased = ieType[[]ERABCause]{34, "E-RABFailedToReleaseList", codeERABCauses}
	ieERABIDsReleased  = ieType[[]uint8]{69, "E-RABReleaseListBearerRelComp", ieList(15, Ignore, codeReleasedERAB)}
	ieERABsReleased    = ieType[[]ERABCause]{110, "E-RABReleasedList", codeERABCauses}
)
