package usb

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// controlTransfer is struct usbdevfs_ctrltransfer of linux/usbdevice_fs.h.
type controlTransfer struct {
	Request
	length    uint16
	timeoutMS uint32
	data      *byte
}

// The numbers of the ioctls on x86, Arm and RISC-V.
const (
	usbdevfsControl = 3<<30 | unsafe.Sizeof(controlTransfer{})<<16 | 'U'<<8
	usbdevfsReset   = 'U'<<8 | 20
)

func (linux) Control(d Device, r Request, data []byte) (int, error) {
	if len(data) > math.MaxUint16 {
		return 0, fmt.Errorf("%d bytes do not fit in a control transfer", len(data))
	}
	transfer := controlTransfer{Request: r, length: uint16(len(data)), timeoutMS: 2000, data: unsafe.SliceData(data)}
	n, err := ioctl(d.Node, usbdevfsControl, unsafe.Pointer(&transfer))
	if err != nil {
		return 0, fmt.Errorf("send request %#02x to the %v: %w", r.Request, d, err)
	}
	return n, nil
}

func (linux) Reset(d Device) error {
	// ENODEV: it came out of the reset with other descriptors, and enumerates anew.
	if _, err := ioctl(d.Node, usbdevfsReset, nil); err != nil && !errors.Is(err, unix.ENODEV) {
		return fmt.Errorf("reset the %v: %w", d, err)
	}
	return nil
}

func ioctl(node string, request uintptr, argument unsafe.Pointer) (int, error) {
	file, err := os.OpenFile(node, os.O_RDWR, 0)
	if err != nil {
		return 0, withRemedy(err)
	}
	defer func() { _ = file.Close() }()
	n, _, errno := unix.Syscall(unix.SYS_IOCTL, file.Fd(), request, uintptr(argument))
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

// Access says why the user cannot read and write a node. It does not open it.
func Access(node string) error {
	if err := unix.Access(node, unix.R_OK|unix.W_OK); err != nil {
		return withRemedy(&fs.PathError{Op: "access", Path: node, Err: err})
	}
	return nil
}

func withRemedy(err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w: install the bench's udev rules (`bench doctor` says how), join the group plugdev, log in again and replug the device", err)
	}
	return err
}
