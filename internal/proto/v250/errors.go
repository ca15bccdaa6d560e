package v250

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const maxCommand = 2048

// CheckCommand refuses text that is not one command line.
func CheckCommand(command string) error {
	if len(command) < 2 || len(command) > maxCommand || !strings.EqualFold(command[:2], "AT") ||
		strings.ContainsFunc(command, func(r rune) bool { return r < ' ' || r > '~' }) {
		return fmt.Errorf("%.60q is not an AT command: write one line of ASCII that starts with AT, up to %d characters", Mask(command), maxCommand)
	}
	return nil
}

// ErrUnreadable is in every error of Unexpected.
var ErrUnreadable = errors.New("cannot read the answer to")

// Unexpected is the error for an answer that has not the form that it should.
func Unexpected(command string, lines []string) error {
	return fmt.Errorf("%w %s, %.120q: check the device profile", ErrUnreadable, command, Mask(strings.Join(lines, "\n")))
}

// What CardFault may name.
const (
	SIMAbsent  = "SIM not inserted"
	SIMPIN     = "SIM PIN required"
	SIMPUK     = "SIM PUK required"
	SIMFailure = "SIM failure"
	SIMBusy    = "SIM busy"
)

// CardFault names the state of the USIM that caused a final result code, if one did
// (TS 27.007 clause 9.2.1, TS 27.005 clause 3.2.5).
func CardFault(result string) string {
	name, value := SplitResult(result)
	for _, s := range []struct {
		cme, cms int
		text     string
	}{
		{10, 310, SIMAbsent}, {11, 311, SIMPIN}, {12, 316, SIMPUK},
		{13, 313, SIMFailure}, {14, 314, SIMBusy}, {15, 315, "SIM wrong"},
	} {
		code := s.cme
		if name == "+CMS ERROR" {
			code = s.cms
		}
		if value == strconv.Itoa(code) || strings.EqualFold(strings.TrimPrefix(value, "(U)"), s.text) {
			return s.text
		}
	}
	return ""
}
