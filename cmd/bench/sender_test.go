package main

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/run/eventlog"
	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

func TestTheLiveSyncRestsButNotForLong(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		const ms, s = time.Millisecond, time.Second
		// A young run, an old one, a time-out, a slow server that catches up, and the last.
		takes := []time.Duration{10 * ms, s, 10 * s, 300 * s, s}
		due := make(chan struct{}, len(takes))
		for range takes {
			due <- struct{}{}
		}
		ctx, endRun := context.WithCancel(t.Context())
		defer endRun()
		var rests []time.Duration
		ended := time.Now()
		pace(ctx, due, func() {
			rests = append(rests, time.Since(ended))
			time.Sleep(takes[len(rests)-1])
			if ended = time.Now(); len(rests) == len(takes) {
				endRun()
			}
		})
		rests = append(rests, time.Since(ended))
		if want := []time.Duration{0, 190 * ms, 19 * s, 60 * s, 60 * s, 0}; !slices.Equal(rests, want) {
			t.Errorf("it rested for %v, want %v", rests, want)
		}
	})
}

func TestEachVerdictIsSentWhileTheRunGoesOn(t *testing.T) {
	t.Parallel()
	posted := make(chan string, 10)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		lines, _ := io.ReadAll(r.Body)
		posted <- string(lines)
		w.WriteHeader(http.StatusNoContent)
	}))
	defer server.Close()
	folder, err := runfolder.Create(t.TempDir(), time.Now(), journal.Hardware)
	assert.NoError(t, err)
	defer func() { _ = folder.Close() }()
	s := startSender(t.Context(), &results.Influx{URL: server.URL, Bucket: "bench"}, folder.Dir())
	defer s.stop()
	j := eventlog.New(folder.Record, s.record)
	j.Append(journal.Event{RunStart: &journal.RunStart{Started: time.Now()}})
	for _, id := range []string{"a", "b"} {
		j.Append(journal.Event{CaseStart: &journal.CaseStart{ID: id, Attempt: 1}})
		j.Append(journal.Event{CaseEnd: &journal.CaseEnd{Verdict: journal.Pass}})
		select {
		case lines := <-posted:
			if strings.Count(lines, "verdict,") != 1 || !strings.Contains(lines, ",case="+id+",") {
				t.Errorf("after case %s came %q", id, lines)
			}
		case <-time.After(2 * longestRest):
			t.Fatalf("nothing came after case %s", id)
		}
	}
}
