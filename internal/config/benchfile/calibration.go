package benchfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/goccy/go-yaml"
	"golang.org/x/sys/unix"

	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
)

// CalibrationFormat is the newest version of the calibration file.
const CalibrationFormat = 1

// MaxCalibrationAge is when a calibration starts to draw a warning.
const MaxCalibrationAge = 180 * 24 * time.Hour

// Calibration is one path, measured in one band.
type Calibration struct {
	Radio string    `yaml:"radio,required"`
	Port  uint8     `yaml:"port,required"`
	Band  rf.Band   `yaml:"band,required"`
	Date  time.Time `yaml:"date,required"`

	EPREAt0dB   rf.DBm `yaml:"epre_dbm_at_0db,required"`
	Uncertainty rf.DB  `yaml:"uncertainty_db,required"`
	Method      Method `yaml:"method,required"`
	Reference   string `yaml:"reference,required"` // the meter or the device

	Linearity    rf.DB   `yaml:"linearity_db"`                // the worst reading's distance from the line
	LeakageFloor *rf.DBm `yaml:"leakage_floor_dbm,omitempty"` // nil if it is too low to measure
	UplinkSNR    *rf.DB  `yaml:"uplink_snr_db,omitempty"`     // the lowest; nil if the eNB does not tell

	// It holds only for these settings, and with these instruments.
	Settings    string   `yaml:"settings,required"`
	Instruments []string `yaml:"instruments,omitempty"`

	// Failed is why a later calibration of the path did not pass. The path is then not used.
	Failed string `yaml:"failed,omitempty"`
}

// Method says what a calibration's absolute level rests on.
type Method string

// The methods.
const (
	ByMeter  Method = "meter"
	ByDevice Method = "reference-device"
)

// UnmarshalText reads one of them.
func (m *Method) UnmarshalText(text []byte) error { return yamlfile.OneOf(m, text, ByMeter, ByDevice) }

// Old reports whether c is due to be repeated.
func (c Calibration) Old(now time.Time) bool { return now.Sub(c.Date) > MaxCalibrationAge }

type calibrationFile struct {
	Format int           `yaml:"format"`
	Paths  []Calibration `yaml:"paths"`
}

// ReadCalibrations reads a calibration file that is already parsed.
func ReadCalibrations(root *yamlfile.Node) ([]Calibration, error) {
	if err := yamlfile.CheckFormat(root, CalibrationFormat); err != nil {
		return nil, err
	}
	var file calibrationFile
	if err := root.Decode(&file); err != nil {
		return nil, err
	}
	for i, c := range file.Paths {
		at := root.Get("paths")
		if i < len(at.Items) {
			at = at.Items[i]
		}
		switch {
		case c.EPREAt0dB >= 0 || c.Uncertainty <= 0:
			return nil, at.Errorf("the level must be below 0 and its uncertainty above: delete this entry, and run bench calibrate")
		case slices.ContainsFunc(file.Paths[:i], c.samePath):
			return nil, at.Errorf("port %d of radio %.64q comes twice for band %d: keep one", c.Port, c.Radio, c.Band)
		}
	}
	return file.Paths, nil
}

func (c Calibration) samePath(o Calibration) bool {
	return c.Radio == o.Radio && c.Port == o.Port && c.Band == o.Band
}

// loadCalibrations reads the file that the key calibration names, or else the
// one named after the bench file. Either may be absent.
func (f *File) loadCalibrations() error {
	if f.CalibrationFile == "" {
		f.CalibrationFile = strings.TrimSuffix(f.File, filepath.Ext(f.File)) + ".calibration.yaml"
	} else {
		f.CalibrationFile = filepath.Clean(beside(f.File, f.CalibrationFile))
	}
	if _, err := os.Lstat(f.CalibrationFile); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	root, err := yamlfile.Read(f.CalibrationFile)
	if err == nil {
		f.Calibrations, err = ReadCalibrations(root)
	}
	return err
}

// SaveCalibration replaces the entry for c's path and band, and keeps the others.
func (f *File) SaveCalibration(c Calibration) error {
	all := append(slices.DeleteFunc(slices.Clone(f.Calibrations), c.samePath), c)
	text, err := yaml.Marshal(calibrationFile{CalibrationFormat, all})
	if err != nil {
		return err
	}
	text = append([]byte("# Written by bench calibrate. Levels are RS EPRE at the device, in dBm/15 kHz.\n"), text...)
	// A file that could not be read back would cost the other entries too.
	root, err := yamlfile.Parse(f.CalibrationFile, text)
	if err == nil {
		all, err = ReadCalibrations(root)
	}
	if err == nil {
		err = replace(f.CalibrationFile, text)
	}
	if err == nil {
		f.Calibrations = all
	}
	return err
}

// RevokeCalibration marks the entry for c's path and band, if there is one, as failed.
func (f *File) RevokeCalibration(c Calibration, why string) error {
	i := slices.IndexFunc(f.Calibrations, c.samePath)
	if i < 0 {
		return nil
	}
	c = f.Calibrations[i]
	c.Failed = why
	return f.SaveCalibration(c)
}

// CheckCalibrationFile says if a calibration could not be stored, before any is made.
func (f *File) CheckCalibrationFile() error {
	if err := unix.Access(filepath.Dir(f.CalibrationFile), unix.W_OK); err != nil {
		return fmt.Errorf("%s cannot be written (%w): set calibration in the bench file to a place that can", f.CalibrationFile, err)
	}
	return nil
}

func replace(path string, text []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	file, err := os.Create(path + ".new")
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return os.Rename(file.Name(), path)
}
