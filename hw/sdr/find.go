package sdr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ltebench/internal/host/usb"
)

// finder looks for radios on one bus.
type finder struct {
	bus     usb.Bus
	program string // that loads UHD's firmware
}

func finderOf(ctx context.Context) finder { return finder{usb.BusOf(ctx), uhdFindDevices} }

// List gives the radios as they are, by port. It opens none: see Identify.
func List(ctx context.Context) ([]Unit, error) { return finderOf(ctx).list() }

func (f finder) list() ([]Unit, error) {
	devices, err := f.bus.Devices()
	var units []Unit
	for _, d := range devices {
		if u, ok := unitOf(d); ok {
			units = append(units, u)
		}
	}
	return units, err
}

// Find returns the radio with that driver and serial, ready for srsenb. The
// serial may be empty if the driver has only one. It may call Identify.
func Find(ctx context.Context, driver, serial string) (Unit, error) {
	return finderOf(ctx).find(ctx, driver, serial)
}

func (f finder) find(ctx context.Context, driver, serial string) (Unit, error) {
	units, err := f.list()
	if err != nil {
		return Unit{}, err
	}
	if u, err := pick(units, driver, serial); driver != "uhd" || err == nil && !u.unidentified() {
		return u, err
	}
	units, trouble := f.identify(ctx)
	u, err := pick(units, driver, serial)
	switch {
	case ctx.Err() != nil:
		return Unit{}, context.Cause(ctx)
	case err != nil:
		return Unit{}, errors.Join(err, trouble)
	case u.NeedsFirmware:
		return Unit{}, cmp.Or(trouble, fmt.Errorf("the %v has lost its firmware again: check its cable and power", u))
	}
	return u, nil // trouble with another unit is no reason to refuse this one
}

func pick(units []Unit, driver, serial string) (Unit, error) {
	var matches []Unit
	var all []string
	for _, u := range units {
		all = append(all, fmt.Sprintf("the %v (driver %s)", u, u.Driver))
		if u.Driver == driver && (serial == "" || strings.EqualFold(u.Serial, serial)) {
			matches = append(matches, u)
		}
	}
	wanted, found := fmt.Sprintf("the driver %q", driver), strings.Join(all, ", ")
	if serial != "" {
		wanted += fmt.Sprintf(" and the serial %q", serial)
	}
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(units) == 0:
		return Unit{}, errors.New("no B2xx, bladeRF or LimeSDR is on USB: check the radio's cable and power")
	case len(matches) == 0:
		return Unit{}, fmt.Errorf("no radio has %s: plug it in, or choose from %s", wanted, found)
	}
	return Unit{}, fmt.Errorf("%d radios have %s: give the serial of one of %s", len(matches), wanted, found)
}

// locate finds what has become of u: by its serial, or else by its socket,
// which is all that a B2xx keeps when it gains or loses its firmware.
func (f finder) locate(units []Unit, u Unit) (Unit, bool) {
	socket := f.bus.Socket(u.USBPort)
	i := slices.IndexFunc(units, func(now Unit) bool { return now.Driver == u.Driver && u.Serial != "" && now.Serial == u.Serial })
	if i < 0 {
		i = slices.IndexFunc(units, func(now Unit) bool {
			return now.Driver == u.Driver && (u.Serial == "" || now.Serial == "") && slices.Contains(socket, now.USBPort)
		})
	}
	if i < 0 {
		return Unit{}, false
	}
	return units[i], true
}
