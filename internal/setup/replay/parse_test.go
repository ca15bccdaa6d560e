package replay

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// shown writes the rows as "T0 -85 Off; T1 - 20dB", with any time after an @.
func shown(s *Script) string {
	var rows []string
	for _, r := range s.Rows {
		text := r.Label
		if s.Timed {
			text += fmt.Sprint("@", r.At)
		}
		for _, v := range r.Values {
			switch v.Kind {
			case Unchanged:
				text += " -"
			case Level:
				text += " " + strings.TrimSuffix(v.Level.String(), " dBm")
			case Attenuation:
				text += fmt.Sprintf(" %gdB", float64(v.DB))
			}
		}
		rows = append(rows, text)
	}
	return strings.Join(rows, "; ")
}

func wantRows(t *testing.T, name, text, want string, columns ...string) {
	t.Helper()
	if s, err := Parse("f", []byte(text), columns...); err != nil {
		t.Errorf("%s: %v", name, err)
	} else if got := shown(s); got != want {
		t.Errorf("%s: got %q, want %q", name, got, want)
	}
}

// stack lays rows out as a Word table comes when it is saved as text.
func stack(rows ...string) string {
	return "\t" + strings.ReplaceAll(strings.Join(rows, "\n\n\t"), "|", "\n\t") + "\n\n"
}

func oneTableManyWays() map[string]string {
	const rs = "Cell-specific RS EPRE"
	return map[string]string{
		"commas":            ",Cell 1,Cell 2\nT0,-85,Off\nT1,-91.5,-79\n",
		"semicolons":        "Time;Cell 1;Cell 2\r\nT0;-85;off\r\nT1;-91,5;-79\r\n",
		"quoted commas":     `"","Cell 1","Cell 2"` + "\nT0,\"-85,0\",\"\"\"Off\"\"\"\nT1,\"-91,5\",-79",
		"tabs":              "\tCell 1\tCell 2\nT0\t−85\t“Off”\nT1\t–91,5\t‑79\u00a0\n",
		"no corner":         "Cell 1\tCell 2\nT0\t-85\tOff\nT1\t-91.5\t-79\n",
		"no header":         "T0,-85,Off\nT1,-91.5,-79\n",
		"title":             "Handover, take 2;;\n;;\n;Cell 1;Cell 2\n\nT0;-85;Off\n;;\nT1;-91,5;-79\n",
		"sep line":          "sep=;\n;Cell 1;Cell 2\nT0;-85;Off\nT1;-91,5;-79\n",
		"old Mac":           ",Cell 1,Cell 2\rT0,-85,Off\rT1,-91.5,-79\r",
		"spaces":            "     Cell 1   Cell 2\nT0   -85      Off\nT1   -91.5    -79\n",
		"Markdown":          "| | Cell 1 | Cell 2 |\n|---|---|---|\n| T0 | -85 | Off |\n| T1 | -91.5 | -79 |\n",
		"units in a row":    ",Cell 1,Cell 2\n,dBm,dBm\nT0,-85,Off\nT1,-91.5,-79\n",
		"units in cells":    ",A,B\nT0,serving,< -145\nT1,-91.5 dBm/15kHz,[-79] (Note 1)\n",
		"labels last":       "Cell 1,Cell 2,Time\n-85,Off,T0\n-91.5,-79,T1\n",
		"tab in a remark":   ",Cell 1,Cell 2,Remark\nT0,-85,Off,camp\there\nT1,-91.5,-79\n",
		"empty first":       ",,Cell 1,Cell 2\n,T0,-85,Off\n,T1,-91.5,-79\n",
		"labels across":     "Power level (dBm),T0,T1\nCell 1,-85,-91.5\nCell 2,Off,-79\n",
		"across, with more": "Levels\n,Unit,T0,T1,Remark\nCell 1,dBm,-85,-91.5,first\nCell 2,dBm,Off,-79\nNote: none\n",
		"commas in remarks": ",Cell 1,Cell 2,Remark\nT0,-85,Off,camp, then wait\nT1,-91.5,-79,\"two\nlines\"\n",
		"other parameters": ",Parameter,Unit,Cell 1,Cell 2\nT0," + rs + ",dBm/15kHz,-85,Off\n,Qrxlevmin,dBm,-106,-106\n" +
			"T1,Qhyst,dB,4,-\n," + rs + ",dBm/15kHz,-91.5,-79\n",
		"merged cells": "\tParameter\tUnit\tCell 1\tCell 2\nT0\t" + rs + "\tdBm/15kHz\t-85\tOff\nT1\t\t\t-91.5\t-79\n",
		"Word": "Some prose; with, marks.\nTable 1-1: Levels\n" +
			stack("|Parameter|Unit|Cell 1| Cell 2|Remark", "T0|||-85|“Off”|", "T1|"+rs+"|dBm/15kHz|-91.5|-79|One line\nand the next", "Note:\nText.") +
			"Table 1-2: Main behaviour\n\n" + stack("St|Procedure|TP|Verdict", "1|Apply T1.|-|-"),
	}
}

