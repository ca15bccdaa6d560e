package runfile

import (
	"bytes"
	"encoding/json"
	"os"
	"reflect"
	"testing"

	"ltebench/results/journal"
)

func FuzzEventsDecodeAsWithTheStandardLibrary(f *testing.F) {
	stored, err := os.ReadFile("../../../results/testdata/format1/20260301T120000.000Z-virtual/" + JournalName)
	if err != nil {
		f.Fatal(err)
	}
	for line := range bytes.Lines(stored) {
		f.Add(line)
	}
	f.Add([]byte(`{"seq":1,"note":{"text":"\u5730\ud83c\udf0a\"\n"},"added_later":[{"a":null}]}`))
	f.Fuzz(func(t *testing.T, line []byte) {
		// What the bench writes is the contract, so the line is first put in that form.
		var want, got journal.Event
		if json.Unmarshal(line, &want) != nil {
			_ = unmarshalEvent(line, &got) // must not panic
			return
		}
		line, err := json.Marshal(want)
		if want = (journal.Event{}); err != nil || json.Unmarshal(line, &want) != nil {
			return
		}
		if err := unmarshalEvent(line, &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gave %+v, %v", line, got, err)
		}
	})
}
