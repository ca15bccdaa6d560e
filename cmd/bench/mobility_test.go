package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// runWithBadRF wants a pass of just those cases that the bench's fault does not touch, and no fail.
func runWithBadRF(t *testing.T, fault, remedy string, touches func(*testplans.Plan) bool) {
	cases, err := loadCases("17", "smoke")
	if err != nil {
		t.Fatal(err)
	}
	r, _ := runJSON(t, exitNoVerdict, "17", "smoke", "--fault", fault)
	for i, c := range r.Cases {
		if !touches(cases[i].Plan) && c.Verdict == journal.Pass {
			continue
		}
		if !touches(cases[i].Plan) || c.Verdict != journal.Inconclusive || !strings.Contains(c.Reason, remedy) {
			t.Errorf("%s: %s: %s", c.ID, c.Verdict, c.Reason)
		}
	}
}

func TestStuckAttenuatorDecidesNoCase(t *testing.T) {
	t.Parallel()
	runWithBadRF(t, "stuck-attenuator", "check the attenuator", func(p *testplans.Plan) bool { return len(p.Power) > 0 })
}

// 17.4.1 would pass without the cell that is to tempt the device.
func TestDeadPathDecidesNoCase(t *testing.T) {
	t.Parallel()
	runWithBadRF(t, "dead-last-path", "check that path", func(p *testplans.Plan) bool { return len(p.Initial.Levels) > 1 })
}

// The specification gives the reselection itself no verdict, so selftest cannot list this fault.
func TestFrequencyPriorityIsChecked(t *testing.T) {
	r, _ := runJSON(t, exitFailed, "17.4.1", "17.4.1a", "17.4.2", "17.4.2a", "--fault", "ignores-mbms-frequency")
	for _, c := range r.Cases {
		assert.Contains(t, string(c.Verdict)+" "+c.Reason, "fail step", "expected TRACKING AREA UPDATE REQUEST")
	}
}

func TestClause17OnSrsenb(t *testing.T) {
	r, _ := runJSON(t, exitPassed, "17", "--bench", "virtual-srsenb")
	ran := slices.DeleteFunc(summary(r), func(line string) bool { return strings.Contains(line, "skipped") })
	want := []string{"17.1.1 pass adapted", "17.1.2 pass adapted", "17.1.3 pass adapted", "17.2.2 pass adapted", "17.4.4 pass adapted"}
	if diff := cmp.Diff(want, ran); diff != "" || len(r.Cases) != 28 {
		t.Errorf("%d cases\n%s", len(r.Cases), diff)
	}
}

func TestMeasurementReportsBecomeMetrics(t *testing.T) {
	_, dir := runJSON(t, exitPassed, "17.1.3")
	var got []string
	for _, e := range events(t, dir) {
		if s := e.Sample; s != nil && s.Source == journal.FromReport && s.Values[journal.RSRQ] < 0 {
			got = append(got, fmt.Sprint("Cell ", s.Cell, " ", s.Values[journal.RSRP]))
		}
	}
	if len(got) < 2 || got[0] != "Cell 1 -85" || got[1] != "Cell 2 -79" {
		t.Error(got)
	}
}

func TestBenchThatIsLateBlamesItself(t *testing.T) {
	plan := write(t, "p.yaml", "format: 1\nid: late\ntitle: t\nsame_as: 17.4.7\nreplace_steps: [{step: 3, power: T1, since: first, at_most: 1ms}]\n")
	r, _ := runJSON(t, exitNoVerdict, plan)
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "inconclusive", "may take only 1ms")
}

// The device connects by itself just before the page, and then just after it.
func TestOwnConnectionDoesNotMakeTheBenchLate(t *testing.T) {
	args := []string{"--fault=background-traffic"}
	for _, wait := range []string{"13s", "15500ms"} {
		args = append(args, write(t, "p.yaml", "format: 1\nid: after-"+wait+"\ntitle: t\nsame_as: 17.4.7\nreplace_steps: [{step: 0C, wait: "+wait+"}]\n"))
	}
	runJSON(t, exitPassed, args...)
}

func TestInterestByCommandOrByOperator(t *testing.T) {
	const port = "  at_port: /dev/ttyUSB2\n"
	file := func(keys string) string {
		text := strings.Replace(read(t, "testdata/format1/external.yaml"), port, port+"  pics: {pc_eMBMS: true}\n"+keys, 1)
		return write(t, "b.yaml", text)
	}
	assert.Contains(t, bench(t, exitPassed, "list", "17.1.1", "--unattended", "--bench", file("")).stdout, "cannot set up eMBMS")
	for command, want := range map[string]string{`"AT+X={service}"`: "with {on} in it", `"AT+X={on},{tmgi}"`: "{service}", `"AT+X={on}\rAT+CFUN=0"`: "b.yaml:12"} {
		assert.Contains(t, bench(t, exitBadInput, "check", file("  mbms_command: "+command+"\n")).stderr, want)
	}
}
