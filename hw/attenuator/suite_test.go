package attenuator_test

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/testkit/assert"
)

// The tests in this file run against every driver.

func wantReading(t *testing.T, a attenuator.Attenuator, channel int, want rf.DB) {
	t.Helper()
	if got, err := a.Get(t.Context(), channel); err != nil || got != want {
		t.Errorf("channel %d reads %v, %v; want %v", channel, got, err, want)
	}
}

func setRow(t *testing.T, a attenuator.Attenuator, totals ...rf.DB) error {
	_, err := attenuator.SetPaths(t.Context(), attenuator.Channels(a)[:len(totals)], totals)
	return err
}

// exercise uses every command of a driver.
func exercise(t *testing.T, w *wire) {
	t.Helper()
	a := w.open()
	if diff := cmp.Diff(w.info, a.Info()); diff != "" {
		t.Error(diff)
	}
	assert.NoError(t, a.Set(t.Context(), 4, 12.5))
	assert.NoError(t, setRow(t, a, 0, 1, 20.5))
	w.wantPaths(0, 1, 20.5, 12.5)
	wantReading(t, a, 3, 20.5)
	assert.NoError(t, attenuator.Halt(t.Context(), a))
	w.wantPaths(slices.Repeat([]rf.DB{w.info.Max}, 4)...)
}

func TestEveryCommand(t *testing.T) { eachKind(t, exercise) }

func TestEverySettingArrives(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		for i := 0; rf.DB(i)*w.info.Step <= w.info.Max; i += 7 {
			db, channel := w.info.Round(rf.DB(i)*w.info.Step), 1+i%4
			assert.NoError(t, a.Set(t.Context(), channel, db))
			if got := w.unit.Attenuation(channel); got != db {
				t.Fatalf("channel %d has %v, want %v", channel, got, db)
			}
		}
	})
}

func TestOpeningAndClosingMoveNothing(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		assert.NoError(t, a.Set(t.Context(), 2, 10))
		w.unit.OnChange(func(channel int, db rf.DB) { t.Errorf("channel %d moved to %v", channel, db) })
		assert.NoError(t, a.Close())
		assert.NoError(t, a.Close())
		wantError(t, a.Set(t.Context(), 2, 20), "closed")
		wantReading(t, w.open(), 2, 10)
	})
}

func TestNothingImpossibleIsSent(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		for _, err := range []error{
			a.Set(t.Context(), 1, w.info.Max+w.info.Step), a.Set(t.Context(), 1, -1), a.Set(t.Context(), 1, 10.03),
			a.Set(t.Context(), 0, 10), a.Set(t.Context(), 5, 10), setRow(t, a, 10, 200),
		} {
			if _, ok := errors.AsType[*attenuator.SettingError](err); !ok {
				t.Errorf("%v is not a SettingError", err)
			}
		}
		if sent := w.sent(); sent != nil {
			t.Errorf("sent %q", sent)
		}
	})
}

func TestEveryFaultIsReportedAndOutlived(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		for i, fault := range []attenemu.Fault{attenemu.Stuck, attenemu.Refusing, attenemu.Silent} {
			w.unit.SetFault(fault)
			start := time.Now()
			for _, err := range []error{a.Set(t.Context(), 1, 5), setRow(t, a, 6, 7)} {
				wantError(t, err, a.String())
				if _, differs := errors.AsType[*attenuator.ReadBackError](err); fault == attenemu.Stuck && !differs {
					t.Errorf("a stuck unit gave %v", err)
				} else if fault == attenemu.Silent {
					wantError(t, err, "no answer in 3s")
				}
			}
			if took := time.Since(start); took > 10*time.Second {
				t.Errorf("fault %d took %v to find", fault, took)
			}
			w.unit.SetFault(attenemu.Healthy)
			assert.NoError(t, setRow(t, a, rf.DB(20+i), 30))
			w.wantPaths(rf.DB(20+i), 30)
		}
		w.unit.SetFault(attenemu.StuckRF)
		assert.NoError(t, a.Set(t.Context(), 2, 40))
		w.wantPaths(22, 30)
	})
}

func TestALateReplyIsNotTakenForTheNext(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		assert.NoError(t, setRow(t, a, 10, 20))
		for _, late := range []time.Duration{3010 * time.Millisecond, 4 * time.Second, 7 * time.Second} {
			w.delayNextReply(late)
			_, err := a.Get(t.Context(), 1)
			wantError(t, err, "no answer")
			// The reply comes during one of these, which may time out but not mislead.
			for range 2 {
				if got, err := a.Get(t.Context(), 2); err == nil && got != 20 {
					t.Errorf("channel 2 reads %v", got)
				}
			}
			assert.NoError(t, setRow(t, a, 11, 21))
			wantReading(t, a, 1, 11)
			assert.NoError(t, setRow(t, a, 10, 20))
		}
		// Taken for the read-back, the late reply would be 10 dB.
		w.delayNextReply(2 * time.Second)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := a.Get(ctx, 1); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a cancelled Get gave %v", err)
		}
		assert.NoError(t, a.Set(t.Context(), 1, 15))
		wantReading(t, a, 2, 20)
	})
}

func TestAUnitThatComesBackIsReopened(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		w.unplug()
		w.plug()
		assert.NoError(t, a.Set(t.Context(), 1, 10))
		w.unplug()
		wantError(t, a.Set(t.Context(), 1, 20), a.String())
		w.plug()
		assert.NoError(t, setRow(t, a, 30, 40))
		w.wantPaths(30, 40)
	})
}

