package rig

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/network/core"
	"ltebench/internal/network/ims"
	"ltebench/internal/proto/simservs"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
)

// describeIMS adds what a bench can do about calls.
func describeIMS(f *benchfile.File, b *rigapi.Bench) {
	if f.Rig != journal.SoftRF {
		b.Abilities = append(b.Abilities, ability.HasIMSClient)
	}
	if f.Rig != journal.Hardware || f.RF.EmergencyCalls {
		b.Abilities = append(b.Abilities, ability.DialsEmergency)
	}
	if f.DUT.Asks(benchfile.Calls) {
		b.ByOperator = append(b.ByOperator, task.Calling, task.SeeingCalls)
	}
	if f.DUT.Asks(benchfile.Services) {
		b.ByOperator = append(b.ByOperator, task.SeeingMessages)
	}
	if f.DUT.Asks(benchfile.Services) || f.DUT.ADB != nil {
		b.ByOperator = append(b.ByOperator, task.UsingServices, task.SeeingDetails)
	}
}

// imsNetwork is the IMS as the orchestrator sees it. The server exists from the first case that wants it.
type imsNetwork struct {
	*assembly
	server *ims.Server
}

func (n *imsNetwork) Prepare(ctx context.Context, used bool) (err error) {
	if !used && !n.File.Network.IMS {
		if n.server != nil {
			n.server.Stop()
		}
		return nil
	}
	if n.server == nil {
		if n.server, err = ims.New(ims.Config{
			Gateway: n.core.Gateway(), DNS: n.core.DNS(), Core: n.core, IMSI: n.card.IMSI, Algorithm: n.card.Algorithm,
			Journal: n.journal, VirtualTime: n.VirtualTime(),
		}); err != nil {
			return err
		}
		n.onClose(call(n.server.Close))
	}
	if err := n.server.Start(); err != nil {
		return fmt.Errorf("start the IMS: %w", err)
	}
	return n.core.OfferIMS(ctx)
}

func (n *imsNetwork) SetFarEnd(_ context.Context, f rigapi.FarEnd) error {
	return n.server.SetFarEnd(ims.FarEnd{Treatment: ims.Treatment(f.Treatment), Number: string(f.Number)})
}

func (n *imsNetwork) Do(_ context.Context, order rigapi.IMSOrder) error {
	return blame(commandIMS(n.server, order), ims.ErrUEState)
}

func commandIMS(s *ims.Server, o rigapi.IMSOrder) error {
	switch o.Command {
	case rigapi.IMSCall:
		c := ims.Call{
			From: string(o.Number), Withheld: o.Withheld, Video: o.Video,
			NoPreconditions: !*cmp.Or(o.Preconditions, new(true)), NoICSI: !*cmp.Or(o.ICSI, new(true)),
		}
		if o.Transport != "" {
			c.TCP = new(o.Transport == "tcp")
		}
		return s.Call(c)
	case rigapi.IMSAnswer:
		return s.Answer()
	case rigapi.IMSEnd:
		return s.End(string(o.Number))
	case rigapi.IMSHold, rigapi.IMSResume:
		return s.Hold(o.Command == rigapi.IMSHold)
	case rigapi.IMSMessages:
		return s.SetMessages(int(o.Count))
	case rigapi.IMSUSSDQuestion, rigapi.IMSUSSDEnd:
		return s.USSD(string(o.Text), o.Command == rigapi.IMSUSSDQuestion)
	case rigapi.IMSDeregister:
		return s.Deregister()
	case rigapi.IMSReauthenticate:
		return s.Reauthenticate()
	}
	return fmt.Errorf("the IMS has no command %q", o.Command)
}

func (n *imsNetwork) Provision(_ context.Context, s rigapi.Service, to rigapi.ServiceStatus) error {
	status := simservs.Status{Active: to.Active}
	if to.Number != "" {
		status.Target = "tel:" + string(to.Number)
	}
	return blame(n.server.Provision(simservs.Service(s), status), ims.ErrUEState)
}

func (n *imsNetwork) SetCongestion(ctx context.Context, t3346 time.Duration, silent bool) error {
	return n.core.SetCongestion(ctx, core.Congestion{T3346: t3346, Silent: silent})
}
