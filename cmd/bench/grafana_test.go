package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/goccy/go-yaml"
	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

const (
	oddFirmware = `2.0 "rc" it's (a|b)/.*`
	oddBench    = `lab/ OR 1=1 -- it's "A" (x|y)* [$rig] \d\/`
)

// march is a time at a bench nine hours east of UTC.
func march(day, hour int) time.Time {
	return time.Date(2026, time.March, day, hour, 0, 0, 0, time.FixedZone("", 9*3600))
}

func storeRun(t *testing.T, out string, started time.Time, all []journal.Event) {
	t.Helper()
	all[0].RunStart.Started = started
	folder, err := runfolder.Create(out, started, all[0].RunStart.Rig)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range all {
		folder.Record(e)
	}
	if err := folder.Close(); err != nil {
		t.Fatal(err)
	}
}

// virtualNights runs the model, and changes only the dates. 14.1 is adapted, as an AT port does not show the alert.
func virtualNights(t *testing.T) (out string) {
	out = t.TempDir()
	known := write(t, "known.yaml", `{format: 1, known_failures: [{case: "14.1", reason: BUG-12}]}`)
	for _, night := range []struct {
		started             time.Time
		name, dut, firmware string
		status              int
		casesAndFaults      string
	}{
		{march(1, 22), "lab 1", "a.b", "1.0", exitPassed, "14.1 smoke/paging smoke/rsrp-sweep"},
		{march(2, 22), "lab 1", "a.b", oddFirmware, exitFailed, "14.1 smoke/paging smoke/rsrp-sweep --fault shows-duplicates"},
		// After midnight, and so of the night before.
		{march(4, 10), "lab 1", "a.b", oddFirmware, exitFailed, "14.1 smoke/paging smoke/ping --fault shows-duplicates --fault no-bearer-after-idle --known-failures " + known},
		{march(4, 22), "lab 1", "a.b", oddFirmware, exitNoVerdict, "smoke/ping smoke/rsrp-sweep --fault stuck-attenuator --retries 1"},
		{march(4, 23), "lab 1+", "a+b", "1.0", exitFailed, "14.1 smoke/rsrp-sweep --fault compressed-rsrp"},
		{march(5, 22), "lab 11", "axb", "1.0", exitPassed, "smoke/handover smoke/ping smoke/rsrp-sweep smoke/throughput"},
	} {
		file := write(t, "bench.yaml", fmt.Sprintf("{format: 1, rig: virtual, name: %s, dut: {name: %s, firmware: %q}}", night.name, night.dut, night.firmware))
		_, dir := runJSON(t, night.status, append([]string{"--bench", file}, strings.Fields(night.casesAndFaults)...)...)
		storeRun(t, out, night.started, events(t, dir))
	}
	return out
}

