package rf_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"ltebench/hw/rf"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func TestUnits(t *testing.T) {
	got := fmt.Sprint(rf.DBm(-52.5).Plus(-26.5), "|", rf.DBm(-91).Above(-85), "|", rf.DB(-6).Abs(), "|", rf.DB(1.0/3), "|", rf.DB(-0.001))
	if want := "-79 dBm|-6 dB|6 dB|0.33 dB|0 dB"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	var d rf.DB
	if err := d.UnmarshalText([]byte("12.5 dB")); err != nil || d != 12.5 {
		t.Errorf("got %v, %v", d, err)
	}
	for _, bad := range []string{"", "dB", "12 dBm", "NaN", "inf", "1e9", "1,5"} {
		if d.UnmarshalText([]byte(bad)) == nil {
			t.Errorf("%q is read as %v", bad, d)
		}
	}
}

func TestLevelText(t *testing.T) {
	for text, want := range map[string]rf.Level{
		"-85": rf.At(-85), "-79.5 dBm": rf.At(-79.5), "\u221291\u00a0dBm/15 kHz": rf.At(-91), "\u201397": rf.At(-97),
		"Off": {}, "“Off”": {}, "serving": rf.At(-85), "Non-suitable": rf.At(-115),
	} {
		got := rf.At(-1)
		if err := got.UnmarshalText([]byte(text)); err != nil || !got.Equal(want) {
			t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"85": "minus sign", "0": "minus sign", "": "not a level", "false": "not a level", "-85 dB": "not a level", "-inf": "not a level",
	} {
		if err := new(rf.Level).UnmarshalText([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error that says %q", text, err, want)
		}
	}
}

func TestJSON(t *testing.T) {
	type row struct {
		On, Off rf.Level
		Loss    rf.DB
	}
	want, got := row{On: rf.At(-79), Loss: 26.5}, row{Off: rf.At(-1)}
	text, err := json.Marshal(want)
	if err != nil || string(text) != `{"On":-79,"Off":null,"Loss":26.5}` {
		t.Fatalf("got %s, %v", text, err)
	}
	if err := json.Unmarshal(text, &got); err != nil || got != want {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestPLMN(t *testing.T) {
	for _, c := range []struct {
		text   string
		want   rf.PLMN
		octets [3]byte
		test   bool
	}{
		{"00101", rf.PLMN{MCC: "001", MNC: "01"}, [3]byte{0x00, 0xf1, 0x10}, true},
		{"001-001", rf.PLMN{MCC: "001", MNC: "001"}, [3]byte{0x00, 0x11, 0x00}, true},
		{"999/70", rf.PLMN{MCC: "999", MNC: "70"}, [3]byte{0x99, 0xf9, 0x07}, true},
		{"310 410", rf.PLMN{MCC: "310", MNC: "410"}, [3]byte{0x13, 0x00, 0x14}, false},
	} {
		var p rf.PLMN
		if err := p.UnmarshalText([]byte(c.text)); err != nil || p != c.want {
			t.Fatalf("%q: got %v, %v", c.text, p, err)
		}
		if p.Octets() != c.octets || rf.PLMNFromOctets(c.octets) != p || p.IsTest() != c.test {
			t.Errorf("%v: octets %x, back %v, test %t", p, p.Octets(), rf.PLMNFromOctets(c.octets), p.IsTest())
		}
	}
	for _, bad := range []string{"", "101", "0010101", "00a01", "٠٠١"} {
		if new(rf.PLMN).UnmarshalText([]byte(bad)) == nil {
			t.Errorf("%q is accepted", bad)
		}
	}
}

func TestPLMNAgreesWithTshark(t *testing.T) {
	plmns := []rf.PLMN{{MCC: "999", MNC: "70"}, {MCC: "312", MNC: "456"}}
	var packets []capture.Packet
	for _, p := range plmns {
		o := p.Octets()
		// A GUTI REALLOCATION COMMAND (TS 24.301 clause 8.2.16).
		pdu := []byte{0x07, 0x50, 11, 0xf6, o[0], o[1], o[2], 0, 1, 1, 0, 0, 0, 1}
		packets = append(packets, capture.Packet{Dissector: "nas-eps_plain", PDU: pdu})
	}
	for i, d := range testenv.Dissect(t, packets, "e212.gummei.mcc", "e212.gummei.mnc") {
		if got := (rf.PLMN{MCC: d["e212.gummei.mcc"], MNC: d["e212.gummei.mnc"]}); got != plmns[i] {
			t.Errorf("tshark reads %v as %v", plmns[i], got)
		}
	}
}

func TestENBID(t *testing.T) {
	if got := (rf.Cell{Identity: 0x19b01}).ENBID(); got != 0x19b {
		t.Errorf("got %#x", got)
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"-85 dBm", "Off", "001-01", "-1e3"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var level rf.Level
		if level.UnmarshalText(text) == nil {
			if epre, on := level.EPRE(); on && (epre >= 0 || epre < -1000 || math.IsNaN(float64(epre))) {
				t.Errorf("%q is read as %v", text, level)
			}
		}
		var p rf.PLMN
		if p.UnmarshalText(text) == nil && rf.PLMNFromOctets(p.Octets()) != p {
			t.Errorf("%v does not survive its coding", p)
		}
	})
}

// The middle channels of bands 1, 3 and 7 are at 2140, 1842.5 and 2655 MHz.
func TestBandChannels(t *testing.T) {
	for band, want := range map[rf.Band][2]rf.EARFCN{1: {300, 575}, 3: {1575, 1925}, 7: {3100, 3425}} {
		if middle, highest, err := band.Channels(5); err != nil || [2]rf.EARFCN{middle, highest} != want {
			t.Errorf("band %d: got %d, %d, %v, want %d", band, middle, highest, err, want)
		}
	}
	for _, c := range []struct {
		band rf.Band
		mhz  int
		want string
	}{{6, 5, "use one of"}, {13, 15, "10 MHz wide"}, {7, 0, "choose a bandwidth"}} {
		if _, _, err := c.band.Channels(c.mhz); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
