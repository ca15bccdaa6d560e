package main

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"ltebench/hw/atcmd"
	"ltebench/internal/device/android"
)

// phonePatience is how long watch waits for a phone that has gone, as it does for an AT port.
const phonePatience = 90 * time.Second

func adbFlag() cli.Flag {
	return &cli.BoolFlag{Name: "adb", Usage: "use the only Android phone that adb lists, with no bench file"}
}

func (d dutChoice) openPhone(ctx context.Context, onEvent func(android.Event)) (*android.Phone, error) {
	return android.Open(ctx, android.Config{Program: d.adb.Program, Serial: d.adb.Serial, OnEvent: onEvent})
}

func phoneStatus(c *cli.Context, dut dutChoice) error {
	phone, err := dut.openPhone(c.Context, nil)
	if err != nil {
		return &exitError{exitNoVerdict, err}
	}
	defer func() { _ = phone.Close() }()
	s, err := phone.Status(c.Context)
	if err != nil {
		return &exitError{exitNoVerdict, err}
	}
	r := statusReport{
		Registered: &s.Registered, State: new(s.Service()), RejectCause: s.RejectCause, TAC: s.TAC, CellID: s.CellID, PCI: s.PCI, EARFCN: s.EARFCN,
		RSRP: s.Signal.RSRP, RSRQ: s.Signal.RSRQ, RSSI: s.Signal.RSSI, SINR: s.Signal.SINR,
	}
	if s.EARFCN != nil && s.EARFCN.Band() != 0 {
		r.Band = new(s.EARFCN.Band())
	}
	cards := map[android.SIMState]string{"READY": "ready", "LOADED": "ready", "PIN_REQUIRED": "PIN", "PUK_REQUIRED": "PUK", "ABSENT": "absent"}
	if card, known := cards[s.SIM]; known {
		r.SIM = &card
	}
	return r.print(c.App.Writer, c.Bool("json"))
}

// followPhone is followModem for adb.
func (d dutChoice) followPhone(ctx context.Context, log *eventLog, stderr io.Writer) (run func(), err error) {
	phone, err := d.openPhone(ctx, log.phoneEvent)
	return func() {
		defer func() { _ = phone.Close() }()
		switch err := phone.EnableWarnings(ctx); {
		case errors.Is(err, errors.ErrUnsupported):
			complain(stderr, "warning: public warnings will not be shown: ", err)
			log.ready(false)
		case err != nil:
			log.failed(err)
		default:
			log.ready(true)
		}
		log.pollPhone(ctx, phone)
	}, err
}

// pollPhone asks each second until ctx ends, as Android announces no change of service.
func (l *eventLog) pollPhone(ctx context.Context, phone *android.Phone) {
	var gone time.Time
	for tick := time.Tick(time.Second); ctx.Err() == nil; {
		s, err := phone.Status(ctx)
		switch answered := err == nil || errors.Is(err, errors.ErrUnsupported); {
		case ctx.Err() != nil:
		case answered && !gone.IsZero():
			gone = time.Time{}
			l.event(atcmd.Reset{})
		case answered:
		case gone.IsZero():
			gone = time.Now()
			l.event(atcmd.Vanished{Err: err})
		case time.Since(gone) > phonePatience:
			l.event(atcmd.Lost{Err: err})
			l.failed(err)
		}
		if err == nil {
			l.mu.Lock()
			l.registered(registrationPart{s.Registered, s.Service(), s.TAC, s.CellID, s.RejectCause})
			l.mu.Unlock()
		}
		select {
		case <-tick:
		case <-ctx.Done():
		}
	}
}

func (l *eventLog) phoneEvent(e android.Event) {
	say := func(line eventLine, text string) {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.print(line, text)
	}
	switch e := e.(type) {
	case android.Warning:
		l.event(atcmd.Warning(e))
	case android.PrimaryNotification:
		l.event(atcmd.PrimaryNotification(e))
	case android.Unreadable:
		l.event(atcmd.Unreadable(e))
	case android.Ignored:
		say(eventLine{Type: "ignored", broadcastPart: &broadcastPart{MessageID: e.MessageID, SerialNumber: e.SerialNumber}, Reason: e.Reason}, e.Reason)
	case android.Lost:
		say(eventLine{Type: "log_lost", Reason: e.Err.Error()}, "warnings are missed until it returns")
	case android.Back:
		if e.Rebooted {
			say(eventLine{Type: "reset"}, "the phone has restarted")
		}
		say(eventLine{Type: "log_returned"}, "warnings are shown again")
	}
}
