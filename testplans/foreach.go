package testplans

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
)

const (
	forEachKey = "for_each"
	maxRows    = 200
)

// row gives each name of a for_each table one value.
type row []yamlfile.Entry

// unroll turns each block with a table into one block for each row, whose
// for_each is then that row alone.
func unroll(root *yamlfile.Node) (unrolled *yamlfile.Node, err error) {
	budget := yamlfile.MaxNodes
	unrolled = root.Rewrite(func(key string, n *yamlfile.Node) *yamlfile.Node {
		table := n.Get(forEachKey)
		if table == nil || key != "steps" && key != "parallel" || err != nil {
			return n
		}
		var rows []row
		if rows, err = readRows(table, root.Get("values")); err != nil {
			return n
		}
		body := n.Without(forEachKey, "if", "repeat", "otherwise", "note")
		blocks := &yamlfile.Node{Pos: n.Pos, Kind: yamlfile.List}
		for i := 0; i < len(rows) && budget > 0; i++ {
			block := rows[i].fill(body, i+1, &budget)
			blocks.Items = append(blocks.Items, block.With(entry(forEachKey, &yamlfile.Node{Pos: table.Pos, Kind: yamlfile.Map, Entries: rows[i]})))
		}
		if budget <= 0 {
			err = table.Errorf("with its rows written out, the plan has more than %d values: split it", yamlfile.MaxNodes)
		}
		return n.Without(append(Args{body}.Keys(), forEachKey)...).With(entry("steps", blocks))
	})
	return unrolled, err
}

func entry(key string, value *yamlfile.Node) yamlfile.Entry {
	return yamlfile.Entry{Key: &yamlfile.Node{Pos: value.Pos, Kind: yamlfile.Scalar, Text: key}, Value: value}
}

// readRows multiplies out the lists in a table.
func readRows(table, values *yamlfile.Node) (rows []row, err error) {
	lines := table.Items
	if table.Kind != yamlfile.List || len(lines) == 0 {
		lines = []*yamlfile.Node{table}
	}
	names := func(line *yamlfile.Node) []string { return slices.Sorted(slices.Values(Args{line}.Keys())) }
	for _, line := range lines {
		if len(line.Entries) == 0 {
			return nil, line.Errorf("for_each needs rows of names and values, such as [{qci: 1, count: 2}, {qci: [5, 9], count: 1}]")
		}
		if !slices.Equal(names(line), names(lines[0])) {
			return nil, line.Errorf("each row needs the names of the first: %s", strings.Join(names(lines[0]), ", "))
		}
		product := []row{nil}
		for _, e := range line.Entries {
			choices := e.Value.Items
			if e.Value.Kind != yamlfile.List {
				choices = []*yamlfile.Node{e.Value}
			}
			switch {
			case !validName.MatchString(e.Key.Text) || values.Get(e.Key.Text) != nil:
				return nil, e.Key.Errorf("%.40q cannot name a column: use letters, digits and _, and no name that is under values", e.Key.Text)
			case len(choices) == 0 || e.Value.Kind == yamlfile.Empty:
				return nil, e.Key.Errorf("%s has no value: give one, or [[]] for an empty list", e.Key.Text)
			case len(rows)+len(product)*len(choices) > maxRows:
				return nil, line.Errorf("the table has more than %d rows: split it", maxRows)
			}
			var longer []row
			for _, r := range product {
				for _, choice := range choices {
					longer = append(longer, append(slices.Clone(r), yamlfile.Entry{Key: e.Key, Value: choice}))
				}
			}
			product = longer
		}
		rows = append(rows, product...)
	}
	return rows, nil
}

// fill puts the row's values in the place of their $names, and its number after each label.
func (r row) fill(body *yamlfile.Node, number int, budget *int) *yamlfile.Node {
	return body.Rewrite(func(key string, n *yamlfile.Node) *yamlfile.Node {
		*budget--
		if i := slices.IndexFunc(r, func(e yamlfile.Entry) bool { return n.Text == "$"+e.Key.Text }); i >= 0 && !n.Quoted {
			*budget -= len(r[i].Value.Items) + len(r[i].Value.Entries)
			return r[i].Value
		}
		if key == "step" && n.Kind == yamlfile.Scalar {
			n.Text = fmt.Sprintf("%s.%d", n.Text, number)
		}
		return n
	})
}

// describeRow is empty for nil.
func describeRow(n *yamlfile.Node) string {
	if n == nil {
		return ""
	}
	var parts []string
	for _, item := range n.Items {
		parts = append(parts, describeRow(item))
	}
	if n.Kind == yamlfile.List {
		return "[" + strings.Join(parts, ", ") + "]"
	}
	for _, e := range n.Entries {
		text := describeRow(e.Value)
		if e.Value.Kind == yamlfile.Map {
			text = "{" + text + "}"
		}
		parts = append(parts, e.Key.Text+": "+text)
	}
	return cmp.Or(n.Text, strings.Join(parts, ", "))
}
