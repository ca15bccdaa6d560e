package cellconfig

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/rrc"
)

// Access is the part of a CellConfig that says who may use the cell.
type Access struct {
	PLMN      Relation    `yaml:"plmn"`
	SSAC      *SSAC       `yaml:"ssac"`
	ACBarring *ACBarring  `yaml:"ac_barring"`
	ACDC      []ACDCEntry `yaml:"acdc"` // of a UTRAN cell, from category 1
}

// Relation is what the network is to the USIM. If it is empty, the case does not mind.
type Relation string

func (a Access) with(change Access) Access {
	if a.SSAC, a.ACBarring = cmp.Or(change.SSAC, a.SSAC), cmp.Or(change.ACBarring, a.ACBarring); change.ACDC != nil {
		a.ACDC = change.ACDC
	}
	a.PLMN = cmp.Or(change.PLMN, a.PLMN)
	return a
}

func (a Access) parts() (parts []string) {
	if a.PLMN != "" {
		parts = append(parts, fmt.Sprintf("the %s PLMN", a.PLMN))
	}
	if s := a.SSAC; s != nil {
		parts = append(parts, fmt.Sprintf("SSAC with voice %s and video %s", s.Voice, s.Video))
	}
	if b := a.ACBarring; b != nil {
		parts = append(parts, fmt.Sprintf("originating data %s, with skip for %s", b.Data, cmp.Or(b.Skip, NoServices)))
	}
	if a.ACDC != nil {
		parts = append(parts, fmt.Sprintf("ACDC categories %v", a.ACDC))
	}
	return parts
}

// The relations.
const (
	Home    Relation = "home"
	Visited Relation = "visited"
)

// UnmarshalText reads one of them.
func (r *Relation) UnmarshalText(text []byte) error { return yamlfile.OneOf(r, text, Home, Visited) }

// SSAC is SIB2's ssac-BarringForMMTEL-Voice and -Video.
type SSAC struct {
	Voice Barring `yaml:"voice"`
	Video Barring `yaml:"video"`
}

// ACBarring is SIB2's ac-BarringForMO-Data, and the calls that may skip it.
type ACBarring struct {
	Data Barring  `yaml:"mo_data"`
	Skip Services `yaml:"skip"`
}

// Barring is AC-BarringConfig. The zero value bars nothing, and is not broadcast.
type Barring struct {
	Factor  Share         `yaml:"factor,required"` // of the attempts, which pass
	Time    time.Duration `yaml:"time"`
	Special []uint8       `yaml:"special"` // those of the access classes 11 to 15 that it bars too
}

// IsSpecialClass is true of the access classes 11 to 15.
func IsSpecialClass(class uint8) bool { return class >= 11 && class <= 15 }

// Bars is false of a factor of 1.
func (b Barring) Bars() bool { return b.Time != 0 }

// Percent is the factor as RRC has it.
func (b Barring) Percent() uint8 { return uint8(math.Round(100 * float64(b.Factor))) }

// SpecialAC is ac-BarringForSpecialAC.
func (b Barring) SpecialAC() (bits uint8) {
	for _, class := range b.Special {
		bits |= 1 << (15 - class)
	}
	return bits
}

// UnmarshalNode reads a factor and a time, or the word none.
func (b *Barring) UnmarshalNode(n *yamlfile.Node) error {
	type plain Barring
	if strings.EqualFold(n.Text, "none") {
		return nil
	}
	switch err := n.Decode((*plain)(b)); {
	case err != nil:
		return err
	case b.Factor == 1:
		*b = Barring{}
	case !slices.Contains(rrc.BarringPercents(), b.Percent()) || math.Abs(100*float64(b.Factor)-float64(b.Percent())) > 1e-6:
		return n.Errorf("factor must be 1, or in percent one of %v", rrc.BarringPercents())
	case !slices.Contains(rrc.BarringTimes(), b.Time):
		return n.Errorf("time must be 4s, 8s, 16s, 32s, 64s, 128s, 256s or 512s")
	case slices.ContainsFunc(b.Special, func(class uint8) bool { return !IsSpecialClass(class) }):
		return n.Errorf("special lists access classes from 11 to 15")
	}
	return nil
}

func (b Barring) String() string {
	switch {
	case !b.Bars():
		return "not barred"
	case len(b.Special) > 0:
		return fmt.Sprintf("barred with factor %g for %gs, for classes %v too", b.Factor, b.Time.Seconds(), b.Special)
	}
	return fmt.Sprintf("barred with factor %g for %gs", b.Factor, b.Time.Seconds())
}

// Share is a probability.
type Share float64

// Services is a set of MMTel's two. If it is empty, nothing is said of them.
type Services string

// UnmarshalText reads 0.3, 30% or RRC's p30.
func (s *Share) UnmarshalText(text []byte) error {
	number, prefixed := strings.CutPrefix(strings.ToLower(strings.TrimSpace(string(text))), "p")
	number, suffixed := strings.CutSuffix(number, "%")
	f, err := yamlfile.ParseNumber(number)
	if prefixed || suffixed {
		f /= 100
	}
	if *s = Share(f); err != nil || f < 0 || f > 1 {
		return fmt.Errorf("%.40q is not a share from 0 to 1: write 0.3, 30%% or p30", text)
	}
	return nil
}

// The sets.
const (
	NoServices   Services = "none"
	OnlyVoice    Services = "voice"
	OnlyVideo    Services = "video"
	BothServices Services = "both"
)

// UnmarshalText also reads the word unset, which a table may need.
func (s *Services) UnmarshalText(text []byte) error {
	err := yamlfile.OneOf(s, text, NoServices, OnlyVoice, OnlyVideo, BothServices, "unset")
	if *s == "unset" {
		*s = ""
	}
	return err
}

// Voice reports whether s has MMTel voice.
func (s Services) Voice() bool { return s == OnlyVoice || s == BothServices }

// Video reports whether s has MMTel video.
func (s Services) Video() bool { return s == OnlyVideo || s == BothServices }

// ACDCEntry is what SIB25 says of one category.
type ACDCEntry string

// The entries.
const (
	Open   ACDCEntry = "open"
	Barred ACDCEntry = "barred"
)

// UnmarshalText reads one of them.
func (e *ACDCEntry) UnmarshalText(text []byte) error { return yamlfile.OneOf(e, text, Open, Barred) }
