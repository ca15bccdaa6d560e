package rig

import (
	"net/netip"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/network/core"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/utra"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/testcell"
	"ltebench/internal/virtual/utran"
)

// uarfcn is the middle of UTRA band I. The model uses it only to tell carriers apart.
const uarfcn = 10700

func (s station) isUTRAN() bool { return testcell.IsUTRAN(s.cells[0].Name) }

// eNBsOf leaves out the station of a UTRAN cell.
func eNBsOf(stations []station) []station {
	return slices.DeleteFunc(slices.Clone(stations), station.isUTRAN)
}

func sib25(c cellconfig.Config) *utra.SIB25 {
	if len(c.ACDC) == 0 {
		return nil
	}
	sib := &utra.SIB25{ForRoamers: true}
	for _, entry := range c.ACDC {
		var barred utra.BarredClasses
		if entry == cellconfig.Barred {
			barred = utra.AllClasses
		}
		sib.Categories = append(sib.Categories, barred)
	}
	return sib
}

func (s *simulator) startUTRAN(l links, index int, at station) (onAir, error) {
	c, address := at.cells[0], netip.AddrPortFrom(enbAddress(l.mme, index), gtpu.Port)
	user, err := l.listen(address)
	if err != nil {
		return onAir{}, err
	}
	config := utran.Config{
		Cell: c.Cell, Area: nas.RAI{LAI: nas.LAI{PLMN: s.plmnOf(at), LAC: c.TAC}, RAC: 1}, ACDC: sib25(c.config),
		SGSN: s.core, UserPlane: user, OnRRC: s.core.Tracer().UTRA, OnError: func(err error) { s.trouble("virtual UTRAN", err) },
	}
	if c.path > 0 && c.path == len(s.radio.all()) && slices.Contains(s.Faults, deadPath) {
		config.RSCP = func() rf.DBm { return rf.OffCeiling }
	}
	rnc := s.box.StartUTRAN(config, c.path+1)
	s.rnc, s.configs[c.Name] = rnc, c.config
	s.core.SetUTRAN(&core.UTRAN{RNC: rnc, Cell: c.Name, Area: config.Area, UserPlane: address})
	return onAir{stop: func() {
		s.core.SetUTRAN(nil)
		rnc.Stop()
	}}, nil
}
