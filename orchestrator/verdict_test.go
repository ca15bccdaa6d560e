package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/device/indication"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/results"
	"ltebench/results/journal"
)

const powerOn = "{state: switched-off, steps: [{step: 1, device: switch-on}]}"

// play runs steps twice over, as two cases, and cues the first.
func play(t *testing.T, preamble, steps string, cues ...cue) (r results.Run, f *fake, err error) {
	t.Helper()
	c, err := compileSteps(t, preamble, steps)
	if err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancelCause(t.Context())
		defer cancel(nil)
		f = &fake{journal: eventlog.New(r.Apply), cancel: cancel, errs: map[string]error{}}
		for _, c := range cues {
			if c.at == 0 {
				c.do(f)
			} else {
				defer time.AfterFunc(c.at, func() { c.do(f) }).Stop()
			}
		}
		err = Run(ctx, f.journal, f.rig(), []*Case{c, c}, journal.Schedule{}, nil)
	})
	return r, f, err
}

func ksi(n float64) journal.Fields { return journal.Fields{"ksi": journal.Number(n)} }

func TestVerdicts(t *testing.T) {
	const (
		attach   = "ATTACH REQUEST"
		expect   = "- {step: 1, expect: ATTACH REQUEST, within: 10s, tp: 1, verdict: P}"
		forbid   = "- {step: 1, expect: ATTACH REQUEST, for: 10s, tp: 1, verdict: F}"
		stepDown = "- {step: a, wait: 3s}\n- {step: b, power: T1}\n"

		forbidAgain = "- {step: 0, expect: ATTACH REQUEST, as: a}\n- {step: 1, expect: ATTACH REQUEST, with: {ksi: $a.ksi}, for: 9s, tp: 1, verdict: F}"
	)
	forbidWhere := func(condition string) string {
		return "- {step: 1, expect: ATTACH REQUEST, where: '" + condition + "', for: 10s, tp: 1, verdict: F}"
	}
	broken := errors.New("it broke")
	after := func(seconds time.Duration, do func(*fake)) cue { return cue{seconds * time.Second, do} }
	for _, c := range []struct {
		name, steps string
		cues        []cue
		want        string // verdict, seconds taken, and a part of the reason
	}{
		{"P met", expect, []cue{uplink(2, attach, nil)}, "pass 2"},
		{"P late", expect, []cue{uplink(3, "DETACH REQUEST", nil), uplink(11, attach, nil)}, "fail 10 step 1: expected ATTACH REQUEST within 10s; seen: only DETACH REQUEST"},
		{"P discarded by the core", expect, []cue{uplink(1, attach, journal.Fields{"discarded": journal.Bool(true)})}, "fail 10 discarded"},
		{"P met before its stimulus", stepDown + expect, []cue{uplink(1, attach, nil)}, "fail 13 seen: nothing"},
		{"P met during a wait", "- {step: a, wait: 3s}\n" + expect, []cue{uplink(1, attach, nil)}, "pass 3"},
		{"one message for two steps", "- {step: 0, expect: ATTACH REQUEST}\n" + expect, []cue{uplink(1, attach, nil)}, "fail 11 step 1"},
		{"out of order", "- {step: 0, expect: ATTACH COMPLETE}\n" + expect, []cue{uplink(1, attach, nil), uplink(2, "ATTACH COMPLETE", nil)}, "fail 12 step 1"},
		{"no verdict mark", "- {step: 0, expect: ATTACH COMPLETE, within: 1s}\n" + expect, nil, "fail 1 step 0"},
		{"a step that sets up", "- {step: 0, expect: ATTACH COMPLETE, within: 1s, otherwise: inconclusive, note: why}\n" + expect, nil, "inconclusive 1 seen: nothing (why)"},
		{"a block that sets up", "- {otherwise: inconclusive, steps: [{step: 0, expect: ATTACH COMPLETE, within: 1s}]}\n" + expect, nil, "inconclusive 1 step 0"},
		{"a table that sets up", "- {for_each: {n: [1s]}, otherwise: inconclusive, note: why, steps: [{step: 0, expect: ATTACH COMPLETE, within: $n}]}\n" + expect,
			nil, "inconclusive 1 seen: nothing (why)"},
		{"a check after the set-up", "- {step: 0, wait: 1s, otherwise: inconclusive}\n" + expect, nil, "fail 11 step 1"},
		{"with judges the first", "- {step: 1, expect: ATTACH REQUEST, with: {ksi: 7}, tp: 1, verdict: P}",
			[]cue{uplink(1, attach, ksi(1)), uplink(2, attach, ksi(7))}, "fail 1 ksi 1, not 7"},
		{"with an absent field", "- {step: 1, expect: ATTACH REQUEST, with: {ksi: 0}, tp: 1, verdict: P}", []cue{uplink(1, attach, nil)}, "fail 1 no ksi"},
		{"where chooses", "- {step: 1, expect: ATTACH REQUEST, where: ksi > 6, tp: 1, verdict: P}",
			[]cue{uplink(1, attach, nil), uplink(2, attach, ksi(1)), uplink(3, attach, ksi(7))}, "pass 3"},
		{"from chooses", "- {step: 1, expect: DETACH REQUEST, from: network, within: 2s, tp: 1, verdict: P}", []cue{uplink(1, "DETACH REQUEST", nil)}, "fail 2"},
		{"counters compared", "- {step: 1, expect: ATTACH REQUEST, as: a}\n- {step: 2, expect: ATTACH REQUEST, as: b}\n- {step: 3, check: b.ksi > a.ksi, tp: 1, verdict: P}",
			[]cue{uplink(1, attach, ksi(2)), uplink(2, attach, ksi(2))}, "fail 2 expected b.ksi > a.ksi; seen: b has cell , ksi 2"},
		{"repeat", "- {step: 1, repeat: 3, expect: ATTACH REQUEST, within: 5s, tp: 1, verdict: P}", []cue{uplink(1, attach, nil), uplink(2, attach, nil)}, "fail 7"},
		{"PICS choose steps", "- {step: a, if: pc_yes and not pc_No, wait: 1s}\n- {step: b, if: pc_No, wait: 5s}\n" + expect, []cue{uplink(0.5, attach, nil)}, "pass 1"},
		{"PICS leave no check", "- {step: 1, if: pc_No, expect: in service, tp: 1, verdict: P}", nil, "skipped 0 exclude every check"},
		{"the run leaves no check", "- {step: 1, expect: ATTACH REQUEST, optional: true, within: 1s, as: a}\n- {step: 2, if: a.seen, expect: in service, tp: 1, verdict: P}", nil, "inconclusive 1 no check"},
		{"a missing ability", "- {step: 1, expect: RRCConnectionRequest, tp: 1, verdict: P}", nil, "skipped 0 no trace of RRC"},
		{"absent fields", "- {step: 1, expect: ATTACH REQUEST, as: a}\n- {step: 2, check: a.ksi == a.ksi or a.ksi != 7, tp: 1, verdict: P}", []cue{uplink(1, attach, nil)}, "fail 1"},
		{"where an absent field", "- {step: 1, expect: ATTACH REQUEST, where: ksi != 7, within: 2s, tp: 1, verdict: P}", []cue{uplink(1, attach, nil)}, "fail 2"},
		{"guard in an optional step", "- {step: 0, expect: ATTACH REQUEST, optional: true, within: 1h}\n" + expect, nil, "inconclusive 360 guard timer"},
		{"guard", "- {step: 1, expect: ATTACH REQUEST, within: 1h, tp: 1, verdict: P}", nil, "fail 360 guard timer of 6m0s"},

		{"F holds", forbid, nil, "pass 10"},
		{"F broken", forbid, []cue{uplink(9, attach, nil)}, "fail 9 expected no ATTACH REQUEST for 10s; seen: ATTACH REQUEST"},
		{"F in another letter case", "- {step: 1, expect: ATTACH REQUEST, with: {attach_type: eps}, for: 9s, tp: 1, verdict: F}",
			[]cue{uplink(1, attach, journal.Fields{"attach_type": journal.Text("EPS")})}, "fail 1"},
		{"F where a field is absent", forbidWhere("ksi != 7"), []cue{uplink(1, attach, nil)}, "inconclusive 10 ATTACH REQUEST, which cannot be judged: ksi is absent"},
		{"F broken after an absent field", forbidWhere("ksi != 7"), []cue{uplink(1, attach, nil), uplink(2, attach, ksi(1))}, "fail 2"},
		{"F broken beside an absent field", forbidWhere(`attach_type == "EPS" or ksi == 1`), []cue{uplink(1, attach, ksi(1))}, "fail 1"},
		{"F kept beside an absent field", forbidWhere(`attach_type == "EPS" and ksi == 2`), []cue{uplink(1, attach, ksi(1))}, "pass 10"},
		{"F that allows an absent field", forbidWhere("has(ksi) and ksi != 7"), []cue{uplink(1, attach, nil)}, "pass 10"},
		{"F that forbids an absent field", forbidWhere("not has(ksi) or ksi != 7"), []cue{uplink(1, attach, nil)}, "fail 1"},
		{"F with a value that the message lacks", "- {step: 1, expect: ATTACH REQUEST, with: {ksi: 1}, where: ksi != 7, for: 9s, tp: 1, verdict: F}", []cue{uplink(1, attach, nil)}, "pass 9"},
		{"F with an absent earlier field", forbidAgain, []cue{uplink(1, attach, nil), uplink(2, attach, ksi(1))}, "inconclusive 10 cannot be judged: $a.ksi is absent"},
		{"F with an absent earlier field, and no message", forbidAgain, []cue{uplink(1, attach, nil)}, "pass 10"},
		{"F with an earlier field", forbidAgain, []cue{uplink(1, attach, ksi(1)), uplink(2, attach, ksi(2)), uplink(3, attach, ksi(1))}, "fail 3"},
		{"F with an earlier reboot", stepDown + forbid, []cue{event(1, indication.Plain(indication.Restarted))}, "inconclusive 13 restarted"},
		{"F with a dead port", forbid, []cue{after(9, func(f *fake) { f.fail("ask", broken) })}, "error 10 it broke"},
		{"F out of service", forbid, []cue{after(9, func(f *fake) { f.change(func() { f.noService = true }) })}, "inconclusive 10 not in service"},
		{"F with a gap in service", forbid, []cue{event(2, indication.Service(false)), event(3, indication.Service(true))}, "inconclusive 10 not in service"},
		{"F with a reboot", forbid, []cue{event(2, indication.Plain(indication.Restarted))}, "inconclusive 10 restarted"},
		{"F after an unseen level", stepDown + forbid, []cue{after(1, func(f *fake) { f.change(func() { f.stuck = true }) })}, "inconclusive 13 RSRP stayed near -85 dBm after row T1"},

		{"parallel check", "- steps: [{step: 1, wait: 5s}]\n  parallel: [{step: 1, expect: ATTACH REQUEST, tp: 1, verdict: P}]", []cue{uplink(7, attach, nil)}, "pass 7"},
		{"parallel F spans the main steps", "- steps: [{step: 1, wait: 5s}]\n  parallel: [{step: 1, expect: ATTACH REQUEST, tp: 1, verdict: F}]", []cue{uplink(6, attach, nil)}, "pass 5"},
		{"parallel F ends the main steps", "- steps: [{step: 1, wait: 5s}]\n  parallel: [{step: 1, expect: ATTACH REQUEST, tp: 1, verdict: F}]", []cue{uplink(2, attach, nil)}, "fail 2 parallel step 1"},
		{"parallel starts with its block", "- {step: 0, wait: 3s}\n- steps: [{step: 1, wait: 5s}]\n  parallel: [{step: 1, expect: ATTACH REQUEST, tp: 1, verdict: F}]", []cue{uplink(1, attach, nil)}, "pass 8"},
		{"main ends the parallel steps", "- steps: [{step: 7, expect: ATTACH COMPLETE, within: 2s}]\n  parallel: [{step: 1, expect: ATTACH REQUEST, tp: 1, verdict: P}]", nil, "fail 2 step 7"},

		{"a dead eNB", expect, []cue{event(4, journal.Event{Trouble: &journal.Trouble{Part: "eNB", Reason: "it died"}})}, "error 4 eNB: it died"},
		{"a moved attenuator", expect, []cue{after(4, func(f *fake) { f.fail("verify", broken) })}, "error 10 nothing, but it broke"},
		{"a moved attenuator before a pass", expect, []cue{after(1, func(f *fake) { f.fail("verify", broken) }), uplink(2, attach, nil)}, "error 2 it broke"},
		{"a silent port", expect, []cue{after(0, func(f *fake) { f.fail("signal", broken) })}, "error 3 device port"},
		{"a radio that does not start", expect, []cue{after(0, func(f *fake) { f.fail("start", broken) })}, "error 0 preamble: it broke"},
		{"a refusal in the preamble", expect, []cue{after(0, func(f *fake) { f.fail("on", rigapi.ErrDevice) })}, "inconclusive 0 preamble"},
		{"an unsupported command", expect, []cue{after(0, func(f *fake) { f.fail("on", errors.ErrUnsupported) })}, "skipped 0"},
		{"a level that never came", expect, []cue{after(0, func(f *fake) { f.stuck = true })}, "inconclusive 10 never measured or called a cell"},
		{"a level step not seen", stepDown + expect, []cue{after(1, func(f *fake) { f.change(func() { f.stuck = true }) })}, "inconclusive 13 check the attenuator"},
		{"a leaking box", "- {step: a, wait: 3s}\n- {step: b, power: T2}\n" + expect,
			[]cue{after(4, func(f *fake) { f.change(func() { f.rsrp = new(rf.DBm(-100)) }) })}, "inconclusive 13 still measures -100 dBm"},
		{"RSRP that does not move", "- {step: a, read: rsrp}\n- {step: b, power: T1}\n- {step: 1, rsrp_follows: 2, within: 9s, tp: 1, verdict: P}",
			[]cue{after(1, func(f *fake) { f.change(func() { f.stuck = true }) })}, "inconclusive 12 a change of 0 dB"},
		{"a step within the tolerance", "- {step: a, read: rsrp}\n- {step: b, power: T1}\n- {step: 1, rsrp_follows: 10, tp: 1, verdict: P}", nil, "inconclusive 3 no step in level"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, f, err := play(t, powerOn, c.steps, c.cues...)
			got, want := r.Cases[0], strings.SplitN(c.want+" ", " ", 3)
			seconds := fmt.Sprint(time.Duration(got.Duration).Seconds())
			if err != nil || string(got.Verdict) != want[0] || seconds != want[1] || !strings.Contains(got.Reason, strings.TrimSpace(want[2])) {
				t.Errorf("%s %s %s (%v)\nwant %s", got.Verdict, seconds, got.Reason, err, c.want)
			}
			if calls := f.lastCalls(1); len(r.Cases) != 2 || calls != "" && calls != "stop" {
				t.Errorf("%d cases ran, and the last call was %s", len(r.Cases), calls)
			}
		})
	}
}

