package rig

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"ltebench/hw/atcmd"
	"ltebench/internal/android"
	"ltebench/internal/proto/simservs"
	"ltebench/internal/rigapi"
)

// display is what a modem reports only once.
type display struct{ ussd, connected atomic.Pointer[string] }

func (d *display) event(e atcmd.Event) {
	switch e := e.(type) {
	case atcmd.USSD:
		d.ussd.Store(&e.Text)
	case atcmd.ConnectedLine:
		d.connected.Store(&e.Number)
	}
}

// clear keeps what an earlier case or step has left from being taken for an answer.
func (d *display) clear() {
	d.ussd.Store(nil)
	d.connected.Store(nil)
}

func (m *modem) Call(ctx context.Context, o rigapi.CallOrder) error {
	switch {
	case o.Command.Dials():
		m.display.clear()
		return whose(m.at.Dial(ctx, atcmd.Dial{Number: string(o.Number), Video: o.Command == rigapi.CallVideo, Withhold: o.Withheld, ConnectedLine: o.ShowsConnected}))
	case o.Command == rigapi.CallDeflect:
		return whose(m.at.Deflect(ctx, string(o.Number)))
	}
	return whose(m.at.Control(ctx, map[rigapi.CallCommand]atcmd.Control{
		rigapi.CallAnswer: atcmd.Answer, rigapi.CallEnd: atcmd.HangUp, rigapi.CallReject: atcmd.Reject,
		rigapi.CallHold: atcmd.Swap, rigapi.CallResume: atcmd.Swap, rigapi.CallSwap: atcmd.Swap,
		rigapi.CallJoin: atcmd.Join, rigapi.CallTransfer: atcmd.Transfer,
	}[o.Command]))
}

func (m *modem) SendUSSD(ctx context.Context, text rigapi.Text) error {
	m.display.clear()
	return whose(m.at.SendUSSD(ctx, string(text)))
}

func atService(s rigapi.Service) atcmd.Service {
	return map[simservs.Service]atcmd.Service{
		simservs.DivertAlways: atcmd.DivertAlways, simservs.DivertBusy: atcmd.DivertBusy,
		simservs.DivertNoReply: atcmd.DivertNoReply, simservs.DivertUnreachable: atcmd.DivertUnreachable,
		simservs.BarOutgoing: atcmd.BarOutgoing, simservs.BarInternational: atcmd.BarInternational,
		simservs.BarIncoming: atcmd.BarIncoming, simservs.BarRoaming: atcmd.BarRoaming, simservs.Waiting: atcmd.CallWaiting,
		simservs.OIP: atcmd.CLIP, simservs.OIR: atcmd.CLIR, simservs.TIP: atcmd.COLP, simservs.TIR: atcmd.COLR,
	}[simservs.Service(s)]
}

func (m *modem) Configure(ctx context.Context, s rigapi.Service, to rigapi.ServiceStatus) error {
	return whose(m.at.SetService(ctx, atService(s), atcmd.ServiceStatus{Active: to.Active, Number: string(to.Number)}))
}

func (m *modem) Interrogate(ctx context.Context, s rigapi.Service) (rigapi.ServiceStatus, error) {
	status, err := m.at.Service(ctx, atService(s))
	return rigapi.ServiceStatus{Active: status.Active, Number: rigapi.Number(status.Number)}, whose(err)
}

func (m *modem) Calls(ctx context.Context) (states []rigapi.CallState, err error) {
	calls, err := m.at.Calls(ctx)
	for _, c := range calls {
		states = append(states, map[atcmd.CallState]rigapi.CallState{
			atcmd.Active: rigapi.Active, atcmd.Held: rigapi.Held, atcmd.Dialling: rigapi.Dialling,
			atcmd.Alerting: rigapi.Alerting, atcmd.Incoming: rigapi.Incoming, atcmd.Waiting: rigapi.Waiting,
		}[c.State])
	}
	return states, whose(err)
}

func onOrOff(on bool) string {
	if on {
		return rigapi.ShownOn
	}
	return rigapi.ShownOff
}

func (m *modem) Shows(ctx context.Context, d rigapi.Detail) (string, error) {
	switch d {
	case rigapi.ShownUSSD:
		return *cmp.Or(m.display.ussd.Load(), new("")), nil
	case rigapi.ShownConnected:
		return *cmp.Or(m.display.connected.Load(), new("")), nil
	case rigapi.ShownMessages:
		waiting, err := m.at.MessagesWait(ctx)
		return onOrOff(waiting), whose(err)
	}
	calls, err := m.at.Calls(ctx)
	if d == rigapi.ShownConference {
		apart := slices.ContainsFunc(calls, func(c atcmd.Call) bool { return !c.Conference || c.State != atcmd.Active })
		return onOrOff(len(calls) > 0 && !apart), whose(err)
	}
	for _, c := range calls {
		if c.State == atcmd.Incoming || c.State == atcmd.Waiting {
			return cmp.Or(c.Number, rigapi.ShownWithheld), nil
		}
	}
	return "", whose(err)
}

var errNotByADB = unsupported{errors.New("adb has no command for this")}

func (p *phone) Call(ctx context.Context, o rigapi.CallOrder) error {
	switch o.Command {
	case rigapi.CallVoice, rigapi.CallVideo:
		prefix := "" // of TS 22.030 annex B
		if o.Withheld != nil && *o.Withheld {
			prefix = "#31#"
		} else if o.Withheld != nil {
			prefix = "*31#"
		}
		return p.whose(p.adb.Dial(ctx, prefix+string(o.Number), o.Command == rigapi.CallVideo))
	case rigapi.CallAnswer:
		return p.whose(p.adb.Answer(ctx))
	case rigapi.CallEnd:
		return p.whose(p.adb.HangUp(ctx))
	}
	return errNotByADB
}

func (*phone) SendUSSD(context.Context, rigapi.Text) error { return errNotByADB }

func (*phone) Configure(context.Context, rigapi.Service, rigapi.ServiceStatus) error {
	return errNotByADB
}

func (*phone) Interrogate(context.Context, rigapi.Service) (rigapi.ServiceStatus, error) {
	return rigapi.ServiceStatus{}, errNotByADB
}

func (p *phone) Calls(ctx context.Context) (states []rigapi.CallState, err error) {
	calls, err := p.adb.Calls(ctx)
	for _, c := range calls {
		states = append(states, map[android.CallState]rigapi.CallState{
			android.Active: rigapi.Active, android.Held: rigapi.Held, android.Dialling: rigapi.Dialling,
			android.Alerting: rigapi.Alerting, android.Incoming: rigapi.Incoming, android.Waiting: rigapi.Waiting,
		}[c])
	}
	return states, p.whose(err)
}

func (p *phone) Shows(ctx context.Context, d rigapi.Detail) (string, error) {
	if d != rigapi.ShownMessages {
		return "", errNotByADB
	}
	waiting, err := p.adb.MessagesWait(ctx)
	return onOrOff(waiting), p.whose(err)
}
