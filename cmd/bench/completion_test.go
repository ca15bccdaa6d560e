package main

import (
	"os/exec"
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

func TestCompletionInBash(t *testing.T) {
	script := write(t, "bench.bash", bench(t, exitPassed, "completion", "bash").stdout)
	const press = `source "$0"; COMP_WORDS=(bench "$@"); COMP_CWORD=$#; _bench; echo "${COMPREPLY[*]}"`
	for typed, want := range map[string]string{
		"ru":                           "run",
		"--ve":                         "--version",
		"run --unat":                   "--unattended",
		"run --json 18.1.":             "18.1.1 18.1.2 18.1.3",
		"show smoke/rsrp":              "smoke/rsrp-sweep",
		"run 14.1 --fault shows-dup":   "shows-duplicates",
		"run --bench virt":             "virtual virtual-srsenb",
		"run --out 14":                 "",
		"schema ":                      "plan bench",
		"atten --channel 1 replay --h": "--help",
		"dut --port p stat":            "status",
		"dut status --js":              "--json",
	} {
		out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "bash"), append([]string{"-c", press, script}, strings.Split(typed, " ")...)...).CombinedOutput()
		if got := strings.TrimSpace(string(out)); err != nil || got != want {
			t.Errorf("bench %s: %q (%v), want %q", typed, got, err, want)
		}
	}
}

func TestVersion(t *testing.T) {
	assert.Contains(t, bench(t, exitPassed, "--version").stdout, "bench ", "(go1.", "linux/")
}
