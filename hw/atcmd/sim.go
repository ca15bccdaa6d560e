package atcmd

import (
	"context"
	"errors"
	"strings"

	"ltebench/internal/proto/v250"
)

// SIMState says whether the USIM can be used.
type SIMState uint8

// The states of a USIM.
const (
	SIMUnknown SIMState = iota
	SIMReady
	SIMNeedsPIN
	SIMNeedsPUK
	SIMAbsent // or it does not respond, which devices cannot tell apart
)

func (s SIMState) String() string {
	if s > SIMAbsent {
		s = SIMUnknown
	}
	return [...]string{"unknown", "ready", "PIN", "PUK", "absent"}[s]
}

// SIM asks for the state of the USIM, and waits for one that is starting. A
// device that will not say gives SIMUnknown and no error. Call Init first, or an
// absent card is only an ERROR; and note that AT+CFUN=0 may hide the card.
func (m *Modem) SIM(ctx context.Context) (SIMState, error) { return m.readSIM(ctx, m.Command) }

func (m *Modem) readSIM(ctx context.Context, send sender) (SIMState, error) {
	lines, err := send(ctx, "AT+CPIN?")
	state := strings.ToUpper(v250.LastResult(lines, "+CPIN").At(0).Text)
	if refused, ok := errors.AsType[*RefusedError](err); ok {
		state, err = v250.CardFault(refused.Result), nil
	}
	switch state {
	case "READY", "SIM PIN2", "SIM PUK2": // PIN2 guards nothing that an attach needs
		return SIMReady, err
	case "SIM PIN", v250.SIMPIN:
		return SIMNeedsPIN, err
	case "SIM PUK", v250.SIMPUK:
		return SIMNeedsPUK, err
	case "NOT INSERTED", "SIM NOT INSERTED", "SIM REMOVED", v250.SIMAbsent, v250.SIMFailure:
		return SIMAbsent, err
	}
	return SIMUnknown, err
}
