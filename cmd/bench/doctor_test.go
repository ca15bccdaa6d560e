package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"ltebench/hw/atcmd/atcmdtest"
	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/device/android/androidtest"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/emulator/modememu"
	"ltebench/internal/host/usb"
	"ltebench/internal/rig"
	"ltebench/internal/setup/doctor"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

// patient is a lab with a Quectel module, in which all is well.
type patient struct {
	*lab
	module *modememu.Module
	args   []string
	// handset is the port of the lab's own device, which the module has replaced in the bench file.
	handset string
}

func newPatient(t *testing.T) *patient {
	p := &patient{lab: newSDRLab(t, labIMSI), args: []string{"--no-transmit"}}
	p.module, _ = modememu.NewModule("quectel")
	p.module.Update(func(s *modememu.State) { s.IMSI, s.Bands = labIMSI, []rf.Band{3, 7, 20} })
	port := filepath.Join(p.usb.Root, "module")
	p.must(p.module.Plug(port))
	t.Cleanup(func() { _ = p.module.Unplug() })
	p.edit("at_port: "+p.port, "profile: quectel\n  at_port: "+port)
	p.handset, p.port = p.port, port
	p.put("etc/udev/rules.d/70-bench.rules", bench(t, exitPassed, "udev").stdout)
	p.calibrated(func(*benchfile.Calibration) {})
	return p
}

func (l *lab) must(err error) {
	l.t.Helper()
	if err != nil {
		l.t.Fatal(err)
	}
}

// put writes a file of the lab's PC.
func (l *lab) put(path, text string) {
	path = filepath.Join(l.usb.Root, path)
	l.must(os.MkdirAll(filepath.Dir(path), 0o755))
	l.must(os.WriteFile(path, []byte(text), 0o644))
}

func (p *patient) load() *benchfile.File {
	f, err := benchfile.Load(p.file)
	p.must(err)
	return f
}

// calibrated stores a calibration of every path, with a change to the first.
func (p *patient) calibrated(change func(*benchfile.Calibration)) {
	f := p.load()
	for i, path := range f.Paths {
		c := benchfile.Calibration{
			Radio: path.Radio, Port: path.Port, Band: 7, Date: time.Now(), EPREAt0dB: labEPRE, Uncertainty: 1, Method: benchfile.ByMeter,
			Reference: "meter", Settings: f.Settings(path), Instruments: []string{"RC4DAT-6G-95 12400010001"},
		}
		if radio := f.Radio(path.Radio).SDR; radio != nil {
			c.Instruments = append(c.Instruments, "SDR "+radio.Serial)
		}
		if i == 0 {
			change(&c)
		}
		p.must(f.SaveCalibration(c))
	}
}

func (p *patient) changed(pairs ...string) {
	p.edit(pairs...)
	p.calibrated(func(*benchfile.Calibration) {})
}

func (p *patient) secondSDR(clock string) {
	p.plugB210("1-2", "31FFFF1")
	p.changed("tx_gain: 70}}", "tx_gain: 70, clock: external}}\n  - {name: b, enb: srsenb, sdr: {driver: uhd, serial: 31FFFF1, tx_gain: 70, clock: "+clock+"}}",
		"radio: a, port: 1", "radio: b, port: 0")
}

func (p *patient) externalENB(address string) {
	p.changed("band: 7", "band: 7, address: "+address, "enb: srsenb, sdr: {driver: uhd, serial: "+labSerial+", tx_gain: 70}", "enb: external",
		"\n  - {radio: a, port: 1, attenuator: att, channel: 2, uplink_loss_db: 50}", "")
}

func (p *patient) phone(config androidtest.Config) *androidtest.Phone {
	phone := androidtest.Start(p.t, config)
	p.edit("profile: quectel\n  at_port: "+p.port, "adb: {program: "+phone.Program+"}")
	return phone
}

// onAir lets the doctor try the radios.
func (p *patient) onAir() *patient {
	p.args = nil
	return p
}

// examine returns what is not well, but for the warning about this machine's own kernel.
func (p *patient) examine(status int) []doctor.Finding {
	p.t.Helper()
	o := p.bench(status, nil, append([]string{"doctor", "--json"}, p.args...)...)
	if strings.Contains(o.stdout+o.stderr, labK) {
		p.t.Error("the report has the key")
	}
	return slices.DeleteFunc(decode[[]doctor.Finding](p.t, o.stdout), func(f doctor.Finding) bool {
		return f.Fault == "" || f.Fault == doctor.NoSCTP && p.confine == nil
	})
}

// The address is for documentation (RFC 5737). The doctor only tries to listen on it.
const notThisPC = "192.0.2.1"

