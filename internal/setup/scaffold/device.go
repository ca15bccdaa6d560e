package scaffold

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
	"ltebench/internal/device/android"
	"ltebench/internal/device/simcard"
	"ltebench/internal/host/usb"
	"ltebench/internal/rig"
)

type device struct {
	rig.Module
	Name      string
	ADBSerial string
	IMSI      string
	Bands     []rf.Band
	// Switchable says that its hub can cut its power.
	Switchable bool
}

func (d *Draft) findDevice(ctx context.Context) {
	dut, modules := &d.DUT, d.Host.Modules()
	switch {
	case d.ATPort != "":
		dut.Port = d.ATPort
	case len(modules) > 0:
		dut.Module = modules[0]
		dut.Switchable = usb.CheckPower(d.Host.USB, dut.Device.Port) == nil
		if len(modules) > 1 {
			d.todo("%d modules are on USB, and the file has the one in port %s: check dut.at_port.", len(modules), dut.Device.Port)
		}
	}
	switch {
	case dut.Port != "":
		if err := d.askModule(ctx); err != nil {
			d.todo("See to the device: %v.", err)
		}
	case len(modules) > 0:
		d.todo("The %v has no serial port: load the kernel's option or qcserial module, and fill in dut.at_port.", dut.Device)
	case !d.findPhone(ctx):
		d.todo("No module or Android phone is on USB: fill in dut, or run bench init --force --port PATH.")
	}
	dut.Name = nameFrom(cmp.Or(dut.Name, dut.Product), "dut")
	if dut.IMSI == "" {
		d.todo("Fill in dut.usim.imsi.")
	}
	d.todo("Check dut.usim.algorithm, and export the USIM's keys as BENCH_USIM_K and BENCH_USIM_OPC.")
	d.chooseBand()
}

func (d *Draft) askModule(ctx context.Context) error {
	dut := &d.DUT
	if dut.Profile == "" {
		// Which commands to send depends on the maker, so that is asked first.
		if err := d.withModem(ctx, func(*atcmd.Modem) {}); err != nil {
			return err
		}
	}
	return d.withModem(ctx, func(m *atcmd.Modem) {
		d.found("%s on %s, with the %s profile", dut.Name, dut.Port, dut.Profile)
		dut.Bands, _ = m.Bands(ctx) // not every device lists them
		if state, _ := simcard.Wake(ctx, m); state != atcmd.SIMReady && state != atcmd.SIMUnknown {
			d.todo("The USIM is not ready (%s): put it in, and turn its PIN off.", state)
			return
		}
		var home rf.PLMN
		switch imsi, err := m.IMSI(ctx); {
		case err != nil || len(imsi) < 14:
		case home.UnmarshalText([]byte(imsi[:5])) == nil && home.IsTest():
			dut.IMSI, d.PLMN = imsi, home
		default:
			d.todo("The USIM is of network %.5s, which is not a test one: use a test USIM, whose keys you know.", imsi)
		}
	})
}

func (d *Draft) withModem(ctx context.Context, ask func(*atcmd.Modem)) error {
	profile, err := atcmd.LoadProfile(d.DUT.Profile)
	if err != nil {
		return err
	}
	port, err := atcmd.OpenSerial(d.DUT.Port)
	if err != nil {
		return err
	}
	m := atcmd.NewModem(port, atcmd.Options{Profile: profile})
	defer func() { _ = m.Close() }()
	if err := m.Init(ctx); err != nil {
		return err
	}
	id, err := m.Identify(ctx)
	if err == nil {
		d.DUT.Name, d.DUT.Profile = id.Model, cmp.Or(d.DUT.Profile, atcmd.ProfileFor(id))
		ask(m)
	}
	return err
}

// findPhone leaves adb alone unless a phone is on USB, since adb starts a server that stays.
func (d *Draft) findPhone(ctx context.Context) bool {
	devices, _ := d.Host.USB.Devices()
	i := slices.IndexFunc(devices, func(d usb.Device) bool {
		return slices.ContainsFunc(d.Interfaces, func(i usb.Interface) bool { return i.Class == 0xff && i.SubClass == 0x42 && i.Protocol == 1 })
	})
	if i < 0 {
		return false
	}
	d.DUT.Name, d.DUT.ADBSerial = devices[i].Product, devices[i].Serial
	d.found("Android phone: the %v", devices[i])
	phones, err := android.List(ctx, "")
	if err == nil {
		_, err = android.Pick(phones, d.DUT.ADBSerial)
	}
	if err != nil {
		d.todo("See to the phone: %v.", err)
	}
	return true
}

// chooseBand prefers bands that most devices have, and else takes the lowest that the bench can use.
func (d *Draft) chooseBand() {
	if d.Band != 0 {
		return
	}
	for _, band := range slices.Concat([]rf.Band{7, 3, 1, 2, 4, 5}, d.DUT.Bands) {
		if _, _, err := band.Channels(bandwidthMHz); err == nil && band <= 64 && slices.Contains(d.DUT.Bands, band) {
			d.Band = band
			return
		}
	}
	d.Band = 7
	d.todo("Check that the device has band 7, or change network.band.")
}

var notInName = regexp.MustCompile(`[^\pL\pN._+-]+`)

// nameFrom makes text from a device or the PC fit for a name in a bench file.
func nameFrom(text, otherwise string) string {
	name := []rune(strings.Trim(notInName.ReplaceAllString(text, "-"), "._+-"))
	return cmp.Or(string(name[:min(len(name), 64)]), otherwise)
}
