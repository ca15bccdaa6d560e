package srslog

import (
	"slices"
	"strings"
	"testing"
)

const stamp = "2026-01-02T03:04:05.678901 "

func TestClean(t *testing.T) {
	for line, want := range map[string]string{
		"    0000: 2b d6 45 9f":                       "",
		"    0010: 2b":                                "",
		"k: [0x2b, 0xd6, 0x45, 0x9f, 0x82, 0xc5]":     "",
		"Paging IMSI: 001010123456063":                "Paging IMSI: …",
		"rnti=0x46 has M-TMSI 0x4d2":                  "rnti=0x46 has M-TMSI …",
		"bad value 000102030405060708090a0b0c0d0e0f":  "bad value …",
		"\x1b[31mfile.c:12: no radio\x1b[0m\a":        "file.c:12: no radio",
		stamp + "[RRC    ] [I] Rx SRB1 PDU rnti=0x46": stamp + "[RRC    ] [I] Rx SRB1 PDU rnti=0x46",
	} {
		if got := Clean(line); got != want {
			t.Errorf("Clean(%q) = %q, want %q", line, got, want)
		}
	}
}

func TestParse(t *testing.T) {
	got, ok := Parse(stamp + "[MAC-NR ] [W] [  123] late")
	if want := (Entry{Layer: "MAC-NR", Level: 'W', Text: "late"}); !ok || got != want {
		t.Errorf("Parse = %+v", got)
	}
}

func TestReason(t *testing.T) {
	var kept strings.Builder
	log := Log{Out: &kept}
	expect := func(want string, lines ...string) {
		t.Helper()
		for _, line := range lines {
			log.Add(line)
		}
		if got := log.Reason(); got != want {
			t.Errorf("Reason = %q, want %q", got, want)
		}
	}
	expect("it printed nothing", "", "    0000: 01 02")
	expect("its last line was: Opening", "Failed to `mlockall`: 12", "Opening")
	expect("no radio; Error initializing radio.", stamp+"[RF     ] [E] no radio", stamp+"[RF     ] [W] failed once", "Error initializing radio.", "Error initializing radio.")
	expect("error 1; error 2; error 3; error 4; error 5", "error 1", "error 2", "error 3", "error 4", "error 5")
	log.Forget()
	expect("its last line was: error 5")
	if lines := strings.Count(kept.String(), "\n"); lines != 11 {
		t.Errorf("kept %d lines:\n%s", lines, &kept)
	}
}

type level struct{ Level *float64 }

func TestMetrics(t *testing.T) {
	const file = `  "level": 9
}
{
  "type": "event",
  "level": 8
}
{
  "type": "metrics",
{
  "type": "metrics",
  "inner": {
    "other": inf
  },
  "level": 1.5
}
{
  "type": "metrics",
  "level": -nan
}`
	var got []float64
	take := Metrics(func(l level) {
		if got = append(got, -1); l.Level != nil {
			got[len(got)-1] = *l.Level
		}
	})
	for line := range strings.SplitSeq(file, "\n") {
		take(line)
	}
	if !slices.Equal(got, []float64{1.5, -1}) {
		t.Errorf("delivered %v", got)
	}
}

func FuzzLines(f *testing.F) {
	f.Add(stamp+"[RRC    ] [I] key", "{\n\"type\": \"metrics\"\n}")
	f.Fuzz(func(t *testing.T, before, after string) {
		const key = "000102030405060708090a0b0c0d0e0f"
		if got := Clean(before + " " + key + after); strings.Contains(got, key[4:20]) {
			t.Errorf("Clean left %q", got)
		}
		take := Metrics(func(level) {})
		for line := range strings.SplitSeq(before+after, "\n") {
			Parse(line)
			take(line)
		}
	})
}
