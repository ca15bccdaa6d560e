package report

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"ltebench/results"
	"ltebench/results/journal"
)

// Limits in characters.
const (
	maxLine  = 200
	maxProse = 1500
)

// line is for names: a line break shows as ␊.
func line(s string) string { return visible(s, maxLine, false) }

// prose keeps its line breaks.
func prose(s string) string { return visible(s, maxProse, true) }

// visible cuts s, and shows the characters that would hide or reorder the text
// around them. Escaping is left to the templates.
func visible(s string, limit int, breaks bool) string {
	var out strings.Builder
	for i, r := range s {
		switch limit--; {
		case limit < 0:
			return fmt.Sprintf("%s… (%s left out)", &out, count(len(s)-i, "byte"))
		case r == '\n' && breaks:
		case r < ' ':
			r += '␀'
		case r >= 0x7f && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			r = unicode.ReplacementChar
		}
		out.WriteRune(r)
	}
	return out.String()
}

// short fits a name into the plot.
func short(s string, limit int) string {
	if runes := []rune(line(s)); len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return line(s)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func span(s results.Seconds) string {
	switch d := time.Duration(s); {
	case d >= time.Hour:
		return fmt.Sprintf("%d h %d min", d/time.Hour, d%time.Hour/time.Minute)
	case d >= 2*time.Minute:
		return fmt.Sprintf("%d min %d s", d/time.Minute, d%time.Minute/time.Second)
	default:
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
}

func stepName(label string) string {
	if label == "" || label == journal.Preamble || label == journal.Postamble {
		return label
	}
	return "step " + line(label)
}

// verdicts is ordered from the worst.
var verdicts = []journal.Verdict{journal.Fail, journal.Error, journal.Inconclusive, journal.Pass, journal.Skipped}

// known takes any other word for an error, as the counts do. The result is fit to be a class.
func known(v journal.Verdict) journal.Verdict {
	switch v {
	case journal.Pass, journal.Fail, journal.Inconclusive, journal.Skipped:
		return v
	}
	return journal.Error
}

func wentWrong(v journal.Verdict) bool { return v != journal.Pass && v != journal.Skipped }
