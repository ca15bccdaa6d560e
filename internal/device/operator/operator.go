// Package operator reads what the person at the bench types.
package operator

import (
	"bufio"
	"context"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"ltebench/internal/wait"
)

// maxLine is far longer than any answer.
const maxLine = 1024

// Keyboard gives one line for each question. It reads only while one is open,
// so that a run in the background is not stopped for touching the terminal.
type Keyboard struct {
	lines    *bufio.Scanner
	terminal *os.File    // nil for a pipe or a file
	pending  chan string // a read that outlasted its question; closed at the end of input
}

// New reads answers from in.
func New(in io.Reader) *Keyboard {
	k := &Keyboard{lines: bufio.NewScanner(in)}
	k.lines.Buffer(nil, maxLine)
	if f, ok := in.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		k.terminal = f
	}
	return k
}

// inBackground reports whether touching the terminal would stop this process,
// which would leave its radios on air with nobody to time the question out.
func (k *Keyboard) inBackground() bool {
	group, err := unix.IoctlGetUint32(int(k.terminal.Fd()), unix.TIOCGPGRP)
	return err == nil && int(group) != unix.Getpgrp()
}

// Answer calls ask, and returns the next line, or io.EOF if there will be none.
// On a terminal, what was typed before the question is dropped. Calls must not overlap.
func (k *Keyboard) Answer(ctx context.Context, ask func()) (string, error) {
	if k.terminal != nil {
		if k.inBackground() {
			ask()
			ask = func() {}
		}
		for k.inBackground() {
			// Nothing signals fg to a job that is running.
			if err := wait.For(ctx, 100*time.Millisecond); err != nil {
				return "", err
			}
		}
		_ = unix.IoctlSetInt(int(k.terminal.Fd()), unix.TCFLSH, unix.TCIFLUSH)
		select {
		case <-k.pending:
			k.pending = nil
		default:
		}
	}
	ask()
	if k.pending == nil {
		read := make(chan string, 1)
		k.pending = read
		go func() {
			defer close(read)
			if k.lines.Scan() {
				read <- k.lines.Text()
			}
		}()
	}
	select {
	case line, ok := <-k.pending:
		if k.pending = nil; !ok {
			return "", io.EOF
		}
		return line, nil
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}
