package main

import (
	"errors"
	"io"

	"github.com/urfave/cli/v2"

	"ltebench/internal/host/usb"
	"ltebench/udev"
)

func udevCommand() *cli.Command {
	return &cli.Command{
		Name:        "udev",
		Usage:       "print the udev rules for the bench's instruments",
		Description: "bench udev | sudo tee " + usb.RulesDir + "/" + usb.RulesName + "\nsudo sh -c '" + usb.ReloadRules + "'",
		Flags:       []cli.Flag{&cli.BoolFlag{Name: "hubs", Usage: "print 70-bench-hubs.rules instead, which allows switching the power of USB ports"}},
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return errors.New("bench udev takes no arguments: see bench udev --help")
			}
			rules := udev.Rules()
			if c.Bool("hubs") {
				rules = udev.HubRules()
			}
			_, err := io.WriteString(c.App.Writer, rules)
			return err
		},
	}
}
