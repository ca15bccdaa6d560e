package prose

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/proto/gad"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

// sample is a message, and the text of its elements in order.
type sample struct {
	m    Message
	text string
}

var (
	app  = Application{[16]byte{15: 0xab}, "a<&>b"}
	code = NewCode(rf.PLMN{MCC: "001", MNC: "01"}, "mcc001.mnc001.ProSeApp.X", [20]byte{18: 3, 19: 0xfe})
)

func samples() []sample {
	const appText, codeText = "000000000000000000000000000000AB a&lt;&amp;&gt;b", "D0040100000000000000000000000000000000000003FE"
	ue, user, pair := SplitIMSI("001010123456063", 2), UserID{1, 2, 3, 4}, Pair{app, "ann", "bo"}
	rejects := []Reject[EPCCause]{{Transaction{9}, RangeClassNotAllowed}}
	return []sample{
		{&DiscoveryRequest{[]DiscoveryTransaction{{Transaction{255}, Announcing, ue, "X", app}, {Transaction{0}, Monitoring, ue, "Y", app}}},
			"255 1 1 1 123456063 X " + appText + " 0 2 1 1 123456063 Y " + appText},
		{&DiscoveryResponse{
			time.Date(2015, 9, 30, 1, 2, 3, 0, time.UTC), 32,
			[]AnnounceResponse{{Transaction{1}, []Code{code}, 60, 1, DiscoveryKey{0xff}}},
			[]MonitorResponse{{Transaction{2}, []Filter{{code, []Code{code}, 61}}}},
			[]Reject[Cause]{{Transaction{3}, NotAuthorised}},
		}, fmt.Sprintf("2015-09-30T01:02:03Z 32 1 %s 60 1 FF000000000000000000000000000000 2 %[1]s %[1]s 61 3 3", codeText)},
		{&UERegistrationRequest{[]UERegistration{{Transaction{4}, ue, LongPolling}, {Transaction{5}, ue, OMAPush}}}, "4 1 1 123456063 1 5 1 1 123456063"},
		{&UERegistrationResponse{[]UERegistered{{Transaction{4}, user, LongPolling}}, rejects}, "4 01020304 1 9 5"},
		{&ApplicationRegistrationRequest{[]ApplicationRegistration{{Transaction{6}, user, app, "ann"}}}, "6 01020304 " + appText + " ann"},
		{&ApplicationRegistrationResponse{[]ApplicationRegistered{{Transaction{6}, []uint8{3, 4}}}, rejects}, "6 3 4 9 5"},
		{&ProximityRequest{[]Proximity{{Transaction{7}, user, pair, 3, 0x100, 4}}}, "7 01020304 " + appText + " ann bo 3 00000100 4"},
		{&ProximityRequestResponse{[]Transaction{{7}}, rejects}, "7 9 5"},
		{&ProximityAlert{[]Alert{{Transaction{7}, pair}}}, "7 " + appText + " ann bo"},
	}
}

func TestRoundTrip(t *testing.T) {
	for _, s := range samples() {
		if diff := cmp.Diff(s.m, assert.Must(Decode(assert.Must(Encode(s.m))))); diff != "" {
			t.Error(diff)
		}
	}
}

func TestWiresharkReadsTheXML(t *testing.T) {
	var packets []capture.Packet
	for _, s := range samples() {
		packets = append(packets, capture.Packet{Dissector: "xml", PDU: assert.Must(Encode(s.m))})
	}
	for i, got := range testenv.Dissect(t, packets, "xml.tag", "xml.cdata", "xml.attribute") {
		s := samples()[i]
		if text := strings.ReplaceAll(got["xml.cdata"], ",", " "); text != s.text {
			t.Errorf("%s: tshark reads %q, want %q", s.m.Name(), text, s.text)
		}
		if !strings.Contains(got["xml.tag"], "<"+s.m.Name()+">") || got["xml.attribute"] != `xmlns="urn:3GPP:ns:ProSe:Discovery:2014"` {
			t.Errorf("%s: tshark reads %v", s.m.Name(), got)
		}
	}
}

