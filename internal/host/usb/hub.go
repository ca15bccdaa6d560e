package usb

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

var portPattern = regexp.MustCompile(`^[1-9]\d{0,2}-[1-9]\d{0,2}(\.[1-9]\d{0,2}){0,6}$`)

// ErrNoSwitch means that a hub cannot cut the power of one port alone.
var ErrNoSwitch = errors.New("its hub cannot switch the power of one port: use a hub with per-port power switching, such as one that uhubctl lists")

// CheckPort reports whether the text names a port. It does no I/O.
func CheckPort(port string) error {
	if !portPattern.MatchString(port) {
		return fmt.Errorf("%q is not a USB port: write its name in /sys/bus/usb/devices, such as 1-2.3", port)
	}
	return nil
}

// hubPort is a port as its hub sees it.
type hubPort struct {
	hub    Device
	number uint16
	dir    string // in sysfs
}

func (l linux) hubPort(port string) (hubPort, error) {
	if err := CheckPort(port); err != nil {
		return hubPort{}, err
	}
	cut := strings.LastIndexAny(port, "-.")
	name, prefix := port[:cut], port[:cut]+":"
	if port[cut] == '-' {
		name, prefix = "usb"+name, name+"-0:"
	}
	hub, ok := l.device(name)
	if !ok {
		return hubPort{}, fmt.Errorf("there is no USB port %s, as there is no hub %s: check the hub's cable and power", port, name)
	}
	n, _ := strconv.Atoi(port[cut+1:])
	for _, function := range children(l.sysfs(name), prefix) {
		dir := l.sysfs(name, function, fmt.Sprintf("%s-port%d", name, n))
		if _, err := os.Stat(dir); err == nil {
			return hubPort{hub, uint16(n), dir}, nil
		}
	}
	return hubPort{}, fmt.Errorf("there is no USB port %s: hub %s has ports 1 to %d", port, name, number(l.sysfs(name), "maxchild", 10))
}

func (l linux) Socket(port string) []string {
	p, err := l.hubPort(port)
	if err != nil {
		return []string{port}
	}
	link, err := os.Readlink(filepath.Join(p.dir, "peer"))
	if err != nil {
		return []string{port}
	}
	peer := strings.Replace(filepath.Base(link), "-port", ".", 1)
	if onRoot, ok := strings.CutPrefix(peer, "usb"); ok {
		peer = strings.Replace(onRoot, ".", "-", 1)
	}
	if p.hub.Speed >= Super {
		return []string{peer, port}
	}
	return []string{port, peer}
}

func (l linux) Switchable(port string) error {
	p, err := l.hubPort(port)
	if err != nil {
		return err
	}
	// GetHubDescriptor: USB 2.0 clause 11.24.2.5, USB 3.2 clause 10.16.2.3.
	request := Request{Type: 0xa0, Request: 6, Value: 0x2900}
	if p.hub.Speed >= Super {
		request.Value = 0x2a00
	}
	descriptor := make([]byte, 12)
	n, err := l.Control(p.hub, request, descriptor)
	const characteristics, switchingMode, perPort = 3, 0b11, 0b01
	switch {
	case err != nil:
	case n <= characteristics || descriptor[characteristics]&switchingMode != perPort:
		err = ErrNoSwitch
	default:
		if err = Access(filepath.Join(p.dir, "disable")); errors.Is(err, os.ErrNotExist) {
			err = nil
		}
	}
	if err != nil {
		return fmt.Errorf("USB port %s: %w", port, err)
	}
	return nil
}

func (l linux) SetPower(port string, on bool) error {
	p, err := l.hubPort(port)
	if err != nil {
		return err
	}
	const clearFeature, setFeature, portPower = 1, 3, 8 // USB 2.0 tables 11-16 and 11-17
	state, disable, request := "off", "1", uint8(clearFeature)
	if on {
		state, disable, request = "on", "0", setFeature
	}
	// Linux has the file from 6.0. It is the better way, as the kernel then
	// drops the device at once and does not undo the change.
	file, err := os.OpenFile(filepath.Join(p.dir, "disable"), os.O_WRONLY, 0)
	switch {
	case err == nil:
		_, err = file.WriteString(disable)
		err = errors.Join(err, file.Close())
	case errors.Is(err, os.ErrNotExist):
		_, err = l.Control(p.hub, Request{Type: 0x23, Request: request, Value: portPower, Index: p.number}, nil)
	default:
		err = withRemedy(err)
	}
	if err != nil {
		return fmt.Errorf("switch USB port %s %s: %w", port, state, err)
	}
	return nil
}
