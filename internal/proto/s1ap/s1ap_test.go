package s1ap

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ltebench/hw/rf"
	"ltebench/internal/proto/per"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func all(t testing.TB) []sample {
	return slices.Concat(ours(t), handoverSamples(t), foreign(), otherForms())
}

func checkDecoding(t *testing.T, pdu []byte, want Message) {
	t.Helper()
	if got, err := Decode(pdu); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%.60x decodes as\n%+v, %v; want\n%+v", pdu, got, err, want)
	}
}

func TestDecode(t *testing.T) {
	for _, s := range all(t) {
		checkDecoding(t, s.pdu, s.want)
	}
}

func TestEncodeAsOthersDo(t *testing.T) {
	for _, s := range foreign() {
		if got := mustEncode(t, s.want); !bytes.Equal(got, s.pdu) {
			t.Errorf("%s:\n%x, want\n%x", s.want.Name(), got, s.pdu)
		}
	}
}

func TestSamplesCoverEveryMessage(t *testing.T) {
	samples := append(ours(t), handoverSamples(t)...)
	for _, m := range Messages() {
		if !slices.ContainsFunc(samples, func(s sample) bool { return s.want.Name() == m.Name() }) {
			t.Errorf("no sample of %s", m.Name())
		}
	}
}

func (s sample) wantedFields() testenv.Dissection {
	return testenv.Fields("s1ap", strings.ReplaceAll(s.want.Name(), "-", "_")+"_element=1 "+s.fields)
}

func TestTsharkReadsWhatWeMeant(t *testing.T) {
	samples := all(t)
	var packets []capture.Packet
	var names []string
	for _, s := range samples {
		packets = append(packets, capture.Packet{Dissector: Dissector, PDU: s.pdu})
		names = slices.AppendSeq(names, maps.Keys(s.wantedFields()))
	}
	for i, d := range testenv.Dissect(t, packets, names...) {
		d.Require(t, samples[i].wantedFields())
	}
}

func TestTsharkAgreesOnCauseNames(t *testing.T) {
	var causes []Cause
	var packets []capture.Packet
	for group, names := range causeValues {
		for value := range len(names) - 1 {
			cause := Cause{CauseGroup(group), uint8(value)}
			causes = append(causes, cause)
			packets = append(packets, capture.Packet{Dissector: Dissector, PDU: mustEncode(t, &ErrorIndication{Cause: &cause})})
		}
	}
	for i, d := range testenv.Dissect(t, packets) {
		want := "[" + strings.Replace(causes[i].String(), "/", "-cause=", 1) + "]"
		if got := d["_ws.col.Info"]; !strings.Contains(strings.ToLower(got), strings.ToLower(want)) {
			t.Errorf("tshark calls %s %q", causes[i], got)
		}
	}
}

// The NAS message, its IE and the whole message each cross every boundary
// between the forms of a length within these ranges.
func TestLengthBoundaries(t *testing.T) {
	var packets []capture.Packet
	var sent [][]byte
	for _, around := range []int{128, 16384} {
		for size := around - 24; size <= around+1; size++ {
			// To tshark this is a ciphered message, which it leaves unread.
			nas := append(unhex("270102030405"), bytes.Repeat([]byte{0xe5}, size-6)...)
			m := &DownlinkNASTransport{UEIDs{1, 2}, nas}
			pdu := mustEncode(t, m)
			checkDecoding(t, pdu, m)
			packets, sent = append(packets, capture.Packet{Dissector: Dissector, PDU: pdu}), append(sent, nas)
		}
	}
	for i, d := range testenv.Dissect(t, packets, "s1ap.NAS_PDU") {
		if got := d["s1ap.NAS_PDU"]; got != fmt.Sprintf("%x", sent[i]) {
			t.Errorf("of %d octets tshark read %d", len(sent[i]), len(got)/2)
		}
	}
}

func TestTruncation(t *testing.T) {
	for _, s := range all(t) {
		var envelope Unknown
		if err := per.Decode(per.Aligned, s.pdu, envelope.code); err != nil {
			t.Fatal(err)
		}
		var cut [][]byte
		for n := range len(s.pdu) {
			cut = append(cut, s.pdu[:n])
		}
		for n := range len(envelope.Value) {
			inner := envelope
			inner.Value = inner.Value[:n]
			cut = append(cut, mustEncode(t, &inner))
		}
		for _, pdu := range cut {
			if _, err := Decode(pdu); !errors.Is(err, per.ErrTruncated) {
				t.Errorf("%s cut to %x: %v", s.want.Name(), pdu, err)
			}
		}
	}
}

