package android

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"ltebench/internal/run/progress"
)

// Faults of the bench. So is any error that is neither a [RefusedError] nor
// errors.ErrUnsupported.
var (
	ErrNoADB       = errors.New("adb cannot be run")
	ErrUnreachable = errors.New("adb cannot reach the phone")
	// ErrNotAllowed is an ErrUnreachable that plugging the phone in again does not cure.
	ErrNotAllowed = fmt.Errorf("%w", ErrUnreachable)
	ErrLogGap     = errors.New("the phone's log was not read throughout")
)

// RefusedError is the phone's doing: a command reached it and was not carried out.
type RefusedError struct{ Command, Answer string }

func (e *RefusedError) Error() string {
	return fmt.Sprintf("the phone did not carry out `%s`: %s", e.Command, e.Answer)
}

// unsupportedError says what this phone cannot do.
type unsupportedError string

func (e unsupportedError) Error() string { return string(e) }
func (unsupportedError) Unwrap() error   { return errors.ErrUnsupported }

// linkError explains a call that adb itself could not complete.
func linkError(complaint string, cause error) error {
	state := Offline
	for _, s := range []State{Unauthorized, NoPermissions} {
		if strings.Contains(complaint, string(s)) {
			state = s
		}
	}
	if strings.Contains(complaint, "insufficient permissions") {
		state = NoPermissions
	}
	if complaint = excerpt(complaint); complaint == "" {
		complaint = cause.Error()
	}
	return fmt.Errorf("%w (%s): %s", state.err(), complaint, state.Remedy())
}

func (s State) err() error {
	if s == Unauthorized || s == NoPermissions {
		return ErrNotAllowed
	}
	return ErrUnreachable
}

// Seven digits or more may be an IMSI, an IMEI, an ICCID or a telephone number.
var identity = regexp.MustCompile(`\d(?:[ -]?\d){6,}`)

// safe makes text from the phone fit to store and to print.
func safe(text string) string {
	return progress.Printable(identity.ReplaceAllString(strings.Join(strings.Fields(text), " "), "…"))
}

// excerpt is safe, and short enough for an error.
func excerpt(text string) string {
	const most = 200
	runes := []rune(safe(text))
	if len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return string(runes)
}
