package main

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/internal/setup/doctor"
)

func doctorCommand() *cli.Command {
	return &cli.Command{
		Name:  "doctor",
		Usage: "check each link of the bench, and give the remedy for what is wrong",
		Description: "If all else is sound, each radio transmits for a few seconds behind maximum attenuation.\n" +
			"Exit status: 0 no fault, though there may be warnings; 1 a fault; 2 bad usage or input; 3 interrupted.",
		Flags: append([]cli.Flag{
			benchFlag(), jsonFlag("an array of findings"),
			&cli.BoolFlag{Name: "no-transmit", Usage: "do not try the radios"},
		}, influxFlags()...),
		Action: doctorAction,
	}
}

func doctorAction(c *cli.Context) error {
	if c.Args().Present() {
		return errors.New("bench doctor takes no arguments: name the bench file with --bench")
	}
	file, err := loadBench(c)
	if err != nil {
		return err
	}
	order := doctor.Order{Host: hostOf(c), File: file, Transmit: !c.Bool("no-transmit")}
	if order.Influx, err = influxTarget(c, file); err != nil {
		return err
	}
	if !c.IsSet("bench") && file.File != defaultBenchFile {
		order.File = nil
	}
	if order.LogDir, err = os.MkdirTemp("", "bench-doctor-"); err != nil {
		return &exitError{exitNoVerdict, err}
	}
	out := c.App.Writer
	if c.Bool("json") {
		out = c.App.ErrWriter
	}
	var findings []doctor.Finding
	count := map[doctor.Status]int{}
	order.Report = func(f doctor.Finding) {
		if c.Err() != nil {
			return // it was only cut short
		}
		findings = append(findings, f)
		count[f.Status]++
		say(out, "%-8s %-12s %s", strings.ToUpper(string(f.Status)), f.Link, strings.ReplaceAll(f.Text, "\n", "; "))
		if f.Remedy != "" {
			say(out, "%21s %s", "remedy:", f.Remedy)
		}
	}
	doctor.Examine(c.Context, order)
	say(out, "faults: %d, warnings: %d", count[doctor.Failed], count[doctor.Warning])
	status := exitPassed
	if count[doctor.Failed] > 0 {
		status = exitFailed
	}
	keepLogs(out, order.LogDir, status)
	if c.Bool("json") {
		err = printJSON(c.App.Writer, findings)
	}
	if err = errors.Join(err, context.Cause(c.Context)); err != nil {
		status = exitNoVerdict
	}
	return &exitError{status, err}
}
