package cbs

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/proto/s1ap"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

func samples() map[string]Message {
	pages := assert.Must(Paginate(strings.Repeat("Test. ", 31), DCSEnglish))
	return map[string]Message{
		"3001111c0122":   &GSMPage{Serial: 0x3001, ID: CMASMonthlyTest, DCS: DCSEnglish, Page: 2, Total: 2, Content: pages[1]},
		"01111c30010102": &UMTSMessage{ID: CMASMonthlyTest, Serial: 0x3001, DCS: DCSEnglish, Pages: pages},
		"300011030780":   &PrimaryNotification{Serial: 0x3000, ID: ETWSTest, Warning: WarningType{Test, true, true}},
		"300011020400aa": &PrimaryNotification{Serial: 0x3000, ID: ETWSEarthquakeAndTsunami, Warning: WarningType{Type: EarthquakeAndTsunami}, Security: []byte{0xaa}},
	}
}

func TestForms(t *testing.T) {
	for start, m := range samples() {
		pdu := assert.Must(m.Encode())
		if !bytes.HasPrefix(pdu, unhex(start)) {
			t.Errorf("%s is %x, want it to start %s", m.Name(), pdu, start)
		}
		if diff := cmp.Diff(m, assert.Must(ParsePDU(pdu))); diff != "" {
			t.Errorf("%s: %s", m.Name(), diff)
		}
	}
	if p := assert.Must(ParsePDU(unhex("3001111c0100c1"))).(*GSMPage); p.Page != 1 || p.Total != 1 || p.Content.Length != 1 {
		t.Errorf("a short page numbered 0 of 0 is %+v", p)
	}
}

func TestBadForms(t *testing.T) {
	page := strings.Repeat("00", 83)
	for _, pdu := range []string{"3001111c01", "3001111c0132", "02111c30010101" + page, "01111c30010100" + page, "01111c30010102" + page, "01111c30010110" + strings.Repeat(page, 16)} {
		if _, err := ParsePDU(unhex(pdu)); err == nil {
			t.Errorf("%.16s… is accepted", pdu)
		}
	}
	for _, m := range []Message{&GSMPage{}, &UMTSMessage{}, &PrimaryNotification{}, &GSMPage{Page: 1, Total: 16}, &PrimaryNotification{ID: ETWSTest, Security: make([]byte, 51)}} {
		if _, err := m.Encode(); err == nil {
			t.Errorf("%+v is encoded", m)
		}
	}
}

// A slip here would let a live alert on air.
func TestOnlyTestIdentifiersAreTests(t *testing.T) {
	tests := []int{4355, 4380, 4381, 4393, 4394, 4398, 4399}
	for n := range 1 << 16 {
		id := MessageID(n)
		if id.IsTest() != slices.Contains(tests, n) || id.IsETWS() != (4352 <= n && n <= 4359) || id.IsCMAS() != (4370 <= n && n <= 4399) {
			t.Errorf("%d: test %v, ETWS %v, CMAS %v", n, id.IsTest(), id.IsETWS(), id.IsCMAS())
		}
	}
}

func TestSerialNumberWraps(t *testing.T) {
	s := NewSerialNumber(ScopePLMN, 1024+5, 16+3)
	if s != 0x4053 || s.Scope() != ScopePLMN || s.MessageCode() != 5 || s.UpdateNumber() != 3 {
		t.Errorf("got %#x: scope %d, code %d, update %d", s, s.Scope(), s.MessageCode(), s.UpdateNumber())
	}
}

func TestWiresharkReadsWarnings(t *testing.T) {
	alphabet := strings.NewReplacer("\r", "", "\n", "", "\f", "").Replace(string(defaultAlphabet) + string(extensionRunes))
	texts := []string{alphabet, "これはテストです。" + strings.Repeat("ü", 40)}
	var packets []capture.Packet
	for _, text := range texts {
		dcs, warning := DCSFor(text), WarningType{Type: Test, UserAlert: true}.Octets()
		packets = append(packets, capture.Packet{Dissector: s1ap.Dissector, PDU: assert.Must(s1ap.Encode(&s1ap.WriteReplaceWarningRequest{
			MessageID: uint16(ETWSTest), WarningType: new(uint16(warning[0])<<8 | uint16(warning[1])),
			DataCodingScheme: new(uint8(dcs)), Contents: EncodeData(assert.Must(Paginate(text, dcs))),
		}))})
	}
	const prefix = "s1ap.WarningType."
	for i, got := range testenv.Dissect(t, packets, "s1ap.WarningMessageContents.decoded_page", prefix+"value", prefix+"emergency_user_alert", prefix+"popup") {
		// tshark puts a comma between pages.
		plain := strings.NewReplacer(",", "", `\r`, "").Replace
		if text := got["s1ap.WarningMessageContents.decoded_page"]; plain(text) != plain(texts[i]) {
			t.Errorf("tshark reads\n%q, want\n%q", text, texts[i])
		}
		if w := got[prefix+"value"] + got[prefix+"emergency_user_alert"] + got[prefix+"popup"]; w != "310" {
			t.Errorf("tshark reads warning type, alert and popup as %s", w)
		}
	}
}

func TestWiresharkReadsAGSMPage(t *testing.T) {
	page := &GSMPage{
		Serial: NewSerialNumber(ScopeTrackingArea, CodePopup|7, 9), ID: CMASExercise, DCS: DCSEnglish,
		Page: 1, Total: 1, Content: assert.Must(Paginate("This is a test", DCSEnglish))[0],
	}
	want := map[string]string{
		"geographic_scope": "2", "message_code": "263", "update_number": "9", "message-identifier": "4381",
		"current_page": "1", "total_pages": "1", "message_content": "This is a test",
	}
	var fields []string
	for name := range want {
		fields = append(fields, "gsm_cbs."+name)
	}
	got := testenv.Dissect(t, []capture.Packet{{Dissector: "gsm_cbs", PDU: assert.Must(page.Encode())}}, fields...)[0]
	for name, value := range want {
		if got["gsm_cbs."+name] != value {
			t.Errorf("tshark reads %s as %q, want %q", name, got["gsm_cbs."+name], value)
		}
	}
}

func FuzzParsePDU(f *testing.F) {
	for _, m := range samples() {
		f.Add(assert.Must(m.Encode()))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		m, err := ParsePDU(pdu)
		if err != nil {
			return
		}
		switch m := m.(type) {
		case *GSMPage:
			_, _ = Text([]Page{m.Content}, m.DCS)
			m.Content.Length = PageSize // Encode writes a whole page
		case *UMTSMessage:
			_, _ = Text(m.Pages, m.DCS)
		}
		if diff := cmp.Diff(m, assert.Must(ParsePDU(assert.Must(m.Encode())))); diff != "" {
			t.Error(diff)
		}
	})
}
