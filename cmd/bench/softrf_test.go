package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/rigapi/ability"
	"ltebench/internal/softrf"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
	"ltebench/results/journal"
)

var record = flag.Bool("record", false, "keep the soft-rf run's signalling as the core's test data")

func TestSmokeOnSrsRAN(t *testing.T) {
	testenv.SrsRAN(t, "srsenb", "srsue")
	r, dir := runJSON(t, exitPassed, "smoke", "--bench", "soft-rf")
	if r.Rig != journal.SoftRF || r.Counts.Exact.Pass != 9 || r.Counts.Adapted.Pass != 3 || r.Device.Model != "srsue" {
		t.Fatalf("rig %s, device %+v, counts %+v", r.Rig, r.Device, r.Counts)
	}
	skipped := map[string]string{}
	for _, c := range r.Cases {
		if c.Verdict == journal.Skipped {
			skipped[c.ID] = c.Reason
		}
	}
	if diff := cmp.Diff(map[string]string{
		"smoke/reselection":          string(ability.Reselects),
		"smoke/tracking-area-update": string(ability.UpdatesTrackingArea),
	}, skipped); diff != "" {
		t.Errorf("skipped (-want +got):\n%s", diff)
	}
	checkCells(t, events(t, dir))
	checkMobilityInCapture(t, filepath.Join(dir, results.CaptureFile))

	// The plan judges steps. Here the channel's absolute level is known as well.
	var target, rsrp float64
	var worst float64
	var recording bytes.Buffer
	enbSamples := 0
	for _, e := range events(t, dir) {
		switch {
		case e.Level != nil:
			epre, _ := e.Level.Target.EPRE()
			target = float64(epre)
		case e.Sample != nil && e.Sample.Source == journal.FromDUT:
			rsrp = e.Sample.Values[journal.RSRP]
		case e.Sample != nil && e.Sample.Source == journal.FromENB:
			enbSamples++
		case e.Check != nil && e.Case == "smoke/rsrp-sweep":
			worst = max(worst, math.Abs(rsrp-target))
		case e.Message != nil && slices.Contains([]journal.Layer{journal.RRC, journal.S1AP, journal.NAS}, e.Message.Layer):
			if err := json.NewEncoder(&recording).Encode(e.Message); err != nil {
				t.Fatal(err)
			}
		}
	}
	t.Logf("RSRP was at most %.2f dB from the target", worst)
	if worst > 2 || enbSamples == 0 {
		t.Errorf("RSRP was %.1f dB off, and the eNB gave %d samples", worst, enbSamples)
	}
	if *record && !t.Failed() {
		if err := os.WriteFile("../../internal/network/core/testdata/srsran-smoke.jsonl", recording.Bytes(), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// checkCells follows the device through the RRC trace, from each case's first step.
func checkCells(t *testing.T, all []journal.Event) {
	t.Helper()
	got := map[string][]string{}
	for _, e := range all {
		if m := e.Message; m != nil && m.Layer == journal.RRC && e.Step != journal.Preamble && e.Step != journal.Postamble {
			got[e.Case] = append(got[e.Case], strings.TrimPrefix(m.Name, "RRCConnection")+" in "+m.Cell)
		}
	}
	handover := func(from, to string) []string {
		return []string{"MeasurementReport in " + from, "Reconfiguration in " + from, "ReconfigurationComplete in " + to}
	}
	for id, want := range map[string][]string{
		"smoke/handover":    slices.Concat(handover("1", "2"), handover("2", "1")),
		"smoke/s1-handover": slices.Concat(handover("1", "4"), handover("4", "1")),
		"smoke/re-establishment": {
			"ReestablishmentRequest in 2", "Reestablishment in 2", "ReestablishmentComplete in 2", "Reconfiguration in 2", "ReconfigurationComplete in 2",
		},
	} {
		rest := got[id]
		for _, next := range want {
			i := slices.Index(rest, next)
			if i < 0 {
				t.Errorf("%s has %q, want in that order %q", id, got[id], want)
				break
			}
			rest = rest[i+1:]
		}
	}
}

// checkMobilityInCapture also fails if tshark objects to any packet.
func checkMobilityInCapture(t *testing.T, path string) {
	t.Helper()
	const info, target, pci = "_ws.col.Info", "lte-rrc.targetPhysCellId", "lte-rrc.physCellId"
	packets := testenv.DissectFile(t, path, target, pci)
	for _, want := range []struct{ name, field, value string }{
		{"MeasurementReport", pci, "2"}, {"MeasurementReport", pci, "4"}, {"MeasurementReport", pci, "0"},
		{"RRCConnectionReconfiguration", target, "2"}, {"RRCConnectionReconfiguration", target, "4"}, {"RRCConnectionReconfiguration", target, "0"},
		{"HandoverCommand", target, "4"}, {name: "HandoverRequestAcknowledge"}, // which has no type to read its container by
		{name: "HandoverRequired"}, {name: "HandoverRequest"}, {name: "ENBStatusTransfer"}, {name: "MMEStatusTransfer"}, {name: "HandoverNotify"},
		{"RRCConnectionReestablishmentRequest", pci, "0"}, {name: "RRCConnectionReestablishment"}, {name: "RRCConnectionReestablishmentComplete"},
		{name: "SIB13"}, {name: "E-RABSetupRequest"}, {name: "E-RABReleaseCommand"},
	} {
		named := regexp.MustCompile(`\b` + want.name + `\b`)
		if !slices.ContainsFunc(packets, func(p testenv.Dissection) bool { return named.MatchString(p[info]) && p[want.field] == want.value }) {
			t.Errorf("tshark finds no %+v among %d packets", want, len(packets))
		}
	}
}

// These are the cases of clause 17 that srsenb and srsue can carry.
func TestMBMSCasesOnSrsRAN(t *testing.T) {
	testenv.SrsRAN(t, "srsenb", "srsue")
	r, dir := runJSON(t, exitPassed, "17", "--bench", "soft-rf")
	var passed []string
	for _, c := range r.Cases {
		if c.Verdict == journal.Pass {
			passed = append(passed, c.ID)
		}
	}
	if want := []string{"17.1.1", "17.1.3", "17.2.2"}; !slices.Equal(passed, want) {
		t.Errorf("%v passed, want %v", passed, want)
	}
	if packets := testenv.DissectFile(t, filepath.Join(dir, results.CaptureFile)); len(packets) < 100 {
		t.Errorf("the capture has only %d packets", len(packets))
	}
}

// srsue reads no warnings, so this follows the route by restart as far as the air.
func TestWarningByRestartOfSrsRAN(t *testing.T) {
	testenv.SrsRAN(t, "srsenb", "srsue")
	plan := write(t, "p.yaml", `
format: 1
id: restart
title: srsenb restarts with each warning and pages for it, and the UE stays registered
purposes: {1: {text: As the title says.}}
cells: {1: serving}
preamble: idle
steps:
  - {step: 1, warn: etws, as: first}
  - step: 2
    expect: SystemInformation
    where: last_segment
    with: {sib_type: 11, segment_number: 2, message_id: 4354, serial_number: $first.serial_number}
    tp: 1
    verdict: P
  - {step: 3, expect: Paging, layer: rrc, with: {etws_indication: true}, tp: 1, verdict: P}
  - {step: 4, warn: cmas, as: second}
  - {step: 5, expect: Paging, layer: rrc, with: {cmas_indication: true, etws_indication: false}, tp: 1, verdict: P}
  - {step: 6, expect: InitialUEMessage, for: 3s, tp: 1, verdict: F}
  - {step: 7, ping: ipv4, count: 2, tp: 1, verdict: P}
`)
	r, _ := runJSON(t, exitPassed, plan, "--bench", "soft-rf")
	if r.Counts.Adapted.Pass != 1 {
		t.Errorf("%+v", r.Cases)
	}
}

func TestCalibrateAndDoctorOnSrsRAN(t *testing.T) {
	testenv.SrsRAN(t, "srsenb", "srsue")
	file := write(t, "soft.yaml", "format: 1\nname: soft\nrig: soft-rf\n")
	assert.Contains(t, bench(t, exitPassed, "doctor", "--bench", file).stdout, "went on air, set up S1 and broadcast a test warning")
	rows := decode[[]calibrationRow](t, bench(t, exitPassed, "calibrate", "--json", "--bench", file, "--path", "1").stdout)
	wantLevel(t, rows[0], softrf.EPREAt0dB, 1)
	if rows[0].UplinkSNR == nil {
		t.Fatal("srsenb gave no uplink SNR")
	}
	t.Logf("linear within %s; uplink SNR at least %s", *rows[0].Linearity, *rows[0].UplinkSNR)
}

// The cells are of two eNBs, so each has an srsenb of its own.
func TestTwoProcessesOfSrsRAN(t *testing.T) {
	testenv.SrsRAN(t, "srsenb", "srsue")
	plan := write(t, "p.yaml", `
format: 1
id: two
title: The UE attaches on whichever eNB is audible
purposes: {1: {text: As the title says.}}
cells: {1: serving, 11: Off}
power: {T1: {1: Off, 11: -85}}
preamble: switched-off
steps:
  - {step: 1, device: switch-on}
  - {step: 2, expect: InitialUEMessage, with: {tac: 1}, tp: 1, verdict: P}
  - {step: 3, expect: ATTACH COMPLETE, tp: 1, verdict: P}
  - {step: 4, device: switch-off}
  - {step: 5, power: T1}
  - {step: 6, device: switch-on}
  - {step: 7, expect: InitialUEMessage, with: {tac: 2}, tp: 1, verdict: P}
  - {step: 8, expect: ATTACH COMPLETE, tp: 1, verdict: P}
`)
	_, dir := runJSON(t, exitPassed, plan, "--bench", "soft-rf")
	assert.Contains(t, read(t, dir, "srsenb-2", "enb.conf"), "enb_id = 6")
}

func TestSoftRFWithoutSrsRAN(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	r, _ := runJSON(t, exitNoVerdict, "smoke", "--bench", "soft-rf")
	assert.Contains(t, r.Aborted, "srsenb", "install srsRAN 4G")
}