// foreign has the habits of another encoder.
const foreign = "\ufeff" + `<?xml version='1.0' encoding='utf-8'?>
<p:prose-discovery-message xmlns:p="urn:3GPP:ns:ProSe:Discovery:2014" xmlns:v="urn:example"><!-- hello -->
<p:PROXIMITY_REQUEST><p:proximity-request v:hint="1">
  <p:time-window> +004 </p:time-window><p:transaction-ID>7</p:transaction-ID>
  <p:EPC-ProSe-User-ID-A>0a0B0c0D</p:EPC-ProSe-User-ID-A>
  <p:application-identity><p:OS-ID>000000000000000000000000000000ab</p:OS-ID><p:OS-App-ID><![CDATA[a<&>b]]></p:OS-App-ID></p:application-identity>
  <p:Application-Layer-User-ID-A>&#97;nn</p:Application-Layer-User-ID-A><p:Application-Layer-User-ID-B>bo</p:Application-Layer-User-ID-B>
  <p:requested-range-class>3</p:requested-range-class><p:UE-A-Location><p:ECGI>00F11000000100</p:ECGI></p:UE-A-Location>
  <p:anyExt><v:more/></p:anyExt>
</p:proximity-request></p:PROXIMITY_REQUEST></p:prose-discovery-message>`

func TestAnotherEncodersHabits(t *testing.T) {
	want := &ProximityRequest{[]Proximity{{Transaction{7}, UserID{10, 11, 12, 13}, Pair{app, "ann", "bo"}, 3, 0x100, 4}}}
	if diff := cmp.Diff(Message(want), assert.Must(Decode([]byte(foreign)))); diff != "" {
		t.Error(diff)
	}
	if m := assert.Must(Decode([]byte("<prose-discovery-message><MATCH_REPORT/></prose-discovery-message>"))); m.Name() != "MATCH_REPORT" {
		t.Errorf("%+v", m)
	}
}

func TestBadBodies(t *testing.T) {
	edit := func(old, replacement string) string { return strings.ReplaceAll(foreign, old, replacement) }
	for want, body := range map[string]string{
		"not one XML element":     "",
		"body is not one XML":     foreign + "<more/>",
		"unexpected EOF":          foreign[:300],
		"document type":           `<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>`,
		"nested more than 16":     strings.Repeat("<a>", 17),
		"longer than 32768":       foreign + strings.Repeat(" ", MaxSize),
		"root element is <html>":  "<html/>",
		"holds no message":        edit("PROXIMITY_REQUEST", "HELLO"),
		"occurs 0 times, not 1 ":  edit("proximity-request", "other"),
		"occurs 17 times":         edit("<p:PROXIMITY_REQUEST>", "<p:PROXIMITY_REQUEST>"+strings.Repeat("<Proximity-request/>", 16)),
		"time-window: it occurs":  edit("<p:anyExt>", "<time-window>5</time-window><p:anyExt>"),
		"number from 0 to 255":    edit(">7<", ">256<"),
		"ID-A: it is not 8 hex":   edit("0a0B0c0D", "0a0B0c"),
		"ID-B: it has 0 octets":   edit(">bo<", "><"),
		"it has 256 octets":       edit(">bo<", ">"+strings.Repeat("b", 256)+"<"),
		"not a cell identity":     edit("00F11000000100", "Tokyo"),
		"encoding \"utf-16\" dec": edit("utf-8", "utf-16"),
	} {
		if m, err := Decode([]byte(body)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, %v; want %q", m, err, want)
		}
	}
}

func TestIdentities(t *testing.T) {
	if got := FunctionName(rf.PLMN{MCC: "234", MNC: "15"}); got != "prose-function.mnc015.mcc234.pub.3gppnetwork.org" {
		t.Error(got)
	}
	for id, want := range map[string]string{"mcc345.mnc012.ProSeApp.A": "d5640c", "mcc345.mnc*.ProSeApp.A": "95640c", "mcc*.mnc*.ProSeApp.A": "15640c"} {
		if got := NewCode(rf.PLMN{MCC: "345", MNC: "12"}, id, [20]byte{}).String(); !strings.HasPrefix(got, want) {
			t.Errorf("the code of %s is %s", id, got)
		}
	}
	const imsi = "001010123456063"
	if !(IMSI{1, 1, 123456063}).Is(imsi) || !(IMSI{1, 10, 123456063}).Is(imsi) || (IMSI{1, 1, 123456064}).Is(imsi) || code.LowBits() != 0x1fe {
		t.Error("an identity is misread")
	}
}

