// Package v250 reads the syntax of AT commands and their results (ITU-T V.250,
// TS 27.007). It does no I/O.
package v250

import (
	"strconv"
	"strings"
)

// SplitResult parts "+CSQ: 20,99" into "+CSQ" and "20,99".
func SplitResult(line string) (name, value string) {
	name, value, _ = strings.Cut(line, ":")
	return strings.TrimSpace(name), strings.TrimSpace(value)
}

// NameOf is the name that starts the answer to an extended command.
func NameOf(command string) string {
	name := strings.TrimPrefix(strings.ToUpper(command), "AT")
	if end := strings.IndexAny(name, "=?;"); end >= 0 {
		return name[:end]
	}
	return name
}

// Field is one parameter of a result.
type Field struct {
	Text   string
	Quoted bool
}

// Fields reads as empty beyond its end, as omitted parameters do.
type Fields []Field

// SplitFields cuts at the commas that are not in quotes.
func SplitFields(value string) (list Fields) {
	start, inQuotes := 0, false
	for i := range len(value) + 1 {
		switch {
		case i == len(value), value[i] == ',' && !inQuotes:
			text := strings.TrimSpace(value[start:i])
			list = append(list, Field{strings.Trim(text, `" `), strings.HasPrefix(text, `"`)})
			start = i + 1
		case value[i] == '"':
			inQuotes = !inQuotes
		}
	}
	return list
}

// At counts from 0.
func (f Fields) At(i int) Field {
	if i < len(f) {
		return f[i]
	}
	return Field{}
}

// Number returns false for a field that is empty, not a number or above limit.
func (f Field) Number(base int, limit uint64) (uint64, bool) {
	n, err := strconv.ParseUint(WithoutRadix(f.Text, base), base, 64)
	return n, err == nil && n <= limit
}

// WithoutRadix drops the 0x of a hex number.
func WithoutRadix(text string, base int) string {
	if base == 16 {
		return strings.TrimPrefix(strings.ToLower(text), "0x")
	}
	return text
}

// LastResult finds the fields of the last line with this name. An earlier one
// can only be a URC of the same form.
func LastResult(lines []string, name string) (found Fields) {
	for _, line := range lines {
		if n, value := SplitResult(line); strings.EqualFold(n, name) {
			found = SplitFields(value)
		}
	}
	return found
}

// BareHex drops the quotes and spaces that some devices put in a PDU.
func BareHex(line string) string { return strings.Join(strings.Fields(strings.Trim(line, `" `)), "") }

// OnlyOf reports whether s has characters, and only those of the alphabet.
func OnlyOf(s, alphabet string) bool { return s != "" && strings.Trim(s, alphabet) == "" }

// Alphabets for OnlyOf.
const (
	Digits    = "0123456789"
	HexDigits = Digits + "abcdefABCDEF"
)
