package rig

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/rigapi"
	"ltebench/internal/virtual/enb"
	"ltebench/results"
	"ltebench/results/journal"
)

// A mishap is a fault of the bench that comes while a case runs.
type mishap struct {
	name   string
	strike func(*victim)
}

var mishaps = []mishap{
	{"AT port gone", func(v *victim) { _ = v.box.Handset.Port.Close() }},
	{"attenuator silent", func(v *victim) { v.unit.SetFault(attenemu.Silent) }},
	{"attenuator refusing", func(v *victim) { v.unit.SetFault(attenemu.Refusing) }},
	{"attenuator stuck", func(v *victim) { v.unit.SetFault(attenemu.Stuck) }},
	{"attenuator stuck unseen", func(v *victim) { v.unit.SetFault(attenemu.StuckRF) }},
	{"attenuator restarted", func(v *victim) { v.meddle("1:2:3:4", 95) }},
	{"attenuator moved", func(v *victim) { v.meddle(fmt.Sprint(1+v.random.IntN(v.cells)), v.random.IntN(96)) }},
	{"eNB dead", func(v *victim) { v.toENB((*enb.ENB).Stop) }},
	{"eNB frozen", func(v *victim) { v.toENB((*enb.ENB).Freeze) }},
	{"eNB frozen for a while", func(v *victim) { v.freeze(surelySeen + time.Duration(v.random.Int64N(int64(10*time.Second)))) }},
	{"InfluxDB down", func(v *victim) { v.influx.fail(v.random, false) }},
	{"InfluxDB slow", func(v *victim) { v.influx.fail(v.random, true) }},
	{"disk full", func(v *victim) { v.disk.fill(false) }},
	{"disk full for a while", func(v *victim) { v.disk.fill(true) }},
}

// victim is all that a mishap may strike.
type victim struct {
	*simulator
	random *rand.Rand
	cells  int
	disk   *smallDisk
	influx *flakyInflux

	mu      sync.Mutex
	running []*enb.ENB
}

// watch keeps track of the eNBs that the rig starts.
func (v *victim) watch(a *assembly) {
	v.simulator = a.rig.Simulator.(*simulator)
	start := a.radio.start
	a.radio.start = func(ctx context.Context, index int, s station, w *rigapi.Warning) (onAir, error) {
		air, err := start(ctx, index, s, w)
		v.mu.Lock()
		defer v.mu.Unlock()
		if index == 0 {
			v.running = nil
		}
		if e := v.enbs[s.cells[0].Name]; e != nil {
			v.running = append(v.running, e)
		}
		return air, err
	}
}

func (v *victim) toENB(do func(*enb.ENB)) {
	v.mu.Lock()
	running := v.running
	v.mu.Unlock()
	if len(running) > 0 {
		do(running[v.random.IntN(len(running))])
	}
}

// surelySeen is the shortest freeze that is seen whenever it begins.
const surelySeen = 3*time.Second + time.Millisecond

func (v *victim) freeze(d time.Duration) { v.toENB(func(e *enb.ENB) { e.FreezeFor(d) }) }

// meddle sets channels as another program would.
func (v *victim) meddle(channels string, db int) {
	v.unit.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", fmt.Sprintf("/CHAN:%s:SETATT:%d", channels, db), nil))
}

// A path that stays shut looks like a handset that has stopped searching.
func TestPathThatStaysShutFailsNoHandset(t *testing.T) {
	job := virtualCatalogue(t, "smoke/coverage")
	for want, fault := range map[journal.Verdict]attenemu.Fault{journal.Inconclusive: attenemu.StuckRF, journal.Fail: attenemu.Healthy} {
		if job.Faults = nil; want == journal.Fail {
			job.Faults = []string{"stops-searching"}
		}
		var v victim
		var r results.Run
		job.tamper = v.watch
		job.Run(t.Context(), r.Apply, func(e journal.Event) {
			if e.Level != nil && e.Level.Row == "T1" {
				v.unit.SetFault(fault)
			}
		})
		if c := r.Cases[0]; c.Verdict != want || c.Step != "5" {
			t.Errorf("%s, want %s at step 5: %s", c.Verdict, want, c.Reason)
		}
	}
}

func TestENBThatFreezesAndRecovers(t *testing.T) {
	job := virtualCatalogue(t, "14.1")
	for _, c := range []struct {
		step, fault string
		frozen      time.Duration
		want        journal.Verdict
	}{
		{"1", "", surelySeen, journal.Error}, // the warning is due
		{"4", "shows-duplicates", surelySeen, journal.Error},
		{"4", "shows-duplicates", 25 * time.Second, journal.Error},
		{"3", "", 2*time.Second - time.Millisecond, journal.Pass},
	} {
		job.Faults = strings.Fields(c.fault)
		v := victim{random: rand.New(rand.NewPCG(0, 0))}
		var r results.Run
		job.tamper = v.watch
		job.Run(t.Context(), r.Apply, func(e journal.Event) {
			if e.StepStart != nil && e.StepStart.Label == c.step {
				go v.freeze(c.frozen)
			}
		})
		if got := r.Cases[0]; got.Verdict != c.want || c.want == journal.Error && !strings.Contains(got.Reason, "frozen") {
			t.Errorf("%+v: %s: %s", c, got.Verdict, got.Reason)
		}
	}
}

// With its cell taken away, a handset reselects whether or not it should have.
func TestPathThatMovesAfterTheLastRowPassesNoHandset(t *testing.T) {
	job := virtualCatalogue(t, "17.4.2a")
	job.Faults = []string{"stops-mbms-after-reselection"}
	var v victim
	var r results.Run
	job.tamper = v.watch
	job.Run(t.Context(), r.Apply, func(e journal.Event) {
		if e.StepStart != nil && e.StepStart.Label == "0A-0B" {
			time.AfterFunc(4*time.Second, func() { v.meddle("1", 78) })
		}
	})
	if c := r.Cases[0]; c.Verdict != journal.Error || !strings.Contains(c.Reason, "reads 78") {
		t.Errorf("%s: %s", c.Verdict, c.Reason)
	}
}
