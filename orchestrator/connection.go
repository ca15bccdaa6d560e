package orchestrator

import (
	"cmp"
	"slices"

	"ltebench/results/journal"
	"ltebench/testplans"
)

// leftUnconnected keeps a plan that has not connected the device from failing it.
func (f *flow) leftUnconnected() error {
	if due := f.expectedState(); due != testplans.Connected && f.rig.Network.State() != testplans.Connected {
		return inconclusivef("the plan has left the device %s: connect it first, as with procedure: radio-bearers", due)
	}
	return nil
}

func (f *flow) needConnection() error {
	if f.rig.Network.State() == testplans.Connected {
		return nil
	}
	return cmp.Or[error](f.leftUnconnected(), failf("the device is not connected"))
}

// servingCell is where the device last sent RRC.
func (f *flow) servingCell() string {
	for _, e := range slices.Backward(f.journal.After(f.began)) {
		if m := e.Message; m != nil && m.Layer == journal.RRC && m.Direction == journal.Uplink {
			return m.Cell
		}
	}
	return ""
}
