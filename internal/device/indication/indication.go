// Package indication is what a device under test shows its user, as messages
// of the journal's dut layer. Device drivers write them and plans wait for them.
package indication

import "ltebench/results/journal"

// The names of the indications.
const (
	InService           = "in service"
	OutOfService        = "out of service"
	Warning             = "warning"
	WarningPage         = "warning page"
	PrimaryNotification = "primary notification"
	// Unreadable is a report that could not be decoded. It may have been a warning.
	Unreadable = "unreadable report"
	// Restarted means that the device rebooted and lost its settings.
	Restarted = "restarted"
)

// The fields of the three about warnings. Only Warning has Text.
const (
	MessageID    = "message_id"
	SerialNumber = "serial_number"
	Text         = "text"
)

// Vocabulary lists each indication with the kinds of its fields.
func Vocabulary() map[string]map[string]journal.Kind {
	header := map[string]journal.Kind{MessageID: journal.NumberKind, SerialNumber: journal.NumberKind}
	return map[string]map[string]journal.Kind{
		InService: nil, OutOfService: nil, Restarted: nil, Unreadable: nil,
		WarningPage: header, PrimaryNotification: header,
		Warning: {MessageID: journal.NumberKind, SerialNumber: journal.NumberKind, Text: journal.TextKind},
	}
}

// Plain is an indication that has no fields.
func Plain(name string) journal.Event {
	return journal.Event{Message: &journal.Message{Layer: journal.DUT, Direction: journal.Uplink, Name: name}}
}

// Service is InService or OutOfService.
func Service(registered bool) journal.Event {
	if registered {
		return Plain(InService)
	}
	return Plain(OutOfService)
}

// Broadcast is a WarningPage or a PrimaryNotification.
func Broadcast(name string, id, serial uint16) journal.Event {
	e := Plain(name)
	e.Message.Fields = journal.Fields{
		MessageID:    journal.Number(float64(id)),
		SerialNumber: journal.Number(float64(serial)),
	}
	return e
}

// WholeWarning is a Warning.
func WholeWarning(id, serial uint16, text string) journal.Event {
	e := Broadcast(Warning, id, serial)
	e.Message.Fields[Text] = journal.Text(text)
	return e
}
