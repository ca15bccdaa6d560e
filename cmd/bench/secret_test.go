package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
)

// wantNoSecret is also applied to the arguments and the environment of each program that a lab plays.
func (l *lab) wantNoSecret(where, text string) {
	for name, secret := range map[string]string{"K": labK, "OPc": labOPc, "the token": labToken} {
		if strings.Contains(strings.ToLower(text), strings.ToLower(secret)) {
			l.t.Errorf("%s is in %s", name, where)
		}
	}
}

func TestNoSecretLeavesTheBench(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	var children string
	inspect := at("step 2", func(bench session) {
		statuses, _ := filepath.Glob("/proc/[0-9]*/status")
		for _, path := range statuses {
			if status, _ := os.ReadFile(path); strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", bench.Pid)) {
				children += read(t, filepath.Dir(path), "cmdline") + read(t, filepath.Dir(path), "environ")
			}
		}
	})
	// The attenuator's web server refuses the points, so that errors are printed too.
	o := l.bench(exitPassed, inspect, "run", "--json", "-v", "--out", l.out, "smoke/ping", "--influx-url", strings.TrimPrefix(l.url, "minicircuits+"))
	assert.Contains(t, children, "enb.conf", "bench-attenuator-guard")
	assert.Contains(t, o.stderr, "HTTP 405")
	l.wantNoSecret("a child process", children)
	l.wantNoSecret("the output", o.stdout+o.stderr)
	var files string
	for _, dir := range []string{l.out, l.state} {
		l.must(filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				files += path + "\n"
				l.wantNoSecret(path, read(t, path))
			}
			return err
		}))
	}
	assert.Contains(t, files, "srsenb.log", "enb.conf", "journal.jsonl", "usim-")
}
