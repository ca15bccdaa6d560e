package main

import (
	"regexp"
	"strconv"
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

func pointsSent(t *testing.T, o output) int {
	t.Helper()
	match := regexp.MustCompile(`(\d+) points sent`).FindStringSubmatch(o.stdout)
	if match == nil {
		t.Fatalf("nothing was sent:\n%s%s", o.stdout, o.stderr)
	}
	n, _ := strconv.Atoi(match[1])
	return n
}

func TestResultsReachInfluxDB(t *testing.T) {
	for _, version := range testenv.InfluxVersions() {
		t.Run(string(version), func(t *testing.T) {
			server := testenv.StartInflux(t, version)
			t.Setenv("INFLUX_HOST", server.URL)
			out := t.TempDir()
			wantStored := func(when string, want int) {
				t.Helper()
				if got := server.Count("bench"); got != want || want == 0 {
					t.Fatalf("%s: InfluxDB has %d points, and %d were sent", when, got, want)
				}
			}

			sent := pointsSent(t, bench(t, exitPassed, "run", "smoke", "14", "--out", out))
			wantStored("after a run", sent)
			if rows := server.Query("bench", `SELECT passed FROM verdict WHERE rig = 'virtual' AND dut = 'virtual-handset' AND passed = 1`); len(rows) != 16 {
				t.Errorf("%d verdicts", len(rows))
			}
			sweep := server.Query("bench", `SELECT min(rsrp_dbm), max(rsrp_dbm), count(rsrq_db), max(attenuation_db) AS loss, count(dl_cqi) AS cqi FROM rf WHERE "case" = 'smoke/rsrp-sweep'`)[0]
			if sweep["min"] != "-100" || sweep["max"] != "-75" || sweep["loss"] != "45" || sweep["count"] == "0" || sweep["cqi"] == "0" {
				t.Errorf("the sweep: %v", sweep)
			}
			if future := server.Query("bench", "SELECT * FROM rf WHERE time > "+strconv.FormatInt(time.Now().UnixNano(), 10)); len(future) > 0 {
				t.Errorf("%d points lie in the future", len(future))
			}

			// An outage changes no exit status, be it of a pass or of a failure.
			server.Stop()
			assert.Contains(t, bench(t, exitPassed, "run", "18", "--out", out).stderr, "warning:", "bench sync")
			bench(t, exitFailed, "run", "14.1", "--fault", "shows-duplicates", "--out", out)
			bench(t, exitNoVerdict, "sync", "--out", out)
			server.Start()
			wantStored("after the outage", sent)

			o := bench(t, exitPassed, "sync", "--out", out)
			assert.Contains(t, o.stdout, "2 sent, 1 already there")
			sent += pointsSent(t, o)
			wantStored("after sync", sent)
			if again := pointsSent(t, bench(t, exitPassed, "sync", "--out", out)); again != 0 {
				t.Errorf("a second sync sent %d points", again)
			}

			// On the wall clock, each case is sent as it ends.
			sent += pointsSent(t, bench(t, exitPassed, "run", "smoke/attach", "--realtime", "--out", out))
			wantStored("after a run on the wall clock", sent)
		})
	}
}
