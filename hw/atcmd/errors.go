package atcmd

import (
	"errors"
	"strings"

	"ltebench/internal/proto/v250"
)

// Why a command failed, if it was not refused. Test with [errors.Is].
var (
	// ErrTimeout means that no answer came in time. The port stays usable.
	ErrTimeout = errors.New("the device did not answer")
	// ErrGone means that the link was hung up or closed. The port is unusable,
	// unless the error also wraps ErrReset: then the link may return.
	ErrGone = errors.New("the AT port is gone")
	// ErrReset means that the device restarted before it answered.
	ErrReset = errors.New("the device restarted")
	// ErrUnsupported means that the device has no way to do what was asked.
	ErrUnsupported = errors.New("unsupported")
)

// silentError is a time-out in which the device answered nothing at all, not
// only one command.
type silentError struct{ error }

func (e silentError) Unwrap() error { return e.error }

// declined reports whether err is a device's way of not having a command:
// a refusal, or no answer to just that one.
func declined(err error) bool {
	_, refused := errors.AsType[*RefusedError](err)
	_, silent := errors.AsType[silentError](err)
	return refused || errors.Is(err, ErrTimeout) && !silent
}

// RefusedError is a final result code other than OK.
type RefusedError struct {
	Command string // masked as in a Line
	Result  string // "ERROR", "+CME ERROR: 10", "+CMS ERROR: 303", "NO CARRIER"
}

func (e *RefusedError) Error() string {
	text := "the device refused " + e.Command + ": " + e.Result
	if state := v250.CardFault(e.Result); state != "" && !strings.Contains(strings.ToLower(e.Result), strings.ToLower(state)) {
		text += " (" + state + ")"
	}
	return text
}

// lacksCommand reports whether err is a refusal that the USIM does not explain.
func lacksCommand(err error) bool {
	refused, ok := errors.AsType[*RefusedError](err)
	return ok && v250.CardFault(refused.Result) == ""
}
