package main

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
	"ltebench/results/journal"
)

func TestClause19OnSrsenb(t *testing.T) {
	r, _ := runJSON(t, exitPassed, "19", "prose", "--bench", "virtual-srsenb")
	var ran []string
	for i, c := range r.Cases {
		if c.Verdict != journal.Skipped || !strings.Contains(c.Reason, "no sidelink") {
			ran = append(ran, summary(r)[i])
		}
	}
	if !slices.Equal(ran, []string{"19.2.4 pass exact", "prose/announce-request pass exact"}) || len(r.Cases) != 6 {
		t.Error(summary(r))
	}
}

const loopD = `{format: 1, id: d, title: t, purposes: {1: {text: t}}, cells: {1: serving}, broadcast: {1: {sib19: {}}},
  preamble: {state: idle, test_mode: D}, steps: [
  {step: 1, test_loop: close, monitor: 511},
  {step: 2, expect: SidelinkUEInformation, with: {disc_rx_interest: true}},
  {step: 3, network: release},
  {step: 4, send_sidelink: 2, cell: 1, code: 511}, {step: 5, send_sidelink: 3, cell: 1, code: 255},
  {step: 6, count_sidelink: n}, {step: 7, check: n.psdch == 2, tp: 1, verdict: P},
  {step: 8, test_loop: close, transmit: true}, {step: 9, network: release},
  {step: 10, expect: PC5_DISCOVERY, for: 2s, tp: 1, verdict: F},
  {step: 11, modify_si: {1: {sib19: {tx_pool: true}}}},
  {step: 12, expect: PC5_DISCOVERY, from: device, cell: 1, tp: 1, verdict: P}]}`

func TestWiresharkReadsProSeRuns(t *testing.T) {
	_, dir := runJSON(t, exitPassed, "19.1.5", "19.2.1", "19.2.4", "testdata/format1/prose.yaml", write(t, "d.yaml", loopD))
	want := map[string][]string{
		"gsm_a.dtap.msg_tp_type":                      {"0x8b", "0x8c", "0x8d"},
		"gsm_a.dtap.epc.degrees_latitude":             {"3331609"},
		"gsm_a.dtap.epc.degrees_longitude":            {"6509568", "6510408"},
		"gsm_a.dtap.epc.altitude":                     {"300", "5"},
		"gsm_a.dtap.epc.ue_tl_d_prose_app_code":       {"511"},
		"gsm_a.dtap.epc.ue_tl_e_group_destination_id": {"7"},
		"gsm_a.dtap.epc.ue_tl_e_communication":        {"0", "1"},
		"lte-rrc.commTxPoolNormalCommon_r12":          {"1"},
		"lte-rrc.discTxPoolCommon_r12":                {"1"},
		"lte-rrc.commRxInterestedFreq_r12":            {"21100"},
		"lte-rrc.discTxResourceReq_r12":               {"1"},
		"dns.qry.name":                                {"prose-function.mnc001.mcc001.pub.3gppnetwork.org"},
		"http.content_type":                           {"application/3gpp-prose+xml"},
		"http.response.code":                          {"200"},
	}
	packets := testenv.DissectFile(t, filepath.Join(dir, results.CaptureFile), slices.Collect(maps.Keys(want))...)
	for field, values := range want {
		for _, value := range values {
			if !slices.ContainsFunc(packets, func(p testenv.Dissection) bool { return p[field] == value }) {
				t.Errorf("no packet has %s %s", field, value)
			}
		}
	}
}

func TestBadPC3RequestsReachTheJournal(t *testing.T) {
	for fault, reason := range map[string]string{"truncated-pc3-request": "unexpected EOF", "oversized-pc3-request": "too large"} {
		r, dir := runJSON(t, exitFailed, "19.2.4", "smoke/paging", "--fault", fault)
		wantSummary(t, r, "19.2.4 fail exact", "smoke/paging pass exact")
		if !slices.ContainsFunc(events(t, dir), func(e journal.Event) bool {
			return e.Message != nil && e.Message.Name == "malformed packet" && strings.Contains(e.Message.Fields["reason"].String(), reason)
		}) {
			t.Errorf("%s: the journal does not say %q", fault, reason)
		}
	}
}

func TestProSeWithAPhonesHabits(t *testing.T) {
	runJSON(t, exitPassed, "19.2.1", "19.2.4", "--fault", "background-traffic")
	r, _ := runJSON(t, exitFailed, "19.2.4", "--fault", "never-polls-for-alert")
	assert.Contains(t, r.Cases[0].Reason, "step 10", "did not poll within 30s")
	runJSON(t, exitPassed, "19.2.4", "--bench", write(t, "b.yaml", "{format: 1, name: b, rig: virtual, network: {ip: ipv6, ims: true}}"))
}

