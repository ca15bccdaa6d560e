package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/internal/rig"
	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

// gauge takes a run's log, and measures the process at two of its verdicts.
type gauge struct {
	at         [2]int
	passes     int
	heap       []int
	goroutines []int
}

func (g *gauge) Write(line []byte) (int, error) {
	if bytes.HasPrefix(line, []byte("PASS ")) {
		if g.passes++; slices.Contains(g.at[:], g.passes) {
			var m runtime.MemStats
			runtime.GC()
			runtime.GC() // the first leaves what is in a sync.Pool
			runtime.ReadMemStats(&m)
			g.heap, g.goroutines = append(g.heap, int(m.HeapAlloc)), append(g.goroutines, runtime.NumGoroutine())
		}
	}
	return len(line), nil
}

// It measures the whole process, so it cannot be parallel.
func TestALongRunHoldsNoMoreMemory(t *testing.T) {
	const rounds = 100
	g := &gauge{at: [2]int{20, 20 + rounds}}
	ctx := withHost(t.Context(), rig.HostAt("testdata/no-such-pc"))
	args := []string{"bench", "run", "14.1", "--repeat", fmt.Sprint(g.at[1]), "--out", t.TempDir()}
	if status := execute(ctx, args, g, os.Stderr); status != exitPassed {
		t.Fatalf("status %d", status)
	}
	t.Logf("heap %v, goroutines %v", g.heap, g.goroutines)
	// One kept copy of each attempt would be 2,000 bytes, and the noise is up to 300.
	if perRound := (g.heap[1] - g.heap[0]) / rounds; perRound > 1000 || g.goroutines[1] > g.goroutines[0]+rounds/10 {
		t.Errorf("each round leaves %d bytes, and the goroutines go from %d to %d", perRound, g.goroutines[0], g.goroutines[1])
	}
}

func TestCasesOverBudgetAreNotGreen(t *testing.T) {
	t.Parallel()
	r, dir := runJSON(t, exitNoVerdict, "smoke/attach", "smoke/detach", "--budget", "1ms")
	if c := r.Cases[1]; !r.Complete || r.Cases[0].OverBudget || !c.OverBudget || c.Verdict != journal.Skipped {
		t.Errorf("%+v", r)
	}
	assert.Contains(t, read(t, dir, results.JUnitFile), `errors="1"`, "the run fits its time budget")
	assert.Contains(t, read(t, dir, results.ReportFile), "No verdict: 1 case skipped for lack of time")

	// A soak is meant to end by its budget.
	if r, _ := runJSON(t, exitPassed, "smoke/attach", "--repeat", "100", "--budget", "1ms"); len(r.Cases) != 1 {
		t.Errorf("%d attempts", len(r.Cases))
	}
}

func TestARunIsNotResumedOnOtherFirmware(t *testing.T) {
	t.Parallel()
	flashed := func(firmware string) string {
		return write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\ndut: {name: d, firmware: "+firmware+"}\n")
	}
	_, dir := runJSON(t, exitPassed, "--bench", flashed("A1"), "smoke/attach")
	cutPower(t, dir, 1)
	before := read(t, dir, results.JournalFile)

	assert.Contains(t, bench(t, exitBadInput, "run", "--resume", dir, "--bench", flashed("A2")).stderr, "had another device or firmware", `A1", and now`)
	o := bench(t, exitPassed, "run", "--resume", "--out", filepath.Dir(dir), "--bench", flashed("A2"), "smoke/attach")
	assert.Contains(t, o.stdout, "starting a new run, as "+filepath.Base(dir)+" had another device or firmware")
	if read(t, dir, results.JournalFile) != before {
		t.Error("the journal has changed")
	}
	bench(t, exitPassed, "run", "--resume", dir, "--bench", flashed("A1"))
}

