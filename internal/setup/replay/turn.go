package replay

import "slices"

// maxCells is more than any bench has paths.
const maxCells = 256

// turn reads a table whose labels run across, with a row for each cell, as if
// they ran down.
func (g *grid) turn() error {
	header := g.rows[0]
	g.names = make([]string, len(header))
	for i, f := range header {
		g.names[i] = f.text
	}
	cells := slices.DeleteFunc(g.rows[1:], func(r record) bool { return len(r) == 1 || isNote(r) })
	if len(cells) == 0 || len(cells) > maxCells {
		return errorAt(g.line, "this header has %d rows of levels under it: give each cell one, as in \"Cell 1,-85,-91\"", len(cells))
	}
	rows := g.rows[:1+len(cells)]
	turned := make([]record, len(header))
	for _, r := range rows {
		if err := g.checkWidth(r); err != nil {
			return err
		}
		for i := range turned {
			turned[i] = append(turned[i], r.at(i))
		}
	}
	first := slices.IndexFunc(header, isLabel)
	if first > 2 || first == 2 && !isUnits(turned[1]) {
		return errorAt(g.line, "only the cells' names and units may stand before %s: delete the other columns", header[first].text)
	}
	g.names, g.label = nil, 0
	g.takeHeader(turned[:first], 0)
	g.rows = slices.DeleteFunc(turned[first:], func(r record) bool { return remarkName.MatchString(r[0].text) })
	return nil
}
