package doctor

import (
	"context"
	"strings"

	"ltebench/internal/device/android"
)

// phone checks what Android shows without root, which is no IMSI, forbidden PLMN or band.
func (e *exam) phone(ctx context.Context) {
	adb := e.File.DUT.ADB
	phone, err := android.Open(ctx, android.Config{Program: adb.Program, Serial: adb.Serial, OnEvent: func(android.Event) {}})
	if err != nil {
		e.found(PhoneUnreachable, "%v", err)
		return
	}
	defer func() { _ = phone.Close() }()
	id, err := phone.Identify(ctx)
	if err != nil {
		e.found(PhoneUnreachable, "%v", err)
		return
	}
	e.ok("%s %s, firmware %s, answers on adb", id.Manufacturer, id.Model, id.Firmware)
	e.link = "bands"
	e.skip("Android does not list them: look for %v in the phone's data sheet", e.File.Network.Bands())

	e.link = "USIM"
	switch status, err := phone.Status(ctx); {
	case err != nil || status.SIM == "" || status.RadioOff && status.HomePLMN == "":
		e.skip("the phone does not show its card, as some do not in airplane mode")
	case status.SIM == "ABSENT":
		e.found(SIMAbsent, "the phone finds no card")
	case status.CheckSIM() != nil:
		e.found(SIMLocked, "the card's state is %s", status.SIM)
	case !strings.HasPrefix(e.File.DUT.USIM.IMSI, status.HomePLMN):
		e.found(OtherIMSI, "the card, of network %s, is not the one that dut.usim names", status.HomePLMN)
	default:
		e.ok("the card is ready; Android shows neither its IMSI nor its forbidden PLMNs")
	}
	e.link = "warnings"
	if e.expectsWarnings() {
		e.warnings(phone.EnableWarnings(ctx))
	}
}
