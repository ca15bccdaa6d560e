package replay

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"
)

var (
	caption = regexp.MustCompile(`^Table \d`)
	perRE   = regexp.MustCompile(`(?i)dBm ?/ ?15`)
)

// An instant is the rows of one time label. It may have a row for each parameter.
type instant struct {
	first  record
	levels record // nil if only other parameters change
	kind   Kind
	like   record // a row of another parameter in the level's unit
}

func (g *grid) table(wanted []string) (*Script, error) {
	parameter, unit, dwell := g.column(parameterName), g.column(unitName), g.column(dwellName)
	if slices.ContainsFunc(g.names, func(name string) bool {
		n, unit, _ := numberIn(bare(name)) // a plain number may name a cell
		return n < 0 || unit != "" || isOff(bare(name))
	}) {
		return nil, errorAt(g.line, "this row has levels but no time label: start it with T0, or put a header here")
	}
	others := slices.Clone(g.names)
	others[min(g.label, len(others)-1)] = ""
	if g.time = timeColumn(others, g.rows[0]); g.time == dwell || g.time == g.label {
		g.time = -1
	}
	if err := g.endTable(); err != nil {
		return nil, err
	}
	s, columns, err := g.choose(wanted, g.label, parameter, unit, dwell, g.time)
	if err != nil {
		return nil, err
	}
	instants, err := g.instants(columns, parameter, unit)
	if err != nil {
		return nil, err
	}
	var firsts []record
	kinds := g.kinds(columns)
	for _, in := range instants {
		row := Row{Label: in.first[g.label].text, Values: make([]Value, len(columns))}
		if in.levels == nil && in.like != nil {
			return nil, errorAt(in.like[0].line, "%.40q is not known as a cell's level: write \"Cell-specific RS EPRE\" if it is one", in.like.at(parameter).text)
		}
		for i := 0; in.levels != nil && i < len(columns); i++ {
			f, name := in.levels.at(columns[i]), g.name(columns[i])
			if f.text == "" {
				return nil, errorAt(f.line, "%s has nothing for %.40q: write a level, Off, or - for no change", row.Label, name)
			}
			if row.Values[i], err = valueOf(f, name, cmp.Or(in.kind, kinds[i])); err != nil {
				return nil, err
			}
		}
		s.Rows, firsts = append(s.Rows, row), append(firsts, in.first)
	}
	switch {
	case g.time >= 0:
		err = g.schedule(s, firsts)
	case dwell >= 0:
		err = g.dwell(s, firsts, dwell)
	}
	return s, err
}

// endTable drops what follows the next caption, so that a whole clause can be pasted.
func (g *grid) endTable() error {
	end := slices.IndexFunc(g.rows, func(r record) bool { return len(r) == 1 && caption.MatchString(r[0].text) })
	if end < 0 {
		return nil
	}
	for _, r := range g.rows[end:] {
		if isLabel(r.at(g.label)) {
			return errorAt(r[0].line, "this row belongs to a second table: keep one table in a file")
		}
	}
	g.rows = g.rows[:end]
	return nil
}

func (g *grid) instants(columns []int, parameter, unit int) (all []instant, err error) {
	seen := map[string]bool{}
	var merged string // a spreadsheet saves a merged cell only in its first row
	for _, r := range g.rows {
		label, what := r.at(g.label), r.at(parameter).text
		if !isLabel(label) && !slices.ContainsFunc(columns, func(i int) bool { return r.at(i).text != "" }) || isNote(r) {
			continue
		}
		if err := g.checkWidth(r); err != nil {
			return nil, err
		}
		key := strings.ToUpper(label.text)
		switch goesOn := parameter >= 0 && len(all) > 0 && (key == "" || strings.EqualFold(key, all[len(all)-1].first[g.label].text)); {
		case goesOn:
		case !isLabel(label):
			return nil, errorAt(label.line, "%.40q is not a time label: write T0, T1, …", label.text)
		case seen[key]:
			return nil, errorAt(label.line, "%s is there twice: give each time one row, with a column for each cell", label.text)
		default:
			all, seen[key], what = append(all, instant{first: r}), true, cmp.Or(what, merged)
		}
		merged = what
		switch in := &all[len(all)-1]; {
		case what != "" && !levelParameter.MatchString(what):
			if perRE.MatchString(r.at(unit).text) {
				in.like = r
			}
		case in.levels != nil:
			return nil, errorAt(label.line, "%s has levels on line %d already: keep one row of levels for each time", in.first[g.label].text, in.levels[0].line)
		default:
			in.levels, in.kind = r, kindOf(what+" "+r.at(unit).text)
		}
	}
	return all, nil
}

var note = regexp.MustCompile(`(?i)^(notes?\b|power level )`)

// isNote is a line of prose, which may have been split at its commas.
func isNote(r record) bool { return note.MatchString(r[0].text) && !hasValues(r) }

// dwell times the rows by a column of how long each is held.
func (g *grid) dwell(s *Script, rows []record, column int) error {
	unit := cmp.Or(unitOf(g.names[column]), time.Second)
	for i, r := range rows {
		f := r.at(column)
		held, ok := span(f.text, unit)
		if s.Rows[i].At, s.Length = s.Length, s.Length+held; !ok || held < 0 || held > maxGap || s.Length > maxLength {
			return errorAt(f.line, "%.40q under %.40q is not a duration of up to a day: write seconds such as 5", f.text, g.name(column))
		}
	}
	s.Timed = true
	return nil
}
