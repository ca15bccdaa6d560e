package main

import (
	"errors"
	"maps"
	"slices"

	"github.com/urfave/cli/v2"

	"ltebench/internal/rig"
)

func faultsCommand() *cli.Command {
	return &cli.Command{
		Name:  "faults",
		Usage: "list the bugs that run --fault can give the virtual rig",
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return errors.New("faults takes no arguments")
			}
			var t table
			faults := rig.Faults()
			t.row("FAULT", "WHAT IT DOES")
			for _, name := range slices.Sorted(maps.Keys(faults)) {
				t.row(name, faults[name])
			}
			return t.print(c.App.Writer)
		},
	}
}
