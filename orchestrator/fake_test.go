package orchestrator

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// fake is a rig whose messages and failures a test decides.
type fake struct {
	journal *eventlog.Log
	cancel  context.CancelCauseFunc

	mu        sync.Mutex
	calls     []string
	errs      map[string]error // by call
	rsrp      *rf.DBm
	stuck     bool // the level no longer reaches the device
	noService bool
}

func (f *fake) rig() rigapi.Rig {
	bench := rigapi.Bench{PICS: map[string]bool{"pc_Yes": true}, Carry: func(rigapi.Setup, []testplans.Row) ([]journal.Difference, error) { return nil, nil }}
	return rigapi.Rig{Bench: bench, Radio: f, Levels: f, Device: f, Network: fakeNetwork{}}
}

func (f *fake) change(do func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	do()
}

var errPanic = errors.New("a bug in a driver")

func (f *fake) call(name string) (err error) {
	f.change(func() { f.calls, err = append(f.calls, name), f.errs[name] })
	if errors.Is(err, errPanic) {
		panic(err)
	}
	return err
}

func (f *fake) fail(call string, err error) { f.change(func() { f.errs[call] = err }) }

// lastCalls leaves out the calls that only look.
func (f *fake) lastCalls(n int) string {
	calls := slices.DeleteFunc(slices.Clone(f.calls), func(c string) bool { return c == "signal" || c == "verify" || c == "ask" })
	return strings.Join(calls[max(len(calls)-n, 0):], " ")
}

func (f *fake) Start(context.Context, rigapi.Setup, *rigapi.Warning) ([]rf.Cell, error) {
	return nil, f.call("start")
}

func (f *fake) Stop(context.Context) error      { return f.call("stop") }
func (f *fake) Park(context.Context) error      { return f.call("park") }
func (f *fake) Verify(context.Context) error    { return f.call("verify") }
func (f *fake) SwitchOn(context.Context) error  { return f.call("on") }
func (f *fake) SwitchOff(context.Context) error { return f.call("off") }

func (f *fake) Apply(_ context.Context, row testplans.Row) ([]rf.DB, error) {
	f.change(func() {
		if epre, _ := row.Levels[0].Level.EPRE(); !f.stuck {
			f.rsrp = &epre
		}
	})
	return make([]rf.DB, len(row.Levels)), f.call("apply")
}

func (f *fake) Signal(context.Context) (s rf.Signal, err error) {
	f.change(func() { s.RSRP = f.rsrp })
	return s, f.call("signal")
}

func (f *fake) InService(context.Context) (ok bool, err error) {
	f.change(func() { ok = !f.noService })
	return ok, f.call("ask")
}

// fakeNetwork never has a device registered; the rig's tests cover the rest.
type fakeNetwork struct{ rigapi.Network }

func (fakeNetwork) State() testplans.State       { return testplans.SwitchedOff }
func (fakeNetwork) Forget(context.Context) error { return nil }

// cue is something that happens at a time after the case began.
type cue struct {
	at time.Duration
	do func(*fake)
}

func event(seconds float64, e journal.Event) cue {
	return cue{time.Duration(seconds * float64(time.Second)), func(f *fake) { f.journal.Append(e) }}
}

func uplink(seconds float64, name string, fields journal.Fields) cue {
	return event(seconds, journal.Event{Message: &journal.Message{Layer: journal.NAS, Direction: journal.Uplink, Name: name, Fields: fields}})
}
