package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"ltebench/hw/atcmd"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/config/yamlfile"
)

func dutCommand() *cli.Command {
	return &cli.Command{
		Name:        "dut",
		Usage:       "work the device under test by hand",
		Subcommands: []*cli.Command{dutATCommand(), dutStatusCommand(), dutWatchCommand(), dutClearCommand(), dutPowerCommand()},
	}
}

func dutFlags(more ...cli.Flag) []cli.Flag {
	return append([]cli.Flag{
		&cli.StringFlag{Name: "port", Usage: "the AT port's `PATH`", DefaultText: "dut.at_port of the bench file"},
		&cli.StringFlag{
			Name: "profile", Usage: "a `NAME` (" + strings.Join(atcmd.Profiles(), ", ") + ") or a profile file",
			DefaultText: "dut.profile of the bench file, else generic",
		},
		hardwareFlag(),
	}, more...)
}

// dutChoice is the device that the flags name.
type dutChoice struct {
	port    string
	profile atcmd.Profile
	adb     *benchfile.ADB // in place of both
}

// pickModem is pickDUT for a command that needs an AT port.
func pickModem(c *cli.Context) (dutChoice, error) {
	dut, err := pickDUT(c)
	if dut.adb != nil {
		err = fmt.Errorf("%s needs an AT port, and the bench's device is on adb: use --port PATH", c.Command.HelpName)
	}
	return dut, err
}

// pickDUT reads a bench file only if one is named, or both --port and --adb are missing.
func pickDUT(c *cli.Context) (dutChoice, error) {
	if c.Bool("adb") {
		if c.IsSet("port") || c.IsSet("profile") || c.IsSet("bench") {
			return dutChoice{}, errors.New("--adb means the only phone that adb lists: leave out --port, --profile and --bench")
		}
		return dutChoice{adb: &benchfile.ADB{}}, nil
	}
	for _, flag := range []string{"port", "profile"} {
		if c.IsSet(flag) && c.String(flag) == "" {
			return dutChoice{}, fmt.Errorf("--%s is empty: is a variable unset?", flag)
		}
	}
	port, name := c.String("port"), c.String("profile")
	if port == "" || c.IsSet("bench") {
		file, err := loadBench(c)
		if err != nil {
			return dutChoice{}, err
		}
		port, name = cmp.Or(port, file.DUT.ATPort), cmp.Or(name, file.DUT.Profile)
		if port == "" && name == "" && file.DUT.ADB != nil {
			return dutChoice{adb: file.DUT.ADB}, nil
		} else if port == "" {
			return dutChoice{}, fmt.Errorf("the bench %s has no AT port: use --port PATH, or --bench with a file that has dut.at_port", file.Name)
		}
	}
	profile, err := atcmd.LoadProfile(name)
	return dutChoice{port: port, profile: profile}, err
}

// withModem runs a short job, which does not wait for a port that vanishes.
func (d dutChoice) withModem(job func(*atcmd.Modem) error) error {
	link, err := atcmd.OpenSerial(d.port)
	if err != nil {
		return &exitError{exitNoVerdict, err}
	}
	m := atcmd.NewModem(link, atcmd.Options{Profile: d.profile})
	defer func() { _ = m.Close() }() // the job's result stands
	err = job(m)
	if _, refused := errors.AsType[*atcmd.RefusedError](err); refused {
		return &exitError{exitFailed, err}
	} else if err != nil {
		return &exitError{exitNoVerdict, fmt.Errorf("%s: %w", d.port, err)}
	}
	return nil
}

func noArguments(c *cli.Context) error {
	if c.Args().Present() {
		return fmt.Errorf("%s takes no arguments: name the device with --port or --bench", c.Command.HelpName)
	}
	return nil
}

// durationFlag reads a flag such as "90s", or a bare number of seconds. It is 0 if not set.
func durationFlag(c *cli.Context, name string) (time.Duration, error) {
	if !c.IsSet(name) {
		return 0, nil
	}
	text := c.String(name)
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	var d time.Duration
	if (&yamlfile.Node{Kind: yamlfile.Scalar, Text: text}).Decode(&d) != nil { // as files write it
		return 0, fmt.Errorf("--%s %q is not a time above zero and up to a week: write one such as 30s or 5min", name, c.String(name))
	}
	return d, nil
}
