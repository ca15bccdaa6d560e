package rig

import (
	"context"
	"errors"
	"fmt"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/host/usb"
	"ltebench/internal/rigapi"
	"ltebench/results/journal"
)

const (
	defaultPowerOff = 2 * time.Second
	// bootLimit is how long a device may take to be reachable after power-up.
	bootLimit = 90 * time.Second
)

// PowerCycle cuts the power of a device's hub port, for the usual time if off is 0.
func (h Host) PowerCycle(ctx context.Context, port string, off time.Duration) error {
	if off == 0 {
		off = defaultPowerOff
	}
	return usb.PowerCycle(ctx, h.USB, port, off)
}

// powerCycle is the cure for a device that does not answer, if the bench has
// one. connect is then tried until the device has started.
func (a *assembly) powerCycle(ctx context.Context, why error, connect func(context.Context) error) error {
	power := a.File.DUT.Power
	if power == nil || ctx.Err() != nil {
		return why
	}
	a.note("device", fmt.Sprintf("cycling the power of USB port %s: %v", power.USBPort, why))
	if err := a.Host.PowerCycle(ctx, power.USBPort, power.OffFor); err != nil {
		return errors.Join(why, err)
	}
	var last error
	if back, err := usb.Await(ctx, bootLimit, func() (bool, error) {
		last = connect(ctx)
		return last == nil, nil
	}); !back {
		return fmt.Errorf("a power cycle did not bring the device back: %w", errors.Join(last, err))
	}
	return nil
}

// rawLine journals a line to or from the device's port, which may be adb.
func (a *assembly) rawLine(sent bool, text string) {
	direction := journal.Uplink
	if sent {
		direction = journal.Downlink
	}
	a.journal.Append(journal.Event{Message: &journal.Message{Layer: journal.AT, Direction: direction, Name: text}})
}

var errNoPort = unsupported{errors.New("the bench has no port to the device")}

// portless is a device that only an operator can work.
type portless struct{}

func (portless) SwitchOn(context.Context) error            { return errNoPort }
func (portless) SwitchOff(context.Context) error           { return errNoPort }
func (portless) Signal(context.Context) (rf.Signal, error) { return rf.Signal{}, errNoPort }
func (portless) InService(context.Context) (bool, error)   { return false, errNoPort }

// switchedByHand is a device that can be asked, but not switched.
type switchedByHand struct{ rigapi.Device }

func (switchedByHand) SwitchOn(context.Context) error  { return errors.ErrUnsupported }
func (switchedByHand) SwitchOff(context.Context) error { return errors.ErrUnsupported }
