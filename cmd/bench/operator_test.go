package main

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"ltebench/hw/atcmd"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
)

// answers types the answer that follows the first text that a question has.
func answers(t *testing.T, pairs ...string) meddler {
	return func(line string, bench session) {
		for rest := pairs; strings.HasPrefix(line, ">>> "); rest = rest[2:] {
			if len(rest) == 0 {
				t.Errorf("unexpected: %s", line)
				rest = []string{"", "skip"}
			}
			if strings.Contains(line, rest[0]) {
				_, _ = fmt.Fprintln(bench.keys, rest[1])
				return
			}
		}
	}
}

func (m meddler) and(next meddler) meddler {
	return func(line string, bench session) {
		m(line, bench)
		next(line, bench)
	}
}

// hands works the handset through its port, for an operator.
func (l *lab) hands() meddler {
	m, err := atcmd.Open(l.port, atcmd.Options{})
	l.must(err)
	l.t.Cleanup(func() { _ = m.Close() })
	return at("Switch the device on", func(session) { l.must(m.SwitchOn(l.t.Context())) }).
		and(at("Switch the device off", func(session) { l.must(m.SwitchOff(l.t.Context())) }))
}

func TestPhoneWithNoPort(t *testing.T) {
	l := newLab(t, labIMSI)
	l.edit("at_port: "+l.port, "ask_operator: all")
	assert.Contains(t, l.bench(exitPassed, nil, "list", "--unattended", "smoke/ping").stdout, "skipped", "an operator to switch the device on and off")
	r, _ := l.run(exitNoVerdict, nil, "smoke/ping")
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "skipped", "needs an operator to switch the device on and off, and the run is unattended")
	// Nobody is there, though the run does not say so.
	r, _ = l.attend(exitNoVerdict, nil, "smoke/ping")
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "skipped", "needs an operator")

	plan := write(t, "p.yaml", `{format: 1, id: eye, title: t, purposes: {1: {text: t}, 2: {text: t}}, cells: {1: serving},
  power: {T1: {1: -95}, T2: {1: Off}}, preamble: idle, steps: [
  {step: 1, read: rsrp}, {step: 2, power: T1}, {step: 3, rsrp_follows: 2 dB, tp: 1, verdict: P},
  {step: 4, power: T2}, {step: 5, expect: out of service, within: 2s, tp: 2, verdict: P}]}`)
	readings := []string{"85", "−84,5", "-95 dBm"}
	person := l.hands().and(func(line string, bench session) {
		if strings.Contains(line, "type the device's RSRP") {
			_, _ = fmt.Fprintln(bench.keys, readings[0])
			readings = readings[1:]
		} else {
			answers(t, "Switch", "", "Within 2s", "n", "In the last 2s", "n")(line, bench)
		}
	})
	r, dir := l.attend(exitFailed, person, "smoke/ping", plan)
	wantSummary(t, r, "smoke/ping pass exact", "eye fail adapted")
	assert.Contains(t, r.Cases[1].Checks[0].Seen, "-84.5 dBm to -95 dBm")
	assert.Contains(t, r.Cases[1].Reason, "step 5", "by the operator")
	// Off at the start and after each case, and not again in between.
	if asked := regexp.MustCompile(`device off[^"]*skip\]"}`).FindAllString(read(t, dir, results.JournalFile), -1); len(asked) != 3 {
		t.Errorf("asked to switch off %d times", len(asked))
	}
	l.wantSilence()
}

func TestOperatorReadsWarnings(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, whole, again, want string
		status                   int
	}{
		{"once", "y", "n", "pass", exitPassed}, {"twice", "y", "yes", "fail", exitFailed}, {"cut", "n", "", "fail", exitFailed},
	} {
		t.Run(c.name, func(t *testing.T) {
			l := newLab(t, labIMSI, "+CNMI=", "+NONE=")
			plan := write(t, "p.yaml", `{format: 1, id: w, title: t, purposes: {1: {text: t}}, cells: {1: serving}, preamble: idle, steps: [
  {step: 1, warn: cmas, as: w}, {step: 2, expect_warning: w, tp: 1, verdict: P},
  {step: 3, warn_again: w}, {step: 4, expect_warning: w, for: 2s, tp: 1, verdict: F}]}`)
			r, _ := l.attend(c.status, answers(t, "Within 30s", "y", "all 3 pages", c.whole, "In the last 2s", c.again), plan)
			wantSummary(t, r, "w "+c.want+" adapted")
			assert.Contains(t, strings.Join(r.Cases[0].Differences, ""), "an operator has to see the warnings")
		})
	}
}

func TestHungDeviceIsPowerCycled(t *testing.T) {
	l := newLab(t, labIMSI)
	profile := write(t, "quick.yaml", "format: 1\nextends: generic\nname: quick\ntimeout: 3s\n")
	l.edit("  at_port", fmt.Sprintf("  profile: %s\n  power: {usb_port: %s, off_for: 100ms}\n  at_port", profile, modulePort))
	l.hung.Store(true)
	_, dir := l.run(exitPassed, nil, "smoke/attach")
	assert.Contains(t, read(t, dir, results.JournalFile), "cycling the power of USB port 1-4")
	assert.Contains(t, strings.Join(l.usb.Calls(), ","), "off 1-4,on 1-4")
}
