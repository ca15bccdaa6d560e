package rrc

import (
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/per"
)

// RRCConnectionRequest asks for a connection.
type RRCConnectionRequest struct {
	STMSI              *STMSI             `journal:"inline"`
	RandomValue        uint64             // 40 bits; sent when there is no S-TMSI
	EstablishmentCause EstablishmentCause `journal:"establishment_cause"`
}

// RRCConnectionSetup grants a connection.
type RRCConnectionSetup struct {
	Transaction `journal:"inline"`
	Bearers     Bearers // SRB 1
}

// RRCConnectionReject refuses a connection.
type RRCConnectionReject struct {
	WaitTime time.Duration `journal:"wait_time"` // whole seconds, from 1 to 16
}

// RRCConnectionSetupComplete carries a connection's first NAS message.
type RRCConnectionSetupComplete struct {
	Transaction   `journal:"inline"`
	SelectedPLMN  uint8          `journal:"selected_plmn"` // its place in SIB1, from 1
	RegisteredMME *RegisteredMME `journal:"inline"`
	NAS           []byte
}

// RegisteredMME is the MME that gave the UE its GUTI.
type RegisteredMME struct {
	PLMN    *rf.PLMN // nil for the selected one
	GroupID uint16   `journal:"mme_group_id"`
	MMECode uint8    `journal:"mme_code"`
}

// RRCConnectionRelease ends a connection.
type RRCConnectionRelease struct {
	Transaction `journal:"inline"`
	Cause       ReleaseCause `journal:"release_cause"`
	// Redirect is the LTE carrier to go to, up to 65535. A redirection to
	// another technology decodes as nil.
	Redirect *rf.EARFCN `journal:"redirect_earfcn"`
}

// EstablishmentCause is why a UE asks for a connection. It converts to
// s1ap.EstablishmentCause.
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
)

var establishmentCauses = []EstablishmentCause{
	Emergency, HighPriorityAccess, MTAccess, MOSignalling, MOData, DelayTolerantAccess, MOVoiceCall, "spare1",
}

// Texts lists the values that can be decoded.
func (EstablishmentCause) Texts() []string { return per.Names(establishmentCauses...) }

// ReleaseCause is why a connection ends.
type ReleaseCause string

// The release causes.
const (
	ReleaseLoadBalancingTAU ReleaseCause = "loadBalancingTAUrequired"
	ReleaseOther            ReleaseCause = "other"
	ReleaseCSFallback       ReleaseCause = "cs-FallbackHighPriority"
	ReleaseSuspend          ReleaseCause = "rrc-Suspend"
)

var releaseCauses = []ReleaseCause{ReleaseLoadBalancingTAU, ReleaseOther, ReleaseCSFallback, ReleaseSuspend}

// Texts lists the values that can be decoded.
func (ReleaseCause) Texts() []string { return per.Names(releaseCauses...) }

func (*RRCConnectionRequest) Name() string       { return "RRCConnectionRequest" }
func (*RRCConnectionSetup) Name() string         { return "RRCConnectionSetup" }
func (*RRCConnectionReject) Name() string        { return "RRCConnectionReject" }
func (*RRCConnectionSetupComplete) Name() string { return "RRCConnectionSetupComplete" }
func (*RRCConnectionRelease) Name() string       { return "RRCConnectionRelease" }

func (m *RRCConnectionRequest) code(c *per.Codec) {
	release8(c, 1)
	if c.Flag(m.STMSI == nil) {
		per.Bits(c, "randomValue", &m.RandomValue, 40)
	} else {
		per.Optional(c, true, &m.STMSI, codeSTMSI)
	}
	per.Enum(c, "establishmentCause", &m.EstablishmentCause, establishmentCauses...)
	ignored(c, 1)
}

func (m *RRCConnectionSetup) code(c *per.Codec) {
	m.begin(c, 8)
	ignored(c, 1)
	m.Bearers.code(c)
}

func (m *RRCConnectionReject) code(c *per.Codec) {
	release8(c, 4)
	ignored(c, 1)
	if m.WaitTime%time.Second != 0 {
		c.Failf("waitTime is %s, not whole seconds", m.WaitTime)
	}
	per.Store(c, &m.WaitTime, time.Duration(c.Number("waitTime", int64(m.WaitTime/time.Second), 1, 16))*time.Second)
}

func (m *RRCConnectionSetupComplete) code(c *per.Codec) {
	m.begin(c, 4)
	hasMME := c.Flag(m.RegisteredMME != nil)
	ignored(c, 1)
	per.Int(c, "selectedPLMN-Identity", &m.SelectedPLMN, 1, 6)
	per.Optional(c, hasMME, &m.RegisteredMME, func(c *per.Codec, v *RegisteredMME) {
		per.Optional(c, c.Flag(v.PLMN != nil), &v.PLMN, codePLMN)
		per.Bits(c, "mmegi", &v.GroupID, 16)
		per.Bits(c, "mmec", &v.MMECode, 8)
	})
	c.Octets(&m.NAS)
}

func (m *RRCConnectionRelease) code(c *per.Codec) {
	const eutra = 0
	m.begin(c, 4)
	redirected := c.Flag(m.Redirect != nil)
	ignored(c, 2)
	per.Enum(c, "releaseCause", &m.Cause, releaseCauses...)
	if redirected && c.ExtensibleIndex("redirectedCarrierInfo", eutra, 6) == eutra {
		per.Optional(c, true, &m.Redirect, func(c *per.Codec, v *rf.EARFCN) { per.Int(c, "the EARFCN", v, 0, 65535) })
	}
}
