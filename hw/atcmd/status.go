package atcmd

import (
	"cmp"
	"context"
	"errors"

	"ltebench/hw/rf"
	"ltebench/internal/proto/v250"
)

// Status is what a device says of itself at one moment. Nil means unknown.
type Status struct {
	Registration  *RegistrationState
	RejectCause   *uint8 // an EMM cause (TS 24.301 annex A)
	IMSRegistered *bool
	SIM           SIMState

	// The serving LTE cell.
	TAC    *uint16
	CellID *uint32
	PCI    *uint16
	EARFCN *rf.EARFCN
	Band   *rf.Band
	Signal rf.Signal
}

// Status asks for all that the device will tell. It needs no Init, and leaves the
// radio and every setting as they were. A query that is refused, unreadable or
// unanswered leaves its values unknown; only a device that answers nothing, or
// restarts, gives an error.
func (m *Modem) Status(ctx context.Context) (Status, error) {
	var (
		s Status
		r readings
	)
	registration, mode, err := m.readRegistration(ctx, m.askOnce)
	if fatal(err) {
		return s, err
	}
	if err == nil {
		s.Registration, s.RejectCause = &registration.State, registration.RejectCause
	}
	lines, err := m.askBriefly(ctx, "AT+CIREG?")
	if fatal(err) {
		return s, err
	}
	if n, ok := v250.LastResult(lines, "+CIREG").At(1).Number(10, 1); ok { // TS 27.007 clause 8.71
		r[imsRegistered] = new(float64(n))
	}
	if err := m.measure(ctx, m.askBriefly, &r, imsRegistered); fatal(err) {
		return s, err
	}
	if s.SIM, err = m.readSIM(ctx, m.askBriefly); fatal(err) {
		return s, err
	}
	s.TAC, s.CellID = withoutPlaceholders(registration.Registered(), as[uint16](r[tac]), as[uint32](r[cellID]))
	if registration.Registered() && (mode == "0" || mode == "1") && cmp.Or(registration.CellID, s.CellID) == nil {
		if registration, err = m.locate(ctx, mode); fatal(err) {
			return s, err
		}
	}
	if registration.onLTE() {
		s.TAC, s.CellID = cmp.Or(registration.TAC, s.TAC), cmp.Or(registration.CellID, s.CellID)
	}
	if s.Signal = r.signal(); s.CellID != nil || s.Signal.RSRP != nil { // zeros are placeholders otherwise
		s.PCI, s.EARFCN, s.Band = as[uint16](r[pci]), as[rf.EARFCN](r[earfcn]), as[rf.Band](r[band])
	}
	if n := r[imsRegistered]; n != nil {
		s.IMSRegistered = new(*n == 1)
	}
	return s, nil
}

// locate raises the mode of +CEREG, in which it tells the cell, for one query.
func (m *Modem) locate(ctx context.Context, mode string) (Registration, error) {
	if _, err := m.askBriefly(ctx, "AT+CEREG=2"); err != nil {
		return Registration{}, err
	}
	r, _, err := m.readRegistration(ctx, m.askBriefly)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), m.port.profile.Timeout)
	defer cancel()
	_, errRestore := m.askBriefly(ctx, "AT+CEREG="+mode)
	return r, cmp.Or(err, errRestore)
}

// fatal reports whether err leaves no point in asking anything else.
func fatal(err error) bool {
	return err != nil && !declined(err) && !errors.Is(err, v250.ErrUnreadable) && !errors.Is(err, ErrUnsupported)
}

func (m *Modem) askOnce(ctx context.Context, command string) ([]string, error) {
	return m.CommandOnce(ctx, command, 0)
}

// askBriefly sends a query that the device may lack, and so may ignore.
func (m *Modem) askBriefly(ctx context.Context, command string) ([]string, error) {
	p := m.port.profile
	return m.CommandOnce(ctx, command, p.timeoutOf(command, min(p.QueryTimeout, p.Timeout)))
}
