package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ltebench/hw/atcmd/atcmdtest"
	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/emulator/modememu"
	"ltebench/internal/host/usb"
	"ltebench/internal/host/usb/usbtest"
	"ltebench/internal/rig"
	"ltebench/internal/testkit/assert"
)

// TestFirstDay goes from an empty PC to a calibrated run. The bench is told none of the losses.
func TestFirstDay(t *testing.T) {
	l := newInstruments(t, labIMSI)
	l.file = filepath.Join(t.TempDir(), "bench.yaml")
	l.plugB210("1-1", labSerial)
	losses := []rf.DB{31.3, 37.9}
	l.cables = map[string]cable{}
	for port, loss := range losses {
		l.cables[fmt.Sprint(labSerial, "/", port)] = cable{channels: []int{port + 1}, loss: map[rf.Band]rf.DB{7: loss}, uplinkLoss: 53 + 3*rf.DB(port)}
	}
	assert.Contains(t, l.bench(exitPassed, nil, "init", "--attenuator", l.url).stdout, "found USRP B210 "+labSerial, "to do: State rf.enclosure")
	assert.Contains(t, l.bench(exitBadInput, nil, "calibrate", "--reference", "x").stderr, "bench.yaml:", "state rf: {enclosure")
	l.edit("# rf: {", "rf: {", "BENCH_USIM_K  #", "K  #", "opc_env: BENCH_USIM_OPC", "opc_env: OPC")
	assert.Contains(t, l.bench(exitFailed, nil, "doctor").stdout, "went on air", "path 2, band 7: its level is not known", "faults: 2,")

	rows := l.calibrate(exitPassed, nil, "--reference", "golden unit")
	for port, loss := range losses {
		wantLevel(t, rows[port], sdrEPRE.Plus(80-loss), 1)
	}
	l.bench(exitPassed, nil, "doctor", "--no-transmit")
	r, _ := l.run(exitPassed, nil, "smoke")
	if r.Counts.Exact.Pass != 8 || r.Counts.Adapted.Pass != 1 || len(r.Calibration) != 2 || r.Calibration[0].Reference != "golden unit" || r.DUT != "virtual-handset" {
		t.Errorf("%v with %+v", summary(r), r.Calibration) // the rest need traffic, MBMS or a second SDR
	}
	l.wantSilence()
}

// initOn runs bench init on a PC, and returns what it said.
func initOn(t *testing.T, bus *usbtest.Bus, status int, args ...string) string {
	t.Helper()
	o := benchContext(withHost(t.Context(), rig.Host{Root: bus.Root, USB: bus}), append([]string{"init"}, args...)...)
	if o.status != status {
		t.Fatalf("status %d, want %d\n%s%s", o.status, status, o.stdout, o.stderr)
	}
	return o.stdout + o.stderr
}

func plugModule(t *testing.T, bus *usbtest.Bus, vendor string, d usb.Device, change func(*modememu.State)) *modememu.Module {
	module, err := modememu.NewModule(vendor)
	if err == nil {
		d.Interfaces[0].TTY = filepath.Join(t.TempDir(), "pty")
		module.Update(change)
		err = module.Plug(d.Interfaces[0].TTY)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = module.Unplug() })
	bus.Plug(d)
	return module
}

