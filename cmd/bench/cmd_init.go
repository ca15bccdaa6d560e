package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/setup/scaffold"
)

func initCommand() *cli.Command {
	return &cli.Command{
		Name:        "init",
		Usage:       "write a commented bench file from what is plugged in",
		ArgsUsage:   "[FILE]",
		Description: "FILE is " + defaultBenchFile + " by default. Nothing transmits, and the network is not searched.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "enclosure", Usage: "state `WHAT` keeps the signal in: shielded-box or cabled"},
			&cli.StringSliceFlag{Name: "attenuator", Usage: "add the attenuator at `URL`, such as minicircuits+http://HOST"},
			&cli.StringFlag{Name: "port", Usage: "the AT port's `PATH`, for a device that is not recognised"},
			&cli.IntFlag{Name: "band", Usage: "use band `N`", DefaultText: "one that the device has"},
			&cli.StringFlag{Name: "bench", Usage: "the same as `FILE`"},
			&cli.BoolFlag{Name: "force", Usage: "replace the file, and keep the old one as FILE.1, FILE.2 and so on"},
		},
		Action: initAction,
	}
}

func initOrder(c *cli.Context) (order scaffold.Order, err error) {
	order = scaffold.Order{Host: hostOf(c), Attenuators: c.StringSlice("attenuator"), ATPort: c.String("port"), Band: rf.Band(c.Int("band"))}
	order.Name, _ = os.Hostname() // the draft has a name for a PC without one
	if order.ATPort != "" {       // in the file, a relative path would start at the file's folder
		if order.ATPort, err = filepath.Abs(order.ATPort); err != nil {
			return order, fmt.Errorf("--port: %w", err)
		}
	}
	if c.IsSet("enclosure") {
		if err := order.Enclosure.UnmarshalText([]byte(c.String("enclosure"))); err != nil {
			return order, fmt.Errorf("--enclosure: %w", err)
		}
	}
	if _, _, err := order.Band.Channels(5); c.IsSet("band") && (err != nil || int(order.Band) != c.Int("band")) {
		return order, fmt.Errorf("--band %d is not an FDD band that the bench knows: leave it out to have one chosen", c.Int("band"))
	}
	if order.Band > 64 {
		return order, fmt.Errorf("srsenb cannot broadcast band %d: choose one up to 64", order.Band)
	}
	for _, device := range order.Attenuators {
		if err := attenuator.CheckURL(device); err != nil {
			return order, fmt.Errorf("--attenuator: %w", err)
		}
		if u, _ := url.Parse(device); u != nil && u.User != nil {
			return order, errors.New("--attenuator would put a password in the file: leave it out, and add password_env afterwards")
		}
	}
	return order, nil
}

func initAction(c *cli.Context) error {
	if c.NArg() > 1 || c.NArg() == 1 && c.IsSet("bench") {
		return errors.New("bench init writes one file: see bench init --help")
	}
	path := cmp.Or(c.Args().First(), c.String("bench"), defaultBenchFile)
	order, err := initOrder(c)
	if err != nil {
		return err
	}
	old, err := os.Lstat(path)
	if err == nil && (!c.Bool("force") || old.IsDir()) {
		return fmt.Errorf("%s is there already: name another file, or add --force", path)
	}
	inUse, err := benchfile.Load(path)
	if err != nil {
		inUse, err = benchfile.Load(defaultBenchFile)
	}
	if err == nil { // looking for instruments would disturb a run
		held, err := order.Host.Lock(c.Context, inUse, "bench init")
		if err != nil {
			return &exitError{exitNoVerdict, err}
		}
		defer func() { _ = held.Close() }()
	}
	draft, err := scaffold.Survey(c.Context, order)
	if err != nil {
		return &exitError{exitNoVerdict, err}
	}
	out := c.App.Writer
	for _, line := range draft.Found {
		say(out, "found %s", line)
	}
	text, err := draft.Text()
	if err == nil && old != nil {
		var kept string
		if kept, err = setAside(path); err == nil {
			say(out, "kept the old file as %s", kept)
		}
	}
	if err == nil {
		err = os.WriteFile(path, text, 0o644)
	}
	if err != nil {
		return err
	}
	say(out, "wrote %s", path)
	for _, line := range append(draft.ToDo, "Run bench doctor, then bench calibrate, then bench run smoke.") {
		say(out, "to do: %s", line)
	}
	return nil
}

func setAside(path string) (string, error) {
	for n := 1; ; n++ {
		kept := fmt.Sprint(path, ".", n)
		if _, err := os.Lstat(kept); errors.Is(err, fs.ErrNotExist) {
			return kept, os.Rename(path, kept)
		} else if err != nil {
			return "", err
		}
	}
}
