package journal_test

import (
	"encoding/json"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

func TestMessageJSON(t *testing.T) {
	const text = `{"layer":"nas","direction":"ul","name":"X","fields":{"b":true,"n":4294967295,"s":"true","z":"1"},"pdu":"07ff"}`
	want := journal.Message{
		Layer: journal.NAS, Direction: journal.Uplink, Name: "X", PDU: []byte{0x07, 0xff},
		Fields: journal.Fields{"b": journal.Bool(true), "n": journal.Number(1<<32 - 1), "s": journal.Text("true"), "z": journal.Text("1")},
	}
	written, err := json.Marshal(want)
	assert.Equal(t, err, nil)
	assert.Equal(t, string(written), text)
	var got journal.Message
	assert.Equal(t, json.Unmarshal(written, &got), nil)
	assert.Equal(t, got, want)
	if got.Fields["b"] == got.Fields["s"] || got.Fields["z"] == journal.Number(1) {
		t.Error("values of different kinds are equal")
	}
	assert.Equal(t, got.Fields["n"].Kind(), journal.NumberKind)

	for _, bad := range []string{`{"pdu":"7"}`, `{"fields":{"a":[1]}}`, `{"fields":{"a":null}}`} {
		if json.Unmarshal([]byte(bad), new(journal.Message)) == nil {
			t.Errorf("%s is accepted", bad)
		}
	}
}
