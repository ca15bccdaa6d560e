package atcmd_test

import (
	"context"
	"fmt"

	"ltebench/hw/atcmd"
	"ltebench/hw/atcmd/atcmdtest"
)

func Example() {
	// With a real device: modem, err := atcmd.Open("/dev/ttyUSB2", atcmd.Options{})
	modem := atcmd.NewModem(atcmdtest.NewPlayback(
		atcmdtest.OK("AT+CMEE?", "+CMEE: 0"),
		atcmdtest.OK("AT+CEREG?", `+CEREG: 2,1,"002A","0019B01",7`),
		atcmdtest.OK("AT+CESQ", "+CESQ: 99,99,255,255,20,56"),
		atcmdtest.OK("AT+CSQ", "+CSQ: 99,99"),
	), atcmd.Options{})
	ctx := context.Background()

	registration, err := modem.Registration(ctx)
	fmt.Println(registration.State, err)
	signal, err := modem.Signal(ctx)
	fmt.Println(signal.RSRP, signal.RSRQ, err)
	fmt.Println(modem.Close())
	// Output:
	// home <nil>
	// -85 dBm -10 dB <nil>
	// <nil>
}
