package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/setup/replay"
	"ltebench/internal/testkit/assert"
)

const epreAt0dB rf.DBm = -55

// webUnit is an emulated attenuator on loopback. It calls before with each command.
func webUnit(b *testing.B, before func(command string)) (unit *attenemu.MiniCircuits, url string) {
	unit = attenemu.NewMiniCircuits("RC4DAT-6G-95")
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		before(r.RequestURI)
		unit.ServeHTTP(w, r)
	}))
	b.Cleanup(web.Close)
	return unit, web.URL
}

func openPath(b *testing.B, url string) attenuator.Path {
	a, err := attenuator.Open(b.Context(), "minicircuits+"+url, attenuator.Options{})
	assert.NoError(b, err)
	b.Cleanup(func() { _ = a.Close() })
	return attenuator.Path{Attenuator: a, Channel: 1, EPREAt0dB: epreAt0dB}
}

func BenchmarkRow(b *testing.B) {
	row := make([]attenuator.Target, 8)
	for i := range row {
		_, url := webUnit(b, func(string) { time.Sleep(10 * time.Millisecond) })
		row[i].Path = openPath(b, url)
	}
	for b.Loop() {
		var all, one []time.Duration
		for n := range 100 {
			for i := range row {
				row[i].Level = rf.At(-85 - rf.DBm(n%10))
			}
			start := time.Now()
			_, err := attenuator.Apply(b.Context(), row)
			assert.NoError(b, err)
			between := time.Now()
			assert.NoError(b, row[0].Path.Attenuator.Set(b.Context(), 1, 0))
			all, one = append(all, between.Sub(start)), append(one, time.Since(between))
		}
		report(b, "ms", percentile(all, 50), percentile(one, 50))
	}
}

// BenchmarkReplay takes a row's lateness where the attenuator moves. The bare loop
// wakes halfway between the rows, so that both meet the same load.
func BenchmarkReplay(b *testing.B) {
	const rows, period = 3000, 20 * time.Millisecond
	var table strings.Builder
	table.WriteString(",Time (ms),Cell 1\n")
	for i := range rows {
		fmt.Fprintf(&table, "T%d,%d,%d\n", i, int64(i)*period.Milliseconds(), -60-i%50)
	}
	script, err := replay.Parse("table", []byte(table.String()))
	assert.NoError(b, err)
	unit, url := webUnit(b, func(string) {})
	plan, err := replay.NewPlan(script, []attenuator.Path{openPath(b, url)}, attenuator.SetPaths, replay.Pace{})
	assert.NoError(b, err)
	moves := make(chan time.Time, rows)
	unit.OnChange(func(int, rf.DB) { moves <- time.Now() })
	for b.Loop() {
		late, bare := make([]time.Duration, rows), make([]time.Duration, rows)
		var loop sync.WaitGroup
		start := time.Now()
		loop.Go(func() {
			for i := range bare {
				due := start.Add(time.Duration(i)*period + period/2)
				time.Sleep(time.Until(due))
				bare[i] = time.Since(due)
			}
		})
		_, err := plan.Play(b.Context(), nil)
		loop.Wait()
		if assert.NoError(b, err); len(moves) != rows {
			b.Fatalf("the attenuator moved %d times", len(moves))
		}
		for i := range late {
			late[i] = (<-moves).Sub(start) - time.Duration(i)*period
		}
		report(b, "ms", percentile(late, 99), percentile(bare, 99))
		b.ReportMetric(percentile(late[rows-rows/10:], 50)-percentile(late[:rows/10], 50), "drift-ms")
	}
}
