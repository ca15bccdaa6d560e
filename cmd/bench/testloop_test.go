package main

import (
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

func TestDeviceWithoutATestFunctionGetsNoVerdict(t *testing.T) {
	for _, c := range []struct {
		fault, request string
		cases          []string
	}{
		{"no-test-mode", "ACTIVATE TEST MODE", []string{"17.1.1", "17.1.2", "19.1.4"}},
		{"no-test-loop", "CLOSE UE TEST LOOP", []string{"17.1.1", "17.2.4", "19.1.5"}},
		{"no-packet-counter", "UE TEST LOOP MODE C MBMS PACKET COUNTER REQUEST", []string{"17.1.1"}},
		{"no-packet-counter", "UE TEST LOOP PROSE PACKET COUNTER REQUEST", []string{write(t, "d.yaml", loopD)}},
	} {
		r, _ := runJSON(t, exitNoVerdict, append(c.cases, "--fault", c.fault)...)
		for _, got := range r.Cases {
			if got.Verdict != journal.Inconclusive {
				t.Errorf("%s with %s: %s", got.ID, c.fault, got.Verdict)
			}
			assert.Contains(t, got.Reason, "did not answer "+c.request+":", "TS 36.509")
		}
	}
}

func TestCheckOfATestFunctionCanFail(t *testing.T) {
	// The tables of these cases put their verdict on the counter's response.
	r, _ := runJSON(t, exitFailed, "--fault=no-packet-counter", "17.2.1", "17.2.2", "17.2.3", "19.1.4", "19.1.5")
	for _, got := range r.Cases {
		if got.Verdict != journal.Fail {
			t.Errorf("%s: %s", got.ID, got.Verdict)
		}
	}
	runJSON(t, exitFailed, "--fault=no-test-loop", threeCells(t, "{state: connected, test_mode: C}", "test_loop: close"))
	runJSON(t, exitFailed, "--fault=no-test-mode", threeCells(t, "{state: switched-off, test_mode: C}", "procedure: test-mode-registration"))
}
