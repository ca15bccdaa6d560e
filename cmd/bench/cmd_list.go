package main

import (
	"github.com/urfave/cli/v2"

	"ltebench/internal/rig"
	"ltebench/internal/rigapi"
	"ltebench/orchestrator"
	"ltebench/results"
	"ltebench/results/journal"
)

func listCommand() *cli.Command {
	return &cli.Command{
		Name:      "list",
		Usage:     "say which cases this bench can run, and why not the rest",
		ArgsUsage: "[CASE…]",
		Flags: []cli.Flag{
			benchFlag(), jsonFlag("an array of {id, title, runs, reasons}"),
			&cli.BoolFlag{Name: "unattended", Usage: "as for a run with no operator"},
		},
		Action: list,
	}
}

type listing struct {
	ID      string   `json:"id"`
	Title   string   `json:"title"`
	Runs    string   `json:"runs"` // exact, adapted or skipped
	Reasons []string `json:"reasons"`
}

func assess(c *orchestrator.Case, b rigapi.Bench) listing {
	l := listing{ID: c.Plan.ID, Title: c.Plan.Title, Runs: string(results.Exact), Reasons: []string{}}
	a := c.Assess(b)
	if a.Skip != "" {
		l.Runs, l.Reasons = string(journal.Skipped), []string{a.Skip}
	}
	for _, d := range a.Differences {
		l.Runs, l.Reasons = string(results.Adapted), append(l.Reasons, d.What+" (unverified: "+d.Unverified+")")
	}
	return l
}

func list(c *cli.Context) error {
	file, err := loadBench(c)
	if err != nil {
		return err
	}
	cases, err := loadCases(c.Args().Slice()...)
	if err != nil {
		return err
	}
	var rows []listing
	bench := rig.Describe(file)
	bench.Attended = !c.Bool("unattended")
	for _, one := range cases {
		rows = append(rows, assess(one, bench))
	}
	if c.Bool("json") {
		return printJSON(c.App.Writer, rows)
	}
	var t table
	t.row("rig " + string(file.Rig) + ", bench " + file.Name)
	t.row("CASE", "RUNS", "TITLE")
	for _, l := range rows {
		t.row(l.ID, l.Runs, l.Title)
		for _, reason := range l.Reasons {
			t.row("", "", "- "+reason)
		}
	}
	return t.print(c.App.Writer)
}
