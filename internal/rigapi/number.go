package rigapi

import (
	"fmt"
	"regexp"
)

// Number is an international one, which no network takes for an emergency number.
type Number string

// The far end's number unless a step names one, from a range kept for fiction;
// and the emergency number that every device knows (TS 22.101 clause 10.1.1).
const (
	DefaultNumber   Number = "+15555550101"
	EmergencyNumber Number = "112"
)

// UnmarshalText takes a plus and 7 to 13 digits.
func (n *Number) UnmarshalText(text []byte) error {
	if *n = Number(text); !validNumber.Match(text) {
		return fmt.Errorf("%.30q is not an international number: write a plus and 7 to 13 digits, as in %s", text, DefaultNumber)
	}
	return nil
}

var (
	validNumber = regexp.MustCompile(`^\+[1-9][0-9]{6,12}$`)
	validText   = regexp.MustCompile(`^[ !#-\[\]-~]{1,160}$`)
)

// Text is what an AT port can carry between quotes.
type Text string

// UnmarshalText takes one line of ASCII.
func (t *Text) UnmarshalText(text []byte) error {
	if *t = Text(text); !validText.Match(text) {
		return fmt.Errorf("%.40q is not a text for a device: write up to 160 characters of ASCII, without quotes and backslashes", text)
	}
	return nil
}
