package rig

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/prosefunction"
	"ltebench/internal/proto/gad"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/prose"
	"ltebench/internal/rigapi"
)

// proseFunction runs only in the cases that use it, and starts each afresh.
type proseFunction struct {
	gateway *gateway.Gateway
	config  prosefunction.Config
	host    gateway.Host
	running atomic.Pointer[prosefunction.Function]
}

func (a *assembly) openProSe() (err error) {
	a.rig.ProSeFunction, a.rig.ProSeControl = &a.prose, network{a.core}
	a.rig.ProSeUser, _ = a.rig.Device.(rigapi.ProSeUser)
	a.openSidelink()
	a.prose.gateway, a.prose.config = a.core.Gateway(), prosefunction.Config{PLMN: a.File.Network.PLMN, IMSI: a.card.IMSI, Journal: a.journal}
	a.prose.host, err = prosefunction.Publish(a.core.Gateway(), a.core.DNS(), a.card.IMSI)
	return err
}

func (p *proseFunction) Start() error {
	f, err := prosefunction.Serve(p.gateway, p.host, p.config)
	p.running.Store(f)
	return err
}

func (p *proseFunction) Stop() {
	if f := p.running.Swap(nil); f != nil {
		_ = f.Close() // its listeners close without fail
	}
}

func (p *proseFunction) Alert(ctx context.Context) error {
	return blame(p.running.Load().Alert(ctx), prosefunction.ErrNoRequest)
}

// key is all zeros in a case with no ProSe Function.
func (p *proseFunction) key(code prose.Code) (key prose.DiscoveryKey) {
	if f := p.running.Load(); f != nil {
		key = f.Key(code)
	}
	return key
}

func (n network) UpdateLocation(ctx context.Context, at rigapi.Position, altitude int16) error {
	// GPS time is ahead of UTC by the leap seconds since 1980.
	const gpsLead = 18 * time.Second
	tod := time.Now().Add(gpsLead).UnixMilli() % time.Hour.Milliseconds()
	return n.sendTestControl(ctx, &nas.UpdateLocation{Point: gad.Point(at), Altitude: altitude, GNSSTodMS: uint32(tod)})
}

func (n network) RequestProSeCounters(ctx context.Context) error {
	return n.sendTestControl(ctx, &nas.ProSeCounterRequest{})
}

func setUpSidelinkLoop(m *nas.CloseTestLoop, loop rigapi.SidelinkLoop) {
	switch m.Transmit = loop.Transmit; {
	case loop.Monitor == nil:
	case m.Mode == nas.LoopD:
		m.AppCodes = []uint16{*loop.Monitor}
	default:
		m.Destinations = []uint8{uint8(*loop.Monitor)}
	}
}

func (m *modem) UseProSe(ctx context.Context, use rigapi.ProSeUse) error {
	return m.labCommand(ctx, "prose_command", string(m.File.DUT.ProSeCommand),
		"{action}", string(use.Action), "{application}", use.Application, "{application_id}", use.ApplicationID, "{user}", use.User,
		"{target}", use.Target, "{range_class}", fmt.Sprint(use.RangeClass), "{time_window_min}", fmt.Sprint(use.TimeWindow),
	)
}
