package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/benchfile"
)

func dutPowerCommand() *cli.Command {
	return &cli.Command{
		Name:        "power-cycle",
		Usage:       "cut the power of the device's USB hub port, and restore it",
		Description: "Exit status: 0 the power is back; 2 bad usage; 3 the port cannot be switched, or the bench is in use.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "off-for", Usage: "leave it off for `DURATION`", DefaultText: "dut.power.off_for of the bench file, else 2s"},
			hardwareFlag(),
		},
		Action: dutPower,
	}
}

func dutPower(c *cli.Context) error {
	if c.Args().Present() {
		return errors.New("bench dut power-cycle takes no arguments: it switches dut.power.usb_port of the bench file")
	}
	off, err := durationFlag(c, "off-for")
	var file *benchfile.File
	if err == nil {
		file, err = loadBench(c)
	}
	if err != nil {
		return err
	}
	power, host := file.DUT.Power, hostOf(c)
	if power == nil {
		return fmt.Errorf("the bench %s cannot switch its device's power: name the hub port in dut.power.usb_port", file.Name)
	}
	held, err := host.Lock(c.Context, file, "bench dut power-cycle")
	if err == nil {
		defer func() { _ = held.Close() }()
		err = host.PowerCycle(c.Context, power.USBPort, cmp.Or(off, power.OffFor))
	}
	if err != nil {
		return &exitError{exitNoVerdict, err}
	}
	_, err = fmt.Fprintf(c.App.Writer, "USB port %s has power again. The device may take a minute to start.\n", power.USBPort)
	return err
}
