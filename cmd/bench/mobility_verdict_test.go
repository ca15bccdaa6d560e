package main

import (
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

// threeCells writes a plan with these steps, one a line. The last has the verdict.
func threeCells(t *testing.T, preamble, steps string) string {
	t.Helper()
	text := `format: 1
id: lab/cells
title: t
purposes: {1: {text: a}}
cells: {1: serving, 2: -91, 3: -97}
power: {T1: {1: -91, 2: -82, 3: -97}, T2: {1: -85, 2: Off, 3: Off}}
preamble: ` + preamble + "\n"
	if strings.Contains(preamble, "test_mode") {
		text += "broadcast: {1: {sib13: {area: 0}}, 3: {sib13: {area: 0}}}\n"
	}
	text += "steps:\n"
	for i, step := range strings.Split(steps+", tp: 1, verdict: P", "\n") {
		text += "  - {step: " + string(rune('a'+i)) + ", " + step + "}\n"
	}
	return write(t, "p.yaml", text)
}

const (
	looped    = "{state: loopback, test_mode: C, steps: [{step: 1, interest: {service: 0}}, {step: 2, wait: 1s}]}"
	onSrsenb  = "--bench virtual-srsenb"
	noOptions = ""
)

func TestVerdictsOfMobilitySteps(t *testing.T) {
	for _, c := range []struct {
		name, options, preamble, steps string
		status                         int
		want                           string
	}{
		{"a failed handover", "--fault fails-handover", "connected", "power: T1\nhandover: 2", exitFailed, "RRCConnectionReestablishmentRequest on Cell 2 in place of"},
		{"a failed handover on srsenb", "--fault fails-handover " + onSrsenb, "connected", "measure: A3, cell: 1\npower: T1\nhandover: 2", exitFailed, "in place of"},
		{"a handover to the serving cell", noOptions, "connected", "handover: 1\nping: ipv4, count: 1", exitPassed, "pass"},
		{"a handover to a cell that is off", noOptions, "connected", "power: T2\nhandover: 2", exitNoVerdict, "Cell 2 is off"},
		{"a handover with no report", onSrsenb, "connected", "measure: A3, cell: 1\nhandover: 2", exitNoVerdict, "inconclusive step b"},
		{"a late handover", noOptions, "connected", "measure: A3, cell: 1\npower: T1\nexpect: MeasurementReport, as: r\nwait: 2ms\nhandover: 3, since: r, at_most: 1ms", exitNoVerdict, "may take only 1ms"},
		{"a verdict on a measurement that is not sent", onSrsenb, "connected", "measure: A3, cell: 1", exitNoVerdict, "skipped the eNB takes no order"},
		{"a measurement while idle", noOptions, "idle", "measure: A3, cell: 1", exitNoVerdict, "the plan has left the device idle"},
		{"a count while idle", noOptions, looped, "network: release\ncount_mbms: n", exitNoVerdict, "the plan has left the device idle"},
		{"a loop while off", noOptions, "{state: switched-off, test_mode: C}", "test_loop: close", exitNoVerdict, "connect it first"},
		{"an SCell on the serving frequency", noOptions, "connected", "add_scell: 2", exitNoVerdict, "no SCell on that frequency"},
		{"no dedicated bearer to release", noOptions, "connected", "release: drb", exitFailed, "no dedicated bearer"},
		{"one packet on srsenb", onSrsenb, looped, "send_mbms: 1\ncount_mbms: n\ncheck: n.packets == 1", exitPassed, "pass"},
		{"packets for another cell on srsenb", onSrsenb, looped, "send_mbms: 2, cell: 3\ncount_mbms: n\ncheck: n.packets == 0", exitPassed, "pass"},
		{"time to detect a cell", "--fault never-reselects", "idle", "power: T1\nprocedure: tracking-area-update", exitFailed, "within 1m40s"},
		{"traffic that holds off reselection", "--fault background-traffic --fault never-reselects", "idle", "wait: 5s\npower: T1\nwait: 34s\nprocedure: radio-bearers, cell: 2", exitNoVerdict, "could not reselect"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, _ := runJSON(t, c.status, append(strings.Fields(c.options), threeCells(t, c.preamble, c.steps))...)
			assert.Contains(t, string(r.Cases[0].Verdict)+" "+r.Cases[0].Reason, c.want)
		})
	}
}

func TestHandoverReleasesAnSCellOnItsFrequency(t *testing.T) {
	runJSON(t, exitPassed, write(t, "p.yaml", `format: 1
id: lab/scell
title: t
purposes: {1: {text: a}}
cells: {1: serving, 3: -91}
preamble: connected
steps:
  - {step: 1, add_scell: 3}
  - steps: [{step: 2, handover: 3}]
    parallel: [{step: 1, expect: RRCConnectionReconfiguration, with: {handover: true, released_scell: 1}, tp: 1, verdict: P}]
`))
}

func TestStepsThatNoDeviceCouldPassAreRefused(t *testing.T) {
	for steps, want := range map[string]string{
		"test_loop: open\ncount_mbms: n":                                       "put test_loop: close before",
		"handover: 2, scell: 1":                                                "on the target's frequency",
		"measure: A2, cell: 1, threshold: -83.5 dBm":                           "steps of 1 dB",
		"modify_si: {1: {mbsfn_subframes: none}}\nsend_mbms: 2\ncount_mbms: n": "lack those of its MCH",
	} {
		assert.Contains(t, bench(t, exitBadInput, "check", threeCells(t, looped, steps)).stderr, "p.yaml:", want)
	}
}

func TestInterestEndsForTheServiceThatWasWanted(t *testing.T) {
	_, dir := runJSON(t, exitPassed, "17.1.2")
	var sent []string
	for _, e := range events(t, dir) {
		if m := e.Message; m != nil && m.Direction == journal.Downlink && strings.HasPrefix(m.Name, "AT+BMBMS") {
			sent = append(sent, m.Name)
		}
	}
	if got := strings.Join(sent, " "); got != "AT+BMBMS=1,1,,0 AT+BMBMS=0,1,,0" {
		t.Error(got)
	}
}

func TestProbeAllowsForAModemThatLags(t *testing.T) {
	const lags = "--fault=lagging-rsrp"
	runJSON(t, exitPassed, "smoke/handover", "17.4.1", lags)
	r, _ := runJSON(t, exitFailed, "smoke/handover", lags, "--fault=no-measurement-report")
	assert.Contains(t, r.Cases[0].Reason, "expected MeasurementReport")
	r, _ = runJSON(t, exitNoVerdict, "17.3.1", lags, "--fault=stuck-attenuator")
	assert.Contains(t, r.Cases[0].Reason, "check the attenuator")
}
