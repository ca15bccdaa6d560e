package journal_test

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/results/journal"
)

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestMessageJSON(t *testing.T) {
	const text = `{"layer":"nas","direction":"ul","name":"X","fields":{"b":true,"n":4294967295,"s":"true","z":"1"},"pdu":"07ff"}`
	want := journal.Message{
		Layer: journal.NAS, Direction: journal.Uplink, Name: "X", PDU: []byte{0x07, 0xff},
		Fields: journal.Fields{"b": journal.Bool(true), "n": journal.Number(1<<32 - 1), "s": journal.Text("true"), "z": journal.Text("1")},
	}
	written, err := json.Marshal(want)
	equal(t, err, nil)
	equal(t, string(written), text)
	var got journal.Message
	equal(t, json.Unmarshal(written, &got), nil)
	equal(t, got, want)
	if got.Fields["b"] == got.Fields["s"] || got.Fields["z"] == journal.Number(1) {
		t.Error("values of different kinds are equal")
	}
	equal(t, got.Fields["n"].Kind(), journal.NumberKind)

	for _, bad := range []string{`{"pdu":"7"}`, `{"fields":{"a":[1]}}`, `{"fields":{"a":null}}`} {
		if json.Unmarshal([]byte(bad), new(journal.Message)) == nil {
			t.Errorf("%s is accepted", bad)
		}
	}
}
