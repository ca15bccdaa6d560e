package main

import (
	"testing"

	"ltebench/internal/testkit/assert"
)

func TestUnknownPC3SchemaGivesNoVerdict(t *testing.T) {
	r, _ := runJSON(t, exitNoVerdict, "prose/announce-request", "19.2.4", "--fault", "other-pc3-schema")
	for _, c := range r.Cases {
		assert.Contains(t, string(c.Verdict)+c.Reason, "inconclusive", "transaction-ID: it occurs 0 times", "schema is unconfirmed")
	}
}