type ailment struct {
	cause  func(*patient)
	status int
	says   string
	also   []doctor.Fault
}

func withModule(change func(*modememu.State)) func(*patient) {
	return func(p *patient) { p.module.Update(change) }
}

func withCalibration(change func(*benchfile.Calibration)) func(*patient) {
	return func(p *patient) { p.calibrated(change) }
}

func withFile(path, text string) func(*patient) { return func(p *patient) { p.put(path, text) } }
func withEdit(pairs ...string) func(*patient)   { return func(p *patient) { p.changed(pairs...) } }

var ailments = map[doctor.Fault]ailment{
	doctor.NoBenchFile: {func(p *patient) { p.must(os.Remove(p.file)) }, exitPassed, "only the PC", nil},
	doctor.BenchInUse: {func(p *patient) {
		held, err := rig.HostAt(p.usb.Root).Lock(p.t.Context(), p.load(), "bench run")
		p.must(err)
		p.t.Cleanup(func() { _ = held.Close() })
	}, exitFailed, fmt.Sprint("process ", os.Getpid()), nil},
	doctor.NoPermission: {func(p *patient) {
		p.confine = obeyFileModes
		p.must(os.Chmod(p.port, 0o400))
	}, exitFailed, "/module", []doctor.Fault{doctor.PortUnusable}},
	doctor.RulesMissing: {func(p *patient) { p.must(os.RemoveAll(p.usb.Root + "/etc")) }, exitPassed, "not installed", nil},
	doctor.RulesDiffer:  {withFile("etc/udev/rules.d/70-bench.rules", "# old\n"), exitPassed, "70-bench.rules", nil},
	doctor.ModemManager: {withFile("proc/812/comm", "ModemManager\n"), exitFailed, "/module", nil},
	doctor.Powersave:    {withFile("sys/devices/system/cpu/cpu3/cpufreq/scaling_governor", "powersave\n"), exitPassed, "powersave", nil},
	doctor.NoRealTime:   {withFile("proc/self/limits", "Max nice priority 0 0\nMax realtime priority     0                    0\n"), exitPassed, "real-time", nil},
	doctor.USBMemory: {func(p *patient) {
		p.secondSDR("gpsdo")
		p.put("sys/module/usbcore/parameters/usbfs_memory_mb", "16\n")
	}, exitPassed, "16 MB", nil},
	doctor.NoSCTP: {func(p *patient) { p.confine = withoutSCTP }, exitPassed, "UDP", nil},
	doctor.NoSCTPForENB: {func(p *patient) {
		p.confine = withoutSCTP
		p.externalENB(notThisPC)
	}, exitFailed, "external eNB", []doctor.Fault{doctor.ForeignAddress}},
	doctor.ForeignAddress: {func(p *patient) { p.externalENB(notThisPC) }, exitFailed, notThisPC, []doctor.Fault{doctor.NoSCTPForENB}},
	doctor.NoKeys:         {withEdit("k_env: K", "k_env: UNSET_K"), exitFailed, "UNSET_K", nil},
	doctor.SDRMissing:     {func(p *patient) { p.usb.Unplug("1-1") }, exitFailed, "no B2xx", nil},
	doctor.SDRInUse: {func(p *patient) {
		p.usb.Plug(usb.Device{
			Port: "1-1", ID: usb.ID{Vendor: 0x2500, Product: 0x0020}, Manufacturer: "Ettus Research LLC", Serial: labSerial,
			Speed: usb.Super, Interfaces: []usb.Interface{{Driver: "usbfs"}},
		})
	}, exitFailed, "another program", nil},
	doctor.SDRUnsuited: {withEdit("tx_gain: 70", "tx_gain: 95"), exitFailed, "89.75 dB", nil},
	doctor.USBSlow:     {func(p *patient) { p.usb2.Store(true) }, exitPassed, "USB 2", nil},
	doctor.USBTooSlow: {func(p *patient) {
		p.usb2.Store(true)
		p.changed("band: 7", "band: 7, bandwidth_mhz: 10")
	}, exitFailed, "10 MHz", nil},
	doctor.NoCommonClock:     {func(p *patient) { p.secondSDR("internal") }, exitPassed, "radio b", nil},
	doctor.AttenuatorSilent:  {func(p *patient) { p.unit.SetFault(attenemu.Silent) }, exitFailed, "att: ", nil},
	doctor.AttenuatorChannel: {withEdit("channel: 2", "channel: 5"), exitFailed, "bench.yaml:10", nil},
	doctor.AttenuatorStuck:   {func(p *patient) { p.unit.SetFault(attenemu.Stuck) }, exitFailed, "94.75 dB", nil},
	doctor.NoLevel:           {func(p *patient) { p.edit("channel: 2", "channel: 3") }, exitFailed, "att channel 3", nil},
	doctor.NotCalibrated:     {withCalibration(func(c *benchfile.Calibration) { c.Settings = "tx_gain 60 dB" }), exitPassed, "tx_gain 60 dB", nil},
	doctor.CalibrationOld:    {withCalibration(func(c *benchfile.Calibration) { c.Date = time.Date(2024, 2, 29, 12, 0, 0, 0, time.UTC) }), exitPassed, "2024-02-29", nil},
	doctor.CalibrationOther:  {withCalibration(func(c *benchfile.Calibration) { c.Instruments[1] = "SDR 300" }), exitFailed, "SDR 300", nil},
	doctor.TooWeak:           {withCalibration(func(c *benchfile.Calibration) { c.EPREAt0dB = -90 }), exitFailed, "-90 dBm", nil},
	doctor.CannotTurnOff:     {withCalibration(func(c *benchfile.Calibration) { c.EPREAt0dB = -40 }), exitPassed, "-135 dBm", nil},
	doctor.ProgramMissing:    {func(p *patient) { p.must(os.Remove(p.onAir().bin + "/srsenb")) }, exitFailed, "srsenb", nil},
	doctor.ENBFails: {func(p *patient) {
		p.must(os.Remove(p.onAir().bin + "/srsenb"))
		p.must(androidtest.WriteScript(p.bin+"/srsenb", `echo "RF device 'uhd' not found"; exit 1`))
	}, exitFailed, "'uhd' not found", nil},
	doctor.ENBAbsent:   {func(p *patient) { p.onAir().externalENB(testenv.Reserve(p.t).Addr().String()) }, exitFailed, "did not set up S1", nil},
	doctor.SamplesLate: {func(p *patient) { p.onAir().late.Store(40) }, exitFailed, "40 late", nil},
	doctor.NoReference: {func(p *patient) {
		p.onAir().banner = "Could not lock reference clock source. Sensor: ref_locked=false\n"
	}, exitFailed, "10 MHz", nil},
	doctor.Leak: {func(p *patient) {
		const ours = "001015550001112" // which makes the lab's handset a stranger
		p.onAir().edit(labIMSI, ours)
		p.module.Update(func(s *modememu.State) { s.IMSI = ours })
		p.cables[labSerial+"/0"] = cable{leak: -80, uplinkLoss: 60}
		p.bench(exitPassed, nil, "dut", "at", "AT+CFUN=1", "--port", p.handset)
	}, exitFailed, "another USIM", nil},
	doctor.ENBNoWarnings: {func(p *patient) { p.onAir() }, exitPassed, "radio a", nil},
	doctor.PortUnusable:  {func(p *patient) { p.must(p.module.Unplug()) }, exitFailed, "no such file", nil},
	doctor.DeviceSilent:  {func(p *patient) { p.module.Override("ATE0", "") }, exitFailed, "did not answer", nil},
	doctor.OtherProfile:  {withEdit("profile: quectel", "profile: generic"), exitPassed, "quectel suits it", nil},
	doctor.DeviceNoWarnings: {func(p *patient) {
		p.module.Override("AT+CSCB?", atcmdtest.Frame(`+CSCB: 0,"",""`, "OK"))
	}, exitPassed, "unsupported", nil},
	doctor.PhoneUnreachable: {func(p *patient) { p.phone(androidtest.Config{}).SetState("unauthorized") }, exitFailed, "Allow USB debugging", nil},
	doctor.SIMAbsent:        {withModule(func(s *modememu.State) { s.SIM = "" }), exitFailed, "no card", nil},
	doctor.SIMLocked:        {withModule(func(s *modememu.State) { s.SIM = "SIM PUK" }), exitFailed, "PUK", nil},
	doctor.OtherIMSI:        {withModule(func(s *modememu.State) { s.IMSI = "262019876543210" }), exitFailed, "network 26201, is", nil},
	doctor.Roaming:          {withEdit(`plmn: "00101"`, `plmn: "99970"`), exitPassed, "99970", nil},
	doctor.ForbiddenPLMN:    {withModule(func(s *modememu.State) { s.Forbidden = []rf.PLMN{{MCC: "262", MNC: "02"}, {MCC: "001", MNC: "01"}} }), exitFailed, "00101", nil},
	doctor.BandOff:          {withModule(func(s *modememu.State) { s.Bands = []rf.Band{2, 4, 12} }), exitFailed, "[2 4 12] enabled, and not [7]", nil},
	doctor.NoInterface:      {withEdit("  usim:", "  data: {interface: nosuchwwan0}\n  usim:"), exitFailed, "nosuchwwan0", nil},
	doctor.NoPowerSwitch: {func(p *patient) {
		p.usb.Ganged = []string{modulePort}
		p.edit("  usim:", "  power: {usb_port: "+modulePort+"}\n  usim:")
	}, exitPassed, "cannot switch", nil},
	doctor.InfluxDB: {func(p *patient) {
		p.args = append(p.args, "--influx-url", strings.TrimPrefix(p.url, "minicircuits+"))
	}, exitFailed, "HTTP 405", nil},
}

