package rrc

import "ltebench/internal/proto/per"

// Paging calls UEs, or tells all of them to read system information.
type Paging struct {
	Records                []PagingRecord `journal:"inline"` // up to 16
	SystemInfoModification bool           `journal:"system_info_modification"`
	ETWSIndication         bool           `journal:"etws_indication"`
	CMASIndication         bool           `journal:"cmas_indication"`
}

// PagingRecord calls one UE, by exactly one of STMSI and IMSI. A decoded one
// has neither if it holds an identity of the 5G core.
type PagingRecord struct {
	STMSI    *STMSI `journal:"inline"`
	IMSI     string
	CNDomain CNDomain `journal:"cn_domain"`
}

// CNDomain is the part of the core network that pages.
type CNDomain string

// The domains.
const (
	PS CNDomain = "ps"
	CS CNDomain = "cs"
)

// Texts lists the values that can be decoded.
func (CNDomain) Texts() []string { return per.Names(PS, CS) }

func (*Paging) Name() string { return "Paging" }

func (m *Paging) code(c *per.Codec) {
	hasRecords := c.Flag(len(m.Records) > 0)
	c.Bool(&m.SystemInfoModification)
	c.Bool(&m.ETWSIndication)
	hasV890 := c.Flag(m.CMASIndication)
	if hasRecords {
		per.List(c, "pagingRecordList", &m.Records, 1, 16, codePagingRecord)
	}
	if !hasV890 {
		return
	}
	hasLate, hasV920 := c.Flag(false), c.Flag(true)
	if hasLate {
		c.SkipOpen()
	}
	if hasV920 {
		c.Bool(&m.CMASIndication)
		ignored(c, 1)
	}
}

func codePagingRecord(c *per.Codec, v *PagingRecord) {
	const bySTMSI, byIMSI = 0, 1
	if !c.Decoding() && (v.STMSI == nil) == (v.IMSI == "") {
		c.Failf("give a paging record either an S-TMSI or an IMSI")
	}
	identity := bySTMSI
	if v.STMSI == nil {
		identity = byIMSI
	}
	extended := c.Flag(false)
	switch c.ExtensibleIndex("ue-Identity", identity, 2) {
	case bySTMSI:
		per.Optional(c, true, &v.STMSI, codeSTMSI)
	case byIMSI:
		codeDigits(c, "imsi", &v.IMSI, 6, 21)
	default:
		c.SkipOpen()
	}
	per.Enum(c, "cn-Domain", &v.CNDomain, PS, CS)
	c.SkipAdditions(extended)
}
