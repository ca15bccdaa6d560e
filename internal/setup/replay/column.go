package replay

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// word matches any of the words, with no letter on either side: unlike \b, it
// finds them in "rsrp_dbm" and "rsrp1".
func word(words string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(^|\PL)(` + words + `)(\PL|$)`)
}

// What the names in a header mean.
var (
	parameterName   = regexp.MustCompile(`(?i)^param(eter)?s?$`)
	unitName        = regexp.MustCompile(`(?i)^units?$`)
	remarkName      = word(`remarks?|comments?|notes?|description|event`)
	dwellName       = word(`dwell|duration|hold`)
	cellName        = regexp.MustCompile(`(?i)^(n?cell[ _#-]*(\d+[a-z]?|[a-z])|(ch|chan|channel|path)[ _#-]*(\d+))(\PL|$)`)
	attenuationName = word(`att|attn|atten|attenuation|attenuator`)
	epreName        = regexp.MustCompile(`(?i)rsrp|epre`)
	levelName       = word(`level|power|signal|dbm`)
	lossName        = regexp.MustCompile(`(?i)loss|gain|offset`)
	decibelName     = word(`db`)
	otherQuantity   = regexp.MustCompile(`(?i)rsrq|rssi|sinr|snr|cinr|rscp|ecno|arfcn|cqi|` +
		word(`pci|id|tac|tx|ul|pusch|pucch|lat|latitude|lon|lng|longitude|altitude|speed|battery|band|freq|frequency|mhz|index|step|no`).String())
	// levelParameter is a row of the Parameter column that gives the level.
	levelParameter = regexp.MustCompile(`(?i)(^|[^a-z]|C)RS[ _-]?EPRE|^EPRE|^RSRP|^((cell|dl|downlink|power|signal) )*(level|power)( ?\(.*\))?$|^atten`)
)

// How likely a name is to stand over levels.
const (
	never = iota
	unknown
	maybe
	surely
)

func rank(name string) int {
	switch {
	case otherQuantity.MatchString(name), remarkName.MatchString(name), parameterName.MatchString(name), unitName.MatchString(name):
		return never
	case cellName.MatchString(name), epreName.MatchString(name), attenuationName.MatchString(name):
		return surely
	case levelName.MatchString(name):
		return maybe
	}
	return unknown
}

func namesLevels(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return rank(name) == surely })
}

// kindOf is what a name or a unit says of its numbers, or Unchanged if nothing.
func kindOf(about string) Kind {
	switch {
	case epreName.MatchString(about), strings.Contains(strings.ToLower(about), "dbm"):
		return Level
	case attenuationName.MatchString(about):
		return Attenuation
	case levelName.MatchString(about), lossName.MatchString(about):
		return Level
	case decibelName.MatchString(about):
		return Attenuation
	}
	return Unchanged
}

// kind is what a column's name says of it. An attenuator's channel with no
// negative number under it holds attenuations.
func (g *grid) kind(column int) Kind {
	name := g.names[column]
	if part := cellName.FindStringSubmatch(name); part != nil && part[3] != "" && kindOf(name) == Unchanged &&
		!slices.ContainsFunc(g.rows, func(r record) bool { n, _, _ := numberIn(bare(r.at(column).text)); return n < 0 }) {
		return Attenuation
	}
	return kindOf(name)
}

func (g *grid) kinds(columns []int) (all []Kind) {
	for _, i := range columns {
		all = append(all, g.kind(i))
	}
	return all
}

// choose picks the columns to play, and starts the script with them. taken is
// those that have another job.
func (g *grid) choose(wanted []string, taken ...int) (s *Script, chosen []int, err error) {
	var free []int
	for i := range g.names {
		if !slices.Contains(taken, i) {
			free = append(free, i)
		}
	}
	if len(wanted) == 0 {
		chosen, err = g.likeliest(free)
	}
	for _, name := range wanted {
		i, err := g.named(name, free)
		if err != nil {
			return nil, nil, err
		}
		chosen = append(chosen, i)
	}
	s = new(Script)
	for _, i := range chosen {
		c := Column{Name: g.name(i)}
		if part := cellName.FindStringSubmatch(c.Name); part != nil && strings.EqualFold(part[3], "path") {
			c.Path, _ = strconv.Atoi(part[4])
		} else if part != nil {
			c.Channel, _ = strconv.Atoi(part[4])
		}
		s.Columns = append(s.Columns, c)
	}
	for _, i := range free {
		if !slices.Contains(chosen, i) && g.names[i] != "" && !remarkName.MatchString(g.names[i]) {
			s.Ignored = append(s.Ignored, g.names[i])
		}
	}
	return s, chosen, err
}

func (g *grid) likeliest(free []int) ([]int, error) {
	var ranked [surely + 1][]int
	for _, i := range free {
		r := rank(g.names[i])
		if r == surely || r > never && slices.ContainsFunc(g.rows, func(row record) bool { return looksLikeValue(row.at(i)) }) {
			ranked[r] = append(ranked[r], i)
		}
	}
	chosen := ranked[surely]
	switch {
	case g.label >= 0: // a table has little else than cells, whatever their names
		chosen = slices.Sorted(slices.Values(slices.Concat(ranked[:]...)))
	case chosen == nil && ranked[maybe] != nil:
		chosen = ranked[maybe]
	case chosen == nil && len(ranked[unknown]) == 1:
		chosen = ranked[unknown]
	}
	if chosen == nil {
		return nil, errorAt(g.line, "it is not clear which columns hold the levels: choose with --column from %s", g.choices(free))
	}
	for n, i := range chosen {
		if slices.ContainsFunc(chosen[:n], func(j int) bool { return g.name(i) == g.name(j) }) {
			return nil, errorAt(g.line, "%.40q is there twice: give each cell a name of its own", g.name(i))
		}
	}
	return chosen, nil
}

var bracketed = regexp.MustCompile(`[(\[].*[)\]]`)

// named finds a column by its name, then by that without its unit, then by its number.
func (g *grid) named(name string, free []int) (int, error) {
	fold := func(text string) string {
		return strings.Join(strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "")
	}
	for _, form := range []func(int) string{
		g.name,
		func(i int) string { return bracketed.ReplaceAllString(g.name(i), "") },
		func(i int) string { return strconv.Itoa(i + 1) },
	} {
		switch found := slices.DeleteFunc(slices.Clone(free), func(i int) bool { return fold(form(i)) != fold(name) }); {
		case len(found) == 1:
			return found[0], nil
		case len(found) > 1:
			return 0, errorAt(g.line, "columns %d and %d are both %.40q: give --column the number of one", found[0]+1, found[1]+1, name)
		}
	}
	return 0, errorAt(g.line, "there is no column %.40q: choose from %s", name, g.choices(free))
}

func (g *grid) choices(columns []int) string {
	var names []string
	for _, i := range columns {
		names = append(names, g.name(i))
	}
	return list(names)
}