func TestDeadPathDoesNotFailTheInterferenceCase(t *testing.T) {
	r, _ := runJSON(t, exitNoVerdict, "19.1.3", "--fault", "dead-last-path")
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "inconclusive", "check that path")
}

func TestEPCLevelDiscoveryOnTheHardwareRig(t *testing.T) {
	l := newLab(t, labIMSI)
	l.edit("pics: {", "pics: {pc_EPC_level_ProSe_discovery: true, ")
	assert.Contains(t, l.bench(exitPassed, nil, "list", "--unattended", "19.2.4").stdout, "an operator to make the device use ProSe")
	l.edit("  at_port", "  prose_command: 'AT+BPROSE={action},{application},,{user},{target},{range_class},{time_window_min}'\n  at_port")
	r, _ := l.run(exitPassed, nil, "19.2.4")
	wantSummary(t, r, "19.2.4 pass exact")
}

func TestBadProSeInput(t *testing.T) {
	const (
		point     = "{latitude: 1, longitude: 2}"
		triangle  = "{polygon: [" + point + ", " + point + ", " + point + "]}"
		provision = "{state: switched-off, test_mode: E, steps: [{step: 0, provision_areas: [" + triangle + "]}]}"
		announce  = "prose: announce, application: a, application_id: "
	)
	for _, c := range [][3]string{
		{"idle", "update_location: {latitude: 139.7, longitude: 35.7}", "not on Earth"},
		{"idle", "update_location: {latitude: 35,7, longitude: 139,6}", "a comma ends a value"},
		{"idle", "update_location: {latitude: 35.7}", `"longitude" is missing`},
		{"idle", "update_location: [35.7, 139.7]", "write {latitude:"},
		{"idle", "update_location: " + point + ", altitude_m: -32768", "altitude_m goes from"},
		{"idle", "provision_areas: [" + triangle + "]", "first step of a preamble"},
		{strings.Replace(provision, point+", ", "", 1), "wait: 1s", "3 to 15 points, not 2"},
		{strings.Replace(provision, triangle, strings.Repeat(triangle+",", 5), 1), "wait: 1s", "1 to 4 areas"},
		{strings.Replace(provision, "{polygon", "{frequency: f3, polygon", 1), "wait: 1s", "f1, f2, f5"},
		{"idle", "prose: communicate", "needs areas"},
		{"{state: idle, test_mode: E}", "test_loop: close", "needs areas"},
		{"idle", "prose: announce, application: a", "add application_id"},
		{"idle", "prose: stop, user: a", "takes no user"},
		{"idle", announce + "Food", "not a ProSe Application ID"},
		{"idle", announce + `'mcc*.mnc*.ProSeApp.a";+CFUN=0'`, "use up to 200 letters"},
		{"idle", "prose: find, application: a, user: a, target: b, range_class: 0, time_window_min: 1", "start at 1"},
		{provision, "send_sidelink: 1", "either area or cell"},
		{provision, "send_sidelink: 65, area: 1", "1 to 64 packets"},
		{provision, "send_sidelink: 1, area: 2", "there is no area 2"},
		{provision, "send_sidelink: 1, area: 1, code: 1", "with cell and without group"},
		{provision, "test_loop: close, monitor: 256", "monitor goes from 0 to 255"},
		{provision, "test_loop: open, transmit: true", "go with closing a loop of mode D or E"},
		{"idle", "count_sidelink: n", "add test_mode: D or E"},
	} {
		plan := "{format: 1, id: p, title: t, purposes: {1: {text: t}}, cells: {1: serving}, preamble: " + c[0] +
			", steps: [{step: 1, " + c[1] + "}, {step: 2, expect: in service, tp: 1, verdict: P}]}"
		assert.Contains(t, bench(t, exitBadInput, "check", write(t, "p.yaml", plan)).stderr, "p.yaml:1", c[2])
	}
	const port = "  at_port: /dev/ttyUSB2\n"
	for _, command := range []string{`"AT+X={user}"`, `"AT+X={action},{on}"`, `"AT+X={action}\rAT+CFUN=0"`} {
		file := strings.Replace(read(t, "testdata/format1/external.yaml"), port, port+"  prose_command: "+command+"\n", 1)
		assert.Contains(t, bench(t, exitBadInput, "check", write(t, "b.yaml", file)).stderr, "b.yaml:", "prose_command")
	}
}
