// Package safetext makes text from a device or a user fit to be stored in XML,
// a capture or InfluxDB.
package safetext

import (
	"strings"
	"unicode/utf8"
)

// Limits in bytes, far above real use and far below what InfluxDB and pcapng refuse.
const (
	MaxLabel = 256
	MaxText  = 4096
)

// OneLine swaps each control character for its picture, such as ␊ for a line
// feed, so that texts which differ still differ. It also repairs bad UTF-8.
func OneLine(s string) string { return strings.Map(picture, s) }

// MultiLine is OneLine that keeps tabs and line breaks.
func MultiLine(s string) string {
	return strings.Map(func(r rune) rune {
		if r == '\t' || r == '\n' || r == '\r' {
			return r
		}
		return picture(r)
	}, s)
}

func picture(r rune) rune {
	switch {
	case r < ' ':
		return '␀' + r
	case r == 0x7f:
		return '␡'
	}
	return r
}

// Clip cuts s to about limit bytes, between characters.
func Clip(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	for limit > 0 && !utf8.RuneStart(s[limit]) {
		limit--
	}
	return s[:limit] + "…"
}
