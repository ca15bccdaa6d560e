package main

import (
	"encoding/json"
	"fmt"
	"io"
	"sync"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/internal/run/progress"
)

// eventLog prints what watch sees, each event in one write.
type eventLog struct {
	out    io.Writer
	asJSON bool
	failed func(error) // ends the command

	mu           sync.Mutex
	registration string // as last printed
	reports      int    // of registration, by the device
}

// eventLine is a line of watch --json. Each type of event has one of the parts.
type eventLine struct {
	Type string `json:"type"`
	*broadcastPart
	*registrationPart
	Warnings *bool  `json:"warnings,omitempty"`
	Banner   string `json:"banner,omitempty"`
	Reason   string `json:"reason,omitempty"`
}

type broadcastPart struct {
	MessageID    uint16  `json:"message_id"`
	SerialNumber uint16  `json:"serial_number"`
	Text         *string `json:"text,omitempty"`
	Page         int     `json:"page,omitempty"`
	Pages        int     `json:"pages,omitempty"`
	WarningType  *uint8  `json:"warning_type,omitempty"`
	UserAlert    *bool   `json:"user_alert,omitempty"`
	Popup        *bool   `json:"popup,omitempty"`
}

type registrationPart struct {
	Registered  bool    `json:"registered"`
	State       string  `json:"state"`
	TAC         *uint16 `json:"tac"`
	CellID      *uint32 `json:"cell_id"`
	RejectCause *uint8  `json:"reject_cause"`
}

func (l *eventLog) event(e atcmd.Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch e := e.(type) {
	case atcmd.Registration:
		l.reports++
		l.changeTo(e)
	case atcmd.Page:
		if e.Total > 1 {
			l.broadcast("page", broadcastPart{MessageID: e.MessageID, SerialNumber: e.SerialNumber, Page: e.Number, Pages: e.Total},
				fmt.Sprintf("%d of %d", e.Number, e.Total))
		}
	case atcmd.Warning:
		l.broadcast("warning", broadcastPart{MessageID: e.MessageID, SerialNumber: e.SerialNumber, Text: &e.Text}, e.Text)
	case atcmd.PrimaryNotification:
		l.broadcast("primary_notification",
			broadcastPart{MessageID: e.MessageID, SerialNumber: e.SerialNumber, WarningType: &e.WarningType, UserAlert: &e.UserAlert, Popup: &e.Popup},
			fmt.Sprintf("type %d, user alert %s, popup %s", e.WarningType, yesOrNo(&e.UserAlert), yesOrNo(&e.Popup)))
	case atcmd.Unreadable:
		l.print(eventLine{Type: "unreadable", Reason: e.Err.Error()}, e.Err.Error())
	case atcmd.Vanished:
		l.print(eventLine{Type: "port_vanished", Reason: e.Err.Error()}, "waiting for it to return")
	case atcmd.Reset:
		if l.registration = ""; e.Banner == "" {
			l.print(eventLine{Type: "port_returned"}, "setting the device up again")
		} else {
			l.print(eventLine{Type: "reset", Banner: e.Banner}, e.Banner)
		}
	case atcmd.Lost:
		l.print(eventLine{Type: "port_lost", Reason: e.Err.Error()}, "giving up")
	}
}

func (l *eventLog) ready(warnings bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.print(eventLine{Type: "ready", Warnings: &warnings}, "set up for warnings: "+yesOrNo(&warnings))
}

// poll prints the registration that ask gets, unless a report has overtaken it.
func (l *eventLog) poll(ask func() (atcmd.Registration, error)) {
	l.mu.Lock()
	before := l.reports
	l.mu.Unlock()
	r, err := ask()
	l.mu.Lock()
	defer l.mu.Unlock()
	if err == nil && l.reports == before {
		l.changeTo(r)
	}
}

func (l *eventLog) changeTo(r atcmd.Registration) {
	l.registered(registrationPart{r.Registered(), r.State.String(), r.TAC, r.CellID, r.RejectCause})
}

func (l *eventLog) registered(r registrationPart) {
	text := fmt.Sprintf("%s, TAC %s, cell %s", r.State, orUnknown("%d", r.TAC), orUnknown("%d", r.CellID))
	if r.RejectCause != nil {
		text += fmt.Sprintf(", reject cause #%d", *r.RejectCause)
	}
	if text != l.registration {
		l.registration = text
		l.print(eventLine{Type: "registration", registrationPart: &r}, text)
	}
}

func (l *eventLog) broadcast(kind string, b broadcastPart, text string) {
	l.print(eventLine{Type: kind, broadcastPart: &b}, fmt.Sprintf("identifier %d, serial number %d: %s", b.MessageID, b.SerialNumber, text))
}

func (l *eventLog) print(line eventLine, text string) {
	var err error
	if l.asJSON {
		e := json.NewEncoder(l.out)
		e.SetEscapeHTML(false)
		err = e.Encode(line)
	} else {
		_, err = fmt.Fprintf(l.out, "%s  %-13s  %s\n", time.Now().Format(time.TimeOnly), line.Type, progress.Printable(text))
	}
	if err != nil {
		l.failed(err)
	}
}
