package rigapi

import (
	"slices"
	"strings"

	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// Bench is what is known of a rig before anything starts.
type Bench struct {
	Abilities []ability.Ability
	// PICS is the device's declaration. Letter case is ignored, as the
	// specifications vary in it, and an item that is absent is false.
	PICS map[string]bool
	// ByOperator is what the device is known not to do by itself.
	ByOperator []task.Task
	// Attended says that there is an operator to ask.
	Attended bool
	// TestWarningIDs keeps live alert identifiers off the air.
	TestWarningIDs bool
	// OnlySession is nil unless the eNB cannot choose its MBMS session.
	OnlySession *Session
	// Carry says why the radios and paths cannot give these cells and rows, or
	// else how their way of doing so differs from the plan.
	Carry func(setup Setup, rows []testplans.Row) ([]journal.Difference, error)
}

// Setup is what a case wants of its cells, as derived from its plan.
type Setup struct {
	Cells     []string
	Broadcast map[string]cellconfig.Config // at the start; a cell that is absent has the defaults
	// Measure is for an eNB that takes no orders. It configures this in each
	// connection, and with HandOver it hands the device over to a cell that is reported.
	Measure  *Measure
	HandOver bool
	// TellApart says that a step needs S1AP to name which of one eNB's cells a message came on.
	TellApart bool
	// Reestablishes says that one eNB's cells must share the device's context.
	Reestablishes bool
	// Aggregated says that a cell serves as an SCell, so that two carriers in one band must be adjacent.
	Aggregated bool
	// ProSe says that the ProSe Function must run.
	ProSe bool
	// IMS says that a step uses it.
	IMS bool
	// DHCP says that the device is to find its home agent by DHCPv6.
	DHCP bool
}

// Can reports whether b has an ability.
func (b Bench) Can(a ability.Ability) bool { return slices.Contains(b.Abilities, a) }

// Declares looks an item up in the PICS.
func (b Bench) Declares(item string) (value, stated bool) {
	for name, v := range b.PICS {
		if strings.EqualFold(name, item) {
			return v, true
		}
	}
	return false, false
}

// Assessment is how a case would run on a bench.
type Assessment struct {
	Skip        string               // why it cannot; empty if it can
	Differences []journal.Difference // none if it runs exactly
}
