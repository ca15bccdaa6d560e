package atcmd_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode/utf8"

	"ltebench/hw/atcmd"
	"ltebench/internal/proto/cbs"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

// The PDUs here are laid out by hand from TS 23.041 clause 9.4, with serial
// number 0x3001 and identifier 4370 (0x1112).
func cbm(pdu string) string { return fmt.Sprintf("\r\n+CBM: %d\r\n%s\r\n", len(pdu)/2, pdu) }

func ucs2(text string) string {
	var content string
	for _, r := range text + strings.Repeat("\r", 41-utf8.RuneCountInString(text)) {
		content += fmt.Sprintf("%04X", r)
	}
	return content
}

func gsmPage(number, total int, text string) string {
	return cbm(fmt.Sprintf("3001111248%X%X%s", number, total, ucs2(text)))
}

func page(number, total int) atcmd.Event {
	return atcmd.Page{MessageID: 4370, SerialNumber: 0x3001, Number: number, Total: total}
}

func warning(text string) atcmd.Event {
	return atcmd.Warning{MessageID: 4370, SerialNumber: 0x3001, Text: text}
}

type broadcastCase struct {
	raw  string
	want []atcmd.Event
}

func broadcastCases() map[string]broadcastCase {
	a, b, c := gsmPage(1, 3, "a"), gsmPage(2, 3, "б"), gsmPage(3, 3, "c")
	type events = []atcmd.Event
	test, padded := events{page(1, 1), warning("Test")}, "300111124811"+ucs2("Test")
	const gsm7Test = "300111120F11" + "D4F29C0E"
	return map[string]broadcastCase{
		"one page":      {gsmPage(1, 1, "Test"), events{page(1, 1), warning("Test")}},
		"zero nibbles":  {gsmPage(0, 0, "Test"), events{page(1, 1), warning("Test")}},
		"any order":     {c + a + b, events{page(3, 3), page(1, 3), page(2, 3), warning("aбc")}},
		"repeat":        {gsmPage(1, 1, "x") + gsmPage(1, 1, "x"), events{page(1, 1), warning("x"), page(1, 1), warning("x")}},
		"repeated page": {a + b + c + b, events{page(1, 3), page(2, 3), page(3, 3), warning("aбc"), page(2, 3)}},
		"interleaved repeat": {a + a + b + b + c + c, events{
			page(1, 3), page(1, 3), page(2, 3), page(2, 3), page(3, 3), warning("aбc"), page(3, 3), warning("aбc")}},
		"a spare page, then a repeat": {a + b + b + c + a + b + c, events{
			page(1, 3), page(2, 3), page(2, 3), page(3, 3), warning("aбc"), page(1, 3), page(2, 3), page(3, 3), warning("aбc")}},
		"stale page": {gsmPage(1, 3, "old") + a + b + c, events{page(1, 3), page(1, 3), page(2, 3), page(3, 3), warning("aбc")}},
		"other serial": {a + b + strings.Replace(c, "3001", "3002", 1), events{
			page(1, 3), page(2, 3), atcmd.Page{MessageID: 4370, SerialNumber: 0x3002, Number: 3, Total: 3}}},
		"reset between": {a + b + frame("RDY") + c, events{page(1, 3), page(2, 3), atcmd.Reset{Banner: "RDY"}, page(3, 3)}},
		"UMTS": {cbm("01" + "1112" + "3001" + "48" + "02" + ucs2("abcd") + "04" + ucs2("e") + "02"),
			events{page(1, 2), page(2, 2), warning("abe")}},
		"no padding":            {cbm(padded[:28]), test},
		"half a padding":        {cbm(padded[:174]), test},
		"GSM-7, no padding":     {cbm(gsm7Test), test},
		"GSM-7, zero padding":   {cbm(gsm7Test + strings.Repeat("00", 78)), test},
		"GSM-7, 7 spare bits":   {cbm("300111120F11" + "61F1985C369F01"), events{page(1, 1), warning("abcdefg")}},
		"GSM-7, ends in @":      {cbm("300111120F11" + "6100"), events{page(1, 1), warning("a@")}},
		"a trailer":             {cbm(padded + "17020000"), test},
		"filled to 128":         {cbm(padded + strings.Repeat("2B", 40)), test},
		"length of the content": {frame("+CBM: 82", padded), test},
		"length in digits":      {frame("+CBM:176", padded), test},
		"length of a full page": {frame("+CBM: 88", padded[:40]), test},
		"no length":             {frame("+CBM:", padded), test},
		"lower case, LF":        {"+CBM: 88\n" + strings.ToLower(padded) + "\n", test},
		"quoted, CR":            {"+CBM: 88\r\"" + padded + "\"\r", test},
		"one line":              {frame("+CBM: 88," + padded), test},
		"serial like a type": {cbm("0101" + padded[4:] + "0000"), events{
			atcmd.Page{MessageID: 4370, SerialNumber: 0x101, Number: 1, Total: 1}, atcmd.Warning{MessageID: 4370, SerialNumber: 0x101, Text: "Test"}}},
		"UMTS, no padding": {cbm("01111230014801" + padded[12:28] + "08"), test},
		"short ETWS page": {cbm("300111034811" + padded[12:28]), events{
			atcmd.Page{MessageID: 4355, SerialNumber: 0x3001, Number: 1, Total: 1}, atcmd.Warning{MessageID: 4355, SerialNumber: 0x3001, Text: "Test"}}},
		"primary, filled to 88": {cbm("3001" + "1103" + "0780" + strings.Repeat("00", 82)), events{
			atcmd.PrimaryNotification{MessageID: 4355, SerialNumber: 0x3001, WarningType: 3, UserAlert: true, Popup: true}}},
		"primary": {cbm("3001" + "1103" + "0780"), events{
			atcmd.PrimaryNotification{MessageID: 4355, SerialNumber: 0x3001, WarningType: 3, UserAlert: true, Popup: true}}},
		"primary with security": {cbm("3001" + "1101" + "0200" + strings.Repeat("00", 50)), events{
			atcmd.PrimaryNotification{MessageID: 4353, SerialNumber: 0x3001, WarningType: 1}}},
		"text": {"\r\n+CBM: 12289,4370,15,2,2\r\n two\nlines\r\r\r\r\n\r\n+CBM: 12289,4370,15,1,2\r\nOK\r\n",
			events{page(2, 2), page(1, 2), warning("OK two\nlines")}},
		"text, LF only":  {"+CBM: 12289,4370,1,1,1\nRDY\n", events{page(1, 1), warning("RDY")}},
		"text, empty":    {"\r\n+CBM: 12289,4370,1,1,1\r\n\r\n", events{page(1, 1), warning("")}},
		"text, language": {"\r\n+CBM: 12289,4370,16,1,1\r\nen\rTest\r\n", events{page(1, 1), warning("Test")}},
		"text, UCS-2":    {"\r\n+CBM: 12289,4370,72,1,1\r\n" + ucs2("地震") + "\r\n", events{page(1, 1), warning("地震")}},
	}
}

