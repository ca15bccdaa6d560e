package report

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

// everywhere is a run with text in each place that takes any.
func everywhere(text string) *script {
	s := new(script).add(event{RunStart: &journal.RunStart{
		Format: journal.Format, ID: text, Rig: journal.Rig(text), Bench: text, DUT: text, Faults: []string{text}, Cases: []string{text, text + "2"},
		Request: journal.Request{Labels: map[string]string{text: text}, Known: []journal.KnownFailure{{Case: text, Reason: text}}},
	}})
	trouble, note := event{Trouble: &journal.Trouble{Part: text, Reason: text}}, event{Note: &journal.Note{From: text, Text: text}}
	return s.add(trouble, note,
		event{Device: &journal.Device{Manufacturer: text, Model: text, Firmware: text}},
		event{Instrument: &journal.Instrument{Kind: journal.InstrumentKind(text), Name: text, Model: text, Serial: text, Firmware: text}},
		event{PathLevel: &journal.PathLevel{Radio: text, Method: text, Reference: text}},
		event{CaseStart: &journal.CaseStart{ID: text, Title: text}}, event{StepStart: &journal.StepStart{Label: text, Text: text}},
		event{Difference: &journal.Difference{What: text, Unverified: text}}, level(text, text, -85), note,
		event{Prompt: &journal.Prompt{Question: text}}, event{Prompt: &journal.Prompt{Answer: &text}},
		event{Sample: &journal.Sample{Source: journal.Source(text), Cell: text, Values: map[journal.Metric]float64{journal.Metric(text): 1}}},
		event{Message: &journal.Message{Layer: journal.Layer(text), Direction: journal.Direction(text), Name: text, Cell: text,
			Fields: journal.Fields{text: journal.Text(text)}}},
		event{Check: &journal.Check{Step: text, Expect: journal.Expectation(text), Verdict: journal.Fail, Expected: text, Seen: text}},
		trouble, finish(journal.Fail, text), begin("b"), finish(journal.Verdict(text), text),
		event{RunEnd: &journal.RunEnd{Aborted: text}})
}

func TestInChromium(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	var hits atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { hits.Add(1) }))
	defer server.Close()
	b := testenv.StartBrowser(t)
	open := func(source string) {
		path := filepath.Join(t.TempDir(), "report.html")
		assert.NoError(t, os.WriteFile(path, []byte(source), 0o600))
		b.Open(path)
	}
	openQuietly := func(dir string) {
		t.Helper()
		open(render(t, dir).source)
		b.Strings(`document.querySelectorAll("details").forEach(d => d.open = true), document.body.offsetHeight, []`)
		assert.Equal(t, slices.Concat(b.Requests, b.Console), nil)
	}

	// Text stays text if it leaves each element and attribute name as a plain word does.
	const skeleton = `Array.from(document.querySelectorAll("*"), e => [e.tagName, e.getAttribute("class"), ...e.getAttributeNames()].join())`
	openQuietly(everywhere("word").folder(t))
	plain := b.Strings(skeleton)
	markup := `<img src="` + server.URL + `"><script>console.error("ran")</script>`
	for text, shown := range map[string]string{
		markup: markup, `"'><b x='`: `"'><b x='`, "</title></style></svg></pre><!--": "</title></style></svg></pre><!--",
		"&lt;{{.ID}}]]>": "&lt;{{.ID}}]]>", "地震\nnext line": "地震\nnext line", "a\r\x00\x1b[31m\u202eb": "a␍␀␛[31m\uFFFDb",
	} {
		openQuietly(everywhere(text).folder(t))
		assert.Equal(t, b.Strings(skeleton), plain)
		assert.Equal(t, b.Texts(".seen, .expected"), []string{shown, shown})
		name := strings.ReplaceAll(shown, "\n", "␊")
		assert.Equal(t, b.Texts("#firmware, .leadup q"), []string{name, name})
	}

	// Each arrow runs between the right lifelines, and has its head at the receiver's.
	s := oneCase().add(startStep("1"))
	var arrows []string
	for _, l := range [][3]string{
		{"at", "Device", "Control"}, {"dut", "Device", "Control"}, {"rrc", "Device", "eNB"}, {"s1ap", "eNB", "Core"},
		{"nas", "Device", "Core"}, {"new", "Device", "new"},
	} {
		s.add(up(journal.Layer(l[0]), "up"), down(journal.Layer(l[0]), "down"))
		arrows = append(arrows, fmt.Sprint(l[0], " up: ", l[1], " to ", l[2]), fmt.Sprint(l[0], " down: ", l[2], " to ", l[1]))
	}
	openQuietly(s.add(finish(journal.Pass, "")).end().folder(t))
	assert.Equal(t, b.Strings(`Array.from(document.querySelectorAll(".m span"), arrow => {
		const box = arrow.getBoundingClientRect();
		const at = x => Array.from(document.querySelectorAll(".lifelines span")).find(line => {
			const r = line.getBoundingClientRect();
			return Math.abs((r.left + r.right) / 2 - x) < 2;
		})?.textContent;
		const ends = [at(box.left), at(box.right)];
		if (getComputedStyle(arrow, "::after").left === "0px") ends.reverse();
		return arrow.textContent + ": " + ends.join(" to ");
	})`), arrows)

	// Had markup got in, the policy would stop it. Without the policy, this test sees what it does.
	openQuietly(format1)
	tampered := strings.Replace(render(t, format1).source, "<main>", "<main>"+markup, 1)
	open(tampered)
	if console := strings.Join(b.Console, "\n"); hits.Load() != 0 || strings.Contains(console, `"ran"`) || !strings.Contains(console, "Content Security Policy") {
		t.Errorf("under the policy the server had %d requests, and the console:\n%s", hits.Load(), console)
	}
	open(regexp.MustCompile(`<meta http-equiv.*`).ReplaceAllString(tampered, ""))
	if hits.Load() == 0 || len(b.Requests) == 0 || !strings.Contains(strings.Join(b.Console, ""), `"ran"`) {
		t.Errorf("without the policy the server had %d requests; the browser told of %q and %q", hits.Load(), b.Requests, b.Console)
	}
}