func TestOneTableManyWays(t *testing.T) {
	const want = "T0 -85 Off; T1 -91.5 -79"
	for name, text := range oneTableManyWays() {
		wantRows(t, name, text, want)
	}
	for _, e := range []encoding.Encoding{
		utf.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		utf.UTF16(utf.LittleEndian, utf.UseBOM), utf.UTF16(utf.BigEndian, utf.UseBOM),
		utf.UTF16(utf.LittleEndian, utf.IgnoreBOM), utf.UTF16(utf.BigEndian, utf.IgnoreBOM),
	} {
		text, err := e.NewEncoder().String("T0\t–85\t“Off”\r\nT1\t–91,5\t-79\r\n")
		if err != nil {
			t.Fatal(err)
		}
		wantRows(t, fmt.Sprint(e), text, want)
	}
}

func TestTimesAndKinds(t *testing.T) {
	for text, want := range map[string]string{
		",Cell 1,Cell 2\nT0,-85,-91\nT1,-,-79":                                     "T0 -85 -91; T1 - -79",
		",Time (s),Cell 1\nT0,0,-85\nT1,2.5,-90":                                   "T0@0s -85; T1@2.5s -90",
		",Cell 1,Dwell\nT0,-85,500 ms\nT1,-90,2":                                   "T0@0s -85; T1@500ms -90",
		",Cell 1 (dB),Attenuation 2\nT0,10,max\nT1,Off,0":                          "T0 10dB +InfdB; T1 +InfdB 0dB",
		",Cell 1\nT0,20 dB":                                                        "T0 20dB",
		",Cell 1\nT0,-\nT1,-90":                                                    "T0 -; T1 -90",
		"t,ch1,ch2\n0,10,-85\n1,Off,Off":                                           "@0s 10dB -85; @1s +InfdB Off",
		"time_ms,rsrp_dbm\n100,-85\n350,\n600,N/A\n700,-90":                        "@0s -85; @250ms -; @500ms -; @600ms -90",
		"Zeit;RSRP\n0,5;-85,5\n1,250;-90":                                          "@0s -85.5; @750ms -90",
		"timestamp,rsrp\n1709294400000,-85\n1709294400250,-90":                     "@0s -85; @250ms -90",
		"epoch,rsrp\n1709294400.1,-85\n1709294400.3,-90":                           "@0s -85; @200ms -90",
		"Time,Level\n23:59:59.5,-85\n00:00:01,-90":                                 "@0s -85; @1.5s -90",
		"Time,Level\n59:59.5,-85\n00:01.0,-90":                                     "@0s -85; @1.5s -90",
		"Time (mm:ss),Level\n0:30,-85\n1:00,-90":                                   "@0s -85; @30s -90",
		"Time,Level\n11:59:59 AM,-85\n12:00:01 PM,-90":                             "@0s -85; @2s -90",
		"12:00:00,-85\n12:00:03,-90":                                               "@0s -85; @3s -90",
		"Time,RSRP\n2024-03-31T01:59:59+01:00,-85\n2024-03-31T03:00:01+02:00,-90":  "@0s -85; @2s -90",
		"Time,RSRP\n2024-03-01T12:00:00Z,-85\n2024-03-01T07:00:02-05:00,-90":       "@0s -85; @2s -90",
		"Date,Time,RSRP\n01/02/2024,23:59:59,-85\n02/02/2024,00:00:01,-90":         "@0s -85; @2s -90",
		"Date,Time,RSRP\n01/02/2024,23:59:59,-85\n01/03/2024,00:00:01,-90":         "@0s -85; @2s -90",
		"Timestamp\tLevel\n2024.03.01_12.30.45\t-85\n2024.03.01_12.30.47\t-90":     "@0s -85; @2s -90",
		"Time zone,UTC\nTime,Lon,PCI,RSRP,RSRQ\n0,-3.7,1,-85,-9\n1,-3.8,2,-90,-10": "@0s -85; @1s -90",
		"t,RSRP\n0,-85\n# a pause\nt,RSRP\n1,-90\nEnd of log":                      "@0s -85; @1s -90",
	} {
		wantRows(t, text, text, want)
	}
	const log = "Time,RSRP (dBm),N1 RSRP,x\n0,-85,-95,-70\n"
	wantRows(t, "likeliest", log, "@0s -85 -95")
	wantRows(t, "chosen", log, "@0s -95 -85 -70", "n1_rsrp", "rsrp", "4")
}

