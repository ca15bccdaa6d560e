// Package benchfile reads the file that describes a bench: its radios,
// attenuators, RF paths and device. docs/bench-file.md is the reference.
package benchfile

import (
	"net/netip"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/security"
	"ltebench/results/journal"
)

// Format is the newest version of the file.
const Format = 1

// File is a bench file that has been checked.
type File struct {
	yamlfile.Pos
	Format      int          `yaml:"format"`
	Name        string       `yaml:"name,required"`
	Rig         journal.Rig  // from the key rig
	RF          RF           `yaml:"rf"`
	Network     Network      `yaml:"network"`
	Radios      []Radio      `yaml:"radios"`
	Attenuators []Attenuator `yaml:"attenuators"`
	Paths       []Path       `yaml:"paths"`
	DUT         DUT          `yaml:"dut"`
	InfluxDB    InfluxDB     `yaml:"influxdb"`

	CalibrationFile string `yaml:"calibration"`
	Calibrations    []Calibration
}

// RF says what keeps the signal in.
type RF struct {
	yamlfile.Pos
	Enclosure      Enclosure `yaml:"enclosure"`
	LiveWarningIDs bool      `yaml:"live_warning_ids"`
	EmergencyCalls bool      `yaml:"emergency_calls"`
}

// Enclosure is "shielded-box" or "cabled".
type Enclosure string

// UnmarshalText refuses anything else.
func (e *Enclosure) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(e, text, "shielded-box", "cabled")
}

// Network is the network that the bench plays.
type Network struct {
	yamlfile.Pos
	PLMN         rf.PLMN        `yaml:"plmn"`
	Band         rf.Band        `yaml:"band"`
	SecondBand   rf.Band        `yaml:"second_band"`
	BandwidthMHz int            `yaml:"bandwidth_mhz"`
	APN          string         `yaml:"apn"`
	IP           IP             `yaml:"ip"`
	IMS          bool           `yaml:"ims"`
	Ciphering    []security.EEA `yaml:"ciphering"`
	Integrity    []security.EIA `yaml:"integrity"`
	HomeAgent    HomeAgent      `yaml:"home_agent"`
	// Address is where the core listens for an external eNB.
	Address netip.Addr `yaml:"address"`
}

// IP is the versions that the network offers.
type IP string

// The choices.
const (
	IPv4   IP = "ipv4"
	IPv6   IP = "ipv6"
	IPv4v6 IP = "ipv4v6"
)

// UnmarshalText reads one of them.
func (v *IP) UnmarshalText(text []byte) error { return yamlfile.OneOf(v, text, IPv4, IPv6, IPv4v6) }

// Radio is one eNB.
type Radio struct {
	yamlfile.Pos
	Name string `yaml:"name,required"`
	ENB  ENB    `yaml:"enb,required"`
	SDR  *SDR   `yaml:"sdr"`
	// Program is the srsenb to run, if not the one on PATH.
	Program string `yaml:"program"`
	// WriteReplaceWarning says that an external eNB has that procedure.
	WriteReplaceWarning bool `yaml:"write_replace_warning"`
}

// ENB is a kind of eNB.
type ENB string

// The kinds.
const (
	Srsenb   ENB = "srsenb"
	External ENB = "external"
)

// UnmarshalText reads one of them.
func (e *ENB) UnmarshalText(text []byte) error { return yamlfile.OneOf(e, text, Srsenb, External) }

// SDR is the radio that srsenb drives.
type SDR struct {
	yamlfile.Pos
	Driver  Driver  `yaml:"driver,required"`
	Serial  string  `yaml:"serial"`
	TxGain  rf.DB   `yaml:"tx_gain,required"`
	RxGain  rf.DB   `yaml:"rx_gain"` // 0 leaves it to the bench
	Clock   Clock   `yaml:"clock"`
	Args    string  `yaml:"args"`
	MaxLate *uint16 `yaml:"max_late_per_second"`
}

// Device is the SDR as package sdr takes it.
func (s SDR) Device() sdr.Device {
	return sdr.Device{Driver: string(s.Driver), Serial: s.Serial, Clock: string(s.Clock), Args: s.Args, TxGain: s.TxGain, RxGain: s.RxGain}
}

// Driver is srsenb's name for a family of SDRs.
type Driver string

// UnmarshalText reads the name of one that is real hardware.
func (d *Driver) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(d, text, "uhd", "bladerf", "soapy")
}

// Clock is an SDR's frequency reference.
type Clock string

// UnmarshalText reads its name.
func (c *Clock) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(c, text, "internal", "external", "gpsdo")
}

// Attenuator is one instrument.
type Attenuator struct {
	yamlfile.Pos
	Name        string `yaml:"name,required"`
	Device      string `yaml:"device,required"`
	PasswordEnv string `yaml:"password_env"`
}

// InfluxDB is where results go.
type InfluxDB struct {
	yamlfile.Pos
	URL    string `yaml:"url,required"`
	Bucket string `yaml:"bucket"`
	Org    string `yaml:"org"`
}
