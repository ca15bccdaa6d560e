package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
	"ltebench/orchestrator"
	"ltebench/results"
	"ltebench/results/journal"
)

func selftestCommand() *cli.Command {
	return &cli.Command{
		Name:      "selftest",
		Usage:     "show that each test purpose fails when the virtual handset has its fault",
		ArgsUsage: "[CASE…]",
		Description: "A fault is caught if the case passes without it, and with it fails at a check of that purpose.\n" +
			"Exit status: 0 every fault was caught; 1 one was missed, or a purpose has none; 2 bad usage or input; 3 nothing could run.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "bench", Value: "virtual", Usage: "virtual, virtual-srsenb, or a bench `FILE` for the virtual rig"},
			jsonFlag("an array of {case, tp, fault, caught, detail}"),
		},
		Action: selftest,
	}
}

type trial struct {
	Case   string `json:"case"`
	TP     int    `json:"tp"`
	Fault  string `json:"fault"`
	Caught bool   `json:"caught"`
	Detail string `json:"detail"`
}

func selftest(c *cli.Context) error {
	file, err := benchfile.Load(c.String("bench"))
	if err != nil {
		return err
	}
	if file.Rig != journal.Virtual {
		return errors.New("only the virtual handset has faults: leave --bench out, or name a virtual one")
	}
	cases, err := loadCases(c.Args().Slice()...)
	if err != nil {
		return err
	}
	var trials []trial
	for _, one := range cases {
		if skip := one.Assess(rig.Describe(file)).Skip; skip != "" {
			complain(c.App.ErrWriter, "", fmt.Errorf("%s is left out: %s", one.Plan.ID, skip))
			continue
		}
		trials = append(trials, tryFaults(c.Context, file, one)...)
	}
	if err := context.Cause(c.Context); err != nil || len(trials) == 0 {
		return &exitError{exitNoVerdict, err}
	}
	if err := printTrials(c, trials); err != nil {
		return err
	}
	if slices.ContainsFunc(trials, func(t trial) bool { return !t.Caught }) {
		return &exitError{status: exitFailed}
	}
	return nil
}

func tryFaults(ctx context.Context, file *benchfile.File, c *orchestrator.Case) (trials []trial) {
	attempt := func(faults ...string) results.Case {
		var r results.Run
		rig.Job{File: file, Cases: []*orchestrator.Case{c}, Faults: faults}.Run(ctx, r.Apply)
		if len(r.Cases) == 0 {
			return results.Case{Verdict: journal.Error, Reason: r.Aborted}
		}
		return r.Cases[0]
	}
	sound := attempt()
	for _, purpose := range c.Plan.Purposes {
		if len(purpose.Faults) == 0 {
			trials = append(trials, trial{Case: c.Plan.ID, TP: purpose.TP, Detail: "the plan names no fault for this purpose"})
		}
		for _, fault := range purpose.Faults {
			t := trial{Case: c.Plan.ID, TP: purpose.TP, Fault: fault}
			if sound.Verdict != journal.Pass {
				t.Detail = fmt.Sprintf("%s even without it: %s", sound.Verdict, sound.Reason)
			} else {
				t.Caught, t.Detail = caught(attempt(fault), purpose.TP)
			}
			trials = append(trials, t)
		}
	}
	return trials
}

func caught(c results.Case, tp int) (bool, string) {
	for _, check := range c.Checks {
		if c.Verdict == journal.Fail && check.TP == tp && check.Verdict == journal.Fail {
			return true, fmt.Sprintf("step %s saw %s", check.Step, check.Seen)
		}
	}
	if c.Verdict == journal.Pass {
		return false, "the case passed"
	}
	return false, fmt.Sprintf("%s, but not by this purpose: %s", c.Verdict, c.Reason)
}

func printTrials(c *cli.Context, trials []trial) error {
	if c.Bool("json") {
		return printJSON(c.App.Writer, trials)
	}
	var t table
	count := 0
	t.row("CASE", "TP", "FAULT", "RESULT", "DETAIL")
	for _, one := range trials {
		result := "MISSED"
		if one.Caught {
			result = "caught"
			count++
		}
		t.row(one.Case, strconv.Itoa(one.TP), one.Fault, result, one.Detail)
	}
	t.row(fmt.Sprintf("virtual rig: %d of %d caught", count, len(trials)))
	return t.print(c.App.Writer)
}
