package rig

import (
	"maps"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/virtual/enb"
)

// measConfig has an object for each frequency of the case, the first cell's first.
func (s *simulator) measConfig(m rigapi.Measure) *rrc.MeasConfig {
	config := &rrc.MeasConfig{Reports: []rrc.ReportConfig{{
		ID: 1, Event: rrc.Event(m.Event), Threshold: m.Threshold, Offset: m.Offset, Hysteresis: m.Hysteresis, ReportOnLeave: m.ReportOnLeave,
	}}}
	first, measured := s.radio.all()[0].EARFCN, s.radio.cell(m.Cell)
	for i, earfcn := range slices.Compact([]rf.EARFCN{first, measured.EARFCN}) {
		config.Objects = append(config.Objects, rrc.MeasObject{ID: uint8(i + 1), EARFCN: earfcn, NeighCellConfig: s.system(measured).NeighCellConfig})
	}
	config.IDs = []rrc.MeasID{{ID: 1, Object: uint8(len(config.Objects)), Report: 1}}
	return config
}

// system turns a cell's configuration into RRC's terms.
func (s *simulator) system(cell rf.Cell) enb.System {
	const noMBSFNNeighbours = 1
	config := s.configs[cell.Name]
	system := enb.System{Access: accessControl(config), T310: config.T310, NeighCellConfig: noMBSFNNeighbours}
	system.SIB18, system.SIB19 = sidelinkSIB(config.SIB18, cellCommunicationPool), sidelinkSIB(config.SIB19, cellDiscoveryPool)
	if config.NeighCellConfig != nil {
		system.NeighCellConfig = *config.NeighCellConfig
	}
	for _, other := range s.radio.all() {
		if other.EARFCN != cell.EARFCN && !slices.Contains(system.InterFreq, other.EARFCN) {
			system.InterFreq = append(system.InterFreq, other.EARFCN)
		}
	}
	if f := config.Subframes; f != nil && f.OneFrame != 0 {
		system.MBSFN = []rrc.MBSFNSubframeConfig{{Period: f.Period, Offset: f.Offset, OneFrame: uint8(f.OneFrame)}}
	}
	if config.SIB13 != nil {
		system.Area = &config.SIB13.Area
	}
	if sib15 := config.SIB15; sib15 != nil {
		system.SAIs = &rrc.MBMSSAIs{IntraFreq: sib15.IntraFreq}
		for _, other := range slices.Sorted(maps.Keys(sib15.InterFreq)) {
			system.SAIs.InterFreq = append(system.SAIs.InterFreq, rrc.InterFreqSAIs{EARFCN: s.radio.cell(other).EARFCN, SAIs: sib15.InterFreq[other]})
		}
	}
	return system
}

func (s *simulator) tmgi(service uint32) rrc.TMGI {
	if only := s.rig.OnlySession; only != nil {
		return rrc.TMGI{PLMN: only.PLMN, ServiceID: only.Service}
	}
	return rrc.TMGI{PLMNIndex: 1, ServiceID: service}
}

func (s *simulator) areaConfiguration(m *cellconfig.MCCH) *rrc.MBSFNAreaConfiguration {
	if m == nil {
		return nil
	}
	config := &rrc.MBSFNAreaConfiguration{CommonSFAlloc: []rrc.MBSFNSubframeConfig{{Period: 4, Offset: 1, OneFrame: 0b100000}}, CommonSFAllocPeriod: m.AllocPeriod}
	if m.PMCH {
		config.PMCHs = []rrc.PMCHInfo{{
			SFAllocEnd: m.SFAllocEnd, DataMCS: m.DataMCS, SchedulingPeriod: m.SchedulingPeriod, Sessions: []rrc.MBMSSession{{TMGI: s.tmgi(m.Service), LCID: 1}},
		}}
	}
	return config
}
