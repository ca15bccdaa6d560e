package android

import (
	"bufio"
	"bytes"
	"strings"
	"testing"
)

// FuzzOutput gives one text to each reader of what adb prints.
func FuzzOutput(f *testing.F) {
	f.Add("List of devices attached\nA1 device usb:1-2 model:Test_Phone_7 transport_id:1\nB2\tno permissions (udev); usb:1-5\n", 34)
	f.Add("last known state:\n  Phone Id=0\n    mServiceState={mDataRegState=0(X), mNetworkRegistrationInfos=[NetworkRegistrationInfo{ domain=PS transportType=WWAN "+
		"registrationState=HOME accessNetworkTechnology=LTE cellIdentity=CellIdentityLte:{ mCi=9 mPci=0 mTac=7 mEarfcn=3100}}]}\n"+
		"    mSignalStrength=SignalStrength:{mLte=CellSignalStrengthLte: rssi=-61 rsrp=-90 rsrq=-8 rssnr=25 level=3}\n", 30)
	f.Add("  Phone Id=0\n    mServiceState=0 0 voice home data home LTE LTE\n    mSignalStrength=SignalStrength: 99 0 -120 -160 -120 -1 -1 26 -90 -8 105 1 gsm|lte\n", 26)
	f.Add("header=SmsCbHeader{GS=0, serialNumber=0x3000, messageIdentifier=0x1102, format=3, page -1 of 1}\n"+
		"Dispatching emergency SMS CB, SmsCbMessage is: SmsCbMessage{serialNumber=12288, serviceCategory=4354, language=en, body=Test, priority=3}\n"+
		"ignoring alert of type 4354", 34)
	f.Fuzz(func(t *testing.T, text string, sdk int) {
		devices, _ := parseDevices(text)
		for _, d := range devices {
			if strings.Contains(d.Serial, "\x1b") {
				t.Errorf("the serial %q would steer a terminal", d.Serial)
			}
		}
		for _, s := range parseRegistry(text, sdk) {
			if rsrp := s.Signal.RSRP; rsrp != nil && (*rsrp < -160 || *rsrp > -20) || s.PCI != nil && *s.PCI > 503 {
				t.Errorf("an impossible status: %+v", s)
			}
		}
		var b broadcasts
		for entry := range strings.SplitSeq(text, "\n") {
			b.read(entry)
		}
	})
}

func FuzzLogEntry(f *testing.F) {
	f.Add([]byte("\x0a\x00\x14\x000123456789abcdef\x03tag\x00text\x00"))
	f.Add([]byte("\x00\x00\x14\x000123456789abcdef"))
	f.Fuzz(func(t *testing.T, data []byte) {
		tag, text, err := readEntry(bufio.NewReader(bytes.NewReader(data)))
		if err == nil && (!bytes.Contains(data, []byte(tag)) || !bytes.Contains(data, []byte(text))) {
			t.Errorf("it made up %q and %q", tag, text)
		}
	})
}
