package sdr

import (
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"ltebench/hw/rf"
)

// Device is the radio that srsenb drives.
type Device struct {
	Driver string // "uhd", "bladerf", "soapy" or "zmq"
	Serial string // optional: which one, if several are plugged in
	Clock  string // uhd only: "internal" (the default), "external" or "gpsdo"
	Args   string // optional: more of the driver's key=value pairs, with commas between
	TxGain rf.DB
	RxGain rf.DB
	Ports  []Port // zmq only: one for each cell
}

// Port is where one cell's samples travel over ZeroMQ, as complex float32 at
// 1.152 Msps for each MHz of bandwidth (3.84 Msps at 3 MHz, 15.36 at 15 MHz).
// An endpoint is ipc:///path or tcp://address:port on loopback.
type Port struct {
	Tx string // srsenb binds a REP socket here
	Rx string // srsenb connects a REQ socket here
}

// These patterns admit nothing that ends a value or a line of the configuration.
var (
	serialPattern = regexp.MustCompile(`^[\w.-]{0,64}$`)
	argsPattern   = regexp.MustCompile(`^(\w+=[\w.:/-]+(,\w+=[\w.:/-]+)*)?$`)
	ipcPattern    = regexp.MustCompile(`^ipc:///[\w./+-]{1,106}$`)
)

// Check reports whether srsenb can drive the device with that many cells. It does no I/O.
func (d Device) Check(cells int) error {
	const maxArgs, maxGain = 160, 100
	switch {
	case !slices.Contains([]string{"uhd", "bladerf", "soapy", "zmq"}, d.Driver):
		return fmt.Errorf("there is no radio driver %q: use uhd, bladerf, soapy or zmq", d.Driver)
	case !serialPattern.MatchString(d.Serial):
		return fmt.Errorf("%q is not a radio's serial number: use letters, digits, dots and dashes", d.Serial)
	case len(d.Args) > maxArgs || !argsPattern.MatchString(d.Args):
		return fmt.Errorf("%q is not a list of driver arguments: write key=value,key=value in at most %d characters", d.Args, maxArgs)
	case !slices.Contains([]string{"", "internal", "external", "gpsdo"}, d.Clock):
		return fmt.Errorf("there is no clock source %q: use internal, external or gpsdo", d.Clock)
	case d.Driver != "uhd" && d.Clock != "" && d.Clock != "internal":
		return fmt.Errorf("srsenb can select the %s clock only with the uhd driver", d.Clock)
	case !(d.TxGain > 0 && d.TxGain <= maxGain && d.RxGain > 0 && d.RxGain <= maxGain):
		// Given no transmit gain, srsenb would transmit with the receive gain.
		return fmt.Errorf("the gains must be above 0 and at most %d dB, not %v to transmit and %v to receive", maxGain, d.TxGain, d.RxGain)
	case d.Driver == "bladerf" && cells > 1:
		return fmt.Errorf("srsenb opens one channel of a bladeRF, so it cannot carry %d cells", cells)
	case d.Driver == "zmq" && len(d.Ports) != cells:
		return fmt.Errorf("the zmq driver needs a port for each of the %d cells, and has %d", cells, len(d.Ports))
	case d.Driver != "zmq" && len(d.Ports) > 0:
		return fmt.Errorf("ports are for the zmq driver, not for %s", d.Driver)
	}
	for _, port := range d.Ports {
		for _, endpoint := range []string{port.Tx, port.Rx} {
			if !isLocalEndpoint(endpoint) {
				return fmt.Errorf("%q is not a local ZeroMQ endpoint: use tcp://127.0.0.1:PORT, or ipc:// and a short absolute path without spaces", endpoint)
			}
		}
	}
	return nil
}

func isLocalEndpoint(endpoint string) bool {
	if address, ok := strings.CutPrefix(endpoint, "tcp://"); ok {
		peer, err := netip.ParseAddrPort(address)
		return err == nil && peer.Addr().Is4() && peer.Addr().IsLoopback()
	}
	return ipcPattern.MatchString(endpoint)
}

// arguments is the value of rf.device_args.
func (d Device) arguments(bandwidthMHz int) string {
	var args []string
	switch {
	case d.Driver == "zmq":
		args = append(args, fmt.Sprintf("base_srate=%d", sampleRate(bandwidthMHz)))
		// The time-out sets how soon the sockets notice that srsenb is stopping.
		// Anything but whole seconds makes it spin.
		for i, port := range d.Ports {
			args = append(args, fmt.Sprintf("tx_port%d=%s,rx_port%[1]d=%[3]s,trx_timeout_ms%[1]d=1000", i, port.Tx, port.Rx))
		}
	case d.Serial != "" && d.Driver == "bladerf":
		args = append(args, "*:serial="+d.Serial)
	case d.Serial != "":
		args = append(args, "serial="+d.Serial)
	}
	if d.Driver == "uhd" && d.Clock != "" {
		args = append(args, "clock="+d.Clock)
	}
	if d.Args != "" {
		args = append(args, d.Args)
	}
	if len(args) == 0 {
		return "auto"
	}
	return strings.Join(args, ",")
}

// sampleRate is srsenb's, in samples a second. It is 0 for a bandwidth that is not supported.
func sampleRate(bandwidthMHz int) int {
	return map[int]int{3: 3_840_000, 5: 5_760_000, 10: 11_520_000, 15: 15_360_000, 20: 23_040_000}[bandwidthMHz]
}
