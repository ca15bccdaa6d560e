package progress

import (
	"strings"
	"testing"
	"time"

	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

func render(width int) string {
	var out strings.Builder
	j := eventlog.New((&Printer{Out: &out, Width: width}).Record)
	for _, e := range []journal.Event{
		{RunStart: &journal.RunStart{Rig: journal.Hardware, Bench: "b", DUT: "d", Cases: []string{"14.1", "14.2"}}},
		{CaseStart: &journal.CaseStart{ID: "14.1", Title: "ETWS"}},
		{StepStart: &journal.StepStart{Label: "2", Text: strings.Repeat("long ", 30)}},
		{Sample: &journal.Sample{Source: journal.FromDUT, Values: map[journal.Metric]float64{journal.RSRP: -85}}},
		{CaseEnd: &journal.CaseEnd{Verdict: journal.Fail, Reason: "seen: \x1b[2J\nPASS"}},
		{RunEnd: &journal.RunEnd{Finished: time.Now(), Aborted: "interrupted"}},
	} {
		j.Append(e)
	}
	return out.String()
}

func TestLogHasPlainLines(t *testing.T) {
	got := render(0)
	for _, want := range []string{"rig hardware", "14.1 step 2: long", "\nFAIL ", "[2J PASS\n", "hardware rig: 1 fail, 1 not run", "stopped early: interrupted"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
	if strings.ContainsAny(got, "\x1b\r") {
		t.Errorf("terminal codes in %q", got)
	}
}

func TestTerminalHasOneLiveLine(t *testing.T) {
	drafts := strings.Split(render(60), eraseLine)
	live, final := drafts[len(drafts)-2], drafts[len(drafts)-1]
	if !strings.HasPrefix(live, "[1/2] 14.1") || !strings.Contains(live, "RSRP -85 dBm") || len(live) != 59 || !strings.HasPrefix(final, "FAIL") {
		t.Errorf("%q", drafts)
	}
}
