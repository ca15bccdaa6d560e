package orchestrator

import (
	"testing"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

func TestPC3ResponseMayBeWhyARealDeviceFails(t *testing.T) {
	pc3 := func(d journal.Direction, name string) journal.Event {
		return journal.Event{Message: &journal.Message{Layer: journal.IP, Direction: d, Name: name}}
	}
	a := &attempt{journal: eventlog.New(func(journal.Event) {}), setup: rigapi.Setup{ProSe: true}}
	a.journal.Append(pc3(journal.Downlink, "DNS Response"))
	a.journal.Append(pc3(journal.Uplink, "UE_REGISTRATION_REQUEST"))
	if doubt := a.doubtPC3Response(); doubt != nil {
		t.Errorf("before any response: %v", doubt)
	}
	a.journal.Append(pc3(journal.Downlink, "UE_REGISTRATION_RESPONSE"))
	if doubt := a.doubtPC3Response(); doubt == nil || doubt.verdict != journal.Inconclusive {
		t.Errorf("after a response: %v", doubt)
	}
	a.rig.Abilities = []ability.Ability{ability.SharesPC3Schema}
	if doubt := a.doubtPC3Response(); doubt != nil {
		t.Errorf("of the virtual handset: %v", doubt)
	}
}