// hardwareNights is written by hand, for what the model does not have: calibrations, an SDR and troubles.
func hardwareNights(t *testing.T) (out string) {
	out = t.TempDir()
	type event = journal.Event
	type values = map[journal.Metric]float64
	for i, name := range []string{oddBench, oddBench, "lab"} {
		n := float64(i)
		measured := journal.PathLevel{Radio: "a", Band: 7, EPREAt0dB: rf.DBm(-52 - n), Method: "meter", Date: new(march(6-200, 22)), Uncertainty: new(rf.DB(1.5))}
		second := measured
		if second.Port = 1; i == 1 {
			second = journal.PathLevel{Radio: "a", Port: 1, Band: 7, EPREAt0dB: -60, Method: "stated"}
		}
		all := []event{
			{RunStart: &journal.RunStart{Rig: journal.Hardware, Bench: name, DUT: name, Cases: []string{"14.1"}}},
			{PathLevel: &measured}, {PathLevel: &second}, {Device: &journal.Device{Firmware: "R1"}},
			{CaseStart: &journal.CaseStart{ID: "14.1", Attempt: 1}},
			{Trouble: &journal.Trouble{Part: "eNB", Reason: "it exited"}},
			{CaseEnd: &journal.CaseEnd{Verdict: journal.Error, Retry: true}},
			{CaseStart: &journal.CaseStart{ID: "14.1", Attempt: 2}},
			{Level: &journal.Level{Row: "T0", Cell: "1", Target: rf.At(-85), Attenuation: 33}},
		}
		for _, rsrp := range []float64{-86 - 3*n, -110, -86 - 3*n} {
			all = append(all,
				event{Sample: &journal.Sample{Source: journal.FromDUT, Values: values{journal.RSRP: rsrp, journal.RSRQ: -10, journal.SINR: 20}}},
				event{Sample: &journal.Sample{Source: journal.FromENB, Values: values{
					journal.ULSNR: 30 - n, journal.Late: 2 + n, journal.Underflows: 1, journal.Overflows: 4,
					journal.CQI: 15, journal.DLMCS: 27, journal.ULMCS: 22, journal.DLBLER: 1, journal.ULBLER: 2,
				}}})
		}
		all = append(all,
			event{Sample: &journal.Sample{Source: journal.FromTraffic, Values: values{journal.DLThroughput: 9000, journal.ULThroughput: 4000, journal.RoundTrip: 31, journal.PingLoss: 10}}},
			event{CaseEnd: &journal.CaseEnd{Verdict: journal.Pass}})
		if i == 1 {
			all = append(all, event{Trouble: &journal.Trouble{Part: "AT port", Reason: "it is gone", Fatal: true}}, event{Trouble: &journal.Trouble{Part: "eNB", Reason: "it stalled"}})
		}
		all = append(all, event{RunEnd: &journal.RunEnd{}})
		for seq := range all {
			all[seq].Seq, all[seq].Time = seq+1, time.Duration(seq)*time.Second
		}
		storeRun(t, out, march(6+i, 22), all)
	}
	return out
}

func TestDashboardsShowTheNights(t *testing.T) {
	files, virtual, hardware := t.TempDir(), virtualNights(t), hardwareNights(t)
	bench(t, exitPassed, "grafana", "--out", files)
	for _, version := range testenv.InfluxVersions() {
		t.Run(string(version), func(t *testing.T) {
			db := testenv.StartInflux(t, version)
			d := &dashboards{T: t, db: db, dir: filepath.Join(files, "dashboards"), checked: map[string]bool{}}
			bench(t, exitPassed, "sync", "--out", virtual, "--influx-url", db.URL)
			d.same(d.open("nightly", nil).offered["rig"], "virtual")
			d.virtualNights()
			d.virtualRun()

			bench(t, exitPassed, "sync", "--out", hardware, "--influx-url", db.URL)
			d.hardwareNights()
			for _, path := range glob(t, d.dir+"/*.json") {
				for _, p := range decode[dashboardFile](t, read(t, path)).Panels {
					if !d.checked[p.Title] {
						t.Errorf("nothing checks the numbers of %s", p.Title)
					}
				}
			}
		})
	}
}

type dashboards struct {
	*testing.T
	db      *testenv.Influx
	dir     string
	checked map[string]bool
}

type choice = map[string][]string

func (d *dashboards) open(name string, chosen choice) viewer {
	d.Helper()
	ms := func(t time.Time) string { return strconv.FormatInt(t.UnixMilli(), 10) }
	file := decode[dashboardFile](d.T, read(d.T, d.dir, "bench-"+name+".json"))
	return viewer{t: d.T, db: d.db, file: file, from: ms(march(1, 0)), to: ms(march(10, 0))}.choose(chosen)
}

func (d *dashboards) same(got []string, want ...string) {
	d.Helper()
	if !slices.Equal(got, want) {
		d.Error(cmp.Diff(want, got))
	}
}

// shows compares a panel's rows or series, in any order.
func (d *dashboards) shows(v viewer, title, columns string, want ...string) {
	d.Helper()
	d.checked[title+" ($rig)"] = d.checked[title+" ($rig)"] || len(want) > 0
	slices.Sort(want)
	d.same(v.panel(title, strings.Fields(columns)...), want...)
}

