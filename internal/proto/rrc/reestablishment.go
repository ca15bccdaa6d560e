package rrc

import "ltebench/internal/proto/per"

// RRCConnectionReestablishmentRequest asks to go on with a broken connection.
type RRCConnectionReestablishmentRequest struct {
	CRNTI     uint16 `journal:"c_rnti"`
	PCI       uint16 `journal:"pci"` // of the cell that had the connection
	ShortMACI uint16
	Cause     ReestablishmentCause `journal:"reestablishment_cause"`
}

// RRCConnectionReestablishment agrees to it.
type RRCConnectionReestablishment struct {
	Transaction          `journal:"inline"`
	Bearers              Bearers // SRB 1
	NextHopChainingCount uint8   `journal:"next_hop_chaining_count"`
}

// RRCConnectionReestablishmentComplete confirms it.
type RRCConnectionReestablishmentComplete struct {
	Transaction `journal:"inline"`
}

// RRCConnectionReestablishmentReject sends the UE to idle mode.
type RRCConnectionReestablishmentReject struct{}

// ReestablishmentCause is what broke a connection.
type ReestablishmentCause string

// The re-establishment causes.
const (
	ReconfigurationFailure ReestablishmentCause = "reconfigurationFailure"
	HandoverFailure        ReestablishmentCause = "handoverFailure"
	OtherFailure           ReestablishmentCause = "otherFailure"
)

var reestablishmentCauses = []ReestablishmentCause{ReconfigurationFailure, HandoverFailure, OtherFailure, "spare1"}

// Texts lists the values that can be decoded.
func (ReestablishmentCause) Texts() []string { return per.Names(reestablishmentCauses...) }

func (*RRCConnectionReestablishmentRequest) Name() string {
	return "RRCConnectionReestablishmentRequest"
}

func (*RRCConnectionReestablishment) Name() string { return "RRCConnectionReestablishment" }

func (*RRCConnectionReestablishmentComplete) Name() string {
	return "RRCConnectionReestablishmentComplete"
}

func (*RRCConnectionReestablishmentReject) Name() string { return "RRCConnectionReestablishmentReject" }

func (m *RRCConnectionReestablishmentRequest) code(c *per.Codec) {
	release8(c, 1)
	per.Bits(c, "c-RNTI", &m.CRNTI, 16)
	per.Int(c, "physCellId", &m.PCI, 0, 503)
	per.Bits(c, "shortMAC-I", &m.ShortMACI, 16)
	per.Enum(c, "reestablishmentCause", &m.Cause, reestablishmentCauses...)
	ignored(c, 2)
}

func (m *RRCConnectionReestablishment) code(c *per.Codec) {
	m.begin(c, 8)
	ignored(c, 1)
	m.Bearers.code(c)
	per.Int(c, "nextHopChainingCount", &m.NextHopChainingCount, 0, 7)
}

func (m *RRCConnectionReestablishmentComplete) code(c *per.Codec) { m.codeAnswer(c) }

func (*RRCConnectionReestablishmentReject) code(c *per.Codec) {
	release8(c, 1)
	ignored(c, 1)
}
