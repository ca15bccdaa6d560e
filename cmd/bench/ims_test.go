package main

import (
	"path/filepath"
	"strings"
	"testing"

	"ltebench/hw/atcmd"
	"ltebench/internal/device/telephony"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
	"ltebench/results/journal"
)

// The plans of this file need only IP and NAS.
var plainMMTel = []string{
	"mmtel/5.2-emergency", "mmtel/5.2-originating", "mmtel/5.2-preconditions", "mmtel/5.2-registration", "mmtel/5.2-registration-event",
	"mmtel/5.2-terminating", "mmtel/5.2-video", "mmtel/5.3-no-icsi", "mmtel/5.4-early-media", "mmtel/5.4-progress", "mmtel/6",
	"mmtel/J.2.1.3-request-timeout", "mmtel/J.2.1.4-congestion", "mmtel/J.2.1.4-t3325",
}

func TestMMTelOnSrsenb(t *testing.T) {
	r, _ := runJSON(t, exitPassed, append([]string{"--bench", "virtual-srsenb"}, plainMMTel...)...)
	if got := strings.Join(summary(r), "\n"); strings.Count(got, "pass exact") != len(r.Cases) || len(r.Cases) < 26 {
		t.Error(got)
	}
}

func TestMMTelOverIPv4WithMilenage(t *testing.T) {
	t.Setenv("K", "8baf473f2f8fd09487cccbd7097c6862")
	t.Setenv("OPC", "e734f8734007d6c5ce7a0508809e7e9c")
	file := write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\nnetwork: {ip: ipv4}\ndut: {usim: {imsi: '999700000000001', k_env: K, algorithm: milenage, opc_env: OPC}}\n")
	_, dir := runJSON(t, exitPassed, "--bench", file, "mmtel/5.2-terminating", "mmtel/5.2-preconditions", "mmtel/6.8-barring")
	seen := ""
	fields := []string{"sip.Method", "sip.auth.algorithm", "sip.sec_mechanism.alg", "http.request.method", "rtp.p_type", "gsm_a.gm.sm.pco.pcscf.ipv4", "gsm_a.gm.sm.tft.port_low", "nas_eps.esm.qci"}
	for _, packet := range testenv.DissectFile(t, filepath.Join(dir, results.CaptureFile), fields...) {
		for _, name := range fields {
			if entry := name + "=" + packet[name] + " "; !strings.Contains(seen, entry) {
				seen += entry
			}
		}
	}
	assert.Contains(t, seen, "Method=REGISTER", "Method=PRACK", "algorithm=AKAv1-MD5", "alg=hmac-sha-1-96", "method=PUT", "p_type=97", "ipv4=198.18.0.1 ", "port_low=49000", "qci=1 ", "qci=5 ")
}

func TestIMSOnlyWhereItIsWanted(t *testing.T) {
	registered := func(dir string) (cases string) {
		for _, e := range events(t, dir) {
			if m := e.Message; m != nil && m.Layer == journal.SIP && m.Name == "401 Unauthorized" {
				cases += e.Case + " "
			}
		}
		return cases
	}
	cases := []string{"smoke/dedicated-bearer", "mmtel/5.3-no-icsi", "smoke/paging"}
	if _, dir := runJSON(t, exitPassed, cases...); registered(dir) != "mmtel/5.3-no-icsi " {
		t.Errorf("IMS in %s", registered(dir))
	}
	file := write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\nnetwork: {ims: true}\n")
	if _, dir := runJSON(t, exitPassed, append(cases, "--bench", file)...); registered(dir) != strings.Join(cases, " ")+" " {
		t.Errorf("with network.ims, IMS in %s", registered(dir))
	}
}

func TestEmergencyCallsNeedTheLabsConsent(t *testing.T) {
	const port = "  at_port: /dev/ttyUSB2\n"
	text := strings.Replace(read(t, "testdata/format1/external.yaml"), port, port+"  pics: {pc_MMTEL: true, pc_IMS_Emergency: true}\n", 1)
	assert.Contains(t, bench(t, exitPassed, "list", "mmtel/5.2-emergency", "--bench", write(t, "b.yaml", text)).stdout, "skipped", "rf.emergency_calls")
}

// phoneCalls puts the virtual handset's calls behind the emulated phone.
type phoneCalls struct {
	*lab
	modem **atcmd.Modem
}

func (p phoneCalls) Dial(number string, video bool) {
	number, withheld := strings.CutPrefix(number, "#31#")
	p.must(telephony.Modem{Modem: *p.modem}.Dial(p.t.Context(), telephony.Dial{Number: number, Video: video, Withhold: &withheld}))
}

func (p phoneCalls) Press(key string) {
	p.must(telephony.Modem{Modem: *p.modem}.Control(p.t.Context(), map[string]telephony.Control{"KEYCODE_CALL": telephony.Answer, "KEYCODE_ENDCALL": telephony.HangUp}[key]))
}

func (p phoneCalls) States() (states [3]int) {
	calls, _ := telephony.Modem{Modem: *p.modem}.Calls(p.t.Context()) // none, once the test is over
	for _, c := range calls {
		states[map[telephony.CallState]int{telephony.Active: 1, telephony.Dialling: 1, telephony.Alerting: 1, telephony.Held: 2}[c.State]] = int(c.State) + 1
	}
	return states
}

func TestCallsOnAPhoneWithItsOperator(t *testing.T) {
	l := newPhoneLab(t, 34)
	plan := write(t, "p.yaml", `{format: 1, id: calls, title: t, purposes: {1: {text: t}, 2: {text: t}}, cells: {1: serving}, preamble: switched-off, steps: [
  {step: 1, device: switch-on}, {step: 2, expect: SUBSCRIBE}, {step: 3, call: voice, withheld: true},
  {step: 4, expect: INVITE, with: {privacy_id: true, dialled: "+15555550101"}, tp: 1, verdict: P}, {step: 5, calls: active, tp: 1, verdict: P},
  {step: 6, call: end}, {step: 7, expect: BYE, tp: 1, verdict: P}, {step: 8, procedure: incoming-call, tp: 1, verdict: P},
  {step: 9, interrogate: waiting, active: true, tp: 1, verdict: P}, {step: 10, shows: conference, text: on, within: 1ms, tp: 2, verdict: P}]}`)
	assert.Contains(t, l.bench(exitPassed, nil, "list", "--unattended", plan).stdout, "skipped", "an operator to use the device's supplementary services")
	r, _ := l.attend(exitFailed, answers(t, "ask the network for waiting", "y", "the conference as on", "n"), plan)
	assert.Contains(t, r.Cases[0].Reason, "step 10", "by the operator")
}
