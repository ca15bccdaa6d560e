package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
)

const attenExitHelp = "Exit status: 0 done; 2 bad usage or input, and nothing moved; 3 an attenuator failed, the bench is in use, or a signal came."

func attenCommand() *cli.Command {
	const array = "an array with an object for each path"
	return &cli.Command{
		Name:  "atten",
		Usage: "work the attenuators by hand",
		Subcommands: []*cli.Command{
			{
				Name: "get", Usage: "show each path's attenuation", Description: attenExitHelp,
				Flags: attenFlags(jsonFlag(array)), Action: attenGet,
			},
			{
				Name: "set", Usage: "set paths to an attenuation, and leave them there", ArgsUsage: "DB|max",
				Description: "Without --channel or --path, all are set.\n" + attenExitHelp,
				Flags:       attenFlags(jsonFlag(array)), Action: attenSet,
			},
			attenReplayCommand(),
		},
	}
}

func attenFlags(more ...cli.Flag) []cli.Flag {
	return append([]cli.Flag{
		&cli.StringFlag{Name: "device", Usage: "the attenuator's `URL`, such as minicircuits+http://HOST", DefaultText: "those of the bench file"},
		&cli.StringFlag{Name: "password-env", Usage: "the environment variable `NAME` holds the password for --device"},
		&cli.StringFlag{Name: epreFlag, Usage: "with --device at 0 dB, the handset sees this many `DBM` per 15 kHz"},
		&cli.IntSliceFlag{Name: "channel", Usage: "only attenuator channel `N`, counted from 1"},
		&cli.IntSliceFlag{Name: "path", Usage: "only path `N`, counted from 1 in the bench file"},
		hardwareFlag(),
	}, more...)
}

func attenGet(c *cli.Context) error {
	if c.Args().Present() {
		return errors.New("bench atten get takes no arguments: choose with --channel N or --path N")
	}
	return withAttenuators(c, attenAccess{readOnly: true}, func(b *attenBench) error {
		totals := make([]rf.DB, len(b.chosen))
		for i, p := range b.chosen {
			var err error
			if totals[i], err = p.Get(c.Context); err != nil {
				return &exitError{exitNoVerdict, err}
			}
		}
		return printSettings(c, b.chosen, totals)
	})
}

func attenSet(c *cli.Context) error {
	if c.NArg() != 1 {
		return errors.New("give one attenuation, as in bench atten set 30 --channel 1")
	}
	text := c.Args().First()
	var db rf.DB
	shut := strings.EqualFold(text, "max") || strings.EqualFold(text, "off")
	if !shut && (db.UnmarshalText([]byte(strings.Replace(text, ",", ".", 1))) != nil || db < 0) {
		return fmt.Errorf("%q is not an attenuation: write dB from 0 up, such as 12.5, or max", text)
	}
	return withAttenuators(c, attenAccess{halts: shut}, func(b *attenBench) (err error) {
		paths, totals := bare(b.chosen), make([]rf.DB, len(b.chosen))
		for i, p := range paths {
			if totals[i] = db; shut {
				totals[i] = p.Max()
			}
			if totals[i], err = p.Nearest(totals[i]); err != nil {
				return err
			}
		}
		if shut {
			err = attenuator.HaltPaths(c.Context, paths) // goes on past a unit that fails
		} else {
			_, err = attenuator.SetPaths(c.Context, paths, totals)
		}
		if err != nil {
			return &exitError{exitNoVerdict, err}
		}
		return printSettings(c, b.chosen, totals)
	})
}

// attenSetting is a path's attenuation, as its instruments report it.
type attenSetting struct {
	Path        int     `json:"path"`
	Device      string  `json:"device"`
	Channel     int     `json:"channel"`
	Attenuation rf.DB   `json:"attenuation_db"`
	EPRE        *rf.DBm `json:"epre_dbm"` // nil if the level at 0 dB is not known
}

func (p attenPath) setting(total rf.DB) attenSetting {
	s := attenSetting{Path: p.number, Device: p.Attenuator.String(), Channel: p.Channel, Attenuation: total}
	if p.noLevel == nil {
		s.EPRE = new(p.EPREAt0dB.Plus(-total))
	}
	return s
}

func printSettings(c *cli.Context, paths []attenPath, totals []rf.DB) error {
	var all []attenSetting
	var t table
	for i, p := range paths {
		s := p.setting(totals[i])
		cells := []string{p.name, s.Attenuation.String()}
		if s.EPRE != nil {
			cells = append(cells, s.EPRE.String()+"/15 kHz")
		}
		all = append(all, s)
		t.row(cells...)
	}
	if c.Bool("json") {
		return printJSON(c.App.Writer, all)
	}
	return t.print(c.App.Writer)
}
