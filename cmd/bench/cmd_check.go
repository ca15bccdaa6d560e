package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/hw/atcmd"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/config/knownfile"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/run/progress"
	"ltebench/internal/setup/replay"
	"ltebench/testplans"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:        "check",
		Usage:       "validate plans, bench files and level tables, touching no instrument",
		ArgsUsage:   "FILE…",
		Description: "It also takes calibrations, device profiles and files of known failures.\nExit status: 0 every file is valid; 2 one is not.",
		Flags:       []cli.Flag{columnFlag()},
		Action:      check,
	}
}

func check(c *cli.Context) error {
	if !c.Args().Present() {
		return errors.New("name the plans, bench files or level tables to check")
	}
	catalogue, err := testplans.Open()
	if err != nil {
		return err
	}
	var problems []error
	for _, path := range c.Args().Slice() {
		what, err := checkFile(catalogue, path, c.StringSlice("column"))
		if err == nil {
			_, err = fmt.Fprintln(c.App.Writer, progress.Printable(path+": ok, "+what))
		}
		problems = append(problems, err)
	}
	return errors.Join(problems...)
}

func checkLevels(path string, columns []string) (what string, err error) {
	script, err := replay.Read(path, columns...)
	if err != nil {
		return "", err
	}
	return script.String(), nil
}

// profileKeys are those that only a device profile has.
func profileKeys() []string {
	return []string{
		"extends", "manufacturers", "usb", "timeout", "query_timeout", "sim_busy", "start_up", "slow", "probe", "banners", "unsolicited",
		"init", "switch_on", "switch_off", "attach", "detach", "warnings", "data_on", "data_off", "signal", "bands",
	}
}

// checkFile tells the kinds of YAML apart by their keys. Any other file is a level table.
func checkFile(catalogue *testplans.Catalogue, path string, columns []string) (what string, err error) {
	ext := strings.ToLower(filepath.Ext(path))
	if ext == ".csv" || ext == ".tsv" {
		return checkLevels(path, columns)
	}
	surelyYAML := ext == ".yaml" || ext == ".yml"
	root, err := yamlfile.Read(path)
	if err != nil && surelyYAML {
		return "", err
	} else if err != nil {
		return checkLevels(path, columns)
	}
	has := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return root.Get(key) != nil })
	}
	switch {
	case has("known_failures"):
		known, err := knownfile.FromNode(root)
		return fmt.Sprintf("known failures, entries: %d", len(known)), err
	case has("id", "steps", "same_as", "purposes"):
		p, err := catalogue.Load(path)
		if err != nil {
			return "", err
		}
		_, err = compile(p)
		return "plan " + p.ID, err
	case has(profileKeys()...) && !has("rig", "dut", "rf", "radios", "paths"):
		profile, err := atcmd.LoadProfile(path)
		return "device profile " + profile.String(), err
	case has("paths") && !has("name", "rig", "rf", "radios", "dut"):
		entries, err := benchfile.ReadCalibrations(root)
		return fmt.Sprintf("calibration, entries: %d", len(entries)), err
	case has("name", "rig", "rf", "radios", "dut"):
		file, err := benchfile.FromNode(root)
		if err != nil {
			return "", err
		}
		return fmt.Sprintf("bench %s on the %s rig", file.Name, file.Rig), nil
	case !surelyYAML:
		return checkLevels(path, columns)
	}
	return "", root.Errorf("this is neither a plan, which has id and steps, nor a bench file, which has name and dut")
}
