package atcmd_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"

	"ltebench/hw/atcmd"
	"ltebench/internal/device/simcard"
	"ltebench/internal/emulator/modememu"
	"ltebench/internal/testkit/assert"
)

// told prints what a status knows of the cell.
func told(s atcmd.Status) string {
	return strings.TrimSpace(known("rsrp", s.Signal.RSRP) + known("rsrq", s.Signal.RSRQ) + known("rssi", s.Signal.RSSI) +
		known("sinr", s.Signal.SINR) + known("tac", s.TAC) + known("cell", s.CellID) + known("pci", s.PCI) +
		known("earfcn", s.EARFCN) + known("band", s.Band) + known("ims", s.IMSRegistered))
}

func known[T any](name string, v *T) string {
	if v == nil {
		return ""
	}
	return name + "=" + strings.Fields(fmt.Sprint(*v))[0] + " "
}

// answering is a modem whose device tells nothing but one answer. | ends a line of it.
func answering(t *testing.T, profile, command, answer string) (*atcmd.Modem, *modememu.Module) {
	m, module := emulate(t, "generic", profile)
	for _, query := range []string{"AT+CEREG?", "AT+CIREG?", "AT+CESQ", "AT+CSQ"} {
		module.Override(query, frame("ERROR"))
	}
	module.Override(command, frame(strings.ReplaceAll(answer, "|", "\r\n"), "OK"))
	return m, module
}

type answerCase struct{ profile, command, answer, want string }

