package main

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
)

func TestReportOfARealRunInChromium(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	r, dir := runJSON(t, exitFailed, "smoke/attach", "smoke/reselection", "--fault", "never-reselects", "--label", `build=<b>"7"`)
	b := testenv.StartBrowser(t)
	b.Open(filepath.Join(dir, results.ReportFile))
	if said := slices.Concat(b.Requests, b.Console); said != nil {
		t.Errorf("the browser told of %q", said)
	}
	for selector, parts := range map[string][]string{
		"#rig":    {"Virtual rig"},
		"h1":      {"1 failure of the handset"},
		"#facts":  {r.Device.Firmware, `build=<b>"7"`},
		"#broken": {"smoke/reselection", "Handset", r.Cases[1].Reason},
		// The device stayed on the weaker cell. The bench's probe of its paths came later.
		".attempt[open] .readings":   {"(row T1)", "RSRP -91 dBm"},
		".attempt[open] .messages":   {"ATTACH REQUEST", "RRCConnectionRequest", "InitialUEMessage", "AT+CFUN=1"},
		".attempt[open] figcaption":  {"Cell 1 target", "Cell 4 target", "RSRP measured"},
		".attempt:not([open]) .pass": {"pass"},
	} {
		assert.Contains(t, strings.Join(b.Texts(selector), "\n"), parts...)
	}
}

func TestReportAgain(t *testing.T) {
	r, dir := runJSON(t, exitPassed, "smoke/attach")
	out, path := filepath.Dir(dir), filepath.Join(dir, results.ReportFile)
	first := read(t, path)
	for _, args := range [][]string{{dir}, {r.ID, "--out", out}, {"--out", out}} {
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
		assert.Contains(t, bench(t, exitPassed, append([]string{"report"}, args...)...).stdout, "report in "+path)
		if read(t, path) != first {
			t.Errorf("bench report %s gives another page than the run did", args)
		}
	}
	stored, _ := filepath.Glob("../../results/testdata/format1/*")
	assert.Contains(t, bench(t, exitPassed, "report", "--stdout", stored[0]).stdout, "<!DOCTYPE html>", "shown twice")
	if _, err := os.Stat(filepath.Join(stored[0], results.ReportFile)); err == nil {
		t.Error("--stdout wrote to the run folder")
	}

	start, _, _ := strings.Cut(read(t, dir, results.JournalFile), "\n")
	damaged := filepath.Dir(write(t, results.JournalFile, start+"\nnonsense\n"))
	assert.Contains(t, bench(t, exitNoVerdict, "report", damaged).stderr, "journal.jsonl:2")
	assert.Contains(t, read(t, damaged, results.ReportFile), "damaged after event 1")

	assert.Contains(t, bench(t, exitBadInput, "report", out).stderr, "is not a run folder")
	assert.Contains(t, bench(t, exitBadInput, "report", "--out", t.TempDir()).stderr, "has no runs")
	assert.Contains(t, bench(t, exitBadInput, "report", dir, dir).stderr, "one run at most")
}

func TestReportOfAnAbortedRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	out := t.TempDir()
	dir := filepath.Join(out, decode[results.Run](t, benchContext(ctx, "run", "smoke/attach", "--json", "--out", out).stdout).ID)
	assert.Contains(t, read(t, dir, results.ReportFile), "the run did not reach its end", "The run stopped early")
	bench(t, exitPassed, "run", "--resume", dir)
	assert.Contains(t, read(t, dir, results.ReportFile), "Passed: no failure in 1 case", "Resumed")
}
