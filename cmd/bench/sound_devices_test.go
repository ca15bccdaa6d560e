package main

import (
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
)

// These handsets do what the specifications allow, and the default model does not.

func TestAttachWithTheIMSAPN(t *testing.T) {
	runJSON(t, exitPassed, "mmtel/J.3.1-registration", "mmtel/5.2-originating", "--fault", "attaches-with-ims-apn")
	r, _ := runJSON(t, exitFailed, "mmtel/J.3.1-registration", "--fault", "attaches-with-ims-apn", "--fault", "no-data-off-in-pdn-request")
	assert.Contains(t, r.Cases[0].Reason, "step 1D")
}

func TestWhatTheBenchCannotJudgeIsInconclusive(t *testing.T) {
	for _, c := range []struct{ plan, faults, reason string }{
		{"mmtel/5.2-preconditions", "turns-rtcp-off", "without RTCP"},
		{"mmtel/5.4-early-media", "turns-rtcp-off", "without RTCP"},
		{"mmtel/5.3-no-icsi", "refuses-calls-without-icsi", "lets a UE refuse"},
		// Its CANCEL must not pass for the one that it lacks.
		{"mmtel/J.2.1.4-congestion", "gives-up-unanswered-calls keeps-calling-in-congestion", "gives the call up"},
		{"mmtel/J.2.1.4-t3325", "gives-up-unanswered-calls keeps-calling-in-t3325", "gives the call up"},
		// Each row's registration is its preamble.
		{"mmtel/J.3.1-mo-home", "wrong-ims-digest", "step 2.1"},
		{"gmm/voice-termination/update", "wrong-res", "step 3.1"},
	} {
		args := []string{c.plan}
		for fault := range strings.FieldsSeq(c.faults) {
			args = append(args, "--fault", fault)
		}
		r, _ := runJSON(t, exitNoVerdict, args...)
		assert.Contains(t, string(r.Cases[0].Verdict)+" "+r.Cases[0].Reason, "inconclusive ", c.reason)
	}
}

func TestOnlyTheDHCPCaseHasTheOFlag(t *testing.T) {
	_, dir := runJSON(t, exitPassed, "15.2", "15.4", "--fault", "needs-o-flag")
	for _, e := range events(t, dir) {
		if m := e.Message; m != nil && m.Name == "Router Advertisement" && (m.Fields["flag_o"].String() == "true") != (e.Case == "15.2") {
			t.Errorf("%s has flag_o %s", e.Case, m.Fields["flag_o"])
		}
	}
}
