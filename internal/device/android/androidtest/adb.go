package androidtest

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
)

// WriteScript makes a program of an sh script.
func WriteScript(path, script string) error {
	// A child that is forked meanwhile would hold the file open, and so keep it from being run.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	return os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700)
}

func (p *Phone) adb(ctx context.Context, c call) int {
	p.mu.Lock()
	state, serial := p.state, p.config.Serial
	p.mu.Unlock()
	switch {
	case strings.Join(c.args, " ") == "devices -l":
		c.print("List of devices attached")
		if state == "device" {
			state += " usb:1-2 product:emu model:Emulated_Phone device:emu"
		}
		if state != "" {
			c.print(fmt.Sprintf("%-22s %s transport_id:1", serial, state))
		}
		return c.print("")
	case len(c.args) < 5 || c.args[0] != "-s" || c.args[2] != "shell" || c.args[3] != "-T":
		return c.fail(1, "adb: usage: not emulated: %q", c.args)
	case state == "" || c.args[1] != serial:
		return c.fail(1, "error: device '%s' not found", c.args[1])
	case state == "no permissions":
		return c.fail(1, "error: insufficient permissions for device")
	case state != "device":
		return c.fail(1, "error: device %s", state)
	}
	return p.Shell(ctx, strings.Join(c.args[4:], " "), c.in, c.out, c.err)
}

// Shell runs a script as adbd would, and returns its exit status. That is 255 if
// ctx ends or the phone is cut off first. It may go on reading stdin until that ends.
func (p *Phone) Shell(ctx context.Context, script string, stdin io.Reader, stdout, stderr io.Writer) int {
	const hungUp = 255
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p.mu.Lock()
	defer context.AfterFunc(p.plugged, cancel)()
	p.mu.Unlock()
	cmd := exec.CommandContext(ctx, "/bin/sh", "-c", script)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = p.bin, []string{"PATH=" + p.bin, "GORACE=atexit_sleep_ms=0"}, stdout, stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	input, err := cmd.StdinPipe()
	if err != nil {
		return hungUp
	}
	go func() {
		_, _ = io.Copy(input, stdin)
		_, _ = io.Copy(io.Discard, stdin)
	}()
	if _ = cmd.Run(); ctx.Err() != nil || cmd.ProcessState == nil {
		return hungUp
	}
	return cmd.ProcessState.ExitCode()
}
