package rig

import (
	"errors"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/cellconfig"
)

// shareSrsenb is false of cells that differ in their SIBs, which srsenb has
// once. It also sends MBMS on its first cell alone, and names that cell in all of S1AP.
func shareSrsenb(a, b placed, setup rigapi.Setup) bool {
	return a.EARFCN == b.EARFCN && a.TAC == b.TAC && a.config.T310 == b.config.T310 && a.config.ACBarring == nil && b.config.ACBarring == nil &&
		a.config.SIB13 == nil && b.config.SIB13 == nil && !setup.TellApart
}

func srsenbSession() rigapi.Session {
	return rigapi.Session{PLMN: rf.PLMN{MCC: "000", MNC: "03"}, Area: 1}
}

// asSrsenbCan keeps of a cell's MBMS only what srsenb lets one choose: the data MCS.
func asSrsenbCan(c cellconfig.Config, m *rigapi.Measure) (cellconfig.Config, error) {
	switch {
	case c.NeighCellConfig != nil:
		return c, errors.New("srsenb cannot set neighCellConfig")
	case m != nil && m.ReportOnLeave:
		return c, errors.New("srsenb cannot set reportOnLeave")
	case c.SIB13 == nil && c.Subframes != nil && c.Subframes.OneFrame != 0:
		return c, errors.New("srsenb has MBSFN subframes only with an MBMS session")
	case c.SIB13 == nil:
		return c, nil
	case !c.MCCH.PMCH:
		return c, errors.New("srsenb cannot send an MCCH with no session")
	}
	c.SIB13 = &cellconfig.SIB13{Area: srsenbSession().Area}
	return c, nil
}