func cellAnswers() []answerCase {
	const (
		qeng   = `AT+QENG="servingcell"`
		levels = "rsrp=-91 rsrq=-12 rssi=-63"
		cell   = "tac=42 cell=105217 pci=9 earfcn=3100 band=7"
		noPCI  = "tac=42 cell=105217 earfcn=3100 band=7"
		cpsi   = ",Online,001-01,0x002A,105217,9,EUTRAN-BAND7,3100,2,2,"
		ucged  = "3100,7,25,25,2a,19b01,9,c0000001,8001,01,"
		imsi   = `"001010123456063"`
	)
	return []answerCase{
		{"quectel", qeng, `+QENG: "servingcell","CONNECT","LTE","FDD",001,01,19B01,9,3100,7,2,2,2A,-91,-12,-63,-4,-`, levels + " sinr=-4 " + cell},
		{"quectel", qeng, `+QENG:"servingcell", "NOCONN", "LTE", "TDD", 001, 01, 19b01, 9, 3100, 7, 2, 2, 2a, -91, -12, -63, 14, 9, 230, -`, levels + " " + cell},
		{"quectel", qeng, `+QENG: "servingcell","NOCONN"|+QENG: "LTE","FDD",001,01,19B01,9,3100,7,2,2,2A,-91,-12,-63,14,9,30,-|+QENG: "NR5G-NSA",001,01,5,-70,20,-10,630000,78,12,1`, levels + " " + cell},
		{"quectel", qeng, `+QENG: "servingcell","LIMSRV","LTE","FDD",001,01,FFFFFFFF,65535,-1,0,-,-,FFFF,-32768,0,0,255,-`, ""},
		{"quectel", qeng, `+QENG: "servingcell","NOCONN","WCDMA",001,01,2A,19B01,10700,9,1,-80,-5,-,-91,-12,-63,-`, ""},
		{"quectel", qeng, `+QENG: "servingcell","NOCONN","NR5G-SA","TDD",001,01,19B01,9,2A,630000,78,12,-91,-12,20,1,-`, ""},
		{"quectel", qeng, `+QENG: "servingcell","LIMSRV","LTE","FDD",001,01`, ""},
		{"quectel", "AT+QCSQ", `+QCSQ: "LTE",63,-91,151,-12`, levels + " sinr=10.2"},
		{"quectel", "AT+QCSQ", `+QCSQ: "LTE",-63,-91,14,-12`, levels},
		{"quectel", "AT+QCSQ", `+QCSQ: "WCDMA",63,-91,-12`, ""},

		{"sierra", "AT!GSTATUS?", "!GSTATUS: |System mode:   LTE  \tPS state: Attached|LTE band: B7\tLTE bw: 5 MHz|LTE Rx chan:3100|IMS reg state: Full Srv|" +
			"PCC RxM RSSI: -63   RSRP (dBm): -91|PCC RxD RSSI: -99   RSRP (dBm): -130|Tx Power: -- TAC: 002a (42)|RSRQ (dB): -12.0 Cell ID: 00019b01 (105217)|SINR (dB):  9.5",
			levels + " sinr=9.5 " + noPCI + " ims=true"},
		{"sierra", "AT!GSTATUS?", "System mode: ENDC|NR5G RSRP (dBm): -70 NR5G RSRQ (dB): -9|PCC Rx0 RSSI: -63\tPCC Rx0 RSRP: -91|RSRQ (dB): -12|NR5G SINR (dB): 20", levels},
		{"sierra", "AT!GSTATUS?", "System mode: LTE|IMS reg state: NOT REGISTERED  IMS mode: Test|PCC RxM RSSI: --\tRSRP (dBm): --|PCC RxD RSSI: -99\tRSRP (dBm): -130", "ims=false"},
		{"sierra", "AT!GSTATUS?", "System mode: WCDMA|RSSI (dBm): -63\tLAC: 002A (42)|Cell ID: 00019B01 (105217)", ""},

		{"telit", "AT#RFSTS", `#RFSTS: "001 01",3100,-91,-63,-12,002A,,128,3,1,0019B01,` + imsi + `,"Test, Inc",3,7,150`, levels + " sinr=10 " + noPCI},
		{"telit", "AT#RFSTS", `#RFSTS: "001 01",3100,-91,-63,-12.0,2A,FF,,128,19,0,0019B01,` + imsi + `,"Test",3,7,720,3240,150`, levels + " " + noPCI},
		{"telit", "AT#RFSTS", `#RFSTS: "001 01",60,-63,002A,01,5,19,10,2,9B01,` + imsi + `,"Test",3,2`, ""},
		{"telit", "AT#RFSTS", `#RFSTS: "001 01",10700,9,-5.0,-80,-63,002A,01,,64,19,0,1,,0019B01,` + imsi + `,"Test",3,1`, ""},

		{"simcom", "AT+CPSI?", "+CPSI: LTE" + cpsi + "-120,-913,-630,15|+CPSI: NR5G_NSA,5,NR5G_BAND78,630000,-70,-10,200", "rsrp=-91.3 rsrq=-12 rssi=-63 sinr=15 " + cell},
		{"simcom", "AT+CPSI?", "+CPSI: LTE CAT-M1" + cpsi + "-12,-91,-63,15", levels + " " + cell},
		{"simcom", "AT+CPSI?", "+CPSI: LTE" + cpsi + "16,50,255,15", "rsrp=-91 rsrq=-12 " + cell},
		{"simcom", "AT+CPSI?", "+CPSI: LTE" + cpsi + "-32768,-32768,-32768,-32768", cell},
		{"simcom", "AT+CPSI?", "+CPSI: WCDMA,Online,001-01,0x002A,105217,WCDMA IMT 2000,9,10700,0,1.5,62,33,52,500", ""},

		{"ublox", "AT+UCGED?", "+UCGED: 2|+XURC: 1|6,4,001,01|" + ucged + "50,16,-3.25,3,1", "rsrp=-91 rsrq=-12 sinr=-3.25 " + cell},
		{"ublox", "AT+UCGED?", "+UCGED: 2|4,0,001,01|" + ucged + "-91,-12,120,3,1", "rsrp=-91 rsrq=-12 " + cell},
		{"ublox", "AT+UCGED?", `+UCGED: 2|6,001,01|3100,7,5,5,2a,9,-91,-12,150,-1,3,255,128,"C0000001"`, "rsrp=-91 rsrq=-12 sinr=10 tac=42 pci=9 earfcn=3100 band=7"},
		{"ublox", "AT+UCGED?", `+RSRP: 009,3100,"-091.00",|+RSRQ: 009,3100,"-12.00",`, "rsrp=-91 rsrq=-12 pci=9 earfcn=3100"},
		{"ublox", "AT+UCGED?", "+UCGED: 2|3,4,001,01|10700,1,0019b01,002a,80,9,4,62,42,255,50,16", ""},
		{"ublox", "AT+UCGED?", "+UCGED: 0", ""},

		{"generic", "AT+CESQ", "+cesq : 99, 99, 255, 255, 16, 050", "rsrp=-91 rsrq=-12"},
		{"generic", "AT+CESQ", "+CESQ: 99,99,40,30,255,255", ""},
		{"generic", "AT+CESQ", "+CESQ: 99,99,255,255,35,98", ""},
		{"generic", "AT+CIREG?", "+CIREG: 2,1,5", "ims=true"},
		{"generic", "AT+CEREG?", `+CEREG:002,001,"002a","19b01"`, "tac=42 cell=105217"},
		{"generic", "AT+CEREG?", `+CEREG: 2,1,"002A"`, "tac=42"},
		{"generic", "AT+CEREG?", `+CEREG: 2,1,"002A","9B01",2`, ""},
	}
}

