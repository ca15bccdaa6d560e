package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"ltebench/hw/attenuator"
	"ltebench/internal/setup/replay"
)

func attenReplayCommand() *cli.Command {
	return &cli.Command{
		Name:      "replay",
		Usage:     "play a table with rows T0, T1, … or a timed trace",
		ArgsUsage: "FILE",
		Description: "The file's columns go to the paths in order, or to those of --channel or --path.\n" +
			"At the end, or on a signal, the attenuators go to maximum.\n" + attenExitHelp,
		Flags: attenFlags(
			columnFlag(),
			&cli.StringFlag{Name: "dwell", Value: replay.DefaultDwell.String(), Usage: "hold each row of a table that has no times for `DURATION`"},
			&cli.Float64Flag{Name: "speed", Value: 1, Usage: "play `N` times as fast"},
			&cli.BoolFlag{Name: "keep", Usage: "leave the attenuators as they are at the end, or on a signal"},
			jsonFlag("an object a line for each row, and send progress to standard error"),
		),
		Action: attenReplay,
	}
}

func columnFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "column", Usage: "take the levels from the column with this `NAME` or number", DefaultText: "those that hold levels"}
}

func paceOf(c *cli.Context, script *replay.Script) (pace replay.Pace, err error) {
	// Unlike other durations, it has a default and may be zero.
	text := c.String("dwell")
	if pace.Dwell, err = time.ParseDuration(text); err != nil {
		pace.Dwell, err = durationFlag(c, "dwell")
	}
	switch pace.Speed = c.Float64("speed"); {
	case err != nil || pace.Dwell < 0:
		return pace, errors.New("--dwell takes a duration, such as 5s or 500ms")
	case !(pace.Speed > 0) || math.IsInf(pace.Speed, 0):
		return pace, errors.New("--speed takes a number above 0")
	case script.Timed && c.IsSet("dwell"):
		return pace, fmt.Errorf("%s has times of its own: drop --dwell, or use --speed", script.File)
	}
	return pace, nil
}

func attenReplay(c *cli.Context) error {
	if c.NArg() != 1 {
		return errors.New("name one file to replay")
	}
	script, err := replay.Read(c.Args().First(), c.StringSlice("column")...)
	if err != nil {
		return err
	}
	pace, err := paceOf(c, script)
	if err != nil {
		return err
	}
	return withAttenuators(c, attenAccess{halts: !c.Bool("keep")}, func(b *attenBench) error {
		paths, err := b.pathsFor(script, c.IsSet("channel") || c.IsSet("path"))
		if err != nil {
			return fmt.Errorf("%s: %w", script.File, err)
		}
		plan, err := replay.NewPlan(script, bare(paths), attenuator.SetPaths, pace)
		if err != nil {
			return err
		}
		if err := b.play(c, script, plan, paths); err != nil {
			return &exitError{exitNoVerdict, err}
		}
		return nil
	})
}

// pathsFor gives each column a path: by the flags, else by the columns' names, else in order.
func (b *attenBench) pathsFor(script *replay.Script, byFlags bool) (paths []attenPath, err error) {
	var channels, numbers []int
	for _, column := range script.Columns {
		if column.Channel > 0 {
			channels = append(channels, column.Channel)
		} else if column.Path > 0 {
			numbers = append(numbers, column.Path)
		}
	}
	n := len(script.Columns)
	switch paths = b.chosen; {
	case byFlags:
	case len(channels) == n || len(numbers) == n:
		if paths, err = b.choose(channels, numbers); err != nil {
			return nil, err
		}
	case channels != nil || numbers != nil:
		return nil, errors.New("only some columns name their channel or path: name all alike, or give --channel or --path for each")
	default:
		paths = paths[:min(n, len(paths))]
	}
	if len(paths) != n {
		return nil, fmt.Errorf("each column needs one path, and there are %d for a %v: choose with --column, and with --channel or --path", len(paths), script)
	}
	for i, p := range paths {
		if p.noLevel != nil && script.HasLevels(i) {
			return nil, fmt.Errorf("%.40q holds levels, but %w", script.Columns[i].Name, p.noLevel)
		}
	}
	return paths, nil
}

func (b *attenBench) play(c *cli.Context, script *replay.Script, plan *replay.Plan, paths []attenPath) (err error) {
	out := c.App.Writer
	if c.Bool("json") {
		out = c.App.ErrWriter
	}
	// A lone unit's other channels may be someone else's. A bench's are all its own.
	toHalt := bare(paths)
	if b.file != nil && !c.Bool("keep") {
		if err := b.file.Guard(); err != nil {
			return err
		}
		for _, unit := range b.file.Instruments {
			toHalt = append(toHalt, attenuator.Channels(unit)...)
		}
	}
	defer func() {
		if c.Bool("keep") {
			say(out, "the attenuators stay as they are")
		} else if failed := attenuator.HaltPaths(c.Context, toHalt); failed != nil {
			err = errors.Join(err, fmt.Errorf("a path may still be open: %w", failed))
		} else {
			say(out, "the attenuators are at maximum")
		}
	}()
	say(out, "playing a %v; it takes %v", script, plan.Length.Round(time.Millisecond))
	for i, p := range paths {
		say(out, "%q on %s", script.Columns[i].Name, p.name)
	}
	result, err := plan.Play(c.Context, func(step replay.Step) {
		row := replayedRow{Row: step.Row.Label, Time: step.Due.Seconds(), Paths: []attenSetting{}}
		for i, total := range step.Totals {
			if !math.IsNaN(float64(total)) {
				row.Paths = append(row.Paths, paths[i].setting(total))
			}
		}
		if say(out, "%v", row); c.Bool("json") {
			_ = json.NewEncoder(c.App.Writer).Encode(row) // a closed pipe must not end the replay
		}
	})
	say(out, "%d of %d rows set, the slowest within %v of its time", result.Applied, len(script.Rows), result.Latest.Round(time.Millisecond))
	if result.Skipped > 0 {
		say(out, "%d skipped, as the next was already due", result.Skipped)
	}
	if err != nil && c.Err() != nil {
		return errors.New("the replay was interrupted")
	}
	return err
}

// replayedRow is a row that has been set and read back.
type replayedRow struct {
	Row   string         `json:"row"` // empty in a trace
	Time  float64        `json:"time_s"`
	Paths []attenSetting `json:"paths"`
}

func (r replayedRow) String() string {
	text := strings.TrimRight(fmt.Sprintf("%9.3f s  %s", r.Time, r.Row), " ")
	for _, s := range r.Paths {
		if text += fmt.Sprintf("  %d: %v", s.Path, s.Attenuation); s.EPRE != nil {
			text += fmt.Sprintf(" (%v)", s.EPRE)
		}
	}
	return text
}
