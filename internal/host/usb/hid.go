package usb

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

// ErrBusy means that the device is open already.
var ErrBusy = errors.New("another program is using it")

func (linux) OpenHID(d Device) (io.ReadWriteCloser, error) {
	i := slices.IndexFunc(d.Interfaces, func(i Interface) bool { return i.HIDRaw != "" })
	if i < 0 {
		return nil, fmt.Errorf("the %v has no hidraw node: close any program that took it from the usbhid driver, and replug it", d)
	}
	file, err := os.OpenFile(d.Interfaces[i].HIDRaw, os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		return nil, fmt.Errorf("the %v: %w", d, withRemedy(err))
	}
	// Every reader of a hidraw node gets every report, so two would take each other's replies.
	if err := lock(file); err != nil {
		_ = file.Close()
		return nil, fmt.Errorf("the %v: lock %s: %w", d, file.Name(), err)
	}
	return hidraw{file}, nil
}

// lock avoids File.Fd, after which Close would not interrupt Read.
func lock(file *os.File) error {
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	var refused error
	err = raw.Control(func(fd uintptr) { refused = unix.Flock(int(fd), unix.LOCK_EX|unix.LOCK_NB) })
	if errors.Is(refused, unix.EWOULDBLOCK) {
		return ErrBusy
	}
	return errors.Join(err, refused)
}

type hidraw struct{ io.ReadWriteCloser }

// Write puts first the report ID 0, which tells the kernel that the device numbers no reports.
func (h hidraw) Write(report []byte) (int, error) {
	n, err := h.ReadWriteCloser.Write(append([]byte{0}, report...))
	return max(n-1, 0), err
}
