package replay

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A grid is the header and the rows of a file. A transposed table has been turned.
type grid struct {
	names     []string
	line      int // the header's
	rows      []record
	label     int // the column of T0, T1, …, or -1
	time      int // the column of times, or -1
	delimiter string
}

const (
	// maxPreamble is how far down the header may be, in rows.
	maxPreamble = 2000
	maxFields   = 8 << 20
	maxRows     = 1 << 20
)

var (
	timeLabel = regexp.MustCompile(`(?i)^T ?_?\d{1,6}[a-z]?$`)
	unitOnly  = regexp.MustCompile(`(?i)^[(\[]?(-|m?s|sec|min|dBm?|dBm ?/.*|deg|°|m|km/h|m/s|hh:mm:ss.*)?[)\]]?$`)
)

func isLabel(f field) bool { return timeLabel.MatchString(f.text) }

// findGrid takes the first way of splitting the text that shows a header.
func findGrid(text string) (*grid, error) {
	for _, s := range splitters(text) {
		var head []record
		for r := range s.records {
			if head = append(head, r); len(head) == maxPreamble {
				break
			}
		}
		for i := range head {
			if g, start := gridAt(head, i); g != nil {
				g.delimiter = s.delimiter
				return g, g.fill(s, start)
			}
		}
	}
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the file is empty")
	}
	return nil, errorAt(1, "no table or trace was found: start with a header such as \"Time (s),RSRP (dBm)\" over times and levels, or \",Cell 1,Cell 2\" over rows such as \"T0,-85,-91\"")
}

// gridAt recognizes a grid by record i. start is the index of its first row.
func gridAt(head []record, i int) (g *grid, start int) {
	r := head[i]
	label, hasValue := slices.IndexFunc(r, isLabel), slices.ContainsFunc(r, looksLikeValue)
	switch {
	case len(r) < 2:
		return nil, 0
	case label >= 0 && (hasValue || i+1 < len(head) && isLabel(head[i+1].at(label))):
		g = &grid{label: label, time: -1, line: r[0].line}
		g.takeHeader(head[:i], len(r))
		return g, i
	case label >= 1 && !hasValue && i+1 < len(head) && slices.ContainsFunc(head[i+1:min(i+4, len(head))], hasValues):
		return &grid{label: transposed, time: -1, line: r[0].line}, i
	case hasValue:
		// With no header, only a clock is sure to be a time and to have a unit.
		if i == 0 && isClock(r[0].text) && len(r) == 2 {
			return &grid{label: -1, line: r[0].line, names: []string{"time", "level"}}, i
		}
		return nil, 0
	}
	if start = i + 1; start < len(head) && isUnits(head[start]) {
		start++
	}
	if start == len(head) || slices.ContainsFunc(head[start][:min(2, len(head[start]))], isLabel) {
		return nil, 0
	}
	// A lone field is a time with no level, or else shows the wrong delimiter.
	if f := head[start][0]; len(head[start]) == 1 && !looksLikeValue(f) && !isClock(f.text) {
		return nil, 0
	}
	g = &grid{label: -1}
	g.takeHeader(head[:start], 0)
	if g.time = timeColumn(g.names, head[start]); g.time < 0 {
		return nil, 0
	}
	// A line such as "Time zone,UTC" above the header is not one.
	first := slices.Clone(head[start])
	first[g.time].text = ""
	if !hasValues(first) && !namesLevels(g.names) {
		return nil, 0
	}
	return g, start
}

// transposed marks a grid whose labels are still in its first row.
const transposed = -2

func hasValues(r record) bool { return slices.ContainsFunc(r, looksLikeValue) }

func isUnits(r record) bool {
	for _, f := range r[1:] {
		if !unitOnly.MatchString(f.text) {
			return false
		}
	}
	return len(r) > 1 && (unitOnly.MatchString(r[0].text) || unitName.MatchString(r[0].text))
}

// takeHeader uses the last of the records, or the last two if one gives units.
// A table may have none, and then width unnamed columns.
func (g *grid) takeHeader(above []record, width int) {
	var units record
	if n := len(above); n > 1 && isUnits(above[n-1]) {
		above, units = above[:n-1], above[n-1]
	}
	if len(above) == 0 || len(above[len(above)-1]) < 2 {
		g.names = make([]string, width)
		return
	}
	header := above[len(above)-1]
	g.line = header[0].line
	for i, f := range header {
		name := strings.Trim(f.text, "# "+quotes)
		if i < len(units) && strings.Trim(units[i].text, "-") != "" && !unitName.MatchString(units[i].text) {
			name += " (" + strings.Trim(units[i].text, "()[]") + ")"
		}
		g.names = append(g.names, name)
	}
	// Pasting drops the empty cell in the corner.
	if g.label == 0 && (parameterName.MatchString(g.names[0]) || cellName.MatchString(g.names[0])) && g.shifted(width) {
		g.names = slices.Insert(g.names, 0, "")
	}
}

// shifted tells a header that lacks its corner from one that names the labels' column.
func (g *grid) shifted(width int) bool {
	return len(g.names) < width || len(g.names) == width && remarkName.MatchString(g.names[width-1]) && unitName.MatchString(g.names[1])
}

func (g *grid) fill(s splitter, start int) error {
	var index, fields int
	for r := range s.records {
		if index++; index <= start || strings.HasPrefix(r[0].text, "#") && r[0].text != "#N/A" && index > start+1 {
			continue
		}
		if fields += len(r); fields > maxFields || len(g.rows) == maxRows {
			return errorAt(r[0].line, "the file is too long: delete the columns that are not needed, or split it")
		}
		g.rows = append(g.rows, r)
	}
	if g.label == transposed {
		return g.turn()
	}
	return nil
}

// checkWidth finds a row whose fields may have slipped into other columns.
func (g *grid) checkWidth(r record) error {
	n := len(g.names)
	remarked := len(r) >= n && remarkName.MatchString(g.names[n-1])
	switch {
	case remarked && !looksLikeValue(r[n-1]):
		return nil // a remark may hold the delimiter
	case len(r) == n && remarked && g.delimiter == "," && g.label >= 0:
		return errorAt(r[0].line, "the remark %.40q may be part of a level: write decimal points, or add a word to the remark", r[n-1].text)
	case len(r) == n:
		return nil
	}
	remedy := "name each column in the header"
	switch {
	case g.delimiter == "" && (len(r) != n-1 || !remarkName.MatchString(g.names[n-1])):
		remedy = "separate the fields with commas or tabs"
	case len(r) < n:
		return nil
	case g.delimiter == ",":
		remedy = "if it has decimal commas, write points or separate the fields with semicolons"
	}
	return errorAt(r[0].line, "this row has %d fields and the header %d: %s", len(r), n, remedy)
}

// column is the first whose name matches, or -1.
func (g *grid) column(name *regexp.Regexp) int {
	for i, n := range g.names {
		if i != g.label && name.MatchString(n) {
			return i
		}
	}
	return -1
}

func (g *grid) name(i int) string {
	if g.names[i] == "" {
		return fmt.Sprint("column ", i+1)
	}
	return g.names[i]
}
