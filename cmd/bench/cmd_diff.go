package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"ltebench/hw/rf"
	"ltebench/internal/run/diff"
	"ltebench/internal/run/runfile"
	"ltebench/results"
)

// maxHistory is how many earlier runs are read, to find where a failure began.
const maxHistory = 30

func diffCommand() *cli.Command {
	return &cli.Command{
		Name:      "diff",
		Usage:     "say what changed between two runs, or since the last run of the same device",
		ArgsUsage: "[[OLD] NEW]",
		Description: "A run is a folder, or an id in --out; NEW is the newest there by default.\n" +
			"Exit status: 0 no regression; 1 a regression; 2 bad usage or input; 3 no regression, but a case has no verdict,\nor NEW is not complete.",
		Flags: []cli.Flag{
			outFlag(), jsonFlag("{old, new, regression, changes}"),
			&cli.StringFlag{Name: "tolerance", Value: "3", Usage: "allow RSRP and uplink SNR to drift by `DB`"},
		},
		Action: diffRuns,
	}
}

type storedRun struct {
	dir string
	results.Run
}

type runName struct {
	Run      string            `json:"run"`
	Rig      string            `json:"rig"`
	Bench    string            `json:"bench"`
	DUT      string            `json:"dut"`
	Firmware string            `json:"firmware"`
	Labels   map[string]string `json:"labels"`
}

func (r storedRun) name() *runName {
	return &runName{r.ID, string(r.Rig), r.Bench, r.DUT, r.Device.Firmware, r.Labels}
}

func (n *runName) String() string {
	if n == nil {
		return "none: this is the first run of the device"
	}
	text := fmt.Sprintf("%s: %s rig, bench %s, device %s, firmware %s", n.Run, n.Rig, n.Bench, n.DUT, cmp.Or(n.Firmware, "unknown"))
	for _, key := range slices.Sorted(maps.Keys(n.Labels)) {
		text += fmt.Sprintf(", %s %s", key, n.Labels[key])
	}
	return text
}

type comparison struct {
	Old        *runName      `json:"old"`
	New        *runName      `json:"new"`
	Regression bool          `json:"regression"`
	Changes    []diff.Change `json:"changes"`
}

func diffRuns(c *cli.Context) error {
	var tolerance rf.DB
	if err := tolerance.UnmarshalText([]byte(c.String("tolerance"))); err != nil || tolerance <= 0 {
		return errors.New("--tolerance takes decibels above 0, such as 2.5")
	}
	current, earlier, err := runsToCompare(c)
	if err != nil {
		return err
	}
	var history []results.Run
	for _, r := range earlier {
		history = append(history, r.Run)
	}
	result := comparison{New: current.name(), Changes: append([]diff.Change{}, diff.Verdicts(current.Run, history)...)}
	if len(earlier) > 0 {
		now, err := diff.Read(current.dir)
		if err != nil {
			return err
		}
		was, err := diff.Baseline(now, history, func(i int) (diff.Readings, error) { return diff.Read(earlier[i].dir) })
		if err != nil {
			return err
		}
		result.Old, result.Changes = earlier[0].name(), append(result.Changes, diff.Drifts(was, now, tolerance)...)
	}
	slices.SortStableFunc(result.Changes, func(a, b diff.Change) int {
		return slices.Index(diff.Kinds(), a.Kind) - slices.Index(diff.Kinds(), b.Kind)
	})
	status := exitPassed
	if result.Regression = slices.ContainsFunc(result.Changes, func(c diff.Change) bool { return c.Regression }); result.Regression {
		status = exitFailed
	} else if !current.Complete || slices.ContainsFunc(result.Changes, func(c diff.Change) bool { return c.Kind == diff.NoVerdict }) {
		status = exitNoVerdict
	}
	if !current.Complete {
		complain(c.App.ErrWriter, "warning: ", fmt.Errorf("%s is not complete: %s", current.ID, cmp.Or(current.Aborted, "it is still going")))
	}
	if c.Bool("json") {
		err = printObject(c.App.Writer, result)
	} else {
		err = result.print(c.App.Writer)
	}
	if err != nil && status == exitPassed {
		status = exitNoVerdict
	}
	return &exitError{status, err}
}

// runsToCompare lists the earlier runs newest first.
func runsToCompare(c *cli.Context) (current storedRun, earlier []storedRun, err error) {
	if c.NArg() > 2 {
		return current, nil, errors.New("name at most two runs: OLD and NEW")
	}
	var dir string
	if c.NArg() == 0 {
		dir, err = newestRun(c)
	} else {
		dir, err = findRun(c, c.Args().Get(c.NArg()-1))
	}
	if err != nil {
		return current, nil, err
	}
	if current, err = readRun(dir); err != nil {
		return current, nil, err
	}
	if c.NArg() < 2 {
		earlier, err = runsBefore(current, c.App.ErrWriter)
		return current, earlier, err
	}
	if dir, err = findRun(c, c.Args().First()); err != nil {
		return current, nil, err
	}
	old, err := readRun(dir)
	return current, []storedRun{old}, err
}

// readRun drops what a comparison does not need, since it holds many runs at once.
func readRun(dir string) (storedRun, error) {
	r, err := results.Summary(dir)
	for i := range r.Cases {
		r.Cases[i].Checks, r.Cases[i].Power = nil, nil
	}
	return storedRun{dir, r}, err
}

// runsBefore finds the same device's runs beside the current one.
func runsBefore(current storedRun, warnings io.Writer) (earlier []storedRun, err error) {
	dirs, err := results.List(filepath.Join(current.dir, ".."))
	for _, dir := range slices.Backward(dirs) {
		if len(earlier) == maxHistory {
			break
		}
		start, err := runfile.Start(dir)
		if err != nil || start.DUT != current.DUT || start.Rig != current.Rig || !start.Started.Before(current.Started) {
			continue
		} else if len(earlier) > 0 && earlier[len(earlier)-1].ID == start.ID {
			continue // a copy
		}
		if r, err := readRun(dir); err != nil {
			complain(warnings, "warning: ", err)
		} else if len(r.Cases) > 0 {
			earlier = append(earlier, r)
		}
	}
	return earlier, err
}

func (r comparison) print(out io.Writer) error {
	say(out, "old  %s", r.Old)
	say(out, "new  %s", r.New)
	headings := map[diff.Kind]string{
		diff.NewFailure: "New failures (the device)", diff.NowSkipped: "Passed, and now skipped", diff.Drift: "RF drift (the bench or the device)",
		diff.NoVerdict: "No verdict (the bench, or the conditions)", diff.Flaky: "Flaky", diff.KnownFailure: "Known failures",
		diff.StillFailing: "Still failing", diff.NowAdapted: "Exact, and now adapted", diff.Fixed: "Fixed",
	}
	var t table
	for i, c := range r.Changes {
		if i == 0 || r.Changes[i-1].Kind != c.Kind {
			t.row("")
			t.row(headings[c.Kind])
		}
		t.row("  "+c.Case, cmp.Or(c.Old, "not run")+" → "+c.New, c.Detail)
		if c.FailingSince != "" {
			t.row("", "", "failing since firmware "+c.FailingSince+"; last pass: "+cmp.Or(c.LastPassed, "none found"))
		}
	}
	t.row("")
	if r.Regression {
		t.row("REGRESSION")
	} else {
		t.row("no regression")
	}
	return t.print(out)
}
