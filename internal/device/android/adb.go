package android

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

const (
	// patience bounds one adb call. dumpsys gives up by itself after 10 s.
	patience = 20 * time.Second
	// A telephony.registry dump with its history has some hundred kilobytes.
	maxOutput    = 4 << 20
	maxComplaint = 4 << 10
)

// adb is the program's absolute path.
type adb string

func findADB(program string) (adb, error) {
	path, err := exec.LookPath(cmp.Or(program, "adb"))
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return "", fmt.Errorf("%w: install it (apt install adb), or give its path in dut.adb.program: %w", ErrNoADB, err)
	}
	return adb(path), nil
}

// command lasts as long as ctx. Any call may start the adb server, which
// outlives the bench and serves the user too. So a call gets neither the bench's
// directory nor its environment, which holds keys.
func (a adb) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, string(a), args...)
	cmd.Dir = "/"
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return !slices.ContainsFunc([]string{"PATH=", "HOME=", "TMPDIR=", "LD_LIBRARY_PATH=", "ADB_", "ANDROID_"},
			func(prefix string) bool { return strings.HasPrefix(entry, prefix) })
	})
	// In a session of its own, it does not see the Ctrl-C that is meant for the bench.
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setsid: true}
	// The group holds what a wrapper script started. The server has left it.
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = 2 * time.Second
	return cmd
}

// start returns a channel that gets the result of cmd.Wait.
func start(cmd *exec.Cmd) (<-chan error, error) {
	started, ended := make(chan error), make(chan error, 1)
	go func() {
		// The parent-death signal fires when the thread that forked ends.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		if started <- err; err == nil {
			ended <- cmd.Wait()
		}
	}()
	return ended, <-started
}

// run returns what one call printed.
func (a adb) run(ctx context.Context, args ...string) (string, error) {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	cmd := a.command(limited, args...)
	stdout, stderr := &capped{room: maxOutput, full: cancel}, &capped{room: maxComplaint}
	cmd.Stdout, cmd.Stderr = stdout, stderr
	ended, err := start(cmd)
	if err == nil {
		err = <-ended
	}
	switch {
	case stdout.room < 0:
		return "", fmt.Errorf("adb printed more than %d MiB", maxOutput>>20)
	case err == nil, errors.Is(err, exec.ErrWaitDelay):
		return strings.ReplaceAll(stdout.kept.String(), "\r\n", "\n"), nil
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	case limited.Err() != nil:
		return "", fmt.Errorf("%w: adb gave no answer in %s: plug the phone in again, or run `adb kill-server`", ErrUnreachable, patience)
	}
	return "", linkError(stderr.kept.String(), err)
}

// capped keeps the start of what is written to it.
type capped struct {
	kept bytes.Buffer
	room int    // negative once something was dropped
	full func() // may be nil
}

func (c *capped) Write(p []byte) (int, error) {
	c.kept.Write(p[:min(len(p), max(c.room, 0))])
	if c.room = max(c.room-len(p), -1); c.room < 0 && c.full != nil {
		c.full()
	}
	return len(p), nil
}

// quote makes one word for the phone's shell.
func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }
