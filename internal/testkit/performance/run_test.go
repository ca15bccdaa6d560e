package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// run times the whole process. Every case must pass, since one that is skipped costs nothing.
func (p program) run(args ...string) (r results.Run, wall time.Duration) {
	p.b.Helper()
	var summary bytes.Buffer
	cmd := p.command(append([]string{"run", "--json"}, args...)...)
	cmd.Stdout = &summary
	wall = timed(p.b, cmd)
	assert.NoError(p.b, json.Unmarshal(summary.Bytes(), &r))
	for _, c := range r.Cases {
		if c.Verdict != journal.Pass {
			p.b.Fatalf("%s: %s: %s", c.ID, c.Verdict, c.Reason)
		}
	}
	return r, wall
}

func BenchmarkRealtime(b *testing.B) {
	const id = "18.1.3"
	bench := build(b)
	for b.Loop() {
		virtual, _ := bench.run(id)
		_, wall := bench.run("--realtime", id)
		report(b, "s", wall.Seconds(), time.Duration(virtual.Duration).Seconds())
	}
}

func BenchmarkCatalogue(b *testing.B) {
	bench := build(b)
	catalogue, err := testplans.Open()
	assert.NoError(b, err)
	plans, err := catalogue.Select()
	assert.NoError(b, err)
	var ids []string
	for _, p := range plans {
		if !strings.Contains(p.ID, "/") { // as smoke/attach does, and no clause's number
			ids = append(ids, p.ID)
		}
	}
	for b.Loop() {
		var r results.Run
		walls := make([]time.Duration, 5)
		for i := range walls {
			r, walls[i] = bench.run(ids...)
		}
		wall, virtual := percentile(walls, 50)/1000, time.Duration(r.Duration).Seconds()
		report(b, "s", wall, virtual)
		b.ReportMetric(virtual/wall, "ratio") // times real time
		b.ReportMetric(float64(len(r.Cases)), "cases")
	}
}

func BenchmarkMemory(b *testing.B) {
	bench := build(b)
	for b.Loop() {
		report(b, "MB", bench.peakMB("run", "--repeat", "10"), bench.peakMB("run"))
	}
}

// peakMB follows the kernel's high-water mark of resident memory. The one that
// wait4 gives would start from this process's own.
func (p program) peakMB(args ...string) float64 {
	cmd := p.command(args...)
	assert.NoError(p.b, cmd.Start())
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	var kiB float64
	for tick := time.Tick(5 * time.Millisecond); ; {
		select {
		case err := <-done:
			if assert.NoError(p.b, err); kiB == 0 {
				p.b.Fatal("/proc shows no VmHWM")
			}
			return kiB * 1024 / 1e6
		case <-tick:
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // it may just have ended
			_, mark, _ := strings.Cut(string(status), "VmHWM:")
			_, _ = fmt.Sscan(mark, &kiB)
		}
	}
}
