package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"ltebench/hw/atcmd"
	"ltebench/internal/proto/v250"
	"ltebench/internal/run/progress"
)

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
