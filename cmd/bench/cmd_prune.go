package main

import (
	"errors"
	"os"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"ltebench/internal/run/runfile"
	"ltebench/internal/run/runfolder"
	"ltebench/results"
)

func pruneCommand() *cli.Command {
	return &cli.Command{
		Name:        "prune",
		Usage:       "delete old run folders that InfluxDB has received",
		Description: "Exit status: 0 every old run was deleted; 2 bad usage or input; 3 one had to be kept.",
		Flags: append([]cli.Flag{
			benchFlag(), outFlag(),
			&cli.StringFlag{Name: "older-than", Usage: "delete runs that started over `TIME` ago, such as 90d"},
			&cli.IntFlag{Name: "keep", Usage: "keep the newest `N` runs, however old", DefaultText: "none"},
			&cli.BoolFlag{Name: "dry-run", Usage: "only say what would go"},
		}, influxFlags()...),
		Action: prune,
	}
}

func prune(c *cli.Context) (err error) {
	if c.Args().Present() || c.Int("keep") < 0 || !c.IsSet("older-than") && !c.IsSet("keep") {
		return errors.New("say what to delete with --older-than TIME, --keep N or both, and where with --out")
	}
	var age time.Duration
	if c.IsSet("older-than") {
		if age, err = parseSpan("older-than", c.String("older-than")); err != nil {
			return err
		}
	}
	target, err := requireInflux(c)
	if err != nil {
		return err
	}
	dirs, err := results.List(c.String("out"))
	if err != nil {
		return err
	}
	dirs = slices.DeleteFunc(dirs, keptForGood)
	status, verb := exitPassed, "deleted"
	if c.Bool("dry-run") {
		verb = "would delete"
	}
	for _, dir := range allButNewest(dirs, c.Int("keep")) {
		started, _, err := runfolder.Started(dir)
		if err == nil && time.Since(started) < age {
			continue
		} else if err == nil {
			err = runfolder.Remove(dir, *target, c.Bool("dry-run"))
		}
		switch {
		case err == nil:
			say(c.App.Writer, "%s %s", verb, dir)
			continue
		case errors.Is(err, runfolder.ErrNotSent):
			say(c.App.Writer, "kept %s: %v: run bench sync first", dir, err)
		default:
			say(c.App.Writer, "kept %s: %v", dir, err)
		}
		status = exitNoVerdict
	}
	return &exitError{status: status}
}

// allButNewest does not count a run that never started, or cannot be read, among those to keep.
func allButNewest(dirs []string, keep int) []string {
	for keep > 0 && len(dirs) > 0 {
		if _, err := runfile.Start(dirs[len(dirs)-1]); err == nil {
			keep--
		}
		dirs = dirs[:len(dirs)-1]
	}
	return dirs
}

// keptForGood is true of a link, and of a run that someone has given another name.
func keptForGood(dir string) bool {
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() {
		return true
	}
	_, own, err := runfolder.Started(dir)
	return err == nil && !own
}
