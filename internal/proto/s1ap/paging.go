package s1ap

import "ltebench/internal/proto/per"

// Paging has the eNB page a UE, by exactly one of STMSI and IMSI.
type Paging struct {
	IdentityIndex uint16 `journal:"ue_identity_index"` // the IMSI modulo 1024
	STMSI         *STMSI `journal:"inline"`
	IMSI          string
	DRX           PagingDRX // the UE's own cycle; 0 for none
	CNDomain      CNDomain  `journal:"cn_domain"`
	TAIs          []TAI     `journal:"inline"`
}

func (*Paging) Name() string { return "Paging" }

var pagingMessages = []definition{
	define(InitiatingMessage, 10, Ignore, func(m *Paging) []ie {
		return []ie{
			mandatory(ieIdentityIndex, Ignore, &m.IdentityIndex),
			mandatory(iePagingID, Ignore, m),
			unlessZero(iePagingDRX, Ignore, &m.DRX),
			mandatory(ieCNDomain, Ignore, &m.CNDomain),
			mandatory(ieTAIs, Ignore, &m.TAIs),
		}
	}),
}

var (
	iePagingID      = ieType[Paging]{43, "UEPagingID", codePagingID}
	iePagingDRX     = ieType[PagingDRX]{44, "pagingDRX", codePagingDRX}
	ieTAIs          = ieType[[]TAI]{46, "TAIList", ieList(47, Ignore, codeTAIItem)}
	ieIdentityIndex = ieType[uint16]{80, "UEIdentityIndexValue", bitString[uint16](10)}
	ieCNDomain      = ieType[CNDomain]{109, "CNDomain", codeCNDomain}
)

// PagingDRX is a paging cycle in radio frames: 32, 64, 128 or 256.
type PagingDRX uint16

func codePagingDRX(c *per.Codec, v *PagingDRX) {
	per.ExtensibleEnum(c, "the cycle", v, 4, 32, 64, 128, 256)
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

func codeCNDomain(c *per.Codec, v *CNDomain) { per.Enum(c, "the domain", v, PS, CS) }

func codePagingID(c *per.Codec, m *Paging) {
	if !c.Decoding() && (m.STMSI == nil) == (m.IMSI == "") {
		c.Failf("give either an S-TMSI or an IMSI")
	}
	if either(c, m.STMSI == nil) {
		codeIMSI(c, &m.IMSI)
	} else {
		per.Optional(c, true, &m.STMSI, codeSTMSI)
	}
}

func codeTAIItem(c *per.Codec, v *TAI) {
	defer begin(c).end()
	codeTAI(c, v)
}
