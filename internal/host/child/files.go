package child

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

const (
	// maxLine is how much of a line is delivered; the rest is dropped.
	maxLine = 4096
	// drainTime bounds the wait for a stray descendant that keeps a terminal open.
	drainTime = 2 * time.Second
)

// files are what a program inherits, and the readers of what it writes.
type files struct {
	input, secret *os.File
	keyboard      *os.File   // our end of input
	terminals     []*os.File // the program's ends: output, then the streams
	masters       []*os.File
	readers       sync.WaitGroup
}

func openFiles(spec Spec) (_ *files, err error) {
	f := new(files)
	defer func() {
		if err != nil {
			f.close()
		}
	}()
	if f.input, f.keyboard, err = os.Pipe(); err != nil {
		return nil, err
	}
	if f.secret, err = memoryFile(spec.Secret); err != nil {
		return nil, err
	}
	for _, deliver := range append([]func(string){spec.Output}, spec.Streams...) {
		master, terminal, err := openTerminal()
		if err != nil {
			return nil, fmt.Errorf("opening a pseudo-terminal: %w", err)
		}
		f.masters, f.terminals = append(f.masters, master), append(f.terminals, terminal)
		f.readers.Go(func() { readLines(master, deliver) })
	}
	return f, nil
}

// handedOver closes our copies, so that the readers end when the program does.
func (f *files) handedOver() {
	for _, file := range append(f.terminals, f.input, f.secret) {
		_ = file.Close() // nil and closed files only return an error
	}
}

func (f *files) close() {
	f.handedOver()
	_ = f.keyboard.Close()
	for _, master := range f.masters {
		_ = master.SetReadDeadline(time.Now().Add(drainTime))
	}
	f.readers.Wait()
	for _, master := range f.masters {
		_ = master.Close()
	}
}

func memoryFile(content []byte) (*os.File, error) {
	fd, err := unix.MemfdCreate("bench", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("creating a file in memory: %w", err)
	}
	file := os.NewFile(uintptr(fd), "memfd")
	if _, err = file.WriteAt(content, 0); err == nil {
		err = file.Chmod(0o600)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// openTerminal returns a master that honours deadlines, which pty's does not.
func openTerminal() (master, terminal *os.File, err error) {
	blocking, terminal, err := pty.Open()
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = blocking.Close() }()
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, nil, errors.Join(err, terminal.Close())
	}
	if err := unix.SetNonblock(fd, true); err != nil {
		return nil, nil, errors.Join(err, terminal.Close(), unix.Close(fd))
	}
	return os.NewFile(uintptr(fd), "pty"), terminal, nil
}

// readLines delivers lines until r fails, as a master does once its terminal is closed.
func readLines(r io.Reader, deliver func(string)) {
	lines := bufio.NewReaderSize(r, maxLine)
	for overlong := false; ; {
		line, err := lines.ReadSlice('\n')
		if len(line) > 0 && !overlong && deliver != nil {
			deliver(strings.TrimRight(string(line), "\r\n"))
		}
		if overlong = errors.Is(err, bufio.ErrBufferFull); err != nil && !overlong {
			return
		}
	}
}
