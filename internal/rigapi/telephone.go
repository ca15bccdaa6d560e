package rigapi

import (
	"cmp"
	"context"

	"ltebench/internal/config/yamlfile"
)

// Telephone is the device as its user works it and sees it. What it cannot do is errors.ErrUnsupported.
type Telephone interface {
	// Call returns once the device has taken the command, which says nothing of the outcome.
	Call(ctx context.Context, order CallOrder) error
	SendUSSD(ctx context.Context, text Text) error
	Configure(ctx context.Context, s Service, to ServiceStatus) error
	Interrogate(ctx context.Context, s Service) (ServiceStatus, error)
	Calls(ctx context.Context) ([]CallState, error)
	// Shows is empty while the device shows no such thing.
	Shows(ctx context.Context, d Detail) (string, error)
}

// CallOrder is something that the user does about a call.
type CallOrder struct {
	Command  CallCommand `yaml:"call"`
	Number   Number      `yaml:"number"`
	Withheld *bool       `yaml:"withheld"` // the caller's identity, for this call
	// ShowsConnected has the device report who answers.
	ShowsConnected bool `yaml:"show_connected"`
}

// CallCommand is what a user does about a call.
type CallCommand string

// The commands.
const (
	CallVoice     CallCommand = "voice"
	CallVideo     CallCommand = "video"
	CallEmergency CallCommand = "emergency"
	CallAnswer    CallCommand = "answer"
	CallEnd       CallCommand = "end"
	CallHold      CallCommand = "hold"
	CallResume    CallCommand = "resume"
	CallSwap      CallCommand = "swap"
	CallReject    CallCommand = "reject"
	CallDeflect   CallCommand = "deflect"
	CallJoin      CallCommand = "join"
	CallTransfer  CallCommand = "transfer"
)

// UnmarshalText reads one of them.
func (c *CallCommand) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(c, text, CallVoice, CallVideo, CallEmergency, CallAnswer, CallEnd, CallHold, CallResume, CallSwap, CallReject, CallDeflect, CallJoin, CallTransfer)
}

// Dials reports whether c starts a call.
func (c CallCommand) Dials() bool { return c == CallVoice || c == CallVideo || c == CallEmergency }

// CallState is that of one call, as the device shows it.
type CallState string

// The states.
const (
	Dialling CallState = "dialling"
	Alerting CallState = "alerting"
	Incoming CallState = "incoming"
	Waiting  CallState = "waiting"
	Active   CallState = "active"
	Held     CallState = "held"
	NoCall   CallState = "none"
)

// UnmarshalText reads one of them, or "none".
func (c *CallState) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(c, text, Dialling, Alerting, Incoming, Waiting, Active, Held, NoCall)
}

// Detail is something else that a device shows.
type Detail string

// The details, and the texts that some of them have.
const (
	ShownCaller     Detail = "caller"     // of the call that rings or waits: a number, or ShownWithheld
	ShownConnected  Detail = "connected"  // the number that has answered
	ShownUSSD       Detail = "ussd"       // since the user last sent some
	ShownMessages   Detail = "messages"   // ShownOn or ShownOff
	ShownConference Detail = "conference" // ShownOn if every call is active and in it

	ShownWithheld = "withheld"
	ShownOn       = "on"
	ShownOff      = "off"
)

// UnmarshalText reads a detail's name.
func (d *Detail) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(d, text, ShownCaller, ShownConnected, ShownUSSD, ShownMessages, ShownConference)
}

// As names d and its text, for a step's description.
func (d Detail) As(text string) string {
	return map[Detail]string{
		ShownCaller: "the caller", ShownConnected: "the connected number", ShownUSSD: "the USSD text", ShownMessages: "the message indicator", ShownConference: "the conference",
	}[d] + " as " + cmp.Or(text, "nothing")
}
