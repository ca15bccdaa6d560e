package sdr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"ltebench/internal/host/usb"
)

// Reset restarts a radio that hangs or has dropped off the bus, and returns it
// ready for srsenb, which must have ended. It tries ever harder until the radio
// comes back: a B2xx's own reset request, a USB reset, then its socket's power.
func Reset(ctx context.Context, u Unit) (Unit, error) { return finderOf(ctx).reset(ctx, u) }

func (f finder) reset(ctx context.Context, u Unit) (Unit, error) {
	var failures []error
	for _, attempt := range []func(context.Context, Unit) error{f.restartFX3, f.resetPort, f.cyclePower} {
		units, err := f.list()
		if err := cmp.Or(context.Cause(ctx), err); err != nil {
			return Unit{}, err
		}
		now, present := f.locate(units, u)
		if now.InUse {
			return Unit{}, fmt.Errorf("the %v is in use: stop the program that has it open", now)
		}
		if !present {
			now, now.Node = u, ""
		}
		err = attempt(ctx, now)
		if err == nil {
			err = f.awaitReturn(ctx, now)
		}
		if err == nil {
			return f.follow(ctx, u)
		}
		if !errors.Is(err, errors.ErrUnsupported) {
			failures = append(failures, err)
		}
	}
	return Unit{}, fmt.Errorf("the %v could not be reset, so unplug it and plug it in again: %w", u, errors.Join(failures...))
}

// restartFX3 does what `b2xx_fx3_utils --reset-device` does.
func (f finder) restartFX3(ctx context.Context, u Unit) error {
	if u.Driver != "uhd" || u.NeedsFirmware || u.Node == "" {
		return errors.ErrUnsupported
	}
	device, _, err := usb.InSocket(f.bus, u.USBPort)
	if err != nil {
		return err
	}
	// The radio may restart before it has answered, so only its leaving tells.
	_, refused := f.bus.Control(device, usb.Request{Type: 0x40, Request: 0x99}, make([]byte, 4))
	if errors.Is(refused, fs.ErrPermission) {
		return refused
	}
	left, err := usb.Await(ctx, leaveLimit, func() (bool, error) {
		now, _, err := usb.InSocket(f.bus, u.USBPort)
		return now.Node != u.Node, err
	})
	if left {
		return nil
	}
	return cmp.Or(err, refused, errors.New("it ignored its reset request"))
}

func (f finder) resetPort(_ context.Context, u Unit) error {
	if u.Node == "" {
		return errors.ErrUnsupported
	}
	device, _, err := usb.InSocket(f.bus, u.USBPort)
	if err != nil {
		return err
	}
	return f.bus.Reset(device)
}

func (f finder) cyclePower(ctx context.Context, u Unit) error {
	if other, taken, _ := usb.InSocket(f.bus, u.USBPort); taken && u.Node == "" {
		return fmt.Errorf("its socket now holds the %v", other)
	}
	return usb.PowerCycle(ctx, f.bus, u.USBPort, 2*time.Second)
}

func (f finder) awaitReturn(ctx context.Context, u Unit) error {
	var trouble error
	_, err := usb.Await(ctx, returnLimit, func() (bool, error) {
		units, err := f.list()
		trouble = errors.New("it did not come back")
		if now, ok := f.locate(units, u); ok {
			trouble = usb.Access(now.Node) // udev grants it a moment after the radio appears
		}
		return trouble == nil, err
	})
	return cmp.Or(err, trouble)
}
