package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/usb"
	"ltebench/results/journal"
)

const (
	stallLimit = 5 * time.Second
	// defaultMaxLate lets about one subframe in a hundred go, which HARQ repairs.
	defaultMaxLate = 10
)

// OnUSB reports whether the bench looks for an SDR on USB. One that its
// arguments place on a network, or give another driver, is left to srsenb.
func OnUSB(s benchfile.SDR) bool {
	for _, pair := range strings.Split(s.Args, ",") {
		key, value, _ := strings.Cut(pair, "=")
		if key == "addr" || key == "resource" || key == "type" && value != "b200" || key == "driver" && value != "lime" {
			return false
		}
	}
	return true
}

// FindSDR picks a radio's SDR, with its firmware loaded, and checks the gains against it.
func (h Host) FindSDR(ctx context.Context, s benchfile.SDR) (sdr.Unit, error) {
	u, err := sdr.Find(usb.WithBus(ctx, h.USB), string(s.Driver), s.Serial)
	switch {
	case err != nil:
		return u, err
	case s.TxGain < u.TxGain.Min || s.TxGain > u.TxGain.Max:
		return u, s.Errorf("the %s takes a tx_gain from %s to %s: change it", u.Name, u.TxGain.Min, u.TxGain.Max)
	case s.RxGain > u.RxGain.Max:
		return u, s.Errorf("the %s takes an rx_gain up to %s: lower it, or delete it", u.Name, u.RxGain.Max)
	}
	return u, nil
}

// sdrs is the radios of the hardware rig.
type sdrs struct {
	*assembly
	units map[string]sdr.Unit // by radio; only those on USB
	hung  sync.Map            // the radios that are due a reset
}

func (a *assembly) openSDRs(ctx context.Context) (*sdrs, error) {
	r := &sdrs{assembly: a, units: map[string]sdr.Unit{}}
	for _, radio := range a.File.Radios {
		found := journal.Instrument{Kind: journal.SDR, Name: radio.Name, Model: string(radio.SDR.Driver), Serial: radio.SDR.Serial}
		if OnUSB(*radio.SDR) {
			u, err := a.Host.FindSDR(ctx, *radio.SDR)
			if err != nil {
				return nil, fmt.Errorf("radio %s: %w", radio.Name, err)
			}
			r.units[radio.Name], found.Model, found.Serial = u, u.Name, u.Serial
		}
		a.record(found)
	}
	a.layout.carries = func(radio string, cells []rf.Cell) error {
		if u, known := r.units[radio]; known {
			return u.Carries(a.File.Network.BandwidthMHz, len(cells), cells[0].EARFCN.DownlinkMHz())
		}
		return nil
	}
	return r, nil
}

func (r *sdrs) prepare(ctx context.Context, s station, config *sdr.Config) error {
	radio, planned := r.File.Radio(s.radio), config.Device.RxGain
	config.Program, config.Device = radio.Program, radio.SDR.Device()
	config.Device.RxGain = cmp.Or(radio.SDR.RxGain, planned)
	config.Limits = sdr.Limits{Stall: stallLimit, Faults: new(defaultMaxLate)}
	if radio.SDR.MaxLate != nil {
		*config.Limits.Faults = int(*radio.SDR.MaxLate)
	}
	u, known := r.units[s.radio]
	if !known {
		return nil
	}
	if _, hung := r.hung.LoadAndDelete(s.radio); hung {
		r.note("eNB", "resetting the "+u.String())
		fresh, err := sdr.Reset(usb.WithBus(ctx, r.Host.USB), u)
		if err != nil {
			r.hung.Store(s.radio, true)
			return fmt.Errorf("radio %s: %w", s.radio, err)
		}
		u, r.units[s.radio] = fresh, fresh
	}
	config.Device.Serial, config.Device.Args = u.Serial, mergeArgs(u.Device().Args, radio.SDR.Args)
	return nil
}

// failed takes any end of srsenb for a hung SDR, but for those that a reset cannot cure.
func (r *sdrs) failed(s station, why error) bool {
	if errors.Is(why, sdr.ErrLate) || errors.Is(why, sdr.ErrNoReference) || !OnUSB(*r.File.Radio(s.radio).SDR) {
		return false
	}
	r.hung.Store(s.radio, true)
	return true
}

// mergeArgs lets the user's key=value pairs override the model's.
func mergeArgs(model, user string) string {
	pairs := strings.FieldsFunc(user, func(r rune) bool { return r == ',' })
	for _, pair := range strings.FieldsFunc(model, func(r rune) bool { return r == ',' }) {
		key, _, _ := strings.Cut(pair, "=")
		if !slices.ContainsFunc(pairs, func(own string) bool { return strings.HasPrefix(own, key+"=") }) {
			pairs = append(pairs, pair)
		}
	}
	return strings.Join(pairs, ",")
}
