package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
	"ltebench/results/journal"
)

// accessPlan has these keys and steps, and a check that holds.
func accessPlan(t *testing.T, keys, steps string) string {
	return write(t, "p.yaml", "format: 1\nid: mine\ntitle: t\npurposes: {1: {text: t}}\npreamble: switched-off\n"+keys+
		"\nsteps: ["+steps+", {step: 99, procedure: registration, tp: 1, verdict: P}]\n")
}

func TestAnnexP5HasEveryCombinationOnce(t *testing.T) {
	shown := bench(t, exitPassed, "show", "gmm/voice-termination/update").stdout + bench(t, exitPassed, "show", "gmm/voice-termination/no-update").stdout
	var rows, want []string
	for _, m := range regexp.MustCompile(`for (?:tp: \d, available: true, enabled: true, )?(iu: .*):`).FindAllStringSubmatch(shown, -1) {
		rows = append(rows, m[1])
	}
	for i := range 48 {
		domains := []string{"cs-only", "cs-preferred", "ims-preferred", "ims-only"}
		want = append(want, fmt.Sprintf("iu: %t, s1: %t, utran: %s, eutran: %s", i%2 == 0, i%4 < 2, domains[i/16], domains[i/4%4]))
	}
	if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(rows))); diff != "" {
		t.Error(diff)
	}
}

func TestTsharkReadsTheChangeOfSystem(t *testing.T) {
	_, dir := runJSON(t, exitPassed, "gmm/voice-termination/from-utran", "gmm/acdc/categories")
	fields := []string{
		"gsm_a.dtap.msg_gmm_type", "gsm_a.gm.gmm.voice_domain_pref_for_eutran", "gsm_a.gm.gmm.update_result", "gsm_a.gm.gmm.ims_vops",
		"nas_eps.emm.eps_update_result_value", "nas_eps.emm.ims_vops", "rrc.establishmentCause", "rrc.acdc_Barred",
	}
	assert.Contains(t, dissected(t, dir, fields...),
		"0x01|0|||", "0x01|3|||", "0x02|||0|", // the attach, with each preference
		"0x08|1|||", "0x08|2|||", "0x09||4|1|", // the update, which activates ISR
		"\n||||5|0|||", "\n||||||12||", "\n||||||2||", "\n|||||||1,0,0|")
}

func TestUTRANCasesNeedTheVirtualRig(t *testing.T) {
	r, _ := runJSON(t, exitNoVerdict, "gmm", "--bench", "virtual-srsenb")
	for _, c := range r.Cases {
		assert.Contains(t, string(c.Verdict)+c.Reason, "skipped", "the bench has no UTRAN cell")
	}
	for _, fault := range []string{"dead-last-path", "stuck-attenuator"} {
		r, _ = runJSON(t, exitNoVerdict, "gmm/voice-termination/update", "--fault", fault)
		assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "inconclusive", "check th")
	}
}

func TestAccessControlOnSrsenb(t *testing.T) {
	r, dir := runJSON(t, exitPassed, "mmtel/J.2.1.1-factor-1", "mmtel/J.2.1.1-share", "mmtel/J.2.1.2-no-skip", "mmtel/J.2.1.2-skip", "mmtel/J.3.1-registration", "mmtel/J.3.1-usim-roaming", "--bench", "virtual-srsenb")
	wantSummary(t, r, "mmtel/J.2.1.1-factor-1 pass exact", "mmtel/J.2.1.1-share skipped exact", "mmtel/J.2.1.2-no-skip pass exact", "mmtel/J.2.1.2-skip skipped exact",
		"mmtel/J.3.1-registration pass exact", "mmtel/J.3.1-usim-roaming pass exact")
	assert.Contains(t, r.Cases[1].Reason+r.Cases[3].Reason, "cannot broadcast SSAC", "cannot broadcast ac-BarringSkip")
	assert.Contains(t, dissected(t, dir, "gsm_a.gm.sm.pco.3gpp_data_off_ue_status", "lte-rrc.ac_BarringTime", "lte-rrc.MCC_MNC_Digit"), "\n1|||", "\n2|||", "\n|7||", "\n||0,0,1,0,2|")
}

