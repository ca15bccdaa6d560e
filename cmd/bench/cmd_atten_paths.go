package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/usb"
	"ltebench/internal/rig"
	"ltebench/results/journal"
)

const epreFlag = "epre-dbm-at-0db"

// attenPath is a path of the bench file, or a channel of --device.
type attenPath struct {
	attenuator.Path
	number  int
	name    string
	noLevel error // why the level at 0 dB is not known
}

func bare(paths []attenPath) (all []attenuator.Path) {
	for _, p := range paths {
		all = append(all, p.Path)
	}
	return all
}

// attenBench is the attenuators that the flags name, open.
type attenBench struct {
	all    []attenPath
	chosen []attenPath // by --channel or --path, in their order; else all
	file   *rig.Paths  // nil with --device
}

// attenAccess is what a command will do with the attenuators.
type attenAccess struct {
	readOnly bool // --device then needs no lock
	halts    bool // their maximum must be known
}

// withAttenuators opens the attenuators for a job, and itself moves none.
func withAttenuators(c *cli.Context, access attenAccess, job func(*attenBench) error) (err error) {
	open := withBenchPaths
	switch {
	case c.IsSet("channel") && c.IsSet("path"):
		return errors.New("give either --channel or --path")
	case c.IsSet("device") && c.IsSet("bench"):
		return errors.New("give either --device or --bench")
	case c.IsSet("device"):
		open = access.withDevice
	case c.IsSet(epreFlag), c.IsSet("password-env"):
		return errors.New("--" + epreFlag + " and --password-env go with --device: a bench file has keys for them")
	}
	return open(c, func(b *attenBench) error {
		if b.chosen, err = b.choose(c.IntSlice("channel"), c.IntSlice("path")); err != nil {
			return err
		}
		return job(b)
	})
}

func withBenchPaths(c *cli.Context, job func(*attenBench) error) error {
	file, err := loadBench(c)
	if err != nil {
		return err
	}
	open, err := rig.OpenPaths(c.Context, file, hostOf(c))
	if err != nil && file.Rig == journal.Hardware {
		return openingError(err)
	} else if err != nil {
		return err
	}
	defer func() { _ = open.Close() }() // every setting has been read back
	b := &attenBench{file: open}
	for i, p := range open.Paths {
		b.all = append(b.all, attenPath{p, i + 1, fmt.Sprintf("path %d (%s)", i+1, file.Paths[i].Name()), open.NoLevel[i]})
	}
	return job(b)
}

func (access attenAccess) withDevice(c *cli.Context, job func(*attenBench) error) error {
	url, host := c.String("device"), hostOf(c)
	if err := attenuator.CheckURL(url); err != nil {
		return err
	}
	var epre rf.DBm
	var noLevel error
	if !c.IsSet(epreFlag) {
		noLevel = errors.New("the level at 0 dB is not known: give --" + epreFlag + ", or use a bench file")
	} else if err := epre.UnmarshalText([]byte(c.String(epreFlag))); err != nil {
		return fmt.Errorf("--%s: %w", epreFlag, err)
	}
	options := attenuator.Options{Password: os.Getenv(c.String("password-env")), AnyRange: !access.halts}
	if c.IsSet("password-env") && options.Password == "" {
		return errors.New("the variable that --password-env names is empty or not exported")
	}
	if !access.readOnly {
		// A run whose bench file has this unit holds the same lock.
		held, err := host.Lock(c.Context, &benchfile.File{Rig: journal.Hardware, Attenuators: []benchfile.Attenuator{{Device: url}}}, "bench atten")
		if err != nil {
			return openingError(err)
		}
		defer func() { _ = held.Close() }()
	}
	unit, err := attenuator.Open(usb.WithBus(c.Context, host.USB), url, options)
	if err != nil {
		return openingError(err)
	}
	defer func() { _ = unit.Close() }()
	b := new(attenBench)
	for _, p := range attenuator.Channels(unit) {
		p.EPREAt0dB = epre
		b.all = append(b.all, attenPath{p, p.Channel, fmt.Sprint("channel ", p.Channel), noLevel})
	}
	return job(b)
}

// openingError tells what the user wrote wrongly from what the bench does wrongly.
func openingError(err error) error {
	if _, wrong := errors.AsType[*attenuator.SettingError](err); wrong || errors.Is(err, attenuator.ErrUnknownRange) {
		return err
	}
	return &exitError{exitNoVerdict, err}
}

// choose finds paths by their channels or their numbers. With neither, it takes all.
func (b *attenBench) choose(channels, numbers []int) (chosen []attenPath, err error) {
	for _, n := range channels {
		p, err := b.onChannel(n)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, p.number)
	}
	for i, n := range numbers {
		if n < 1 || n > len(b.all) {
			return nil, fmt.Errorf("there is no path %d: choose from 1 to %d", n, len(b.all))
		}
		if slices.Contains(numbers[:i], n) {
			return nil, fmt.Errorf("%s is named twice", b.all[n-1].name)
		}
		chosen = append(chosen, b.all[n-1])
	}
	if chosen == nil {
		return b.all, nil
	}
	return chosen, nil
}

func (b *attenBench) onChannel(n int) (attenPath, error) {
	var found []attenPath
	var channels []int
	for _, p := range b.all {
		if channels = append(channels, p.Channel); p.Channel == n {
			found = append(found, p)
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return attenPath{}, fmt.Errorf("%s and %s both start on a channel %d: choose with --path", found[0].name, found[1].name, n)
	case b.file == nil:
		return attenPath{}, b.all[0].Attenuator.Info().Check(n, 0)
	}
	slices.Sort(channels)
	return attenPath{}, fmt.Errorf("no path of the bench starts on channel %d: choose from %v, or give --device", n, slices.Compact(channels))
}