func TestCloseEndsAWait(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		w.unit.SetFault(attenemu.Silent)
		start := time.Now()
		time.AfterFunc(time.Second, func() { _ = a.Close() })
		if err := a.Set(t.Context(), 1, 10); err == nil || time.Since(start) != time.Second {
			t.Errorf("%v after %v", err, time.Since(start))
		}
	})
}

func TestConcurrentUse(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		var wg sync.WaitGroup
		for channel := 1; channel <= 4; channel++ {
			wg.Go(func() {
				for db := range 10 {
					if err := a.Set(t.Context(), channel, rf.DB(db*channel)); err != nil {
						t.Error(err)
					}
				}
			})
		}
		wg.Wait()
		w.wantPaths(9, 18, 27, 36)
	})
}

func TestARowChangesTogether(t *testing.T) {
	eachKind(t, func(t *testing.T, w *wire) {
		a := w.open()
		var mu sync.Mutex
		var between []string // the commands from the first move to the last
		moves := 0
		w.unit.OnChange(func(int, rf.DB) {
			mu.Lock()
			defer mu.Unlock()
			if sent := w.sent(); moves == 0 {
				between = sent[len(sent)-1:]
			} else {
				between = append(between, sent...)
			}
			moves++
		})
		for _, change := range []func() error{
			func() error { return setRow(t, a, 10, 20, 30) },
			func() error { return attenuator.Halt(t.Context(), a) },
		} {
			assert.NoError(t, change())
			mu.Lock()
			if moves != 3 || len(between) != w.rowSets {
				t.Errorf("%d moves by %q, want 3 by %d commands", moves, between, w.rowSets)
			}
			moves = 0
			mu.Unlock()
		}
	})
}

// Each driver is the first stage, with each as the second.
func TestTwoInSeries(t *testing.T) {
	eachKind(t, func(t *testing.T, first *wire) {
		a := first.open()
		for _, k := range kinds() {
			second := connect(t, k)
			p := attenuator.Path{Attenuator: a, Channel: 1, Series: &attenuator.Stage{Attenuator: second.open(), Channel: 2}}
			loss := func() rf.DB { return first.unit.Attenuation(1) + second.unit.Attenuation(2) }
			set := func(want rf.DB) {
				t.Helper()
				confirmed, err := p.Set(t.Context(), want)
				assert.NoError(t, err)
				if read, err := p.Get(t.Context()); err != nil || confirmed != want || read != want || loss() != want {
					t.Errorf("%v: set %v; it has %v, confirmed %v and reads %v, %v", p, want, loss(), confirmed, read, err)
				}
			}
			for _, want := range []rf.DB{0, 120.5, 30, first.info.Max + k.info.Max, 96} {
				set(want)
			}
			_, err := p.Set(t.Context(), p.Max()+1)
			if wantError(t, err, "out of range"); loss() != 96 {
				t.Errorf("%v: a refusal moved it to %v", p, loss())
			}
			for i, w := range []*wire{first, second} {
				set(0)
				w.unplug()
				_, err := p.Set(t.Context(), 150)
				wantError(t, err, p.Stages()[i].Attenuator.String())
				if attenuator.HaltPaths(t.Context(), []attenuator.Path{p}) == nil || loss() < 95 {
					t.Errorf("%v: halted with a stage gone, it has %v or gave no error", p, loss())
				}
				w.plug()
			}
			assert.NoError(t, attenuator.HaltPaths(t.Context(), []attenuator.Path{p}))
			if loss() != p.Max() {
				t.Errorf("%v: halted, it has %v", p, loss())
			}
		}
	})
}

func TestFraming(t *testing.T) {
	lineEnd, options := regexp.MustCompile("\r?\n"), regexp.MustCompile(`(?s)\x{fffd}\x{fffd}.`)
	ends := func(end string) func(_, reply string, send func(string)) {
		return func(_, reply string, send func(string)) { send(lineEnd.ReplaceAllString(reply, end)) }
	}
	for name, onReply := range map[string]func(command, reply string, send func(string)){
		"LF": ends("\n"), "CR": ends("\r"), "CR NUL": ends("\r\x00"), "LF CR": ends("\n\r"), "blank lines": ends(" \r\n\r\n"),
		"echo":   func(command, reply string, send func(string)) { send(command + reply) },
		"prompt": func(_, reply string, send func(string)) { send(reply + "> ") },
		"no prompt": func(_, reply string, send func(string)) {
			send(strings.TrimSuffix(strings.TrimSuffix(reply, "JFW>>"), ">"))
		},
		"banner": func(command, reply string, send func(string)) {
			if command == "" {
				send("Welcome, 2 users\r\nFirmware 1.2, built 2019\r\n")
			}
			send(reply)
		},
		"byte by byte": func(_, reply string, send func(string)) {
			for i := range len(reply) {
				send(reply[i : i+1])
				time.Sleep(5 * time.Millisecond)
			}
		},
		"slow": func(_, reply string, send func(string)) { time.Sleep(400 * time.Millisecond); send(reply) },
		"negotiation": func(_, reply string, send func(string)) {
			send("\xff\xfb\x01\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0" + reply[:1] + "\xff\xf1" + reply[1:])
		},
	} {
		for _, k := range kinds() {
			if k.text == "" || k.text == "serial" && name == "negotiation" {
				continue
			}
			t.Run(name+"/"+k.info.Model, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					w := connect(t, k)
					w.onReply = onReply
					w.onCommand = func(command string) string { return options.ReplaceAllString(command, "") }
					exercise(t, w)
				})
			})
		}
	}
}
