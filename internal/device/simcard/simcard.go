// Package simcard gets a module's USIM ready for a test network: it wakes the
// card, and reads and clears its list of forbidden PLMNs.
package simcard

import (
	"context"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/internal/proto/v250"
	"ltebench/internal/wait"
)

// Wake is Modem.SIM, but first takes a device that hides its card from AT+CFUN=0
// to flight mode. The radio stays as it was.
func Wake(ctx context.Context, m *atcmd.Modem) (atcmd.SIMState, error) {
	state, err := m.SIM(ctx)
	if err != nil || state != atcmd.SIMAbsent && state != atcmd.SIMUnknown {
		return state, err
	}
	// A device that will not tell its mode is taken at its word about the card.
	if lines, _ := m.Command(ctx, "AT+CFUN?"); v250.LastResult(lines, "+CFUN").At(0).Text != "0" {
		return state, nil
	}
	if _, err := m.Command(ctx, "AT+CFUN=4"); err != nil {
		return atcmd.SIMUnknown, err
	}
	// Until the card has started, some devices call it absent and not busy.
	for range 5 {
		if state, err = m.SIM(ctx); err != nil || state != atcmd.SIMAbsent {
			break
		}
		if err := wait.For(ctx, time.Second); err != nil {
			return atcmd.SIMUnknown, err
		}
	}
	return state, err
}
