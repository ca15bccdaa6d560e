package results_test

import (
	"fmt"

	"ltebench/results"
	"ltebench/results/journal"
)

// What went wrong in each run under a folder, such as bench-runs.
func Example() {
	dirs, err := results.List("testdata/format1")
	if err != nil {
		panic(err)
	}
	for _, dir := range dirs {
		run, err := results.Summary(dir)
		if err != nil {
			panic(err)
		}
		fmt.Println(run.ID, "on firmware", run.Device.Firmware)
		for _, c := range run.Cases {
			if c.Verdict == journal.Fail {
				fmt.Printf("%s failed at step %s: %s\n", c.ID, c.Step, c.Reason)
			}
		}
	}
	// Output:
	// 20260301T120000.000Z-virtual on firmware 1.0
	// 18.1.1 failed at step 5: shown twice
}

func ExampleEvents() {
	for e, err := range results.Events("testdata/format1/20260301T120000.000Z-virtual") {
		if err != nil {
			panic(err)
		}
		if m := e.Message; m != nil && m.Layer == journal.NAS {
			fmt.Println(e.Time, m.Direction, m.Name)
		}
	}
	// Output:
	// 1.5s ul SECURITY MODE COMPLETE
	// 1.5s dl DETACH ACCEPT
}
