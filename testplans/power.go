package testplans

import (
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/testcell"
)

// InitialRow is the name of Plan.Initial.
const InitialRow = "initial"

func powerTable(cells, power *yamlfile.Node) (initial Row, rows []Row, err error) {
	if initial, err = readRow(InitialRow, cells); err != nil {
		return Row{}, nil, err
	}
	if power == nil {
		return initial, nil, nil
	}
	if power.Kind != yamlfile.Map {
		return Row{}, nil, power.Errorf("power needs rows by name, such as T1: {1: -91, 2: -85}")
	}
	for _, e := range power.Entries {
		if e.Is(InitialRow) {
			return Row{}, nil, e.Key.Errorf("%q is the row under cells: choose another name", e.Key.Text)
		}
		row, err := readRow(e.Key.Text, e.Value)
		if err != nil {
			return Row{}, nil, err
		}
		if row, err = inOrderOf(initial, row, e.Value); err != nil {
			return Row{}, nil, err
		}
		rows = append(rows, row)
	}
	return initial, rows, nil
}

func readRow(name string, n *yamlfile.Node) (Row, error) {
	if len(n.Entries) == 0 {
		return Row{}, n.Errorf("give each cell its level, such as {1: -85, 2: Off}")
	}
	row := Row{Name: name}
	for _, e := range n.Entries {
		entry := CellLevel{Cell: cellName(e.Key.Text)}
		if e.Value.Kind == yamlfile.Empty {
			return Row{}, e.Key.Errorf("%.40q has no level: write cell: level, with a space after the colon and a point in decimals", e.Key.Text)
		}
		if known := testcell.Names(); !slices.Contains(known, entry.Cell) {
			return Row{}, e.Key.Errorf("cell %.40q is not one of TS 36.508 that the bench knows: use one of %s", entry.Cell, strings.Join(known, ", "))
		}
		if slices.Contains(row.Cells(), entry.Cell) {
			return Row{}, e.Key.Errorf("cell %s comes twice: keep one", entry.Cell)
		}
		if err := e.Value.Decode(&entry.Level); err != nil {
			return Row{}, err
		}
		row.Levels = append(row.Levels, entry)
	}
	return row, nil
}

// cellName lets a plan write "Cell 1", as the specification does.
func cellName(text string) string {
	return strings.TrimSpace(strings.TrimPrefix(strings.ToLower(text), "cell"))
}

// inOrderOf demands every cell in every row, so that a row means the same
// whichever came before it.
func inOrderOf(initial, row Row, at *yamlfile.Node) (Row, error) {
	for _, cell := range row.Cells() {
		if !slices.Contains(initial.Cells(), cell) {
			return Row{}, at.Errorf("cell %.40s is not under cells: %s", cell, yamlfile.Choices(cell, initial.Cells()))
		}
	}
	ordered := Row{Name: row.Name}
	for _, cell := range initial.Cells() {
		i := slices.Index(row.Cells(), cell)
		if i < 0 {
			return Row{}, at.Errorf("row %s has no level for cell %s: give one, or Off", row.Name, cell)
		}
		ordered.Levels = append(ordered.Levels, row.Levels[i])
	}
	return ordered, nil
}

// Cells names the row's cells.
func (r Row) Cells() []string {
	names := make([]string, len(r.Levels))
	for i, l := range r.Levels {
		names[i] = l.Cell
	}
	return names
}

func (r Row) String() string {
	parts := make([]string, len(r.Levels))
	for i, l := range r.Levels {
		parts[i] = "Cell " + l.Cell + " " + l.Level.String()
	}
	return strings.Join(parts, ", ")
}

// Row finds a row of the power table, or Initial, by name in any letter case.
func (p *Plan) Row(name string) (Row, bool) {
	for _, row := range p.Rows() {
		if strings.EqualFold(row.Name, name) {
			return row, true
		}
	}
	return Row{}, false
}

// Rows is Initial followed by the power table.
func (p *Plan) Rows() []Row { return append([]Row{p.Initial}, p.Power...) }
