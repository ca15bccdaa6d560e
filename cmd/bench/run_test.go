package main

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

func summary(r results.Run) (lines []string) {
	for _, c := range r.Cases {
		lines = append(lines, fmt.Sprintf("%s %s %s", c.ID, c.Verdict, c.Fidelity))
	}
	return lines
}

func TestRunPassesEveryPlanByDefault(t *testing.T) {
	t.Chdir(t.TempDir())
	all, err := loadCases()
	if err != nil {
		t.Fatal(err)
	}
	o := bench(t, exitPassed, "run")
	assert.Contains(t, o.stdout, "rig virtual", fmt.Sprintf("virtual rig: %d pass (", len(all)), "step 3a3: TP2 F: pass")
	if strings.Contains(o.stdout, "\x1b") {
		t.Error("a log has terminal codes")
	}
	dirs, _ := filepath.Glob("bench-runs/*")
	if len(dirs) != 1 {
		t.Fatalf("run folders: %v", dirs)
	}
	stored := decode[results.Run](t, read(t, dirs[0], results.RunFile))
	rebuilt, err := results.Load(dirs[0])
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(summary(stored), summary(rebuilt)); diff != "" || !stored.Complete || stored.Rig != journal.Virtual {
		t.Errorf("complete %v, rig %s, run.json against the journal:\n%s", stored.Complete, stored.Rig, diff)
	}
	assert.Contains(t, read(t, dirs[0], results.JUnitFile), fmt.Sprintf(`tests="%d"`, len(all)), "bench.virtual")
	t.Run("tshark", func(t *testing.T) { checkCapture(t, dirs[0]) })
}

// Programs rely on these keys and their types.
func TestRunJSONKeepsItsContract(t *testing.T) {
	type contract struct {
		Format   int
		Run, Rig string
		Cases    []struct {
			ID, Verdict, Reason, Fidelity string
			Differences                   []string
			Checks                        []struct {
				Step, Expect, Verdict string
				TP                    int
			}
			Power []struct {
				Row, Cell   string
				Target      *float64 `json:"target_dbm"`
				Attenuation float64  `json:"attenuation_db"`
			}
		}
	}
	r := decode[contract](t, bench(t, exitPassed, "run", "18.1.3", "smoke/coverage", "--json", "--out", t.TempDir()).stdout)
	if got := fmt.Sprint(r.Format, r.Rig, r.Cases[0].Checks); got != "1virtual[{1 P pass 1} {19 P pass 2} {22 P pass 2}]" {
		t.Errorf("18.1.3: %s", got)
	}
	power := r.Cases[1].Power
	if len(power) != 3 || *power[0].Target != -85 || power[0].Attenuation != 30 || power[1].Row != "T1" || power[1].Target != nil || power[1].Attenuation != 95 {
		t.Errorf("power: %+v", power)
	}
}

func TestFaultFailsAtItsStep(t *testing.T) {
	for _, c := range []struct{ id, fault, step, reason string }{
		{"14.1", "ignores-etws-paging", "2", `step 2: expected warning "first" shown with its whole text within 30s; seen: nothing`},
		{"14.2", "shows-duplicates", "5", "serial number 0x3010"},
		{"18.1.1", "garbles-warning-text", "2", "from character 112"},
		{"18.1.2", "shows-duplicates", "3a3", "step 3a3: expected no part"},
		{"18.1.3", "no-warnings-on-camping", "1", "parallel step 1"},
		{"18.1.3", "ignores-serial-number", "19", "step 19"},
		{"smoke/attach", "wrong-res", "4", "seen: only ATTACH REJECT"},
		{"smoke/rsrp-sweep", "compressed-rsrp", "3", "a change of 5 dB for a step of 10 dB"},
	} {
		t.Run(c.id+" "+c.fault, func(t *testing.T) {
			r, _ := runJSON(t, exitFailed, c.id, "--fault", c.fault)
			if got := r.Cases[0]; got.Verdict != journal.Fail || got.Step != c.step {
				t.Errorf("%s at step %q", got.Verdict, got.Step)
			}
			assert.Contains(t, r.Cases[0].Reason, c.reason)
		})
	}
}

func TestExitStatusWithoutAVerdict(t *testing.T) {
	r, _ := runJSON(t, exitNoVerdict, "14.1", "--fault", "never-attaches")
	if c := r.Cases[0]; c.Verdict != journal.Inconclusive || !strings.HasPrefix(c.Reason, "preamble: expected ATTACH REQUEST") {
		t.Errorf("%s: %s", c.Verdict, c.Reason)
	}
	runJSON(t, exitNoVerdict, "14.2", "--bench", "virtual-srsenb") // nothing could run
	runJSON(t, exitFailed, "14.2", "smoke/paging", "--fault", "ignores-paging")
}

func TestSpoiltConditionsGiveNoVerdict(t *testing.T) {
	for args, want := range map[string]string{
		"18.1.1 --fault reboots-after-warning --fault shows-duplicates":        "the device restarted",
		"18.1.3 --fault reboots-after-warning":                                 "the device restarted",
		"18.1.2 --fault idles-for-warnings --fault no-warnings-when-connected": "did not stay connected",
		"smoke/paging --fault background-traffic --fault ignores-paging":       "background traffic",
	} {
		r, _ := runJSON(t, exitNoVerdict, strings.Fields(args)...)
		assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "inconclusive", want)
	}
}

func TestBackgroundTrafficFailsNoCase(t *testing.T) {
	t.Parallel()
	o := benchContext(t.Context(), "run", "--fault", "background-traffic", "--out", t.TempDir())
	if o.status == exitFailed || !strings.Contains(o.stdout, "connected by itself before it was paged") {
		t.Errorf("status %d\n%s", o.status, o.stdout)
	}
	assert.Contains(t, o.stdout, "PASS         smoke/paging")
}

