// Package cellconfig is what a plan may say of a cell's broadcast, and how that is written.
package cellconfig

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// Config is how a cell's broadcast differs from the defaults of TS 36.508.
// Periods are in radio frames.
type Config struct {
	TAC             uint16          `yaml:"tac"`               // 0 for the cell's own
	T310            time.Duration   `yaml:"t310"`              // 0 for 1 s
	NeighCellConfig *uint8          `yaml:"neigh_cell_config"` // in SIB3, SIB5 and measurement objects
	Subframes       *MBSFNSubframes `yaml:"mbsfn_subframes"`
	SIB13           *SIB13          `yaml:"sib13"` // with it, Subframes and MCCH are set too
	MCCH            *MCCH           `yaml:"mcch"`
	SIB15           *SIB15          `yaml:"sib15"`
	SIB18           *SidelinkSIB    `yaml:"sib18"`
	SIB19           *SidelinkSIB    `yaml:"sib19"`
	Access
}

// SidelinkSIB is SIB18 or SIB19, which has a pool to receive in.
type SidelinkSIB struct {
	TxPool bool `yaml:"tx_pool"` // an idle device may also transmit there
}

// With is c with each block that change has put in its place.
func (c Config) With(change Config) Config {
	return Config{
		TAC: cmp.Or(change.TAC, c.TAC), T310: cmp.Or(change.T310, c.T310), NeighCellConfig: cmp.Or(change.NeighCellConfig, c.NeighCellConfig),
		Subframes: cmp.Or(change.Subframes, c.Subframes), SIB13: cmp.Or(change.SIB13, c.SIB13),
		SIB18: cmp.Or(change.SIB18, c.SIB18), SIB19: cmp.Or(change.SIB19, c.SIB19),
		MCCH: cmp.Or(change.MCCH, c.MCCH), SIB15: cmp.Or(change.SIB15, c.SIB15), Access: c.with(change.Access),
	}
}

func (c Config) String() string {
	parts := c.parts()
	add := func(present bool, format string, args ...any) {
		if present {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(c.TAC != 0, "TAC %d", c.TAC)
	add(c.T310 != 0, "T310 %s", c.T310)
	if c.NeighCellConfig != nil {
		add(true, "neighCellConfig %02b", *c.NeighCellConfig)
	}
	if s := c.Subframes; s != nil {
		add(s.OneFrame == 0, "no MBSFN subframes")
		add(s.OneFrame != 0, "MBSFN subframes %06b in frame %d of %d", s.OneFrame, s.Offset, s.Period)
	}
	if c.SIB13 != nil {
		add(true, "SIB13 with area %d", c.SIB13.Area)
	}
	add(c.MCCH != nil, "%s", c.MCCH)
	if s := c.SIB15; s != nil {
		add(len(s.IntraFreq) > 0, "SIB15 with SAI %v here", s.IntraFreq)
		for _, cell := range slices.Sorted(maps.Keys(s.InterFreq)) {
			add(true, "SIB15 with SAI %v on the frequency of Cell %s", s.InterFreq[cell], cell)
		}
	}
	add(c.SIB18 != nil, "SIB18 with %s", c.SIB18)
	add(c.SIB19 != nil, "SIB19 with %s", c.SIB19)
	return strings.Join(parts, ", ")
}

func (s *SidelinkSIB) String() string {
	if s.TxPool {
		return "a pool to receive and to transmit in"
	}
	return "a pool to receive in"
}
