package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/internal/rig"
	"ltebench/orchestrator"
	"ltebench/testplans"
)

func showCommand() *cli.Command {
	return &cli.Command{
		Name:      "show",
		Usage:     "print a plan as a table",
		ArgsUsage: "CASE…",
		Flags:     []cli.Flag{benchFlag()},
		Action:    show,
	}
}

func show(c *cli.Context) error {
	if !c.Args().Present() {
		return errors.New("name a case, as in bench show 14.1; bench list has them all")
	}
	file, err := loadBench(c)
	if err != nil {
		return err
	}
	cases, err := loadCases(c.Args().Slice()...)
	if err != nil {
		return err
	}
	var t table
	for i, one := range cases {
		if i > 0 {
			t.row()
		}
		showFrame(&t, one.Plan)
		showSteps(&t, one)
		for _, note := range one.Plan.Notes {
			t.row("Note: " + note)
		}
		l := assess(one, rig.Describe(file))
		t.row(fmt.Sprintf("On bench %s (%s rig): %s", file.Name, file.Rig, l.Runs))
		for _, reason := range l.Reasons {
			t.row("- " + reason)
		}
	}
	return t.print(c.App.Writer)
}

func showFrame(t *table, p *testplans.Plan) {
	t.row(p.ID + "  " + p.Title)
	if p.Source != "" {
		t.row("Source", p.Source)
	}
	if p.PICS.Present() {
		t.row("PICS", p.PICS.Text())
	}
	t.row("Guard", p.Guard.String())
	for _, purpose := range p.Purposes {
		t.row(fmt.Sprintf("TP%d", purpose.TP), purpose.Text)
		if len(purpose.Faults) > 0 {
			t.row("", "faults: "+strings.Join(purpose.Faults, ", "))
		}
	}
	t.row()
	if len(p.Power) == 0 {
		return
	}
	header := []string{"ROW"}
	for _, cell := range p.Initial.Cells() {
		header = append(header, "CELL "+cell)
	}
	t.row(header...)
	for _, row := range p.Rows() {
		cells := []string{row.Name}
		for _, l := range row.Levels {
			cells = append(cells, l.Level.String())
		}
		t.row(cells...)
	}
	t.row()
}

func showSteps(t *table, c *orchestrator.Case) {
	t.row("STEP", "TP", "VERDICT", "PROCEDURE")
	for _, line := range c.Table() {
		tp := ""
		if line.TP != 0 {
			tp = strconv.Itoa(line.TP)
		}
		t.row(line.Label, tp, string(line.Mark), strings.Repeat("  ", line.Depth)+line.Text)
	}
	t.row()
}