func (d *dashboards) virtualNights() {
	v := d.open("nightly", nil)
	d.same(v.offered["bench"], "lab 1", "lab 1+", "lab 11")
	d.same(v.offered["dut"], "a+b", "a.b", "axb")
	d.same(v.offered["night"], "2026-03-05", "2026-03-04", "2026-03-03", "2026-03-02", "2026-03-01")
	d.shows(v, "Verdicts of $night", "", "pass, exact: 4")
	d.shows(v, "What went wrong on $night", "case")
	d.shows(v, "Pass rate by firmware", "dut firmware fidelity rate passes fails",
		"a.b | 1.0 | exact | 1 | 2 | 0", "a.b | "+oddFirmware+" | exact | 0.8 | 4 | 1",
		"a.b | 1.0 | adapted | 1 | 1 | 0", "a.b | "+oddFirmware+" | adapted | 0 | 0 | 2",
		"a+b | 1.0 | adapted | 1 | 1 | 0", "a+b | 1.0 | exact | 0 | 0 | 1", "axb | 1.0 | exact | 1 | 4 | 0")
	// 14.1 changed with the firmware, and so is broken but not flaky.
	d.shows(v, "Flaky cases", "case dut firmware passes fails repeats",
		"smoke/ping | a.b | "+oddFirmware+" | 1 | 1 | 0", "smoke/rsrp-sweep | a.b | "+oddFirmware+" | 1 | 0 | 1")
	d.shows(v, "First fail on each firmware", "case dut firmware",
		"14.1 | a.b | "+oddFirmware, "smoke/ping | a.b | "+oddFirmware, "smoke/rsrp-sweep | a+b | 1.0")
	first, _ := strconv.ParseInt(strings.Fields(v.panel("First fail on each firmware", "case", "time")[0])[2], 10, 64)
	if early := march(2, 22).Sub(time.Unix(0, first)); early < 0 || early > time.Hour {
		d.Errorf("14.1 first failed at %v", time.Unix(0, first))
	}

	v = d.open("nightly", choice{"night": {"2026-03-04"}})
	d.shows(v, "Verdicts of $night", "", "fail, exact: 1", "inconclusive, exact: 1", "pass, adapted: 1", "pass, exact: 1")
	d.shows(v, "What went wrong on $night", "case severity bench step", "smoke/rsrp-sweep | 30 | lab 1 | 3", "smoke/rsrp-sweep | 50 | lab 1+ | 3")
	v = d.open("nightly", choice{"night": {"2026-03-03"}})
	d.shows(v, "What went wrong on $night", "case severity known_failure", "14.1 | 21 | BUG-12", "smoke/ping | 50 | -")

	// Unescaped, a.b would take in the other two, and lab 1+ would be lab 1 and lab 11.
	v = d.open("nightly", choice{"dut": {"a.b"}})
	d.shows(v, "Cases by night", "case night severity",
		"14.1 | 2026-03-01 | pass, adapted", "14.1 | 2026-03-02 | fail, adapted", "14.1 | 2026-03-03 | known failure, adapted",
		"smoke/paging | 2026-03-01 | pass", "smoke/paging | 2026-03-02 | pass", "smoke/paging | 2026-03-03 | pass",
		"smoke/ping | 2026-03-03 | fail", "smoke/ping | 2026-03-04 | pass",
		"smoke/rsrp-sweep | 2026-03-01 | pass", "smoke/rsrp-sweep | 2026-03-02 | pass", "smoke/rsrp-sweep | 2026-03-04 | inconclusive")
	v = d.open("nightly", choice{"bench": {"lab 1+"}})
	d.same(v.offered["dut"], "a+b")
	d.shows(v, "Cases by night", "case night severity", "14.1 | 2026-03-04 | pass, adapted", "smoke/rsrp-sweep | 2026-03-04 | fail")
	v = d.open("nightly", choice{"bench": {"lab 1", "lab 1+"}})
	d.shows(v, "Runs", "run bench exact_pass exact_fail adapted_pass adapted_fail inconclusive errors skipped",
		"20260301T130000.000Z-virtual | lab 1 | 2 | 0 | 1 | 0 | 0 | 0 | 0", "20260302T130000.000Z-virtual | lab 1 | 2 | 0 | 0 | 1 | 0 | 0 | 0",
		"20260304T010000.000Z-virtual | lab 1 | 1 | 1 | 0 | 1 | 0 | 0 | 0", "20260304T130000.000Z-virtual | lab 1 | 1 | 0 | 0 | 0 | 2 | 0 | 0",
		"20260304T140000.000Z-virtual | lab 1+ | 0 | 1 | 1 | 0 | 0 | 0 | 0")
	if worst := "smoke/rsrp-sweep | 2026-03-04 | fail"; !slices.Contains(v.panel("Cases by night", "case", "night", "severity"), worst) {
		d.Errorf("two benches do not give %s", worst)
	}
	d.shows(d.open("health", nil), "Attempts with no verdict", "", "inconclusive, lab 1: 2")
}

