package orchestrator

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/results/journal"
)

// fieldMatch is one line of a step's with: a field, and the value that it must
// have, which is a constant or a field of something named.
type fieldMatch struct {
	field    string
	source   string // as the plan wrote it
	constant journal.Value
	name, of string
}

func (c *compiler) fieldMatches(with *yamlfile.Node, m messageType) (matches []fieldMatch, err error) {
	if with == nil {
		return nil, nil
	}
	if with.Kind != yamlfile.Map {
		return nil, with.Errorf("with needs fields and their values, such as {emm_cause: 9}")
	}
	fields := slices.Sorted(maps.Keys(m.fields))
	for _, e := range with.Entries {
		i := slices.IndexFunc(fields, e.Is)
		if i < 0 {
			return nil, e.Key.Errorf("%s has no field %.40q: %s", m.name, e.Key.Text, yamlfile.Choices(e.Key.Text, fields))
		}
		match := fieldMatch{field: fields[i], source: e.Value.Text}
		kind := m.fields[match.field]
		if reference, ok := strings.CutPrefix(e.Value.Text, "$"); ok && !e.Value.Quoted {
			match.name, match.of, _ = strings.Cut(reference, ".")
			if other, known := c.names[match.name][match.of]; !known || other != kind {
				return nil, e.Value.Errorf("%.60s is neither under values nor a like field of an earlier step: write $name.field, where a step has as: name", match.source)
			}
		} else if match.constant, err = constant(e.Value, kind); err != nil {
			return nil, err
		} else if err := m.texts.check(match.field, match.constant.String(), strings.EqualFold); err != nil {
			return nil, e.Value.Errorf("%w", err)
		}
		matches = append(matches, match)
	}
	return matches, nil
}

func constant(n *yamlfile.Node, kind journal.Kind) (journal.Value, error) {
	switch kind {
	case journal.NumberKind:
		return decodeAs(n, journal.Number)
	case journal.BoolKind:
		return decodeAs(n, journal.Bool)
	}
	return decodeAs(n, journal.Text)
}

func decodeAs[T any](n *yamlfile.Node, value func(T) journal.Value) (journal.Value, error) {
	var v T
	err := n.Decode(&v)
	return value(v), err
}

// meets tells whether fields have the values of matches. That is undecided if
// only the field of an earlier step could settle it, and that one is absent.
func (a *attempt) meets(matches []fieldMatch, fields journal.Fields) truth {
	all := truth{holds: true}
	for i, m := range matches {
		if _, present := a.lookUp(m.name)[m.of]; m.name != "" && !present {
			all = truth{undecided: absent(m.source)}
		} else if a.mismatch(matches[i:i+1], fields) != "" {
			return truth{}
		}
	}
	return all
}

// mismatch says how fields break the matches, or is empty.
func (a *attempt) mismatch(matches []fieldMatch, fields journal.Fields) string {
	var wrong []string
	for _, m := range matches {
		want, wanted := m.constant, true
		if m.name != "" {
			want, wanted = a.lookUp(m.name)[m.of]
		}
		switch got, present := fields[m.field]; {
		case !present:
			wrong = append(wrong, "no "+m.field)
		case !wanted:
			wrong = append(wrong, fmt.Sprintf("%s %.80s, where %s is absent", m.field, got, m.source))
		case !strings.EqualFold(got.String(), want.String()):
			wrong = append(wrong, fmt.Sprintf("%s %.80s, not %.80s", m.field, got, want))
		}
	}
	return strings.Join(wrong, " and ")
}
