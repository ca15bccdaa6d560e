package sdr

import (
	"strings"
	"testing"

	"ltebench/internal/host/usb"
)

func TestCarries(t *testing.T) {
	b210 := Unit{Model: b2xx("USRP B210", 2), USBMbps: float64(usb.Super)}
	slow := Unit{Model: b210.Model, USBMbps: float64(usb.High)}
	cold, _ := unitOf(coldB2xx("1-1"))
	blade, _ := unitOf(onUSB("2-1", 0x2cf0, 0x5250, "Nuand", "a"))
	limeUSB, _ := unitOf(onUSB("2-1", 0x1d50, 0x6108, "Myriad-RF", "a"))
	for _, c := range []struct {
		unit             Unit
		bandwidth, ports int
		mhz              float64
		want             string
	}{
		{b210, 20, 2, 2655, ""}, {b210, 15, 1, 2655, ""}, {limeUSB, 15, 2, 2655, ""}, {slow, 5, 1, 806, ""}, {cold, 20, 1, 806, ""},
		{b210, 15, 2, 2655, "61.44 MHz"},
		{b210, 5, 3, 2655, "another radio"},
		{blade, 5, 2, 2655, "another radio"},
		{b210, 4, 1, 2655, "not supported"},
		{slow, 10, 1, 806, "need 92 MB/s"},
		{slow, 3, 2, 806, "USB 3 socket"},
		{limeUSB, 5, 1, 5200, "another band"},
		{b210, 5, 1, 0, "another band"},
	} {
		err := c.unit.Carries(c.bandwidth, c.ports, c.mhz)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %d MHz wide on %d ports at %g MHz: got %v, want %q", c.unit.Name, c.bandwidth, c.ports, c.mhz, err, c.want)
		}
	}
}

func TestUnitSelectsItselfInSrsenb(t *testing.T) {
	for want, d := range map[string]usb.Device{
		"uhd serial=31AB0C4,type=b200":                         onUSB("2-1", 0x3923, 0x7814, "National Instruments Corp.", "31AB0C4"),
		"bladerf *:serial=0f0f":                                onUSB("2-1", 0x1d50, 0x6066, "Nuand", "0f0f"),
		"soapy serial=0009,driver=lime,rxant=LNAW,txant=BAND1": onUSB("2-1", 0x1d50, 0x6108, "Myriad-RF", "0009"),
	} {
		u, _ := unitOf(d)
		device := u.Device()
		device.TxGain, device.RxGain = u.TxGain.Max, u.RxGain.Max
		if got := device.Driver + " " + device.arguments(25); got != want || device.Check(u.Ports) != nil {
			t.Errorf("got %q (%v), want %q", got, device.Check(u.Ports), want)
		}
	}
}
