package usb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ltebench/internal/wait"
)

// CheckPower says why PowerCycle would refuse the port. It changes nothing.
func CheckPower(bus Bus, port string) error {
	for _, half := range bus.Socket(port) {
		if err := bus.Switchable(half); err != nil {
			return err
		}
	}
	return nil
}

// InSocket returns the device in the socket that port belongs to, at either speed.
func InSocket(bus Bus, port string) (d Device, found bool, err error) {
	devices, err := bus.Devices()
	socket := bus.Socket(port)
	for _, d := range devices {
		if slices.Contains(socket, d.Port) {
			return d, true, nil
		}
	}
	return Device{}, false, err
}

// PowerCycle cuts the power of the socket that port belongs to for the given
// time, and restores it however it returns. The socket may look empty, as with
// a device that has crashed. It does not wait for the device to come back.
//
// It confirms that the device left the bus. That it lost power is beyond what
// software can see: some hubs only cut the data lines.
func PowerCycle(ctx context.Context, bus Bus, port string, off time.Duration) error {
	if err := cmp.Or(context.Cause(ctx), CheckPower(bus, port)); err != nil {
		return err
	}
	before, found, err := InSocket(bus, port)
	if err != nil {
		return err
	}
	if err := withoutPower(ctx, bus, bus.Socket(port), off); err != nil || !found {
		return err
	}
	// After a hub request, the kernel may only notice once the power is back.
	const patience = 5 * time.Second
	left, err := Await(ctx, patience, func() (bool, error) {
		now, _, err := InSocket(bus, port)
		return now.Node != before.Node, err
	})
	if err == nil && !left {
		err = fmt.Errorf("the %v stayed connected while its port was off: the hub does not really switch its ports, so use another", before)
	}
	return err
}

// withoutPower switches USB 2 off first and on last, so that a USB 3 device never falls back to it.
func withoutPower(ctx context.Context, bus Bus, socket []string, off time.Duration) (err error) {
	for _, half := range socket {
		// A switch that reports failure may still have acted.
		defer func() { err = errors.Join(err, bus.SetPower(half, true)) }()
		if err := bus.SetPower(half, false); err != nil {
			return err
		}
	}
	return wait.For(ctx, off)
}

// Await asks until done reports true or an error, or the limit has passed.
// It polls because sysfs cannot be watched.
func Await(ctx context.Context, limit time.Duration, done func() (bool, error)) (bool, error) {
	deadline := time.Now().Add(limit)
	for {
		late := !time.Now().Before(deadline)
		if ok, err := done(); err != nil || ok || late {
			return ok && err == nil, err
		}
		if err := wait.For(ctx, 100*time.Millisecond); err != nil {
			return false, err
		}
	}
}
