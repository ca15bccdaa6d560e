package main

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"ltebench/internal/rig"
	"ltebench/results"
	"ltebench/results/journal"
)

// asBench holds the root of the emulated PC. Any text that names no directory gives a bare one.
const asBench = "BENCH_TEST_AS_BENCH"

// TestMain lets tests start this program as the bench, and keeps the
// developer's own InfluxDB out of every test.
func TestMain(m *testing.M) {
	if name := filepath.Base(os.Args[0]); name == "srsenb" || name == "uhd_find_devices" {
		path, _ := exec.LookPath(os.Args[0])
		os.Exit(playProgram(path))
	}
	if root := os.Getenv(asBench); root != "" {
		os.Exit(playBench(root))
	}
	cli.HelpFlag = unshared{cli.HelpFlag.(*cli.BoolFlag)}
	// A lab spends its time waiting, so more of them than cores can run at once.
	_ = flag.Set("test.parallel", "8")
	for _, name := range []string{"INFLUX_HOST", "INFLUX_TOKEN", "INFLUX_ORG", "INFLUX_BUCKET"} {
		_ = os.Unsetenv(name)
	}
	os.Exit(m.Run())
}

// unshared lets tests run the command line side by side: the library has one help flag, and writes to it.
type unshared struct{ *cli.BoolFlag }

func (u unshared) Apply(set *flag.FlagSet) error { return new(*u.BoolFlag).Apply(set) }

type output struct {
	status         int
	stdout, stderr string
}

func benchContext(ctx context.Context, args ...string) output {
	if ctx.Value(hostKey{}) == nil {
		ctx = withHost(ctx, rig.HostAt("testdata/no-such-pc"))
	}
	var stdout, stderr bytes.Buffer
	status := execute(ctx, append([]string{"bench"}, args...), &stdout, &stderr)
	return output{status, stdout.String(), stderr.String()}
}

// bench runs a command that must end with a status.
func bench(t *testing.T, status int, args ...string) output {
	t.Helper()
	o := benchContext(t.Context(), args...)
	if o.status != status {
		t.Fatalf("bench %s: status %d, want %d\n%s%s", strings.Join(args, " "), o.status, status, o.stdout, o.stderr)
	}
	return o
}

func decode[T any](t *testing.T, text string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return v
}

// runJSON runs cases into a new folder, and returns the summary and the run folder.
func runJSON(t *testing.T, status int, args ...string) (results.Run, string) {
	t.Helper()
	out := t.TempDir()
	r := decode[results.Run](t, bench(t, status, append([]string{"run", "--json", "--out", out}, args...)...).stdout)
	return r, filepath.Join(out, r.ID)
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func events(t *testing.T, dir string) (all []journal.Event) {
	t.Helper()
	for line := range strings.Lines(read(t, dir, results.JournalFile)) {
		all = append(all, decode[journal.Event](t, line))
	}
	return all
}
