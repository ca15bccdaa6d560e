package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/device/operator"
	"ltebench/internal/rig"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/progress"
	"ltebench/internal/run/runfolder"
	"ltebench/results/journal"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name:        "run",
		Usage:       "run cases, groups or plan files; everything by default",
		ArgsUsage:   "[CASE…]",
		Description: exitHelp,
		Flags: slices.Concat([]cli.Flag{
			benchFlag(), outFlag(), jsonFlag("run.json, and send progress to standard error"),
			&cli.StringSliceFlag{Name: "fault", Usage: "give the virtual rig the fault `NAME`; see bench faults"},
			&cli.BoolFlag{Name: "realtime", Usage: "run the virtual rig on the wall clock, over a pty and loopback sockets"},
			&cli.BoolFlag{Name: "unattended", Usage: "for scheduled jobs: skip what needs an operator, recover from bench faults, save eNB restarts, and refuse to run without --bench"},
			&cli.BoolFlag{Name: "verbose", Aliases: []string{"v"}, Usage: "print every step and message"},
		}, requestFlags(), influxFlags()),
		Action: run,
	}
}

func run(c *cli.Context) error {
	if c.Bool("unattended") && !c.IsSet("bench") {
		return errors.New("--unattended needs --bench, so that a job cannot pass on the model by accident")
	}
	out := c.App.Writer
	if c.Bool("json") {
		out = c.App.ErrWriter
	}
	job, resumed, err := jobOf(c, out)
	if err != nil {
		return err
	}
	influx, err := influxTarget(c, job.File)
	if err != nil {
		return err
	}
	held, err := takeBench(c, job)
	if err != nil {
		return err
	}
	defer func() { _ = held.Close() }()
	var folder *runfolder.Folder
	if resumed == "" {
		folder, err = runfolder.Create(c.String("out"), time.Now(), job.File.Rig)
	} else {
		folder, job.Resume, err = reopen(resumed)
	}
	if err != nil {
		return err
	}
	job.ID, job.LogDir = folder.ID(), folder.Dir()
	done, err := runfolder.MarkPending(folder.Dir())
	if err != nil {
		complain(c.App.ErrWriter, "warning: ", err)
	}
	defer done()

	printer := newPrinter(out, c.Bool("verbose"))
	printer.Continue(folder.Digest())
	sinks := []func(journal.Event){folder.Record, warnOfFullDisk(folder, printer, c.App.ErrWriter), printer.Record}
	sender := startSender(c.Context, influx, folder.Dir())
	if !job.VirtualTime() {
		sinks = append(sinks, sender.record)
	}
	if folder.Digest().Complete {
		say(out, "finishing run %s, whose bench was killed after the last case", folder.ID())
	} else {
		job.Run(c.Context, sinks...)
	}
	_ = held.Close() // a slow InfluxDB must not keep the bench

	var unsaved error
	if c.Bool("json") {
		unsaved = folder.WriteJSON(c.App.Writer)
	}
	unsaved = errors.Join(folder.Close(), unsaved)
	_, _ = fmt.Fprintln(out, "results in", folder.Dir())
	reportAfterRun(c, folder.Dir(), out)
	sender.finish(c, out)
	status := exitStatus(folder.Digest())
	if unsaved != nil && status == exitPassed {
		status = exitNoVerdict
	}
	return &exitError{status, unsaved}
}

// warnOfFullDisk is a journal sink that speaks once, while making room still saves the results.
func warnOfFullDisk(folder *runfolder.Folder, printer *progress.Printer, stderr io.Writer) func(journal.Event) {
	told := false
	return func(e journal.Event) {
		if !told && e.RunEnd == nil && folder.HasBeenFull() {
			told = true
			printer.EraseDraft()
			complain(stderr, "warning: ", fmt.Errorf("the disk of %s is full: make room on it now, and leave the run going\n"+
				"the results wait in memory, and are written if there is room before the run ends", folder.Dir()))
		}
	}
}

// takeBench locks the instruments, once the job has been found sound.
func takeBench(c *cli.Context, job rig.Job) (io.Closer, error) {
	if err := job.Check(); err != nil {
		return nil, err
	}
	held, err := job.Host.Lock(c.Context, job.File, "bench run")
	if err != nil {
		return nil, &exitError{exitNoVerdict, err}
	}
	return held, nil
}

// operatorOf is nil if nobody can be asked.
func operatorOf(c *cli.Context, file *benchfile.File) rigapi.Operator {
	if c.Bool("unattended") || file.Rig != journal.Hardware {
		return nil
	}
	return operator.New(c.App.Reader)
}

func newPrinter(out io.Writer, verbose bool) *progress.Printer {
	p := &progress.Printer{Out: out, Verbose: verbose}
	if f, ok := out.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil {
			p.Width, p.Color = width, os.Getenv("NO_COLOR") == ""
		}
	}
	return p
}

func exitStatus(run runfolder.Digest) int {
	switch run.Verdict() {
	case journal.Pass:
		return exitPassed
	case journal.Fail:
		return exitFailed
	}
	return exitNoVerdict
}
