package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
)

// report gives a figure, its baseline, and the first over the second.
func report(b *testing.B, unit string, figure, baseline float64) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(figure, unit)
	b.ReportMetric(baseline, "baseline-"+unit)
	b.ReportMetric(figure/baseline, "ratio")
}

// percentile is in milliseconds, by nearest rank.
func percentile(times []time.Duration, p float64) float64 {
	rank := int(math.Ceil(p / 100 * float64(len(times))))
	return slices.Sorted(slices.Values(times))[rank-1].Seconds() * 1000
}

func write(b *testing.B, name, text string) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), name)
	assert.NoError(b, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// program is the bench as users get it.
type program struct {
	b         *testing.B
	path, dir string
}

func build(b *testing.B) program {
	b.Helper()
	dir := b.TempDir()
	p := program{b, filepath.Join(dir, "bench"), dir}
	timed(b, exec.CommandContext(b.Context(), "go", "build", "-o", p.path, "ltebench/cmd/bench"))
	return p
}

// command keeps the developer's own InfluxDB and state out of it.
func (p program) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(p.b.Context(), p.path, args...)
	cmd.Dir = p.dir
	cmd.Env = []string{"HOME=" + p.dir, "TMPDIR=" + p.dir}
	return cmd
}

// timed runs a command that must succeed.
func timed(b *testing.B, cmd *exec.Cmd) time.Duration {
	b.Helper()
	var log strings.Builder
	cmd.Stderr = &log
	start := time.Now()
	if err := cmd.Run(); err != nil {
		b.Fatalf("%s: %v\n%s", filepath.Base(cmd.Path), err, ending(log.String()))
	}
	return time.Since(start)
}

func ending(log string) string { return log[max(0, len(log)-2000):] }
