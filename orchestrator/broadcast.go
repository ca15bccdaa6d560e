package orchestrator

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/testcell"
	"ltebench/testplans"
)

// cellConfigs reads a table by cell.
func (c *compiler) cellConfigs(at testplans.Args) (configs map[string]cellconfig.Config, err error) {
	if !at.Present() {
		return map[string]cellconfig.Config{}, nil
	}
	if err := at.Decode(&configs); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(configs)) {
		if err := c.cell(at.Get(name), name); err != nil {
			return nil, err
		}
		if err := cmp.Or(c.checkAccess(at.Get(name), name, configs[name]), c.checkConfig(at.Get(name), name, configs[name])); err != nil {
			return nil, err
		}
	}
	return configs, nil
}

func (c *compiler) checkConfig(at testplans.Args, cell string, config cellconfig.Config) error {
	const ms, maxSAIs = time.Millisecond, 64
	switch {
	case !slices.Contains([]time.Duration{0, 50 * ms, 100 * ms, 200 * ms, 500 * ms, 1000 * ms, 2000 * ms}, config.T310):
		return at.Errorf("t310 must be 50ms, 100ms, 200ms, 500ms, 1s or 2s")
	case config.NeighCellConfig != nil && *config.NeighCellConfig > 3:
		return at.Errorf("neigh_cell_config has two bits: write 2 for '10'B")
	case config.SIB15 == nil:
		return nil
	case len(config.SIB15.IntraFreq) > maxSAIs:
		return at.Errorf("a list in SIB15 holds up to %d service areas", maxSAIs)
	}
	_, own := testcell.Default(cell)
	for other, sais := range config.SIB15.InterFreq {
		if err := c.cell(at, other); err != nil {
			return err
		}
		if _, frequency := testcell.Default(other); frequency == own || len(sais) == 0 || len(sais) > maxSAIs {
			return at.Errorf("inter_freq takes cells on other frequencies, each with 1 to %d service areas: use intra_freq for this cell's own", maxSAIs)
		}
	}
	return nil
}

// initialConfigs completes the plan's table with the defaults of an MBMS cell.
func (c *compiler) initialConfigs() (map[string]cellconfig.Config, error) {
	configs, err := c.cellConfigs(c.plan.Broadcast)
	for name, config := range configs {
		if config.SIB13 == nil && config.MCCH != nil {
			return nil, c.plan.Broadcast.Get(name).Errorf("an MCCH needs its area: add sib13: {area: 0}")
		} else if config.SIB13 != nil {
			configs[name] = cellconfig.Config{Subframes: cellconfig.DefaultSubframes(), MCCH: cellconfig.DefaultMCCH()}.With(config)
		}
	}
	return configs, err
}

func describeConfigs(configs map[string]cellconfig.Config) string {
	var parts []string
	for _, cell := range slices.Sorted(maps.Keys(configs)) {
		parts = append(parts, fmt.Sprintf("Cell %s: %s", cell, configs[cell]))
	}
	return strings.Join(parts, "; ")
}

func (s *survey) needBroadcast(configs map[string]cellconfig.Config) {
	if slices.ContainsFunc(s.setup.Cells, testcell.IsUTRAN) {
		s.need(ability.HasUTRAN)
	}
	for _, cell := range slices.Sorted(maps.Keys(configs)) {
		if s.needAccess(configs[cell]) {
			continue
		}
		if configs[cell].SIB18 != nil || configs[cell].SIB19 != nil {
			s.need(ability.HasSidelink)
		}
		if configs[cell].SIB13 != nil {
			s.need(ability.CarriesMBMS)
		}
		if configs[cell].SIB15 != nil {
			s.need(ability.BroadcastsSIB15)
		}
		s.need(ability.TakesCellConfig)
	}
}
