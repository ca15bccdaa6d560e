package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
	"ltebench/results"
)

// abort ends a run with a signal, in its second case and with a path open.
func (l *lab) abort(status int, signal syscall.Signal) results.Run {
	t := l.t
	t.Helper()
	l.bench(status, at("smoke/rsrp-sweep step 1:", func(bench session) {
		if !l.open() || len(l.running()) != 1 {
			t.Error("nothing is on air")
		}
		_ = bench.Signal(signal)
	}), "run", "--json", "--out", l.out, "smoke/attach", "smoke/rsrp-sweep", "smoke/ping")
	l.wantSilence()
	paths, _ := filepath.Glob(l.out + "/*/run.json")
	r := decode[results.Run](t, read(t, paths[0]))
	if r.Complete || summary(r)[0] != "smoke/attach pass exact" {
		t.Errorf("on disk: %+v", r)
	}
	return r
}

func TestSignalsLeaveTheAirSilent(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			wantSummary(t, newSDRLab(t, labIMSI).abort(exitNoVerdict, signal), "smoke/attach pass exact", "smoke/rsrp-sweep error exact")
		})
	}
}

func TestPanicLeavesTheAirSilent(t *testing.T) {
	const goPanic = 2
	newSDRLab(t, labIMSI).abort(goPanic, syscall.SIGUSR1)
}

func TestNextRunStartsAfterSIGKILL(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	l.abort(-1, syscall.SIGKILL)
	l.run(exitPassed, nil, "smoke/attach")
}

func TestCtrlZLeavesNoRadioUnwatched(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	o := l.bench(exitPassed, at("step 1:", func(bench session) {
		_ = bench.Signal(syscall.SIGTSTP)
		time.AfterFunc(time.Minute, func() { _ = bench.Signal(syscall.SIGCONT) })
	}), "run", "--json", "--out", l.out, "smoke/ping")
	assert.Contains(t, o.stderr, "cannot be suspended")
}

func TestOnlyNohupOutlastsALogout(t *testing.T) {
	t.Parallel()
	self, _ := os.Executable()
	for disposition, status := range map[string]int{"--ignore-signal=HUP": exitPassed, "--default-signal=HUP": exitNoVerdict} {
		cmd := exec.CommandContext(t.Context(), "env", disposition, asBench+"=1", self, "run", "--bench", "virtual", "--realtime", "--out", t.TempDir(), "smoke/ping")
		progress, err := cmd.StdoutPipe()
		if err = errors.Join(err, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		for lines := bufio.NewScanner(progress); lines.Scan(); {
			if strings.Contains(lines.Text(), "preamble") {
				_ = cmd.Process.Signal(syscall.SIGHUP)
			}
		}
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != status {
			t.Errorf("%s: %v", disposition, cmd.ProcessState)
		}
	}
}

func TestOneRunAtATime(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	// Another file that shares only the attenuator is refused as well.
	other := write(t, "other.yaml", strings.NewReplacer(labSerial, "3200000", l.port, "/dev/null", "name: lab", "name: other").Replace(read(t, l.file)))
	refused := 0
	l.run(exitPassed, at("step 1:", func(first session) {
		for _, args := range [][]string{{"run", "--out", l.out}, {"run", "--out", l.out, "--bench", other}, {"calibrate", "--reference", "x"}, {"init", "new.yaml"}} {
			assert.Contains(t, l.bench(exitNoVerdict, nil, args...).stderr, fmt.Sprintf("in use by process %d", first.Pid), "bench run, since")
			refused++
		}
	}), "smoke/rsrp-sweep")
	if folders, _ := os.ReadDir(l.out); refused != 4 || len(folders) != 1 {
		t.Errorf("%d refused, and %d run folders", refused, len(folders))
	}
}