func TestCellAnswers(t *testing.T) {
	for _, c := range cellAnswers() {
		bubble(t, c.answer, func(t *testing.T) {
			m, _ := answering(t, c.profile, c.command, c.answer)
			s, err := m.Status(t.Context())
			assert.NoError(t, err)
			assert.Equal(t, told(s), c.want)
		})
	}
}

func bandAnswers() []answerCase {
	return []answerCase{
		{"quectel", `AT+QNWPREFCFG="lte_band"`, `+QNWPREFCFG: "lte_band",7:1:66`, "[1 7 66]"},
		{"quectel", `AT+QCFG="band"`, `+QCFG: "band",0xf,0x20000000000000041,0x4`, "[1 7 66]"},
		{"quectel", `AT+QCFG="band"`, `+QCFG: "band",0xf,0x0,0x4`, "[]"},
		{"sierra", "AT!BAND?", "Index, Name, GW Band Mask L Band Mask|06, Europe 2 0002000000400000 0000000000000041", "[1 7]"},
		{"sierra", "AT!BAND?", "00, All bands,|0 - GW: 0002000000400000|1 - LTE: 0000000000000041 0000000000000002|3 - NRNSA: 0000000000000004 0000000000002000", "[1 7 66]"},
		{"telit", "AT#BND?", "#BND: 0,0,41,2", "[1 7 66]"},
		{"telit", "AT#BND?", "#BND: 0,0,65,0,2", "[1 7 66]"},
		{"telit", "AT#BND?", "#BND: 0,0,C1", "[1 7 8]"},
		{"telit", "AT#BND?", "#BND: 0,0,41", "[]"},
		{"simcom", "AT+CNBP?", "+CNBP: 0X0000000000000180,0X0000000000000041", "[1 7]"},
		{"simcom", "AT+CBANDCFG?", `+CBANDCFG: "CAT-M",1,7|+CBANDCFG: "NB-IOT",20`, "[1 7]"},
		{"ublox", "AT+UBANDMASK?", "+UBANDMASK: 0,65,1,524288", "[1 7]"},
		{"ublox", "AT+UBANDMASK?", "+UBANDMASK: 0,65,2,1,524288,0", "[1 7 66]"},
		{"ublox", "AT+UACT?", "+UACT: ,,,900,1800,1,8,101,107", "[1 7]"},
	}
}

func TestBandAnswers(t *testing.T) {
	for _, c := range bandAnswers() {
		bubble(t, c.answer, func(t *testing.T) {
			m, _ := answering(t, c.profile, c.command, c.answer)
			bands, err := m.Bands(t.Context())
			if assert.Equal(t, fmt.Sprint(bands), c.want); c.want == "[]" {
				unsupported(t, err)
			}
		})
	}
}

func FuzzAnswers(f *testing.F) {
	cases := append(cellAnswers(), bandAnswers()...)
	cases = append(cases, answerCase{command: "AT+CRSM=192,28539", answer: `+CRSM: 144,0,"62048002000F"`},
		answerCase{command: "AT+CRSM=176,28539,0,0,12", answer: `+CRSM: 144,0,"00F110FFFFFFFFFFFFFFFFFF"`})
	for i, c := range cases {
		f.Add(uint8(i), c.answer)
	}
	f.Fuzz(func(t *testing.T, i uint8, answer string) {
		c := cases[int(i)%len(cases)]
		synctest.Test(t, func(t *testing.T) {
			m, _ := answering(t, c.profile, c.command, answer)
			s, _ := m.Status(t.Context())
			if p := s.Signal.RSRP; p != nil && !(*p >= -156 && *p <= -31) || s.CellID != nil && *s.CellID >= 1<<28 {
				t.Errorf("impossible: %s", told(s))
			}
			if bands, err := m.Bands(t.Context()); (err == nil) == (len(bands) == 0) {
				t.Errorf("bands %v with error %v", bands, err)
			}
			forbidden, _ := simcard.ForbiddenPLMNs(t.Context(), m)
			for _, p := range forbidden {
				assert.NoError(t, p.UnmarshalText([]byte(p.String())))
			}
		})
	})
}
