package testplans

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ltebench/results/journal"
)

const minimal = `format: 1
id: mine
title: A plan
purposes: {1: {text: It works.}}
cells: {1: serving, 3: Off}
power:
  T1: {3: -79, 1: -91}
preamble: idle
steps:
  - {step: 1, power: T1}
  - repeat: 2
    steps:
      - {step: 2, expect: X, cell: 3, tp: 1, verdict: P}
`

func open(t *testing.T) *Catalogue {
	t.Helper()
	c, err := Open()
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// load reads the first text as p.yaml, beside the minimal plan as base.yaml.
func load(t *testing.T, text string) (*Plan, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"p.yaml": text, "base.yaml": minimal} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return open(t).Load("p.yaml")
}

func TestSelect(t *testing.T) {
	c := open(t)
	for names, want := range map[string]string{
		"14":                    "14.1 14.2",
		"18.1.3 18.1 14.1":      "18.1.3 18.1.1 18.1.2 14.1",
		"SMOKE/Ping smoke/ping": "smoke/ping",
		"1":                     "",
		"14.10":                 "",
	} {
		plans, err := c.Select(strings.Fields(names)...)
		var ids []string
		for _, p := range plans {
			ids = append(ids, p.ID)
		}
		if got := strings.Join(ids, " "); got != want || (err != nil) != (want == "") {
			t.Errorf("%s: %q, %v", names, got, err)
		}
	}
	path := filepath.Join(t.TempDir(), "p.yaml")
	if err := os.WriteFile(path, []byte(strings.Replace(minimal, "mine", "14.1", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := c.Select("14", path); err == nil || !strings.Contains(err.Error(), "has the id 14.1 too") {
		t.Errorf("two plans with one id: %v", err)
	}
}

func TestOrderOfIDs(t *testing.T) {
	ids := []string{"15.2", "15.9", "15.10", "17.4.1", "17.4.1a", "17.4.10.1", "smoke/ping"}
	if !slices.IsSortedFunc(ids, func(a, b string) int { return strings.Compare(sortKey(a), sortKey(b)) }) {
		t.Error("ids do not sort as the specification does")
	}
}

// The labels, purposes and verdicts of the tables in TS 36.523-1 V12.7.0.
func TestCasesFollowTheirTables(t *testing.T) {
	const etws, pws = "1 2:1P 3 4 5:1F", "1 2:1P 3a1 3a2 3a3:2F"
	for id, want := range map[string]string{
		"14.1": "idle " + etws, "14.2": "connected " + etws, "18.1.1": "idle " + pws, "18.1.2": "connected " + pws,
		"18.1.3": "switched-off 1 1A 2 3-7 8-17 1:1P 18 19:2P 20 21 22:2P",
	} {
		plans, err := open(t).Select(id)
		if err != nil {
			t.Fatal(err)
		}
		got := string(plans[0].State)
		for s := range walk(plans[0].Steps) {
			if s.Label != "" {
				got += " " + s.Label
			}
			if s.TP != 0 {
				got += ":" + string(rune('0'+s.TP)) + string(s.Mark)
			}
		}
		if got != want {
			t.Errorf("%s: %s, want %s", id, got, want)
		}
	}
}

func TestVariant(t *testing.T) {
	p, err := load(t, `format: 1
id: other
title: With Cell 10 for Cell 3
same_as: base.yaml
replace_cells: {Cell 3: 10}
power: {T2: {1: Off, 10: -85}}
values: {long: 2min, place: {north: 1}, word: "7"}
replace_steps: [{step: 1, wait: $long, at: $place, text: "$long"}]
`)
	if err != nil {
		t.Fatal(err)
	}
	first, inner := p.Steps[0].Args, p.Steps[1].Steps[0]
	got := strings.Join([]string{
		p.Initial.String(), p.Power[0].String(), p.Power[1].String(), inner.Args.Get("cell").Text(),
		first.Get("wait").Text(), first.Get("at").Get("north").Text(), first.Get("text").Text(),
	}, "|")
	const want = "Cell 1 -85 dBm, Cell 10 Off|Cell 1 -91 dBm, Cell 10 -79 dBm|Cell 1 Off, Cell 10 -85 dBm|10|2min|1|$long"
	if got != want || p.Values["long"] != journal.Number(120) || p.Values["word"] != journal.Text("7") {
		t.Errorf("%s\nwant %s\nvalues %v", got, want, p.Values)
	}
	if err := inner.Args.Errorf("here"); err.Error() != "base.yaml:13: here" {
		t.Errorf("an inherited step is placed at %v", err)
	}
}

func TestErrors(t *testing.T) {
	const variant = "format: 1\nid: v\ntitle: t\n"
	for _, c := range []struct{ old, new, want string }{
		{"format: 1", "format: 2", "p.yaml:1: format 2"},
		{"id: mine", "id: my plan", "p.yaml:2: \"my plan\" is not an id"},
		{"preamble: idle", "preamble: state 2", "p.yaml:8: \"state 2\" is not known: the choices are switched-off, idle, connected"},
		{"preamble: idle", "preamble: {state: idle, steps: [{step: 1, a: b, tp: 1, verdict: P}]}", "a preamble step gives no verdict"},
		{"{1: {text: It works.}}", "{1: {text: a}, 2: {text: b}}", "p.yaml:4: no step checks test purpose 2"},
		{"tp: 1", "tp: 2", "p.yaml:13: test purpose 2 is not declared"},
		{", verdict: P", "", "needs both its test purpose and its verdict"},
		{"verdict: P", "verdict: pass", "the choices are P, F"},
		{"verdict: P", "verdict: P, otherwise: inconclusive", "p.yaml:13: a check must be able to fail"},
		{"repeat: 2", "otherwise: inconclusive", "p.yaml:13: a check must be able to fail"},
		{"power: T1}", "power: T1, otherwise: pass}", "inconclusive"},
		{"step: 2", "step: 1", "p.yaml:13: step 1 is already on line 10"},
		{"step: 1, ", "", "p.yaml:10: this step needs a label"},
		{"repeat: 2", "repeat: 0", "p.yaml:11: repeat must be from 1"},
		{"- repeat: 2", "- step: 9", "p.yaml:11: unknown key \"step\""},
		{"3: -79, ", "", "p.yaml:7: row T1 has no level for cell 3"},
		{"3: -79", "4: -79", "p.yaml:7: cell 4 is not under cells"},
		{"3: -79", "3: -79,5", "\"5\" has no level"},
		{"3: Off", "99: Off", "p.yaml:5: cell \"99\" is not one of TS 36.508"},
		{"3: Off", "cell 1: Off", "cell 1 comes twice"},
		{"T1: {", "initial: {", "the row under cells"},
		{"steps:\n  - {step: 1", "values: {pc_x: 1}\nsteps:\n  - {step: 1", "cannot name a value"},
		{minimal, variant + "same_as: 14.3", "p.yaml:4: same_as: no plan has the id \"14.3\""},
		{minimal, variant + "same_as: p.yaml", "does it go in a circle?"},
		{minimal, variant + "same_as: base.yaml\nreplace_cells: {2: 4}", "p.yaml:5: write old: new"},
		{minimal, variant + "same_as: base.yaml\nreplace_steps: [{step: 7}]", "p.yaml:5: the other plan has no main step"},
		{minimal, "format: 1\nsame_as: base.yaml", "p.yaml:1: \"id\" is missing"},
		{minimal, minimal + "replace_cells: {1: 2}", "needs same_as"},
		{minimal, minimal + "values: {a: [" + strings.Repeat("1,", 200) + "]}\nnotes: [" + strings.Repeat("$a,", 200) + "]", "more than 20000 values"},
	} {
		if !strings.Contains(minimal, c.old) {
			t.Fatalf("no %q to replace", c.old)
		}
		if _, err := load(t, strings.Replace(minimal, c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: %v\nwant %s", c.new, err, c.want)
		}
	}
}
