package attenuatortest_test

import (
	"context"
	"fmt"
	"testing"

	"ltebench/hw/attenuator"
	"ltebench/hw/attenuator/attenuatortest"
	"ltebench/hw/rf"
	"ltebench/internal/testkit/assert"
)

func ExampleRecord() {
	ctx := context.Background()
	// With a real instrument, this would come from attenuator.Open.
	unit := attenuatortest.NewPlayback(attenuator.Info{Channels: 1, Max: 95, Step: 0.25},
		attenuatortest.Op{Get: true, Channel: 1, DB: 30}, attenuatortest.Op{Channel: 1, DB: 95})

	record := &attenuatortest.Record{Attenuator: unit}
	fmt.Println(record.Get(ctx, 1))
	fmt.Println(attenuator.Halt(ctx, record), record.Close())
	fmt.Printf("%+v\n", record.Ops())
	// Output:
	// 30 dB <nil>
	// <nil> <nil>
	// [{Get:true Channel:1 DB:30 dB} {Get:false Channel:1 DB:95 dB}]
}

func TestPlaybackCloseReportsDepartures(t *testing.T) {
	for want, settings := range map[string][]rf.DB{
		"1 operations remain":      nil,
		"DB:20 dB}, want":          {20, 10},
		"after the last operation": {10, 10},
	} {
		unit := attenuatortest.NewPlayback(attenuator.Info{Channels: 1, Max: 95, Step: 1}, attenuatortest.Op{Channel: 1, DB: 10})
		for _, db := range settings {
			_ = unit.Set(t.Context(), 1, db)
		}
		assert.Mentions(t, unit.Close(), want)
	}
}
