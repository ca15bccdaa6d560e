package results_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

const token = "t0ken-s3cret"

func keepsSecret(t *testing.T, text string) {
	t.Helper()
	if strings.Contains(text, "s3cret") {
		t.Errorf("a secret shows in %q", text)
	}
}

// mock is a server whose answer gets the number of the request, from 1. If it
// returns false, the points are taken.
func mock(t *testing.T, answer func(n int64, w http.ResponseWriter, r *http.Request) bool) (results.Influx, *atomic.Int64) {
	var requests, points atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if !answer(requests.Add(1), w, r) {
			points.Add(int64(bytes.Count(body, []byte("\n"))))
			w.WriteHeader(http.StatusNoContent)
		}
	}))
	t.Cleanup(server.Close)
	return results.Influx{URL: server.URL, Token: token, Org: "lab", Bucket: "bench"}, &points
}

func takeAll(int64, http.ResponseWriter, *http.Request) bool { return false }

const longRunPoints = 5100 + 2

func longRun(t *testing.T, out string) *recording {
	r := record(t, out, runOn(journal.Virtual)).add(begin("sweep", 1))
	for range longRunPoints - 2 {
		r.add(sample(journal.FromDUT, journal.RSRP, -85))
	}
	return r.add(finish(journal.Pass, "")).end(t)
}

func TestV2Request(t *testing.T) {
	cfg, points := mock(t, func(_ int64, _ http.ResponseWriter, r *http.Request) bool {
		assert.Equal(t, r.URL.String()+" "+r.Header.Get("Authorization"), "/influx/api/v2/write?bucket=bench&org=lab&precision=ns Token "+token)
		return false
	})
	cfg.URL += "/influx/"
	_, err := results.Sync(t.Context(), cfg, wholeRun(t, t.TempDir(), journal.Virtual).Dir())
	assert.NoError(t, err)
	assert.Equal(t, points.Load(), wholeRunPoints)
}

func TestServerErrors(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		status     int
		body, want string
		sent       int // of two runs, if only the first request fails
	}{
		{401, `{"message":"bad token ` + token + `"}`, "set INFLUX_TOKEN", 0},
		{404, `{"message":"bucket \"bench\" not found"}`, "create it", 0},
		{200, "<html>" + token, "not how InfluxDB answers", 0},
		{302, "", "the URL that the server redirects to", 0},
		{503, "", "`bench sync` sends the points later", 0},
		{413, "", "raise the limit", 1},
		{400, `{"error":"unable to parse 'x'"}`, "rejected points", 1},
		{422, `{"message":"field type conflict"}`, "only the bench writes to", 1},
	} {
		t.Run(fmt.Sprint(c.status), func(t *testing.T) {
			cfg, _ := mock(t, func(n int64, w http.ResponseWriter, _ *http.Request) bool {
				if n == 1 {
					w.Header().Set("Location", "/elsewhere")
					http.Error(w, c.body, c.status)
				}
				return n == 1
			})
			out := t.TempDir()
			wholeRun(t, out, journal.Virtual)
			wholeRun(t, out, journal.Virtual)
			got, err := results.SyncAll(t.Context(), cfg, out)
			mentions(t, err, c.want)
			keepsSecret(t, fmt.Sprintf("%+v", err))
			assert.Equal(t, []int{got.Sent, got.Failed}, []int{c.sent, 2 - c.sent})

			got, err = results.SyncAll(t.Context(), cfg, out)
			assert.NoError(t, err)
			assert.Equal(t, got.Sent, 2-c.sent)
		})
	}
}

func TestSyncResumesAfterTheLastBatch(t *testing.T) {
	t.Parallel()
	cfg, points := mock(t, func(n int64, w http.ResponseWriter, _ *http.Request) bool {
		if n == 2 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		return n == 2
	})
	dir := longRun(t, t.TempDir()).Dir()
	got, err := results.Sync(t.Context(), cfg, dir)
	mentions(t, err, "HTTP 503")
	assert.Equal(t, got, results.Synced{Points: 5000, Failed: 1})
	_, err = results.Sync(t.Context(), cfg, dir)
	assert.NoError(t, err)
	assert.Equal(t, points.Load(), longRunPoints)
}

func TestSyncSendsAllWithoutItsNote(t *testing.T) {
	cfg, points := mock(t, takeAll)
	dir := longRun(t, t.TempDir()).Dir()
	_, err := results.Sync(t.Context(), cfg, dir)
	assert.NoError(t, err)
	// Permissions would not stop root, but a directory in the note's place does.
	notes, _ := filepath.Glob(filepath.Join(dir, "influx-*.json"))
	assert.NoError(t, errors.Join(os.Remove(notes[0]), os.Mkdir(notes[0], 0o700)))
	_, err = results.Sync(t.Context(), cfg, dir)
	mentions(t, err, "will be sent again")
	assert.Equal(t, points.Load(), 2*longRunPoints)
}

func TestSyncAllSkipsStrayFilesAndDamage(t *testing.T) {
	cfg, _ := mock(t, takeAll)
	out := t.TempDir()
	damaged := wholeRun(t, out, journal.Virtual).Dir()
	wholeRun(t, out, journal.Virtual)
	assert.NoError(t, errors.Join(os.WriteFile(filepath.Join(damaged, results.JournalFile), []byte("x\n"), 0o600),
		os.WriteFile(filepath.Join(out, "notes.txt"), nil, 0o600), os.Mkdir(filepath.Join(out, "other"), 0o700)))
	got, err := results.SyncAll(t.Context(), cfg, out)
	mentions(t, err, "journal.jsonl:1: the journal is damaged")
	assert.Equal(t, got, results.Synced{Points: wholeRunPoints, Sent: 1, Failed: 1})

	_, err = results.SyncAll(t.Context(), cfg, filepath.Join(out, "missing"))
	mentions(t, err, "cannot list the runs")
}

func TestSilentServer(t *testing.T) {
	t.Parallel()
	cfg, _ := mock(t, func(_ int64, _ http.ResponseWriter, r *http.Request) bool { <-r.Context().Done(); return true })
	cfg.Timeout = 50 * time.Millisecond
	dir := wholeRun(t, t.TempDir(), journal.Virtual).Dir()
	_, err := results.Sync(t.Context(), cfg, dir)
	mentions(t, err, "no answer within 50ms")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := results.Sync(ctx, cfg, dir); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestValidate(t *testing.T) {
	const url = "http://localhost:8086"
	for _, c := range []struct {
		cfg  results.Influx
		want string
	}{
		{results.Influx{Bucket: "b", Token: token}, "set INFLUX_HOST"},
		{results.Influx{URL: "localhost:8086", Bucket: "b"}, "not of the form"},
		{results.Influx{URL: "me:s3cret@localhost", Bucket: "b"}, "INFLUX_TOKEN instead"},
		{results.Influx{URL: "http://me:12/s3cret@localhost", Bucket: "b"}, "INFLUX_TOKEN instead"},
		{results.Influx{URL: url + "?p=s3cret", Bucket: "b"}, "INFLUX_TOKEN instead"},
		{results.Influx{URL: "http://me:s3cret@localhost"}, "set INFLUX_BUCKET"},
		{results.Influx{URL: url, Bucket: "a\nb"}, "not an InfluxDB bucket"},
		{results.Influx{URL: url, Bucket: "b", Token: token + "\n"}, "line break"},
	} {
		err := c.cfg.Validate()
		mentions(t, err, c.want)
		keepsSecret(t, fmt.Sprintf("%v %v %+v %#v", err, c.cfg, c.cfg, &c.cfg))
	}
}