func TestDoctorNamesEachFault(t *testing.T) {
	t.Parallel()
	for _, fault := range doctor.Faults() {
		t.Run(string(fault), func(t *testing.T) {
			a, known := ailments[fault]
			if !known {
				t.Fatal("no test causes this fault")
			}
			assert.Contains(t, read(t, "../../docs/hardware.md"), "`"+string(fault)+"`")
			p := newPatient(t)
			a.cause(p)
			found := slices.DeleteFunc(p.examine(a.status), func(f doctor.Finding) bool {
				return slices.Contains(a.also, f.Fault) || f.Fault == doctor.NoSCTP && fault != f.Fault
			})
			if len(found) != 1 || found[0].Fault != fault || found[0].Remedy == "" {
				t.Fatalf("found %+v", found)
			}
			assert.Contains(t, found[0].Text, a.says)
			if p.args == nil {
				p.wantSilence()
			}
		})
	}
}

func TestDoctorFindsNothingWhereAllIsWell(t *testing.T) {
	p := newPatient(t)
	// Each of these comes close to a fault.
	var node unix.Stat_t
	p.must(unix.Stat(p.port, &node))
	p.put("proc/812/comm", "ModemManager\n")
	p.put(fmt.Sprintf("run/udev/data/c%d:%d", unix.Major(node.Rdev), unix.Minor(node.Rdev)), "S:bench/dut-at\nE:ID_MM_DEVICE_IGNORE=1\n")
	p.put("proc/self/limits", "Max realtime priority     0                    0\n")
	p.put("proc/self/status", "CapEff:\t000001ffffffffff\n")
	p.put("sys/module/usbcore/parameters/usbfs_memory_mb", "16\n")
	p.edit("  usim:", "  power: {usb_port: "+modulePort+"}\n  usim:")
	p.confine = obeyFileModes
	sensor := p.usb.Plug(usb.Device{Port: "1-6", ID: usb.ID{Vendor: 0x20ce, Product: 0x0011}, Interfaces: []usb.Interface{{HIDRaw: "x"}}})
	p.must(os.Chmod(sensor.Interfaces[0].HIDRaw, 0o400))
	p.module.Update(func(s *modememu.State) {
		s.Forbidden, s.Asleep, s.RadioOn = []rf.PLMN{{MCC: "001", MNC: "02"}}, true, false
	})
	p.args = append(p.args, "--influx-url", testenv.StartInflux(t, testenv.Influx16).URL)
	found := slices.DeleteFunc(p.examine(exitPassed), func(f doctor.Finding) bool { return f.Fault == doctor.NoSCTP })
	if diff := cmp.Diff([]doctor.Finding{}, found); diff != "" {
		t.Error(diff)
	}
	if slices.Contains(p.module.Commands(), "AT+CFUN=1") {
		t.Error("the doctor switched the device's radio on")
	}
	p.wantSilence()
}

func TestDoctorReadsAPhonesCard(t *testing.T) {
	t.Parallel()
	for want, c := range map[doctor.Fault]struct{ plmn, state string }{
		"": {"00101", "LOADED"}, doctor.OtherIMSI: {"26201", "LOADED"}, doctor.SIMAbsent: {"00101", "ABSENT"}, doctor.SIMLocked: {"00101", "PIN_REQUIRED"},
	} {
		t.Run(string(want), func(t *testing.T) {
			p := newPatient(t)
			p.phone(androidtest.Config{PLMN: c.plmn}).SetProperty("gsm.sim.state", c.state)
			found := append(p.examine(map[bool]int{true: exitPassed, false: exitFailed}[want == ""]), doctor.Finding{})
			if found[0].Fault != want {
				t.Errorf("found %+v", found)
			}
		})
	}
}

func TestDoctorStartsNoRadioBehindAStuckAttenuator(t *testing.T) {
	p := newPatient(t)
	p.unit.SetFault(attenemu.Stuck)
	assert.Contains(t, p.bench(exitFailed, nil, "doctor").stdout, "remedy: Cycle its power", "not tried until the fault under attenuator")
	if p.leaked.Load() {
		t.Error("srsenb started")
	}
}
