package orchestrator

import (
	"context"
	"errors"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/testplans"
)

func init() { define[deviceStep]("device", stimulus) }

type deviceCommand string

const (
	switchOn     deviceCommand = "switch-on"
	switchOff    deviceCommand = "switch-off"
	deviceAttach deviceCommand = "attach"
	deviceDetach deviceCommand = "detach"
)

func (d *deviceCommand) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(d, text, switchOn, switchOff, deviceAttach, deviceDetach)
}

// deviceStep does what the specification leaves to the device's user.
type deviceStep struct {
	Command deviceCommand `yaml:"device"`
}

func (d *deviceStep) String() string                 { return "device: " + string(d.Command) }
func (d *deviceStep) compile(*compiler, *step) error { return nil }

// leaves is the state that follows: a device that attaches stays connected.
func (d *deviceStep) leaves() testplans.State {
	if d.Command == switchOn || d.Command == deviceAttach {
		return testplans.Connected
	}
	return testplans.SwitchedOff
}

func (d *deviceStep) survey(s *survey) {
	if s.state = d.leaves(); (d.Command == deviceAttach || d.Command == deviceDetach) && !s.task(task.Attaching) {
		s.need(ability.AttachesOnCommand)
	}
}

func (d *deviceStep) run(ctx context.Context, f *flow) (string, error) {
	f.expectState(d.leaves())
	switch d.Command {
	case switchOn:
		return "", f.switchOn(ctx)
	case deviceAttach:
		return "", f.act(ctx, task.Attaching, "Make the device attach", func(ctx context.Context) error { return f.rig.Attacher.Attach(ctx) })
	case deviceDetach:
		return "", f.act(ctx, task.Attaching, "Make the device detach, without switching it off", func(ctx context.Context) error { return f.rig.Attacher.Detach(ctx) })
	}
	err := f.switchOff(ctx)
	f.on.Store(err != nil)
	return "", err
}

func (a *attempt) switchOff(ctx context.Context) error {
	if a.offByHand.Load() {
		return nil
	}
	err := a.act(ctx, task.Switching, "Switch the device off, or to flight mode", a.rig.Device.SwitchOff)
	a.offByHand.Store(err == nil && a.byOperator(task.Switching))
	return err
}

func (a *attempt) switchOn(ctx context.Context) error {
	// Asked before, a device cannot miss a warning that is already on air; but
	// some take the settings only once their SIM is up.
	if _, err := a.enableWarnings(ctx); err != nil {
		return err
	}
	a.on.Store(true)
	a.offByHand.Store(false)
	if err := a.act(ctx, task.Switching, "Switch the device on, out of flight mode", a.rig.Device.SwitchOn); err != nil {
		return err
	}
	a.setUp.Store(int64(a.journal.Last()))
	refusal, err := a.enableWarnings(ctx)
	switch {
	case errors.Is(refusal, errors.ErrUnsupported):
		if a.handOver(task.SeeingWarnings, refusal); a.rig.Operator == nil {
			return a.absent(task.SeeingWarnings)
		}
	case refusal != nil:
		return inconclusivef("the device will not report warnings (%v): check its USIM", refusal)
	}
	return err
}

func (a *attempt) enableWarnings(ctx context.Context) (refusal, err error) {
	if !a.wantsWarnings || a.byOperator(task.SeeingWarnings) {
		return nil, nil
	}
	err = a.rig.Listener.EnableWarnings(ctx)
	if errors.Is(err, rigapi.ErrDevice) || errors.Is(err, errors.ErrUnsupported) {
		return err, nil
	}
	return nil, err
}
