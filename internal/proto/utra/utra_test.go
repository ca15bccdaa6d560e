package utra

import (
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func TestAgainstTshark(t *testing.T) {
	samples := []struct {
		m    Message
		want testenv.Dissection
	}{
		{&SIB25{}, testenv.Dissection{"rrc.barringRepresentation": "1", "rrc.acdc_Information": ""}},
		{&SIB25{Categories: []BarredClasses{0, AllClasses, 0b1000000001}, ForRoamers: true}, testenv.Dissection{
			"rrc.acdc_Information": "3", "rrc.acdc_Barred": "1,0", "rrc.acdc_acb_barringBitmap": "8040", "rrc.acdcApplicableForRoamer": "0", // 0 is true
		}},
		{&RRCConnectionRequest{IMSI: "001010123456063", Cause: Registration}, testenv.Dissection{"e212.imsi": "001010123456063", "rrc.establishmentCause": "12"}},
		{&RRCConnectionRequest{PTMSI: &PTMSI{Value: 0xc1020304, PLMN: rf.PLMN{MCC: "001", MNC: "01"}, LAC: 0x8001, RAC: 7}, Cause: EmergencyCall}, testenv.Dissection{
			"rrc.p_TMSI": "c1020304", "rrc.Digit": "0,0,1,0,1", "rrc.lac": "8001", "rrc.rac": "07", "rrc.establishmentCause": "9",
		}},
		{&RRCConnectionRequest{IMSI: "001011", Cause: TerminatingCauseUnknown}, testenv.Dissection{"rrc.establishmentCause": "19"}},
	}
	var packets []capture.Packet
	var fields []string
	for _, s := range samples {
		pdu, err := Encode(s.m)
		back := reflect.New(reflect.TypeOf(s.m).Elem()).Interface().(Message)
		if err != nil || Decode(pdu, back) != nil || !cmp.Equal(s.m, back) {
			t.Fatalf("%+v came back as %+v: %v", s.m, back, err)
		}
		if len(pdu) > 1 && Decode(pdu[:len(pdu)-1], back) == nil {
			t.Errorf("%s decodes though it is cut short", s.m.Name())
		}
		packets = append(packets, capture.Packet{Dissector: s.m.Dissector(), PDU: pdu})
		for name := range s.want {
			fields = append(fields, name)
		}
	}
	for i, got := range testenv.Dissect(t, packets, fields...) {
		got.Require(t, samples[i].want)
	}
}

func TestBitmapStartsWithClass0(t *testing.T) {
	if b := BarredClasses(0b1000000010); !b.Has(0) || b.Has(1) || !b.Has(8) || b.Has(9) || AllClasses.Has(11) {
		t.Error("the classes are misplaced")
	}
}
