package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/testkit/assert"
	"ltebench/testplans"
)

func TestBadUsage(t *testing.T) {
	t.Chdir(t.TempDir())
	for args, want := range map[string]string{
		"rnu":                                  `did you mean "run"`,
		"run 14.7":                             "14.1, 14.2",
		"run missing.yaml":                     "missing.yaml: no such file",
		"run 14.1 --jsno":                      "bench run --help",
		"run 14.1 --fault":                     "needs an argument",
		"run 14.1 --fault shows-duplicate":     `the nearest is "shows-duplicates"`,
		"run --unattended":                     "needs --bench",
		"run --bench=":                         "--bench is empty",
		"run --bench softrf":                   "virtual, virtual-srsenb, soft-rf",
		"run --bench soft-rf --realtime":       "for the virtual rig",
		"run --influx-url ftp://127.0.0.1":     "http",
		"run --influx-bucket b":                "--influx-url",
		"selftest --bench soft-rf":             "only the virtual handset",
		"show":                                 "name a case",
		"check":                                "name the plans",
		"sync":                                 "no InfluxDB is named",
		"sync --influx-url http://127.0.0.1:1": "--out",
	} {
		assert.Contains(t, bench(t, exitBadInput, strings.Fields(args)...).stderr, want)
	}
	if left, _ := filepath.Glob("*"); len(left) > 0 {
		t.Errorf("bad usage left %v behind", left)
	}
}

func TestSelftestCatchesEveryPurpose(t *testing.T) {
	t.Parallel()
	trials := decode[[]trial](t, bench(t, exitPassed, "selftest", "--json").stdout)
	catalogue, err := testplans.Open()
	if err != nil {
		t.Fatal(err)
	}
	plans, _ := catalogue.Select()
	for _, p := range plans {
		for _, purpose := range p.Purposes {
			if !slices.ContainsFunc(trials, func(tr trial) bool { return tr.Case == p.ID && tr.TP == purpose.TP && tr.Caught }) {
				t.Errorf("%s TP%d is not caught", p.ID, purpose.TP)
			}
		}
	}
}

func TestSelftestShowsWhatIsMissed(t *testing.T) {
	o := bench(t, exitFailed, "selftest", "18.1", "--bench", "virtual-srsenb")
	if missed := regexp.MustCompile(`(\S+) +MISSED`).FindAllStringSubmatch(o.stdout, -1); len(missed) != 1 || missed[0][1] != "ignores-cmas-paging" {
		t.Errorf("%s", o.stdout)
	}
	assert.Contains(t, o.stderr, "18.1.2 is left out")

	plan := write(t, "p.yaml", `
format: 1
id: mine
title: Faults that prove nothing
same_as: 18.1.1
purposes:
  1: {text: has none}
  2: {text: fails elsewhere, faults: loses-last-segment}
`)
	assert.Contains(t, bench(t, exitFailed, "selftest", plan).stdout, "names no fault", "not by this purpose", "0 of 2 caught")
}

func TestListAndShow(t *testing.T) {
	rows := decode[[]listing](t, bench(t, exitPassed, "list", "18", "--bench", "virtual-srsenb", "--json").stdout)
	if len(rows) != 3 || rows[0].Runs != "adapted" || rows[1].Runs != "skipped" {
		t.Fatalf("%+v", rows)
	}
	assert.Contains(t, bench(t, exitPassed, "list", "--bench", "soft-rf").stdout, "rig soft-rf", "PICS exclude it")
	assert.Contains(t, bench(t, exitPassed, "show", "18.1.2").stdout, "state 3", "if pc_PWS_UpperLayer:", "3a3", "shows-duplicates")
	assert.Contains(t, bench(t, exitPassed, "show", "smoke/coverage").stdout, "T1       Off")
	assert.Contains(t, bench(t, exitPassed, "faults").stdout, "wrong-res")
	assert.Contains(t, bench(t, exitPassed, "messages", "attach", "req").stdout, "ATTACH REQUEST", "attach_type")
}

func TestCheckReportsEveryFile(t *testing.T) {
	good := write(t, "good.yaml", "format: 1\nid: a\ntitle: b\nsame_as: '14.1'\n")
	fault := write(t, "fault.yaml", "format: 1\nid: a\ntitle: b\nsame_as: '14.1'\npurposes:\n  1: {text: c, faults: nope}\n")
	neither := write(t, "neither.yaml", "colour: \"\\e[2J\"\n")
	o := bench(t, exitBadInput, "check", fault, good, neither)
	assert.Contains(t, o.stdout, "good.yaml: ok, plan a")
	assert.Contains(t, o.stderr, "fault.yaml:6: the virtual rig has no fault", "neither.yaml:1: this is neither")
}

// Whatever the manual shows as a whole file must be one.
func TestExamplesInTheDocs(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	found := 0
	for _, page := range append(pages, "../../README.md") {
		for _, block := range regexp.MustCompile("(?s)```yaml\n(format: .*?)```").FindAllStringSubmatch(read(t, page), -1) {
			found++
			path := write(t, "example.yaml", block[1])
			if o := bench(t, exitPassed, "check", path); strings.Contains(o.stdout, "ok, plan") {
				runJSON(t, exitPassed, path)
			}
		}
	}
	if found < 3 {
		t.Errorf("only %d examples", found)
	}
}

// Files of format 1 must open in every later release: never edit these.
func TestStoredFilesStillOpen(t *testing.T) {
	paths, _ := filepath.Glob("testdata/format1/*.yaml")
	bench(t, exitPassed, append([]string{"check", "testdata/format1/levels.csv", "testdata/format1/profiles/module.yaml"}, paths...)...)
	r, _ := runJSON(t, exitPassed, "testdata/format1/plan.yaml", "testdata/format1/variant.yaml", "testdata/format1/mobility.yaml")
	if len(r.Cases[0].Checks) != len(r.Cases[1].Checks) || r.Cases[1].Power[1].Cell != "23" {
		t.Errorf("%+v", r.Cases)
	}
	f, err := benchfile.Load("testdata/format1/calibrated.yaml")
	if err != nil {
		t.Fatal(err)
	}
	// A calibration holds only while its settings are spelt as they were.
	if level, err := f.Level(f.Paths[0], 7); err != nil || level.EPREAt0dB != -41.3 || level.Calibration.Uncertainty != 1.2 {
		t.Errorf("%+v, %v", level, err)
	}
}
