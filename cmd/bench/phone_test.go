package main

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"ltebench/hw/atcmd"
	"ltebench/internal/device/android/androidtest"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
)

// phoneLab has Android on top of its handset, which is then the phone's modem.
type phoneLab struct {
	*lab
	phone *androidtest.Phone
	// hiding has its settings hide every warning.
	hiding atomic.Bool
}

func newPhoneLab(t *testing.T, sdk int) *phoneLab {
	l := &phoneLab{lab: newLab(t, labIMSI)}
	ctx := t.Context()
	var modem *atcmd.Modem
	l.phone = androidtest.Start(t, androidtest.Config{
		SDK: sdk, Airplane: true, Dial: l.box.Handset.DialContext, Telephone: phoneCalls{l.lab, &modem},
		SetAirplane: func(on bool) error {
			if on {
				return modem.SwitchOff(ctx)
			} else if err := modem.SwitchOn(ctx); err != nil {
				return err
			}
			return modem.EnableWarnings(ctx)
		},
		Radio: func() androidtest.Radio {
			r, _ := modem.Registration(ctx)
			signal, _ := modem.Signal(ctx)
			return androidtest.Radio{Registered: r.Registered(), TAC: 1, CellID: 1, Signal: signal}
		},
	})
	profile, err := atcmd.LoadProfile("generic")
	if err == nil {
		modem, err = atcmd.Open(l.port, atcmd.Options{Profile: profile, OnEvent: l.fromModem})
	}
	if err == nil {
		t.Cleanup(func() { _ = modem.Close() })
		err = modem.Init(ctx)
	}
	if err != nil {
		t.Fatal(err)
	}
	l.edit("at_port: "+l.port, fmt.Sprintf("adb: {program: %s}\n  data: {adb: true}", l.phone.Program))
	return l
}

func (l *phoneLab) fromModem(e atcmd.Event) {
	if w, ok := e.(atcmd.Warning); ok {
		l.phone.Warn(w.MessageID, w.SerialNumber, w.Text)
		if l.hiding.Load() {
			l.phone.Ignore(w.MessageID)
		}
	}
}

const (
	// The rates are low, as a loaded machine slows the emulators down.
	briefTraffic = `{format: 1, id: tcp, title: t, purposes: {1: {text: t}}, cells: {1: serving}, preamble: connected, steps: [
  {step: 1, throughput: downlink, for: 2s, min_mbps: 0.01, tp: 1, verdict: P},
  {step: 2, throughput: uplink, for: 2s, min_mbps: 0.01, tp: 1, verdict: P}]}`
	briefWarning = `{format: 1, id: w, title: t, purposes: {1: {text: t}}, cells: {1: serving}, preamble: idle, steps: [
  {step: 1, warn: cmas, as: w}, {step: 2, expect_warning: w, tp: 1, verdict: P},
  {step: 3, warn_again: w}, {step: 4, expect_warning: w, for: 3s, tp: 1, verdict: F}]}`
)

func TestPhoneOnADB(t *testing.T) {
	l := newPhoneLab(t, 34)
	levels := write(t, "p.yaml", `{format: 1, id: level, title: t, purposes: {1: {text: t}}, cells: {1: serving}, power: {T1: {1: -95}}, preamble: idle,
  steps: [{step: 1, read: rsrp}, {step: 2, power: T1}, {step: 3, rsrp_follows: 2 dB, tp: 1, verdict: P}]}`)
	r, dir := l.run(exitPassed, nil, write(t, "p.yaml", briefTraffic), write(t, "p.yaml", briefWarning), levels)
	wantSummary(t, r, "tcp pass exact", "w pass adapted", "level pass exact")
	if r.Device.Model != "Emulated Phone" || !l.phone.Airplane() || strings.Contains(read(t, dir, results.JournalFile), androidtest.Number) {
		t.Errorf("%+v is on, or its caller's number was stored", r.Device)
	}
	l.wantSilence()
}

func TestSilenceOfAPhoneThatCannotBeHeardIsNoPass(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		do   func(*phoneLab)
		at   string
		want string
	}{
		"logcat dies":    {func(l *phoneLab) { l.phone.KillLogcat() }, "step 3", "logcat ended"},
		"log goes quiet": {func(l *phoneLab) { l.phone.SetProperty("log.tag", "S") }, "step 3", "not read throughout"},
		"unplugged":      {func(l *phoneLab) { l.phone.SetState("") }, "step 3", "adb cannot reach the phone"},
		"alerts are off": {func(l *phoneLab) { l.hiding.Store(true) }, "preamble", "did not show it"},
	} {
		t.Run(name, func(t *testing.T) {
			l := newPhoneLab(t, 34)
			r, _ := l.run(exitNoVerdict, at(c.at, func(session) { c.do(l) }), write(t, "p.yaml", briefWarning))
			wantSummary(t, r, "w error adapted")
			assert.Contains(t, r.Cases[0].Reason, c.want)
			l.wantSilence()
		})
	}
}

func TestPhoneThatCannotShowWarnings(t *testing.T) {
	l := newPhoneLab(t, 29)
	r, _ := l.run(exitNoVerdict, nil, write(t, "p.yaml", briefWarning))
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "skipped", "Android 11", "needs an operator")

	// Plugging it in again would not help.
	l.edit("  data:", "  power: {usb_port: "+modulePort+"}\n  data:")
	l.phone.SetState("unauthorized")
	r, _ = l.run(exitNoVerdict, nil, "smoke/attach")
	if assert.Contains(t, r.Aborted, "Allow USB debugging"); len(l.usb.Calls()) > 0 {
		t.Error(l.usb.Calls())
	}
}
