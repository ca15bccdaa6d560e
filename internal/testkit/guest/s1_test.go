package guest

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
	"ltebench/internal/testkit/assert"
	"ltebench/orchestrator"
	"ltebench/results"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// testAttach runs a case between the core and the virtual eNB, and has the kernel confirm how they spoke.
func testAttach(t *testing.T) {
	file, err := benchfile.Load("virtual")
	assert.NoError(t, err)
	catalogue, err := testplans.Open()
	assert.NoError(t, err)
	plans, err := catalogue.Select("smoke/attach")
	assert.NoError(t, err)
	attach, err := orchestrator.Compile(plans[0])
	assert.NoError(t, err)

	before := sctpCounters(t)
	var run results.Run
	rig.Job{File: file, Cases: []*orchestrator.Case{attach}, Realtime: true, LogDir: t.TempDir()}.Run(t.Context(), run.Apply)
	if len(run.Cases) != 1 || run.Cases[0].Verdict != journal.Pass {
		t.Fatalf("the run ended %q with %+v", run.Aborted, run.Cases)
	}
	after := sctpCounters(t)
	// Two messages each for S1 Setup, authentication, security and the context, and the attach's request and completion.
	const messages = 10
	if after["SctpPassiveEstabs"] == before["SctpPassiveEstabs"] || after["SctpInOrderChunks"]-before["SctpInOrderChunks"] < messages {
		t.Errorf("SCTP did not carry it: the kernel counted %v, and then %v", before, after)
	}
}

func sctpCounters(t *testing.T) map[string]int {
	text, err := os.ReadFile("/proc/net/sctp/snmp")
	assert.NoError(t, err)
	counters := map[string]int{}
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		counters[words[0]], err = strconv.Atoi(words[1])
		assert.NoError(t, err)
	}
	return counters
}
