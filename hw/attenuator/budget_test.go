package attenuator_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
)

func TestAttenuation(t *testing.T) {
	a, _ := emulated(t, "RC4DAT-6G-95")
	var off rf.Level
	for _, c := range []struct {
		at0dB  rf.DBm
		level  rf.Level
		want   rf.DB
		remedy string
	}{
		{-52.5, rf.At(-79), 26.5, ""},
		{-52.4, rf.At(-85), 32.5, ""},
		{-52.3, rf.At(-85), 32.75, ""},
		{-52.3, rf.At(-52.3), 0, ""},
		{-52.3, rf.At(-147.3), 95, ""},
		{-50, off, 95, ""},
		{-49.5, off, 0, "add 0.5 dB of fixed loss"},
		{-52.5, rf.At(-52.4), 0, "remove 0.1 dB of fixed loss"},
		{-20, rf.At(-120), 0, "add 5 dB of fixed loss"},
		{-20, rf.At(rf.DBm(math.NaN())), 0, "cannot reach"},
	} {
		got, err := attenuator.Path{Attenuator: a, Channel: 1, EPREAt0dB: c.at0dB}.Attenuation(c.level)
		if c.remedy == "" {
			if err != nil || got != c.want {
				t.Errorf("%v from %v: got %v, %v; want %v", c.level, c.at0dB, got, err, c.want)
			}
			continue
		}
		wantError(t, err, c.remedy)
		if e, ok := errors.AsType[*attenuator.UnreachableError](err); !ok || e.Strongest != c.at0dB || e.Weakest != c.at0dB-95 {
			t.Errorf("%v from %v: got %#v", c.level, c.at0dB, err)
		}
	}
}

func TestEveryReachableLevelArrivesWithinHalfAStep(t *testing.T) {
	a, unit := emulated(t, "RCDAT-6000-110")
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		path := attenuator.Path{Attenuator: a, Channel: 1, EPREAt0dB: rf.DBm(-30 - 40*random.Float64())}
		want := path.EPREAt0dB.Plus(rf.DB(-110 * random.Float64()))
		if _, err := attenuator.Apply(t.Context(), []attenuator.Target{{Path: path, Level: rf.At(want)}}); err != nil {
			t.Fatal(err)
		}
		if got := path.EPREAt0dB.Plus(-unit.Attenuation(1)); got.Above(want).Abs() > 0.125 {
			t.Fatalf("wanted %v, got %v", want, got)
		}
	}
}

func target(a attenuator.Attenuator, channel int, level rf.Level) attenuator.Target {
	return attenuator.Target{Path: attenuator.Path{Attenuator: a, Channel: channel, EPREAt0dB: -55}, Level: level}
}

func TestApplySetsAttenuatorsConcurrently(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, first := emulated(t, "RC4DAT-6G-95")
		b, second := emulated(t, "RCDAT-6000-110")
		slow := func(int, rf.DB) { time.Sleep(time.Second) }
		first.OnChange(slow)
		second.OnChange(slow)
		start := time.Now()
		got, err := attenuator.Apply(t.Context(), []attenuator.Target{target(a, 2, rf.At(-85)), target(b, 1, rf.At(-79)), target(a, 1, rf.Level{})})
		if diff := cmp.Diff([]rf.DB{30, 24, 95}, got); err != nil || diff != "" {
			t.Error(err, diff)
		}
		if took := time.Since(start); took != time.Second || first.Attenuation(2) != 30 || second.Attenuation(1) != 24 {
			t.Errorf("took %v; the paths have %v and %v", took, first.Attenuation(2), second.Attenuation(1))
		}

		second.SetFault(attenemu.Stuck)
		if got, err = attenuator.Apply(t.Context(), []attenuator.Target{target(a, 2, rf.At(-90)), target(b, 1, rf.At(-90))}); got != nil {
			t.Errorf("a stuck unit confirmed %v", got)
		}
		wantError(t, err, "reads back 24 dB")
	})
}

func TestApplyMovesNothingIfTheRowIsImpossible(t *testing.T) {
	a, unit := emulated(t, "RC4DAT-6G-95")
	unit.OnChange(func(channel int, db rf.DB) { t.Errorf("channel %d moved to %v", channel, db) })
	for want, bad := range map[string]attenuator.Target{
		"cannot reach -40 dBm": target(a, 2, rf.At(-40)),
		"no channel 5":         target(a, 5, rf.At(-85)),
		"twice":                target(a, 1, rf.At(-90)),
	} {
		_, err := attenuator.Apply(t.Context(), []attenuator.Target{target(a, 1, rf.At(-85)), bad})
		wantError(t, err, want)
	}
}

// brokenChannel fails on channel 2.
type brokenChannel struct{ attenuator.Attenuator }

func (b brokenChannel) Set(ctx context.Context, channel int, db rf.DB) error {
	if channel == 2 {
		return errors.New("channel 2 is broken")
	}
	return b.Attenuator.Set(ctx, channel, db)
}

func TestHaltTriesEveryChannelAfterCancellation(t *testing.T) {
	a, unit := emulated(t, "RC4DAT-6G-95")
	for channel := 1; channel <= 4; channel++ {
		if err := a.Set(t.Context(), channel, 10); err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	cancel()
	wantError(t, attenuator.Halt(ctx, brokenChannel{a}), "channel 2 is broken")
	got := []rf.DB{unit.Attenuation(1), unit.Attenuation(2), unit.Attenuation(3), unit.Attenuation(4)}
	if diff := cmp.Diff([]rf.DB{95, 10, 95, 95}, got); diff != "" {
		t.Error(diff)
	}
}
