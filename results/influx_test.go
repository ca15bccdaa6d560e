package results_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf8"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
	"ltebench/results/journal"
)

// target is a database that does not exist yet, on a real server.
type target struct {
	*testenv.Influx
	cfg results.Influx
	out string
}

func (g target) sync(t *testing.T, want results.Synced) {
	t.Helper()
	got, err := results.SyncAll(t.Context(), g.cfg, g.out)
	assert.NoError(t, err)
	assert.Equal(t, got, want)
}

func (g target) count() int { return g.Count(g.cfg.Bucket) }

// table returns the columns of each row, joined by spaces.
func (g target) table(from string, columns ...string) (rows []string) {
	for _, row := range g.Query(g.cfg.Bucket, "SELECT * FROM "+from) {
		var values []string
		for _, column := range columns {
			values = append(values, row[column])
		}
		rows = append(rows, strings.Join(values, " "))
	}
	return rows
}

func forget(t *testing.T, out string) {
	t.Helper()
	notes, err := filepath.Glob(filepath.Join(out, "*", "influx-*.json"))
	assert.NoError(t, err)
	for _, note := range notes {
		assert.NoError(t, os.Remove(note))
	}
}

func TestRealInfluxDB(t *testing.T) {
	t.Parallel()
	for _, version := range testenv.InfluxVersions() {
		t.Run(string(version), func(t *testing.T) {
			t.Parallel()
			server := testenv.StartInflux(t, version)
			for _, c := range []struct {
				name string
				test func(*testing.T, target)
			}{
				{"schema", testSchema}, {"stored", testStored}, {"virtual", testVirtualTime}, {"hostile", testHostile},
				{"names", testBucketNames}, {"dead", testDeadRun}, {"conflict", testConflict}, {"outage", testOutage},
				{"check", testCheck},
				{"auth", testAuth}, // last, since it locks the server
			} {
				t.Run(c.name, func(t *testing.T) {
					c.test(t, target{server.For(t), results.Influx{URL: server.URL, Bucket: c.name, Timeout: time.Minute}, t.TempDir()})
				})
			}
		})
	}
}

func testSchema(t *testing.T, g target) {
	wholeRun(t, g.out, journal.Hardware)
	g.sync(t, results.Synced{Points: wholeRunPoints, Sent: 1})
	assert.Equal(t, g.count(), wholeRunPoints)
	for _, tags := range g.table("/.*/", "bench", "rig", "dut", "firmware", "run") {
		assert.Equal(t, tags, "bench-1 hardware dut-1 1.0 20260301T120000.000Z-hardware")
	}
	assert.Equal(t, g.table("verdict", "case", "attempt", "verdict", "fidelity", "step", "passed", "duration_s"), []string{
		"14.1 1 pass exact  1 1.5", "18.1.1 1 inconclusive exact preamble  0", "18.1.1 2 fail adapted 5 0 600",
		"18.1.2 1 skipped exact   0", "18.1.2 2 error exact 4  0",
	})
	assert.Equal(t, g.table("check", "case", "step", "tp", "expect", "verdict", "seen"),
		[]string{"14.1 2 1 P pass that", "18.1.1 3 1 P pass that", "18.1.1 5 1 F fail that"})
	assert.Equal(t, g.table("rf", "case", "source", "cell", "target_dbm", "attenuation_db", "off", "rsrp_dbm", "dl_cqi"), []string{
		"14.1 attenuator 1 -79 26.5 false  ", "14.1 attenuator 11  95 true  ", "14.1 dut  -79   -80 ", "14.1 enb      15",
	})
	assert.Equal(t, g.table("verdict", "severity", "retries", "night"), []string{
		"10 0 2026-03-01", "30 0 2026-03-01", "51 0 2026-03-01", "0 0 2026-03-01", "40 0 2026-03-01",
	})
	assert.Equal(t, g.table("rf WHERE source = 'dut'", "rsrp_offset_db"), []string{"-1"})
	assert.Equal(t, g.table("trouble", "case", "step", "part", "reason", "fatal"), []string{"18.1.2 4 eNB it exited false"})
	assert.Equal(t, g.table("run", "case", "cases", "exact_pass", "adapted_fail", "complete", "time"),
		[]string{fmt.Sprint(" 5 1 1 true ", started.UnixNano())})

	g.sync(t, results.Synced{UpToDate: 1})
	forget(t, g.out)
	var twice sync.WaitGroup
	for range 2 {
		twice.Go(func() {
			if _, err := results.SyncAll(t.Context(), g.cfg, g.out); err != nil {
				t.Error(err)
			}
		})
	}
	twice.Wait()
	assert.Equal(t, g.count(), wholeRunPoints)
}

