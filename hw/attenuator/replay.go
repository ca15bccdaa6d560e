package attenuator

import (
	"cmp"
	"context"
	"time"

	"ltebench/internal/setup/replay"
)

// ReplayOptions adjusts Replay. The zero value plays a file as bench atten replay does.
type ReplayOptions struct {
	// Columns names those to play, in order. The default is all that hold levels
	// or attenuations.
	Columns []string
	// Dwell is how long each row of a table without times is held. The default is 5 s.
	Dwell time.Duration
	// Speed divides all times. The default is 1.
	Speed float64
}

// Replay plays a file that holds a power table, with rows T0, T1, …, or a timed
// trace; docs/attenuators.md has the formats. The columns go to the paths in
// order, whatever their names, and there must be as many of each.
//
// The whole file is checked first: if any value is out of reach, nothing moves.
// Replay returns when the last row has been held. It leaves the paths as they
// then are, also after an error, so follow it with HaltPaths.
func Replay(ctx context.Context, file string, paths []Path, opts ReplayOptions) error {
	script, err := replay.Read(file, opts.Columns...)
	if err != nil {
		return err
	}
	plan, err := replay.NewPlan(script, paths, SetPaths, replay.Pace{Dwell: cmp.Or(opts.Dwell, replay.DefaultDwell), Speed: opts.Speed})
	if err != nil {
		return err
	}
	_, err = plan.Play(ctx, nil)
	return err
}
