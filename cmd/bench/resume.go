package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/runfile"
	"ltebench/internal/run/runfolder"
	"ltebench/orchestrator"
	"ltebench/results"
	"ltebench/results/journal"
)

// jobOf also names the run folder to go on with, if there is one.
func jobOf(c *cli.Context, out io.Writer) (job rig.Job, resumed string, err error) {
	if c.Bool("resume") && c.NArg() == 1 {
		if dir, err := findRun(c, c.Args().First()); err == nil {
			job, err = namedJob(c, dir)
			return job, dir, err
		} else if runfolder.IsID(filepath.Base(c.Args().First())) { // any other name may be a case's
			return job, "", err
		}
	}
	if job, err = newJob(c, c.App.ErrWriter); err != nil || !c.Bool("resume") {
		return job, "", err
	}
	dirs, _ := results.List(c.String("out")) // a new run makes the folder, or says why it cannot
	for _, dir := range slices.Backward(dirs) {
		start, err := runfile.Start(dir)
		if err != nil || c.IsSet("bench") && start.Bench != job.File.Name {
			continue
		}
		if why := whyNotResume(c, dir, start, job); why != "" {
			say(out, "starting a new run, as %s %s", start.ID, why)
			return job, "", nil
		}
		stored, err := storedJob(c, dir)
		if errors.Is(err, errOtherDevice) {
			say(out, "starting a new run, as %s %v", start.ID, err)
			return job, "", nil
		}
		return stored, dir, err
	}
	say(out, "starting a new run, as there is none to resume")
	return job, "", nil
}

// namedJob goes on with the run that the command line names.
func namedJob(c *cli.Context, dir string) (rig.Job, error) {
	for _, flag := range []string{"repeat", "retries", "budget", "label", "known-failures", "isolate", "fault", "realtime"} {
		if c.IsSet(flag) {
			complain(c.App.ErrWriter, "warning: ", fmt.Errorf("--%s is ignored: a run goes on as it was started", flag))
		}
	}
	job, err := storedJob(c, dir)
	if errors.Is(err, errOtherDevice) {
		err = fmt.Errorf("%s %w: start a new run", dir, err)
	}
	return job, err
}

func idsOf(cases []*orchestrator.Case) (ids []string) {
	for _, c := range cases {
		ids = append(ids, c.Plan.ID)
	}
	return ids
}

// whyNotResume keeps one night's job from finishing another's run. What a
// person leaves out is taken from the run; a job asks for the default by it.
func whyNotResume(c *cli.Context, dir string, start *journal.RunStart, job rig.Job) string {
	unattended := c.Bool("unattended")
	asks := func(flag string) bool { return unattended || c.IsSet(flag) }
	was, now := start.Request, job.Request
	spent := was.Budget > 0 && time.Since(start.Started) > was.Budget
	switch {
	case runfolder.IsFinished(dir):
		return "is complete"
	case c.IsSet("bench") && (start.DUT != job.File.DUT.Name || start.Rig != job.File.Rig):
		return "had another device or rig"
	case (unattended || c.Args().Present()) && !slices.Equal(start.Cases, idsOf(job.Cases)):
		return "had other cases"
	case asks("label") && !maps.Equal(was.Labels, now.Labels):
		return "had other labels"
	case asks("fault") && !slices.Equal(start.Faults, job.Faults):
		return "had other faults"
	case asks("known-failures") && !slices.Equal(was.Known, now.Known):
		return "had other known failures"
	case asks("repeat") && was.Repeat != now.Repeat, asks("retries") && was.Retries != now.Retries,
		asks("budget") && was.Budget != now.Budget, asks("isolate") && was.SaveRestarts && !now.SaveRestarts:
		return "had other limits"
	case spent && !runfolder.KilledAfterFirstRound(dir):
		return "is past its time budget"
	case (unattended || spent || runfolder.IsComplete(dir)) && isStale(dir): // the last two would run no case
		return fmt.Sprintf("stopped over %.0f hours ago", staleAfter.Hours())
	}
	return ""
}

// staleAfter tells a restart of tonight's job from the next night's.
const staleAfter = 12 * time.Hour

func isStale(dir string) bool {
	info, err := os.Stat(filepath.Join(dir, results.JournalFile))
	return err == nil && time.Since(info.ModTime()) > staleAfter
}

// storedJob is the run that a folder's journal was started for, if this bench and device can go on with it.
func storedJob(c *cli.Context, dir string) (job rig.Job, err error) {
	start, err := runfile.Start(dir)
	if err != nil {
		return job, err
	}
	job = rig.Job{Host: hostOf(c), Faults: start.Faults, Realtime: start.Rig == journal.Virtual && !start.VirtualTime, Request: start.Request}
	if c.IsSet("bench") || start.Request.BenchFile == "" {
		job.File, err = loadBench(c)
	} else {
		job.File, err = benchfile.Load(start.Request.BenchFile)
	}
	if err != nil {
		return job, err
	}
	if f := job.File; f.Name != start.Bench || f.Rig != start.Rig || f.DUT.Name != start.DUT {
		return job, fmt.Errorf("%s was run on bench %s with device %s, and this is %s with %s: give its --bench, or start a new run", dir, start.Bench, start.DUT, f.Name, f.DUT.Name)
	}
	if job.Cases, err = loadCases(start.Request.Arguments...); err != nil {
		return job, err
	}
	if !slices.Equal(idsOf(job.Cases), start.Cases) {
		return job, fmt.Errorf("the plans of %s have changed since it started: start a new run", dir)
	}
	job.Operator = operatorOf(c, job.File)
	return job, checkDevice(c, dir, job)
}

// errOtherDevice keeps the results of two devices, or two firmwares, out of one run.
var errOtherDevice = errors.New("had another device or firmware")

// checkDevice asks the device what it is, and leaves the run folder alone.
func checkDevice(c *cli.Context, dir string, job rig.Job) error {
	was, err := runfolder.DeviceToResume(dir)
	if err != nil || was == nil {
		return err
	}
	held, err := takeBench(c, job)
	if err != nil {
		return err
	}
	defer func() { _ = held.Close() }()
	job.LogDir = dir
	now, err := job.Identify(c.Context, promptsTo(c.App.ErrWriter))
	if err != nil {
		return &exitError{exitNoVerdict, fmt.Errorf("cannot resume %s before the device has named its firmware: %w", dir, err)}
	}
	if now != *was {
		return fmt.Errorf("%w (%s, and now %s)", errOtherDevice, deviceName(*was), deviceName(now))
	}
	return nil
}

func deviceName(d journal.Device) string {
	return strconv.Quote(strings.TrimSpace(d.Manufacturer + " " + d.Model + " " + d.Firmware))
}

// promptsTo is a journal sink that shows only the questions to the operator.
func promptsTo(out io.Writer) func(journal.Event) {
	printer := newPrinter(out, false)
	return func(e journal.Event) {
		if e.Prompt != nil {
			printer.Record(e)
		}
	}
}

func reopen(dir string) (*runfolder.Folder, *rig.Resumption, error) {
	folder, earlier, err := runfolder.Reopen(dir)
	if err != nil {
		return nil, nil, err
	}
	from := &rig.Resumption{Last: earlier.Last, Started: folder.Digest().Started}
	for _, c := range earlier.Attempts {
		from.Past = append(from.Past, rigapi.Past{ID: c.ID, Round: c.Round, Retried: c.Retried})
	}
	return folder, from, nil
}
