package air

import (
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
)

// Sidelink is a transmission from one UE to all others: a PC5_DISCOVERY, or a
// PDCP SDU with its control information. It has no level and is never lost.
type Sidelink struct {
	Carrier   rf.EARFCN // an uplink channel
	PRB       uint8
	Discovery bool
	Group     uint32    // of an SDU
	Slot      time.Time // of a PC5_DISCOVERY
	Data      []byte
}

// In reports whether s is in one of the pools of a carrier.
func (s Sidelink) In(carrier rf.EARFCN, pools []rrc.Pool) bool {
	return s.Carrier == carrier && slices.ContainsFunc(pools, func(p rrc.Pool) bool { return p.Has(s.PRB) })
}

// SidelinkUE is the handset, or the UE that the bench simulates.
type SidelinkUE interface{ HearSidelink(Sidelink) }

// Join lets a UE hear the sidelink.
func (a *Air) Join(ue SidelinkUE) { a.sidelinkUEs = append(a.sidelinkUEs, ue) }

// Across sends s to the other UEs, which have it at the end of the subframe.
func (a *Air) Across(from SidelinkUE, s Sidelink) {
	for _, ue := range a.sidelinkUEs {
		if ue != from {
			a.loop.At(a.Start(a.Now()+1), func() { ue.HearSidelink(s) })
		}
	}
}

// UplinkOf is the channel that is paired with a downlink (TS 36.101 table 5.7.3-1).
func UplinkOf(downlink rf.EARFCN) rf.EARFCN {
	switch downlink.Band() {
	case 66:
		return downlink + 65536
	case 71:
		return downlink + 64536
	}
	return downlink + 18000
}

// SidelinkPools reads the cell's SIB19, or else its SIB18. It is nil if the cell lacks that block.
func (c *Cell) SidelinkPools(discovery bool) *rrc.SidelinkPools {
	for _, sib := range c.SIBs() {
		switch {
		case discovery && sib.Type == rrc.SIB19:
			return sib.Discovery
		case !discovery && sib.Type == rrc.SIB18:
			return sib.Communication
		}
	}
	return nil
}
