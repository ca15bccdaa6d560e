package benchfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
)

func saved(t *testing.T) (*File, []Calibration) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "b.yaml")
	if err := os.WriteFile(path, []byte(hardware), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	first := Calibration{
		Radio: "a", Band: 7, Date: time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC), EPREAt0dB: -61.3, Uncertainty: 1.2, Method: ByMeter,
		Reference: `NRP: "8S" # 007`, Linearity: 0.3, LeakageFloor: new(rf.DBm(-131)), UplinkSNR: new(rf.DB(21.5)),
		Settings: f.Settings(f.Paths[0]), Instruments: []string{"SDR 31E0004"},
	}
	second, outdated := first, first
	second.Band, second.Reference, second.LeakageFloor, outdated.EPREAt0dB = 3, "007", nil, -40
	for _, c := range []Calibration{outdated, second, first} {
		if err := f.SaveCalibration(c); err != nil {
			t.Fatal(err)
		}
	}
	return f, []Calibration{second, first}
}

func TestCalibrationsComeBackWhole(t *testing.T) {
	f, want := saved(t)
	f, err := Load(f.File)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, f.Calibrations); diff != "" {
		t.Error(diff)
	}
	if level, err := f.Level(f.Paths[0], 7); err != nil || level.EPREAt0dB != -61.3 {
		t.Errorf("calibrated: %+v, %v", level, err)
	}
	f.Radios[0].SDR.TxGain++
	if level, err := f.Level(f.Paths[0], 7); err != nil || level.EPREAt0dB != -52.5 || !strings.Contains(level.Doubt, "tx_gain 61 dB") {
		t.Errorf("at another gain: %+v, %v", level, err)
	}
}

func TestSpoiltCalibrationStopsTheBench(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"format: 1", "format: 2", "yaml:2: "},
		{"band: 3", "band: 7", "comes twice for band 7"},
		{"-61.3", "61.3", "yaml:4: the level must be below 0"},
		{"method: meter", "method: guess", "reference-device"},
		{"2026-03-01T12:00:00Z", "yesterday", "yaml:7: "},
	} {
		f, _ := saved(t)
		text, err := os.ReadFile(f.CalibrationFile)
		if err == nil {
			err = os.WriteFile(f.CalibrationFile, []byte(strings.Replace(string(text), c.old, c.new, 1)), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Load(f.File); !strings.Contains(fmt.Sprint(err), c.want) || !strings.Contains(fmt.Sprint(err), "b.calibration.yaml:") {
			t.Errorf("%s: %v", c.new, err)
		}
	}
}
