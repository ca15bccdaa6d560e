package orchestrator

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// endingNetwork finishes a release just after it is first asked for its state.
type endingNetwork struct {
	rigapi.Network
	asked bool
}

func (n *endingNetwork) State() testplans.State {
	if n.asked {
		return testplans.Idle
	}
	n.asked = true
	return testplans.Connected
}

func (*endingNetwork) Release(context.Context) error { return nil }

func TestReleaseThatIsJustEndingGetsItsTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := &attempt{journal: eventlog.New(), rig: rigapi.Rig{Network: new(endingNetwork)}}
		a.journal.Append(journal.Event{Message: &journal.Message{Layer: journal.S1AP, Name: "UEContextReleaseCommand"}})
		start := time.Now()
		if err := a.makeIdle(t.Context()); err != nil || time.Since(start) != releaseWait {
			t.Errorf("it took %s: %v", time.Since(start), err)
		}
	})
}
