package main

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"testing"
	"time"

	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

const (
	syncCases   = 400
	syncSamples = 2500 // of a case
	database    = "bench"
)

// longRun stores a run in which the device and the eNB each give a sample a second.
func longRun(b *testing.B) (out string) {
	out = b.TempDir()
	started := time.Date(2026, 1, 6, 0, 0, 0, 0, time.UTC)
	folder, err := runfolder.Create(out, started, journal.Hardware)
	assert.NoError(b, err)
	var at journal.Event
	add := func(e journal.Event) {
		at.Seq, at.Time = at.Seq+1, at.Time+time.Second/2
		e.Seq, e.Time, e.Case, e.Step = at.Seq, at.Time, at.Case, at.Step
		folder.Record(e)
	}
	add(journal.Event{RunStart: &journal.RunStart{Bench: "bench-1", DUT: "module", Started: started}})
	add(journal.Event{Device: &journal.Device{Manufacturer: "Acme", Model: "M1", Firmware: "1.0"}})
	for c := range syncCases {
		at.Case = fmt.Sprintf("17.1.%d", c%50)
		add(journal.Event{CaseStart: &journal.CaseStart{ID: at.Case, Attempt: 1 + c/50}})
		for i := range syncSamples / 2 {
			at.Step = strconv.Itoa(1 + i/100)
			wobble := float64(i % 7)
			add(journal.Event{Sample: &journal.Sample{Source: journal.FromDUT, Cell: "1", Values: map[journal.Metric]float64{
				journal.RSRP: -85 - wobble, journal.RSRQ: -10.5, journal.SINR: 20.2 + wobble,
			}}})
			add(journal.Event{Sample: &journal.Sample{Source: journal.FromENB, Cell: "1", Values: map[journal.Metric]float64{
				journal.CQI: 15 - wobble, journal.DLBitrate: 1e5 * wobble, journal.ULBitrate: 1e4 * wobble, journal.ULSNR: 25.5 - wobble,
			}}})
		}
		add(journal.Event{CaseEnd: &journal.CaseEnd{Verdict: journal.Pass}})
	}
	at.Case, at.Step = "", ""
	add(journal.Event{RunEnd: &journal.RunEnd{Finished: started.Add(at.Time)}})
	assert.NoError(b, folder.Close())
	return out
}

func (p program) sync(out, url string) *exec.Cmd {
	return p.command("sync", "--out", out, "--influx-url", url, "--influx-bucket", database)
}

// batches keeps the body of each request of a sync in a file.
func (p program) batches(out string) (files []string, points int) {
	var mu sync.Mutex
	dir := p.b.TempDir()
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		lines, err := io.ReadAll(r.Body)
		file := filepath.Join(dir, strconv.Itoa(len(files)))
		if err != nil || os.WriteFile(file, lines, 0o600) != nil {
			w.WriteHeader(http.StatusInternalServerError)
			return
		}
		files, points = append(files, file), points+bytes.Count(lines, []byte{'\n'})
		w.WriteHeader(http.StatusNoContent)
	}))
	defer web.Close()
	timed(p.b, p.sync(out, web.URL))
	mu.Lock()
	defer mu.Unlock()
	return files, points
}

func BenchmarkSync(b *testing.B) {
	curl := testenv.Tool(b, "curl")
	testenv.Tool(b, string(testenv.Influx18))
	bench, out := build(b), longRun(b)
	files, points := bench.batches(out)
	// rate gives each sender an empty server of its own.
	rate := func(sender func(url string) *exec.Cmd) float64 {
		server := testenv.StartInflux(b, testenv.Influx18)
		defer server.Stop()
		server.Query("", "CREATE DATABASE "+database)
		took := timed(b, sender(server.URL))
		counts := server.Query(database, "SELECT count(rsrp_dbm) AS dut, count(dl_cqi) AS enb FROM rf")
		if each := strconv.Itoa(syncCases * syncSamples / 2); len(counts) != 1 || counts[0]["dut"] != each || counts[0]["enb"] != each {
			b.Fatalf("the server has %v, want %s of each", counts, each)
		}
		return float64(points) / took.Seconds()
	}
	for b.Loop() {
		report(b, "points/s", rate(func(url string) *exec.Cmd { return bench.sync(out, url) }), rate(func(url string) *exec.Cmd {
			args := []string{"--disable", "--silent", "--show-error"}
			for _, file := range files {
				args = append(args, "--fail", "--noproxy", "*", "--data-binary", "@"+file, url+"/api/v2/write?precision=ns&bucket="+database, "--next")
			}
			return exec.CommandContext(b.Context(), curl, args[:len(args)-1]...)
		}))
	}
}