func (d *dashboards) virtualRun() {
	v := d.open("rf", nil)
	d.same(v.offered["case"], "smoke/handover", "smoke/ping", "smoke/rsrp-sweep", "smoke/throughput")
	d.shows(v, "This run", "run dut exact_pass", "20260305T130000.000Z-virtual | axb | 4")

	// The run's link narrows the time, and must lose nothing.
	const levels = "Target and measured RSRP"
	whole := v.panel(levels)
	v.from, v.to, _ = strings.Cut(v.panel("This run", "from_ms", "to_ms")[0], " | ")
	d.shows(v, levels, "", whole...)
	d.shows(v, "This run", "dut", "axb")
	assert.Contains(d.T, strings.Join(whole, "\n"), "Reported, Cell 1: -", "Set, Cell 2: -")

	const sweep = "-85 -75 -85 -95 -100 -80"
	v = v.choose(choice{"case": {"smoke/rsrp-sweep"}})
	d.shows(v, levels, "", "RSRP: "+sweep, "Target: "+sweep, "Set, Cell 1: "+sweep)
	d.shows(v, "Attenuation", "", "Attenuation, Cell 1: 30 20 30 40 45 25")
	d.shows(v, "RSRP minus target", "", "Offset: 0")
	d.shows(v, "Checks", "step verdict", "3 | pass", "5 | pass", "7 | pass", "9 | pass", "11 | pass")

	// This handset's RSRP moves half as far as the level.
	v = d.open("rf", choice{"dut": {"a+b"}, "case": {"smoke/rsrp-sweep"}})
	d.shows(v, "RSRP minus target", "", "Offset: 0 -5")
	d.shows(v, "Checks", "step verdict", "3 | fail")
}

func (d *dashboards) hardwareNights() {
	v := d.open("nightly", nil)
	d.same(v.offered["rig"], "hardware", "virtual")
	d.same(v.offered["bench"], "lab", oddBench)
	d.shows(v, "Pass rate by firmware", "dut firmware passes", "lab | R1 | 1", oddBench+" | R1 | 2")
	d.shows(d.open("nightly", choice{"rig": {"virtual"}}), "Verdicts of $night", "", "pass, exact: 4")
	d.shows(d.open("nightly", choice{"dut": {"lab", oddBench}}), "Runs", "exact_pass errors", "1 | 1", "1 | 1", "1 | 1")

	odd := choice{"bench": {oddBench}, "dut": {oddBench}}
	v = d.open("rf", odd)
	d.same(v.offered["run"], "20260307T130000.000Z-hardware", "20260306T130000.000Z-hardware")
	d.shows(v, "RSRP minus target", "", "Offset: -4 -25 -4")
	d.shows(v, "Signal quality", "", "RSRQ: -10", "SINR: 20", "Uplink SNR: 29")
	d.shows(v, "CQI and MCS", "", "CQI: 15", "Downlink MCS: 27", "Uplink MCS: 22")
	d.shows(v, "Losses", "", "Downlink BLER: 1", "Uplink BLER: 2", "Ping loss: 10")
	d.shows(v, "Throughput", "", "Downlink: 9000", "Uplink: 4000")
	d.shows(v, "Round trip", "", "Round trip: 31")

	v = d.open("health", odd)
	d.shows(v, "Attempts with no verdict", "", "error, "+oddBench+": 1")
	d.shows(v, "Troubles by part", "", "eNB, "+oddBench+": 1 2", "AT port, "+oddBench+": 1")
	d.shows(v, "Latest troubles", "part case reason fatal",
		"eNB | 14.1 | it exited | false", "eNB | 14.1 | it exited | false", "eNB | none | it stalled | false", "AT port | none | it is gone | true")
	// Port 1 has lost its calibration, and must not keep that one's age.
	d.shows(v, "Calibration", "radio port band method age_days uncertainty_db level", "a | 0 | 7 | meter | 201 | 1.5 | -53", "a | 1 | 7 | stated | - | - | -60")
	d.shows(v, "Path levels", "", oddBench+", a port 0, band 7: -52 -53", oddBench+", a port 1, band 7: -52 -60")
	d.shows(v, "Drift of RSRP from target", "", oddBench+", "+oddBench+": -1 -4")
	d.shows(v, "Drift of uplink SNR", "", oddBench+", "+oddBench+": 30 29")
	d.shows(v, "SDR sample faults", "", "late, "+oddBench+": 6 9", "underflows, "+oddBench+": 3", "overflows, "+oddBench+": 12")
}

