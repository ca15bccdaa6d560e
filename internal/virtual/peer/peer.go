// Package peer is the UE that a system simulator plays on the sidelink. It
// hears every carrier, and journals in whose pool each transmission was.
package peer

import (
	"context"
	"fmt"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/trace"
	"ltebench/internal/proto/prose"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/loop"
	"ltebench/internal/wait"
	"ltebench/results/journal"
)

// Config describes a peer.
type Config struct {
	Loop    *loop.Loop
	Air     *air.Air
	Journal eventlog.Recorder
	// Key gives the discovery key of a code. It runs on the loop.
	Key func(prose.Code) prose.DiscoveryKey
}

// Peer is the simulated UE. Its areas belong to the loop.
type Peer struct {
	config Config
	areas  []prose.Area
}

// New puts a peer in the box.
func New(config Config) *Peer {
	p := &Peer{config: config}
	config.Loop.Call(func() { config.Air.Join(p) })
	return p
}

// Provision tells the peer of the areas on the handset's USIM, which count from 1.
func (p *Peer) Provision(areas []prose.Area) { p.config.Loop.Call(func() { p.areas = areas }) }

// Place is the pool of an area, or else of a cell.
type Place struct {
	Area int
	Cell string
}

type pool struct {
	Place
	carrier rf.EARFCN
	pools   []rrc.Pool
}

// pools lists those for discovery or for communication. The peer lies beside
// the handset, and so reads the same cells.
func (p *Peer) pools(discovery bool) (all []pool) {
	for i, area := range p.areas {
		if !discovery {
			all = append(all, pool{Place{Area: i + 1}, area.Radio.Carrier, area.Radio.Pools})
		}
	}
	for _, cell := range p.config.Air.Cells() {
		if sib := cell.SidelinkPools(discovery); sib != nil && len(sib.Rx) > 0 {
			all = append(all, pool{Place{Cell: cell.Name}, air.UplinkOf(cell.EARFCN), sib.Rx})
		}
	}
	return all
}

// HearSidelink implements air.SidelinkUE.
func (p *Peer) HearSidelink(s air.Sidelink) {
	var at Place
	all := p.pools(s.Discovery)
	if i := slices.IndexFunc(all, func(p pool) bool { return s.In(p.carrier, p.pools) }); i >= 0 {
		at = all[i].Place
	}
	p.record(journal.Uplink, s, at)
}

func (p *Peer) record(d journal.Direction, s air.Sidelink, at Place) {
	var m interface{ Name() string } = trace.STCH{Group: s.Group}
	if s.Discovery {
		discovery, err := prose.DecodeDiscovery(s.Data)
		if err != nil {
			p.config.Journal.Append(journal.Event{Note: &journal.Note{From: "sidelink", Text: err.Error()}})
			return
		}
		a := trace.Announcement{Discovery: discovery}
		a.MICValid, a.CounterOffset = discovery.Verify(p.config.Key(discovery.Code), s.Slot)
		m = a
	}
	p.config.Journal.Append(trace.PC5(d, m, trace.Resources{EARFCN: uint32(s.Carrier), PRB: s.PRB, Area: at.Area}, at.Cell, s.Data))
}

// Communicate sends packets to a group, one in each period, and returns once they are on air.
func (p *Peer) Communicate(ctx context.Context, at Place, group uint32, packets int) error {
	return p.send(ctx, at, packets, air.Sidelink{Group: group}, func(time.Time) []byte { return []byte("from the bench") })
}

// Announce is Communicate for discovery.
func (p *Peer) Announce(ctx context.Context, at Place, code prose.Code, messages int) error {
	return p.send(ctx, at, messages, air.Sidelink{Discovery: true}, func(slot time.Time) []byte { return prose.Announce(code, p.config.Key(code), slot).Encode() })
}

func (p *Peer) send(ctx context.Context, at Place, count int, s air.Sidelink, data func(slot time.Time) []byte) error {
	for range count {
		var period time.Duration
		p.config.Loop.Call(func() {
			for _, pool := range p.pools(s.Discovery) {
				if pool.Place == at {
					s.Carrier, s.PRB, s.Slot, period = pool.carrier, pool.pools[0].PRBEnd, time.Now(), pool.pools[0].Period
					s.Data = data(s.Slot)
					p.record(journal.Downlink, s, at)
					p.config.Air.Across(p, s)
				}
			}
		})
		if period == 0 {
			return fmt.Errorf("the simulated UE reads no such pool from Cell %s: the cell must be on, with its sib18 or sib19", at.Cell)
		}
		if err := wait.For(ctx, period); err != nil {
			return err
		}
	}
	return nil
}
