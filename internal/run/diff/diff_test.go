package diff

import (
	"fmt"
	"strings"
	"testing"

	"ltebench/results"
	"ltebench/results/journal"
)

// night reads "firmware:attempts" for one case. The letters are the verdicts',
// k is a known failure, g a fail at another step, r a retried error, a an adapted pass, b a skip for lack of time, and - not selected.
func night(text string) results.Run {
	firmware, attempts, _ := strings.Cut(text, ":")
	r := results.Run{Device: journal.Device{Firmware: firmware}}
	if attempts == "-" {
		return r
	}
	r.Selected = []string{"c"}
	for _, letter := range attempts {
		c := map[rune]results.Case{
			'p': {Verdict: journal.Pass, Fidelity: results.Exact}, 'f': {Verdict: journal.Fail}, 'e': {Verdict: journal.Error}, 's': {Verdict: journal.Skipped},
			'k': {Verdict: journal.Fail, KnownFailure: "bug"}, 'r': {Verdict: journal.Error, Retried: true},
			'b': {Verdict: journal.Skipped, OverBudget: true},
			'g': {Verdict: journal.Fail, Step: "9"},
			'a': {Verdict: journal.Pass, Fidelity: results.Adapted, Differences: []string{"d"}},
		}[letter]
		c.ID = "c"
		r.Cases = append(r.Cases, c)
	}
	return r
}

func TestVerdicts(t *testing.T) {
	for nights, want := range map[string]string{ // newest first; ! marks a regression
		"2:p 1:p":         "",
		"2:f 1:p":         "new_failure!2<1",
		"2:f":             "new_failure!2<",
		"3:f 2:e 2:- 1:p": "new_failure!3<1",
		"4:f 3:f 2:f 1:p": "still_failing2<1",
		"2:k 1:p":         "known_failure2<1",
		"2:kf 1:p":        "new_failure!2<1",
		"2:p 1:k":         "fixed",
		"2:s 1:p":         "now_skipped!",
		"2:s 1:s 1:p":     "",
		"2:b 1:p":         "no_verdict",
		"3:b 2:b 1:p":     "no_verdict",
		"3:f 2:b 1:f":     "still_failing1<",
		"2:e 1:p":         "no_verdict",
		"2: 1:p":          "no_verdict",
		"2:a 1:p":         "now_adapted",
		"2:pfp 1:p":       "new_failure!2<1 flaky",
		"2:pe 1:p":        "flaky",
		"2:f 1:k":         "still_failing1<",
		"2:g 1:k":         "new_failure!1<",
		"2:rp 1:p":        "flaky",
		"1:p 1:f 1:p":     "fixed flaky",
		"3:p 2:f 1:p":     "fixed",
	} {
		var runs []results.Run
		for _, text := range strings.Fields(nights) {
			runs = append(runs, night(text))
		}
		var got []string
		for _, c := range Verdicts(runs[0], runs[1:]) {
			text := fmt.Sprint(c.Kind, map[bool]string{true: "!"}[c.Regression])
			if c.FailingSince != "" {
				text += c.FailingSince + "<" + c.LastPassed
			}
			got = append(got, text)
		}
		if text := strings.Join(got, " "); text != want {
			t.Errorf("%s: %q, want %q", nights, text, want)
		}
	}
}