func TestNeedsThatTheBenchWithholds(t *testing.T) {
	file := write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\nnetwork: {ip: ipv4}\n")
	r, _ := runJSON(t, exitNoVerdict, "smoke/ping", "--bench", file)
	assert.Contains(t, r.Cases[0].Reason, "offers no IPv6")

	const head = "format: 1\nid: p\ntitle: t\npurposes: {1: {text: t}}\ncells: {1: -91, 2: -85}\npreamble: idle\n"
	onCell2 := write(t, "p.yaml", head+"steps: [{step: 1, procedure: radio-bearers, cell: 2, tp: 1, verdict: P}]")
	onCell1 := write(t, "p.yaml", head+"steps: [{step: 1, procedure: radio-bearers, cell: 1, tp: 1, verdict: P}]")
	runJSON(t, exitPassed, onCell2)
	runJSON(t, exitFailed, onCell1)
	r, _ = runJSON(t, exitPassed, onCell2, "--bench", "virtual-srsenb")
	assert.Contains(t, strings.Join(r.Cases[0].Differences, ";"), "Cell 2 is on an eNB of its own")
	runJSON(t, exitFailed, onCell1, "--bench", "virtual-srsenb")
}

func TestAdaptedRoutesOfSrsenb(t *testing.T) {
	r, _ := runJSON(t, exitPassed, "14", "18", "--bench", "virtual-srsenb")
	want := []string{"14.1 pass adapted", "14.2 skipped exact", "18.1.1 pass adapted", "18.1.2 skipped exact", "18.1.3 skipped exact"}
	if diff := cmp.Diff(want, summary(r)); diff != "" {
		t.Fatal(diff)
	}
	assert.Contains(t, strings.Join(r.Cases[2].Unverified, ";"), "the reaction to paging")
	assert.Contains(t, r.Cases[3].Reason, "no Write-Replace Warning")
}

func TestSilenceAtATestIdentifierIsNoFailure(t *testing.T) {
	file := write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\nrf: {live_warning_ids: false}\n")
	r, dir := runJSON(t, exitPassed, "14.1", "18.1.1", "--bench", file)
	assert.Contains(t, strings.Join(r.Cases[1].Differences, ";"), "test identifiers")
	var ids []string
	for _, e := range events(t, dir) {
		if m := e.Message; m != nil && m.Name == "WriteReplaceWarningRequest" {
			ids = append(ids, m.Fields["message_id"].String())
		}
	}
	if !slices.Equal(ids, []string{"4355", "4355", "4380", "4380"}) {
		t.Errorf("identifiers on air: %v", ids)
	}
	r, _ = runJSON(t, exitNoVerdict, "18.1.1", "--bench", file, "--fault", "ignores-test-warnings")
	assert.Contains(t, string(r.Cases[0].Verdict)+r.Cases[0].Reason, "inconclusive", "rf.live_warning_ids")
}

func TestNoKeyIsStored(t *testing.T) {
	const k, opc = "8baf473f2f8fd09487cccbd7097c6862", "e734f8734007d6c5ce7a0508809e7e9c"
	t.Setenv("K", k)
	t.Setenv("OPC", opc)
	for _, usim := range []string{"algorithm: xor", "algorithm: milenage, opc_env: OPC"} {
		file := write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\ndut: {usim: {imsi: '999700000000001', k_env: K, "+usim+"}}\n")
		out := t.TempDir()
		o := bench(t, exitPassed, "run", "smoke/paging", "-v", "--bench", file, "--out", out)
		stored := []byte(o.stdout + o.stderr)
		paths, _ := filepath.Glob(out + "/*/*")
		for _, path := range paths {
			stored = append(stored, read(t, path)...)
		}
		for _, key := range []string{k[:12], opc[:12]} {
			raw, _ := hex.DecodeString(key)
			if bytes.Contains(stored, raw) || bytes.Contains(bytes.ToLower(stored), []byte(key)) || len(paths) < 4 {
				t.Errorf("%s: a key is in the output or in %v", usim, paths)
			}
		}
	}
}

func TestRealtimeGivesTheSameVerdict(t *testing.T) {
	t.Parallel()
	r, _ := runJSON(t, exitPassed, "smoke/ping", "--realtime")
	if r.VirtualTime || r.Rig != journal.Virtual || len(r.Cases[0].Checks) != 3 {
		t.Errorf("%+v", r)
	}
}

func TestInterruptInVirtualTime(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	o := benchContext(ctx, "run", "--json", "--out", t.TempDir())
	if r := decode[results.Run](t, o.stdout); o.status != exitNoVerdict || r.Complete || r.Aborted == "" {
		t.Errorf("status %d, %+v", o.status, r)
	}
}

func TestDefaultBenchIsTheFileInTheFolder(t *testing.T) {
	t.Chdir(filepath.Dir(write(t, "bench.yaml", "format: 1\nname: mine\nrig: virtual\ndut: {pics: {pc_cmas_message: true}}\n")))
	r, _ := runJSON(t, exitPassed, "14.1", "18.1.1")
	assert.Contains(t, r.Bench+r.Cases[0].Reason, "mine", "dut.pics does not state pc_ETWS_message")
	assert.Contains(t, r.Cases[1].Reason, "TP2; dut.pics does not state pc_PWS_UpperLayer")
	if checks := r.Cases[1].Checks; len(checks) != 1 {
		t.Errorf("without pc_PWS_UpperLayer: %+v", checks)
	}
	if err := os.WriteFile("bench.yaml", []byte("format: 1\nname: [\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	assert.Contains(t, bench(t, exitBadInput, "run").stderr, "bench.yaml:2")
}
