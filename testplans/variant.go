package testplans

import (
	"regexp"

	"ltebench/internal/config/yamlfile"
)

// maxVariantDepth bounds a chain of same_as, and so ends a loop of them.
const maxVariantDepth = 8

// flatten returns the plan that root describes, with what it takes from its
// same_as filled in. find returns the file that an id or a path names.
func flatten(root *yamlfile.Node, find func(ref *yamlfile.Node) (*yamlfile.Node, error), depth int) (*yamlfile.Node, error) {
	if err := yamlfile.CheckFormat(root, Format); err != nil {
		return nil, err
	}
	ref := root.Get("same_as")
	if ref == nil {
		for _, key := range []string{"replace_cells", "replace_steps"} {
			if n := root.Get(key); n != nil {
				return nil, n.Errorf("%s needs same_as, to name the plan that it changes", key)
			}
		}
		return root, nil
	}
	if depth == maxVariantDepth {
		return nil, ref.Errorf("same_as leads through more than %d plans: does it go in a circle?", maxVariantDepth)
	}
	base, err := find(ref)
	if err == nil {
		base, err = flatten(base, find, depth+1)
	}
	if err == nil {
		base, err = replaceCells(base, root.Get("replace_cells"))
	}
	if err == nil {
		base, err = replaceSteps(base, root.Get("replace_steps"))
	}
	if err != nil {
		return nil, err
	}
	merged := base.Without("id", "title")
	merged.Pos = root.Pos
	for _, e := range root.Without("same_as", "replace_cells", "replace_steps").Entries {
		old := merged.Get(e.Key.Text)
		if byEntry := e.Is("power") || e.Is("broadcast") || e.Is("values") || e.Is("purposes"); byEntry && old != nil && e.Value.Kind == yamlfile.Map {
			for _, inner := range e.Value.Entries {
				old = old.With(inner)
			}
			e.Value = old
		}
		merged = merged.With(e)
	}
	return merged, nil
}

var cellReference = regexp.MustCompile(`^\$cell(\d+)(\.\w+)$`)

// replaceCells renames cells wherever a plan names one.
func replaceCells(base, table *yamlfile.Node) (*yamlfile.Node, error) {
	if table == nil {
		return base, nil
	}
	cells := base.Get("cells")
	if len(table.Entries) == 0 || cells == nil {
		return nil, table.Errorf("replace_cells needs each old cell and its new one, such as {3: 10}")
	}
	initial, err := readRow(InitialRow, cells)
	if err != nil {
		return nil, err
	}
	renamed := map[string]*yamlfile.Node{}
	for _, cell := range initial.Cells() {
		renamed[cell] = nil
	}
	for _, e := range table.Entries {
		if _, ok := renamed[cellName(e.Key.Text)]; !ok || e.Value.Kind != yamlfile.Scalar {
			return nil, e.Key.Errorf("write old: new, where the old cell is one of the other plan's: %s", yamlfile.Choices(e.Key.Text, initial.Cells()))
		}
		renamed[cellName(e.Key.Text)] = e.Value
	}
	rename := func(n *yamlfile.Node) *yamlfile.Node {
		if to := renamed[cellName(n.Text)]; to != nil {
			return to
		}
		return n
	}
	renameKeys := func(row *yamlfile.Node) {
		for i := range row.Entries {
			row.Entries[i].Key = rename(row.Entries[i].Key)
		}
	}
	return base.Rewrite(func(key string, n *yamlfile.Node) *yamlfile.Node {
		if m := cellReference.FindStringSubmatch(n.Text); m != nil && !n.Quoted && renamed[m[1]] != nil {
			n.Text = "$cell" + cellName(renamed[m[1]].Text) + m[2]
		}
		switch key {
		case "cell", "cells", "broadcast", "modify_si", "inter_freq", "change_mcch", "handover", "scell", "add_scell":
			renameKeys(n)
			return rename(n)
		case "power":
			for _, row := range n.Entries {
				renameKeys(row.Value)
			}
		}
		return n
	}), nil
}

// replaceSteps swaps main steps for those with the same labels.
func replaceSteps(base, list *yamlfile.Node) (*yamlfile.Node, error) {
	if list == nil {
		return base, nil
	}
	if list.Kind != yamlfile.List {
		return nil, list.Errorf("replace_steps needs a list of steps")
	}
	for _, step := range list.Items {
		label := step.Get("step")
		replaced, found := replaceStep(base, label, step)
		if !found {
			return nil, step.Errorf("the other plan has no main step with this label: see it with bench show")
		}
		base = replaced
	}
	return base, nil
}

func replaceStep(block, label, step *yamlfile.Node) (*yamlfile.Node, bool) {
	steps := block.Get("steps")
	if steps == nil || label == nil {
		return nil, false
	}
	for i, item := range steps.Items {
		replaced, found := replaceStep(item, label, step)
		if own := item.Get("step"); own != nil && own.Text == label.Text {
			replaced, found = step, true
		}
		if found {
			list := *steps
			list.Items = append([]*yamlfile.Node(nil), steps.Items...)
			list.Items[i] = replaced
			key := &yamlfile.Node{Pos: steps.Pos, Kind: yamlfile.Scalar, Text: "steps"}
			return block.With(yamlfile.Entry{Key: key, Value: &list}), true
		}
	}
	return nil, false
}
