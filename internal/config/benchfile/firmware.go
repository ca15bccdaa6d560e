package benchfile

import (
	"fmt"
	"regexp"
	"strings"
)

// Firmware is the version that a model rig's device gives as its own.
type Firmware string

// The model answers AT+CGMR with it, so it must not look like OK, ERROR or a report.
var validFirmware = regexp.MustCompile(`^[A-Za-z0-9][ -~]{0,63}$`)

// UnmarshalText reads one line.
func (f *Firmware) UnmarshalText(text []byte) error {
	if *f = Firmware(text); !validFirmware.Match(text) || !strings.ContainsAny(string(text), "0123456789") {
		return fmt.Errorf("%.70q is not a version: write up to 64 ASCII characters, with a digit among them and a letter or digit first", text)
	}
	return nil
}
