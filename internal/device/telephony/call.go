// Package telephony works a module's calls, USSD and supplementary services with
// the commands of TS 27.007.
package telephony

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/internal/proto/v250"
)

// Modem adds them to an AT port.
type Modem struct{ *atcmd.Modem }

// networkPatience is for a command that the device passes on to the network.
const networkPatience = time.Minute

// CallState is the <stat> of +CLCC (TS 27.007 clause 7.18).
type CallState uint8

// The states of a call.
const (
	Active CallState = iota
	Held
	Dialling
	Alerting
	Incoming
	Waiting
)

// Call is one that the device has.
type Call struct {
	State      CallState
	Conference bool
	Number     string // empty if the device shows none
}

// Dial is a call to make.
type Dial struct {
	Number string
	Video  bool
	// Withhold overrides the subscription's restriction of the caller's identity. It is for voice.
	Withhold *bool
	// ConnectedLine asks for that report. Many devices then answer only once the call is.
	ConnectedLine bool
}

var (
	validNumber = regexp.MustCompile(`^\+?[0-9]{1,20}$`)
	validUSSD   = regexp.MustCompile(`^[ !#-\[\]-~]{1,160}$`)
)

func checkNumber(number string) error {
	if !validNumber.MatchString(number) {
		return fmt.Errorf("%.30q is not a telephone number", number)
	}
	return nil
}

// numberAt reads <number>,<type>. Type 145 may come without its plus.
func numberAt(f v250.Fields, i int) string {
	number := f.At(i).Text
	if !validNumber.MatchString(number) {
		return ""
	} else if f.At(i+1).Text == "145" {
		return "+" + strings.TrimPrefix(number, "+")
	}
	return number
}

// lacksCommand reports whether err is a refusal that the USIM does not explain.
func lacksCommand(err error) bool {
	refused, ok := errors.AsType[*atcmd.RefusedError](err)
	return ok && v250.CardFault(refused.Result) == ""
}

// unlessLacking makes a device's refusal of a command into atcmd.ErrUnsupported. It does not
// wrap the refusal, which would be charged to the device.
func unlessLacking(what string, err error) error {
	if lacksCommand(err) {
		return fmt.Errorf("%s on the AT port is %w: %s", what, atcmd.ErrUnsupported, err.Error())
	}
	return err
}

// Dial starts a call. A video call takes +CDEFMP and +CDU (TS 27.007 clause 13),
// and wraps [atcmd.ErrUnsupported] on a device without them.
func (m Modem) Dial(ctx context.Context, d Dial) error {
	if err := checkNumber(d.Number); err != nil {
		return err
	}
	if _, err := m.Command(ctx, "AT+COLP="+bit(d.ConnectedLine)); err != nil && !lacksCommand(err) {
		return err
	}
	command := "ATD" + d.Number
	switch {
	case d.Withhold == nil:
	case *d.Withhold:
		command += "I"
	default:
		command += "i"
	}
	command += ";"
	if d.Video {
		if _, err := m.Command(ctx, `AT+CDEFMP=1,"m=audio\0D\0Am=video"`); err != nil {
			return unlessLacking("a video call", err)
		}
		command = `AT+CDU=1,"tel:` + d.Number + `",1,1`
	}
	_, err := m.CommandOnce(ctx, command, networkPatience)
	return err
}

func bit(b bool) string {
	if b {
		return "1"
	}
	return "0"
}

// Calls lists the device's calls, but not the data connections that some list with them.
func (m Modem) Calls(ctx context.Context) (calls []Call, err error) {
	const command, dataMode = "AT+CLCC", "1"
	lines, err := m.Command(ctx, command)
	for _, line := range lines {
		if name, value := v250.SplitResult(line); name == "+CLCC" {
			f := v250.SplitFields(value)
			state, ok := f.At(2).Number(10, 255)
			if !ok {
				return nil, v250.Unexpected(command, lines)
			}
			// A higher state is some vendors' for a call that is ending.
			if number := numberAt(f, 5); CallState(state) <= Waiting && (f.At(3).Text != dataMode || number != "") {
				calls = append(calls, Call{CallState(state), f.At(4).Text == "1", number})
			}
		}
	}
	return calls, unlessLacking("listing calls", err)
}

// Control is something that a user does with the calls that there are.
type Control string

// The controls (TS 27.007 clauses 6.5 and 7.13).
const (
	Answer   Control = "ATA"
	HangUp   Control = "AT+CHUP"
	Reject   Control = "AT+CHLD=0" // the waiting call
	Swap     Control = "AT+CHLD=2" // holds the active call, and takes the waiting or held one
	Join     Control = "AT+CHLD=3"
	Transfer Control = "AT+CHLD=4"
)

// Control returns once the device has taken the command.
func (m Modem) Control(ctx context.Context, c Control) error {
	_, err := m.CommandOnce(ctx, string(c), networkPatience)
	return err
}

// Deflect sends the call that rings to another number.
func (m Modem) Deflect(ctx context.Context, number string) error {
	if err := checkNumber(number); err != nil {
		return err
	}
	return unlessLacking("deflecting a call", m.Control(ctx, Control(`AT+CTFR="`+number+`"`)))
}

// SendUSSD starts a USSD session, or answers in one. What comes back goes to a Display.
func (m Modem) SendUSSD(ctx context.Context, text string) error {
	if !validUSSD.MatchString(text) {
		return fmt.Errorf("%.40q is not up to 160 characters of ASCII without quotes and backslashes", text)
	}
	if _, err := m.Command(ctx, `AT+CSCS="IRA"`); err != nil && !lacksCommand(err) {
		return err
	}
	return m.Control(ctx, Control(`AT+CUSD=1,"`+text+`",15`))
}

var indicatorName = regexp.MustCompile(`\(\s*"([^"]*)"`)

// MessagesWait reads the voice mail indicator of +CIND. TS 27.007 names none, so
// the error wraps [atcmd.ErrUnsupported] for most devices.
func (m Modem) MessagesWait(ctx context.Context) (bool, error) {
	const what = "reading the voice mail indicator"
	lines, err := m.Command(ctx, "AT+CIND=?")
	if err != nil {
		return false, unlessLacking(what, err)
	}
	i := slices.IndexFunc(indicatorName.FindAllStringSubmatch(strings.Join(lines, ""), -1), func(name []string) bool {
		return slices.Contains([]string{"vmwait1", "voicemail", "voice mail"}, strings.ToLower(name[1]))
	})
	if i < 0 {
		return false, fmt.Errorf("%s on the AT port is %w", what, atcmd.ErrUnsupported)
	}
	if lines, err = m.Command(ctx, "AT+CIND?"); err != nil {
		return false, err
	}
	n, ok := v250.LastResult(lines, "+CIND").At(i).Number(10, 255)
	if !ok {
		return false, v250.Unexpected("AT+CIND?", lines)
	}
	return n != 0, nil
}
