package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"ltebench/results"
)

func syncCommand() *cli.Command {
	return &cli.Command{
		Name:        "sync",
		Usage:       "send InfluxDB what it still lacks",
		Description: "Exit status: 0 InfluxDB has every run; 2 bad usage or input; 3 something could not be sent.",
		Flags:       append([]cli.Flag{benchFlag(), outFlag()}, influxFlags()...),
		Action:      syncRuns,
	}
}

func syncRuns(c *cli.Context) error {
	if c.Args().Present() {
		return errors.New("sync takes no arguments: name the folder of runs with --out")
	}
	target, err := requireInflux(c)
	if err != nil {
		return err
	}
	if _, err := results.List(c.String("out")); err != nil {
		return err // bad input, and not a failure to send
	}
	s, err := results.SyncAll(c.Context, *target, c.String("out"))
	_, _ = fmt.Fprintf(c.App.Writer, "%d points sent to %s. Runs: %d sent, %d already there, %d still running, %d failed\n",
		s.Points, target, s.Sent, s.UpToDate, s.Busy, s.Failed)
	if err != nil {
		return &exitError{exitNoVerdict, err}
	}
	return nil
}
