package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/config/knownfile"
	"ltebench/internal/rig"
	"ltebench/orchestrator"
	"ltebench/results/journal"
	"ltebench/testplans"
)

const (
	maxRepeat     = 10_000
	maxRetries    = 10
	maxLabels     = 16
	maxLabelValue = 200
)

func requestFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "repeat", Value: 1, Usage: "run all the cases `N` times over"},
		&cli.IntFlag{Name: "retries", Usage: "after error or inconclusive, try a case up to `N` more times"},
		&cli.StringFlag{Name: "budget", Usage: "start no case after `TIME`, such as 7h30m; one that never ran makes the exit status 3"},
		&cli.GenericFlag{Name: "label", Value: &labels{}, Usage: "record `KEY=VALUE`, such as build=1234; may be repeated"},
		&cli.StringFlag{Name: "known-failures", Usage: "let the fails that `FILE` lists leave the exit status alone"},
		&cli.BoolFlag{Name: "resume", Usage: "go on with the run folder that is named, or with the newest run if it is unfinished"},
		&cli.BoolFlag{Name: "isolate", Usage: "with --unattended, keep the order of the cases, and restart the eNB for each"},
	}
}

type labels map[string]string

var validLabel = regexp.MustCompile(`^[A-Za-z][\w.-]{0,31}$`)

func (l *labels) String() string { return "" }

func (l *labels) Set(text string) error {
	key, value, _ := strings.Cut(text, "=")
	switch _, twice := (*l)[key]; {
	case !validLabel.MatchString(key) || !strings.Contains(text, "="):
		return errors.New("write KEY=VALUE, with a key of up to 32 letters, digits and _ . -")
	case value == "":
		return errors.New("its value is empty: is a variable unset?")
	case len(value) > maxLabelValue || !utf8.ValidString(value):
		return fmt.Errorf("a value is UTF-8 of up to %d bytes", maxLabelValue)
	case twice || len(*l) == maxLabels:
		return fmt.Errorf("give each key once, and at most %d", maxLabels)
	}
	(*l)[key] = value
	return nil
}

// parseSpan also takes days, and minutes as plans write them.
func parseSpan(flag, text string) (time.Duration, error) {
	const day, longest = 24 * time.Hour, 36_500
	d, err := time.ParseDuration(strings.Replace(text, "min", "m", 1))
	if days, isDays := strings.CutSuffix(text, "d"); isDays {
		var n int
		n, err = strconv.Atoi(days)
		d = time.Duration(min(max(n, 0), longest)) * day
	}
	if err != nil || d <= 0 {
		return 0, fmt.Errorf("--%s %.40q is not a length of time: write it with a unit, such as 90min, 7h30m or 30d", flag, text)
	}
	return d, nil
}

// newJob is the run that the command line asks for.
func newJob(c *cli.Context, warnings io.Writer) (job rig.Job, err error) {
	job = rig.Job{Host: hostOf(c), Faults: c.StringSlice("fault"), Realtime: c.Bool("realtime")}
	if job.File, err = loadBench(c); err != nil {
		return job, err
	}
	if job.Cases, err = loadCases(c.Args().Slice()...); err != nil {
		return job, err
	}
	job.Operator = operatorOf(c, job.File)
	r := &job.Request
	r.Schedule = journal.Schedule{
		Repeat: c.Int("repeat"), Retries: c.Int("retries"),
		Recover: c.Bool("unattended") || c.Int("retries") > 0, SaveRestarts: c.Bool("unattended") && !c.Bool("isolate"),
	}
	if r.Repeat < 1 || r.Repeat > maxRepeat || r.Retries < 0 || r.Retries > maxRetries {
		return job, fmt.Errorf("--repeat goes from 1 to %d, and --retries from 0 to %d", maxRepeat, maxRetries)
	}
	if c.IsSet("budget") {
		if r.Budget, err = parseSpan("budget", c.String("budget")); err != nil {
			return job, err
		}
	}
	r.Labels, r.BenchFile = *c.Generic("label").(*labels), job.File.File
	if !slices.Contains(benchfile.BuiltIn(), r.BenchFile) {
		r.BenchFile = absolute(r.BenchFile)
	}
	for _, name := range c.Args().Slice() {
		r.Arguments = append(r.Arguments, absolute(name))
	}
	if c.IsSet("known-failures") {
		r.Known, err = readKnown(c.String("known-failures"), job.Cases, warnings)
	}
	return job, err
}

// absolute lets a run be resumed from another directory. It leaves alone a name that is no file's.
func absolute(name string) string {
	info, err := os.Stat(name)
	if path, failed := filepath.Abs(name); err == nil && failed == nil && !info.IsDir() {
		return path
	}
	return name
}

func readKnown(path string, cases []*orchestrator.Case, warnings io.Writer) (known []journal.KnownFailure, err error) {
	entries, err := knownfile.Read(path)
	if err != nil {
		return nil, err
	}
	plans, err := loadPlans()
	if err != nil {
		return nil, err
	}
	for _, c := range cases {
		plans = append(plans, c.Plan)
	}
	for _, e := range entries {
		// It may be of a plan file that this run leaves out.
		if !slices.ContainsFunc(plans, func(p *testplans.Plan) bool { return strings.EqualFold(p.ID, e.Case) }) {
			complain(warnings, "warning: ", e.At.Errorf("%.60q is not the id of a built-in plan or of one in this run", e.Case))
		}
		known = append(known, e.KnownFailure)
	}
	return known, nil
}
