package atcmd

import (
	"context"
	"errors"
	"fmt"
	"math"

	"ltebench/internal/proto/v250"
)

// RegistrationState is the <stat> of +CEREG (TS 27.007 clause 10.1.22). Higher values exist.
type RegistrationState uint8

// The registration states.
const (
	NotRegistered RegistrationState = iota
	Home
	Searching
	Denied
	Unknown // as out of coverage
	Roaming
)

func (s RegistrationState) String() string {
	if s > Roaming {
		return fmt.Sprintf("status %d", uint8(s))
	}
	return [...]string{"not registered", "home", "searching", "denied", "unknown", "roaming"}[s]
}

// Registered reports whether the state is one of being attached. Some devices
// use the "SMS only" and "CSFB not preferred" states of +CREG for that too.
func (s RegistrationState) Registered() bool {
	return s == Home || s == Roaming || s == 6 || s == 7 || s == 9 || s == 10
}

// Registration is the device's EPS registration. Nil means that it did not say.
type Registration struct {
	State       RegistrationState
	TAC         *uint16
	CellID      *uint32
	AcT         *uint8 // the access technology; 7 is LTE
	RejectCause *uint8 // an EMM cause (TS 24.301 annex A)
}

// Registered reports whether the device is attached, at home or roaming.
func (r Registration) Registered() bool { return r.State.Registered() }

// onLTE is false if the device names an access technology that has no E-UTRA cell.
func (r Registration) onLTE() bool {
	return r.AcT == nil || *r.AcT >= 7 && *r.AcT != 11 && *r.AcT != 12 // u-blox uses 8 for Cat M1
}

// Registration asks for the present state.
func (m *Modem) Registration(ctx context.Context) (Registration, error) {
	r, _, err := m.readRegistration(ctx, m.Command)
	return r, err
}

// readRegistration also returns <n>, which says how much the device reports.
func (m *Modem) readRegistration(ctx context.Context, send sender) (r Registration, mode string, err error) {
	const command = "AT+CEREG?"
	lines, err := send(ctx, command)
	if err != nil {
		return r, "", err
	}
	if f := v250.LastResult(lines, "+CEREG"); len(f) > 1 {
		if r, err := parseRegistration(f[1:]); err == nil {
			return r, f[0].Text, nil
		}
	}
	return r, "", v250.Unexpected(command, lines)
}

// isRegistrationURC tells "stat,tac,ci,AcT" from the answer to a query, which
// has <n> in front, and from the answer to a test, which is a range.
func isRegistrationURC(f v250.Fields) bool {
	small := func(f v250.Field) bool { return !f.Quoted && len(f.Text) <= 2 && v250.OnlyOf(f.Text, v250.Digits) }
	switch n, ok := f.At(0).Number(10, math.MaxUint8); {
	case !ok:
		return false
	case n > 5: // no <n> is as high
		return true
	case len(f[0].Text) > 2 || f[0].Quoted: // a device that pads or quotes every number
		return f.At(1).Text == "" || f.At(1).Quoted && len(f.At(1).Text) > 2
	case !small(f.At(1)):
		return true
	case f.At(2).Quoted:
		return false
	}
	// The second is <stat>, or a TAC with neither quotes nor leading zeros.
	act, _ := f.At(3).Number(10, math.MaxUint8)
	return len(f) == 3 && f[2].Text != "" || len(f) == 4 && small(f[3]) && act >= 7
}

// What devices report when they have no cell.
const (
	noTAC  = 0xfffe // reserved by TS 23.003 clause 19.4.2.3
	noCell = 1<<28 - 1
)

// parseRegistration takes the fields from <stat> on.
func parseRegistration(f v250.Fields) (Registration, error) {
	status, ok := f.At(0).Number(10, math.MaxUint8)
	if !ok {
		return Registration{}, errors.New("the registration status is not a number")
	}
	// Some put a routing area or MME code after the TAC, as in +CGREG. The cell
	// then stands where <AcT> should, and <AcT> where the type of cause should.
	causeType, _ := f.At(4).Number(10, math.MaxUint8)
	if len(f.At(3).Text) > 3 && len(f.At(2).Text) <= 2 || len(f) == 5 && causeType >= 7 {
		f = append(f[:2:2], f[3:]...)
	}
	r := Registration{State: RegistrationState(status), AcT: optional[uint8](f.At(3), 10, math.MaxUint8-1)}
	r.TAC, r.CellID = withoutPlaceholders(r.Registered(),
		optional[uint16](f.At(1), 16, math.MaxUint16), optional[uint32](f.At(2), 16, noCell-1))
	if f.At(4).Text == "0" { // any other type of cause is the manufacturer's own
		r.RejectCause = optional[uint8](f.At(5), 10, math.MaxUint8)
	}
	if r.RejectCause != nil && *r.RejectCause == 0 { // there is no cause 0
		r.RejectCause = nil
	}
	return r, nil
}

// withoutPlaceholders drops the zeros and Fs of a device that has no cell.
func withoutPlaceholders(registered bool, tac *uint16, cell *uint32) (*uint16, *uint32) {
	blankTAC := tac != nil && (*tac == 0 || *tac >= noTAC)
	if cell != nil && (*cell == 0 && (!registered || blankTAC) || *cell == math.MaxUint16 && blankTAC) {
		cell = nil
	}
	if blankTAC && (!registered || cell == nil || *tac == noTAC) {
		tac = nil
	}
	return tac, cell
}

func optional[T uint8 | uint16 | uint32](f v250.Field, base int, limit uint64) *T {
	if n, ok := f.Number(base, limit); ok {
		return new(T(n))
	}
	return nil
}
