package rig

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/testcell"
	"ltebench/internal/virtual"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/enb"
	"ltebench/internal/virtual/utran"
	"ltebench/internal/wait"
)

// simulator passes a plan's orders to the virtual eNBs.
type simulator struct {
	*assembly
	box     *virtual.Box
	unit    *attenemu.MiniCircuits
	enbs    map[string]*enb.ENB // by cell
	rnc     *utran.RNC
	configs map[string]cellconfig.Config
}

var errNoConnection = deviceError{errors.New("the device has no connection with bearers")}

// toServing tries each eNB until one has the device.
func (s *simulator) toServing(order func(*enb.ENB) bool) error {
	for _, name := range slices.Sorted(maps.Keys(s.enbs)) {
		if order(s.enbs[name]) {
			return nil
		}
	}
	return errNoConnection
}

func (s *simulator) Reconfigure(_ context.Context, r rigapi.Reconfiguration) error {
	const sCellIndex = 1
	if r.ReleaseDRB {
		bearer, err := lastDedicated(s.core)
		if err != nil {
			return err
		}
		return s.toServing(func(e *enb.ENB) bool { return e.ReleaseDRB(bearer) })
	}
	var m rrc.RRCConnectionReconfiguration
	if r.Measure != nil {
		m.Meas = s.measConfig(*r.Measure)
	}
	if r.ReleaseSCell {
		m.ReleasedSCells = []uint8{sCellIndex}
	}
	if r.AddSCell != "" {
		c := s.radio.cell(r.AddSCell)
		m.SCells = []rrc.SCell{{Index: sCellIndex, PCI: c.PCI, EARFCN: c.EARFCN, MBSFN: s.system(c).MBSFN}}
	}
	return s.toServing(func(e *enb.ENB) bool {
		if r.Target == "" {
			return e.Reconfigure(&m)
		}
		s.enbs[r.Target].Admit(m)
		return e.HandOver(s.radio.cell(r.Target))
	})
}

// changeTime leaves a whole modification period to announce a change in.
func (s *simulator) changeTime() air.Subframe {
	return s.box.Air.Now().NextPeriod(air.ModificationPeriod) + air.ModificationPeriod
}

func (s *simulator) ModifySI(ctx context.Context, changes map[string]cellconfig.Config) error {
	from := s.changeTime()
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		s.configs[name] = s.configs[name].With(changes[name])
		if testcell.IsUTRAN(name) {
			s.rnc.ModifySI(sib25(s.configs[name]), s.box.Air.Start(from-air.Frames))
			continue
		}
		s.enbs[name].ModifySI(name, s.system(s.radio.cell(name)), from)
	}
	return wait.Until(ctx, s.box.Air.Start(from+1))
}

func (s *simulator) ChangeMCCH(ctx context.Context, change rigapi.MCCHChange) error {
	var counting *rrc.MBMSCountingRequest
	if len(change.Counting) > 0 {
		counting = &rrc.MBMSCountingRequest{}
		for _, service := range change.Counting {
			counting.Services = append(counting.Services, s.tmgi(service))
		}
	}
	from := s.changeTime()
	if !change.Notify {
		from -= air.ModificationPeriod
	}
	s.enbs[change.Cell].ChangeMCCH(change.Cell, s.areaConfiguration(&change.MCCH), counting, change.Notify, from)
	return wait.Until(ctx, s.box.Air.Start(from+2*air.Frames)) // the MCCH is in frame 1
}

func (s *simulator) SendMTCH(ctx context.Context, cell string, packets, stop int) error {
	var sent []<-chan struct{}
	asked := map[*enb.ENB]bool{}
	for _, e := range s.enbs {
		if !asked[e] {
			asked[e], sent = true, append(sent, e.OrderMTCH(cell, packets, stop)...)
		}
	}
	if err := s.radio.SendMBMS(ctx, cell, packets); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, 5*time.Second, errors.New("the eNB did not send the MBMS packets"))
	defer cancel()
	for _, done := range sent {
		select {
		case <-done:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}

func (s *simulator) SendSDU(context.Context) error {
	return s.toServing(func(e *enb.ENB) bool { return e.SendSDU([]byte("loop back")) })
}

func (s *simulator) Grant(_ context.Context, subframe int, acks []bool) error {
	return s.toServing(func(e *enb.ENB) bool { return e.Grant(subframe, acks) })
}
