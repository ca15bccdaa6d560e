// Package scaffold drafts a commented bench file from what is plugged in.
package scaffold

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/usb"
	"ltebench/internal/rig"
)

// Order is what the user has said, and the PC cannot find out.
type Order struct {
	Host        rig.Host
	Name        string
	Enclosure   benchfile.Enclosure // empty if it was not stated
	Band        rf.Band             // 0 for one that the device has
	Attenuators []string            // the URLs of those on the network
	ATPort      string              // of a device that no profile lists
}

// Draft is a bench file, and what its user should know of it.
type Draft struct {
	Order
	Found []string // a line for each instrument
	ToDo  []string

	PLMN        rf.PLMN
	Radios      []radio
	Attenuators []unit
	Paths       []path
	DUT         device
}

type radio struct {
	sdr.Unit
	Name   string
	TxGain rf.DB
}

type unit struct {
	attenuator.Found
	Name string
}

type path struct {
	Radio, Attenuator string
	Port, Channel     int
}

const bandwidthMHz = 5 // fits USB 2

// Survey looks at the PC. It transmits nothing and moves no attenuator.
func Survey(ctx context.Context, order Order) (*Draft, error) {
	ctx = usb.WithBus(ctx, order.Host.USB)
	d := &Draft{Order: order, PLMN: rf.PLMN{MCC: "001", MNC: "01"}}
	if d.Enclosure == "" {
		d.todo("State rf.enclosure, once the device is in a shielded box or on cables. Nothing transmits until then.")
	}
	d.findDevice(ctx)
	d.findRadios(ctx)
	d.findAttenuators(ctx)
	d.connect()
	d.todo("Wire the paths as the file lists them, delete those that you do not wire, and set uplink_loss_db to the fixed loss that is fitted.")
	return d, context.Cause(ctx)
}

func (d *Draft) found(format string, args ...any) {
	d.Found = append(d.Found, fmt.Sprintf(format, args...))
}
func (d *Draft) todo(format string, args ...any) {
	d.ToDo = append(d.ToDo, fmt.Sprintf(format, args...))
}

func (d *Draft) findRadios(ctx context.Context) {
	units, err := sdr.Identify(ctx)
	if err != nil {
		d.todo("See to the SDR: %v.", err)
	}
	for _, u := range units[:min(len(units), 26)] {
		d.found("%v, on %v", u, usb.Speed(u.USBMbps))
		if (sdr.Device{Driver: u.Driver, Serial: u.Serial, TxGain: 1, RxGain: 1}).Check(1) != nil {
			u.Serial = ""
		}
		// The last 10 dB of gain distort an LTE signal.
		d.Radios = append(d.Radios, radio{u, string(rune('a' + len(d.Radios))), rf.DB(math.Round(float64(u.TxGain.Max - 10)))})
	}
	if units == nil {
		d.todo("No SDR is on USB: plug one in and run bench init --force, or fill in radios.")
		d.Radios = []radio{{sdr.Unit{Model: sdr.Model{Name: "none was found", Driver: "uhd"}}, "a", 80}}
	}
}

func (d *Draft) findAttenuators(ctx context.Context) {
	all, err := attenuator.Find(ctx, attenuator.Options{})
	if err != nil {
		d.todo("See to the attenuators on USB: %v.", err)
	}
	for _, url := range d.Order.Attenuators {
		found := attenuator.Found{URL: url}
		if a, err := attenuator.Open(ctx, url, attenuator.Options{}); err != nil {
			found.Err = err
		} else {
			found.Info, found.Err = a.Info(), a.Close()
		}
		if !slices.ContainsFunc(all, func(f attenuator.Found) bool { return f.URL == url }) {
			all = append(all, found)
		}
	}
	if all == nil {
		d.todo("No attenuator is on USB: fill in attenuators, or run bench init --force --attenuator URL.")
		d.Attenuators = []unit{{Name: "att1"}}
	}
	for i, f := range all {
		d.Attenuators = append(d.Attenuators, unit{f, fmt.Sprint("att", i+1)})
		if f.Err != nil {
			d.todo("See to attenuator att%d: %v.", i+1, f.Err)
		} else {
			d.found("%s attenuator, with %d channels of %s", strings.TrimSpace(f.Info.Model+" "+f.Info.Serial), f.Info.Channels, f.Info.Max)
		}
	}
}

// connect gives the ports of each radio the attenuators' channels, in order.
func (d *Draft) connect() {
	var free []path
	for _, a := range d.Attenuators {
		for channel := range cmp.Or(a.Info.Channels, 1) {
			free = append(free, path{Attenuator: a.Name, Channel: channel + 1})
		}
	}
	middle, _, _ := d.Band.Channels(bandwidthMHz)
	for i, r := range d.Radios {
		if len(free) == 0 {
			d.todo("The %v is left out, as no attenuator channel remains for it.", r.Unit)
			d.Radios[i].Name = ""
		}
		for port := 0; len(free) > 0 && (port == 0 || r.Carries(bandwidthMHz, port+1, middle.DownlinkMHz()) == nil); port++ {
			free[0].Radio, free[0].Port = r.Name, port
			d.Paths, free = append(d.Paths, free[0]), free[1:]
		}
	}
	d.Radios = slices.DeleteFunc(d.Radios, func(r radio) bool { return r.Name == "" })
}
