package rig

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"ltebench/hw/rf"
	"ltebench/internal/device/android"
	"ltebench/internal/device/indication"
	"ltebench/results/journal"
)

// phone is an Android device behind adb.
type phone struct {
	*assembly
	adb *android.Phone
	// listening is set while the case depends on the phone's log.
	listening atomic.Bool
	// reading keeps an older answer about service from being reported after a newer one.
	reading sync.Mutex
}

func (a *assembly) openPhone(ctx context.Context) error {
	p := &phone{assembly: a}
	config := android.Config{Program: a.File.DUT.ADB.Program, Serial: a.File.DUT.ADB.Serial, OnEvent: p.event, OnLine: p.line}
	connect := func(ctx context.Context) (err error) {
		p.adb, err = android.Open(ctx, config)
		return err
	}
	if err := connect(ctx); err != nil {
		if err := p.cure(ctx, err, connect); err != nil {
			return err
		}
	}
	a.onClose(p.adb.Close)
	a.rig.Device, a.rig.Listener, a.rig.Reviver = p, p, p
	id, err := p.adb.Identify(ctx)
	if err == nil {
		a.journal.Append(journal.Event{Device: &journal.Device{Manufacturer: id.Manufacturer, Model: id.Model, Firmware: id.Firmware}})
	}
	return err
}

// cure can only plug a phone in again, as it has a battery.
func (p *phone) cure(ctx context.Context, why error, connect func(context.Context) error) error {
	if !errors.Is(why, android.ErrUnreachable) || errors.Is(why, android.ErrNotAllowed) {
		return why
	}
	return p.powerCycle(ctx, why, connect)
}

// Revive gives a phone that has restarted the time to boot.
func (p *phone) Revive(ctx context.Context) error {
	p.listening.Store(false)
	if err := p.adb.Ping(ctx); err != nil && p.File.DUT.Power != nil {
		if err := p.cure(ctx, err, p.adb.Ping); err != nil {
			return err
		}
	}
	limited, cancel := context.WithTimeoutCause(ctx, bootLimit, fmt.Errorf("waited for %s", bootLimit))
	defer cancel()
	if err := p.adb.Await(limited); err != nil {
		return err
	}
	_, _ = p.status(ctx) // an operator may have switched it off unseen; a failure shows again later
	return nil
}

func (p *phone) line(l android.Line) { p.rawLine(l.Sent, l.Text) }

func (p *phone) event(e android.Event) {
	switch e := e.(type) {
	case android.Warning:
		p.journal.Append(indication.WholeWarning(e.MessageID, e.SerialNumber, e.Text))
	case android.PrimaryNotification:
		p.journal.Append(indication.Broadcast(indication.PrimaryNotification, e.MessageID, e.SerialNumber))
	case android.Ignored:
		// It has been reported as a warning already, which must not make a pass.
		remedy := "check its language, or add warnings to dut.ask_operator"
		if e.ByPreference {
			remedy = "switch that kind of alert on in its settings"
		}
		p.trouble("phone", fmt.Errorf("it received warning %d but did not show it (%s): %s", e.MessageID, e.Reason, remedy))
	case android.Unreadable:
		p.journal.Append(indication.Plain(indication.Unreadable))
		p.note("device", e.Err.Error())
	case android.Lost:
		if p.listening.Load() {
			p.trouble("adb", e.Err)
		} else {
			p.note("device", e.Err.Error())
		}
	case android.Back:
		p.note("device", "its log is read again")
	}
}

// whose says whose fault an error is. A phone that is out of reach may miss or
// show anything meanwhile, so that ends the case at once.
func (p *phone) whose(err error) error {
	if _, refused := errors.AsType[*android.RefusedError](err); refused {
		return deviceError{err}
	}
	if errors.Is(err, android.ErrUnreachable) {
		p.trouble("adb", err)
	}
	return err
}

func (p *phone) SwitchOn(ctx context.Context) error { return p.whose(p.adb.SwitchOn(ctx)) }

func (p *phone) SwitchOff(ctx context.Context) error {
	err := p.adb.SwitchOff(ctx)
	if err == nil {
		p.reading.Lock()
		defer p.reading.Unlock()
		p.service.report(p.journal, false)
	}
	return p.whose(err)
}

func (p *phone) EnableWarnings(ctx context.Context) error {
	err := p.adb.EnableWarnings(ctx)
	p.listening.Store(err == nil)
	return p.whose(err)
}

// status is the only source of changes in service, which Android does not announce.
func (p *phone) status(ctx context.Context) (android.Status, error) {
	p.reading.Lock()
	defer p.reading.Unlock()
	s, err := p.adb.Status(ctx)
	if err == nil {
		p.service.report(p.journal, s.Registered)
	}
	return s, p.whose(err)
}

func (p *phone) Signal(ctx context.Context) (rf.Signal, error) {
	s, err := p.status(ctx)
	return s.Signal, err
}

// InService also proves that the log is still read, as it vouches for silence.
func (p *phone) InService(ctx context.Context) (bool, error) {
	if p.listening.Load() {
		if err := p.adb.CheckLog(ctx); err != nil {
			return false, err
		}
	}
	s, err := p.status(ctx)
	if err == nil && !s.Registered && !s.RadioOff {
		err = s.CheckSIM()
	}
	return s.Registered, err
}
