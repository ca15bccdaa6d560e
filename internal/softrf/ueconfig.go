package softrf

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/host/child"
	"ltebench/internal/proto/security"
)

// UEConfig describes srsue.
type UEConfig struct {
	Program string    // default: srsue, on PATH
	EARFCN  rf.EARFCN // the one frequency that it searches
	USIM    security.USIM
	APN     string    // optional
	Home    string    // keeps FFT plans between runs; not the one of srsenb
	Log     io.Writer // optional; gets no hex dumps, keys or subscriber identities

	// The callbacks are optional and must not block.
	OnStatus func(Status) // when it changes
	OnDeath  func(error)  // when srsue ends or hangs without SwitchOff, also during SwitchOn
}

var apnPattern = regexp.MustCompile(`^[A-Za-z0-9.-]{0,63}$`)

func (c UEConfig) check() error {
	if err := c.USIM.Validate(); err != nil {
		return err
	}
	switch {
	case len(c.USIM.IMSI) != 15:
		return errors.New("srsue needs an IMSI of 15 digits")
	case !apnPattern.MatchString(c.APN):
		return fmt.Errorf("%q is not an APN: use at most 63 letters, digits, dots and dashes", c.APN)
	case c.Home == "":
		return errors.New("srsue needs a home directory")
	}
	return nil
}

const tunName = "lte0"

// The files that srsue writes, as indexes of child.Spec.Streams.
const (
	logStream = iota
	reportStream
)

// file is srsue's configuration. It holds the keys.
func (c UEConfig) file(port sdr.Port, service *uint32) []byte {
	lines := []string{
		"rf.device_name = zmq",
		fmt.Sprintf("rf.device_args = base_srate=%d,tx_port=%s,rx_port=%s,trx_timeout_ms=1000", sampleRate, port.Tx, port.Rx),
		fmt.Sprintf("rf.tx_gain = %g\nrf.rx_gain = %[1]g", float64(radioGain)),
		fmt.Sprintf("rat.eutra.dl_earfcn = %d", c.EARFCN),
		fmt.Sprintf("phy.rx_gain_offset = %.2f", float64(rsrpOffset())),
		fmt.Sprintf("phy.in_sync_snr_db_th = %g", float64(inSyncSINR)),
		"phy.nof_phy_threads = 2",

		"usim.mode = soft",
		"usim.imsi = " + c.USIM.IMSI,
		"usim.imei = 001000000000007", // the type code 00 is for test equipment
		fmt.Sprintf("usim.k = %x", c.USIM.K.Bytes()),
		"usim.algo = " + string(c.USIM.Algorithm),
		"nas.apn_protocol = ipv4",
		"gw.ip_devname = " + tunName,

		"log.filename = " + child.StreamPath(logStream),
		"log.all_level = warning",
		"log.all_hex_limit = 0",
		"log.phy_level = error", // it warns of every subframe without a cell
		"log.usim_level = none",
		"stack.have_tti_time_stats = false",
		"general.metrics_json_enable = true",
		"general.metrics_json_filename = " + child.StreamPath(reportStream),
		fmt.Sprintf("general.metrics_period_secs = %g", reportPeriod.Seconds()),
	}
	if !c.USIM.OPc.IsZero() {
		lines = append(lines, fmt.Sprintf("usim.opc = %x", c.USIM.OPc.Bytes()))
	} else if !c.USIM.OP.IsZero() {
		lines = append(lines, fmt.Sprintf("usim.op = %x", c.USIM.OP.Bytes()))
	}
	if service != nil {
		// It refuses MBMS with its usual channel and noise estimates, and counts packets nowhere but in this log.
		lines = append(lines, fmt.Sprintf("rrc.mbms_service_id = %d", *service),
			"phy.interpolate_subframe_enabled = true", "phy.snr_estim_alg = empty", "log.gw_level = info")
		// That noise estimate is blind to other cells: at the CQI that it gives, a handover command is lost.
		lines = append(lines, "phy.cqi_max = 2")
	}
	if c.APN != "" {
		lines = append(lines, "nas.apn = "+c.APN)
	}
	return []byte(strings.Join(lines, "\n") + "\n")
}
