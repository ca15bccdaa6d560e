package doctor

import (
	"cmp"
	"context"
	"errors"
	"os/exec"
	"slices"

	"ltebench/hw/sdr"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/usb"
	"ltebench/internal/rig"
	"ltebench/results/journal"
)

func (e *exam) sdrs(ctx context.Context) {
	for _, r := range e.File.Radios {
		switch {
		case r.SDR == nil:
			continue
		case rig.OnUSB(*r.SDR):
			e.sdr(ctx, r)
		default:
			e.instruments = append(e.instruments, journal.Instrument{Kind: journal.SDR, Name: r.Name, Serial: r.SDR.Serial})
			e.skip("radio %s is not looked for on USB", r.Name)
		}
		if len(e.File.Radios) > 1 && cmp.Or(r.SDR.Clock, "internal") == "internal" {
			e.found(NoCommonClock, "radio %s runs on its own clock, so cases across several SDRs cannot use it", r.Name)
		}
	}
}

func (e *exam) sdr(ctx context.Context, r benchfile.Radio) {
	u, err := e.Host.FindSDR(ctx, *r.SDR)
	if u.USBPort == "" {
		e.found(SDRMissing, "radio %s: %v", r.Name, err)
		return
	}
	e.instruments = append(e.instruments, journal.Instrument{Kind: journal.SDR, Name: r.Name, Serial: u.Serial})
	ports := len(slices.DeleteFunc(slices.Clone(e.File.Paths), func(p benchfile.Path) bool { return p.Radio != r.Name }))
	carries := func(u sdr.Unit, ports int) error {
		for _, band := range e.File.Network.Bands() {
			middle, _, _ := band.Channels(e.File.Network.BandwidthMHz) // the file has been checked
			if err := u.Carries(e.File.Network.BandwidthMHz, ports, middle.DownlinkMHz()); err != nil {
				return err
			}
		}
		return nil
	}
	speed, fast := usb.Speed(u.USBMbps), u
	fast.USBMbps = float64(usb.Super)
	switch err = cmp.Or(err, carries(fast, ports)); {
	case u.InUse:
		e.found(SDRInUse, "radio %s: another program has claimed the %v, at %s", r.Name, u, u.Node)
	case err != nil:
		e.found(SDRUnsuited, "radio %s: %v", r.Name, err)
	case carries(u, 1) != nil:
		e.found(USBTooSlow, "radio %s: the %v is on %v, too slow for a cell of %d MHz", r.Name, u, speed, e.File.Network.BandwidthMHz)
	case speed < usb.Super:
		e.found(USBSlow, "radio %s: the %v is on %v, which barely carries one narrow cell", r.Name, u, speed)
	default:
		e.ok("radio %s is the %v, on %v", r.Name, u, speed)
	}
}

// programs reports only those that are missing, or else that all are there.
func (e *exam) programs(context.Context) {
	var names []string
	if e.File != nil {
		for _, r := range e.File.Radios {
			if r.ENB == benchfile.Srsenb {
				names = append(names, cmp.Or(r.Program, "srsenb"))
			}
		}
	}
	if e.File == nil || len(e.File.Radios) == 0 {
		names = append(names, "srsenb")
	}
	if e.File != nil && e.File.Rig == journal.SoftRF {
		names = append(names, "srsue")
	}
	for _, name := range slices.Compact(names) {
		if path, err := exec.LookPath(name); err != nil {
			e.found(ProgramMissing, "%v", err)
		} else {
			e.ok("found %s", path)
		}
	}
}

// enbs tries each radio, since only a start shows that srsenb has the SDR's driver and keeps up with it.
func (e *exam) enbs(ctx context.Context) {
	e.programs(ctx)
	for _, needed := range []string{linkSCTP, linkKeys, linkSDR, linkAttenuator, linkENB} {
		if slices.Contains(e.failed, needed) {
			e.skip("not tried until the fault under %s is cleared", needed)
			return
		}
	}
	if !e.Transmit {
		e.skip("not tried, as that would transmit")
		return
	}
	trials, err := rig.Job{File: e.File, Host: e.Host, LogDir: e.LogDir}.TryRadios(ctx)
	for _, t := range trials {
		e.judge(t)
	}
	if errors.Is(err, rig.ErrStranger) {
		e.found(Leak, "%v", err)
	} else if err != nil && ctx.Err() == nil {
		e.found(ENBFails, "%v", err)
	}
}

func (e *exam) judge(t rig.Trial) {
	switch external := e.File.Radio(t.Radio).ENB == benchfile.External; {
	case external && t.Err != nil:
		e.found(ENBAbsent, "radio %s, at %s with PLMN %s: %v", t.Radio, e.File.Network.Address, e.File.Network.PLMN, t.Err)
	case external:
		e.ok("radio %s has set up S1", t.Radio)
	case errors.Is(t.Err, sdr.ErrLate):
		e.found(SamplesLate, "radio %s: %v", t.Radio, t.Err)
	case errors.Is(t.Err, sdr.ErrNoReference):
		e.found(NoReference, "radio %s: %v", t.Radio, t.Err)
	case t.Err != nil:
		e.found(ENBFails, "radio %s: %v", t.Radio, t.Err)
	case t.Warnings:
		e.ok("radio %s went on air, set up S1 and broadcast a test warning", t.Radio)
	default:
		e.ok("radio %s went on air and set up S1", t.Radio)
		e.found(ENBNoWarnings, "radio %s: this srsenb cannot broadcast warnings", t.Radio)
	}
}
