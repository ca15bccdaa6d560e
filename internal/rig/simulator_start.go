package rig

import (
	"context"
	"errors"
	"net/netip"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/network/m1"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/virtual/enb"
	"ltebench/results/journal"
)

func (s *simulator) start(ctx context.Context, l links, index int, at station, w *rigapi.Warning) (air onAir, err error) {
	if index == 0 {
		s.enbs, s.configs = map[string]*enb.ENB{}, map[string]cellconfig.Config{}
	}
	if at.isUTRAN() {
		return s.startUTRAN(l, index, at)
	}
	config := enb.Config{
		PLMN: s.plmnOf(at), Address: enbAddress(l.mme, index), LikeSrsenb: usesSrsenb(s.File), Neighbours: s.radio.all(), HandsOver: at.handOver,
		OnRRC: s.core.Tracer().RRC, OnSample: s.sample, OnError: func(err error) { s.trouble("virtual eNB", err) },
	}
	if !config.LikeSrsenb {
		config.OnMAC = func(m journal.Message) { s.journal.Append(journal.Event{Message: &m}) }
	}
	if w != nil {
		coded, err := codeWarning(*w)
		if err != nil {
			return air, err
		}
		config.Warning = &s1ap.WriteReplaceWarningRequest{
			MessageID: w.MessageID, SerialNumber: w.SerialNumber, WarningType: coded.Type, DataCodingScheme: &coded.DCS, Contents: coded.Data,
		}
	}
	onChannel := map[int]enb.Cell{}
	for _, c := range at.cells {
		s.configs[c.Name] = c.config
		cell := enb.Cell{Cell: c.Cell, System: s.system(c.Cell), MCCH: s.areaConfiguration(c.config.MCCH)}
		if c.path > 0 && c.path == len(config.Neighbours)-1 && slices.Contains(s.Faults, deadPath) {
			cell.EPRE = func() rf.DBm { return rf.OffCeiling }
		}
		onChannel[c.path+1] = cell
		if c.config.MCCH != nil {
			air.m1u = netip.AddrPortFrom(config.Address, m1.Port)
		}
	}
	if at.measure != nil {
		config.Measure = s.measConfig(*at.measure)
	}
	if config.S1, config.UserPlane, err = l.open(ctx, config.Address); err != nil {
		return air, err
	}
	if air.m1u.IsValid() {
		if config.M1U, err = l.listen(air.m1u); err != nil {
			return air, errors.Join(err, config.S1.Close(), config.UserPlane.Close())
		}
	}
	running := s.box.StartENB(config, onChannel)
	for _, c := range at.cells {
		s.enbs[c.Name] = running
	}
	air.stop = running.Stop
	return air, nil
}
