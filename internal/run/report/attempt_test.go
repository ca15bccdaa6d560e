package report

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

func oneCase() *script { return newScript(journal.Hardware, journal.Request{}, "a").add(begin("a")) }

func (s *script) ends(t *testing.T, v journal.Verdict) document {
	t.Helper()
	return render(t, s.add(startStep(journal.Postamble), finish(v, "why")).end().folder(t))
}

func TestPollsAreLeftOutButNothingAmidThem(t *testing.T) {
	s := oneCase().add(startStep("1"))
	poll := func(answer ...string) {
		s.wait(time.Second).add(down(journal.AT, "AT+CESQ"))
		for _, text := range answer {
			s.add(up(journal.AT, text))
		}
		s.add(rsrp(-85))
	}
	poll("+CESQ: 1", "OK")
	poll("+CESQ: 2", "OK")
	poll("+CBM: 88", "C0FFEE", "+CESQ: 3", "OK", "RING")
	poll("+CME ERROR: 30")
	s.add(down(journal.AT, "AT+CFUN=0"), up(journal.AT, "OK"))
	d := s.ends(t, journal.Pass)
	d.has(t, ".m span", "at AT+CESQ → OK", "at +CESQ: 1", "at +CBM: 88", "at C0FFEE", "at RING", "at AT+CESQ", "at +CME ERROR: 30", "at AT+CFUN=0 → OK")
	d.says(t, ".messages summary", "Left out: 6 lines of polling")
}

func TestPlotPutsPointsOnItsAxes(t *testing.T) {
	s := oneCase().add(startStep("1"), level("T0", "1", -80), event{Level: &journal.Level{Cell: "2"}})
	s.wait(2 * time.Second).add(rsrp(-85))
	s.wait(2*time.Second).add(startStep("2"), startStep("3"), level("T1", "1", -100))
	s.wait(2 * time.Second).add(event{Sample: &journal.Sample{Source: journal.FromDUT}})
	s.wait(2 * time.Second).add(event{Sample: &journal.Sample{Source: journal.FromReport, Values: map[journal.Metric]float64{journal.RSRP: -95}}})
	d := s.wait(2*time.Second).ends(t, journal.Fail)
	place := func(group, coordinate string) map[string]string {
		at := map[string]string{}
		for i, n := range d.find(group + " text") {
			at[d.texts(group + " text")[i]] = attribute(n, coordinate)
		}
		return at
	}
	x, y := place(".times", "x"), place(".levels", "y")
	path := func(class string) string { return attribute(d.find("svg " + class)[0], "d") }
	assert.Equal(t, path(".c0"), "M"+x["0 s"]+" "+y["-80"]+"H"+x["4 s"]+"V"+y["-100"]+"H"+x["10 s"])
	assert.Equal(t, path(".c1"), "M"+x["0 s"]+" "+y["Off"]+"H"+x["10 s"])
	assert.Equal(t, path(".measured"), "M"+x["2 s"]+" "+y["-85"]+"h0")
	assert.Equal(t, path(".nocell"), "M"+x["6 s"]+" "+y["Off"]+"h0")
	assert.Equal(t, path(".reported"), "M"+x["8 s"]+" "+y["-95"]+"h0")
	assert.Equal(t, place(".marks", "x"), map[string]string{"1": x["0 s"], "2–3": x["4 s"], "postamble": x["10 s"]})
	assert.Equal(t, attribute(d.find("svg .blamed")[0], "x"), x["4 s"])
}

func TestEvidenceIsFromBeforeTheProbe(t *testing.T) {
	probed := func(v journal.Verdict) document {
		s := oneCase().add(startStep("1"), level(journal.ProbeRow, "1", -70), startStep("2"), level("T1", "1", -85), rsrp(-86), up(journal.NAS, "WRONG"))
		return s.wait(time.Second).add(level(journal.ProbeRow, "1", -96), rsrp(-97), up(journal.NAS, "PROBED"), checked("2", v)).ends(t, v)
	}
	d := probed(journal.Fail)
	d.has(t, ".readings div", "Cell 1 -85 dBm (row T1), at 0.000 s", "Device RSRP -86 dBm, at 0.000 s")
	d.has(t, ".leadup q", "WRONG")
	d.says(t, ".leadup", "probes its own paths", "TP1 fail. Seen: that")
	probed(journal.Inconclusive).says(t, ".readings", "RSRP -97 dBm")
}

