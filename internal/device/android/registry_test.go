package android

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
)

func TestParseRegistry(t *testing.T) {
	const unknown = "2147483647"
	entry := func(domain, transport, state, technology, rest string) string {
		return fmt.Sprintf("NetworkRegistrationInfo{ domain=%s transportType=%s registrationState=%s accessNetworkTechnology=%s %s}, ", domain, transport, state, technology, rest)
	}
	state := func(number int, entries string) string {
		return fmt.Sprintf("{mVoiceRegState=%d(X), mDataRegState=%[1]d(X), mNetworkRegistrationInfos=[%s]}", number, entries)
	}
	cell := func(id, pci, tac, earfcn string) string {
		return fmt.Sprintf("cellIdentity=CellIdentityLte:{ mCi=%s mPci=%s mTac=%s mEarfcn=%s}", id, pci, tac, earfcn)
	}
	lte := func(values string) string {
		return "SignalStrength:{mGsm=CellSignalStrengthGsm: rssi=-51,mLte=CellSignalStrengthLte: " + values + " level=3,mNr=Invalid}"
	}
	home, good := state(0, entry("PS", "WWAN", "HOME", "LTE", "")), lte("rssi=-61 rsrp=-90 rsrq=-8 rssnr=25")
	signal := func(sinr rf.DB) rf.Signal {
		return rf.Signal{RSSI: new(rf.DBm(-61)), RSRP: new(rf.DBm(-90)), RSRQ: new(rf.DB(-8)), SINR: &sinr}
	}
	for _, c := range []struct {
		name          string
		sdk           int
		state, signal string
		want          Status
	}{
		{"whole dB from Android 11", 30, home, good, Status{Registered: true, Signal: signal(25)}},
		{"tenths before", 29, home, good, Status{Registered: true, Signal: signal(2.5)}},
		{
			"a row of numbers", 26, "0 0 voice home data home Test Test 00101 Test Test 00101  LTE LTE CSS not supported -1 -1 EmergOnly=false",
			"SignalStrength: 99 0 -120 -160 -120 -1 -1 26 -90 -8 105 " + unknown + " gsm|lte", Status{Registered: true, Signal: signal(10.5)},
		},
		{
			"the cell is in the other domain", 29,
			state(0, entry("CS", "WWAN", "ROAMING", "LTE", cell("9", "0", "7", "3100"))+entry("PS", "WWAN", "ROAMING", "LTE_CA", cell(unknown, unknown, unknown, unknown))), "",
			Status{Registered: true, TAC: new(uint16(7)), CellID: new(uint32(9)), PCI: new(uint16(0)), EARFCN: new(rf.EARFCN(3100))},
		},
		{"masked or impossible", 34, state(0, entry("PS", "WWAN", "HOME", "LTE", cell("1***7", "504", "65535", "-1"))), "", Status{Registered: true}},
		{"no measurement", 34, home, lte("rssi=-61 rsrp=" + unknown + " rsrq=0 rssnr=0"), Status{Registered: true}},
		{"impossible levels", 34, home, lte("rssi=99 rsrp=-90 rsrq=-90 rssnr=300"), Status{Registered: true, Signal: rf.Signal{RSRP: new(rf.DBm(-90))}}},
		{"a stale reading", 34, state(1, entry("PS", "WWAN", "NOT_REG_SEARCHING", "LTE", cell("9", "1", "7", "3100"))), good, Status{}},
		{"calls over Wi-Fi", 34, state(0, entry("PS", "WLAN", "HOME", "IWLAN", "")+entry("PS", "WWAN", "NOT_REG_SEARCHING", "UNKNOWN", "")), good, Status{}},
		{"3G", 34, state(0, entry("PS", "WWAN", "HOME", "UMTS", "")), good, Status{}},
		{"denied", 34, state(2, entry("PS", "WWAN", "DENIED", "LTE", "rejectCause=11")), good, Status{EmergencyOnly: true, RejectCause: new(uint8(11)), Signal: signal(25)}},
		{"off", 34, state(3, ""), good, Status{RadioOff: true}},
	} {
		dump := fmt.Sprintf("last known state:\n  Phone Id=0\n    mServiceState=%s\n    mSignalStrength=%s\nlocal logs:\n  Phone Id=1\n  mServiceState=%s\n", c.state, c.signal, home)
		if diff := cmp.Diff([]Status{c.want}, parseRegistry(dump, c.sdk)); diff != "" {
			t.Errorf("%s:\n%s", c.name, diff)
		}
	}
}

func TestTheTestUSIMsSlotIsChosen(t *testing.T) {
	slots := []Status{{Slot: 0, Registered: true, SIM: "LOADED", HomePLMN: "26201"}, {Slot: 1, SIM: "LOADED", HomePLMN: "99970"}}
	if got := chooseSlot(slots); got.Slot != 1 {
		t.Errorf("%+v", got)
	}
	got := chooseSlot([]Status{{Slot: 0, SIM: "ABSENT"}, {Slot: 1, SIM: "PIN_REQUIRED"}})
	wantError(t, got.CheckSIM(), nil, "PIN_REQUIRED")
}
