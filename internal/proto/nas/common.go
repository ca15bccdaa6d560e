package nas

import "ltebench/internal/proto/security"

// IdentityRequest is clause 8.2.18.
type IdentityRequest struct {
	Type IdentityType `journal:"identity_type"`
}

func (*IdentityRequest) Name() string    { return "IDENTITY REQUEST" }
func (m *IdentityRequest) code(c *codec) { low[IdentityType](3, 8)(c, &m.Type) }

// IdentityResponse is clause 8.2.19.
type IdentityResponse struct {
	Identity Identity `journal:"inline"`
}

func (*IdentityResponse) Name() string    { return "IDENTITY RESPONSE" }
func (m *IdentityResponse) code(c *codec) { lv(c, "mobile identity", &m.Identity, codeMobileIdentity) }

// AuthenticationRequest is clause 8.2.7.
type AuthenticationRequest struct {
	KSI        KSI `journal:"ksi"`
	RAND, AUTN [16]byte
}

func (*AuthenticationRequest) Name() string { return "AUTHENTICATION REQUEST" }

func (m *AuthenticationRequest) code(c *codec) {
	low[KSI](4, 8)(c, &m.KSI)
	c.fixed(m.RAND[:])
	lv(c, "AUTN", &m.AUTN, func(c *codec, v *[16]byte) { c.fixed(v[:]) })
}

// AuthenticationResponse is clause 8.2.8.
type AuthenticationResponse struct {
	RES []byte
}

func (*AuthenticationResponse) Name() string    { return "AUTHENTICATION RESPONSE" }
func (m *AuthenticationResponse) code(c *codec) { lv(c, "RES", &m.RES, octets(4, 16)) }

// AuthenticationFailure is clause 8.2.5.
type AuthenticationFailure struct {
	Cause EMMCause `journal:"emm_cause"`

	AUTS []byte // goes with EMMSynchFailure
}

func (*AuthenticationFailure) Name() string { return "AUTHENTICATION FAILURE" }

func (m *AuthenticationFailure) code(c *codec) {
	octet(c, &m.Cause)
	c.optional(field(0x30, &m.AUTS, octets(14, 14)))
}

// AuthenticationReject is clause 8.2.6.
type AuthenticationReject struct{}

func (*AuthenticationReject) Name() string { return "AUTHENTICATION REJECT" }
func (*AuthenticationReject) code(*codec)  {}

// SecurityModeCommand is clause 8.2.20.
type SecurityModeCommand struct {
	EEA                security.EEA `journal:"ciphering_algorithm"`
	EIA                security.EIA `journal:"integrity_algorithm"`
	KSI                KSI          `journal:"ksi"`
	ReplayedCapability []byte       // from the function of that name

	IMEISVRequest bool `journal:"imeisv_request"`
}

func (*SecurityModeCommand) Name() string { return "SECURITY MODE COMMAND" }

func (m *SecurityModeCommand) code(c *codec) {
	low[security.EEA](3, 4)(c, &m.EEA)
	low[security.EIA](3, 4)(c, &m.EIA)
	low[KSI](4, 8)(c, &m.KSI)
	lv(c, "replayed UE security capabilities", &m.ReplayedCapability, octets(2, 255))
	c.optional(
		field(0xc0, &m.IMEISVRequest, codeIMEISVRequest),
		skipTV(0x55, 4), // replayed NonceUE
		skipTV(0x56, 4), // NonceMME
	)
}

// Of the eight values, only 1 is a request.
func codeIMEISVRequest(c *codec, v *bool) {
	value := uint8(1)
	low[uint8](3, 4)(c, &value)
	store(c, v, value == 1)
}

// SecurityModeComplete is clause 8.2.21.
type SecurityModeComplete struct {
	IMEISV          string
	ReplayedMessage []byte // the UE's request, if a hash in the command did not match it
}

func (*SecurityModeComplete) Name() string { return "SECURITY MODE COMPLETE" }

func (m *SecurityModeComplete) code(c *codec) {
	c.optional(field(0x23, &m.IMEISV, codeIMEISV), field(0x79, &m.ReplayedMessage, octets(2, MaxSize)))
}

// SecurityModeReject is clause 8.2.22.
type SecurityModeReject struct {
	Cause EMMCause `journal:"emm_cause"`
}

func (*SecurityModeReject) Name() string    { return "SECURITY MODE REJECT" }
func (m *SecurityModeReject) code(c *codec) { octet(c, &m.Cause) }

// EMMStatus is clause 8.2.14.
type EMMStatus struct {
	Cause EMMCause `journal:"emm_cause"`
}

func (*EMMStatus) Name() string    { return "EMM STATUS" }
func (m *EMMStatus) code(c *codec) { octet(c, &m.Cause) }
