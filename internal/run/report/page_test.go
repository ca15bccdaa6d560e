package report

import (
	"strings"
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

const format1 = "../../../results/testdata/format1/20260301T120000.000Z-virtual"

func TestFormat1(t *testing.T) {
	d := render(t, format1)
	d.has(t, "h1", "1 failure of the handset; 1 error of the bench; 1 inconclusive")
	d.has(t, "#rig b", "Virtual rig")
	d.says(t, "#facts", "Acme M1", "Firmware 1.0", "shows-duplicates", "10 min 1 s of virtual time")
	d.has(t, "#counts tr", "1 fail 1 error 1 inconclusive 1 pass 1 skipped", "exact 0 1 1 1 1", "adapted 1 0 0 0 0")
	d.has(t, "#broken tr", "Verdict Case To blame What happened",
		"fail 18.1.1 Title of 18.1.1 Handset step 5: shown twice adapted 1 of 2 attempts",
		"error 18.1.2 Title of 18.1.2 Bench step 4: the eNB exited 1 of 2 attempts",
		"inconclusive 18.1.1 Title of 18.1.1 Undecided preamble: no attach 1 of 2 attempts")
	for i, link := range d.find("#broken a") {
		d.says(t, attribute(link, "href")+" .evidence", []string{"Expected this Seen that", "eNB: it exited", "no attach"}[i])
	}
	d.says(t, "#a18", "the eNB restarts (unverified: paging)", "Events 18 to 26")
	d.has(t, "#a18 .steps .blamed", "5 0.000 10 min 0 s A step Seen: that TP1 F fail")
	d.has(t, "#a3 pre", "cipher: EEA2 count: 0 protected: true PDU: aabb", "PDU: 0746")
	assert.Equal(t, render(t, format1).source, d.source)
}

func TestNightOnHardware(t *testing.T) {
	s := newScript(journal.Hardware, journal.Request{
		Labels: map[string]string{"build": "77"}, Schedule: journal.Schedule{Repeat: 2},
		Known: []journal.KnownFailure{{Case: "known", Reason: "BUG-12"}, {Case: "mended", Reason: "BUG-13"}},
	}, "retried", "known", "mended")
	s.add(event{PathLevel: &journal.PathLevel{Radio: "a", Port: 1, Band: 7, EPREAt0dB: -40, Method: "meter", Reference: "NRP",
		Date: new(started.Add(-73 * time.Hour)), Uncertainty: new(rf.DB(0.5))}},
		event{PathLevel: &journal.PathLevel{Radio: "b", Port: 2, Band: 3, EPREAt0dB: -41, Method: "stated"}},
		event{Instrument: &journal.Instrument{Kind: journal.SDR, Name: "a", Model: "B210", Serial: "31"}},
		event{Note: &journal.Note{From: journal.FromCalibration, Text: "it is old"}})
	for _, firmware := range []string{"1.0", "1.1"} {
		s.add(event{Device: &journal.Device{Firmware: firmware}},
			begin("retried"), event{CaseEnd: &journal.CaseEnd{Verdict: journal.Error, Reason: "stall", Retry: true}},
			begin("retried"), finish(journal.Pass, ""), begin("known"), finish(journal.Fail, "no"), begin("mended"), finish(journal.Pass, ""))
	}
	d := render(t, s.end().folder(t))
	d.has(t, "h1", "Passed, but for 2 known failures")
	d.has(t, "#rig b", "Hardware rig")
	d.has(t, "#extras", "3 cases × 2 rounds · 2 retried · 2 known failures · 0 not run")
	d.has(t, "#broken")
	d.says(t, "#excused", "Bench stall retried 2 of 4 attempts", "Handset no known: BUG-12 2 of 2 attempts")
	d.says(t, "#facts", "build=77", "1 level measured, up to 3 days before; 1 level stated, not measured")
	d.says(t, "#cases", "listed as a known failure")
	d.has(t, ".alert", "The firmware changed during the run: 1.0 → 1.1")
	d.says(t, "#calibration", "a, port 1 7 -40 dBm meter NRP ±0.5 dB 2026-02-26 11:00:00 UTC 3 days", "stated, not measured")
	d.says(t, "#instruments", "sdr a B210 31")
	d.says(t, "#notes", "it is old")
}

func TestOnlyAWholeRunIsGreen(t *testing.T) {
	passed := func() *script {
		return newScript(journal.SoftRF, journal.Request{}, "a", "b").add(begin("a"), finish(journal.Pass, ""))
	}
	midCase := func() *script { return passed().add(begin("b"), startStep("3"), up(journal.NAS, "LAST WORDS")) }
	resume := event{RunResume: &journal.RunResume{Resumed: started.Add(time.Hour)}}
	torn := midCase()
	torn.text.WriteString(`{"seq":99,"case_end":{"verdict":"pa`)
	for name, c := range map[string]struct {
		script                 *script
		headline, where, words string
	}{
		"whole":   {passed().add(begin("b"), finish(journal.Pass, "")).end(), "Passed: no failure in 2 cases", "#rig", "Soft-RF rig"},
		"skipped": {newScript("new", journal.Request{}, "a").add(begin("a"), finish(journal.Skipped, "PICS")).end(), "No verdict: nothing could run", "#rig", "Unknown rig: new"},
		"empty":   {newScript(journal.Hardware, journal.Request{}, "a"), "No verdict: the run did not reach its end", "#cases", "No case has ended"},
		"aborted": {passed().add(event{RunEnd: &journal.RunEnd{Aborted: "a leak"}}), "No verdict: the run did not reach its end", "#unreached", "Not run: b"},
		"killed":  {torn, "No verdict: 1 error of the bench; the run did not reach its end", ".leadup", "LAST WORDS"},
		"resumed": {midCase().add(resume, begin("b"), finish(journal.Pass, "")).end(), "Passed: no failure in 2 cases", "#excused", "step 3: the bench stopped during the case cut short"},
		"resumed after a signal": {
			midCase().add(event{CaseEnd: &journal.CaseEnd{Verdict: journal.Error, Interrupted: true}}, event{RunEnd: &journal.RunEnd{Aborted: "signal"}},
				resume, begin("b"), finish(journal.Fail, "no")).end(), "1 failure of the handset", "#facts", "Resumed 2026-03-01 13:00:00 UTC"},
		"strange verdict": {passed().add(begin("b"), finish("pass x", "")).end(), "No verdict: 1 error of the bench", "#broken", "error b"},
	} {
		t.Run(name, func(t *testing.T) {
			d := render(t, c.script.folder(t))
			d.has(t, "h1", c.headline)
			assert.Equal(t, attribute(d.find("h1")[0], "class") == "pass", strings.HasPrefix(c.headline, "Passed"))
			d.says(t, c.where, c.words)
		})
	}
}

func TestRunThatIsStillGoing(t *testing.T) {
	f, err := runfolder.Create(t.TempDir(), started, journal.Hardware)
	assert.NoError(t, err)
	defer func() { _ = f.Close() }()
	if _, err := Read(f.Dir()); err == nil || !strings.Contains(err.Error(), "has not started") {
		t.Errorf("an empty journal gives %v", err)
	}
	j := eventlog.New(f.Record)
	for _, e := range []event{{RunStart: &journal.RunStart{}}, begin("a"), finish(journal.Pass, ""), begin("b")} {
		j.Append(e)
	}
	d := render(t, f.Dir())
	d.has(t, "h1", "No verdict: the run is still going")
	d.has(t, ".alert", "Case b was under way when this page was made.")
}

func TestDamagedJournalShowsItsStart(t *testing.T) {
	s := newScript(journal.Hardware, journal.Request{}, "a", "b").add(begin("a"), finish(journal.Pass, ""))
	s.text.WriteString("\x00\x00\x00\n")
	r, err := Read(s.add(begin("b"), finish(journal.Pass, "")).end().folder(t))
	assert.NoError(t, err)
	if r.Damage == nil || !strings.Contains(r.Damage.Error(), "journal.jsonl:4") {
		t.Errorf("the damage is %v", r.Damage)
	}
	d := parse(t, r)
	d.has(t, "h1", "No verdict: the run did not reach its end")
	d.says(t, ".alert", "damaged after event 3")
}
