package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"ltebench/internal/rig"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
)

// onLine acts on each line before the bench goes on.
type onLine func(line string)

func (w onLine) Write(b []byte) (int, error) {
	w(string(b))
	return len(b), nil
}

func TestFullDiskIsToldAtOnce(t *testing.T) {
	if !testenv.InNamespace(t) { // where it may mount a disk
		return
	}
	out := t.TempDir()
	assert.NoError(t, unix.Mount("none", out, "tmpfs", 0, "size=4m"))
	t.Cleanup(func() { _ = unix.Unmount(out, unix.MNT_DETACH) })
	ballast := filepath.Join(out, "ballast")
	var stderr, toldInTime string
	progress := onLine(func(line string) {
		if strings.Contains(line, "smoke/attach preamble") {
			_ = os.WriteFile(ballast, make([]byte, 4<<20), 0o600) // as much as fits
		} else if strings.Contains(line, "smoke/detach preamble") {
			toldInTime = stderr
			_ = os.Remove(ballast)
		}
	})
	ctx := withHost(t.Context(), rig.HostAt("testdata/no-such-pc"))
	execute(ctx, []string{"bench", "run", "--out", out, "smoke/attach", "smoke/detach"}, progress, onLine(func(line string) { stderr += line }))

	assert.Contains(t, toldInTime, out, "is full", "make room")
	if n := strings.Count(stderr, "make room"); n != 1 {
		t.Errorf("told %d times:\n%s", n, stderr)
	}
	dirs, err := results.List(out)
	assert.NoError(t, err)
	r, err := results.Load(dirs[0])
	assert.NoError(t, err)
	wantSummary(t, r, "smoke/attach pass exact", "smoke/detach pass exact")
}
