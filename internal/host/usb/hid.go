package usb

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/sys/unix"

	"ltebench/internal/host/lock"
)

// ErrBusy means that the device is open already.
var ErrBusy = errors.New("another program is using it")

func (linux) OpenHID(d Device) (io.ReadWriteCloser, error) {
	i := slices.IndexFunc(d.Interfaces, func(i Interface) bool { return i.HIDRaw != "" })
	if i < 0 {
		return nil, fmt.Errorf("the %v has no hidraw node: close any program that took it from the usbhid driver, and replug it", d)
	}
	// Every reader of a hidraw node gets every report, so two would take each other's replies.
	node := d.Interfaces[i].HIDRaw
	file, err := lock.Open(node)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return nil, fmt.Errorf("the %v: lock %s: %w", d, node, ErrBusy)
	} else if err != nil {
		return nil, fmt.Errorf("the %v: %w", d, withRemedy(err))
	}
	return hidraw{file}, nil
}

type hidraw struct{ io.ReadWriteCloser }

// Write puts first the report ID 0, which tells the kernel that the device numbers no reports.
func (h hidraw) Write(report []byte) (int, error) {
	n, err := h.ReadWriteCloser.Write(append([]byte{0}, report...))
	return max(n-1, 0), err
}
