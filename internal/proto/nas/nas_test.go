package nas

import (
	"bytes"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"ltebench/internal/proto/security"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

func same(t *testing.T, want, got any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(netip.Addr{})); diff != "" {
		t.Errorf("%T (-want +got):\n%s", want, diff)
	}
}

func directionOf(m Message) Direction {
	if Travels(m, Uplink) {
		return Uplink
	}
	return Downlink
}

func TestRoundTrip(t *testing.T) {
	for _, s := range samples() {
		data := assert.Must(Encode(s.m))
		for _, d := range []Direction{Uplink, Downlink} {
			input := bytes.Clone(data)
			got, err := Decode(d, input)
			clear(input)
			if Travels(s.m, d) {
				same(t, s.m, got)
			} else if err == nil && reflect.TypeOf(got) == reflect.TypeOf(s.m) {
				t.Errorf("%s decodes as %v", s.m.Name(), d)
			}
		}
	}
}

func TestEveryFieldHasASample(t *testing.T) {
	all := samples()
	for _, m := range Messages() {
		goType := reflect.TypeOf(m)
		for i := -1; i < goType.Elem().NumField(); i++ {
			if !slices.ContainsFunc(all, func(s sample) bool {
				return reflect.TypeOf(s.m) == goType && (i < 0 || !reflect.ValueOf(s.m).Elem().Field(i).IsZero())
			}) {
				t.Errorf("%T has no sample that sets field %d", m, i)
			}
		}
	}
}

// checkWireshark has tshark read each packet as its sample says.
func checkWireshark(t *testing.T, all []sample, packets []capture.Packet) {
	t.Helper()
	fields := []string{"nas_eps.extraneous_data"}
	wants := make([]map[string]string, len(all))
	for i, s := range all {
		wants[i] = map[string]string{fields[0]: ""}
		for pair := range strings.FieldsSeq(s.want) {
			name, value, _ := strings.Cut(pair, "=")
			if name[0] == '.' {
				name = "nas_eps" + name
			}
			wants[i][name], fields = value, append(fields, name)
		}
	}
	for i, got := range testenv.Dissect(t, packets, fields...) {
		name := all[i].m.Name()
		if info := got["_ws.col.Info"]; !strings.HasPrefix(strings.ToUpper(strings.TrimPrefix(info, "(DTAP) (TP) ")), name) {
			t.Errorf("%s: tshark calls it %q", name, info)
		}
		for field, want := range wants[i] {
			if got[field] != want {
				t.Errorf("%s: tshark reads %s as %q, want %q", name, field, got[field], want)
			}
		}
	}
}

func TestWiresharkReadsWhatWeMeant(t *testing.T) {
	all := samples()
	var packets []capture.Packet
	for _, s := range all {
		p := capture.Packet{Dissector: PlainDissector, Uplink: directionOf(s.m) == Uplink, PDU: assert.Must(Encode(s.m))}
		if _, ok := s.m.(*ServiceRequest); ok {
			p.Dissector = Dissector
		}
		packets = append(packets, p)
	}
	checkWireshark(t, all, packets)
}

func TestWiresharkReadsPeekedMessages(t *testing.T) {
	all := slices.DeleteFunc(samples(), func(s sample) bool { return !Travels(s.m, Downlink) })
	network := assert.Must(security.NewContext(security.Network, security.NewKey(make([]byte, 32)), 0, security.EEA2, security.EIA2))
	var packets []capture.Packet
	for i, s := range all {
		sent := assert.Must(network.Protect(security.IntegrityCiphered, assert.Must(Encode(s.m))))
		packets = append(packets, capture.Packet{Dissector: Dissector, PDU: assert.Must(network.Peek(Downlink, sent)).Bytes()})
		all[i].want += fmt.Sprintf(" .seq_no=%d .msg_auth_code=0x%x", i, sent[1:5])
	}
	checkWireshark(t, all, packets)
}

