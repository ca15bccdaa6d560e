package sdr_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
)

// This puts one cell on air, so it needs srsenb, an MME, a radio and a shielded box.
func Example() {
	ctx := context.Background()
	unit, err := sdr.Find(ctx, "uhd", "")
	if err != nil {
		log.Fatal(err)
	}
	device := unit.Device()
	device.TxGain, device.RxGain = 60, 40

	enb, err := sdr.Start(ctx, sdr.Config{
		PLMN: rf.PLMN{MCC: "001", MNC: "01"}, BandwidthMHz: 5, Device: device,
		Cells: []rf.Cell{{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1}},
		MME:   netip.MustParseAddr("127.0.1.1"), Bind: netip.MustParseAddr("127.0.1.2"),
		Dir: "srsenb", Home: "srsenb-home",
	})
	if err != nil {
		log.Fatal(err)
	}
	defer enb.Stop()
	fmt.Println("the radio works:", enb.Verify(ctx) == nil)
}

func ExampleDevice_Check() {
	fmt.Println(sdr.Device{Driver: "bladerf", TxGain: 50, RxGain: 40}.Check(2))
	// Output: srsenb opens one channel of a bladeRF, so it cannot carry 2 cells
}
