package report

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"

	"ltebench/hw/rf"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

type event = journal.Event

var started = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

// script is a journal in the making, whose clock the test moves.
type script struct {
	text  strings.Builder
	stamp event
}

func newScript(rig journal.Rig, request journal.Request, cases ...string) *script {
	return new(script).add(event{RunStart: &journal.RunStart{
		Format: journal.Format, ID: "run-1", Rig: rig, Bench: "bench-1", DUT: "dut-1", Started: started, Cases: cases, Request: request,
	}})
}

func (s *script) add(events ...event) *script {
	for _, e := range events {
		if e.StepStart != nil && !e.StepStart.Parallel {
			s.stamp.Step = e.StepStart.Label
		} else if e.CaseStart != nil {
			s.stamp.Step = ""
		}
		s.stamp.Seq++
		e.Seq, e.Time, e.Step = s.stamp.Seq, s.stamp.Time, s.stamp.Step
		if err := json.NewEncoder(&s.text).Encode(e); err != nil {
			panic(err)
		}
	}
	return s
}

func (s *script) wait(d time.Duration) *script { s.stamp.Time += d; return s }

func (s *script) end() *script { return s.add(event{RunEnd: &journal.RunEnd{Finished: started}}) }

func (s *script) folder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	assert.NoError(t, os.WriteFile(filepath.Join(dir, results.JournalFile), []byte(s.text.String()), 0o600))
	return dir
}

func begin(id string) event {
	return event{CaseStart: &journal.CaseStart{ID: id, Title: "A title", Attempt: 1}}
}

func startStep(label string) event {
	return event{StepStart: &journal.StepStart{Label: label, Text: "do it"}}
}

func finish(v journal.Verdict, reason string) event {
	return event{CaseEnd: &journal.CaseEnd{Verdict: v, Reason: reason}}
}

func checked(label string, v journal.Verdict) event {
	return event{Check: &journal.Check{Step: label, TP: 1, Expect: journal.P, Verdict: v, Expected: "this", Seen: "that"}}
}

func up(layer journal.Layer, name string) event {
	return event{Message: &journal.Message{Layer: layer, Direction: journal.Uplink, Name: name}}
}

func down(layer journal.Layer, name string) event {
	return event{Message: &journal.Message{Layer: layer, Direction: journal.Downlink, Name: name}}
}

func level(row, cell string, dBm rf.DBm) event {
	return event{Level: &journal.Level{Row: row, Cell: cell, Target: rf.At(dBm)}}
}

func rsrp(dBm float64) event {
	return event{Sample: &journal.Sample{Source: journal.FromDUT, Values: map[journal.Metric]float64{journal.RSRP: dBm}}}
}

// document is a rendered page.
type document struct {
	source string
	root   *html.Node
}

func render(t *testing.T, dir string) document {
	t.Helper()
	r, err := Read(dir)
	assert.NoError(t, err)
	return parse(t, r)
}

func parse(t *testing.T, r *Report) document {
	t.Helper()
	var source strings.Builder
	assert.NoError(t, r.WriteHTML(&source))
	root, err := html.Parse(strings.NewReader(source.String()))
	assert.NoError(t, err)
	return document{source.String(), root}
}

func attribute(n *html.Node, key string) string {
	for _, a := range n.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

// find takes a selector of tags, #ids and .classes, each a descendant of the last.
func (d document) find(selector string) []*html.Node {
	found := []*html.Node{d.root}
	for _, part := range strings.Fields(selector) {
		var below []*html.Node
		for _, parent := range found {
			for n := range parent.Descendants() {
				if n.Type == html.ElementNode && (part == n.Data || part == "#"+attribute(n, "id") ||
					part[0] == '.' && slices.Contains(strings.Fields(attribute(n, "class")), part[1:])) {
					below = append(below, n)
				}
			}
		}
		found = below
	}
	return found
}

// texts has one space between any two words or elements.
func (d document) texts(selector string) (texts []string) {
	for _, element := range d.find(selector) {
		var words []string
		for n := range element.Descendants() {
			if n.Type == html.TextNode {
				words = append(words, strings.Fields(n.Data)...)
			}
		}
		texts = append(texts, strings.Join(words, " "))
	}
	return texts
}

func (d document) has(t *testing.T, selector string, want ...string) {
	t.Helper()
	assert.Equal(t, d.texts(selector), want)
}

func (d document) says(t *testing.T, selector string, parts ...string) {
	t.Helper()
	text := strings.Join(d.texts(selector), "\n")
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in %s:\n%.3000s", part, selector, text)
		}
	}
}