func TestOptionalIEs(t *testing.T) {
	const (
		attach = "074171" + "080910101032540636" + "02e060" + "00040201d011"
		voice  = "5d0103"
	)
	preferred := &VoicePreference{Domain: IMSVoicePreferred}
	for name, c := range map[string]struct {
		tail string
		want *VoicePreference
	}{
		"unknown half octet": {"e0" + voice, preferred},
		"unknown TLV":        {"6f045d01005d" + voice, preferred},
		"unknown TLV-E":      {"7b0103" + "5d0100" + strings.Repeat("00", 256) + voice, preferred},
		"fixed-length TV":    {"195d0100" + "175d" + voice, preferred},
		"out of order":       {voice + "5200f1100001", preferred},
		"repeated":           {voice + "5d0100", preferred},
		"longer than known":  {"5d0203ff", preferred},
		"malformed":          {"5001f6" + voice, preferred},
		"empty":              {"5d00", nil},
		"cut short":          {"5d0203", nil},
		"only an IEI":        {voice + "52", preferred},
	} {
		m, err := Decode(Uplink, unhex(attach+c.tail))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := m.(*AttachRequest); !cmp.Equal(got.VoicePreference, c.want) || got.AdditionalGUTI != nil {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestUnknownMessages(t *testing.T) {
	for _, want := range []*Unknown{
		{7, 0x7f, unhex("077f01")},
		{7, 0x00, unhex("0700")},
		{7, 0xd0, unhex("07d011")}, // an ESM type under EMM
		{7, 0x44, unhex("074403")}, // a downlink message
		{2, 0xe9, unhex("5201e9")},
		{15, 0x8f, unhex("0f8f")},
		{15, 0x85, unhex("1f85")}, // to be skipped
		{7, 0x85, unhex("0785")},
	} {
		same(t, want, assert.Must(Decode(Uplink, want.PDU)))
		same(t, want.PDU, assert.Must(Encode(want)))
	}
}

func TestDecodeErrorsNameTheFault(t *testing.T) {
	for data, want := range map[string]string{
		"07":                                   "2 to",
		"0201":                                 "before its type",
		"c700":                                 "SERVICE REQUEST: it ends too early",
		"170000000000074a":                     "unprotect it first",
		"074171":                               "EPS mobile identity: it ends too early",
		"07417100":                             "EPS mobile identity: it holds no identity",
		"074171080910101032540a36":             "not 6 to 16 digits",
		"07417108091010103254063601e0":         "UE network capability: it has 1 octets",
		"07417108091010103254063602e060ff0f":   "ESM message container: it ends too early",
		"075303010203":                         "RES: it has 3 octets",
		"074a" + strings.Repeat("00", MaxSize): "2 to",
	} {
		if _, err := Decode(Uplink, unhex(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want an error about %q", data, err, want)
		}
	}
}

func TestEncodeRefuses(t *testing.T) {
	for want, m := range map[string]Message{
		"no message":         (*AttachReject)(nil),
		"16 does not fit":    &ESMStatus{ESMHeader: ESMHeader{EBI: 16}},
		"not 6 to 16 digits": &IdentityResponse{Identity{Type: IdentityIMSI, Digits: "00101x"}},
		"allowed here":       &DetachRequest{Identity: tmsi},
		"0 tracking areas":   &AttachAccept{},
		"17 tracking areas":  &AttachAccept{TAIList: slices.Repeat(TAIList{{plmn, 1}}, 17)},
		"is not an MCC":      &TrackingAreaUpdateAccept{GUTI: &GUTI{}},
		"APN label":          &ESMInformationResponse{APN: "a..b"},
		"printable":          &ESMInformationResponse{APN: "a\nb"},
		"1 to 99":            &ESMInformationResponse{APN: strings.Repeat("a.", 50) + "a"},
		"needs an IPv4":      &ActivateDefaultBearerRequest{APN: "a", Address: PDNAddress{Type: IPv4v6}},
		"too long":           &ESMInformationResponse{PCO: slices.Repeat(PCO{IPCPRequest()}, 20)},
		"10 Gbit/s":          &ActivateDedicatedBearerRequest{QoS: QoS{MaxUplink: 10001 * mbps}},
		"component 0x20":     &ActivateDedicatedBearerRequest{TFT: TFT{Filters: []PacketFilter{{Components: []Component{{Type: ComponentRemoteIPv6}}}}}},
		"limit":              &AttachComplete{ESM: make([]byte, MaxSize)},
	} {
		if _, err := Encode(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%T: got %v, want an error about %q", m, err, want)
		}
	}
}

func TestIMSI(t *testing.T) {
	attach := &AttachRequest{Identity: imsi, UENetworkCapability: []byte{0xe0, 0x60}}
	for _, m := range []Message{
		attach, &DetachRequest{Identity: imsi}, &IdentityResponse{imsi}, &TrackingAreaUpdateRequest{Identity: imsi},
		&ExtendedServiceRequest{Identity: imsi}, &AttachAccept{MSIdentity: &imsi}, &TrackingAreaUpdateAccept{MSIdentity: &imsi},
		&SecurityModeComplete{ReplayedMessage: assert.Must(Encode(attach))},
	} {
		if got, ok := IMSI(m); !ok || got != imsi.Digits {
			t.Errorf("%s carries %q, %v", m.Name(), got, ok)
		}
		if text := fmt.Sprintf("%+v", m); strings.Contains(text, imsi.Digits) {
			t.Errorf("the IMSI shows in %s", text)
		}
	}
	for _, m := range append(Messages(), &IdentityResponse{Identity{Type: IdentityIMEI, Digits: "001234567890120"}}) {
		if got, ok := IMSI(m); ok {
			t.Errorf("%s carries %q", m.Name(), got)
		}
	}
}

// checkStable demands that whatever decodes also encodes, and then decodes to the same.
func checkStable(t *testing.T, d Direction, data []byte) {
	m, err := Decode(d, data)
	if err != nil {
		return
	}
	IMSI(m)
	again, err := Encode(m)
	if err != nil {
		t.Fatalf("%x: %v", data, err)
	}
	back := assert.Must(Decode(d, again))
	if bearer, ok := m.(*ActivateDefaultBearerRequest); ok {
		// Decode reads some rates that a sender may not write, and Encode rounds.
		bearer.AMBR = back.(*ActivateDefaultBearerRequest).AMBR
	}
	if !reflect.DeepEqual(m, back) { // the quick test first
		same(t, m, back)
	}
}

func TestDamagedMessages(t *testing.T) {
	for _, s := range samples() {
		data, d := assert.Must(Encode(s.m)), directionOf(s.m)
		for i, o := range data {
			checkStable(t, d, data[:i])
			for _, data[i] = range []byte{0, 1, 0xff, o + 1, o - 1, o ^ 0x08, o ^ 0x10, o ^ 0x20, o ^ 0x40, o ^ 0x80} {
				checkStable(t, d, data)
			}
			data[i] = o
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, s := range samples() {
		f.Add(assert.Must(Encode(s.m)))
	}
	for _, seed := range []string{olderPhone, newerPhone, liveAttachAccept} {
		f.Add(unhex(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		checkStable(t, Uplink, data)
		checkStable(t, Downlink, data)
	})
}