func TestLaterReleases(t *testing.T) {
	// A procedure that has no struct.
	unknown := &Unknown{InitiatingMessage, 35, Reject, unhex("000000")}
	checkDecoding(t, unhex("00230003000000"), unknown)
	// An E-RAB item with both iE-Extensions and an addition, then a cause that has no name.
	checkDecoding(t,
		unhex("00084025 000003 000000020001 000800020002 006e4012 00 0023400d ca 13e0 0000 03e7400100 01 01ff"),
		&ERABReleaseIndication{UEIDs{1, 2}, []ERABCause{{5, Cause{GroupRadioNetwork, 36 + 31}}}})
	if got := (Cause{GroupRadioNetwork, 98}).String(); got != "radioNetwork/98" {
		t.Errorf("a later cause is called %q", got)
	}
}

func TestDecodeRefuses(t *testing.T) {
	for want, pdu := range map[string][]byte{
		"eNB-UE-S1AP-ID is missing":  unhex("20170009 000001 000040020001"),
		"MME-UE-S1AP-ID comes twice": unhex("2017000f 000002 000040020001 000040020001"),
		"the kind of PDU":            unhex("80170003000000"),
		"criticality is 3":           unhex("2017c003000000"),
		"IE id 36, not 35":           unhex("0008400f 000001 006e4008 00 00244003 0a0000"),
		"more than the limit":        make([]byte, MaxSize+1),
	} {
		if _, err := Decode(pdu); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30x: %v, want %q", pdu, err, want)
		}
	}
}

func TestEncodeRefuses(t *testing.T) {
	plmn := rf.PLMN{MCC: "001", MNC: "01"}
	v4, v6 := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("2001:db8::1")
	for _, tc := range []struct {
		m    Message
		want string
	}{
		{nil, "not an S1AP message"},
		{(*Paging)(nil), "not an S1AP message"},
		{&UEContextReleaseComplete{UEIDs{1, MaxENBUEID + 1}}, "eNB-UE-S1AP-ID: the value is 16777216"},
		{&S1SetupRequest{}, "is not an MCC"},
		{&S1SetupRequest{GlobalENBID: GlobalENBID{plmn, MacroENB, 1 << 20}}, "does not fit in 20 bits"},
		{&S1SetupRequest{GlobalENBID: GlobalENBID{plmn, 4, 1}}, "no kind of eNB id 4"},
		{&S1SetupResponse{MMEName: "a_b"}, "may hold only"},
		{&S1SetupFailure{Cause: Cause{Group: 5}}, "no cause group 5"},
		{&Paging{}, "either an S-TMSI or an IMSI"},
		{&Paging{IMSI: "00101x"}, "not 6 to 15 digits"},
		{&ERABSetupRequest{}, "outside 1 to 256"},
		{&ERABSetupRequest{ERABs: []ERABToSetup{{ID: 5, Tunnel: Tunnel{Address: v4}}}}, "needs a NAS message"},
		{&ERABSetupResponse{ERABs: []ERABSetup{{ID: 5}}}, "has no address"},
		{&ERABSetupResponse{ERABs: []ERABSetup{{5, Tunnel{v6, v4, 1}}}}, "IPv4 then IPv6"},
		{&WriteReplaceWarningRequest{Contents: make([]byte, 9601)}, "outside 1 to 9600"},
	} {
		if _, err := Encode(tc.m); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("Encode(%T) = %v, want %q", tc.m, err, tc.want)
		}
	}
}

func TestNASPDUs(t *testing.T) {
	for _, s := range all(t) {
		want := s.wantedFields()
		listed := want["s1ap.NAS_PDU"] + want["s1ap.nAS_PDU"]
		if got := fmt.Sprintf("%x", bytes.Join(NASPDUs(s.want), nil)); got != listed {
			t.Errorf("%s carries %q, want %q", s.want.Name(), got, listed)
		}
	}
}

func TestIMSIStaysOutOfTheJournal(t *testing.T) {
	if field, _ := reflect.TypeFor[Paging]().FieldByName("IMSI"); field.Name == "" || field.Tag != "" {
		t.Errorf("field %q has the tag %q", field.Name, field.Tag)
	}
}

func FuzzDecode(f *testing.F) {
	for _, s := range all(f) {
		f.Add(s.pdu)
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		m, err := Decode(pdu)
		if err != nil {
			return
		}
		// Decode is the more lenient, but what Encode takes must keep its meaning.
		if again, err := Encode(m); err == nil {
			checkDecoding(t, again, m)
		}
	})
}
