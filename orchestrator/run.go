package orchestrator

import (
	"context"
	"strings"

	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
)

// runCase makes one attempt. With mayPark, a pass leaves the eNBs running for the next.
func (r *runner) runCase(ctx context.Context, s surveyed, mayPark bool) journal.CaseEnd {
	for _, d := range s.Differences {
		r.journal.Append(journal.Event{Difference: &d})
	}
	a := &attempt{
		Case: s.of, rig: r.rig, journal: r.journal, began: r.journal.Last(), wantsWarnings: s.warnings, setup: s.setup, dispensed: s.dispensed,
		named: map[string]journal.Fields{}, shown: map[uint16]bool{}, lacks: map[task.Task]error{},
		turn: make(chan struct{}, 1), offByHand: &r.offByHand, parks: mayPark,
	}
	o := a.run(ctx)
	a.askToPutBack(ctx)
	if r.parked = a.parks; o != nil {
		return journal.CaseEnd{Verdict: o.verdict, Reason: o.Error()}
	}
	end := journal.CaseEnd{Verdict: journal.Pass}
	if left := a.unchecked(); len(left) > 0 {
		end.Reason = "left out by the plan's conditions: " + strings.Join(left, ", ") + s.unstatedNote()
	}
	return end
}
