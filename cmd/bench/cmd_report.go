package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"ltebench/internal/run/report"
	"ltebench/internal/run/runfile"
	"ltebench/internal/run/runfolder"
	"ltebench/results"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "write a run's report.html again, from its journal",
		ArgsUsage: "[RUN]",
		Description: "RUN is a folder, or an id in --out; the newest there by default.\n" +
			"If the run is complete and run.json or junit.xml missed its end, they are written again too.\n" +
			"Exit status: 0 written, whatever the verdicts; 2 bad usage or input; 3 the journal is damaged, and only its start is shown.",
		Flags:  []cli.Flag{outFlag(), &cli.BoolFlag{Name: "stdout", Usage: "print the page, and leave the run folder alone"}},
		Action: reportRun,
	}
}

func reportRun(c *cli.Context) (err error) {
	var dir string
	switch c.NArg() {
	case 0:
		dir, err = newestRun(c)
	case 1:
		dir, err = findRun(c, c.Args().First())
	default:
		err = errors.New("name one run at most")
	}
	if err != nil {
		return err
	}
	r, err := report.Read(dir)
	if err != nil {
		return err
	}
	if c.Bool("stdout") {
		err = r.WriteHTML(c.App.Writer)
	} else if err = storeReport(r, dir, c.App.Writer); err != nil {
		err = fmt.Errorf("%w; --stdout prints it instead", err)
	} else if r.Damage == nil {
		err = mendSummaries(dir, c.App.Writer)
	}
	if err == nil && r.Damage != nil {
		return &exitError{exitNoVerdict, r.Damage}
	}
	return err
}

func storeReport(r *report.Report, dir string, out io.Writer) error {
	path := filepath.Join(dir, results.ReportFile)
	if err := runfile.Replace(path, r.WriteHTML); err != nil {
		return fmt.Errorf("cannot write the report: %w", err)
	}
	say(out, "report in %s", path)
	return nil
}

func mendSummaries(dir string, out io.Writer) error {
	mended, err := runfolder.Mend(dir)
	if mended {
		say(out, "%s and %s had missed the end of the run, and were written again", results.RunFile, results.JUnitFile)
	}
	return err
}

// reportAfterRun only warns: the verdicts are safe in the journal, and bench report can try again.
func reportAfterRun(c *cli.Context, dir string, out io.Writer) {
	r, err := report.Read(dir)
	if err == nil {
		err = errors.Join(r.Damage, storeReport(r, dir, out))
	}
	if err != nil {
		complain(c.App.ErrWriter, "warning: ", err)
	}
}
