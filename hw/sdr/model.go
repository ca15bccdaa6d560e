package sdr

import (
	"strings"

	"ltebench/hw/rf"
	"ltebench/internal/host/usb"
)

// Model is what srsenb can do with one kind of radio. The figures are from the
// sources of UHD, libbladeRF and LimeSuite unless a comment says otherwise.
type Model struct {
	Name   string
	Driver string // as in Device

	Ports            int  // that srsenb can use, each for one cell
	PortsUnknown     bool // it is a B200 or a B210, and Ports is the lesser number
	SharedOscillator bool // its ports are all on one frequency
	ExternalClock    bool // srsenb can select an external reference

	MinMHz, MaxMHz float64 // where it can both transmit and receive
	TxGain, RxGain GainRange
	MaxOutput      rf.DBm  // an upper bound, not a calibration
	MaxInput       *rf.DBm // more may damage it; nil if it is not known

	args string
}

// GainRange is the span of a gain setting, on the driver's own scale.
type GainRange struct{ Min, Max rf.DB }

func b2xx(name string, ports int) Model {
	return Model{
		Name: name, Driver: "uhd", args: "type=b200",
		Ports: ports, SharedOscillator: ports > 1, ExternalClock: true,
		MinMHz: 70, MaxMHz: 6000, TxGain: GainRange{0, 89.75}, RxGain: GainRange{0, 76},
		MaxOutput: 20, MaxInput: new(rf.DBm(-15)),
	}
}

// bladeRF has one port, as srsenb opens only the first channel.
func bladeRF(name string, minMHz, maxMHz float64, tx, rx GainRange, maxInput *rf.DBm) Model {
	const gainFor0dBm = 60
	return Model{
		Name: name, Driver: "bladerf", Ports: 1, MinMHz: minMHz, MaxMHz: maxMHz,
		TxGain: tx, RxGain: rx, MaxOutput: rf.DBm(0).Plus(tx.Max - gainFor0dBm), MaxInput: maxInput,
	}
}

func lime(name string, ports int, minMHz, maxMHz float64, args string) Model {
	return Model{
		Name: name, Driver: "soapy", args: args,
		Ports: ports, SharedOscillator: ports > 1, MinMHz: minMHz, MaxMHz: maxMHz,
		TxGain: GainRange{-12, 64}, RxGain: GainRange{-12, 61},
		MaxOutput: 10, // from the maker's specification
	}
}

// modelOf reports false for a device that is no radio.
func modelOf(d usb.Device) (Model, bool) {
	switch d.ID.String() {
	case "2500:0020":
		m := b2xx("USRP B200 or B210", 1)
		m.PortsUnknown = true
		return m, true
	case "2500:0021":
		return b2xx("USRP B200mini", 1), true
	case "2500:0022":
		return b2xx("USRP B205mini", 1), true
	case "2500:0023":
		return b2xx("USRP B206mini", 1), true
	case "3923:7813":
		return b2xx("NI USRP-2900", 1), true
	case "3923:7814":
		return b2xx("NI USRP-2901", 2), true
	case "2cf0:5246", "1d50:6066":
		return bladeRF("bladeRF", 237.5, 3800, GainRange{17, 73}, GainRange{-1, 60}, nil), true
	case "2cf0:5250":
		// The input limit is the absolute maximum rating of its AD9361.
		return bladeRF("bladeRF 2.0 micro", 70, 6000, GainRange{-23.75, 66}, GainRange{-15, 60}, new(rf.DBm(2.5))), true
	case "1d50:6108":
		// Each antenna is a connector of its own, so the choice must not follow the band.
		return lime("LimeSDR USB", 2, 0.1, 3800, "driver=lime,rxant=LNAW,txant=BAND1"), true
	case "0403:601f":
		// The ID is that of FTDI's FT601, which is in other products too. The Mini
		// has one connector each way, and picks the best path unless it is told one.
		if strings.Contains(strings.ToLower(d.Manufacturer+d.Product), "lime") {
			return lime("LimeSDR Mini", 1, 10, 3500, "driver=lime"), true
		}
	}
	return Model{}, false
}
