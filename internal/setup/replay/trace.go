package replay

import (
	"regexp"
	"slices"
	"strings"
)

// cellIdentity is a column that says which cell a sample is of.
var cellIdentity = regexp.MustCompile(`(?i)^(pci|n?cell|cell[ _]?(id|name)|channel|path)$`)

func (g *grid) trace(wanted []string) (*Script, error) {
	s, columns, err := g.choose(wanted, g.time)
	if err != nil {
		return nil, err
	}
	kinds, identity := g.kinds(columns), g.column(cellIdentity)
	var samples []record
	for _, r := range g.rows {
		when := r.at(g.time).text
		empty := !slices.ContainsFunc(columns, func(i int) bool { return r.at(i).text != "" })
		// A closing remark, or the header again where two logs were joined.
		if empty && !startsWithDigit(when) && (len(r) == 1 || when == "") || when != "" && when == g.names[g.time] {
			continue
		}
		if err := g.checkWidth(r); err != nil {
			return nil, err
		}
		if n := len(samples); n > 0 && when == samples[n-1].at(g.time).text && r.at(identity).text != samples[n-1].at(identity).text {
			return nil, errorAt(r[0].line, "this row and the one before give two cells at one time: keep one cell's rows, or give each cell a column")
		}
		row := Row{Values: make([]Value, len(columns))}
		for i, column := range columns {
			if row.Values[i], err = valueOf(r.at(column), g.name(column), kinds[i]); err != nil {
				return nil, err
			}
		}
		s.Rows, samples = append(s.Rows, row), append(samples, r)
	}
	s.Trace = true
	return s, g.schedule(s, samples)
}

func startsWithDigit(text string) bool { return strings.IndexAny(text, "0123456789") == 0 }
