package coverage

import (
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/testplans"
)

func TestPlansAreListedUnderTheirClauses(t *testing.T) {
	page := assert.Must(Clauses([]*testplans.Plan{
		{ID: "mmtel/a", Source: "TS 24.173 V17.0.0 clauses 5.1 to 5.3, 6.10 and annex L; TS 24.229 clause 9.9"},
		{ID: "gmm/b", Source: "TS 24.008 annex Q and TS 24.173 clause 5.2"},
		{ID: "14.1", Source: "TS 36.523-1 V12.7.0 clause 14.1"},
	}))
	for _, row := range []string{
		"| Session control | mmtel/a, gmm/b |  |", "| Call progress |  | a plan |", "| Conference | mmtel/a |", "RequestTimeout | mmtel/a |",
		"| Q | ACDC | gmm/b |", "| 6.1 | High-level requirements | none: empty |", "| Unified access control |  | an NR cell |",
	} {
		if !strings.Contains(page, row) {
			t.Errorf("the page lacks %q", row)
		}
	}
}

func TestBadCitations(t *testing.T) {
	for source, want := range map[string]string{
		"TS 24.173 clause J.2.1.9":     "clause J.2.1.9, which is not in",
		"TS 24.173 clauses 5.4 to 5.1": "which is not in",
		"TS 24.008 annex P.3":          "clause P.3, which is not in",
		"TS 24.173":                    "no clause of it",
		"TS 24.229 clause 5.1":         "cites no clause",
	} {
		if _, err := Clauses([]*testplans.Plan{{ID: "mmtel/a", Source: source}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", source, err)
		}
	}
}
