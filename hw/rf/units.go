// Package rf holds the radio quantities that the rest of the bench shares.
//
// A DB is a ratio and a DBm is a power: two powers subtract to a ratio, and
// the compiler refuses to mix them any other way. Cell levels are given as
// reference signal energy per resource element (RS EPRE), in dBm/15 kHz, which
// is the quantity that a handset reports as RSRP.
package rf

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// DB is a gain, a loss or a difference of levels, in decibels.
type DB float64

// DBm is a power in decibels above one milliwatt.
type DBm float64

func (d DB) String() string  { return decimal(float64(d)) + " dB" }
func (p DBm) String() string { return decimal(float64(p)) + " dBm" }

// Plus is p after a gain, or after a loss if d is negative.
func (p DBm) Plus(d DB) DBm { return p + DBm(d) }

// Above is how much stronger p is than q.
func (p DBm) Above(q DBm) DB { return DB(p - q) }

// Abs drops the sign.
func (d DB) Abs() DB { return DB(math.Abs(float64(d))) }

// UnmarshalText reads "12.5" or "12.5 dB".
func (d *DB) UnmarshalText(text []byte) error {
	v, err := parseDecibels(string(text), "db")
	if err != nil {
		return fmt.Errorf("%q is not a number of dB, such as 12.5", text)
	}
	*d = DB(v)
	return nil
}

// UnmarshalText reads "-85", "-85 dBm" or "-85 dBm/15kHz".
func (p *DBm) UnmarshalText(text []byte) error {
	v, err := parseDecibels(string(text), "dbm/15khz", "dbm")
	if err != nil {
		return fmt.Errorf("%q is not a power in dBm, such as -85", text)
	}
	*p = DBm(v)
	return nil
}

// UnmarshalJSON reads a number; without it, encoding/json would want a string.
func (d *DB) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, (*float64)(d)) }

// UnmarshalJSON reads a number; without it, encoding/json would want a string.
func (p *DBm) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, (*float64)(p)) }

// Text pasted from a specification has typographic dashes and spaces.
var typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u2011", "-", "\u00a0", "", "\u202f", "", " ", "")

func parseDecibels(s string, units ...string) (float64, error) {
	s = strings.ToLower(typography.Replace(s))
	for _, unit := range units {
		if bare, ok := strings.CutSuffix(s, unit); ok {
			s = bare
			break
		}
	}
	v, err := strconv.ParseFloat(s, 64)
	if err == nil && (math.IsNaN(v) || math.Abs(v) > 1000) {
		err = strconv.ErrRange
	}
	return v, err
}

// decimal adds 0 so that a value that rounds to -0 loses its sign.
func decimal(v float64) string {
	return strconv.FormatFloat(math.Round(v*100)/100+0, 'f', -1, 64)
}
