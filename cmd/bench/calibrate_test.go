package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/setup/linkbudget"
	"ltebench/internal/testkit/assert"
)

func (l *lab) calibrate(status int, meddle meddler, args ...string) []calibrationRow {
	l.t.Helper()
	return decode[[]calibrationRow](l.t, l.bench(status, meddle, append([]string{"calibrate", "--json"}, args...)...).stdout)
}

func wantLevel(t *testing.T, row calibrationRow, want rf.DBm, within rf.DB) {
	t.Helper()
	if row.EPREAt0dB == nil || row.EPREAt0dB.Above(want).Abs() > within {
		t.Fatalf("%+v, want %s", row, want)
	}
	t.Logf("path %d, band %d: measured %s, true %s", row.Path, row.Band, row.EPREAt0dB, want)
}

func TestCalibrationFromAMeter(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.edit("band: 7", "band: 7, second_band: 3")
	const truth = -100 + 70 - 24.1
	slip := true
	meter := func(line string, bench session) {
		if !strings.Contains(line, "type its reading") {
			answers(t, "1842.5 MHz", "", "close the enclosure", "")(line, bench)
			return
		}
		// A 30 dB coupler is in front of it.
		reading := rf.DBm(truth).Plus(linkbudget.IdlePowerOverEPRE(5) - l.unit.Attenuation(2) - 30)
		if text := strings.Replace(fmt.Sprintf("%.2f dBm", float64(reading)), ".", ",", 1); slip {
			_, _ = fmt.Fprintln(bench.keys, "oops")
		} else {
			_, _ = fmt.Fprintln(bench.keys, text)
		}
		slip = false
	}
	row := l.calibrate(exitPassed, meter, "--meter", "NRP8S 101234", "--offset", "-30", "--path", "2", "--band", "3")[0]
	wantLevel(t, row, truth, 0.1)
	if *row.Uncertainty < 1 || *row.Uncertainty > 1.5 || row.UplinkSNR == nil || row.LeakageFloor != nil {
		t.Errorf("%+v", row)
	}
	l.wantSilence()

	// A calibration holds only for its own attenuator and gain.
	stored := filepath.Join(filepath.Dir(l.file), "bench.calibration.yaml")
	assert.Contains(t, l.bench(exitPassed, nil, "check", stored).stdout, "calibration, entries: 1")
	text := read(t, stored)
	assert.Contains(t, text, "reference: NRP8S 101234", "method: meter", "SDR "+labSerial)
	if err := os.WriteFile(stored, []byte(strings.Replace(text, "RC4DAT-6G-95", "RCDAT-6000-110", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	r, _ := l.run(exitNoVerdict, nil, "smoke/attach")
	assert.Contains(t, r.Aborted, "radio a port 1 was calibrated with RCDAT-6000-110")
	l.edit("tx_gain: 70", "tx_gain: 75")
	assert.Contains(t, l.bench(exitPassed, nil, "list", variant(t, "b3", "{10: -85}")).stdout, "exact")
	l.edit("band: 7, second_band: 3", "band: 3")
	assert.Contains(t, l.bench(exitPassed, nil, "list", variant(t, "two", "{1: -85, 2: -90}")).stdout, "skipped", "tx_gain 70 dB", "tx_gain 75 dB", "run bench calibrate")
}

func TestCalibrationFindsFaults(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		spoil func(*lab, *cable)
		want  string
	}{
		"strong leak": {func(_ *lab, c *cable) { c.leak = -92 }, "does not follow the attenuator"},
		"weak leak":   {func(_ *lab, c *cable) { c.leak = -112 }, "still measures -112 dBm"},
		"weak uplink": {func(_ *lab, c *cable) { c.uplinkLoss = 69 }, "the uplink's SNR is only"},
		"stuck":       {func(l *lab, _ *cable) { l.stuckAt(30) }, "does not follow the attenuator"},
	} {
		t.Run(name, func(t *testing.T) {
			l := newSDRLab(t, labIMSI)
			path := l.cables[labSerial+"/0"]
			c.spoil(l, &path)
			l.cables[labSerial+"/0"] = path
			assert.Contains(t, l.calibrate(exitFailed, nil, "--reference", "golden", "--path", "1")[0].Failure, c.want)
			if f, err := benchfile.Load(l.file); err != nil || len(f.Calibrations) > 0 {
				t.Errorf("a failed calibration was stored: %v", err)
			}
		})
	}
}

func TestFailedCalibrationTakesThePathOutOfUse(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	(&patient{lab: l}).calibrated(func(c *benchfile.Calibration) { c.Date = time.Date(2025, 3, 1, 12, 0, 0, 0, time.UTC) })
	low := func(line string, bench session) {
		if strings.HasPrefix(line, ">>>") {
			_, _ = fmt.Fprintln(bench.keys, "-60")
		}
	}
	assert.Contains(t, l.bench(exitFailed, low, "calibrate", "--json", "--meter", "m", "--path", "1").stderr, "runs leave this path out")
	assert.Contains(t, read(t, filepath.Dir(l.file), "bench.calibration.yaml"), "2025-03-01", "failed:")
	assert.Contains(t, l.bench(exitPassed, nil, "list", "smoke/attach").stdout, "skipped", "failed its last calibration")
}

func TestStalledRadioProvesNoLeakageFloor(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	levels := 0
	o := l.bench(exitNoVerdict, at(": RSRP", func(session) {
		levels++
		l.stalled.Store(levels == 5)
	}), "calibrate", "--json", "--reference", "golden", "--path", "1")
	assert.Contains(t, o.stderr, "the SDR stalled")
	if f, err := benchfile.Load(l.file); err != nil || len(f.Calibrations) > 0 {
		t.Errorf("it was stored: %v", err)
	}
}

// stuckAt makes the RF side of channel 1 stay at one setting.
func (l *lab) stuckAt(db int) {
	l.bench(exitPassed, nil, "atten", "set", fmt.Sprint(db), "--device", l.url, "--channel", "1")
	l.unit.SetFault(attenemu.StuckRF)
}

func TestCalibrateVirtualRig(t *testing.T) {
	file := write(t, "model.yaml", "format: 1\nname: model\nrig: virtual\n")
	rows := decode[[]calibrationRow](t, bench(t, exitPassed, "calibrate", "--json", "--bench", file, "--offset", "2", "--uncertainty", "3").stdout)
	for _, row := range rows {
		wantLevel(t, row, -57, 1)
	}
	r, _ := runJSON(t, exitPassed, "--bench", file, "smoke/attach")
	c := r.Calibration[0]
	if len(rows) != 8 || len(r.Calibration) != 8 || c.Method != "reference-device" || c.Reference != "virtual-handset" || c.Date == nil || math.Abs(float64(*c.Uncertainty)-3.1) > 0.11 {
		t.Errorf("%d measured, and the run has %+v", len(rows), r.Calibration)
	}
	if got, want := r.Cases[0].Power[0].Attenuation, c.EPREAt0dB.Above(-85); (got - want).Abs() > 0.125 {
		t.Errorf("the run set %s, and the calibration calls for %s", got, want)
	}
}

func TestCalibrateUsage(t *testing.T) {
	const file = "testdata/format1/bench.yaml"
	for want, args := range map[string][]string{
		"no bench.yaml here":       {"--meter", "a"},
		"give either --meter":      {"--bench", file},
		"NAME, to trust":           {"--bench", file, "--meter", "a", "--reference", "b"},
		"there is no path 3":       {"--bench", file, "--meter", "a", "--path", "3"},
		"band 20 is not among":     {"--bench", file, "--meter", "a", "--band", "20"},
		"--uncertainty takes":      {"--bench", file, "--meter", "a", "--uncertainty", "0"},
		"--offset takes":           {"--bench", file, "--meter", "a", "--offset", "much"},
		"printable characters":     {"--bench", file, "--meter", "a\nb"},
		"external eNB's total pow": {"--bench", "testdata/format1/external.yaml", "--meter", "a"},
	} {
		assert.Contains(t, bench(t, exitBadInput, append([]string{"calibrate"}, args...)...).stderr, want)
	}
}