func TestRefusalInTheBodyFails(t *testing.T) {
	r, _, _ := play(t, powerOn, "- {step: 1, wait: 2s}\n- {step: 2, device: switch-off}", cue{time.Second, func(f *fake) { f.fail("off", rigapi.ErrDevice) }})
	if c := r.Cases[0]; c.Verdict != journal.Fail || c.Step != "2" {
		t.Errorf("%+v", c)
	}
}

func TestPreambleGuard(t *testing.T) {
	r, f, _ := play(t, "{state: switched-off, steps: [{step: 1, device: switch-on}, {step: 2, expect: in service, within: 1h}]}", "- {step: 1, wait: 1s}")
	if c := r.Cases[0]; c.Verdict != journal.Inconclusive || time.Duration(c.Duration) != preambleGuard || f.lastCalls(2) != "off stop" {
		t.Errorf("%+v, then %s", c, f.lastCalls(2))
	}
}

func TestWhatEndsARun(t *testing.T) {
	leak := journal.Event{Trouble: &journal.Trouble{Part: "core", Reason: "a stranger", Fatal: true}}
	for name, c := range map[string]struct {
		cue         cue
		calls, text string
	}{
		"a leak":                {event(1, leak), "on stop off stop", "a stranger"},
		"an interrupt":          {cue{time.Second, func(f *fake) { f.cancel(errors.New("interrupted")) }}, "on stop off stop", "interrupted"},
		"a radio that stays on": {cue{time.Second, func(f *fake) { f.fail("stop", errors.New("no answer")) }}, "apply on off stop", "could not be made safe"},
	} {
		r, f, err := play(t, powerOn, "- {step: 1, expect: ATTACH REQUEST, for: 5s, tp: 1, verdict: F}", c.cue)
		if err == nil || !strings.Contains(err.Error(), c.text) || len(r.Cases) != 1 || r.Cases[0].Verdict != journal.Error || f.lastCalls(4) != c.calls {
			t.Errorf("%s: %v, calls %s, cases %+v", name, err, f.lastCalls(4), r.Cases)
		}
	}
}

func TestPanicInAStepStillRunsThePostamble(t *testing.T) {
	r, f, err := play(t, powerOn, "- {step: 1, wait: 2s}\n- {step: 2, device: switch-on}", cue{time.Second, func(f *fake) { f.fail("on", errPanic) }})
	if c := r.Cases[0]; err == nil || c.Verdict != journal.Error || !strings.Contains(c.Reason, errPanic.Error()) || f.lastCalls(1) != "stop" {
		t.Errorf("%v, %+v, then %s", err, c, f.lastCalls(3))
	}
}
