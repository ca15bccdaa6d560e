package rig

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"testing"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/testkit/assert"
	"ltebench/orchestrator"
	"ltebench/results"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// A phone's nc ends with data unsent, and the next attach gives it the same address.
func TestTrafficOfOneCaseWakesNoLaterOne(t *testing.T) {
	job := Job{File: assert.Must(benchfile.Load("virtual"))}
	for _, text := range []string{
		"id: tcp, preamble: connected, steps: [{step: 1, throughput: uplink, for: 200ms, min_mbps: 0.01, tp: 1, verdict: P}]",
		// Meanwhile TCP backs off, so that it would resend only after the next release.
		"id: off, preamble: switched-off, steps: [{step: 1, expect: ATTACH REQUEST, for: 15s, tp: 1, verdict: F}]",
		"id: quiet, preamble: idle, steps: [{step: 1, expect: SERVICE REQUEST, for: 3min, tp: 1, verdict: F}], guard: 5min",
	} {
		path := filepath.Join(t.TempDir(), "p.yaml")
		assert.NoError(t, os.WriteFile(path, []byte("{format: 1, title: t, purposes: {1: {text: t}}, cells: {1: serving}, "+text+"}"), 0o600))
		job.Cases = append(job.Cases, assert.Must(orchestrator.Compile(assert.Must(assert.Must(testplans.Open()).Load(path)))))
	}
	job.tamper = func(a *assembly) {
		own := a.rig.Traffic.(throughput)
		a.rig.Traffic = throughput{own.core, func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := own.dial(ctx, network, address)
			return struct{ net.Conn }{conn}, err // without SetLinger
		}}
	}
	var run results.Run
	job.Run(t.Context(), run.Apply)
	assert.Equal(t, len(run.Cases), 3)
	for _, c := range run.Cases {
		if c.Verdict != journal.Pass {
			t.Errorf("%s: %s: %s", c.ID, c.Verdict, c.Reason)
		}
	}
}
