package android

import "ltebench/hw/atcmd"

// Event is something that the phone did unasked, after EnableWarnings. It is a
// [Warning], [PrimaryNotification], [Ignored], [Unreadable], [Lost] or [Back].
type Event interface{ event() }

// These say what a module says on its AT port.
type (
	// Warning is a broadcast that Android passed to its alert app. A duplicate is not.
	Warning atcmd.Warning
	// PrimaryNotification is the first ETWS alert, which has no text.
	PrimaryNotification atcmd.PrimaryNotification
	// Unreadable is a broadcast whose log entry could not be decoded.
	Unreadable atcmd.Unreadable
)

// Ignored follows a Warning or PrimaryNotification that the alert app did not show.
type Ignored struct {
	MessageID    uint16
	SerialNumber uint16
	Reason       string // in the phone's words
	// ByPreference means that such alerts are switched off in the phone's settings.
	ByPreference bool
}

// Lost means that the log has ended. Warnings are missed until Back.
type Lost struct{ Err error }

// Back means that the log is read again.
type Back struct{ Rebooted bool }

func (Warning) event()             {}
func (PrimaryNotification) event() {}
func (Ignored) event()             {}
func (Unreadable) event()          {}
func (Lost) event()                {}
func (Back) event()                {}
