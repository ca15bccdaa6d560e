package rig

import (
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"ltebench/internal/testkit/assert"
	"ltebench/results"
)

// smallDisk is a file system that can run out of room.
type smallDisk struct {
	t           *testing.T
	dir         string
	full, brief bool
}

const roomy = 256 << 20

func mountDisk(t *testing.T) *smallDisk {
	d := &smallDisk{t: t, dir: t.TempDir()}
	assert.NoError(t, unix.Mount("none", d.dir, "tmpfs", 0, fmt.Sprint("size=", roomy)))
	t.Cleanup(func() { _ = unix.Unmount(d.dir, unix.MNT_DETACH) })
	return d
}

func (d *smallDisk) resize(size uint64) error {
	return unix.Mount("", d.dir, "", unix.MS_REMOUNT, fmt.Sprint("size=", size))
}

func (d *smallDisk) fill(brief bool) {
	d.full, d.brief = true, brief
	var err error
	for range 100 { // it cannot shrink below what has been written meanwhile
		var s unix.Statfs_t
		if err = unix.Statfs(d.dir, &s); err == nil {
			if err = d.resize((s.Blocks - s.Bfree) * uint64(s.Bsize)); err == nil {
				return
			}
		}
	}
	d.t.Error("filling the disk:", err)
}

func (d *smallDisk) clear() {
	d.full, d.brief = false, false
	assert.NoError(d.t, d.resize(roomy))
}

// flakyInflux can stop partway through a request, and keep the points before that.
type flakyInflux struct {
	url string

	mu            sync.Mutex
	points        map[string]map[string]bool // by bucket
	failing, slow bool
	share         float64 // of a request that it still stores
}

func startInflux(t *testing.T) *flakyInflux {
	f := &flakyInflux{points: map[string]map[string]bool{}}
	server := httptest.NewServer(f)
	t.Cleanup(server.Close)
	f.url = server.URL
	return f
}

func (f *flakyInflux) fail(random *rand.Rand, slow bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.failing, f.slow, f.share = true, slow, random.Float64()
}

func (f *flakyInflux) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return
	}
	lines, bucket := strings.Split(strings.TrimSpace(string(body)), "\n"), r.URL.Query().Get("bucket")
	f.mu.Lock()
	failing, slow := f.failing, f.slow
	if failing {
		lines = lines[:int(f.share*float64(len(lines)))]
	}
	if f.points[bucket] == nil {
		f.points[bucket] = map[string]bool{}
	}
	for _, line := range lines {
		f.points[bucket][line] = true
	}
	f.mu.Unlock()
	if !failing {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	if slow {
		<-r.Context().Done()
	}
	panic(http.ErrAbortHandler)
}

// catchUp sends a run through the outage, if there is one, and again after it.
// The bucket must then hold the same as one that never had an outage.
func (f *flakyInflux) catchUp(t *testing.T, dir, bucket string) error {
	f.mu.Lock()
	failing := f.failing
	f.mu.Unlock()
	if !failing {
		return nil
	}
	_, err := results.Sync(t.Context(), results.Influx{URL: f.url, Bucket: bucket, Timeout: 100 * time.Millisecond}, dir)
	f.mu.Lock()
	f.failing = false
	f.mu.Unlock()
	if err == nil {
		return fmt.Errorf("the outage of %s was not reported", bucket)
	}
	for _, name := range []string{bucket, bucket + "-sound"} {
		if _, err := results.Sync(t.Context(), results.Influx{URL: f.url, Bucket: name, Timeout: time.Minute}, dir); err != nil {
			return err
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	defer clear(f.points)
	if got, want := f.points[bucket], f.points[bucket+"-sound"]; len(want) == 0 || !maps.Equal(got, want) {
		return fmt.Errorf("InfluxDB has %d points after the outage, and other ones than the %d that were due", len(got), len(want))
	}
	return nil
}
