package rig

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/testkit/assert"
	"ltebench/orchestrator"
	"ltebench/results"
)

var (
	passes     = flag.Int("passes", 2, "how often TestVerdictsAreSteady runs the catalogue")
	passFaults = flag.String("faults", "", "the faults that it gives the virtual rig, with commas between")
)

func TestVerdictsAreSteady(t *testing.T) {
	job := virtualCatalogue(t)
	job.Faults = strings.FieldsFunc(*passFaults, func(r rune) bool { return r == ',' })
	assert.NoError(t, job.Check())
	var first results.Run
	unsteady := map[string]bool{}
	for pass := range *passes {
		var r results.Run
		job.Run(t.Context(), r.Apply)
		if !r.Complete || len(r.Cases) != len(job.Cases) {
			t.Fatalf("pass %d ended after %d cases: %s", pass+1, len(r.Cases), r.Aborted)
		}
		if pass == 0 {
			first = r
		}
		got, want := verdicts(r), verdicts(first)
		for i, c := range r.Cases {
			if diff := cmp.Diff(want[i], got[i]); diff != "" {
				t.Errorf("pass %d differs from the first: %s\n%s", pass+1, c.Reason, diff)
			}
			if time.Duration(c.Duration-first.Cases[i].Duration).Abs() > time.Millisecond {
				unsteady[c.ID] = true
			}
		}
	}
	// A length that varies points to a race between two things due at one instant.
	t.Logf("%d passes of %d cases; of varying length: %v", *passes, len(job.Cases), slices.Sorted(maps.Keys(unsteady)))
}

func TestCaseTakesAsLongWhateverRanBefore(t *testing.T) {
	job := virtualCatalogue(t)
	find := func(id string) *orchestrator.Case {
		return job.Cases[slices.IndexFunc(job.Cases, func(c *orchestrator.Case) bool { return c.Plan.ID == id })]
	}
	periodic := find("17.1.4") // it waits for paging occasions and modification periods
	job.Cases = []*orchestrator.Case{find("smoke/attach"), periodic, find("smoke/paging"), periodic}
	var r results.Run
	job.Run(t.Context(), r.Apply)
	if first, second := time.Duration(r.Cases[1].Duration), time.Duration(r.Cases[3].Duration); (first - second).Abs() > time.Millisecond {
		t.Errorf("it took %s, and then %s", first, second)
	}
}

// verdicts has a line for each attempt, with the verdicts of its checks. Those of
// a parallel table come last, since they may fall on either side of the others.
func verdicts(r results.Run) (lines []string) {
	for _, c := range r.Cases {
		checks := map[bool]string{}
		for _, check := range c.Checks {
			checks[check.Parallel] += fmt.Sprintf(" %s:%s", check.Step, check.Verdict)
		}
		lines = append(lines, fmt.Sprintf("%s %s;%s;%s", c.ID, c.Verdict, checks[false], checks[true]))
	}
	return lines
}