// dissected has a line for each packet of a run, with a bar after each field.
func dissected(t *testing.T, dir string, fields ...string) string {
	var seen strings.Builder
	for _, packet := range testenv.DissectFile(t, filepath.Join(dir, results.CaptureFile), fields...) {
		seen.WriteString("\n")
		for _, name := range fields {
			seen.WriteString(packet[name] + "|")
		}
	}
	return seen.String()
}

func TestProvisioningIsUndone(t *testing.T) {
	plan := accessPlan(t, "cells: {1: serving}", `{step: 1, provision: {eutran_voice: ims-only, mo: {exempt_at_home: voice}}},
  {step: 2, provision: {eutran_voice: cs-only, utran_voice: ims-preferred, mo: {acdc: {b: 1, a: 2}}}}`)
	_, dir := runJSON(t, exitPassed, plan)
	var sent []string
	for _, e := range events(t, dir) {
		if m := e.Message; m != nil && m.Layer == journal.AT && m.Direction == journal.Downlink && (strings.Contains(m.Name, "VDP=") || strings.Contains(m.Name, "BMO")) {
			sent = append(sent, strings.ReplaceAll(m.Name, `"`, ""))
		}
	}
	want := []string{
		"AT+BMO=ACDCConf,", "AT+BMO=MMTEL_video_exempt,0", "AT+BMO=MMTEL_video_roaming_exempt,",
		"AT+BMO=MMTEL_voice_exempt,1", "AT+BMO=MMTEL_voice_roaming_exempt,", "AT+CEVDP=4",
		"AT+BMO=ACDCConf,2:a 1:b", "AT+BMO=MMTEL_video_exempt,", "AT+BMO=MMTEL_voice_exempt,", "AT+CEVDP=1",
		"AT+CEVDP=3", "AT+BMO=ACDCConf,",
	}
	if diff := cmp.Diff(want, sent); diff != "" {
		t.Error(diff)
	}
}

func TestOperatorProvisionsWhatTheDeviceCannot(t *testing.T) {
	l := newLab(t, labIMSI, "+CPSDO", "+NONE")
	plan := accessPlan(t, "cells: {1: serving}", "{step: 1, provision: {data_off: true, usim: {access_class: 11}, mo: {exempt_roaming: none}}}")
	assert.Contains(t, l.bench(exitPassed, nil, "list", "--unattended", plan).stdout, "skipped", "an operator to change files on the USIM")
	r, dir := l.attend(exitPassed, answers(t,
		"On the USIM, write EF_ACC class 11", "", "own values. Then, in the management objects, write MMTEL_video_roaming_exempt 0, MMTEL_voice_roaming_exempt 0", "", "Set PS data off to enabled", "",
		"Put back PS data off; ACDCConf, MMTEL_video_exempt, MMTEL_video_roaming_exempt, MMTEL_voice_exempt, MMTEL_voice_roaming_exempt; EF_ACC", "skip"), plan)
	wantSummary(t, r, "mine pass exact")
	assert.Contains(t, read(t, dir, "journal.jsonl"), "remove ACDCConf", "still to be put back: PS data off")
}

func TestSettingThatWentWrongIsUndoneAndALostOneIsTold(t *testing.T) {
	l := newLab(t, labIMSI, "+CEVDP=4", "+CEVDP=2")
	l.edit("  at_port", "  mo_command: 'AT+BMO={node},{value}'\n  at_port")
	r, dir := l.run(exitNoVerdict, nil, accessPlan(t, "cells: {1: serving}", "{step: 1, provision: {eutran_voice: ims-only, mo: {}}}"))
	assert.Contains(t, r.Cases[0].Reason, "did not keep AT+CEVDP=4")
	assert.Contains(t, read(t, dir, "journal.jsonl"), "AT+CEVDP=3", "leaves them deleted")
}

func TestOperatorRemovesNoFileOfTheUSIM(t *testing.T) {
	l := newLab(t, labIMSI)
	plan := accessPlan(t, "cells: {1: serving}", "{step: 1, provision: {usim: {access_class: 11}}}, {step: 2, provision: {usim: {}}}")
	_, dir := l.attend(exitNoVerdict, answers(t, "write EF_ACC class 11", "", "On the USIM, put back EF_ACC", "skip", "Put back EF_ACC", "skip"), plan)
	assert.Contains(t, read(t, dir, "journal.jsonl"), "still to be put back: EF_ACC")
}

