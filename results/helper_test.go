package results_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

type event = journal.Event

var started = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

// recording is a run folder, and a journal whose clock the test moves.
type recording struct {
	*runfolder.Folder
	stamp event
}

func record(t testing.TB, out string, start journal.RunStart) *recording {
	t.Helper()
	folder, err := runfolder.Create(out, start.Started, start.Rig)
	assert.NoError(t, err)
	t.Cleanup(func() { _ = folder.Close() })
	r := &recording{Folder: folder}
	r.add(event{RunStart: &start})
	return r
}

func runOn(rig journal.Rig) journal.RunStart {
	return journal.RunStart{
		Rig: rig, Bench: "bench-1", DUT: "dut-1", Started: started, VirtualTime: rig == journal.Virtual,
		Cases: []string{"14.1", "18.1.1", "18.1.2"},
	}
}

func (r *recording) add(events ...event) *recording {
	for _, e := range events {
		if e.CaseStart != nil {
			r.stamp.Case = e.CaseStart.ID
		}
		if e.StepStart != nil {
			r.stamp.Step = e.StepStart.Label
		}
		r.stamp.Seq++
		e.Seq, e.Time, e.Case, e.Step = r.stamp.Seq, r.stamp.Time, r.stamp.Case, r.stamp.Step
		r.Record(e)
		if e.CaseEnd != nil {
			r.stamp.Case, r.stamp.Step = "", ""
		}
	}
	return r
}

// summary is what run.json holds.
func summary(t testing.TB, dir string) (run results.Run) {
	t.Helper()
	assert.NoError(t, json.Unmarshal(read(t, dir, results.RunFile), &run))
	return run
}

func (r *recording) wait(d time.Duration) *recording { r.stamp.Time += d; return r }

func (r *recording) end(t testing.TB) *recording {
	t.Helper()
	r.add(event{RunEnd: &journal.RunEnd{Finished: started.Add(time.Minute)}})
	assert.NoError(t, r.Close())
	return r
}

func begin(id string, attempt int) event {
	return event{CaseStart: &journal.CaseStart{ID: id, Title: "Title of " + id, Attempt: attempt}}
}

func step(label string) event {
	return event{StepStart: &journal.StepStart{Label: label, Text: "A step"}}
}

func finish(v journal.Verdict, reason string) event {
	return event{CaseEnd: &journal.CaseEnd{Verdict: v, Reason: reason}}
}

func check(label string, expect journal.Expectation, v journal.Verdict) event {
	return event{Check: &journal.Check{Step: label, TP: 1, Expect: expect, Verdict: v, Expected: "this", Seen: "that"}}
}

func level(cell string, target rf.Level, attenuation rf.DB) event {
	return event{Level: &journal.Level{Row: "T1", Cell: cell, Target: target, Attenuation: attenuation}}
}

func sample(source journal.Source, metric journal.Metric, value float64) event {
	return event{Sample: &journal.Sample{Source: source, Values: map[journal.Metric]float64{metric: value}}}
}

// firstCase has 6 points.
func (r *recording) firstCase() *recording {
	return r.add(
		event{Device: &journal.Device{Manufacturer: "Acme", Model: "M1", Firmware: "1.0"}},
		begin("14.1", 1), step("1"), level("1", rf.At(-79), 26.5), level("11", rf.Level{}, 95),
		sample(journal.FromDUT, journal.RSRP, -80), sample(journal.FromENB, journal.CQI, 15),
	).wait(1500*time.Millisecond).add(
		step("2"),
		event{Message: &journal.Message{
			Layer: journal.NAS, Direction: journal.Uplink, Name: "SECURITY MODE COMPLETE", Cell: "1",
			Fields: journal.Fields{"protected": journal.Bool(true), "count": journal.Number(0), "cipher": journal.Text("EEA2")},
			PDU:    []byte{0xaa, 0xbb}, Deciphered: []byte{0x07, 0x5e}, Dissector: "nas-eps_plain",
		}},
		event{Message: &journal.Message{
			Layer: journal.NAS, Direction: journal.Downlink, Name: "DETACH ACCEPT", PDU: []byte{0x07, 0x46}, Dissector: "nas-eps_plain",
		}},
		event{Message: &journal.Message{Layer: journal.AT, Direction: journal.Uplink, Name: "OK"}},
		check("2", journal.P, journal.Pass), finish(journal.Pass, ""))
}

// laterCases has 7 points, and the other four verdicts.
func (r *recording) laterCases() *recording {
	difference := event{Difference: &journal.Difference{What: "the eNB restarts", Unverified: "paging"}}
	return r.add(begin("18.1.1", 1), step(journal.Preamble), finish(journal.Inconclusive, "no attach")).
		add(begin("18.1.1", 2), difference, difference, step("3"), check("3", journal.P, journal.Pass), step("5")).wait(10*time.Minute).
		add(check("5", journal.F, journal.Fail), step(journal.Postamble), finish(journal.Fail, "shown twice")).
		add(begin("18.1.2", 1), finish(journal.Skipped, "PICS")).
		add(begin("18.1.2", 2), step("4"), event{Trouble: &journal.Trouble{Part: "eNB", Reason: "it exited"}},
			event{Note: &journal.Note{From: "eNB", Text: "a note"}}, step(journal.Postamble), finish(journal.Error, "the eNB exited"))
}

const wholeRunPoints = 6 + 7 + 1

func wholeRun(t testing.TB, out string, rig journal.Rig) *recording {
	t.Helper()
	return record(t, out, runOn(rig)).firstCase().laterCases().end(t)
}

var hostile = []string{
	`a b,c=d`, `"quoted"`, `"`, `back\slash`, `ends\`, `two\\`, `\,`, `\ `, `\"`, `x" y=1 z="`, "line\nverdict,case=forged passed=1i",
	"\r\t\x00\x1b[31m\x7f", "\xff\xfe", "\uFFFE\uFFFF", `</failure><x a="`, "]]>&amp;<!--", "# comment", "'; DROP DATABASE bench; --",
	"地震 🌊", " ", strings.Repeat("é\\", 40_000),
}

// hostileCase has 4 points, with text in every place that takes any.
func (r *recording) hostileCase(text string) *recording {
	return r.add(
		event{Device: &journal.Device{Manufacturer: text, Model: text, Firmware: text}},
		event{CaseStart: &journal.CaseStart{ID: text, Title: text, Attempt: 1}}, step(text),
		event{Difference: &journal.Difference{What: text, Unverified: text}},
		event{Level: &journal.Level{Row: text, Cell: text}},
		event{Sample: &journal.Sample{Source: journal.Source(text), Cell: text, Values: map[journal.Metric]float64{journal.RSRP: -1}}},
		event{Message: &journal.Message{Cell: text, PDU: []byte{0x07, 0x46}, Dissector: "nas-eps_plain"}},
		event{Check: &journal.Check{Step: text, Verdict: journal.Fail, Expected: text, Seen: text}},
		finish(journal.Fail, text))
}

func read(t testing.TB, dir, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	assert.NoError(t, err)
	return content
}

func folderWith(t testing.TB, journalText string) string {
	t.Helper()
	dir := t.TempDir()
	assert.NoError(t, os.WriteFile(filepath.Join(dir, results.JournalFile), []byte(journalText), 0o600))
	return dir
}

func mentions(t testing.TB, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one that says %q", err, text)
	}
}
