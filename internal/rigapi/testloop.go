package rigapi

import (
	"context"
	"fmt"

	"ltebench/testplans"
)

// TestControl sends the messages of TS 36.509, and returns once each is sent.
type TestControl interface {
	// ActivateTestMode has each attach activate the mode, until Network.Forget.
	ActivateTestMode(ctx context.Context, mode testplans.LoopMode) error
	CloseLoop(ctx context.Context, mode testplans.LoopMode, loop Loop) error
	OpenLoop(ctx context.Context) error
	RequestMBMSCounter(ctx context.Context) error
}

// Loop names the MTCH that test loop mode C counts (TS 36.509 clause 6.1).
type Loop struct {
	Area uint8 `yaml:"area"`
	MCH  uint8 `yaml:"mch"`
	LCID uint8 `yaml:"lcid"`
	// Sidelink takes the place of these in modes D and E.
	Sidelink SidelinkLoop
}

// SidelinkLoop is the set-up of test loop mode D or E.
type SidelinkLoop struct {
	Transmit bool `yaml:"transmit"`
	// Monitor is the code or the group that the first counter is for. With nil, that counts all.
	Monitor *uint16 `yaml:"monitor"`
}

// Describe continues a step's description.
func (l SidelinkLoop) Describe() string {
	switch {
	case l.Transmit:
		return ", transmitting"
	case l.Monitor != nil:
		return fmt.Sprint(", monitoring for ", *l.Monitor)
	}
	return ""
}
