package benchfile

import (
	"fmt"
	"strings"
	"testing"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/security"
	"ltebench/results/journal"
)

const hardware = `format: 1
name: bench-1
rf: {enclosure: shielded-box}
network: {plmn: 00101, band: 7, bandwidth_mhz: 5}
radios:
  - {name: a, enb: srsenb, sdr: {driver: uhd, serial: 31E0004, tx_gain: 60, rx_gain: 40}}
attenuators:
  - {name: att, device: "minicircuits+http://att1.example"}
paths:
  - {radio: a, port: 0, attenuator: att, channel: 1, epre_dbm_at_0db: -52.5, uplink_loss_db: 50}
  - {radio: a, port: 1, attenuator: att, channel: 2, epre_dbm_at_0db: -53.0}
dut:
  name: eg25-01
  at_port: /dev/bench/dut-at
  usim: {imsi: 001010123456063, algorithm: xor, k_env: BENCH_USIM_K}
  pics: {pc_CMAS_Message: true}
influxdb: {url: "http://localhost:8086", bucket: bench}
`

const key = "a1b2c3d4e5f60718293a4b5c6d7e8f90"

func parse(text string) (*File, error) {
	root, err := yamlfile.Parse("b.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return FromNode(root)
}

func TestHardwareFile(t *testing.T) {
	f, err := parse(hardware)
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(f.Rig, " ", f.RF.LiveWarningIDs, " ", f.Network.PLMN, " ", f.DUT.USIM.IMSI, " ", f.Radios[0].SDR.Serial, " ", *f.Paths[1].EPREAt0dB, " ", f.DUT.PICS)
	if want := "hardware false 00101 001010123456063 31E0004 -53 dBm map[pc_CMAS_Message:true]"; got != want {
		t.Errorf("%s, want %s", got, want)
	}
	t.Setenv("BENCH_USIM_K", key[2:])
	if _, err := f.Card(); err == nil || !strings.Contains(err.Error(), "b.yaml:15: the environment variable BENCH_USIM_K") || strings.Contains(err.Error(), key[2:10]) {
		t.Errorf("a short key: %v", err)
	}
	t.Setenv("BENCH_USIM_K", key)
	if card, err := f.Card(); err != nil || card.Algorithm != security.XOR || card.K.Bytes()[0] != 0xa1 {
		t.Errorf("%v, %v", card, err)
	}
}

func TestBuiltInBenches(t *testing.T) {
	for _, name := range BuiltIn() {
		f, err := Load(name)
		if err != nil {
			t.Fatal(err)
		}
		card, err := f.Card()
		if err != nil || card.Validate() != nil || f.Name != name || f.Rig == journal.Hardware {
			t.Errorf("%s: %+v, %v", name, f, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"rf: {enclosure: shielded-box}\n", "", "b.yaml:1: the bench transmits in licensed bands"},
		{"shielded-box", "none", "b.yaml:3: enclosure: \"none\" is not known"},
		{"plmn: 00101", "plmn: 26201", "b.yaml:4: plmn 26201 may be a public network's"},
		{"band: 7, ", "", "network.band is missing"},
		{"band: 7", "band: 38", "band 38 is not supported"},
		{"band: 7, bandwidth_mhz: 5", "band: 13, bandwidth_mhz: 20", "10 MHz wide"},
		{"bandwidth_mhz: 5", "bandwidth_mhz: 7", "must be 3, 5"},
		{"bandwidth_mhz: 5", "integrity: eia0", "b.yaml:4: integrity"},
		{"bandwidth_mhz: 5", "apn: a b", "not an APN"},
		{"bandwidth_mhz: 5", "address: 192.0.2.1", "for an external eNB"},
		{"driver: uhd", "driver: zmq", "b.yaml:6: driver"},
		{"serial: 31E0004", "args: \"a\\nb\"", "b.yaml:6: "},
		{", sdr: {driver: uhd, serial: 31E0004, tx_gain: 60, rx_gain: 40}", "", "srsenb needs an sdr"},
		{"enb: srsenb, sdr: {driver: uhd, serial: 31E0004, tx_gain: 60, rx_gain: 40}", "enb: external", "needs network.address"},
		{"attenuators:\n", "  - {name: b, enb: external}\nattenuators:\n", "b.yaml:7: no path leads from radio b"},
		{"minicircuits+http", "http", "b.yaml:8: "},
		{"radio: a, port: 1", "radio: b, port: 1", "b.yaml:11: there is no radio \"b\""},
		{"att, channel: 2", "at, channel: 2", "did you mean \"att\""},
		{"channel: 2", "channel: 1", "already in another path"},
		{"channel: 2", "channel: 0", "count from 1"},
		{"port: 1", "port: 0", "should be port 1"},
		{"-53.0", "53.0", "minus sign missing"},
		{"-53.0", "-53,5", "b.yaml:11: unknown key \"5\""},
		{"uplink_loss_db: 50", "uplink_loss_db: 30", "b.yaml:10: with an uplink loss of 30 dB, a device at full power can damage the SDR's receiver: fit fixed attenuators for at least 38 dB"},
		{", rx_gain: 40", "", "b.yaml:11: uplink_loss_db is missing"},
		{"channel: 2", "channel: 2, series: {attenuator: att, channel: 1}", "b.yaml:11: channel 1 of att is already"},
		{"paths:\n", "  - {name: two, device: \"minicircuits+http://att1.example\"}\npaths:\n", "b.yaml:9: this attenuator is listed twice"},
		{"  at_port", "  adb: {}\n  at_port", "by at_port or by adb"},
		{"  at_port: /dev/bench/dut-at", "  adb: {serial: \"-s x\"}", "not an adb serial"},
		{"  at_port", "  data: {adb: true}\n  at_port", "b.yaml:14: traffic through adb needs dut.adb"},
		{"  at_port", "  data: {}\n  at_port", "either interface"},
		{"  at_port", "  data: {interface: a/b}\n  at_port", "not a network interface"},
		{"  at_port", "  power: {usb_port: ../1}\n  at_port", "b.yaml:14: \"../1\" is not a USB port"},
		{"  at_port", "  ask_operator: [warning]\n  at_port", "did you mean \"warnings\""},
		{"  at_port: /dev/bench/dut-at\n", "", "dut.at_port is missing"},
		{"  at_port", "  profile: nokia\n  at_port", "generic"},
		{"  at_port", "  mbms_command: AT+M={service}\n  at_port", "b.yaml:14: mbms_command: \"AT+M={service}\" is not an AT command with {on} in it"},
		{"  at_port", "  dsmipv6_command: AT+D={on},{plmn}\n  at_port", "the other placeholders are {discovery}, {apn}"},
		{"  at_port", "  mo_command: AT+M={node}\n  at_port", "with {node} and {value} in it"},
		{"  at_port", "  prose_command: \"AT+P={action}\\rAT\"\n  at_port", "b.yaml:14: prose_command: "},
		{"  at_port: /dev/bench/dut-at", "  adb: {}\n  mo_command: AT+M={node},{value}", "b.yaml:15: mo_command is for an AT port"},
		{"att1.example\"", "att1.example\", password_env: s3cret!", "b.yaml:8: password_env takes the name"},
		{"imsi: 001010123456063", "imsi: 1010123456063", "leading zeros"},
		{"algorithm: xor", "algorithm: milenage", "either opc_env or op_env"},
		{"k_env: BENCH_USIM_K", "k_env: " + key, "name of an environment variable"},
		{"k_env: BENCH_USIM_K", "k: " + key, "b.yaml:15: unknown key \"k\""},
		{"pc_CMAS_Message", "CMAS", "b.yaml:16: \"CMAS\" is not a PICS item"},
		{"http://localhost:8086", "localhost", "b.yaml:17: "},
		{"name: bench-1", "name: a,b", "b.yaml:2: name is missing or not a name"},
		{"name: bench-1", "name: b\nrig: virtual", "the virtual rig uses no hardware"},
	} {
		if !strings.Contains(hardware, c.old) {
			t.Fatalf("no %q to replace", c.old)
		}
		_, err := parse(strings.Replace(hardware, c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), key[:8]) {
			t.Errorf("%q: %v\nwant %s", c.new, err, c.want)
		}
	}
}

func TestAModelRigTakesNoVendorCommand(t *testing.T) {
	for _, key := range new(DUT).commands() {
		_, err := parse(fmt.Sprintf("format: 1\nname: b\nrig: virtual\ndut:\n  %s: AT+X=%s\n", key.name, strings.Join(key.required, ",")))
		if err == nil || !strings.Contains(err.Error(), "b.yaml:5: the virtual rig uses no hardware") {
			t.Errorf("%s: %v", key.name, err)
		}
	}
}

func TestRelativePathsStartAtTheFile(t *testing.T) {
	for program, want := range map[string]string{"bin/srsenb": "lab/bin/srsenb", "srsenb-new": "srsenb-new", "/opt/srsenb": "/opt/srsenb"} {
		text := strings.NewReplacer("enb: srsenb", "enb: srsenb, program: "+program, "at_port: /dev/bench/dut-at", "adb: {program: "+program+"}").Replace(hardware)
		root, err := yamlfile.Parse("lab/b.yaml", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if f, err := FromNode(root); err != nil || f.Radios[0].Program != want || f.DUT.ADB.Program != want {
			t.Errorf("%s: %+v, %v", program, f, err)
		}
	}
}