func TestGrafanaProvisioning(t *testing.T) {
	out := t.TempDir()
	t.Setenv("INFLUX_TOKEN", "secret-token")
	o := bench(t, exitPassed, "grafana", "--out", out, "--influx-url", "https://me:secret-word@influx.example/db", "--influx-bucket", `a "b": $HOME/year`, "--path", "/srv/$x #1")
	for _, path := range glob(t, out+"/*/*.json", out+"/*/*/*.yaml") {
		if strings.Contains(read(t, path)+o.stdout, "secret") {
			t.Errorf("%s or the output holds a secret", path)
		}
	}
	var got struct {
		Datasources []struct {
			UID, URL string
			Data     map[string]string `yaml:"jsonData"`
		}
		Providers []struct{ Options map[string]string }
	}
	for _, kind := range []string{"datasources", "dashboards"} {
		if err := yaml.Unmarshal([]byte(read(t, out, "provisioning", kind, "bench.yaml")), &got); err != nil {
			t.Fatal(err)
		}
	}
	source, board := got.Datasources[0], decode[dashboardFile](t, read(t, out, "dashboards/bench-rf.json"))
	if diff := cmp.Diff([]string{"https://influx.example/db", `a "b": $$HOME`, "year", "/srv/$$x #1", source.UID}, []string{
		source.URL, source.Data["dbName"], board.Panels[0].Targets[0].Policy, got.Providers[0].Options["path"], board.Templating.List[0].Current.Value,
	}); diff != "" {
		t.Error(diff)
	}

	fresh := filepath.Join(out, "fresh")
	assert.Contains(t, bench(t, exitBadInput, "grafana", "--out", fresh, "--path", "boards").stderr, "absolute")
	assert.Contains(t, bench(t, exitBadInput, "grafana", "--out", fresh, "--influx-url", "influx:8086").stderr, "http://host:8086")
	assert.Contains(t, bench(t, exitBadInput, "grafana", "--out", write(t, "file", "")).stderr, "a folder that you can write to")
	if _, err := os.Stat(fresh); err == nil {
		t.Error("bad input has left files")
	}
}

func TestOnlyAModelIsToldItsFirmware(t *testing.T) {
	hardware := strings.Replace(read(t, "testdata/format1/bench.yaml"), "\ndut:\n", "\ndut:\n  firmware: R2\n", 1)
	assert.Contains(t, bench(t, exitBadInput, "check", write(t, "bench.yaml", hardware)).stderr, "names its own firmware")
	for _, bad := range []string{`OK`, `"1\r\nOK"`, `"+CME ERROR: 1"`, strings.Repeat("1", 65)} {
		file := write(t, "bench.yaml", "{format: 1, name: a, rig: virtual, dut: {firmware: "+bad+"}}")
		assert.Contains(t, bench(t, exitBadInput, "check", file).stderr, "bench.yaml:1: firmware: ")
	}
}