func TestAttemptsAllowARefusalToEndNoCall(t *testing.T) {
	l := newLab(t, labIMSI, "+CLCC", "+NONE", "+CHUP", "+NONE")
	plan := write(t, "p.yaml", `format: 1
id: mine
title: t
purposes: {1: {text: t}}
cells: {1: serving}
preamble: {state: switched-off, steps: [{step: 1, procedure: ims-registration}, {step: 2, far_end: busy}]}
steps: [{step: 1, attempts: voice, passing: all, tp: 1, verdict: P}]
`)
	_, dir := l.run(exitPassed, nil, plan)
	assert.Contains(t, read(t, dir, "journal.jsonl"), "AT+CHUP")
}

func TestDataOffPlansFollowWhatTheDeviceReads(t *testing.T) {
	l := newLab(t, labIMSI)
	l.edit("pc_CMAS_Message: true", "pc_MMTEL: true, pc_PS_Data_Off: true, pc_PS_Data_Off_MO: true")
	assert.Contains(t, l.bench(exitPassed, nil, "list", "mmtel/J.3.1-usim-home").stdout, "skipped", "pc_PS_Data_Off_USIM")
	l.edit("Off_MO", "Off_USIM")
	assert.Contains(t, l.bench(exitPassed, nil, "list", "mmtel/J.3.1-mo-home").stdout, "skipped", "pc_PS_Data_Off_MO")
}

func TestBadAccessPlans(t *testing.T) {
	const cells, wait = "cells: {1: serving, 5: Off}\n", "{step: 1, wait: 1s}"
	for _, c := range [][3]string{
		{"broadcast: {1: {ssac: {voice: {factor: 0.33, time: 4s}}}}", wait, "in percent one of"},
		{"broadcast: {1: {ssac: {voice: {factor: 30, time: 4s}}}}", wait, "write 0.3, 30% or p30"},
		{"broadcast: {1: {ssac: {voice: {factor: p30}}}}", wait, "time must be 4s"},
		{"broadcast: {1: {ac_barring: {mo_data: {factor: 0, time: 4s, special: 9}}}}", wait, "from 11 to 15"},
		{"broadcast: {1: {acdc: open}}", wait, "acdc is for the UTRAN cell"},
		{"broadcast: {5: {tac: 3}}", wait, "no other key"},
		{"broadcast: {1: {plmn: visited}}", wait, "every cell the same plmn"},
		{"", "{step: 1, modify_si: {1: {plmn: visited}}}", "plmn stays"},
		{"", "{step: 1, handover: 5}", "UTRAN"},
		{"", "{step: 1, provision: {}}", "needs a setting"},
		{"", "{step: 1, provision: {utran_voice: ims-only}}", "UTRAN has no preference"},
		{"", "{step: 1, provision: {mo: {access_class: 11}}}", "goes under usim"},
		{"", "{step: 1, provision: {usim: {exempt_at_home: both}}}", "both lists in one file"},
		{"", "{step: 1, provision: {mo: {acdc: {a: 17}}}}", "from 1, the highest, to 16"},
		{"", `{step: 1, provision: {mo: {acdc: {'a";+CFUN=0': 1}}}}`, "cannot name an application"},
		{"", `{step: 1, send_data: 'a",1'}`, "cannot name an application"},
		{"", "{step: 1, attempts: emergency, passing: all}", "voice or video"},
		{"", "{step: 1, attempts: voice}", "either passing"},
		{"", "{step: 1, attempts: voice, count: 0, passing: all}", "from 1 to 1000"},
		{"", "{step: 1, attempts: voice, count: 5, passing: 1}", "write none, all"},
		{"", "{step: 1, attempts: voice, count: 50, passing: 0.5}", "takes false_alarm"},
		{"", "{step: 1, attempts: voice, count: 5, passing: 0.5, false_alarm: 0.1%}", "could not fail"},
		{"", "{step: 1, indicate: {isr: true}}", `"s1_voice" is missing`},
	} {
		assert.Contains(t, bench(t, exitBadInput, "check", accessPlan(t, cells+c[0], c[1])).stderr, "p.yaml:", c[2])
	}
}