func TestRefusalsNameTheLineAndTheRemedy(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                                          "f: the file is empty",
		"PK\x03\x04":                                   "f: this is a workbook",
		"\x7fELF\x02\x01\x01\x00abcdefgh":              "f: this is not text",
		"Cell,T0,T1\n-85\n":                            "f:1: this header has 0 rows of levels",
		"hello\nworld":                                 "f:1: no table or trace",
		",Cell 1\nT0,85":                               `f:2: "85" under "Cell 1" is far above`,
		",Cell 1\nT0,-85\nT1,-9O":                      `f:3: "-9O" under "Cell 1" is not a level`,
		",Cell 1\nT0,-85\nT1,-1e999":                   "f:3:",
		",Cell 1,Cell 2\nT0,-85":                       `f:2: T0 has nothing for "Cell 2"`,
		",Cell 1\nT0,-85,5":                            "f:2: this row has 3 fields and the header 2: if it has decimal commas",
		",Cell 1,Remark\nT0,-85,5,camp":                "f:2: this row has 4 fields",
		",Cell 1,Remark\nT0,-85,5":                     `f:2: the remark "5" may be part of a level`,
		",Cell 1\nT0,-85\nT0,-90":                      "f:3: T0 is there twice",
		",Cell 1\nT0,-85\nTl,-90":                      `f:3: "Tl" is not a time label`,
		",Cell 1\nTO,-85\nT1,-90":                      "f:2: this row has levels but no time label",
		",Cell 1\nT0,FFS\nT1,-90":                      `f:2: "FFS" under "Cell 1"`,
		",Cell 1,Cell 1\nT0,-85,-90":                   `f:1: "Cell 1" is there twice`,
		",Cell 1\nT0,-85\nTable 2\nT0,-90":             "f:4: this row belongs to a second table",
		",Parameter,Unit,Cell 1\nT0,Noc,dBm/15kHz,-98": `f:2: "Noc" is not known as a cell's level`,
		",Parameter,Unit,T0\nCell 1,Noc,dBm,-98":       "f:1: only the cells' names and units",
		",Cell 1,Dwell\nT0,-85,soon":                   "f:2: \"soon\" under \"Dwell\" is not a duration",
		"t,att\n0,-5":                                  "f:2: \"-5\" under \"att\" is not an attenuation",
		"t,a,b\n0,-85,-90":                             `f:1: it is not clear which columns hold the levels: choose with --column from "a", "b"`,
		"t,RSRP\n0,\n1,":                               "f:1: no level stands",
		"t,RSRP\n0,2147483647":                         "f:2:",
		"t,RSRP\n2,-85\n1,-90":                         `f:3: "1" is before the "2" of line 2`,
		"t,RSRP\n0,-85\n100000,-90":                    "f:3: \"100000\" is too long after",
		"t,RSRP\n0,-85\nx,-90":                         `f:3: "x" under "t" is not a time`,
		"t,RSRP\nx,-85\n1,-90\n2,-91":                  `f:2: "x" under "t" is not a time`,
		"t (ms);RSRP\n0;-85\n1.500;-90":                "f:3: the mark in \"1.500\" may be for thousands",
		"Time,RSRP\n45352.50000,-85\n45352.50001,-90":  "f:2: these times are under 1 ms apart",
		"Time,RSRP\n1:30,-85\n1:31,-90":                "f:2: \"1:30\" may be hours and minutes",
		"Time,RSRP\n12:00:05,-85\n12:00:04,-90":        "f:3: \"12:00:04\" is before",
		"Time,RSRP\n1/3/24 9:30,-85\n1/3/24 9:30,-90":  "f:3: \"1/3/24 9:30\" has lost its seconds",
		"t,PCI,RSRP\n0,1,-85\n0,2,-90":                 "f:3: this row and the one before give two cells",
		strings.Repeat("x", MaxSize+1):                 "larger than 32 MiB",
	} {
		if s, err := Parse("f", []byte(text)); err == nil {
			t.Errorf("%.80q gave %s", text, shown(s))
		} else if !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: %v; want %s", text, err, want)
		}
	}
	if _, err := Parse("f", []byte("t,a,b\n0,-85,-90"), "c"); err == nil || !strings.Contains(err.Error(), `no column "c": choose from "a", "b"`) {
		t.Error(err)
	}
}