func TestBroadcasts(t *testing.T) {
	for name, c := range broadcastCases() {
		bubble(t, name, func(t *testing.T) {
			m := play(t)
			m.device.Send(c.raw)
			assert.Equal(t, m.take(), c.want)
		})
		if strings.Contains(c.raw, "\r\nRDY") {
			continue
		}
		bubble(t, name+", inside an answer", func(t *testing.T) {
			m := play(t, exchange{Command: "ATI", Reply: frame("one") + c.raw + frame("two", "OK")})
			lines, err := m.Command(t.Context(), "ATI")
			assert.NoError(t, err)
			assert.Equal(t, lines, []string{"one", "two"})
			assert.Equal(t, m.take(), c.want)
		})
	}
}

// An F check must learn of a report even if it cannot be read.
func TestUnreadableBroadcasts(t *testing.T) {
	for name, raw := range map[string]string{
		"cut":                  "\r\n+CBM: 88\r\n300111004811004100\r\n",
		"cut in its text":      "\r\n+CBM: 88\r\n300111124811" + ucs2("Test")[:12] + "\r\n",
		"text beyond the page": cbm("300111124811" + ucs2("x") + "004100420043"),
		"odd":                  "\r\n+CBM: 6\r\n3001110307801\r\n",
		"not hex":              "\r\n+CBM: 88\r\nRING\r\n",
		"short":                cbm("3001"),
		"page 3 of 2":          gsmPage(3, 2, "x"),
		"8-bit data":           cbm("300111124411" + ucs2("x")),
		"UMTS, cut":            cbm("01111230014802" + ucs2("x") + "02"),
		"bad header":           "\r\n+CBM: 1,70000,1,1,1\r\nx\r\n",
		"bad UCS-2":            "\r\n+CBM: 1,4370,72,1,1\r\nxyz\r\n",
		"endless":              "\r\n+CBM: 1,4370,1,1,1\r\n" + strings.Repeat("x", 9000) + "\r\n",
	} {
		bubble(t, name, func(t *testing.T) {
			m := play(t)
			m.device.Send(raw)
			events := m.take()
			if len(events) == 0 {
				t.Fatal("no event")
			}
			if _, ok := events[len(events)-1].(atcmd.Unreadable); !ok || len(events) > 2 {
				t.Errorf("got %#v, want Unreadable", events)
			}
			m.device.Send(gsmPage(1, 1, "next"))
			assert.Equal(t, m.take(), []atcmd.Event{page(1, 1), warning("next")})
		})
	}
}