func testStored(t *testing.T, g target) {
	assert.NoError(t, os.CopyFS(g.out, os.DirFS(filepath.Dir(storedRun))))
	g.sync(t, results.Synced{Points: wholeRunPoints, Sent: 1})
	assert.Equal(t, g.count(), wholeRunPoints)
}

// Two runs start at one instant and skip a day, and each has more than a batch
// of samples with the same tags and time.
func testVirtualTime(t *testing.T, g target) {
	const samples = 5200
	start := runOn(journal.Virtual)
	start.Started = time.Now()
	for range 2 {
		r := record(t, g.out, start).firstCase().wait(24 * time.Hour).add(begin("sweep", 1))
		for range samples {
			r.add(sample(journal.FromDUT, journal.RSRP, -85))
		}
		got, err := results.Sync(t.Context(), g.cfg, r.Dir())
		assert.NoError(t, err)
		assert.Equal(t, got, results.Synced{Busy: 1})
		r.add(finish(journal.Pass, "")).end(t)
	}
	g.sync(t, results.Synced{Points: 2 * (samples + 8), Sent: 2})
	times := g.table("/.*/", "time")
	assert.Equal(t, len(times), 2*(samples+8))
	for _, text := range times {
		if ns, err := strconv.ParseInt(text, 10, 64); err != nil || ns > start.Started.UnixNano() {
			t.Fatalf("a point at %s lies after the start, %d", text, start.Started.UnixNano())
		}
	}
}

