package attenuator_test

import (
	"errors"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/testkit/assert"
)

// inSeries joins channel 1 of one unit to channel 2 of another, or of the same.
func inSeries(t *testing.T, first, second string) (p attenuator.Path, a, b *wire) {
	a = connect(t, kindOf(first))
	p = attenuator.Path{Attenuator: a.open(), Channel: 1, EPREAt0dB: -10}
	b, p.Series = a, &attenuator.Stage{Attenuator: p.Attenuator, Channel: 2}
	if second != "" {
		b = connect(t, kindOf(second))
		p.Series.Attenuator = b.open()
	}
	return p, a, b
}

func TestSeriesNeverPassesThroughAStrongerLevel(t *testing.T) {
	for _, c := range []struct {
		first, second string
		within        rf.DB
	}{
		{"minicircuits+telnet", "", 0.125}, {"weinschel", "", 0.05}, {"adaura", "jfw", 0.125},
		{"jfw", "minicircuits+usb", 0.125}, {"weinschel", "adaura", 0.05},
	} {
		synctest.Test(t, func(t *testing.T) {
			p, a, b := inSeries(t, c.first, c.second)
			loss := func() rf.DB { return a.unit.Attenuation(1) + b.unit.Attenuation(2) }
			var mu sync.Mutex
			var least rf.DB
			watch := func(int, rf.DB) {
				mu.Lock()
				defer mu.Unlock()
				least = min(least, loss())
			}
			a.unit.OnChange(watch)
			b.unit.OnChange(watch)
			random := rand.New(rand.NewPCG(3, 4))
			for i := range 100 {
				if i%3 == 0 { // someone has set the stages by hand
					assert.NoError(t, p.Attenuator.Set(t.Context(), 1, rf.DB(random.IntN(95))))
					assert.NoError(t, p.Series.Attenuator.Set(t.Context(), 2, rf.DB(random.IntN(95))))
				}
				old, want := loss(), p.Max()*rf.DB(random.Float64())
				mu.Lock()
				least = old
				mu.Unlock()
				got, err := attenuator.Apply(t.Context(), []attenuator.Target{{Path: p, Level: rf.At(p.EPREAt0dB.Plus(-want))}})
				assert.NoError(t, err)
				read, err := p.Get(t.Context())
				assert.NoError(t, err)
				if (loss()-want).Abs() > c.within+1e-9 || (got[0]-loss()).Abs() > 1e-6 || read != got[0] {
					t.Fatalf("%v: wanted %v; it has %v, confirmed %v and reads %v", p, want, loss(), got, read)
				}
				if least < min(old, loss())-1e-6 {
					t.Fatalf("%v: from %v to %v by way of %v", p, old, loss(), least)
				}
			}
		})
	}
}

func TestSeriesRange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, a, b := inSeries(t, "adaura", "jfw")
		if weakest, strongest := p.Range(); weakest != -200.5 || strongest != -10 || p.Max() != 190.5 {
			t.Errorf("%v to %v, %v", weakest, strongest, p.Max())
		}
		if db, err := p.Attenuation(rf.Level{}); db != 190.5 || err != nil {
			t.Errorf("Off is %v, %v", db, err)
		}
		for _, want := range []rf.DB{0, 0.25, 95.25, 95.5, 95.75, 190.25, 190.5} {
			if got, err := p.Set(t.Context(), want); got != want || err != nil || a.unit.Attenuation(1)+b.unit.Attenuation(2) != want {
				t.Errorf("set %v: got %v, %v", want, got, err)
			}
		}
		_, err := p.Set(t.Context(), 190.75)
		wantError(t, err, "0 to 190.5 dB", "in series with jfw")
		if _, ok := errors.AsType[*attenuator.SettingError](err); !ok {
			t.Errorf("%v is not a SettingError", err)
		}
		_, err = attenuator.SetPaths(t.Context(), []attenuator.Path{p, attenuator.Channels(p.Series.Attenuator)[1]}, []rf.DB{1, 2})
		wantError(t, err, "channel 2 is in the row twice")

		assert.NoError(t, setRow(t, p.Series.Attenuator, 1, 2))
		assert.NoError(t, p.Attenuator.Set(t.Context(), 1, 3))
		assert.NoError(t, attenuator.HaltPaths(t.Context(), []attenuator.Path{p}))
		a.wantPaths(95)
		b.wantPaths(1, 95.5)

		p.Series.Channel = 5
		_, err = p.Attenuation(rf.At(-85))
		wantError(t, err, "jfw", "no channel 5")
	})
}

func TestSeriesStaysShutIfTheRisingStageFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, a, b := inSeries(t, "minicircuits+telnet", "minicircuits+http")
		assert.NoError(t, p.Attenuator.Set(t.Context(), 1, 0))
		a.unit.SetFault(attenemu.Stuck)
		_, err := p.Set(t.Context(), 90)
		wantError(t, err, "reads back 0 dB")
		b.wantPaths(95, 95)
	})
}

func TestSeriesStagesThatMoveOneWayMoveTogether(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, a, b := inSeries(t, "minicircuits+telnet", "minicircuits+http")
		slow := func(int, rf.DB) { time.Sleep(time.Second) }
		a.unit.OnChange(slow)
		b.unit.OnChange(slow)
		start := time.Now()
		if _, err := p.Set(t.Context(), 50); err != nil || time.Since(start) != time.Second {
			t.Errorf("%v after %v", err, time.Since(start))
		}
	})
}
