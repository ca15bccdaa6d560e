package attenuator

import (
	"context"
	"fmt"
	"net/url"
	"slices"

	"ltebench/internal/host/usb"
)

// Found is an attenuator that is plugged in.
type Found struct {
	// URL opens the unit. If Err is set, it may lack the serial number or the range.
	URL  string
	Info Info
	Err  error // why the unit could not be opened
}

// Find lists the attenuators on USB, by port. It asks each what it is and
// changes no setting. It does not search the network.
func Find(ctx context.Context, opts Options) ([]Found, error) {
	opts = opts.withDefaults(ctx)
	devices, err := opts.bus.Devices()
	if err != nil {
		return nil, err
	}
	var all []Found
	for _, d := range devices {
		switch {
		case d.IsMiniCircuits():
			only := opts
			only.bus = oneDevice{opts.bus, d}
			found := examine(ctx, "minicircuits+usb://", only)
			if serial := found.Info.Serial; serialNumber.MatchString(serial) {
				found.URL += serial
			}
			all = append(all, found)
		case d.IsAdaura():
			i := slices.IndexFunc(d.Interfaces, func(i usb.Interface) bool { return i.TTY != "" })
			if i < 0 {
				all = append(all, Found{URL: "adaura+serial://", Err: fmt.Errorf("the %v has no serial port: load the cdc_acm module", d)})
				continue
			}
			u := url.URL{Scheme: "adaura+serial", Path: usb.StableName(d.Interfaces[i].TTY, "serial/by-id/*", "serial/by-path/*")}
			all = append(all, examine(ctx, u.String(), opts))
		}
	}
	return all, ctx.Err()
}

func examine(ctx context.Context, deviceURL string, opts Options) Found {
	a, err := Open(ctx, deviceURL, opts)
	if err != nil {
		return Found{URL: deviceURL, Err: err}
	}
	return Found{URL: deviceURL, Info: a.Info(), Err: a.Close()}
}

// oneDevice is a bus with the others hidden.
type oneDevice struct {
	usb.Bus
	device usb.Device
}

func (b oneDevice) Devices() ([]usb.Device, error) { return []usb.Device{b.device}, nil }
