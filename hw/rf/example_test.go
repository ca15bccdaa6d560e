package rf_test

import (
	"fmt"

	"ltebench/hw/rf"
)

func Example() {
	var level rf.Level
	if err := level.UnmarshalText([]byte("serving")); err != nil {
		fmt.Println(err)
		return
	}
	epre, _ := level.EPRE()
	fmt.Println(epre, "lies", rf.DBm(-52.5).Above(epre), "below a path's top")

	channel, _, _ := rf.Band(7).Channels(5)
	fmt.Println("EARFCN", channel, "is at", channel.DownlinkMHz(), "MHz")
	// Output:
	// -85 dBm lies 32.5 dB below a path's top
	// EARFCN 3100 is at 2655 MHz
}
