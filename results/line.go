package results

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"ltebench/internal/run/runfile"
	"ltebench/internal/run/safetext"
)

// point is a line of InfluxDB's line protocol. It takes only what that can carry
// to every server. The client library's points have no way to share their tags,
// and making them anew costs more than the server needs to store the sample.
type point struct {
	measurement string
	tags        map[string]string
	key         string // what series made of those two
	fields      []byte
	at          time.Time
}

func (p *point) tag(key, value string) {
	if value != "" {
		p.tags[key] = tagText(value)
	}
}

func (p *point) requiredTag(key, value string) { p.tag(key, cmp.Or(value, "unknown")) }

// series is the start of the line. The tags are final from then on.
func (p *point) series() string {
	if p.key == "" {
		key := []byte(p.measurement)
		for _, name := range slices.Sorted(maps.Keys(p.tags)) {
			key = append(appendName(append(key, ','), name), '=')
			key = appendName(key, p.tags[name])
		}
		p.key, p.tags = string(key), nil
	}
	return p.key
}

// field starts one, and returns the fields for its value to be appended.
func (p *point) field(key string) []byte {
	if len(p.fields) > 0 {
		p.fields = append(p.fields, ',')
	}
	return append(appendName(p.fields, key), '=')
}

func (p *point) text(key, value string) {
	p.fields = append(appendEscaped(append(p.field(key), '"'), safetext.Clip(safetext.OneLine(value), safetext.MaxText), '"', '\\'), '"')
}

func (p *point) number(key string, value float64) {
	if runfile.Finite(value) {
		p.fields = strconv.AppendFloat(p.field(key), value, 'f', -1, 64)
	}
}

func (p *point) integer(key string, value int64) {
	p.fields = append(strconv.AppendInt(p.field(key), value, 10), 'i')
}

func (p *point) boolean(key string, value bool) { p.fields = strconv.AppendBool(p.field(key), value) }

func (p *point) appendTo(lines []byte) []byte {
	lines = append(append(lines, p.series()...), ' ')
	lines = append(append(lines, p.fields...), ' ')
	return append(strconv.AppendInt(lines, p.at.UnixNano(), 10), '\n')
}

// appendName takes a key or a tag's value, as tagText leaves it.
func appendName(line []byte, name string) []byte { return appendEscaped(line, name, ',', '=', ' ') }

func appendEscaped(line []byte, text string, special ...byte) []byte {
	for _, c := range []byte(text) {
		if slices.Contains(special, c) {
			line = append(line, '\\')
		}
		line = append(line, c)
	}
	return line
}

// tagText swaps a backslash for a full-width one wherever a server would take
// it for an escape. No spelling of those works on every version.
func tagText(s string) string {
	s = safetext.Clip(safetext.OneLine(s), safetext.MaxLabel)
	if !strings.Contains(s, `\`) {
		return s
	}
	runes := []rune(s)
	for i, r := range runes {
		if r == '\\' && (i == len(runes)-1 || strings.ContainsRune(`\, =`, runes[i+1])) {
			runes[i] = '＼'
		}
	}
	return string(runes)
}