func seeds() []string {
	return append(slices.Sorted(maps.Values(oneTableManyWays())),
		"Date,Time,PCI,RSRP\n,,,dBm\n01/02/2024,23:59:59.5,1,-85\n02/02/2024,00:00:01,2,\n",
		"t;att\n0;1\n1,5;2\n", ",Cell 1,Dwell\nT0,-85,5\nT1,-90,2", ",Time (s),Cell 1\nT0,0,-85\nT1,2.5,-90")
}

func wantRefusedOrPlayable(t *testing.T, text string) {
	defer func() {
		if p := recover(); p != nil {
			t.Fatalf("%q: %v", text, p)
		}
	}()
	s, err := Parse("f", []byte(text))
	if err != nil {
		return
	}
	for i, r := range s.Rows {
		if len(r.Values) != len(s.Columns) || r.At > s.Length || r.At < s.Rows[max(i-1, 0)].At {
			t.Errorf("%q gave %s", text, shown(s))
		}
	}
}

func TestDamagedFiles(t *testing.T) {
	random, files := rand.New(rand.NewPCG(1, 2)), seeds()
	bits := []string{"", "\n", ",", ";", "\t", "|", " ", `"`, "#", ":", "-", "1", "T0", "T3", "Time", "Unit", "Parameter", "Remark", "Note", "Table 1"}
	for range 3000 {
		text := files[random.IntN(len(files))]
		for range 1 + random.IntN(4) {
			from := random.IntN(len(text) + 1)
			to := min(len(text), from+random.IntN(2)*random.IntN(14))
			text = text[:from] + bits[random.IntN(len(bits))] + text[to:]
		}
		wantRefusedOrPlayable(t, text)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range seeds() {
		f.Add(text)
	}
	f.Fuzz(wantRefusedOrPlayable)
}