func testHostile(t *testing.T, g target) {
	var texts []string
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		text := make([]byte, 1+random.IntN(6))
		for i := range text {
			text[i] = `\\\"", =n#`[random.IntN(10)]
		}
		texts = append(texts, string(text))
	}
	texts = append(texts, hostile...) // the huge one last, since run.json is rewritten after each case
	start := runOn(journal.Virtual)
	start.Bench, start.DUT, start.Faults = `my bench, "A"=1`, "dut\n\\", []string{"a b", "c"}
	r := record(t, g.out, start)
	for _, text := range texts {
		r.hostileCase(text)
	}
	r.end(t)
	g.sync(t, results.Synced{Points: 4*len(texts) + 1, Sent: 1})
	assert.Equal(t, g.count(), 4*len(texts)+1)
	assert.Equal(t, g.table("run", "bench", "dut", "fault"), []string{`my bench, "A"=1 dut␊＼ a b,c`})
	reasons, ids := g.table("verdict", "reason"), g.table("verdict", "case")
	for i, text := range texts {
		if strings.ContainsAny(text, "\r\n") || !utf8.ValidString(text) || len(text) > 256 {
			continue
		}
		assert.Equal(t, reasons[i], text)
		assert.Equal(t, strings.ReplaceAll(ids[i], "＼", `\`), text)
	}
}

func testBucketNames(t *testing.T, g target) {
	wholeRun(t, g.out, journal.Virtual)
	for _, bucket := range []string{`a "b"; DROP DATABASE schema`, "with/policy", "x&db=y"} {
		g.cfg.Bucket = bucket
		g.sync(t, results.Synced{Points: wholeRunPoints, Sent: 1})
		database, _, _ := strings.Cut(bucket, "/")
		assert.Equal(t, g.Count(database), wholeRunPoints)
	}
	g.cfg.Bucket = "with/other"
	_, err := results.SyncAll(t.Context(), g.cfg, g.out)
	mentions(t, err, "create it, or correct INFLUX_BUCKET")
}

func testDeadRun(t *testing.T, g target) {
	r := record(t, t.TempDir(), runOn(journal.Hardware)).firstCase().add(begin("18.1.1", 1), step("3"), check("3", journal.P, journal.Pass))
	g.out = folderWith(t, string(read(t, r.Dir(), results.JournalFile))+`{"seq":99,"case_end":{"verdict":"pa`)
	g.sync(t, results.Synced{Points: 9, Sent: 1})
	assert.Equal(t, g.table("verdict", "case", "verdict"), []string{"14.1 pass", "18.1.1 error"})
	assert.Equal(t, g.table("run", "complete"), []string{"false"})
}

// A run that is older than the retention must not hold up the next.
func testConflict(t *testing.T, g target) {
	g.Query("", "CREATE DATABASE conflict WITH DURATION 1d")
	old, fresh := runOn(journal.Hardware), runOn(journal.Hardware)
	old.Started, fresh.Started = time.Now().Add(-100*time.Hour), time.Now().Add(-time.Hour)
	record(t, g.out, old).firstCase().end(t)
	record(t, g.out, fresh).firstCase().end(t)
	got, err := results.SyncAll(t.Context(), g.cfg, g.out)
	mentions(t, err, "retention that reaches back")
	assert.Equal(t, got, results.Synced{Points: 7, Sent: 1, Failed: 1})
	assert.Equal(t, g.count(), 7)
}

func testOutage(t *testing.T, g target) {
	r := record(t, g.out, runOn(journal.Hardware)).firstCase().add(begin("14.2", 1), sample(journal.FromDUT, journal.RSRP, -90))
	g.sync(t, results.Synced{Points: 6, Busy: 1})

	g.Stop()
	r.add(finish(journal.Pass, "")).laterCases().end(t)
	wholeRun(t, g.out, journal.Virtual)
	got, err := results.SyncAll(t.Context(), g.cfg, g.out)
	mentions(t, err, "`bench sync` sends the points later")
	assert.Equal(t, got, results.Synced{Failed: 2})

	g.Start()
	assert.Equal(t, g.count(), 6)
	g.sync(t, results.Synced{Points: 2*wholeRunPoints + 2 - 6, Sent: 2})
	assert.Equal(t, g.count(), 2*wholeRunPoints+2)
	forget(t, g.out)
	g.sync(t, results.Synced{Points: 2*wholeRunPoints + 2, Sent: 2})
	assert.Equal(t, g.count(), 2*wholeRunPoints+2)
}

func testCheck(t *testing.T, g target) {
	assert.NoError(t, g.cfg.Check(t.Context()))
	assert.Equal(t, g.count(), 0)
	g.cfg.URL += "/grafana"
	mentions(t, g.cfg.Check(t.Context()), "check the URL")
}

func testAuth(t *testing.T, g target) {
	const password = "right-s3cret"
	g.RequireAuth("admin", password)
	r := wholeRun(t, g.out, journal.Virtual)
	for _, token := range []string{"", "wrong-s3cret", "admin:wrong-s3cret"} {
		g.cfg.Token = token
		_, err := results.SyncAll(t.Context(), g.cfg, g.out)
		mentions(t, err, "set INFLUX_TOKEN")
		keepsSecret(t, fmt.Sprint(err))
		mentions(t, g.cfg.Check(t.Context()), "set INFLUX_TOKEN")
	}
	g.cfg.Token = "admin:" + password
	assert.NoError(t, g.cfg.Check(t.Context()))
	g.sync(t, results.Synced{Points: wholeRunPoints, Sent: 1})
	forget(t, g.out)
	g.cfg.Token, g.cfg.URL = "", strings.Replace(g.URL, "//", "//admin:"+password+"@", 1)
	g.sync(t, results.Synced{Points: wholeRunPoints, Sent: 1})
	assert.Equal(t, g.count(), wholeRunPoints)
	files, err := os.ReadDir(r.Dir())
	assert.NoError(t, err)
	for _, file := range files {
		keepsSecret(t, string(read(t, r.Dir(), file.Name())))
	}
}
