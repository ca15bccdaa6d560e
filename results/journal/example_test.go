package journal_test

import (
	"encoding/json"
	"fmt"

	"ltebench/results/journal"
)

// Each line of journal.jsonl is an Event.
func ExampleEvent() {
	line := `{"seq":7,"t_ns":1500000000,"case":"14.1","step":"1","sample":{"source":"dut","values":{"rsrp_dbm":-80}}}`
	var e journal.Event
	if err := json.Unmarshal([]byte(line), &e); err != nil {
		panic(err)
	}
	if e.Sample != nil && e.Sample.Source == journal.FromDUT {
		fmt.Println(e.Time, "case", e.Case, "RSRP", e.Sample.Values[journal.RSRP])
	}
	// Output: 1.5s case 14.1 RSRP -80
}
