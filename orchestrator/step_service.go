package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ltebench/internal/proto/simservs"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/task"
	"ltebench/testplans"
)

func init() {
	define[configureStep]("configure", stimulus)
	define[subscriptionStep]("subscription", stimulus)
	define[interrogateStep]("interrogate", measurement)
}

func checkService(at *step, service rigapi.Service, s rigapi.ServiceStatus) error {
	if (s.Number != "") != (s.Active && simservs.Service(service).Diverts()) {
		return at.Args.Errorf("an active diversion, and nothing else, takes a number")
	}
	return nil
}

// configureStep has the user change a service.
type configureStep struct {
	Service rigapi.Service `yaml:"configure"`
	rigapi.ServiceStatus
}

func (c *configureStep) String() string { return fmt.Sprintf("turn %s %s", c.Service, c.ServiceStatus) }

func (c *configureStep) compile(_ *compiler, s *step) error {
	if slices.Contains([]simservs.Service{simservs.OIP, simservs.OIR, simservs.TIP, simservs.TIR}, simservs.Service(c.Service)) {
		return s.Args.Errorf("a device has no command that sets %s in the network: use subscription", c.Service)
	}
	return checkService(s, c.Service, c.ServiceStatus)
}

func (*configureStep) survey(s *survey) { s.useDevice(task.UsingServices) }

func (c *configureStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.useDevice(ctx, task.UsingServices, c, func(t rigapi.Telephone) error { return t.Configure(ctx, c.Service, c.ServiceStatus) })
}

// subscriptionStep changes a service in the network, of which the device hears nothing.
type subscriptionStep struct {
	Service rigapi.Service `yaml:"subscription"`
	rigapi.ServiceStatus
}

func (p *subscriptionStep) String() string {
	return fmt.Sprintf("the network has %s %s", p.Service, p.ServiceStatus)
}

func (p *subscriptionStep) compile(_ *compiler, s *step) error {
	return checkService(s, p.Service, p.ServiceStatus)
}

func (*subscriptionStep) survey(s *survey) { s.useIMS() }

func (p *subscriptionStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.IMS.Provision(ctx, p.Service, p.ServiceStatus)
}

// interrogateStep has the user ask for a service's status, and checks what the device says.
type interrogateStep struct {
	Service rigapi.Service `yaml:"interrogate"`
	rigapi.ServiceStatus
}

func (i *interrogateStep) String() string {
	return fmt.Sprintf("the device to say that %s is %s", i.Service, i.ServiceStatus)
}

func (i *interrogateStep) compile(c *compiler, s *step) error {
	return errors.Join(c.acts(s), checkService(s, i.Service, i.ServiceStatus))
}

func (*interrogateStep) survey(s *survey) { s.useDevice(task.UsingServices) }

func (i *interrogateStep) run(ctx context.Context, f *flow) (string, error) {
	f.expectState(testplans.Connected)
	if !f.byOperator(task.UsingServices) {
		var status rigapi.ServiceStatus
		err := f.telephone(func(t rigapi.Telephone) (err error) {
			status, err = t.Interrogate(ctx, i.Service)
			return err
		})
		if !errors.Is(err, errors.ErrUnsupported) {
			if err == nil && status != i.ServiceStatus {
				err = failf("it is %s", status)
			}
			return "it is " + status.String(), err
		}
		f.handOver(task.UsingServices, err)
	}
	yes, err := f.confirm(ctx, task.UsingServices, fmt.Sprintf("On the device, ask the network for %s. Does it show that as %s?", i.Service, i.ServiceStatus))
	return byEye(yes, err)
}

func byEye(yes bool, err error) (string, error) {
	if err == nil && !yes {
		err = failf("something else, by the operator")
	}
	return "that, by the operator", err
}
