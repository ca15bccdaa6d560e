package main

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
	"ltebench/results/journal"
)

func TestKnownFailures(t *testing.T) {
	const file = "testdata/format1/known-failures.yaml"
	r, dir := runJSON(t, exitPassed, "14.1", "18.1.1", "--fault", "shows-duplicates", "--known-failures", file, "--label", "build=7,1")
	if c := r.Cases[0]; c.Verdict != journal.Fail || c.KnownFailure != "BUG-12" || r.Labels["build"] != "7,1" {
		t.Errorf("%+v, labels %v", c, r.Labels)
	}
	assert.Contains(t, read(t, dir, results.JUnitFile), `failures="0"`, "known failure: BUG-12", `name="label_build"`)
	runJSON(t, exitFailed, "14.1", "--fault", "ignores-etws-paging", "--known-failures", file) // at another step
	runJSON(t, exitFailed, "14.2", "--fault", "shows-duplicates", "--known-failures", file)    // on another firmware
	o := bench(t, exitPassed, "run", "14.1", "--known-failures", file, "--out", t.TempDir())
	assert.Contains(t, o.stdout+o.stderr, "listed as a known failure, and passed", `known-failures.yaml:6: "lab/gone" is not the id`)
}

func TestBadRequests(t *testing.T) {
	for args, want := range map[string]string{
		"run --repeat 0": "--repeat goes from 1", "run --retries -1": "from 0 to 10", "run --budget 5": "with a unit",
		"run --label 1234": "KEY=VALUE", "run --label build=": "is a variable unset", "run --label a=1 --label a=2": "each key once",
		"run --known-failures testdata/format1/plan.yaml": "plan.yaml:", "prune": "--older-than", "prune --keep 1": "no InfluxDB is named",
		"diff a b c": "at most two", "diff testdata": "is not a run folder", "diff --tolerance x": "decibels",
	} {
		assert.Contains(t, bench(t, exitBadInput, append(strings.Fields(args), "--out", t.TempDir())...).stderr, want)
	}
}

func TestCasesWithEqualCellsShareTheENB(t *testing.T) {
	starts := func(status int, args ...string) (ids []string, n int) {
		r, dir := runJSON(t, status, append([]string{"--unattended", "--bench", "virtual-srsenb", "smoke/attach", "smoke/handover", "18.1.1", "smoke/paging", "smoke/ping"}, args...)...)
		for _, c := range r.Cases {
			ids = append(ids, strings.TrimPrefix(c.ID, "smoke/"))
		}
		return ids, strings.Count(read(t, dir, results.JournalFile), `"name":"S1SetupRequest"`)
	}
	given, isolated := starts(exitPassed, "--isolate")
	order, shared := starts(exitPassed)
	if !slices.Equal(order, []string{"attach", "paging", "ping", "handover", "18.1.1"}) || given[1] != "handover" || shared != isolated-2 {
		t.Errorf("%v took %d starts, and %v %d", order, shared, given, isolated)
	}
	if _, n := starts(exitFailed, "--fault", "no-attach-complete"); n < 5 {
		t.Errorf("after cases that did not pass, only %d starts", n)
	}
}

func TestKilledRunResumes(t *testing.T) {
	t.Parallel()
	self, _ := os.Executable()
	out := t.TempDir()
	args := []string{"run", "--resume", "--bench", "virtual", "--realtime", "--out", out, "smoke/attach", "smoke/detach"}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asBench+"=1")
	progress, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(progress); lines.Scan(); {
		if strings.Contains(lines.Text(), "smoke/detach preamble") {
			assert.NoError(t, cmd.Process.Signal(syscall.SIGSTOP)) // or a slow second bench would find it finished
			assert.Contains(t, bench(t, exitBadInput, args...).stderr, "still being written")
			_ = cmd.Process.Kill()
			break
		}
	}
	_ = cmd.Wait()
	r := decode[results.Run](t, bench(t, exitPassed, append(args, "--json")...).stdout)
	wantSummary(t, r, "smoke/attach pass exact", "smoke/detach pass exact")
	if dirs, _ := results.List(out); len(dirs) != 1 || !r.Complete || len(r.Interrupted) != 1 || r.Counts.Exact != (results.Tally{Pass: 2}) {
		t.Errorf("%v: %+v", dirs, r)
	}
}

