package atcmd

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ltebench/hw/rf"
	"ltebench/internal/proto/v250"
)

const maxBand = 256 // TS 36.331 maxFBI2

// bandLayout is an answer that tells the enabled LTE bands.
type bandLayout struct {
	shape
	Mask *bandMask `yaml:"mask"`
	List *value    `yaml:"list"` // from its v250.Field to the end of the line
}

// bandMask has a bit for each band.
type bandMask struct {
	locator
	Radix radix `yaml:"radix"`
	First uint8 `yaml:"first"` // the band of the lowest bit, if not 1
}

func (l bandLayout) check() error {
	var locators []locator
	if l.Mask != nil {
		locators = append(locators, l.Mask.locator)
	}
	if l.List != nil {
		locators = append(locators, l.List.locator)
	}
	return l.checkWith(locators...)
}

func (l bandLayout) read(lines []string) (bands []rf.Band) {
	found, _, ok := l.find(lines)
	if ok && l.Mask != nil {
		bands = l.Mask.read(found.text(l.Mask.locator))
	}
	if !ok || l.List == nil {
		return bands
	}
	items := v250.Fields{{Text: found.text(l.List.locator)}}
	if l.List.Field > 0 {
		items = found.fields(l.List.locator)
	}
	for _, item := range items {
		for text := range strings.FieldsFuncSeq(item.Text, func(r rune) bool { return strings.ContainsRune(":, ", r) }) {
			if n, ok := l.List.read(text); ok && band.possible(n) {
				bands = append(bands, rf.Band(n))
			}
		}
	}
	return bands
}

func (m *bandMask) read(text string) (bands []rf.Band) {
	bits, ok := new(big.Int).SetString(m.Radix.split(text))
	first := max(int(m.First), 1)
	for b := first; ok && bits.Sign() > 0 && b <= maxBand; b++ {
		if bits.Bit(b-first) == 1 {
			bands = append(bands, rf.Band(b))
		}
	}
	return bands
}

// Bands lists the LTE bands that are enabled, in rising order. Some devices also
// enable bands that their radio lacks. TS 27.007 has no such query, so the error
// wraps [ErrUnsupported] unless one of the profile's gives a band.
func (m *Modem) Bands(ctx context.Context) ([]rf.Band, error) {
	failure := fmt.Errorf("the profile %s has no query for them", m.port.profile.Name)
	for _, q := range m.port.profile.Bands {
		if len(q.Layouts) == 0 {
			continue
		}
		lines, err := m.askBriefly(ctx, string(q.Command))
		if failure = err; declined(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		var bands []rf.Band
		for _, l := range q.Layouts {
			bands = append(bands, l.read(lines)...)
		}
		if slices.Sort(bands); len(bands) > 0 {
			return slices.Compact(bands), nil
		}
		failure = v250.Unexpected(string(q.Command), lines)
	}
	return nil, fmt.Errorf("listing the enabled bands is %w: %w", ErrUnsupported, failure)
}
