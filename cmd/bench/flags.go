package main

import (
	"errors"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
	"ltebench/orchestrator"
	"ltebench/testplans"
)

const defaultBenchFile = "bench.yaml"

// hardwareFlag is benchFlag for a command that works instruments by hand, which a model has only during a run.
func hardwareFlag() cli.Flag {
	return &cli.StringFlag{Name: "bench", Usage: "a bench `FILE` of the hardware rig", DefaultText: defaultBenchFile}
}

func benchFlag() cli.Flag {
	return &cli.StringFlag{
		Name:        "bench",
		Usage:       "a bench `FILE`, or one of " + strings.Join(benchfile.BuiltIn(), ", "),
		DefaultText: defaultBenchFile + " if there is one, else virtual",
	}
}

func outFlag() cli.Flag {
	return &cli.StringFlag{Name: "out", Value: "bench-runs", Usage: "keep run folders in `DIR`"}
}

func jsonFlag(what string) cli.Flag { return &cli.BoolFlag{Name: "json", Usage: "print " + what} }

func loadBench(c *cli.Context) (*benchfile.File, error) {
	if c.IsSet("bench") {
		return benchfile.Load(c.String("bench"))
	}
	// Lstat, so that a broken link is an error and not a run on the model.
	if _, err := os.Lstat(defaultBenchFile); !errors.Is(err, os.ErrNotExist) {
		return benchfile.Load(defaultBenchFile)
	}
	return benchfile.Load("virtual")
}

// loadPlans reads the plans that names select, or with none all that are built in.
func loadPlans(names ...string) ([]*testplans.Plan, error) {
	catalogue, err := testplans.Open()
	if err != nil {
		return nil, err
	}
	return catalogue.Select(names...)
}

// loadCases compiles the plans that names select.
func loadCases(names ...string) ([]*orchestrator.Case, error) {
	plans, err := loadPlans(names...)
	if err != nil {
		return nil, err
	}
	return compile(plans...)
}

func compile(plans ...*testplans.Plan) ([]*orchestrator.Case, error) {
	var cases []*orchestrator.Case
	for _, p := range plans {
		c, err := orchestrator.Compile(p)
		if err != nil {
			return nil, err
		}
		for _, purpose := range p.Purposes {
			if err := rig.CheckFaults(purpose.Faults); err != nil {
				return nil, purpose.Origin.Errorf("%w", err)
			}
		}
		cases = append(cases, c)
	}
	return cases, nil
}
