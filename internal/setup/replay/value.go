package replay

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ltebench/hw/rf"
)

const quotes = "\"'`“”„‟‘’‚‛«»‹›′"

var (
	quantity = regexp.MustCompile(`^([-+]?) ?((?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?) ?(db|dbm|dbm ?/ ?15 ?khz)?$`)
	footnote = regexp.MustCompile(` ?\(notes? ?\d*\)$`)
	belowOff = regexp.MustCompile(`^(<|<=|≤) ?- ?145([.,]0+)?( ?dbm.*)?$`)
)

// bare drops case, quotes, a footnote's mark and the brackets of a provisional value.
func bare(text string) string {
	return strings.Trim(footnote.ReplaceAllString(strings.ToLower(text), ""), "[] "+quotes)
}

func isOff(text string) bool { return text == "off" || belowOff.MatchString(text) }

func isGap(text string) bool {
	return slices.Contains([]string{"-", "--", "n/a", "#n/a", "na", "nan", "null", "none"}, text)
}

// looksLikeValue tells data from a header.
func looksLikeValue(f field) bool {
	text := bare(f.text)
	return isOff(text) || quantity.MatchString(text)
}

// numberIn reads a number with either decimal mark.
func numberIn(text string) (n float64, unit string, ok bool) {
	part := quantity.FindStringSubmatch(text)
	if part == nil {
		return 0, "", false
	}
	n, err := strconv.ParseFloat(part[1]+strings.Replace(part[2], ",", ".", 1), 64)
	return n, part[3], err == nil
}

// valueOf reads a field of a column or row that is said to be of a kind, or of none.
func valueOf(f field, column string, said Kind) (Value, error) {
	v, text := Value{Line: f.line}, bare(f.text)
	n, unit, isNumber := numberIn(text)
	own := Level
	if unit == "db" {
		own = Attenuation
	}
	switch v.Kind = cmp.Or(said, own); {
	case text == "" || isGap(text):
		v.Kind = Unchanged
	case isOff(text) && v.Kind == Attenuation, text == "max" && v.Kind == Attenuation:
		v.DB = rf.DB(math.Inf(1))
	case isOff(text):
	case v.Kind == Attenuation && (!isNumber || n < 0 || unit != "" && own == Level):
		return v, errorAt(f.line, "%.40q under %.40q is not an attenuation: write dB from 0 up, or head the column dBm if it holds levels", f.text, column)
	case v.Kind == Attenuation:
		v.DB = rf.DB(n)
	case isNumber && n >= 0:
		return v, errorAt(f.line, "%.40q under %.40q is far above any cell level: add the minus sign, or head the column \"Attenuation (dB)\" if it is one", f.text, column)
	case isNumber:
		v.Level = rf.At(rf.DBm(n))
	case !strings.ContainsAny(text, "0123456789") && v.Level.UnmarshalText([]byte(text)) == nil: // a role, such as "serving"
	default:
		return v, errorAt(f.line, "%.40q under %.40q is not a level: write dBm such as -85, or Off, or - for no change", f.text, column)
	}
	return v, nil
}
