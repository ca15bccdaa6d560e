package doctor

import (
	"context"
	"errors"
	"slices"
	"strings"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/device/hostif"
	"ltebench/internal/device/simcard"
	"ltebench/internal/host/usb"
)

func (e *exam) device(ctx context.Context) {
	switch dut := e.File.DUT; {
	case dut.ADB != nil:
		e.phone(ctx)
	case dut.ATPort != "":
		e.module(ctx)
	default:
		e.skip("only an operator can work it")
	}
	e.link = "USIM"
	if !strings.HasPrefix(e.File.DUT.USIM.IMSI, e.File.Network.PLMN.String()) {
		e.found(Roaming, "the IMSI does not start with the PLMN %s, so the device roams, and may take longer or refuse data", e.File.Network.PLMN)
	}
}

func (e *exam) module(ctx context.Context) {
	dut := e.File.DUT
	profile, _ := atcmd.LoadProfile(dut.Profile) // the file has been checked
	port, err := atcmd.OpenSerial(dut.ATPort)
	if err != nil {
		e.found(PortUnusable, "%v", err)
		return
	}
	m := atcmd.NewModem(port, atcmd.Options{Profile: profile})
	defer func() { _ = m.Close() }()
	var id atcmd.Identity
	if err = m.Init(ctx); err == nil {
		id, err = m.Identify(ctx)
	}
	if err != nil {
		e.found(DeviceSilent, "%s: %v", dut.ATPort, err)
		return
	}
	e.ok("%s %s, firmware %s, answers on %s", id.Manufacturer, id.Model, id.Firmware, dut.ATPort)
	if suited := atcmd.ProfileFor(id); suited != "generic" && suited != profile.String() && slices.Contains(atcmd.Profiles(), profile.String()) {
		e.found(OtherProfile, "its profile is %s, and %s suits it", profile, suited)
	}
	e.link = "bands"
	e.bands(ctx, m)
	e.link = "USIM"
	if !e.card(ctx, m) {
		return
	}
	e.forbidden(ctx, m)
	e.link = "warnings"
	if e.expectsWarnings() {
		e.warnings(m.EnableWarnings(ctx))
	}
}

func (e *exam) bands(ctx context.Context, m *atcmd.Modem) {
	enabled, err := m.Bands(ctx)
	missing := slices.DeleteFunc(e.File.Network.Bands(), func(b rf.Band) bool { return slices.Contains(enabled, b) })
	switch {
	case err != nil && !errors.Is(err, atcmd.ErrUnsupported):
		e.found(DeviceSilent, "%s: %v", e.File.DUT.ATPort, err)
	case err != nil:
		e.skip("the device does not list them: look for %v in its data sheet", e.File.Network.Bands())
	case len(missing) > 0:
		e.found(BandOff, "the device has %v enabled, and not %v", enabled, missing)
	default:
		e.ok("the device has %v enabled", e.File.Network.Bands())
	}
}

// card reports whether the USIM can be read.
func (e *exam) card(ctx context.Context, m *atcmd.Modem) bool {
	switch state, _ := simcard.Wake(ctx, m); state { // a device that fails here tells no IMSI either
	case atcmd.SIMAbsent:
		e.found(SIMAbsent, "the device finds no card")
		return false
	case atcmd.SIMNeedsPIN, atcmd.SIMNeedsPUK:
		e.found(SIMLocked, "the card asks for its %s", state)
		return false
	}
	switch imsi, err := m.IMSI(ctx); {
	case err != nil:
		e.skip("the device does not tell its IMSI: %v", err)
	case imsi != e.File.DUT.USIM.IMSI:
		e.found(OtherIMSI, "the card, of network %.5s, is not the one that dut.usim names", imsi)
	default:
		e.ok("the card is ready, and has the bench file's IMSI")
	}
	return true
}

func (e *exam) forbidden(ctx context.Context, m *atcmd.Modem) {
	switch list, err := simcard.ForbiddenPLMNs(ctx, m); {
	case err != nil:
		e.skip("its forbidden PLMNs cannot be read: %v", err)
	case slices.Contains(list, e.File.Network.PLMN):
		e.found(ForbiddenPLMN, "the card forbids PLMN %s, so the device will not try the cell", e.File.Network.PLMN)
	default:
		e.ok("the card does not forbid PLMN %s", e.File.Network.PLMN)
	}
}

func (e *exam) expectsWarnings() bool {
	for item, declared := range e.File.DUT.PICS {
		if declared && (strings.EqualFold(item, "pc_ETWS_message") || strings.EqualFold(item, "pc_CMAS_Message")) {
			return !e.File.DUT.Asks(benchfile.Warnings)
		}
	}
	return false
}

func (e *exam) warnings(err error) {
	if err != nil {
		e.found(DeviceNoWarnings, "the PICS declare them, and the bench cannot see them: %v", err)
	} else {
		e.ok("the device is set to report them")
	}
}

func (e *exam) traffic(context.Context) {
	switch data := e.File.DUT.Data; {
	case data.ADB:
	case data.Interface == "":
		e.skip("the bench file has no dut.data, so throughput cases are skipped")
	default:
		if err := hostif.Check(data.Interface, data.Namespace); err != nil {
			e.found(NoInterface, "%v", err)
		} else {
			e.ok("%s is there, and the bench can use it", data.Interface)
		}
	}
}

func (e *exam) power(context.Context) {
	power := e.File.DUT.Power
	if power == nil {
		return
	}
	if err := usb.CheckPower(e.Host.USB, power.USBPort); err != nil {
		e.found(NoPowerSwitch, "%v", err)
	} else {
		e.ok("USB port %s can be switched", power.USBPort)
	}
}
