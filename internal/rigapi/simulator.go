package rigapi

import (
	"context"

	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi/cellconfig"
)

// Simulator is eNBs that take orders, as a system simulator does. Each method
// needs the Ability that it names.
type Simulator interface {
	// Reconfigure starts to reconfigure a connected device: TakesOrders.
	Reconfigure(ctx context.Context, r Reconfiguration) error
	// ModifySI pages, and returns as the next modification period starts with these changes: ModifiesSI.
	ModifySI(ctx context.Context, changes map[string]cellconfig.Config) error
	// ChangeMCCH returns once the next modification period has carried the change: ChangesMCCH.
	ChangeMCCH(ctx context.Context, change MCCHChange) error
	// SendMTCH sends packets in the next scheduling period, the last in the
	// subframe with the ordinal stop, and returns once they are on air. With no
	// cell, each that has a session sends them: SchedulesMCH.
	SendMTCH(ctx context.Context, cell string, packets, stop int) error
	// SendSDU sends an RLC SDU on the default bearer: ControlsMAC.
	SendSDU(ctx context.Context) error
	// Grant gives one uplink grant, in the next subframe with that number, and
	// answers the transmissions that follow with acks in turn: ControlsMAC.
	Grant(ctx context.Context, subframe int, acks []bool) error
}

// Reconfiguration is what an RRCConnectionReconfiguration is to hold. Cells go by name.
type Reconfiguration struct {
	Measure      *Measure
	Target       string // of a handover
	AddSCell     string
	ReleaseSCell bool
	ReleaseDRB   bool // that of the dedicated bearer with the highest identity
}

// Measure is one measurement identity (TS 36.331 clause 5.5).
type Measure struct {
	Event         Event  `yaml:"measure"`
	Cell          string `yaml:"cell"` // on whose frequency
	Threshold     rf.DBm `yaml:"threshold"`
	Offset        rf.DB  `yaml:"offset"`
	Hysteresis    rf.DB  `yaml:"hysteresis"`
	ReportOnLeave bool   `yaml:"report_on_leave"`
}

// Event triggers a measurement report.
type Event string

// The serving cell is below a threshold; a neighbour is better by an offset.
const (
	A2 Event = "A2"
	A3 Event = "A3"
)

// UnmarshalText reads A2 or A3.
func (e *Event) UnmarshalText(text []byte) error { return yamlfile.OneOf(e, text, A2, A3) }

// MCCHChange is what a cell's MCCH carries from the next modification period.
type MCCHChange struct {
	Cell   string
	MCCH   cellconfig.MCCH
	Notify bool
	// Counting is the services of an MBMSCountingRequest, which lasts for that period.
	Counting []uint32
}
