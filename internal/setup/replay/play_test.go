package replay_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/setup/replay"
)

// A stage is two emulated units behind the real driver, each with one path of -55 dBm at 0 dB.
type stage struct {
	units [2]*attenemu.MiniCircuits
	paths []attenuator.Path
	moves [2][]move
}

type move struct {
	at time.Duration
	db rf.DB
}

// onStage runs in virtual time. A unit takes lag to acknowledge a move.
func onStage(t *testing.T, lag time.Duration, test func(*testing.T, *stage)) {
	synctest.Test(t, func(t *testing.T) {
		s, start := new(stage), time.Now()
		for i := range s.units {
			s.units[i] = attenemu.NewMiniCircuits("RC4DAT-6G-95")
			s.units[i].OnChange(func(_ int, db rf.DB) {
				s.moves[i] = append(s.moves[i], move{time.Since(start), db})
				time.Sleep(lag)
			})
			a, err := attenuator.Open(t.Context(), "minicircuits+http://emulated", attenuator.Options{DialContext: s.units[i].DialContext})
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = a.Close() }()
			s.paths = append(s.paths, attenuator.Path{Attenuator: a, Channel: 1, EPREAt0dB: -55})
		}
		test(t, s)
	})
}

func (s *stage) play(ctx context.Context, text string, pace replay.Pace) (replay.Result, error) {
	script, err := replay.Parse("f", []byte(text))
	if err != nil {
		return replay.Result{}, err
	}
	plan, err := replay.NewPlan(script, s.paths[:len(script.Columns)], attenuator.SetPaths, pace)
	if err != nil {
		return replay.Result{}, err
	}
	return plan.Play(ctx, nil)
}

func (s *stage) wantMoves(t *testing.T, unit int, want ...move) {
	t.Helper()
	if !slices.Equal(s.moves[unit], want) {
		t.Errorf("unit %d moved %v, want %v", unit, s.moves[unit], want)
	}
}

// sawtooth is a trace whose sample i needs i%50 dB.
func sawtooth(samples int, every time.Duration) string {
	var text strings.Builder
	text.WriteString("Time (ms),RSRP\n")
	for i := range samples {
		fmt.Fprintf(&text, "%d,%d\n", int64(i)*every.Milliseconds(), -55-i%50)
	}
	return text.String()
}

// Sleeping from one sample to the next would end 70 s late.
func TestATraceDoesNotDrift(t *testing.T) {
	const samples, every, lag = 1000, 100 * time.Millisecond, 70 * time.Millisecond
	onStage(t, lag, func(t *testing.T, s *stage) {
		start := time.Now()
		r, err := s.play(t.Context(), sawtooth(samples, every), replay.Pace{})
		if err != nil || r != (replay.Result{Applied: samples, Latest: lag}) || time.Since(start) != samples*every {
			t.Fatalf("%+v, %v after %v", r, err, time.Since(start))
		}
		var want []move
		for i := range samples {
			want = append(want, move{time.Duration(i) * every, rf.DB(i % 50)})
		}
		s.wantMoves(t, 0, want...)
	})
}

func TestASlowUnitSkipsSamplesButNoRowOfATable(t *testing.T) {
	const ms = time.Millisecond
	onStage(t, 250*ms, func(t *testing.T, s *stage) {
		if r, err := s.play(t.Context(), sawtooth(10, 100*ms), replay.Pace{}); err != nil || r.Applied != 5 || r.Skipped != 5 {
			t.Errorf("%+v, %v", r, err)
		}
		s.wantMoves(t, 0, move{0, 0}, move{250 * ms, 2}, move{500 * ms, 5}, move{750 * ms, 7}, move{1000 * ms, 9})
	})
	onStage(t, 250*ms, func(t *testing.T, s *stage) {
		if r, err := s.play(t.Context(), ",Time (ms),att\nT0,0,1\nT1,10,2\nT2,20,3\nT3,900,4", replay.Pace{}); err != nil || r.Latest != 730*ms {
			t.Errorf("%+v, %v", r, err)
		}
		s.wantMoves(t, 0, move{0, 1}, move{250 * ms, 2}, move{500 * ms, 3}, move{900 * ms, 4})
	})
}

func TestASkippedSampleStillCountsForAGapAfterIt(t *testing.T) {
	onStage(t, 2500*time.Millisecond, func(t *testing.T, s *stage) {
		if _, err := s.play(t.Context(), "t,att\n0,1\n1,2\n2,\n", replay.Pace{}); err != nil {
			t.Error(err)
		}
		s.wantMoves(t, 0, move{0, 1}, move{2500 * time.Millisecond, 2})
	})
}

func TestARowChangesItsCellsTogether(t *testing.T) {
	onStage(t, time.Second, func(t *testing.T, s *stage) {
		start := time.Now()
		_, err := s.play(t.Context(), ",Cell 1,Cell 2\nT0,-85,-\nT1,-91.1,-79\nT2,Off,-80", replay.Pace{Dwell: 10 * time.Second, Speed: 2})
		if err != nil || time.Since(start) != 15*time.Second {
			t.Errorf("%v after %v", err, time.Since(start))
		}
		s.wantMoves(t, 0, move{0, 30}, move{5 * time.Second, 36}, move{10 * time.Second, 95})
		s.wantMoves(t, 1, move{5 * time.Second, 24}, move{10 * time.Second, 25})
	})
}

func TestALevelOutOfReachMovesNothing(t *testing.T) {
	onStage(t, 0, func(t *testing.T, s *stage) {
		_, err := s.play(t.Context(), "t,Cell 1,Cell 2\n0,-85,-85\n1,-85,-54\n2,-151,-85", replay.Pace{})
		if _, ok := errors.AsType[*attenuator.UnreachableError](err); !ok || !strings.HasPrefix(err.Error(), `f:3: "Cell 2"`) || !strings.Contains(err.Error(), "2 values in all") {
			t.Error(err)
		}
		if _, err := s.play(t.Context(), sawtooth(2, time.Second), replay.Pace{Speed: 1e-300}); err == nil {
			t.Error("a pace that overflows was taken")
		}
		s.wantMoves(t, 0)
		s.wantMoves(t, 1)
	})
}

func TestPlayEndsAtACancellationOrAFault(t *testing.T) {
	onStage(t, 0, func(t *testing.T, s *stage) {
		start := time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), 90*time.Second)
		defer cancel()
		if r, err := s.play(ctx, sawtooth(5, time.Minute), replay.Pace{}); !errors.Is(err, context.DeadlineExceeded) || r.Applied != 2 || time.Since(start) != 90*time.Second {
			t.Errorf("%+v, %v after %v", r, err, time.Since(start))
		}
		s.units[0].SetFault(attenemu.Stuck)
		r, err := s.play(t.Context(), sawtooth(5, time.Minute), replay.Pace{})
		if _, ok := errors.AsType[*attenuator.ReadBackError](err); !ok || r.Applied != 0 {
			t.Errorf("%+v, %v", r, err)
		}
	})
}
