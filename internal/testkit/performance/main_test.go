package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const output = `goos: linux
BenchmarkReaction
BenchmarkReaction/S1
BenchmarkReaction/S1-2   	       1	         0.2500 baseline-ms	         6.100 ms	        24.40 ratio
BenchmarkRow
BenchmarkRow   	      50	        20.00 baseline-ms	        21.04 ms	         1.052 ratio
BenchmarkSync
    sync_test.go:30: curl: exit status 7
--- FAIL: BenchmarkSync
BenchmarkChannel
    rig_test.go:65: srsenb is not on PATH
--- SKIP: BenchmarkChannel
`

func TestTableShowsHitsMissesSkipsAndFailures(t *testing.T) {
	outcomes, err := readOutcomes(strings.NewReader(output))
	if err != nil {
		t.Fatal(err)
	}
	chosen := slices.DeleteFunc(targets(), func(t target) bool { return !strings.Contains(output, "Benchmark"+t.benchmark+"\n") })
	var table strings.Builder
	if err := writeTable(&table, chosen, outcomes); err == nil || err.Error() != "no figure from BenchmarkSync: see its output above" {
		t.Errorf("the error is %v", err)
	}
	want := []string{
		"| An event on S1 until the next step acts | p99 6.10 ms | 0.25 ms, a bare relay | 24.4 | under 5 ms | **no** |",
		"| A row across 8 attenuators | 21.0 ms | 20 ms, one attenuator | 1.05 | ratio at most 1.3 | yes |",
		"| Soft-rf channel, one cell | skipped: srsenb is not on PATH |  |  | ratio at least 0.9 |  |",
		"| `bench sync` of 1,000,000 points | failed |  |  | ratio at least 0.7 |  |",
	}
	if diff := cmp.Diff(want, strings.Split(strings.TrimSpace(table.String()), "\n")[2:]); diff != "" {
		t.Error(diff)
	}
}
