package atcmdtest_test

import (
	"context"
	"fmt"

	"ltebench/hw/atcmd"
	"ltebench/hw/atcmd/atcmdtest"
)

func ExamplePlayback() {
	link := atcmdtest.NewPlayback(
		atcmdtest.OK("AT+CMEE?", "+CMEE: 0"),
		atcmdtest.OK("AT+CFUN=1"),
		atcmdtest.OK("AT+CGATT=1"),
	)
	modem := atcmd.NewModem(link, atcmd.Options{})
	fmt.Println(modem.SwitchOn(context.Background()))
	fmt.Println(modem.Close())
	// Output:
	// <nil>
	// playback: 1 exchanges remain, from "AT+CGATT=1"
}
