package atcmd

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"

	"ltebench/internal/host/lock"
)

// serialLink has the device open twice. The library sets up the line and reads.
// Our own descriptor holds the lock and takes the writes, which Close can then
// interrupt.
type serialLink struct {
	port serial.Port
	own  lock.File
}

// OpenSerial opens a serial device or a pty at 115200 baud, 8N1, as the link for
// NewModem. It locks the device, also against root. If that is taken,
// the error names the processes that have it open, as far as they can be seen.
func OpenSerial(path string) (io.ReadWriteCloser, error) {
	link, err := openSerial(path)
	switch {
	case err == nil:
		return link, nil
	case errors.Is(err, unix.EBUSY), errors.Is(err, unix.EWOULDBLOCK):
		return nil, fmt.Errorf("the AT port %s is in use by %s: stop that first, or choose another port", path, nameHolders(path))
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("cannot open the AT port: %w; plug the device in, or look for its name in /dev/serial/by-id", err)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("cannot open the AT port: %w; join the group that owns it, usually dialout", err)
	}
	return nil, fmt.Errorf("cannot open %s as an AT port: %w; name a serial device such as /dev/ttyUSB2", path, err)
}

func openSerial(path string) (*serialLink, error) {
	// The lock comes first, since the library changes the line's settings.
	own, err := lock.Open(path)
	if err != nil {
		return nil, err
	}
	port, err := serial.Open(path, &serial.Mode{BaudRate: 115200})
	if err != nil {
		_ = own.Close()
		return nil, err
	}
	// The library's descriptor would pass to an eNB that is started later.
	for _, entry := range openAs("/proc/self", path) {
		if fd, err := strconv.Atoi(filepath.Base(entry)); err == nil && fd > unix.Stderr {
			unix.CloseOnExec(fd)
		}
	}
	return &serialLink{port: port, own: own}, nil
}

func (l *serialLink) Read(b []byte) (int, error) {
	n, err := l.port.Read(b)
	// The library words a hang-up as if we had closed the port.
	if failure, ok := errors.AsType[*serial.PortError](err); ok && failure.Code() == serial.PortClosed {
		err = io.EOF
	}
	return n, err
}

func (l *serialLink) Write(b []byte) (int, error) { return l.own.Write(b) }

func (l *serialLink) Close() error { return errors.Join(l.port.Close(), l.own.Close()) }

// nameHolders names the processes that have the device at path open, without their
// arguments, which may be secret. Only root sees those of other users.
func nameHolders(path string) string {
	var names []string
	processes, _ := filepath.Glob("/proc/[0-9]*") // fails only on a bad pattern
	for _, process := range processes {
		if len(openAs(process, path)) == 0 {
			continue
		}
		if name, err := os.ReadFile(process + "/comm"); err == nil {
			names = append(names, fmt.Sprintf("%q (process %s)", strings.TrimSpace(string(name)), filepath.Base(process)))
		}
	}
	if len(names) == 0 {
		return "another user's process, such as ModemManager"
	}
	return strings.Join(names, " and ")
}

// openAs lists the descriptors by which a process has a device open.
func openAs(process, path string) (found []string) {
	device, err := filepath.Abs(path)
	if err == nil {
		device, err = filepath.EvalSymlinks(device)
	}
	if err != nil {
		return nil
	}
	entries, _ := filepath.Glob(process + "/fd/*")
	for _, entry := range entries {
		if target, err := os.Readlink(entry); err == nil && target == device {
			found = append(found, entry)
		}
	}
	return found
}