func TestMICAgainstOpenSSL(t *testing.T) {
	key, slot := DiscoveryKey{1, 2, 3}, time.Unix(9, 0) // 0x83aa7e80 seconds after 1900, and 9
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "openssl"), "dgst", "-binary", "-sha256", "-mac", "HMAC", "-macopt", fmt.Sprintf("hexkey:%x", key))
	cmd.Stdin = bytes.NewReader(assert.Must(hex.DecodeString("49" + "410001" + code.String() + "0017" + "83aa7e890004")))
	want := fmt.Sprintf("41%s%x09", code, assert.Must(cmd.Output())[28:])
	if got := hex.EncodeToString(Announce(code, key, slot).Encode()); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestVerify(t *testing.T) {
	key, slot := DiscoveryKey{1}, time.Unix(1_000_000_014, 0)
	for ahead, wantValid := range map[int]bool{0: true, 7: true, -8: true, 16: false} {
		valid, offset := Announce(code, key, slot.Add(time.Duration(ahead)*time.Second)).Verify(key, slot)
		if valid != wantValid || offset != ahead%16 {
			t.Errorf("%d s ahead: valid %v, offset %d", ahead, valid, offset)
		}
	}
	if valid, _ := Announce(code, key, slot).Verify(DiscoveryKey{2}, slot); valid {
		t.Error("another key passes")
	}
}

func radioCom(corners int) RadioCom {
	area := Area{make(gad.Polygon, corners), rrc.Preconfiguration{Carrier: 21400, Pools: []rrc.Pool{{Period: 40 * time.Millisecond, PRBNum: 1}}}}
	area.Polygon[1] = gad.Point{Latitude: 45, Longitude: -90}
	return RadioCom{true, []Area{area, area}}
}

func TestRadioCom(t *testing.T) {
	for corners, start := range map[int]string{3: "01a0" + "3b" + "8012" + "000000000000" + "400000c00000", 15: "01a0" + "8183" + "805a"} {
		file := assert.Must(radioCom(corners).Encode())
		if !strings.HasPrefix(hex.EncodeToString(file), start) {
			t.Errorf("%x does not start with %s", file, start)
		}
		if diff := cmp.Diff(radioCom(corners), assert.Must(DecodeRadioCom(append(file, 0xa0, 1)))); diff != "" {
			t.Error(diff)
		}
		if f, err := DecodeRadioCom(file[:len(file)-2]); err == nil || !strings.Contains(err.Error(), "area 2") {
			t.Errorf("a cut file gives %v, %v", f, err)
		}
	}
	if _, err := radioCom(2).Encode(); err == nil {
		t.Error("a line is taken for a polygon")
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(foreign))
	for _, s := range samples() {
		f.Add(assert.Must(Encode(s.m)))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		m, err := Decode(body)
		if err != nil {
			return
		}
		if again, err := Encode(m); err == nil && !cmp.Equal(m, assert.Must(Decode(again))) {
			t.Errorf("%+v changes when it is encoded", m)
		}
	})
}

func FuzzDecodeDiscovery(f *testing.F) {
	f.Add(Announce(code, DiscoveryKey{}, time.Time{}).Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := DecodeDiscovery(data); err == nil && !bytes.Equal(d.Encode()[:28], data[:28]) {
			t.Errorf("%x comes back as %x", data, d.Encode())
		}
	})
}

func FuzzDecodeRadioCom(f *testing.F) {
	f.Add(assert.Must(radioCom(3).Encode()))
	f.Add(assert.Must(radioCom(15).Encode()))
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := DecodeRadioCom(data); err == nil && !cmp.Equal(file, assert.Must(DecodeRadioCom(assert.Must(file.Encode())))) {
			t.Errorf("%+v changes when it is encoded", file)
		}
	})
}