func TestPruneDeletesARunThatNeverStarted(t *testing.T) {
	t.Parallel()
	_, emptied := runJSON(t, exitPassed, "smoke/attach")
	out := filepath.Dir(emptied)
	prune := func(status int, args ...string) string {
		return bench(t, status, append([]string{"prune", "--out", out, "--influx-url", "http://influx.invalid"}, args...)...).stdout
	}
	folder, err := runfolder.Create(out, time.Now().Add(-48*time.Hour), journal.Hardware)
	if err != nil {
		t.Fatal(err)
	}
	assert.Contains(t, prune(exitNoVerdict, "--older-than", "1d"), "still being written")
	if err := errors.Join(folder.Close(), os.Truncate(filepath.Join(emptied, results.JournalFile), 0)); err != nil {
		t.Fatal(err)
	}
	if said := prune(exitPassed, "--older-than", "3d"); said != "" {
		t.Error(said)
	}
	assert.Contains(t, prune(exitPassed, "--older-than", "1d"), "deleted "+folder.Dir())
	// Its run.json still has a verdict.
	assert.Contains(t, prune(exitNoVerdict, "--keep", "0"), "kept "+emptied)
}

func TestReportMendsSummariesThatMissedTheEnd(t *testing.T) {
	t.Parallel()
	_, dir := runJSON(t, exitPassed, "smoke/attach", "smoke/detach")
	whole := map[string]string{results.RunFile: read(t, dir, results.RunFile), results.JUnitFile: read(t, dir, results.JUnitFile)}
	const stale = `{"format": 1, "complete": false}`
	spoil := func() {
		for _, name := range []string{results.RunFile, results.JUnitFile, ".run.json.spare"} {
			assert.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(stale), 0o600))
		}
	}
	spoil()
	assert.Contains(t, bench(t, exitPassed, "report", dir).stdout, "run.json and junit.xml")
	for name, want := range whole {
		if got := read(t, dir, name); got != want {
			t.Errorf("%s is now %s", name, got)
		}
	}
	if left, _ := filepath.Glob(filepath.Join(dir, ".*")); left != nil {
		t.Errorf("left: %v", left)
	}
	// The bench may also die between the two files.
	folder, err := runfolder.Create(t.TempDir(), time.Now(), journal.Virtual)
	assert.NoError(t, err)
	assert.NoError(t, errors.Join(folder.Close(), os.Rename(filepath.Join(folder.Dir(), results.JUnitFile), filepath.Join(dir, results.JUnitFile))))
	bench(t, exitPassed, "report", dir)
	assert.Equal(t, read(t, dir, results.JUnitFile), whole[results.JUnitFile])
	if said := bench(t, exitPassed, "report", dir).stdout; strings.Contains(said, results.RunFile) {
		t.Errorf("they were written again: %s", said)
	}

	// After a full disk, they may know more than a journal that has no end.
	spoil()
	assert.NoError(t, os.Truncate(filepath.Join(dir, results.JournalFile), 3000))
	if bench(t, exitPassed, "report", dir); read(t, dir, results.RunFile) != stale {
		t.Error("run.json was written from a part of the journal")
	}
}

func TestNamingARun(t *testing.T) {
	t.Parallel()
	const stored = "../../results/testdata/format1/20260301T120000.000Z-virtual"
	assert.Contains(t, bench(t, exitPassed, "report", "--stdout", stored+"/run.json").stdout, "Acme M1")
	assert.Contains(t, bench(t, exitBadInput, "run", "--resume", filepath.Base(stored), "--out", t.TempDir()).stderr, "nor the id of a run in")
}

// The rig is put together twice: to ask the device its name, and to run.
func TestResumeOnTheHardwareRig(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	_, dir := l.run(exitNoVerdict, at("preamble", func(s session) { _ = s.Signal(os.Interrupt) }), "smoke/attach")
	r, _ := l.run(exitPassed, nil, "--resume", dir)
	wantSummary(t, r, "smoke/attach pass exact")
	if len(r.Resumed) != 1 || len(r.Interrupted) != 1 {
		t.Errorf("%+v", r)
	}
	l.wantSilence()
}
