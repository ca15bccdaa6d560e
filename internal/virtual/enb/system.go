package enb

import (
	"cmp"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
)

// System is a cell's system information. The zero value is combination 1 of TS 36.508.
type System struct {
	Access          rrc.AccessControl
	T310            time.Duration
	NeighCellConfig uint8
	MBSFN           []rrc.MBSFNSubframeConfig
	InterFreq       []rf.EARFCN // for SIB5
	Area            *uint8      // for SIB13
	SAIs            *rrc.MBMSSAIs
	SIB18, SIB19    *rrc.SidelinkPools
}

// priority is that of every frequency in TS 36.508.
const priority = 4

func areaInfo(id uint8) rrc.MBSFNAreaInfo {
	return rrc.MBSFNAreaInfo{ID: id, RepetitionPeriod: 32, Offset: 1, ModificationPeriod: 512, Subframes: 0b100000, SignallingMCS: 2}
}

// messages lists the SI messages that s needs, each with its blocks.
func (s System) messages() [][]rrc.SIB {
	all := [][]rrc.SIB{{
		{Type: rrc.SIB2, Common: &rrc.Common{Access: s.Access, MBSFN: s.MBSFN, T310: cmp.Or(s.T310, time.Second), T311: 10 * time.Second}},
		{Type: rrc.SIB3, Reselection: &rrc.Reselection{Priority: priority, NeighCellConfig: s.NeighCellConfig}},
	}}
	sib5 := rrc.SIB{Type: rrc.SIB5}
	for _, earfcn := range s.InterFreq {
		sib5.InterFreq = append(sib5.InterFreq, rrc.InterFreqCarrier{
			EARFCN: earfcn, QRxLevMin: qRxLevMin, Priority: new(uint8(priority)), ThreshXHigh: 4, ThreshXLow: 2, NeighCellConfig: s.NeighCellConfig,
		})
	}
	if sib5.InterFreq != nil {
		all = append(all, []rrc.SIB{sib5})
	}
	if s.Area != nil {
		all = append(all, []rrc.SIB{{Type: rrc.SIB13, MBSFNAreas: &rrc.MBSFNAreas{Areas: []rrc.MBSFNAreaInfo{areaInfo(*s.Area)}}}})
	}
	if s.SAIs != nil {
		all = append(all, []rrc.SIB{{Type: rrc.SIB15, SAIs: s.SAIs}})
	}
	if s.SIB18 != nil {
		all = append(all, []rrc.SIB{{Type: rrc.SIB18, Communication: s.SIB18}})
	}
	if s.SIB19 != nil {
		all = append(all, []rrc.SIB{{Type: rrc.SIB19, Discovery: s.SIB19}})
	}
	return all
}

func (e *ENB) buildBroadcast(cells ...*cell) {
	for _, c := range cells {
		// The warnings come first, as a device reads the messages in this order.
		var messages [][]rrc.SIB
		for _, block := range warningBlocks(e.warning) {
			messages = append(messages, []rrc.SIB{block})
		}
		messages = append(messages, c.system.messages()...)
		schedule := rrc.Schedule{{Periodicity: 16, SIBs: []rrc.SIBType{rrc.SIB3}}}
		for _, m := range messages {
			if first := m[0].Type; first != rrc.SIB2 && schedule[len(schedule)-1].SIBs[0] != first {
				schedule = append(schedule, rrc.SchedulingInfo{Periodicity: 32, SIBs: []rrc.SIBType{first}})
			}
		}
		c.Broadcast = [][]byte{e.encode(c.Cell, &rrc.SystemInformationBlockType1{
			PLMNs: rrc.PLMNs{e.PLMN}, TAC: c.TAC, CellID: c.Identity, QRxLevMin: qRxLevMin, Band: uint16(c.EARFCN.Band()), Schedule: schedule, ValueTag: c.valueTag,
		})}
		for _, m := range messages {
			c.Broadcast = append(c.Broadcast, e.encode(c.Cell, &rrc.SystemInformation{SIBs: m}))
		}
	}
}

// ModifySI pages in each cycle of the modification period that ends at a
// subframe, and then gives the cell new system information (TS 36.331 clause 5.2.1.3).
func (e *ENB) ModifySI(name string, system System, from air.Subframe) {
	e.post(func() {
		c := e.cellNamed(name)
		for at := from - air.ModificationPeriod; at < from; at += pagingFrames * air.Frames {
			e.at(at, func() {
				e.Air.Down(c.Cell, air.Frame{Channel: rrc.PCCH, Data: e.encode(c.Cell, &rrc.Paging{SystemInfoModification: true})})
			})
		}
		e.at(from, func() {
			c.system, c.valueTag = system, (c.valueTag+1)%32
			e.buildBroadcast(c)
		})
	})
}
