package attenuator

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"
	"time"

	"github.com/tarm/serial"
	"golang.org/x/sys/unix"

	"ltebench/internal/host/lock"
)

// serialPort adds what tarm/serial lacks: a lock, a Close that ends Read, and
// telling a hang-up from a time-out.
type serialPort struct {
	*serial.Port
	own    lock.File
	closed atomic.Bool
}

func openSerial(path string) (io.ReadWriteCloser, error) {
	// Locked first, because opening the port changes its settings.
	own, err := lock.Open(path)
	if err != nil {
		return nil, serialError(path, err)
	}
	port, err := serial.OpenPort(&serial.Config{Name: path, Baud: 115200, ReadTimeout: 100 * time.Millisecond})
	if err != nil {
		_ = own.Close()
		return nil, serialError(path, err)
	}
	return &serialPort{Port: port, own: own}, nil
}

func serialError(path string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w: check the unit's cable, and look in /dev/serial/by-id", err)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%w: install the bench's udev rules, or join the group that owns the port", err)
	case errors.Is(err, unix.EWOULDBLOCK), errors.Is(err, unix.EBUSY):
		return fmt.Errorf("another program is using %s: close it, and keep ModemManager off the port (%w)", path, err)
	case errors.Is(err, unix.ENOTTY):
		return fmt.Errorf("%s is not a serial port: look in /dev/serial/by-id (%w)", path, err)
	}
	return err
}

func (p *serialPort) Read(b []byte) (int, error) {
	for !p.closed.Load() {
		n, err := p.Port.Read(b)
		if n > 0 || !errors.Is(err, io.EOF) || p.hungUp() {
			return n, err
		}
	}
	return 0, fs.ErrClosed
}

func (p *serialPort) hungUp() (yes bool) {
	raw, err := p.own.SyscallConn()
	return err != nil || raw.Control(func(fd uintptr) {
		polled := []unix.PollFd{{Fd: int32(fd)}} // a hang-up is reported unasked
		n, _ := unix.Poll(polled, 0)
		yes = n > 0
	}) != nil || yes
}

func (p *serialPort) Close() error {
	p.closed.Store(true)
	return errors.Join(p.Port.Close(), p.own.Close())
}
