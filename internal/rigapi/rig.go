// Package rigapi is what the orchestrator asks of a rig: the small interfaces of
// its parts, and the values that steps hand to them. It imports no driver and no
// model. It is internal so that real hardware may still change it.
package rigapi

import (
	"context"
	"errors"
	"time"

	"ltebench/hw/rf"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// ErrDevice marks an error from a rig as the device's doing: it refused a
// command, did not answer, or is not registered. errors.ErrUnsupported hands
// a Task to the operator, or skips the case. Any other error is the bench's fault.
var ErrDevice = errors.New("the device did not do its part")

// Rig is a bench that is ready to run. Its parts write what they observe to the
// journal, and their own failures too, as journal.Trouble.
type Rig struct {
	Bench
	Radio   Radio
	Levels  Levels
	Network Network
	Device  Device

	// Each of these may be nil if the bench lacks the abilities that use it.
	Warner   Warner
	Listener WarningListener
	Attacher Attacher
	Traffic  Traffic
	Operator Operator
	Reviver  Reviver

	IMS       IMS
	Telephone Telephone

	Simulator   Simulator
	MBMSGateway MBMSGateway
	TestControl TestControl
	MBMSUser    MBMSUser
	MBMSCounter MBMSCounter

	Sidelink      Sidelink
	ProSeControl  ProSeControl
	ProSeFunction ProSeFunction
	ProSeUser     ProSeUser
	Access

	HomeNetwork HomeNetwork
	MobileNode  MobileNode
}

// Radio is the eNBs.
type Radio interface {
	// Start puts cells on air behind maximum attenuation, and returns them once
	// the core has their eNBs. If w is not nil, they broadcast it.
	Start(ctx context.Context, setup Setup, w *Warning) ([]rf.Cell, error)
	// Stop goes to maximum attenuation and stops the eNBs. It may be repeated.
	Stop(ctx context.Context) error
	// Park goes to maximum attenuation, and lets the next Start keep the eNBs if they suit it.
	Park(ctx context.Context) error
}

// Levels is the attenuators.
type Levels interface {
	// Apply sets a row, and returns the attenuations that were read back.
	Apply(ctx context.Context, row testplans.Row) ([]rf.DB, error)
	// Verify reads the attenuators again, and fails if one has moved.
	Verify(ctx context.Context) error
}

// Network is the core. It answers the device by itself; these calls are what
// it does only when told. Each returns once its message is sent.
type Network interface {
	State() testplans.State // SwitchedOff unless the device is registered
	Page(ctx context.Context) error
	Release(ctx context.Context) error
	Detach(ctx context.Context, reattach bool) error
	ActivateBearer(ctx context.Context, qci uint8) error
	DeactivateBearer(ctx context.Context) error
	// Ping sends one echo request. No reply in time is an ErrDevice.
	Ping(ctx context.Context, ipv6 bool, timeout time.Duration) (time.Duration, error)
	// Forget drops what the core knows of the device.
	Forget(ctx context.Context) error
}

// Device is the device under test.
type Device interface {
	SwitchOn(ctx context.Context) error
	SwitchOff(ctx context.Context) error
	Signal(ctx context.Context) (rf.Signal, error)
	// InService asks the device, and so also shows that it can be heard.
	InService(ctx context.Context) (bool, error)
}

// Reviver gets a device that has hung to answer again. It is called only
// before a case, so that it hides no failure in one.
type Reviver interface {
	Revive(ctx context.Context) error
}

// Attacher attaches and detaches a device that stays switched on.
type Attacher interface {
	Attach(ctx context.Context) error
	Detach(ctx context.Context) error
}

// Operator is a person at the bench. The question is in the journal, as a
// journal.Prompt, for whoever shows progress.
type Operator interface {
	// Answer calls ask, and returns the next line that is typed. io.EOF means that nobody is there.
	Answer(ctx context.Context, ask func()) (string, error)
}

// BitRate is in bit/s.
type BitRate float64

// Traffic moves data between the device and the gateway.
type Traffic interface {
	Throughput(ctx context.Context, way journal.Direction, d time.Duration) (BitRate, error)
}
