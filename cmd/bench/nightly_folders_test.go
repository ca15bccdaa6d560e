package main

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
	"ltebench/results"
)

func runInto(t *testing.T, out string, args ...string) (dir string) {
	t.Helper()
	return filepath.Join(out, decode[results.Run](t, bench(t, exitPassed, append([]string{"run", "--json", "--out", out}, args...)...).stdout).ID)
}

// takePoints stands in for InfluxDB, and calls meanwhile before its first answer.
func takePoints(t *testing.T, meanwhile func()) {
	var once sync.Once
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		once.Do(meanwhile)
		w.WriteHeader(http.StatusNoContent)
	}))
	t.Cleanup(server.Close)
	t.Setenv("INFLUX_HOST", server.URL)
}

func TestAJobResumesOnlyItsOwnRun(t *testing.T) {
	const job = "--unattended --bench virtual smoke/attach"
	other := write(t, "b.yaml", "format: 1\nname: virtual\nrig: virtual\ndut: {name: another}\n")
	for want, c := range map[string]struct {
		first, second string
		age           time.Duration
	}{
		"had other labels":         {job + " --label a=1", job, 0},
		"had other limits":         {job, "smoke/attach --repeat 2", 0},
		"had other known failures": {job + " --known-failures testdata/format1/known-failures.yaml", job, 0},
		"had another device":       {job, "smoke/attach --bench " + other, 0},
		"stopped over 12 hours":    {job, job, 13 * time.Hour},
		// The budget keeps a run of all the cases short.
		"had other cases": {job, "--unattended --bench virtual --budget 1ms", 0},
	} {
		out := t.TempDir()
		dir := runInto(t, out, strings.Fields(c.first)...)
		cutPower(t, dir, 1)
		if err := os.Chtimes(filepath.Join(dir, results.JournalFile), time.Time{}, time.Now().Add(-c.age)); err != nil {
			t.Fatal(err)
		}
		o := benchContext(t.Context(), append([]string{"run", "--resume", "--out", out}, strings.Fields(c.second)...)...)
		assert.Contains(t, o.stdout, "starting a new run, as "+filepath.Base(dir)+" "+want)
	}
}

func TestLinksAndRenamedRunsAreNotTheNewest(t *testing.T) {
	out := t.TempDir()
	golden, old, newest := runInto(t, out, "smoke/attach"), runInto(t, out, "smoke/attach"), runInto(t, out, "smoke/attach")
	if err := errors.Join(os.Rename(golden, filepath.Join(out, "golden")), os.Symlink(old, filepath.Join(out, "latest"))); err != nil {
		t.Fatal(err)
	}
	assert.Contains(t, bench(t, exitPassed, "diff", "--out", out).stdout, "old  "+filepath.Base(old), "new  "+filepath.Base(newest))
	cutPower(t, newest, 1)
	if dir := runInto(t, out, "--resume", "--unattended", "--bench", "virtual", "smoke/attach"); dir != newest {
		t.Errorf("%s was not resumed", newest)
	}
	runInto(t, filepath.Join(old, "bench-runs"), "smoke/attach")
	takePoints(t, func() {})
	assert.Contains(t, bench(t, exitPassed, "sync", "--out", out).stdout, "3 sent, 0 already there")
	assert.Contains(t, bench(t, exitNoVerdict, "prune", "--keep", "1", "--out", out).stdout, "holds another run")
	if err := os.RemoveAll(filepath.Join(old, "bench-runs")); err != nil {
		t.Fatal(err)
	}
	if said := bench(t, exitPassed, "prune", "--keep", "1", "--out", out).stdout; said != "deleted "+old+"\n" {
		t.Error(said)
	}
}

func TestResumeDuringASyncIsStillSent(t *testing.T) {
	out := t.TempDir()
	dir := runInto(t, out, "smoke/attach", "smoke/detach")
	text := read(t, dir, results.JournalFile)
	if err := os.Truncate(filepath.Join(dir, results.JournalFile), int64(strings.LastIndex(text, `"case_start"`))); err != nil {
		t.Fatal(err)
	}
	takePoints(t, func() {
		t.Setenv("INFLUX_HOST", "")
		assert.Contains(t, benchContext(t.Context(), "run", "--resume", dir, "--retries", "1").stderr, "--retries is ignored")
	})
	url := os.Getenv("INFLUX_HOST")
	bench(t, exitPassed, "sync", "--out", out)
	assert.Contains(t, bench(t, exitNoVerdict, "prune", "--keep", "0", "--out", out, "--influx-url", url).stdout, "has not received")
	assert.Contains(t, bench(t, exitPassed, "sync", "--out", out, "--influx-url", url).stdout, "1 sent")
}

func TestDriftIsSeenPastARunOfOtherCases(t *testing.T) {
	out, file := t.TempDir(), write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\n")
	runInto(t, out, "--bench", file, "smoke/rsrp-sweep")
	runInto(t, out, "--bench", file, "smoke/attach")
	bench(t, exitPassed, "calibrate", "--bench", file, "--offset", "4", "--path", "1", "--band", "7")
	runInto(t, out, "--bench", file, "smoke/rsrp-sweep")
	assert.Contains(t, bench(t, exitFailed, "diff", "--out", out).stdout, "rsrp_dbm moved by +4.0 dB")
}
