package main

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

func wantSummary(t *testing.T, r results.Run, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, summary(r)); diff != "" {
		t.Fatalf("%s\n%+v", diff, r)
	}
}

func variant(t *testing.T, id, cells string) string {
	return write(t, "p.yaml", fmt.Sprintf("format: 1\nid: %s\ntitle: t\nsame_as: smoke/attach\ncells: %s\n", id, cells))
}

func TestSrsenbOnAnSDR(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.late.Store(10) // as many as are allowed
	var config string
	r, dir := l.run(exitPassed, at("step 2", func(session) {
		for _, config = range l.running() {
		}
	}), "smoke/ping", "18.1.1", variant(t, "two", "{1: -85, 2: Off}"))
	wantSummary(t, r, "smoke/ping pass exact", "18.1.1 skipped adapted", "two skipped exact")
	assert.Contains(t, r.Cases[1].Reason, "newer than srsRAN 4G 23.11")
	assert.Contains(t, r.Cases[2].Reason, "radio a port 1 in band 7 is not known: run bench calibrate")
	assert.Contains(t, config, "serial="+labSerial+",type=b200", "alpha = 1.0")
	for _, diff := range []string{
		cmp.Diff([]journal.Instrument{
			{Kind: journal.Attenuator, Name: "att", Model: "RC4DAT-6G-95", Serial: r.Instruments[0].Serial, Firmware: r.Instruments[0].Firmware},
			{Kind: journal.SDR, Name: "a", Model: "USRP B210", Serial: labSerial},
			{Kind: journal.ENB, Name: "a", Model: "srsenb", Firmware: "commit 0123abc on branch lab"},
		}, r.Instruments),
		cmp.Diff([]journal.PathLevel{{Radio: "a", Band: 7, EPREAt0dB: labEPRE, Method: "stated"}}, r.Calibration),
	} {
		if diff != "" {
			t.Error(diff)
		}
	}
	if !slices.ContainsFunc(events(t, dir), func(e journal.Event) bool { return e.Sample != nil && e.Sample.Values[journal.Late] == 10 }) {
		t.Error("the late samples are no metric")
	}
	l.wantSilence()
}

func TestLateSamplesAreTheBenchsFault(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.edit("tx_gain: 70", "tx_gain: 70, max_late_per_second: 2")
	l.late.Store(3)
	r, _ := l.run(exitNoVerdict, nil, "smoke/rsrp-sweep")
	wantSummary(t, r, "smoke/rsrp-sweep error exact")
	assert.Contains(t, r.Cases[0].Reason, "3 late bursts", "2 in all are allowed")
	l.wantSilence()
}

func TestStalledSDRIsResetForTheNextCase(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	// The check would pass, were it not for the stall in its last seconds.
	quiet := write(t, "p.yaml", `{format: 1, id: quiet, title: t, purposes: {1: {text: t}}, cells: {1: serving}, preamble: idle,
  steps: [{step: 1, expect: DETACH REQUEST, for: 2s, tp: 1, verdict: F}]}`)
	stall := sync.OnceFunc(func() { l.stalled.Store(true) })
	r, _ := l.run(exitNoVerdict, at("step 1:", func(session) { stall() }), quiet, "smoke/attach")
	wantSummary(t, r, "quiet error exact", "smoke/attach pass exact")
	assert.Contains(t, r.Cases[0].Reason, "the SDR stalled")
	if diff := cmp.Diff([]string{"control 1-1 40 99"}, l.usb.Calls()); diff != "" {
		t.Error(diff)
	}
	l.wantSilence()
}

func TestSDRThatWillNotStartIsReset(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.stalled.Store(true)
	_, dir := l.run(exitPassed, nil, "smoke/attach")
	assert.Contains(t, read(t, dir, results.JournalFile), "Error initializing radio", "resetting the USRP B210")
}

func TestMissingClockReference(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.edit("tx_gain: 70", "tx_gain: 70, clock: external")
	l.banner = "Could not lock reference clock source. Sensor: ref_locked=false\n"
	r, _ := l.run(exitNoVerdict, nil, "smoke/attach")
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "error", "check the 10 MHz cable")
}

func TestTwoSDRsAndAttenuatorsInSeries(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.plugB210("1-2", "31FFFF1")
	l.cables["31FFFF1/0"] = cable{channels: []int{3, 4}, loss: map[rf.Band]rf.DB{7: 10}, uplinkLoss: 40}
	l.edit("radios:\n", "radios:\n  - {name: b, enb: srsenb, sdr: {driver: uhd, serial: 31FFFF1, tx_gain: 70, clock: external}}\n",
		"paths:\n", "paths:\n  - {radio: b, attenuator: att, channel: 3, series: {attenuator: att, channel: 4}, epre_dbm_at_0db: -40, uplink_loss_db: 40}\n")
	move := write(t, "p.yaml", `{format: 1, id: move, title: t, purposes: {1: {text: t}}, cells: {1: serving, 11: Off},
  power: {T1: {1: -140, 11: -80}}, preamble: idle,
  steps: [{step: 1, power: T1}, {step: 2, procedure: tracking-area-update, cell: 11, tp: 1, verdict: P}]}`)
	r, _ := l.run(exitNoVerdict, nil, move)
	assert.Contains(t, r.Cases[0].Reason, "need a common reference: cable one to radio a")

	l.edit("tx_gain: 70}", "tx_gain: 70, clock: gpsdo}")
	processes := 0
	r, _ = l.run(exitPassed, at("step 2:", func(session) { processes = len(l.running()) }), move)
	if p := r.Cases[0].Power[2]; processes != 2 || p.Cell != "1" || p.Attenuation != 100 {
		t.Errorf("%d srsenb, and row T1 began with %+v", processes, p)
	}
	l.wantSilence()
}

func TestUSB2LimitsTheCells(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.usb2.Store(true)
	l.edit("channel: 2,", "channel: 2, epre_dbm_at_0db: -58.7,")
	r, _ := l.run(exitPassed, nil, variant(t, "two", "{1: -85, 2: Off}"), "smoke/attach")
	wantSummary(t, r, "two skipped exact", "smoke/attach pass exact")
	assert.Contains(t, r.Cases[0].Reason, "use a USB 3 socket")
}

func TestAbsentSDRIsNamed(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.edit("serial: "+labSerial, "serial: 3200000")
	if r, _ := l.run(exitNoVerdict, nil, "smoke/attach"); !strings.Contains(r.Aborted, "choose from the USRP B210 "+labSerial) {
		t.Error(r.Aborted)
	}
	l.wantSilence()
}
