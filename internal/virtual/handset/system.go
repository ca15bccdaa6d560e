package handset

import (
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
)

// system is what the handset has read of one cell's system information.
type system struct {
	sib1        *rrc.SystemInformationBlockType1
	common      rrc.Common
	reselection rrc.Reselection
	interFreq   []rrc.InterFreqCarrier
	area        *rrc.MBSFNAreaInfo
	sais        *rrc.MBMSSAIs
}

func readSIB1(c *air.Cell) *rrc.SystemInformationBlockType1 {
	m, _ := rrc.Decode(rrc.BCCHDLSCH, c.Broadcast[0])
	sib1, _ := m.(*rrc.SystemInformationBlockType1)
	return sib1
}

func readSystem(c *air.Cell) system {
	s := system{sib1: readSIB1(c)}
	for _, sib := range c.SIBs() {
		switch sib.Type {
		case rrc.SIB2:
			s.common = *sib.Common
		case rrc.SIB3:
			s.reselection = *sib.Reselection
		case rrc.SIB5:
			s.interFreq = sib.InterFreq
		case rrc.SIB13:
			s.area = &sib.MBSFNAreas.Areas[0]
		case rrc.SIB15:
			s.sais = sib.SAIs
		}
	}
	return s
}

func (s system) carrier(earfcn rf.EARFCN) (rrc.InterFreqCarrier, bool) {
	if i := slices.IndexFunc(s.interFreq, func(c rrc.InterFreqCarrier) bool { return c.EARFCN == earfcn }); i >= 0 {
		return s.interFreq[i], true
	}
	return rrc.InterFreqCarrier{}, false
}

// pagedForSI reads the cell again in the next modification period (TS 36.331 clause 5.2.1.3).
func (h *Handset) pagedForSI() {
	if h.rereading.Pending() {
		return
	}
	h.rereading = h.after(time.Until(h.Air.Start(h.Air.Now().NextPeriod(air.ModificationPeriod)))+siPeriod, func() {
		if h.cell != nil {
			h.system = readSystem(h.cell)
			h.interestChanged()
		}
	})
}
