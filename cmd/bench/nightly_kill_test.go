package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
)

// heldAtItsEnd starts a bench, and returns once that waits for InfluxDB, the last thing that it does.
func heldAtItsEnd(t *testing.T, args ...string) (kill func()) {
	asked := make(chan struct{}, 1)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		select {
		case asked <- struct{}{}:
		default:
		}
		<-r.Context().Done()
	}))
	t.Cleanup(server.Close)
	self, _ := os.Executable()
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asBench+"=1", "INFLUX_HOST="+server.URL)
	assert.NoError(t, cmd.Start())
	ended := make(chan struct{})
	go func() { _ = cmd.Wait(); close(ended) }()
	select {
	case <-asked:
		assert.NoError(t, cmd.Process.Signal(syscall.SIGSTOP)) // or it would give up in the end
	case <-ended:
		t.Fatal("the bench sent nothing:", cmd.ProcessState)
	}
	return func() {
		_ = cmd.Process.Kill()
		<-ended
	}
}

func TestRunKilledAfterItsLastCaseIsFinished(t *testing.T) {
	t.Parallel()
	job := func(out string, more ...string) []string { // as in the nightly unit; the budget is spent by the first case
		return slices.Concat([]string{"run", "--unattended", "--bench", "virtual", "--resume", "--budget", "1ms", "--out", out},
			[]string{"14.1", "smoke/attach", "--fault", "shows-duplicates"}, more)
	}
	killed := t.TempDir()
	kill := heldAtItsEnd(t, job(killed)...)
	dirs, err := results.List(killed)
	assert.NoError(t, err)
	id := filepath.Base(dirs[0])
	// The next job does not take over a run whose bench is still at work.
	assert.Contains(t, bench(t, exitFailed, job(killed)...).stdout, "starting a new run, as "+id+" is complete")
	kill()

	// leave gives a copy of that run, with one edit to its journal and without some files.
	leave := func(edit func(string) string, without ...string) (out, dir string) {
		out = t.TempDir()
		dir = filepath.Join(out, id)
		assert.NoError(t, os.CopyFS(dir, os.DirFS(dirs[0])))
		assert.NoError(t, os.WriteFile(filepath.Join(dir, results.JournalFile), []byte(edit(read(t, dir, results.JournalFile))), 0o600))
		for _, name := range without {
			assert.NoError(t, os.Remove(filepath.Join(dir, name)))
		}
		return out, dir
	}
	whole := func(text string) string { return text }
	before := func(key string) func(string) string {
		return func(text string) string {
			return text[:strings.LastIndex(text[:strings.LastIndex(text, key)], "\n")+1]
		}
	}
	for moment, c := range map[string]struct {
		edit    func(string) string
		without []string
	}{
		"sync":      {whole, nil},
		"report":    {whole, []string{results.ReportFile}},
		"summaries": {whole, []string{results.ReportFile, results.RunFile, results.JUnitFile}},
		"teardown":  {before(`"run_end"`), []string{results.ReportFile}},
	} {
		out, dir := leave(c.edit, c.without...)
		o := bench(t, exitFailed, job(out, "--json")...)
		if r := decode[results.Run](t, o.stdout); r.ID != id || !r.Complete || len(r.Cases) != 2 || o.stdout != read(t, dir, results.RunFile) {
			t.Errorf("killed in the %s of %s: %s", moment, id, o.stderr)
			continue
		}
		assert.Contains(t, read(t, dir, results.JUnitFile), `failures="1"`)
		assert.Contains(t, read(t, dir, results.ReportFile), "14.1")
		if !runfolder.IsFinished(dir) {
			t.Errorf("killed in the %s, the run would be finished once more", moment)
		}
	}

	// Old verdicts must not stand for another firmware, job or night.
	out, _ := leave(func(text string) string { return strings.ReplaceAll(text, `"firmware":"`, `"firmware":"old `) })
	assert.Contains(t, bench(t, exitFailed, job(out)...).stdout, "had another device or firmware")
	out, _ = leave(whole)
	assert.Contains(t, bench(t, exitFailed, job(out, "--label", "build=2")...).stdout, "had other labels")
	out, dir := leave(whole)
	assert.NoError(t, os.Chtimes(filepath.Join(dir, results.JournalFile), time.Time{}, time.Now().Add(-13*time.Hour)))
	assert.Contains(t, bench(t, exitFailed, job(out)...).stdout, "stopped over 12 hours ago")
	for _, edit := range []func(string) string{whole, before(`"run_end"`)} {
		out, dir = leave(edit)
		assert.NoError(t, os.Chtimes(filepath.Join(dir, results.JournalFile), time.Time{}, time.Now().Add(-13*time.Hour)))
		attended := slices.DeleteFunc(job(out), func(arg string) bool { return arg == "--unattended" })
		assert.Contains(t, bench(t, exitFailed, attended...).stdout, "stopped over 12 hours ago")
	}
	out, _ = leave(before(`"case_start"`))
	assert.Contains(t, bench(t, exitFailed, job(out)...).stdout, "is past its time budget")
}
