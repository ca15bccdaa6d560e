package rig

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/rigapi"
	"ltebench/internal/virtual/handset"
	"ltebench/testplans"
)

const (
	stuckAttenuator = "stuck-attenuator"
	deadPath        = "dead-last-path"
)

// Faults describes each fault that the virtual rig can be given.
func Faults() map[string]string {
	all := map[string]string{
		stuckAttenuator: "the attenuator acknowledges and reads back each setting, but stays at a case's first levels",
		deadPath:        "the cable of a case's last cell is off, if it has several",
	}
	for name, text := range handset.Faults() {
		all[string(name)] = "the handset " + text
	}
	return all
}

// CheckFaults refuses a name that is not among Faults.
func CheckFaults(names []string) error {
	all := Faults()
	for _, name := range names {
		if _, known := all[name]; !known {
			return fmt.Errorf("the virtual rig has no fault %.60q: %s", name, yamlfile.Choices(name, slices.Sorted(maps.Keys(all))))
		}
	}
	return nil
}

// stuckLevels seizes after a row. The start of the radios frees it.
type stuckLevels struct {
	rigapi.Levels
	unit *attenemu.MiniCircuits
}

func (s stuckLevels) Apply(ctx context.Context, row testplans.Row) ([]rf.DB, error) {
	defer s.unit.SetFault(attenemu.StuckRF)
	return s.Levels.Apply(ctx, row)
}
