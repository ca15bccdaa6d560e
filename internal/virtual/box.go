// Package virtual is a shielded box that exists only as a model: a handset, the
// air around it, and eNBs that reach it through an emulated attenuator.
package virtual

import (
	"errors"
	"maps"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/enb"
	"ltebench/internal/virtual/handset"
	"ltebench/internal/virtual/loop"
	"ltebench/internal/virtual/peer"
	"ltebench/internal/virtual/utran"
)

// Box holds the models, and the loop that they run on.
type Box struct {
	Handset *handset.Handset
	Air     *air.Air

	loop      *loop.Loop
	unit      *attenemu.MiniCircuits
	epreAt0dB rf.DBm
}

// NewBox puts a handset behind unit. It fills in the config's Loop and Air.
func NewBox(config handset.Config, unit *attenemu.MiniCircuits, epreAt0dB rf.DBm) (*Box, error) {
	b := &Box{loop: loop.New(), unit: unit, epreAt0dB: epreAt0dB}
	b.Air = air.New(b.loop)
	config.Loop, config.Air = b.loop, b.Air
	var err error
	if b.Handset, err = handset.New(config); err != nil {
		b.loop.Close()
		return nil, errors.Join(err, config.Port.Close())
	}
	unit.OnChange(func(int, rf.DB) { b.loop.Post(b.Air.Changed) })
	return b, nil
}

// StartENB starts an eNB whose cells are cabled to channels of the attenuator,
// unless they have a level of their own. It fills in the config's Loop, Air and Cells.
func (b *Box) StartENB(config enb.Config, onChannel map[int]enb.Cell) *enb.ENB {
	config.Loop, config.Air = b.loop, b.Air
	for _, channel := range slices.Sorted(maps.Keys(onChannel)) {
		cell := onChannel[channel]
		if cell.EPRE == nil {
			cell.EPRE = b.levelBehind(channel)
		}
		config.Cells = append(config.Cells, cell)
	}
	b.loop.Call(b.Air.RestartTiming)
	return enb.Start(config)
}

// StartUTRAN starts a UTRAN cell that is cabled to a channel of the attenuator,
// unless it has a level of its own. It fills in the config's Loop and Air.
func (b *Box) StartUTRAN(config utran.Config, channel int) *utran.RNC {
	config.Loop, config.Air = b.loop, b.Air
	if config.RSCP == nil {
		config.RSCP = b.levelBehind(channel)
	}
	b.loop.Call(b.Air.RestartTiming)
	return utran.Start(config)
}

func (b *Box) levelBehind(channel int) func() rf.DBm {
	return func() rf.DBm { return b.epreAt0dB.Plus(-b.unit.Attenuation(channel)) }
}

// AddPeer puts a second UE in the box. It fills in the config's Loop and Air.
func (b *Box) AddPeer(config peer.Config) *peer.Peer {
	config.Loop, config.Air = b.loop, b.Air
	return peer.New(config)
}

// Close ends the models. Stop the eNBs first.
func (b *Box) Close() error {
	defer b.loop.Close()
	return b.Handset.Close()
}
