package rig

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"ltebench/internal/device/android"
	"ltebench/internal/device/telephony"
	"ltebench/internal/proto/simservs"
	"ltebench/internal/rigapi"
)

func (m *modem) telephone() telephony.Modem { return telephony.Modem{Modem: m.at} }

func (m *modem) Call(ctx context.Context, o rigapi.CallOrder) error {
	switch {
	case o.Command.Dials():
		m.display.Clear()
		return whose(m.telephone().Dial(ctx, telephony.Dial{Number: string(o.Number), Video: o.Command == rigapi.CallVideo, Withhold: o.Withheld, ConnectedLine: o.ShowsConnected}))
	case o.Command == rigapi.CallDeflect:
		return whose(m.telephone().Deflect(ctx, string(o.Number)))
	}
	return whose(m.telephone().Control(ctx, map[rigapi.CallCommand]telephony.Control{
		rigapi.CallAnswer: telephony.Answer, rigapi.CallEnd: telephony.HangUp, rigapi.CallReject: telephony.Reject,
		rigapi.CallHold: telephony.Swap, rigapi.CallResume: telephony.Swap, rigapi.CallSwap: telephony.Swap,
		rigapi.CallJoin: telephony.Join, rigapi.CallTransfer: telephony.Transfer,
	}[o.Command]))
}

func (m *modem) SendUSSD(ctx context.Context, text rigapi.Text) error {
	m.display.Clear()
	return whose(m.telephone().SendUSSD(ctx, string(text)))
}

func atService(s rigapi.Service) telephony.Service {
	return map[simservs.Service]telephony.Service{
		simservs.DivertAlways: telephony.DivertAlways, simservs.DivertBusy: telephony.DivertBusy,
		simservs.DivertNoReply: telephony.DivertNoReply, simservs.DivertUnreachable: telephony.DivertUnreachable,
		simservs.BarOutgoing: telephony.BarOutgoing, simservs.BarInternational: telephony.BarInternational,
		simservs.BarIncoming: telephony.BarIncoming, simservs.BarRoaming: telephony.BarRoaming, simservs.Waiting: telephony.CallWaiting,
		simservs.OIP: telephony.CLIP, simservs.OIR: telephony.CLIR, simservs.TIP: telephony.COLP, simservs.TIR: telephony.COLR,
	}[simservs.Service(s)]
}

func (m *modem) Configure(ctx context.Context, s rigapi.Service, to rigapi.ServiceStatus) error {
	return whose(m.telephone().SetService(ctx, atService(s), telephony.ServiceStatus{Active: to.Active, Number: string(to.Number)}))
}

func (m *modem) Interrogate(ctx context.Context, s rigapi.Service) (rigapi.ServiceStatus, error) {
	status, err := m.telephone().Service(ctx, atService(s))
	return rigapi.ServiceStatus{Active: status.Active, Number: rigapi.Number(status.Number)}, whose(err)
}

func (m *modem) Calls(ctx context.Context) (states []rigapi.CallState, err error) {
	calls, err := m.telephone().Calls(ctx)
	for _, c := range calls {
		states = append(states, map[telephony.CallState]rigapi.CallState{
			telephony.Active: rigapi.Active, telephony.Held: rigapi.Held, telephony.Dialling: rigapi.Dialling,
			telephony.Alerting: rigapi.Alerting, telephony.Incoming: rigapi.Incoming, telephony.Waiting: rigapi.Waiting,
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
		return m.display.USSD(), nil
	case rigapi.ShownConnected:
		return m.display.ConnectedLine(), nil
	case rigapi.ShownMessages:
		waiting, err := m.telephone().MessagesWait(ctx)
		return onOrOff(waiting), whose(err)
	}
	calls, err := m.telephone().Calls(ctx)
	if d == rigapi.ShownConference {
		apart := slices.ContainsFunc(calls, func(c telephony.Call) bool { return !c.Conference || c.State != telephony.Active })
		return onOrOff(len(calls) > 0 && !apart), whose(err)
	}
	for _, c := range calls {
		if c.State == telephony.Incoming || c.State == telephony.Waiting {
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
