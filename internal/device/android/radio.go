package android

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"ltebench/internal/wait"
)

// radioPatience allows for a phone that first deregisters from IMS and detaches.
const radioPatience = 30 * time.Second

const airplaneCommand = "cmd connectivity airplane-mode"

// SwitchOn leaves airplane mode, and returns once the radio has power.
func (p *Phone) SwitchOn(ctx context.Context) error { return p.switchRadio(ctx, false, radioPatience) }

// SwitchOff enters airplane mode, and returns once the radio is off.
func (p *Phone) SwitchOff(ctx context.Context) error { return p.switchRadio(ctx, true, radioPatience) }

func (p *Phone) switchRadio(ctx context.Context, off bool, limit time.Duration) error {
	command, err := p.setAirplaneMode(ctx, off)
	if err != nil {
		return err
	}
	// The setting changes at once. Only the service state shows that the modem followed.
	for deadline := time.Now().Add(limit); ; {
		slots, err := p.slots(ctx)
		if errors.Is(err, errors.ErrUnsupported) {
			return nil // the setting is all that this phone shows
		} else if err != nil {
			return err
		}
		status := chooseSlot(slots)
		switch {
		case off && allOff(slots), !off && !status.RadioOff:
			return nil
		case time.Now().After(deadline):
			// With no card, Android does not keep the service state up to date.
			return cmp.Or(status.CheckSIM(), error(&RefusedError{command, fmt.Sprintf("after %s it is %s", limit, status)}))
		}
		if err := wait.For(ctx, pollInterval); err != nil {
			return err
		}
	}
}

// allOff passes over empty slots, whose state may be stale.
func allOff(slots []Status) bool {
	return slices.ContainsFunc(slots, func(s Status) bool { return s.RadioOff }) &&
		!slices.ContainsFunc(slots, func(s Status) bool { return s.Registered || s.SIM.usable() && !s.RadioOff })
}

// setAirplaneMode returns the command that does it on this phone.
func (p *Phone) setAirplaneMode(ctx context.Context, on bool) (string, error) {
	command, want := airplaneCommand+" disable", "disabled"
	if on {
		command, want = airplaneCommand+" enable", "enabled"
	}
	mode, err := p.try(ctx, airplaneCommand)
	switch {
	case err != nil, mode == want:
		return command, err
	case mode != "enabled" && mode != "disabled":
		return p.broadcastAirplaneMode(ctx, on)
	}
	answer, err := p.try(ctx, command+"; "+airplaneCommand)
	switch {
	case err != nil, answer == want:
		return command, err
	case strings.Contains(answer, "SecurityException"):
		return command, unsupportedError("this phone does not let adb change airplane mode: " + excerpt(answer))
	}
	return command, &RefusedError{command, excerpt(answer)}
}

// broadcastAirplaneMode is for Android 8, where it works only if adbd runs as root.
func (p *Phone) broadcastAirplaneMode(ctx context.Context, on bool) (string, error) {
	const get, put = "settings get global airplane_mode_on", "settings put global airplane_mode_on "
	command := fmt.Sprintf("am broadcast -a android.intent.action.AIRPLANE_MODE --ez state %t", on)
	want, old := "0", "1"
	if on {
		want, old = old, want
	}
	if mode, err := p.try(ctx, get); err != nil || mode == want {
		return command, err
	}
	answer, err := p.try(ctx, put+want+" && "+command+" && "+get)
	if err == nil && strings.Contains(answer, "Broadcast completed") && strings.HasSuffix(answer, "\n"+want) {
		return command, nil
	}
	// The setting alone would make the phone show a mode that it is not in.
	_, undone := p.try(context.WithoutCancel(ctx), put+old)
	if err = errors.Join(err, undone); err != nil {
		return command, err
	}
	return command, unsupportedError("this phone does not let adb change airplane mode, which needs Android 9 or `adb root`")
}
