// Package testenv finds and drives the outside programs that tests check the
// bench against.
package testenv

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

// Missing skips the test, or fails it under `make test`, which installs
// everything and so must skip nothing.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("BENCH_TEST_STRICT") != "" {
		t.Fatalf("%s is missing, though `make test` should have installed it", what)
	}
	t.Skipf("%s is missing; `make test` installs it", what)
}

// Tool returns the path of a program that `make test` installs.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// SrsRAN skips the test unless the named srsRAN 4G programs are on PATH. Debian
// does not package them, so they may be absent even under `make test`.
func SrsRAN(t testing.TB, programs ...string) {
	t.Helper()
	if _, isTest := t.(*testing.T); isTest && !strings.Contains(t.Name(), "SrsRAN") {
		t.Fatal("put SrsRAN in this test's name, by which `make test` keeps it apart from the others")
	}
	if testing.Short() {
		t.Skip("srsRAN tests run on the wall clock and are left out by -short")
	}
	for _, name := range programs {
		if _, err := exec.LookPath(name); err != nil {
			t.Skipf("srsRAN 4G is not installed: %s is not on PATH", name)
		}
	}
	// One srsenb and one srsue fill two cores, so the packages' tests take turns.
	// Only those with srsenb alone share one.
	// The lock is on the program itself, which every user can open.
	how := syscall.LOCK_SH
	if len(programs) > 1 {
		how = syscall.LOCK_EX
	}
	path, _ := exec.LookPath(programs[0])
	program, err := os.Open(path)
	if err == nil {
		t.Cleanup(func() { _ = program.Close() })
		err = syscall.Flock(int(program.Fd()), how)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// FFTHome returns a home directory for a srsRAN program, which keeps its FFT plans
// there. It outlasts the test, since planning afresh takes seconds at every start.
func FFTHome(t testing.TB, name string) string {
	t.Helper()
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = t.TempDir()
	}
	return filepath.Join(cache, "bench", "test-fft", name)
}

// runTied is CombinedOutput for a program that must not outlive the test program.
func runTied(cmd *exec.Cmd) ([]byte, error) {
	// The parent-death signal comes when this thread ends, so no other test may get it and end it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = cmp.Or(cmd.SysProcAttr, &syscall.SysProcAttr{})
	cmd.SysProcAttr.Pdeathsig = syscall.SIGKILL
	return cmd.CombinedOutput()
}
