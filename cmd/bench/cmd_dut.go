package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"ltebench/hw/atcmd"
	"ltebench/internal/benchfile"
	"ltebench/internal/progress"
	"ltebench/internal/proto/v250"
	"ltebench/internal/simcard"
	"ltebench/internal/yamlfile"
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
		benchFlag(),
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

func dutATCommand() *cli.Command {
	return &cli.Command{
		Name:        "at",
		Usage:       "send one AT command and print the answer",
		ArgsUsage:   "CMD",
		Description: "Exit status: 0 OK; 1 the device refused; 2 bad usage; 3 no answer in time, or the port failed.",
		Flags:       dutFlags(&cli.StringFlag{Name: "timeout", Usage: "wait `DURATION` for the answer", DefaultText: "what the profile allows that command"}),
		Action:      dutAT,
	}
}

func dutAT(c *cli.Context) error {
	if c.NArg() != 1 {
		return errors.New(`give one AT command, in single quotes: bench dut at 'AT+CEREG?'`)
	}
	command := strings.TrimSpace(c.Args().First())
	timeout, err := durationFlag(c, "timeout")
	if err = cmp.Or(err, v250.CheckCommand(command)); err != nil {
		return err
	}
	dut, err := pickModem(c)
	if err != nil {
		return err
	}
	return dut.withModem(func(m *atcmd.Modem) error {
		ctx, cancel := c.Context, func() {}
		if timeout > 0 {
			const toGetInStep = time.Second // with a device that owes answers to an earlier program
			ctx, cancel = context.WithTimeoutCause(ctx, timeout+toGetInStep,
				fmt.Errorf("%w within %v: check that it is on and that this is its AT port", atcmd.ErrTimeout, timeout))
		}
		defer cancel()
		lines, err := m.CommandOnce(ctx, command, timeout)
		if refused, ok := errors.AsType[*atcmd.RefusedError](err); ok {
			lines = append(lines, refused.Result)
		} else if err == nil && (len(lines) == 0 || !strings.HasPrefix(lines[len(lines)-1], "CONNECT")) {
			lines = append(lines, "OK")
		}
		for _, line := range lines {
			if _, err := fmt.Fprintln(c.App.Writer, progress.Printable(line)); err != nil {
				return err
			}
		}
		return err
	})
}

func dutClearCommand() *cli.Command {
	return &cli.Command{
		Name:        "clear-fplmn",
		Usage:       "empty the USIM's list of forbidden PLMNs",
		Description: "Exit status: 0 the list is empty; 1 the device refused; 2 bad usage; 3 any other failure.",
		Flags:       dutFlags(),
		Action:      dutClear,
	}
}

func dutClear(c *cli.Context) error {
	dut, err := pickModem(c)
	if err = cmp.Or(noArguments(c), err); err != nil {
		return err
	}
	return dut.withModem(func(m *atcmd.Modem) error {
		if err := m.Init(c.Context); err != nil { // so that a missing card is named
			return err
		}
		listed, err := simcard.ForbiddenPLMNs(c.Context, m)
		if err != nil {
			return err
		}
		report := "The USIM lists no forbidden PLMN."
		if len(listed) > 0 {
			if err := simcard.ClearForbiddenPLMNs(c.Context, m); err != nil {
				return err
			}
			report = fmt.Sprintf("Cleared %s. The device keeps its own copy until its radio is switched off and on.", strings.Trim(fmt.Sprint(listed), "[]"))
		}
		_, err = fmt.Fprintln(c.App.Writer, report)
		return err
	})
}
