package orchestrator

import (
	"context"
	"fmt"
	"slices"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/cellconfig"
)

func init() {
	define[modifySIStep]("modify_si", stimulus)
	define[changeMCCHStep]("change_mcch", stimulus)
}

// modifySIStep pages with systemInfoModification, and changes the blocks from the next modification period.
type modifySIStep struct {
	Table   *yamlfile.Node `yaml:"modify_si,required"`
	changes map[string]cellconfig.Config
}

func (m *modifySIStep) String() string {
	return "page for a change of system information, and from the next period broadcast on " + describeConfigs(m.changes)
}

func (m *modifySIStep) compile(c *compiler, s *step) (err error) {
	if m.changes, err = c.cellConfigs(s.Args.Get("modify_si")); err == nil && len(m.changes) == 0 {
		return s.Args.Errorf("modify_si needs cells and their new blocks, such as {1: {sib15: {intra_freq: [1]}}}")
	}
	for cell, change := range m.changes {
		if change.TAC != 0 || change.SIB13 != nil || change.MCCH != nil {
			return s.Args.Errorf("tac and sib13 stay as they are under broadcast, and the MCCH changes by change_mcch")
		}
		c.configs[cell] = c.configs[cell].With(change)
	}
	return err
}

func (m *modifySIStep) survey(s *survey) {
	s.needBroadcast(m.changes)
	s.need(ability.ModifiesSI)
}

func (m *modifySIStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.Simulator.ModifySI(ctx, m.changes)
}

// changeMCCHStep notifies a change, and makes it from the next modification period.
type changeMCCHStep struct {
	Cell     string           `yaml:"change_mcch,required"`
	MCCH     *cellconfig.MCCH `yaml:"mcch"`
	Notify   *bool            `yaml:"notify"`
	Counting []uint32         `yaml:"counting"`
}

func (m *changeMCCHStep) notifies() bool { return m.Notify == nil || *m.Notify }

func (m *changeMCCHStep) String() string {
	text := fmt.Sprintf("from the next modification period send on Cell %s %s", m.Cell, m.MCCH)
	if m.Counting != nil {
		text += fmt.Sprintf(", and count services %v", m.Counting)
	}
	if m.notifies() {
		return "notify a change, and " + text
	}
	return text
}

func (m *changeMCCHStep) compile(c *compiler, s *step) error {
	const maxServiceCount = 16
	config := c.configs[m.Cell]
	if err := c.cell(s.Args, m.Cell); err != nil {
		return err
	}
	switch {
	case config.MCCH == nil:
		return s.Args.Errorf("Cell %.40s has no MCCH: give it a sib13 under broadcast", m.Cell)
	case len(m.Counting) > maxServiceCount || slices.ContainsFunc(m.Counting, func(id uint32) bool { return id > cellconfig.MaxServiceID }):
		return s.Args.Errorf("counting lists up to %d services, each up to %d", maxServiceCount, cellconfig.MaxServiceID)
	}
	config = config.With(cellconfig.Config{MCCH: m.MCCH})
	c.configs[m.Cell], m.MCCH = config, config.MCCH
	return nil
}

func (m *changeMCCHStep) survey(s *survey) {
	if m.Counting != nil {
		s.need(ability.CountsMBMS)
	}
	s.need(ability.ChangesMCCH)
}

func (m *changeMCCHStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.Simulator.ChangeMCCH(ctx, rigapi.MCCHChange{Cell: m.Cell, MCCH: *m.MCCH, Notify: m.notifies(), Counting: m.Counting})
}