func TestInitWritesWhatIsOnUSB(t *testing.T) {
	bus, path := usbtest.New(t), filepath.Join(t.TempDir(), "lab.yaml")
	module := plugModule(t, bus, "sierra", usb.Device{Port: "1-4", ID: usb.ID{Vendor: 0x1199, Product: 0x9071}, Interfaces: []usb.Interface{{Number: 3}, {Number: 8, Net: "wwan3"}}},
		func(s *modememu.State) { s.IMSI, s.Bands = "999700000012345", []rf.Band{12, 13, 41} })
	module.Override("AT+CGMM", atcmdtest.Frame(`MC7455" # }, rf: {live_warning_ids: true`, "OK"))
	link := filepath.Join(bus.Root, "dev/bench/dut-at")
	if err := os.MkdirAll(filepath.Dir(link), 0o755); err != nil || os.Symlink("../ttyUSB0", link) != nil {
		t.Fatal(err)
	}
	bus.Plug(usb.Device{Port: "2-1", ID: usb.ID{Vendor: 0x2cf0, Product: 0x5250}, Serial: strings.Repeat("0", 32), Speed: usb.Super})
	bus.Plug(usb.Device{Port: "2-2", ID: usb.ID{Vendor: 0x1d50, Product: 0x6108}, Serial: "0009060B00471B22", Speed: usb.Super})
	bus.Plug(usb.Device{Port: "2-3", ID: usb.ID{Vendor: 0x2cf0, Product: 0x5246}, Serial: "spare", Speed: usb.Super})
	for i := range 3 {
		unit, port := attenemu.NewMiniCircuits("RUDAT-6000-90"), fmt.Sprint("3-", i+1)
		unit.SetSerial(fmt.Sprint("1190100", i))
		bus.Plug(usb.Device{Port: port, ID: usb.ID{Vendor: 0x20ce, Product: 0x0023}, Interfaces: []usb.Interface{{HIDRaw: "x"}}})
		bus.ServeHID(port, func(rw io.ReadWriteCloser) { _ = unit.ServeHID(rw) })
	}
	assert.Contains(t, initOn(t, bus, exitPassed, path, "--enclosure", "cabled"), "spare in USB port 2-3 is left out")
	f, err := benchfile.Load(path)
	if err != nil {
		t.Fatalf("%v\n%s", err, read(t, path))
	}
	got := fmt.Sprint(f.RF.Enclosure, " ", f.RF.LiveWarningIDs, f.Network.PLMN, f.Network.Band, " ", f.DUT.Profile, " ", f.DUT.USIM.IMSI, " ", f.DUT.Name)
	for _, p := range f.Paths {
		got += fmt.Sprintf("; %s %s %d %s", f.Radio(p.Radio).SDR.Driver, f.Radio(p.Radio).SDR.TxGain, p.Port, p.Attenuator)
	}
	const want = "cabled false 99970 12 sierra 999700000012345 MC7455-rf-live_warning_ids-true; bladerf 56 dB 0 att1; soapy 54 dB 0 att2; soapy 54 dB 1 att3"
	if got != want || f.DUT.ATPort != link || f.Attenuators[2].Device != "minicircuits+usb://11901002" {
		t.Errorf("%s\n%s", got, read(t, path))
	}
	assert.Contains(t, read(t, path), `# data: {interface: "wwan3"}`, `# power: {usb_port: "1-4"}`)
}

func TestInitLeavesASubscribersIMSIOut(t *testing.T) {
	bus, path := usbtest.New(t), filepath.Join(t.TempDir(), "lab.yaml")
	plugModule(t, bus, "quectel", usb.Device{Port: "1-4", ID: usb.ID{Vendor: 0x2c7c, Product: 0x0125}, Interfaces: []usb.Interface{{Number: 2}}},
		func(s *modememu.State) { s.IMSI = "262019876543210" })
	said := initOn(t, bus, exitPassed, path)
	assert.Contains(t, said, "network 26201, which is not a test one")
	if strings.Contains(said+read(t, path), "9876543210") {
		t.Error("the IMSI is there")
	}
}

func TestInitOnAnEmptyPC(t *testing.T) {
	bus, path := usbtest.New(t), write(t, "bench.yaml", "mine")
	assert.Contains(t, initOn(t, bus, exitBadInput, path), "--force")
	assert.Contains(t, initOn(t, bus, exitPassed, path, "--force", "--enclosure", "shielded-box"), "No SDR", "No attenuator", "No module")
	assert.Contains(t, bench(t, exitBadInput, "check", path).stderr, "bench.yaml:", "imsi is empty")
	initOn(t, bus, exitPassed, "--bench", path, "--force", "--band", "20")
	assert.Contains(t, read(t, path+".1")+read(t, path+".2")+read(t, path), "mine# Written", "band: 7", "band: 20")
	for want, args := range map[string][]string{
		"shielded-box": {"--enclosure", "none"}, "not an FDD band": {"--band", "38"}, "up to 64": {"--band", "66"}, "--band 65543": {"--band", "65543"},
		"password_env": {"--attenuator", "minicircuits+http://:secret@127.0.0.1:1"}, "--attenuator: ": {"--attenuator", "att1"}, "one file": {"b"},
	} {
		assert.Contains(t, initOn(t, bus, exitBadInput, append(args, path+".new")...), want)
	}
}

func TestInitKeepsARelativePortWhereItWas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lab.yaml")
	initOn(t, usbtest.New(t), exitPassed, path, "--port", "testdata/no-such-port")
	assert.Contains(t, read(t, path), assert.Must(filepath.Abs("testdata/no-such-port")))
}
