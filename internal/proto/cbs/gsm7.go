package cbs

import (
	"slices"
	"strings"
)

const (
	cr     = 0x0d
	escape = 0x1b
)

// The default alphabet of TS 23.038 clause 6.2.1, in code order. A lone escape
// shows as a space.
var defaultAlphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ" +
	" !\"#¤%&'()*+,-./0123456789:;<=>?" +
	"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§" +
	"¿abcdefghijklmnopqrstuvwxyzäöñüà")

// The extension table of clause 6.2.1.1: each character, and its code after an escape.
var (
	extensionRunes = []rune("\f^{}\\[~]|€")
	extensionCodes = []uint16{0x0a, 0x14, 0x28, 0x29, 0x2f, 0x3c, 0x3d, 0x3e, 0x40, 0x65}
)

// septetsOf returns the one or two codes for r, or nil if there are none.
func septetsOf(r rune) []uint16 {
	if r == ' ' {
		return []uint16{' '}
	}
	if i := slices.Index(defaultAlphabet, r); i >= 0 {
		return []uint16{uint16(i)}
	}
	if i := slices.Index(extensionRunes, r); i >= 0 {
		return []uint16{escape, extensionCodes[i]}
	}
	return nil
}

// septetText falls back on the default alphabet for an unknown extension, as
// clause 6.2.1.1 asks.
func septetText(septets []uint16) string {
	var text strings.Builder
	for i := 0; i < len(septets); i++ {
		r := defaultAlphabet[septets[i]]
		if septets[i] == escape && i+1 < len(septets) {
			i++
			r = defaultAlphabet[septets[i]]
			if j := slices.Index(extensionCodes, septets[i]); j >= 0 {
				r = extensionRunes[j]
			}
		}
		text.WriteRune(r)
	}
	return text.String()
}

func packSeptets(septets []uint16) []byte {
	b := make([]byte, (len(septets)*7+7)/8)
	for i, s := range septets {
		at, shift := i*7/8, i*7%8
		b[at] |= byte(s << shift)
		if shift > 1 {
			b[at+1] |= byte(s >> (8 - shift))
		}
	}
	return b
}

func unpackSeptets(b []byte) []uint16 {
	septets := make([]uint16, len(b)*8/7)
	for i := range septets {
		at, shift := i*7/8, i*7%8
		s := b[at] >> shift
		if shift > 1 {
			s |= b[at+1] << (8 - shift)
		}
		septets[i] = uint16(s & 0x7f)
	}
	return septets
}
