package main

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestSubcommandsTakeFlagsAnywhere(t *testing.T) {
	for line, want := range map[string]string{
		"box set 5 --device d --json":    "d true  [5]",
		"box --device set set 5":         "set false  [5]",
		"box --json set -5 --device=d x": "d true  [-5 x]",
		"box set set --site s":           " false s [set]",
		"box --site=s set -- --json":     " false s [--json]",
		"box set 5 --device":             "--device needs an argument: see bench box set --help",
		"box set --colour":               "--colour is not a flag: the choices are --device, --json",
		"box set --devise d":             `--devise is not a flag: did you mean "--device"?`,
		"box set --device=":              "--device is empty",
		"box set --device --json 5":      "--device is followed by --json",
		"box set --site= 5":              "--site is empty",
		"box --device d":                 "bench box needs one of these after it: set",
		"box sett 5 --device d":          `"sett" is not a command of bench box`,
		"box":                            "bench box needs one of these after it: set",
	} {
		var got string
		app := &cli.App{Name: "bench", HelpName: "bench", Writer: io.Discard, Commands: []*cli.Command{{
			Name:  "box",
			Flags: []cli.Flag{&cli.StringFlag{Name: "site"}},
			Subcommands: []*cli.Command{{
				Name:  "set",
				Flags: []cli.Flag{&cli.StringFlag{Name: "device"}, jsonFlag("it")},
				Action: func(c *cli.Context) error {
					got = fmt.Sprintf("%s %t %s %v", c.String("device"), c.Bool("json"), c.String("site"), c.Args().Slice())
					return nil
				},
			}},
		}}}
		prepare(app.Commands)
		if err := app.Run(flagsFirst(app, strings.Fields("bench "+line))); err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}
