package attenuator_test

import (
	"context"
	"fmt"

	"ltebench/hw/attenuator"
	"ltebench/hw/attenuator/attenuatortest"
	"ltebench/hw/rf"
)

func Example() {
	ctx := context.Background()
	// With a real instrument:
	//   unit, err := attenuator.Open(ctx, "minicircuits+http://att1.example", attenuator.Options{})
	unit := attenuatortest.NewPlayback(attenuator.Info{Model: "RCDAT-6000-95", Channels: 1, Max: 95, Step: 0.25},
		attenuatortest.Op{Channel: 1, DB: 32.5}, attenuatortest.Op{Channel: 1, DB: 95})

	path := attenuator.Path{Attenuator: unit, Channel: 1, EPREAt0dB: -52.5}
	fmt.Println(attenuator.Apply(ctx, []attenuator.Target{{Path: path, Level: rf.At(-85)}}))
	fmt.Println(path.Range())
	fmt.Println(attenuator.Halt(ctx, unit), unit.Close())
	// Output:
	// [32.5 dB] <nil>
	// -147.5 dBm -52.5 dBm
	// <nil> <nil>
}
