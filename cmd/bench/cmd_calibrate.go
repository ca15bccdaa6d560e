package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/device/operator"
	"ltebench/internal/rig"
	"ltebench/internal/run/progress"
	"ltebench/internal/setup/calibrate"
	"ltebench/results/journal"
)

func calibrateCommand() *cli.Command {
	return &cli.Command{
		Name:  "calibrate",
		Usage: "measure each path's level, and check its linearity, leakage and uplink",
		Description: "This transmits. Give --meter or --reference.\n" +
			"Exit status: 0 all were stored; 1 a path failed a check; 2 bad usage or input; 3 the bench failed.",
		Flags: []cli.Flag{
			benchFlag(), jsonFlag("an array with an object for each path and band, and send progress to standard error"),
			&cli.StringFlag{Name: "meter", Usage: "type the readings of the power meter `NAME`"},
			&cli.BoolFlag{Name: "meter-reads-epre", Usage: "the meter is an LTE analyser that shows RS EPRE, not total power"},
			&cli.StringFlag{Name: "reference", Usage: "trust the RSRP of the device in the bench, and record it as `NAME`"},
			&cli.StringFlag{Name: "offset", Usage: "the meter or the device is known to read this many `DB` too high", Value: "0"},
			&cli.StringFlag{Name: "uncertainty", Usage: "how many `DB` it may still be off", DefaultText: "1 for a meter, 6 for a device"},
			&cli.IntSliceFlag{Name: "path", Usage: "only path `N`, counted from 1 in the bench file"},
			&cli.IntSliceFlag{Name: "band", Usage: "only band `N`, which the bench file must have"},
		},
		Action: calibrateAction,
	}
}

func referenceOf(c *cli.Context, file *benchfile.File) (ref calibrate.Reference, err error) {
	ref = calibrate.Reference{Method: benchfile.ByDevice, Name: c.String("reference"), Uncertainty: 6}
	switch meter := c.IsSet("meter"); {
	case c.Args().Present():
		return ref, errors.New("bench calibrate takes no arguments: see bench calibrate --help")
	case meter && !c.IsSet("reference"):
		ref = calibrate.Reference{Method: benchfile.ByMeter, Name: c.String("meter"), Uncertainty: 1}
	case meter || !c.IsSet("reference") && file.Rig == journal.Hardware:
		return ref, errors.New("give either --meter NAME, to type a power meter's readings, or --reference NAME, to trust the device's RSRP")
	case c.Bool("meter-reads-epre"):
		return ref, errors.New("--meter-reads-epre goes with --meter")
	case !c.IsSet("reference"):
		ref.Name = file.DUT.Name
	}
	if ref.Name = strings.TrimSpace(ref.Name); ref.Name == "" || len(ref.Name) > 100 || progress.Printable(ref.Name) != ref.Name {
		return ref, errors.New("name the meter or the reference device in up to 100 printable characters, such as its model and serial number")
	}
	if err := ref.Offset.UnmarshalText([]byte(c.String("offset"))); err != nil || ref.Offset.Abs() > 60 {
		return ref, errors.New("--offset takes a number of dB from -60 to 60")
	}
	if c.IsSet("uncertainty") && (ref.Uncertainty.UnmarshalText([]byte(c.String("uncertainty"))) != nil || ref.Uncertainty <= 0) {
		return ref, errors.New("--uncertainty takes a number of dB above 0")
	}
	return ref, nil
}

func calibrationOrder(c *cli.Context, file *benchfile.File) (order rig.CalibrationOrder, err error) {
	if order.Reference, err = referenceOf(c, file); err != nil {
		return order, err
	}
	order.TotalPower = order.Reference.Method == benchfile.ByMeter && !c.Bool("meter-reads-epre")
	if order.TotalPower && len(file.Radios) > 0 && file.Radios[0].ENB == benchfile.External {
		return order, errors.New("the bench does not know how an external eNB's total power relates to its EPRE: use an LTE analyser with --meter-reads-epre, or --reference")
	}
	paths := rig.PathsOf(file)
	for _, n := range c.IntSlice("path") {
		if n < 1 || n > len(paths) {
			return order, fmt.Errorf("there is no path %d: the bench has 1 to %d", n, len(paths))
		}
	}
	for i := range paths {
		if !c.IsSet("path") || slices.Contains(c.IntSlice("path"), i+1) {
			order.Paths = append(order.Paths, i)
		}
	}
	bands := file.Network.Bands()
	for _, n := range c.IntSlice("band") {
		if !slices.ContainsFunc(bands, func(b rf.Band) bool { return int(b) == n }) {
			return order, fmt.Errorf("band %d is not among the bench's, %v: set network.band or network.second_band first", n, bands)
		}
	}
	order.Bands = slices.DeleteFunc(bands, func(b rf.Band) bool { return c.IsSet("band") && !slices.Contains(c.IntSlice("band"), int(b)) })
	return order, nil
}