func TestOldPagesAreForgotten(t *testing.T) {
	for name, between := range map[string]func(*played){
		"in time": func(*played) { time.Sleep(time.Hour) },
		"by number": func(m *played) {
			m.device.Send(strings.Repeat(gsmPage(1, 3, "other"), 1000))
		},
	} {
		bubble(t, name, func(t *testing.T) {
			m := play(t)
			m.device.Send(gsmPage(2, 2, "old"))
			between(m)
			m.take()
			m.device.Send(gsmPage(1, 2, "new"))
			assert.Equal(t, m.take(), []atcmd.Event{page(1, 2)})
		})
	}
}

func TestLongestBroadcastFits(t *testing.T) {
	text := strings.Repeat("x", 15*93)
	pages, err := cbs.Paginate(text, cbs.DCSGSM7)
	assert.NoError(t, err)
	pdu, err := (&cbs.UMTSMessage{ID: 4370, Serial: 0x3001, DCS: cbs.DCSGSM7, Pages: pages}).Encode()
	assert.NoError(t, err)
	synctest.Test(t, func(t *testing.T) {
		m := play(t)
		m.device.Send(cbm(fmt.Sprintf("%x", pdu)))
		assert.Equal(t, m.take()[15:], []atcmd.Event{warning(text)})
		assert.Equal(t, m.lines[1].Text, fmt.Sprintf("%x", pdu))
	})
}

func TestPageAgreesWithTshark(t *testing.T) {
	pages, err := cbs.Paginate("This is a test {1} of 5 €", cbs.DCSEnglish)
	assert.NoError(t, err)
	pdu := append([]byte{0x30, 0x01, 0x11, 0x12, 0x01, 0x11}, pages[0].Content[:]...)
	d := testenv.Dissect(t, []capture.Packet{{Dissector: "gsm_cbs", PDU: pdu}},
		"gsm_cbs.serial_number", "gsm_cbs.message-identifier", "gsm_cbs.page_content")[0]
	synctest.Test(t, func(t *testing.T) {
		m := play(t)
		m.device.Send(cbm(fmt.Sprintf("%X", pdu)))
		w := m.take()[1].(atcmd.Warning)
		assert.Equal(t, []string{fmt.Sprintf("0x%04x", w.SerialNumber), fmt.Sprint(w.MessageID), w.Text},
			[]string{d["gsm_cbs.serial_number"], d["gsm_cbs.message-identifier"], d["gsm_cbs.page_content"]})
	})
}

// answerOnce is a device that sends all that it has after the probe, and hangs up.
type answerOnce struct {
	io.Reader
	asked chan struct{}
}

func (a answerOnce) Read(b []byte) (int, error) { <-a.asked; return a.Reader.Read(b) }
func (a answerOnce) Close() error               { return nil }
func (a answerOnce) Write(b []byte) (int, error) {
	select {
	case <-a.asked:
	default:
		close(a.asked)
	}
	return len(b), nil
}

func FuzzPort(f *testing.F) {
	for _, c := range broadcastCases() {
		f.Add(c.raw)
	}
	f.Add(probe.Reply + frame(`+CEREG: 1,"0007","0019B01",7,0,1`, "> ", "+CME ERROR: 14", "RDY", imsi, "+CMT: ,1", "00"))
	f.Fuzz(func(t *testing.T, raw string) {
		var s seen
		m := atcmd.NewModem(answerOnce{strings.NewReader(raw), make(chan struct{})}, s.options())
		for m.Check(t.Context()) == nil {
			continue
		}
		assert.NoError(t, m.Close())
		for _, e := range s.events {
			if w, ok := e.(atcmd.Warning); ok && !utf8.ValidString(w.Text) {
				t.Errorf("the text %q is not UTF-8", w.Text)
			}
		}
		for _, line := range s.lines {
			if !utf8.ValidString(line.Text) || len(line.Text) > 3*8200 {
				t.Errorf("the line %q is not fit to store", line.Text)
			}
		}
	})
}
