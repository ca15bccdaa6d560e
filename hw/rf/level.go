package rf

import (
	"encoding/json"
	"fmt"
	"strings"
)

// OffCeiling is the strongest that a cell may be and still count as Off
// (TS 36.508 table 6.2.2.1-1).
const OffCeiling DBm = -145

// Level is an entry of a power table: an RS EPRE in dBm/15 kHz, or Off.
// The zero value is Off.
type Level struct {
	epre DBm
	on   bool
}

// At is the level of a cell that is on air.
func At(epre DBm) Level { return Level{epre: epre, on: true} }

// EPRE returns the power, and false for Off.
func (l Level) EPRE() (DBm, bool) { return l.epre, l.on }

// Equal reports whether both are Off or both are the same power.
func (l Level) Equal(m Level) bool { return l == m }

func (l Level) String() string {
	if !l.on {
		return "Off"
	}
	return l.epre.String()
}

// UnmarshalText reads a power, "Off", or a role of TS 36.508 table 6.2.2.1-1:
// "serving" or "non-suitable".
func (l *Level) UnmarshalText(text []byte) error {
	switch strings.ToLower(strings.Trim(string(text), " \"“”")) {
	case "off":
		*l = Level{}
	case "serving":
		*l = At(-85)
	case "non-suitable":
		*l = At(-115)
	default:
		var epre DBm
		if epre.UnmarshalText(text) != nil {
			return fmt.Errorf("%q is not a level: write dBm/15 kHz such as -85, or Off, serving or non-suitable", text)
		}
		if epre >= 0 {
			return fmt.Errorf("%q is far above any cell level: is the minus sign missing?", text)
		}
		*l = At(epre)
	}
	return nil
}

// MarshalJSON writes a number, or null for Off.
func (l Level) MarshalJSON() ([]byte, error) {
	if !l.on {
		return []byte("null"), nil
	}
	return json.Marshal(float64(l.epre))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (l *Level) UnmarshalJSON(data []byte) error {
	var epre *DBm
	if err := json.Unmarshal(data, &epre); err != nil {
		return err
	}
	*l = Level{}
	if epre != nil {
		*l = At(*epre)
	}
	return nil
}
