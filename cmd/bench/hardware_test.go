package main

import (
	"encoding/hex"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

func TestHardwareRig(t *testing.T) {
	l := newLab(t, labIMSI)
	tooStrong := write(t, "p.yaml", "format: 1\nid: strong\ntitle: t\nsame_as: smoke/attach\ncells: {1: -50}\n")
	tooWeak := write(t, "p.yaml", "format: 1\nid: weak\ntitle: t\nsame_as: smoke/attach\ncells: {1: -149}\n")
	r, _ := l.run(exitPassed, nil, "smoke/ping", "18.1.1", "14.1", "smoke/throughput", tooStrong, tooWeak)
	want := []string{
		"smoke/ping pass exact", "18.1.1 pass adapted", "14.1 skipped exact",
		"smoke/throughput skipped exact", "strong skipped exact", "weak skipped exact",
	}
	if diff := cmp.Diff(want, summary(r)); diff != "" || r.Rig != journal.Hardware || r.Device.Model != "virtual handset" {
		t.Fatalf("rig %s, device %+v\n%s", r.Rig, r.Device, diff)
	}
	if p := r.Cases[0].Power[0]; p.Attenuation != 32.5 {
		t.Errorf("-85 dBm from %v at 0 dB took %s", labEPRE, p.Attenuation)
	}
	assert.Contains(t, r.Cases[1].Checks[0].Seen, "identifier 4380")
	assert.Contains(t, r.Cases[3].Reason, "dut.data")
	assert.Contains(t, r.Cases[4].Reason, "-52.5 dBm")
	assert.Contains(t, r.Cases[5].Reason, "-147.5 dBm")
	l.wantSilence()

	// The handset remembers the warning, and its USIM the sequence number.
	again, dir := l.run(exitPassed, nil, "18.1.1")
	if again.Cases[0].Checks[0].Seen == r.Cases[1].Checks[0].Seen || strings.Contains(read(t, dir, "journal.jsonl"), "AUTHENTICATION FAILURE") {
		t.Errorf("the second run used an old serial number or SQN: %+v", again.Cases[0].Checks)
	}
	// Without that record, the core resynchronises.
	l.state = t.TempDir()
	_, dir = l.run(exitPassed, nil, "smoke/attach")
	assert.Contains(t, read(t, dir, "journal.jsonl"), "AUTHENTICATION FAILURE")
}

func TestStrangerEndsTheRun(t *testing.T) {
	const stranger = "001015550001112"
	l := newLab(t, stranger, "+CIMI", "+NONE") // else it is found before the radio starts
	r, dir := l.run(exitNoVerdict, nil, "smoke/attach", "smoke/ping")
	if diff := cmp.Diff([]string{"smoke/attach error exact"}, summary(r)); diff != "" || r.Aborted == "" {
		t.Fatalf("aborted %q\n%s", r.Aborted, diff)
	}
	l.wantSilence()
	assert.Contains(t, read(t, dir, "journal.jsonl"), "ATTACH REJECT")
	const swapped = "5505001121" // its last ten digits, as NAS packs them
	packed, _ := hex.DecodeString(swapped)
	paths, _ := filepath.Glob(dir + "/*")
	for _, path := range paths {
		if text := read(t, path); strings.Contains(text, stranger[5:]) || strings.Contains(text, swapped) || strings.Contains(text, string(packed)) {
			t.Errorf("%s holds the stranger's IMSI", filepath.Base(path))
		}
	}
}

func TestWrongUSIMIsFoundBeforeTheRadioStarts(t *testing.T) {
	l := newLab(t, "001015550001112")
	r, _ := l.run(exitNoVerdict, nil, "smoke/attach")
	if len(r.Cases) != 0 || !strings.Contains(r.Aborted, "another USIM") {
		t.Errorf("%+v", r)
	}
	l.wantSilence()
}

func TestLockedUSIMIsNotTheDevicesFault(t *testing.T) {
	l := newLab(t, labIMSI, "+CFUN=1", "+NONE", "+CPIN: READY", "+CPIN: SIM PIN")
	r, _ := l.run(exitNoVerdict, nil, "smoke/attach")
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "error", "turn its PIN off")
}

func TestDeviceThatReportsLittle(t *testing.T) {
	l := newLab(t, labIMSI, "+CEREG=", "+NONE=", "+CNMI=", "+NONE=")
	r, _ := l.run(exitPassed, nil, "smoke/attach", "18.1.1")
	if diff := cmp.Diff([]string{"smoke/attach pass exact", "18.1.1 skipped adapted"}, summary(r)); diff != "" {
		t.Error(diff)
	}
	assert.Contains(t, r.Cases[1].Reason, "reporting warnings on the AT port is unsupported", "needs an operator")
}

func TestLostPortIsTheBenchsFault(t *testing.T) {
	l := newLab(t, labIMSI)
	r, _ := l.attend(exitNoVerdict, at("step 4:", func(session) { _ = l.unplug() }), "smoke/ping")
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "error", "AT port")
	l.wantSilence()
}

func TestStuckAttenuatorIsTheBenchsFault(t *testing.T) {
	l := newLab(t, labIMSI)
	r, _ := l.attend(exitNoVerdict, at("step 1:", func(session) { l.unit.SetFault(attenemu.Stuck) }), "smoke/rsrp-sweep", "smoke/attach")
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "error", "step 2: row T1")
	// It cannot go to its maximum either, so nothing more may run. An unattended run would wait for it first.
	if len(r.Cases) != 1 || !strings.Contains(r.Aborted, "could not be made safe") {
		t.Errorf("%+v", r)
	}
}
