package rigapi

import (
	"context"
	"time"

	"ltebench/internal/config/yamlfile"
)

// IMS is the bench's, and the far end of each call. It answers the device by
// itself. Each other method returns once its message is sent.
type IMS interface {
	// Prepare runs before each case, and says whether that uses the IMS.
	Prepare(ctx context.Context, used bool) error
	SetFarEnd(ctx context.Context, f FarEnd) error
	Do(ctx context.Context, order IMSOrder) error
	Provision(ctx context.Context, s Service, to ServiceStatus) error
	// SetCongestion rejects service requests with that T3346, or leaves them unanswered, or with neither serves them.
	SetCongestion(ctx context.Context, t3346 time.Duration, silent bool) error
}

// FarEnd is what becomes of the device's calls.
type FarEnd struct {
	Treatment Treatment `yaml:"far_end"`
	Number    Number    `yaml:"number"` // that answers, if not the one dialled
}

// Treatment is how far a far end takes a call.
type Treatment string

// IMSOrder is something that the IMS or a far end starts.
type IMSOrder struct {
	Command IMSCommand `yaml:"ims"`
	Number  Number     `yaml:"number"` // of the far end

	// These are of a call.
	Video         bool      `yaml:"video"`
	Withheld      bool      `yaml:"withheld"`
	Transport     Transport `yaml:"transport"`
	Preconditions *bool     `yaml:"preconditions"`
	ICSI          *bool     `yaml:"icsi"`

	Count uint8 `yaml:"count"` // of messages
	Text  Text  `yaml:"text"`  // of USSD
}

// UnmarshalText reads its name.
func (t *Treatment) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(t, text, "answers", "rings", "progress", "early-media", "trying", "silent", "busy")
}

// IMSCommand is what the IMS or a far end starts.
type IMSCommand string

// The commands.
const (
	IMSCall           IMSCommand = "call"
	IMSAnswer         IMSCommand = "answer"
	IMSEnd            IMSCommand = "end"
	IMSHold           IMSCommand = "hold"
	IMSResume         IMSCommand = "resume"
	IMSMessages       IMSCommand = "messages"
	IMSUSSDQuestion   IMSCommand = "ussd-question"
	IMSUSSDEnd        IMSCommand = "ussd-end"
	IMSDeregister     IMSCommand = "deregister"
	IMSReauthenticate IMSCommand = "reauthenticate"
)

// UnmarshalText reads one of them.
func (c *IMSCommand) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(c, text, IMSCall, IMSAnswer, IMSEnd, IMSHold, IMSResume, IMSMessages, IMSUSSDQuestion, IMSUSSDEnd, IMSDeregister, IMSReauthenticate)
}

// Transport is "udp" or "tcp", or empty to leave the choice to the IMS.
type Transport string

// UnmarshalText reads one of the two.
func (t *Transport) UnmarshalText(text []byte) error { return yamlfile.OneOf(t, text, "udp", "tcp") }
