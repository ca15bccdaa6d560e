package rigapi

import (
	"context"
	"fmt"

	"ltebench/internal/config/yamlfile"
)

// ProSeControl sends what TS 36.509 has for ProSe, and returns once each is sent.
type ProSeControl interface {
	UpdateLocation(ctx context.Context, at Position, altitude int16) error
	RequestProSeCounters(ctx context.Context) error
}

// ProSeFunction answers the device by itself, in a case whose Setup has ProSe.
type ProSeFunction interface {
	// Start begins with no knowledge of the device. Stop may come without it.
	Start() error
	Stop()
	// Alert returns once the device has fetched an alert for its last proximity request.
	Alert(ctx context.Context) error
}

// ProSeUser passes such a request to the device.
type ProSeUser interface {
	UseProSe(ctx context.Context, use ProSeUse) error
}

// ProSeUse is a request from the device's upper layers. Its texts hold no space or quote.
type ProSeUse struct {
	Action        ProSeAction `yaml:"prose,required"`
	Application   string      `yaml:"application"`
	ApplicationID string      `yaml:"application_id"` // to announce
	// To find, by EPC-level discovery:
	User       string `yaml:"user"`
	Target     string `yaml:"target"`
	RangeClass uint8  `yaml:"range_class"`
	TimeWindow uint16 `yaml:"time_window_min"`
}

// ProSeAction is what a user wants of ProSe.
type ProSeAction string

func (u ProSeUse) String() string {
	switch u.Action {
	case Announce:
		return fmt.Sprintf("announce %s for application %s", u.ApplicationID, u.Application)
	case Find:
		return fmt.Sprintf("look for user %s as user %s of application %s, by EPC-level discovery in range class %d for %d min",
			u.Target, u.User, u.Application, u.RangeClass, u.TimeWindow)
	case Communicate:
		return "transmit by direct communication"
	}
	return "stop using ProSe"
}

// The actions. Stop ends the others.
const (
	Communicate ProSeAction = "communicate"
	Announce    ProSeAction = "announce"
	Find        ProSeAction = "find"
	Stop        ProSeAction = "stop"
)

// UnmarshalText reads an action's name.
func (a *ProSeAction) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(a, text, Communicate, Announce, Find, Stop)
}
