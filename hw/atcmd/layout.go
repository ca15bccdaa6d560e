package atcmd

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/v250"
)

// query is a command, and the shapes that its answer takes in different firmware.
type query[L layout] struct {
	Command atLine `yaml:"command,required"`
	Layouts []L    `yaml:"layouts,required"`
}

type layout interface{ check() error }

// queries come before those of the profile that is extended, and replace any
// with the same command.
type queries[L layout] []query[L]

func (list *queries[L]) UnmarshalNode(n *yamlfile.Node) error {
	var own []query[L]
	if err := n.Decode(&own); err != nil {
		return err
	}
	for _, q := range own {
		for _, l := range q.Layouts {
			if err := l.check(); err != nil {
				return err
			}
		}
	}
	inherited := slices.DeleteFunc(slices.Clone(*list), func(old query[L]) bool {
		return slices.ContainsFunc(own, func(q query[L]) bool { return strings.EqualFold(string(q.Command), string(old.Command)) })
	})
	if *list = append(own, inherited...); len(*list) > maxListed {
		return tooMany(n)
	}
	return nil
}

// shape says which answers a layout is for.
type shape struct {
	At   yamlfile.Pos
	Line string      `yaml:"line"`
	When []condition `yaml:"when"`
}

type condition struct {
	locator
	Is expression `yaml:"is,required"`
}

// locator points at a piece of an answer.
type locator struct {
	At      yamlfile.Pos
	Field   uint8      `yaml:"field"` // from 1
	Below   uint8      `yaml:"below"`
	Label   []string   `yaml:"label"`
	Pattern expression `yaml:"pattern"`
}

// expression is a regular expression that ignores letter case.
type expression struct{ anywhere, whole *regexp.Regexp }

func (e *expression) UnmarshalText(text []byte) (err error) {
	if _, err = regexp.Compile(string(text)); err == nil {
		e.anywhere, err = regexp.Compile("(?im)" + string(text))
	}
	if err == nil {
		e.whole, err = regexp.Compile("(?i)^(?:" + string(text) + ")$")
	}
	if err != nil {
		return fmt.Errorf("%w: put a backslash before a sign that stands for itself", err)
	}
	return nil
}

func (s shape) checkWith(locators ...locator) error {
	if len(locators) == 0 {
		return s.At.Errorf("this layout reads nothing: say where a value is")
	}
	for _, c := range s.When {
		locators = append(locators, c.locator)
	}
	for _, l := range locators {
		if err := l.check(s.Line); err != nil {
			return l.At.Errorf("%w", err)
		}
	}
	return nil
}

func (l locator) check(line string) error {
	ways := slices.DeleteFunc([]bool{l.Field > 0, len(l.Label) > 0, l.Pattern.whole != nil}, func(given bool) bool { return !given })
	switch {
	case len(ways) != 1:
		return errors.New("give one of field, which counts from 1, label and pattern")
	case l.Field > 0 && line == "":
		return errors.New("field needs to know its line: add the text before the colon to the layout, as in line: +CSQ")
	case l.Below > 0 && l.Field == 0:
		return errors.New("below goes only with field: delete it")
	case l.Pattern.whole != nil && l.Pattern.whole.NumSubexp() != 1:
		return errors.New("a pattern needs one pair of parentheses, around the value")
	case slices.ContainsFunc(l.Label, func(label string) bool { return strings.Trim(label, ": ") == "" }):
		return errors.New("a label is empty: write the text before the colon")
	}
	return nil
}

// view is an answer, and the line of it that a layout's fields count from.
type view struct {
	lines []string
	start int
}

// find returns the last place where the answer has this shape. An earlier one
// can only be a URC. named says whether the answer has the line at all.
func (s shape) find(lines []string) (v view, named, ok bool) {
	want, _ := v250.SplitResult(s.Line)
	for i, line := range slices.Backward(lines) {
		if name, _ := v250.SplitResult(line); want != "" && !strings.EqualFold(name, want) {
			continue
		}
		v, named = view{lines, i}, true
		if !slices.ContainsFunc(s.When, func(c condition) bool { return !c.Is.whole.MatchString(v.text(c.locator)) }) {
			return v, true, true
		}
		if want == "" {
			break
		}
	}
	return view{}, named, false
}

// text is empty for what the answer lacks.
func (v view) text(l locator) string {
	if l.Field > 0 {
		return v.fields(l).At(0).Text
	}
	if l.Pattern.anywhere != nil {
		if found := l.Pattern.anywhere.FindStringSubmatch(strings.Join(v.lines, "\n")); found != nil {
			return strings.TrimSpace(found[1])
		}
	}
	for _, label := range l.Label {
		for _, line := range v.lines {
			if word, ok := labelled(line, label); ok {
				return word
			}
		}
	}
	return ""
}

// fields returns the field that l points at and those after it.
func (v view) fields(l locator) v250.Fields {
	_, text := v250.SplitResult(v.lines[v.start])
	if l.Below > 0 {
		bare := slices.DeleteFunc(slices.Clone(v.lines[v.start+1:]), func(line string) bool {
			name, _ := v250.SplitResult(line)
			return extendedName.MatchString(name) // a URC that the profile does not know
		})
		if int(l.Below) > len(bare) {
			return nil
		}
		text = bare[l.Below-1]
	}
	all := v250.SplitFields(text)
	return all[min(int(l.Field)-1, len(all)):]
}

var wideGap = regexp.MustCompile(`\t|  `)

// labelled returns the word after "label:". A line may hold several labels, and
// one must not be taken for the end of a longer one, as of "NR5G RSRP (dBm)".
func labelled(line, label string) (word string, found bool) {
	squeeze := func(words []string) string { return strings.ToLower(strings.Join(words, "")) }
	want := squeeze(strings.Fields(strings.TrimRight(label, ": ")))
	parts := strings.Split(line, ":")
	for i, before := range parts[:len(parts)-1] {
		words := strings.Fields(before)
		if i > 0 { // the value of the last label comes first
			if columns := wideGap.Split(strings.TrimSpace(before), -1); len(columns) > 1 {
				words = strings.Fields(columns[len(columns)-1])
			} else if squeeze(words) != want {
				words = words[min(1, len(words)):]
			}
			for len(words) > 0 && !unicode.IsLetter(rune(words[0][0])) {
				words = words[1:]
			}
		}
		if squeeze(words) == want {
			after := strings.Fields(parts[i+1])
			return strings.Trim(strings.Join(after[:min(1, len(after))], ""), `",`), true
		}
	}
	return "", false
}