// cutPower leaves a finished run as a power cut in its nth case would have.
func cutPower(t *testing.T, dir string, n int) {
	text := read(t, dir, results.JournalFile)
	at := 0
	for range n {
		at += 1 + strings.Index(text[at+1:], `"case_start"`)
	}
	for name, left := range map[string]string{results.JournalFile: text[:at+3000] + "\x00\x00\x00\n{}", results.CaptureFile: "", results.RunFile: "{"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(left), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestResumeSyncAndPrune(t *testing.T) {
	whole, dir := runJSON(t, exitPassed, "smoke/attach", "testdata/format1/plan.yaml", "--repeat", "2", "--label", "build=7")
	out := filepath.Dir(dir)
	cutPower(t, dir, 3)
	t.Chdir(t.TempDir())
	r := decode[results.Run](t, bench(t, exitPassed, "run", "--resume", whole.ID, "--out", out, "--json").stdout)
	loaded, err := results.Load(dir)
	if diff := cmp.Diff(summary(whole), summary(r)) + cmp.Diff(summary(r), summary(loaded)); diff != "" || err != nil || r.Cases[2].Round != 2 || r.Cases[2].Attempt != 2 {
		t.Errorf("%v\n%s", err, diff)
	}
	assert.Contains(t, read(t, dir, "journal.torn"), "\x00")
	if packets := testenv.DissectFile(t, filepath.Join(dir, results.CaptureFile)); len(packets) < 200 {
		t.Errorf("the capture has %d packets", len(packets))
	}
	assert.Contains(t, bench(t, exitBadInput, "run", "--resume", dir).stderr, "is complete")
	assert.Contains(t, bench(t, exitPassed, "run", "--resume", "smoke/attach", "--out", out).stdout, "starting a new run")

	server := testenv.StartInflux(t, testenv.InfluxVersions()[0])
	t.Setenv("INFLUX_HOST", server.URL)
	assert.Contains(t, bench(t, exitNoVerdict, "prune", "--keep", "0", "--out", out).stdout, "has not received")
	bench(t, exitPassed, "sync", "--out", dir)
	if rows := server.Query("bench", `SELECT duration_s FROM verdict WHERE label_build = '7' AND time <= now()`); len(rows) != 4 {
		t.Errorf("%d verdicts", len(rows))
	}
	bench(t, exitPassed, "prune", "--older-than", "1d", "--out", out)
	assert.Contains(t, bench(t, exitPassed, "prune", "--keep", "1", "--dry-run", "--out", out).stdout, "would delete")
	bench(t, exitNoVerdict, "prune", "--keep", "0", "--out", out, "--influx-bucket", "other")
	assert.Contains(t, bench(t, exitNoVerdict, "prune", "--keep", "0", "--out", out).stdout, "deleted "+dir)
	if left, _ := results.List(out); len(left) != 1 || left[0] == dir {
		t.Errorf("left: %v", left)
	}
}

func TestUnattendedRunOutlastsABenchFault(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	tries := 0
	r, _ := l.run(exitPassed, func(line string, _ session) {
		if strings.Contains(line, "step 1:") {
			if tries++; tries == 1 {
				l.unit.SetFault(attenemu.Stuck)
			}
		} else if strings.Contains(line, "it is tried again") {
			l.unit.SetFault(attenemu.Healthy)
		}
	}, "--unattended", "--retries", "1", "smoke/attach", "smoke/detach")
	wantSummary(t, r, "smoke/attach error exact", "smoke/attach pass exact", "smoke/detach pass exact")
	l.wantSilence()
}

func TestDiff(t *testing.T) {
	out := t.TempDir()
	night := func(status int, args ...string) string {
		return decode[results.Run](t, bench(t, status, append([]string{"run", "--json", "--out", out, "18.1.1", "smoke/rsrp-sweep"}, args...)...).stdout).ID
	}
	first := night(exitPassed)
	assert.Contains(t, bench(t, exitPassed, "diff", "--out", out).stdout, "first run of the device")
	second := night(exitFailed, "--fault", "shows-duplicates")
	night(exitPassed, "--bench", write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\ndut: {name: another}\n"))
	assert.Contains(t, bench(t, exitFailed, "diff", filepath.Join(out, second)).stdout, "old  "+first, "New failures", "18.1.1  pass → fail  step 3a3", "REGRESSION")
	assert.Contains(t, bench(t, exitPassed, "diff", second, first, "--out", out).stdout, "Fixed")
	night(exitNoVerdict, "--fault", "stuck-attenuator")
	assert.Contains(t, bench(t, exitNoVerdict, "diff", "--out", out).stdout, "No verdict", "check the attenuator")

	// A calibration that is 4 dB off moves every reading, and no verdict.
	file := write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\n")
	bench(t, exitPassed, "calibrate", "--bench", file, "--offset", "4", "--path", "1", "--band", "7")
	drifted := night(exitPassed, "--bench", file)
	changes := decode[comparison](t, bench(t, exitFailed, "diff", first, drifted, "--out", out, "--json").stdout).Changes
	if len(changes) < 2 || changes[0].Kind != "rf_drift" || !strings.Contains(changes[0].Detail, "rsrp_dbm moved by +4.0 dB") {
		t.Errorf("%+v", changes)
	}
	bench(t, exitPassed, "diff", first, drifted, "--out", out, "--tolerance", "5 dB")
}
