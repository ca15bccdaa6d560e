package orchestrator

import (
	"testing"

	"github.com/expr-lang/expr/parser"

	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

func TestAbsentFieldsLeaveConditionsUndecided(t *testing.T) {
	own := fieldKinds{"yes": journal.BoolKind, "no": journal.BoolKind, "gone": journal.BoolKind, "n": journal.NumberKind, "text": journal.TextKind}
	env := map[string]any{"yes": true, "no": false, "n": 6.0, "text": "a\\b \"c\"\n", "first": map[string]any{"n": 2.0}}
	const undecided = "gone is absent"
	for source, want := range map[string]string{
		"gone": undecided, "not gone": undecided, "gone == gone": undecided, "first.gone > 1": "first." + undecided,
		"gone or yes": "true", "yes || gone": "true", "gone or no": undecided, "no or gone": undecided, "no or no": "false",
		"gone and no": "false", "no && gone": "false", "gone and yes": undecided, "yes and gone": undecided, "yes and yes": "true",
		"!(gone and no)": "true", "not (gone or yes)": "false", "yes ? no : gone": "false",
		"has(gone)": "false", "has(no)": "true", "has(first.gone)": "false", "has(first.n) and first.n == 2": "true",

		"yes ? (gone or yes) : no": "true", "(gone and no) ? gone : yes": "true", "gone ? yes : yes": undecided,

		// Taking a condition apart must keep the meaning of each part.
		`(text + "x")[0:1] == "a"`: "true", "(yes ? first : first).n == 2": "true", "n in (yes ? 5 : 7)..6": "true",
		"(let x = n; x + 1) * 0 == 0": "true", "4e5 * 4e5 * 4e5 * 4e5 > 1e22": "true",
		"1 < n + first.n < 9": "true", "0 < (has(gone) or n in [1, 2] ? 5 : 1) < 2": "true", "1 < first.gone + 1 < 9": "first." + undecided,
		"n - (first.n - 1) == 5": "true", "n / (first.n * 3) == 1": "true", "-(n - 7) * (1 + 1) == 2": "true", "(n > 1 ? 1 : 2) + 1 == 2": "true",
		"n / 4.0 == 1.5": "true", "n not in [1, 6]": "false", "(yes or no) == no": "false", "abs(min(1 - n, 0)) == 5": "true",
		`text matches "a\\\\b \"c\"\\n"`: "true",
	} {
		term, err := compileTerm(assert.Must(parser.Parse(source)).Node, own)
		assert.NoError(t, err)
		got := "false"
		if result := term(env); result.holds {
			got = "true"
		} else if result.undecided != nil {
			got = result.undecided.Error()
		}
		if got != want {
			t.Errorf("%s: %s, not %s", source, got, want)
		}
	}
}
