package orchestrator

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"ltebench/testplans"
)

var openCatalogue = sync.OnceValues(testplans.Open)

// compileSteps makes a case of steps, which start on line 9 of p.yaml.
func compileSteps(t *testing.T, preamble, steps string) (*Case, error) {
	t.Helper()
	text := "format: 1\nid: p\ntitle: t\npurposes: {1: {text: a}}\ncells: {1: serving}\npower: {T1: {1: -95}, T2: {1: Off}}\npreamble: " + preamble + "\nsteps:\n"
	for line := range strings.SplitSeq(strings.TrimSpace(steps), "\n") {
		text += "  " + strings.TrimLeft(line, "\t") + "\n"
	}
	if !strings.Contains(steps, "verdict") {
		text += "  - {step: last, expect: in service, tp: 1, verdict: P}\n"
	}
	path := filepath.Join(t.TempDir(), "p.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	catalogue, err := openCatalogue()
	if err != nil {
		t.Fatal(err)
	}
	p, err := catalogue.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return Compile(p)
}

func TestPreambleMustFitItsGuard(t *testing.T) {
	_, err := compileSteps(t, "{state: idle, steps: [{step: 1, wait: 3min}]}", "- {step: 1, wait: 1s}")
	if err == nil || !strings.Contains(err.Error(), "p.yaml:7: the preamble takes at least 3m0s") {
		t.Error(err)
	}
}

func TestCompileErrors(t *testing.T) {
	const named = "{step: 0, expect: ATTACH REQUEST, as: a}\n- "
	doubling := strings.Repeat("0<(", 60) + "0<ksi<3" + strings.Repeat("?1:2)<3", 60)
	for step, want := range map[string]string{
		"{step: 1, measure: A3}":                                        "on which frequency",
		"{step: 1, measure: A5, cell: 1}":                               "A2",
		"{step: 1, measure: A2, cell: 1}":                               "takes a threshold",
		"{step: 1, measure: A3, cell: 1, offset: 0.3 dB}":               "in steps of 0.5",
		"{step: 1, handover: 2}":                                        "cell 2 is not under cells",
		"{step: 1, handover: 1, scell: 1}":                              "and scell another",
		"{step: 1, handover: 1, at_most: 1s}":                           "since and at_most go together",
		"{step: 1, release: everything}":                                "scell",
		"{step: 1, modify_si: {1: {t310: 3s}}}":                         "t310 must be",
		"{step: 1, modify_si: {1: {tac: 7}}}":                           "stay as they are",
		"{step: 1, modify_si: {1: {mbsfn_subframes: {one_frame: 12}}}}": "six binary digits",
		"{step: 1, modify_si: {1: {mbsfn_subframes: {period: 3}}}}":     "period must be",
		"{step: 1, modify_si: {1: {sib15: {inter_freq: {1: [1]}}}}}":    "use intra_freq",
		"{step: 1, change_mcch: 1}":                                     "has no MCCH",
		"{step: 1, change_mcch: 1, mcch: {sf_alloc_end: 9}}":            "sf_alloc_end must be from 0 to 1",
		"{step: 1, interest: {service: 99999999}}":                      "a service id goes up to",
		"{step: 1, send_mbms: 1}":                                       "no MBMS session",
		"{step: 1, send_mbms: 0}":                                       "1 to 64 packets",
		"{step: 1, count_mbms: n}":                                      "add test_mode: C",
		"{step: 1, test_loop: close}":                                   "needs the test mode",
		"{step: 1, mac: grant}":                                         "takes a subframe",
		"{repeat: 200, steps: [{step: 1, repeat: 200, power: T1}]}":     "more than 20000 steps",
		"{step: 1}":                                                        "p.yaml:9: this step does nothing",
		"{step: 1, wiat: 1s}":                                              `did you mean "wait"`,
		"{step: 1, wait: 1s, power: T1}":                                   "both power and wait",
		"{step: 1, wait: 1s, within: 2s}":                                  `unknown key "within"`,
		"{step: 1, wait: 1s, tp: 1, verdict: P}":                           "a wait step checks nothing",
		"{step: 1, wait: 2min, repeat: 3}":                                 "set a longer guard",
		"{step: 1, wait: $long}":                                           "not a length of time",
		"{step: 1, power: T9}":                                             "initial, T1",
		"{step: 1, procedure: atach}":                                      `did you mean "attach"`,
		"{step: 1, procedure: attach, tp: 1, verdict: F}":                  "takes only verdict P",
		"{step: 1, expect: ATTACH REQEST}":                                 `the nearest is "ATTACH REQUEST"`,
		"{step: 1, expect: paging}":                                        "add layer: rrc or layer: s1ap",
		"{step: 1, expect: ATTACH REQUEST, cell: 2}":                       "cell 2 is not under cells",
		"{step: 1, expect: in service, cell: 1}":                           "name no cell",
		"{step: 1, expect: ATTACH REQUEST, with: {kis: 7}}":                `has no field "kis"`,
		"{step: 1, expect: ATTACH REQUEST, with: {ksi: seven}}":            "not a number",
		"{step: 1, expect: ATTACH REQUEST, with: {ksi: $a.ksi}}":           "neither under values nor",
		"{step: 1, expect: ATTACH REQUEST, where: kis == 7}":               "unknown name kis",
		"{step: 1, expect: ATTACH REQUEST, where: has(kis)}":               "unknown name kis",
		"{step: 1, expect: in service, as: has}":                           "the name has is taken",
		"{step: 1, expect: ATTACH REQUEST, where: has()}":                  "not enough arguments",
		"{step: 1, expect: ATTACH REQUEST, where: 'has(\"ksi\")'}":         "is always true",
		"{step: 1, expect: ATTACH REQUEST, where: ksi}":                    "a condition is true or false",
		"{step: 1, expect: ATTACH REQUEST, where: ksi = 7}":                "write a condition such as",
		"{step: 1, expect: ATTACH REQUEST, where: '" + doubling + "'}":     "nests too many",
		"{step: 1, expect: ATTACH REQUEST, for: 1s}":                       "for goes with verdict F",
		"{step: 1, expect: ATTACH REQUEST, tp: 1, verdict: F}":             "watches for a stated time",
		"{step: 1, expect: in service, optional: true, tp: 1, verdict: P}": "an optional step gives no verdict",
		"{step: 1, check: 1 < 2, tp: 1, verdict: P}":                       "does not depend on the device",
		named + "{step: 1, check: a.kis > 0}":                              "p.yaml:10: unknown field kis",
		named + "{step: 1, check: a.attach_type > 0}":                      "mismatched types",
		named + "{step: 1, expect: in service, as: a}":                     "the name a is taken",
		named + "{step: 1, warn_again: a}":                                 "no earlier warn step",
		"{step: 1, warn: cmas}":                                            `"as" is missing`,
		"{step: 1, warn: cmas, pages: 0, as: w}":                           "pages must be from 1 to 15",
		"{step: 1, rsrp_follows: 2 dB}":                                    "no reading to compare with",
		"{step: 1, ping: ipv4, count: 2, max_lost: 2}":                     "cannot fail",
		"{step: 1, throughput: uplink, for: 1s, min_mbps: 0}":              "cannot fail",
		"{step: 1, network: page, qci: 1}":                                 "takes a qci",
		"{step: 1, if: IPv6, wait: 1s}":                                    "any pc_ item",
		"{steps: [{step: 1, wait: 1s}], parallel: [{step: 1, power: T1}]}": "a parallel table only observes",
	} {
		if _, err := compileSteps(t, "idle", "- "+step); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "p.yaml:") {
			t.Errorf("%s: %v\nwant %s", step, err, want)
		}
	}
}
