package atcmd

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ltebench/internal/proto/v250"
)

// value says where a number is in an answer, and how it is coded.
type value struct {
	locator
	Prefix  string             `yaml:"prefix"`
	Radix   radix              `yaml:"radix"`
	Words   map[string]float64 `yaml:"words"`
	Unknown []string           `yaml:"unknown"`
	Min     *float64           `yaml:"min"` // as sent, like Unknown
	Max     *float64           `yaml:"max"`
	Scale   *float64           `yaml:"scale"`
	Offset  float64            `yaml:"offset"`
}

// radix is true for hex.
type radix bool

func (r *radix) UnmarshalText(text []byte) error {
	if *r = string(text) == "16"; !*r && string(text) != "10" {
		return fmt.Errorf("%.20q is not a radix: write 10 or 16", text)
	}
	return nil
}

// split returns the digits of text and their base. 0x means hex in any case.
func (r radix) split(text string) (string, int) {
	if bare := v250.WithoutRadix(text, 16); bool(r) || len(bare) < len(text) {
		return bare, 16
	}
	return text, 10
}

var decimal = regexp.MustCompile(`(?i)^([-+]?[0-9]+(?:\.[0-9]*)?) *(?:dBm?)?$`)

// read returns false for whatever is absent, marked unknown or not a number.
func (v *value) read(text string) (float64, bool) {
	for word, n := range v.Words {
		if strings.EqualFold(word, text) {
			return n, true
		}
	}
	text = strings.TrimSpace(strings.TrimPrefix(strings.ToLower(text), strings.ToLower(v.Prefix)))
	n, ok := v.parse(text)
	if !ok || v.Min != nil && n < *v.Min || v.Max != nil && n > *v.Max || slices.ContainsFunc(v.Unknown, func(marker string) bool {
		m, ok := v.parse(marker)
		return ok && m == n
	}) {
		return 0, false
	}
	if v.Scale != nil {
		n *= *v.Scale
	}
	return math.Round((n+v.Offset)*1000) / 1000, true // tenths are not exact in binary
}

func (v *value) parse(text string) (float64, bool) {
	if bare, base := v.Radix.split(text); base == 16 {
		n, err := strconv.ParseUint(bare, base, 52)
		return float64(n), err == nil
	}
	found := decimal.FindStringSubmatch(text)
	if found == nil {
		return 0, false
	}
	n, err := strconv.ParseFloat(found[1], 64)
	return n, err == nil
}