func TestBlamesTheRightRunOfAStep(t *testing.T) {
	side, failed := startStep("1"), checked("1", journal.Fail)
	side.StepStart.Parallel, failed.Check.Parallel = true, true
	oneCase().add(startStep("1"), side, failed).ends(t, journal.Fail).has(t, ".steps .blamed th", "1 parallel")

	s := oneCase().add(startStep("1"), checked("1", journal.Pass)).wait(time.Second).add(startStep("1"))
	s.ends(t, journal.Fail).has(t, ".steps .blamed", "1 1.000 0.0 s do it fail")
}

func TestBabblingDevice(t *testing.T) {
	s := oneCase().add(startStep("1"))
	for i := range 5000 {
		s.wait(time.Second).add(up(journal.AT, fmt.Sprint("noise ", i)), rsrp(-85-float64(i%2)))
		if i == 2500 {
			s.add(up(journal.NAS, "THE NEEDLE"), rsrp(-130))
		}
	}
	for range 500 {
		s.add(up(journal.RRC, "Again"))
	}
	d := s.add(up(journal.DUT, strings.Repeat("x", 100_000)), checked("1", journal.Fail)).ends(t, journal.Fail)
	d.says(t, ".messages", "5502 messages", "noise 0", "THE NEEDLE", "4940 at messages left out", "noise 4999", "Again ×500", "(99800 bytes left out)")
	d.says(t, "figcaption", "Thinned")
	d.says(t, ".levels", "-130")
	if len(d.source) > 80<<10 {
		t.Errorf("the page has %d bytes", len(d.source))
	}
}

func TestCaseOfManySteps(t *testing.T) {
	s := oneCase()
	for i := range 300 {
		s.wait(time.Second).add(startStep(fmt.Sprint(i)))
		for j := range 20 {
			s.add(up(journal.Layer(fmt.Sprint("layer", j)), fmt.Sprintf("%0150d", i)))
		}
	}
	d := s.ends(t, journal.Fail)
	d.says(t, ".steps", "102 steps left out", "299")
	d.says(t, ".messages", "20 messages left out", fmt.Sprintf("%0150d", 299))
	if len(d.source) > 2*maxLadder {
		t.Errorf("the page has %d bytes", len(d.source))
	}
}

func TestSoakKeepsTheRareFailure(t *testing.T) {
	s := newScript(journal.Hardware, journal.Request{Schedule: journal.Schedule{Repeat: 1000}}, "a", "b")
	for round := range 1000 {
		s.add(begin("a"), startStep("1"), finish(journal.Fail, "always"), begin("b"), startStep("1"))
		if round == 990 {
			s.add(up(journal.NAS, "THE NEEDLE"), finish(journal.Fail, "once"))
		} else {
			s.add(finish(journal.Pass, ""))
		}
	}
	dir := s.end().folder(t)
	d := render(t, dir)
	d.says(t, "#broken", "always 1000 of 1000 attempts", "once 1 of 1000 attempts flaky")
	d.says(t, "#hidden", "1986 attempts are left out")
	d.says(t, ".group", "1 fail 999 pass 996 not shown")

	// With room for three attempts, the first failures and the first pass stay.
	r, err := Read(dir)
	assert.NoError(t, err)
	kept := slices.Concat(r.page.Groups.Items[0].Details[:1], r.page.Groups.Items[1].Details)
	r, err = read(dir, kept[0].size+kept[1].size+kept[len(kept)-1].size)
	assert.NoError(t, err)
	d = parse(t, r)
	d.has(t, ".attempt summary .badge", "fail", "pass", "fail")
	d.says(t, ".leadup", "THE NEEDLE")
	d.says(t, "#hidden", "1997 attempts are left out")
}

func TestALongRunTakesNoMoreMemory(t *testing.T) {
	const attempts, size = 1000, 4000
	s := newScript(journal.Hardware, journal.Request{}, "a")
	for range attempts {
		s.add(begin("a"), finish(journal.Fail, strings.Repeat("x", size)))
	}
	dir := s.end().folder(t)
	heap := func() int {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int(m.HeapAlloc)
	}
	before := heap()
	r, err := Read(dir)
	assert.NoError(t, err)
	if held := heap() - before; held > attempts*size/4 {
		t.Errorf("the report holds %d bytes", held)
	}
	parse(t, r).says(t, "#broken", "1000 of 1000 attempts")
}
