package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/hw/atcmd"
	"ltebench/internal/device/simcard"
)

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
