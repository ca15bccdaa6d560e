package atcmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Open opens a serial port as [OpenSerial] does, and returns its Modem. The
// Modem follows the device through a restart, and waits 90 s for it:
//
//   - A USB device is known by its ids, serial number and interface. It is found
//     where the link at path leads once udev has made that anew, or else on the
//     same USB port, under whatever name.
//   - Any other device is found where the link at path leads once that has been
//     made anew, or else by its place in sysfs.
//
// Another device that takes the old name is left alone. So a pty that is not
// named by a link cannot return, and is Lost at once.
func Open(path string, opts Options) (*Modem, error) {
	link, err := OpenSerial(path)
	if err != nil {
		return nil, err
	}
	if f := follow(path, "/sys/class", "/dev"); f.canReturn() {
		opts.reopen = f.reopen
	}
	return NewModem(link, opts), nil
}

// follower finds a device again.
type follower struct {
	path         string
	classes, dev string // /sys/class and /dev
	links        string // the symbolic links on the way, as they last were
	device       place
	others       []place // that were there at the start
}

// place is what sysfs says of a device node. It is zero for a pty.
type place struct {
	where string // the USB interface, or else the parent device
	usb   string // who it is, wherever it is plugged in
}

func follow(path, classes, dev string) *follower {
	f := &follower{path: path, classes: classes, dev: dev, links: linkStamp(path)}
	f.device = f.placeOf(path)
	for _, entry := range f.entries("*") {
		if other := describe(entry); other != f.device && other != (place{}) {
			f.others = append(f.others, other)
		}
	}
	return f
}

func (f *follower) canReturn() bool { return f.links != "" || f.device != place{} }

func (f *follower) reopen(context.Context) (io.ReadWriteCloser, error) {
	links := linkStamp(f.path)
	path, err := f.locate(links)
	if err != nil {
		return nil, err
	}
	device := f.placeOf(path)
	link, err := OpenSerial(path)
	if err != nil {
		return nil, err
	}
	if device.usb != f.device.usb || device != f.placeOf(path) {
		return nil, errors.Join(fmt.Errorf("%s changed hands while it was being opened", path), link.Close())
	}
	f.links, f.device = links, device
	return link, nil
}

func (f *follower) locate(links string) (string, error) {
	// A link that is as it was may lead to whatever took the old name. And udev
	// hands a link over to a twin, if two units lack serial numbers of their own.
	if now := f.placeOf(f.path); links != "" && links != f.links && now.usb == f.device.usb && !slices.Contains(f.others, now) {
		return f.path, nil
	}
	if f.device != (place{}) {
		for _, entry := range f.entries("*") {
			if describe(entry) == f.device {
				return filepath.Join(f.dev, filepath.Base(entry)), nil
			}
		}
	}
	if _, err := os.Stat(f.path); err != nil {
		return "", err
	}
	return "", fmt.Errorf("%s is now another device", f.path)
}

// entries lists serial ports in sysfs. Those of PCIe modules are in class wwan.
func (f *follower) entries(pattern string) (all []string) {
	for _, class := range []string{"tty", "wwan"} {
		found, _ := filepath.Glob(filepath.Join(f.classes, class, pattern)) // a bad pattern names no port
		all = append(all, found...)
	}
	return all
}

func (f *follower) placeOf(path string) place {
	if node, err := filepath.EvalSymlinks(path); err == nil {
		if found := f.entries(filepath.Base(node)); len(found) > 0 {
			return describe(found[0])
		}
	}
	return place{}
}

func describe(entry string) place {
	parent, err := filepath.EvalSymlinks(filepath.Join(entry, "device"))
	if err != nil {
		return place{}
	}
	read := func(dir, name string) string {
		text, _ := os.ReadFile(filepath.Join(dir, name)) // what is absent is empty
		return strings.TrimSpace(string(text))
	}
	// The parent of a ttyACM is the interface. A ttyUSB has a port in between.
	for _, dir := range []string{parent, filepath.Dir(parent)} {
		if number := read(dir, "bInterfaceNumber"); number != "" {
			unit := filepath.Dir(dir)
			return place{dir, strings.Join([]string{
				read(unit, "idVendor"), read(unit, "idProduct"), read(unit, "serial"), number, read(parent, "port_number"),
			}, ":")}
		}
	}
	return place{where: filepath.Join(parent, filepath.Base(entry))}
}

// linkStamp changes whenever a symbolic link on the way to a device is made
// anew. It is empty if path is not a link.
func linkStamp(path string) (stamp string) {
	const maxLinks = 40 // as in the kernel
	for range maxLinks {
		target, errTarget := os.Readlink(path)
		info, errInfo := os.Lstat(path)
		dir, errDir := filepath.EvalSymlinks(filepath.Dir(path))
		if errTarget != nil || errInfo != nil || errDir != nil {
			break
		}
		stamp += fmt.Sprintln(target, info.ModTime().UnixNano(), info.Sys().(*syscall.Stat_t).Ino)
		if path = target; !filepath.IsAbs(target) {
			path = filepath.Join(dir, target)
		}
	}
	return stamp
}