func calibrateAction(c *cli.Context) error {
	file, err := loadBench(c)
	if err != nil {
		return err
	}
	if !c.IsSet("bench") && file.File != defaultBenchFile {
		// In the wrong folder, a model would be measured in place of the bench.
		return errors.New("there is no " + defaultBenchFile + " here: run bench init, or name the bench with --bench")
	}
	order, err := calibrationOrder(c, file)
	if err != nil {
		return err
	}
	job := rig.Job{File: file, Host: hostOf(c), Operator: operator.New(c.App.Reader)}
	job.Realtime = file.Rig == journal.Virtual && order.Reference.Method == benchfile.ByMeter // people keep real time
	if err := errors.Join(job.Check(), file.CheckCalibrationFile()); err != nil {
		return err
	}
	held, err := job.Host.Lock(c.Context, file, "bench calibrate")
	if err == nil {
		defer func() { _ = held.Close() }()
		job.LogDir, err = os.MkdirTemp("", "bench-calibrate-")
	}
	if err != nil {
		return &exitError{exitNoVerdict, err}
	}
	out := c.App.Writer
	if c.Bool("json") {
		out = c.App.ErrWriter
	}
	say(out, "calibrating bench %s on the %s rig against %s", file.Name, file.Rig, order.Reference.Name)
	all, err := job.Calibrate(c.Context, order, func(e journal.Event) {
		if e.Prompt != nil {
			say(out, ">>> %s", e.Prompt.Question)
		} else if e.Note != nil {
			say(out, "%s", e.Note.Text)
		}
	})
	status := reportCalibration(out, file, all)
	if c.Bool("json") {
		err = errors.Join(err, printJSON(c.App.Writer, calibrationRows(all)))
	}
	if err != nil {
		status = exitNoVerdict
	}
	keepLogs(out, job.LogDir, status)
	return &exitError{status, err}
}

func reportCalibration(out io.Writer, file *benchfile.File, all []rig.Measured) (status int) {
	stored := 0
	for _, m := range all {
		e := m.Entry
		if m.Failure != nil {
			status = exitFailed
			say(out, "FAIL  path %d, band %d: %s", m.Path+1, e.Band, m.Failure)
			if _, unusable := file.Level(rig.PathsOf(file)[m.Path], e.Band); unusable != nil {
				say(out, "      runs leave this path out until it passes")
			} else {
				say(out, "      runs still use the level in the bench file, and their verdicts may be wrong until this is cured")
			}
			continue
		}
		leakage, uplink := "no leakage measured", "uplink heard"
		if e.LeakageFloor != nil {
			leakage = "floor " + e.LeakageFloor.String()
		}
		if e.UplinkSNR != nil {
			uplink = "uplink SNR at least " + e.UplinkSNR.String()
		}
		stored++
		say(out, "OK    path %d, band %d: %s at 0 dB, ±%s; linear within %s; %s; %s", m.Path+1, e.Band, e.EPREAt0dB, e.Uncertainty, e.Linearity, leakage, uplink)
	}
	if stored > 0 {
		say(out, "%d stored in %s", stored, file.CalibrationFile)
	}
	return status
}

type calibrationRow struct {
	Path         int     `json:"path"`
	Radio        string  `json:"radio"`
	Port         uint8   `json:"port"`
	Band         rf.Band `json:"band"`
	Failure      string  `json:"failure"`
	EPREAt0dB    *rf.DBm `json:"epre_dbm_at_0db"`
	Uncertainty  *rf.DB  `json:"uncertainty_db"`
	Linearity    *rf.DB  `json:"linearity_db"`
	LeakageFloor *rf.DBm `json:"leakage_floor_dbm"`
	UplinkSNR    *rf.DB  `json:"uplink_snr_db"`
}

func calibrationRows(all []rig.Measured) []calibrationRow {
	rows := []calibrationRow{} // so that JSON has an array, not null
	for _, m := range all {
		e := m.Entry
		row := calibrationRow{Path: m.Path + 1, Radio: e.Radio, Port: e.Port, Band: e.Band}
		if m.Failure != nil {
			row.Failure = m.Failure.Reason
		} else {
			row.EPREAt0dB, row.Uncertainty, row.Linearity, row.LeakageFloor, row.UplinkSNR = &e.EPREAt0dB, &e.Uncertainty, &e.Linearity, e.LeakageFloor, e.UplinkSNR
		}
		rows = append(rows, row)
	}
	return rows
}
