package rig

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"ltebench/internal/proto/gad"
	"ltebench/internal/proto/prose"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/testcell"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/peer"
)

// The pools lie inside one another in a carrier of 25 resource blocks, and share
// none: first those of the areas, then a cell's two.
const (
	cellCommunicationPool = rigapi.MaxAreas + iota
	cellDiscoveryPool
)

func sidelinkPool(n int) rrc.Pool {
	const blocks, lastBlock = 2, 24
	pool := rrc.Pool{Period: 160 * time.Millisecond, PRBNum: blocks, PRBStart: uint8(blocks * n), PRBEnd: uint8(lastBlock - blocks*n)}
	if n == cellDiscoveryPool {
		pool.Period = 320 * time.Millisecond
	}
	return pool
}

func sidelinkSIB(sib *cellconfig.SidelinkSIB, n int) *rrc.SidelinkPools {
	if sib == nil {
		return nil
	}
	pools := &rrc.SidelinkPools{Rx: []rrc.Pool{sidelinkPool(n)}}
	if sib.TxPool {
		pools.Tx = pools.Rx
	}
	return pools
}

// sidelink is the simulated UE, and the USIM's provisioning that it must agree with.
type sidelink struct {
	*modem
	peer *peer.Peer
}

// openSidelink does nothing on a rig with no models.
func (a *assembly) openSidelink() {
	sim, isVirtual := a.rig.Simulator.(*simulator)
	if m, hasPort := a.rig.Device.(*modem); hasPort && isVirtual {
		a.rig.Sidelink = sidelink{m, sim.box.AddPeer(peer.Config{Journal: a.journal, Key: a.prose.key})}
	}
}

func (s sidelink) Provision(ctx context.Context, areas []rigapi.Area) error {
	file := prose.RadioCom{Authorised: true}
	for i, area := range areas {
		cell, err := s.layout.tune(map[testcell.Frequency]string{testcell.F1: "1", testcell.F2: "3", testcell.F5: "10"}[area.Frequency], false)
		if err != nil {
			return unsupported{fmt.Errorf("the bench has no f%d for area %d: %w", area.Frequency, i+1, err)}
		}
		var polygon gad.Polygon
		for _, corner := range area.Polygon {
			polygon = append(polygon, gad.Point(corner))
		}
		file.Areas = append(file.Areas, prose.Area{Polygon: polygon, Radio: rrc.Preconfiguration{Carrier: air.UplinkOf(cell.EARFCN), Pools: []rrc.Pool{sidelinkPool(i)}}})
	}
	s.peer.Provision(file.Areas)
	data, err := file.Encode()
	if err != nil {
		return err
	}
	return s.updateBinary(ctx, prose.Directory, prose.RadioComFile, data)
}

// updateBinary writes a file of the USIM (TS 27.007 clause 8.18).
func (m *modem) updateBinary(ctx context.Context, path string, file int, data []byte) error {
	offset := 0
	for part := range slices.Chunk(data, 128) {
		lines, err := m.at.Command(ctx, fmt.Sprintf(`AT+CRSM=214,%d,%d,%d,%d,"%X","%s"`, file, offset>>8, offset&0xff, len(part), part, path))
		if err != nil {
			return fmt.Errorf("write to the USIM: %w", err)
		} else if !slices.Contains(lines, "+CRSM: 144,0") {
			return fmt.Errorf("the USIM answers %q to the writing of file %04X", lines, file)
		}
		offset += len(part)
	}
	return nil
}

func (s sidelink) Send(ctx context.Context, b rigapi.Burst) error {
	at := peer.Place{Area: b.Area, Cell: b.Cell}
	if !b.Discovery {
		return s.peer.Communicate(ctx, at, uint32(b.To), b.Count)
	}
	var temporary [20]byte
	binary.BigEndian.PutUint16(temporary[18:], b.To)
	return s.peer.Announce(ctx, at, prose.NewCode(s.File.Network.PLMN, "", temporary), b.Count)
}
