package cbs

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
)

func unhex(s string) []byte { return assert.Must(hex.DecodeString(s)) }

// The CB data is the example in 5G-MAG's guide to sending SIB12.
func TestPublishedCBData(t *testing.T) {
	published := unhex("01c576597e2ebbc7f950a8" + strings.Repeat("d168341a8d46a3", 10) + "d1000a")
	if got := EncodeData(assert.Must(Paginate("Emergency!!", DCSEnglish))); !bytes.Equal(got, published) {
		t.Errorf("got %x", got)
	}
	if got := assert.Must(Text(assert.Must(DecodeData(published)), DCSEnglish)); got != "Emergency!!" {
		t.Errorf("got %q", got)
	}
}

func TestSeptetPacking(t *testing.T) {
	for text, want := range map[string]string{
		"Orange F": "4f79d87d2e838c", // a network's name, in pycrate's tests
		"€":        "9b32",
		"@@@@@@@":  "00000000000000",
	} {
		var septets []uint16
		for _, r := range text {
			septets = append(septets, septetsOf(r)...)
		}
		if got := hex.EncodeToString(packSeptets(septets)); got != want {
			t.Errorf("%q packs as %s", text, got)
		}
		if got := septetText(unpackSeptets(unhex(want))[:len(septets)]); got != text {
			t.Errorf("%s unpacks as %q", want, got)
		}
	}
}

func TestPageBreaks(t *testing.T) {
	a := func(n int) string { return strings.Repeat("a", n) }
	for _, c := range []struct {
		name    string
		dcs     DCS
		text    string
		lengths []byte
	}{
		{"full page", DCSGSM7, a(93), []byte{82}},
		{"one over", DCSGSM7, a(94), []byte{82, 1}},
		{"seven spare bits", DCSGSM7, a(7), []byte{7}},
		{"@ at the end", DCSGSM7, a(7) + "@", []byte{7}},
		{"escape stays whole", DCSGSM7, a(92) + "€", []byte{81, 2}},
		{"CR moves on", DCSGSM7, a(92) + "\r\n", []byte{81, 2}},
		{"language on each page", DCSGSM7Language, a(91), []byte{82, 4}},
		{"UCS-2", DCSUCS2, a(41) + "地", []byte{82, 2}},
		{"surrogates stay whole", DCSUCS2, a(40) + "🌊", []byte{80, 4}},
		{"UCS-2 with language", DCSUCS2Language, a(41), []byte{82, 4}},
		{"longest", DCSGSM7, a(15 * 93), bytes.Repeat([]byte{82}, 15)},
	} {
		pages := assert.Must(Paginate(c.text, c.dcs))
		var lengths []byte
		for _, p := range pages {
			lengths = append(lengths, p.Length)
		}
		if got := assert.Must(Text(pages, c.dcs)); got != c.text || !bytes.Equal(lengths, c.lengths) {
			t.Errorf("%s: lengths %v, text %q", c.name, lengths, got)
		}
		for i := range pages { // a GSM page has no length octet
			pages[i].Length = PageSize
		}
		if got := assert.Must(Text(pages, c.dcs)); got != c.text {
			t.Errorf("%s: with its padding, the text is %q", c.name, got)
		}
	}
}

func TestPaginateRefuses(t *testing.T) {
	for _, c := range []struct {
		text string
		dcs  DCS
		want string
	}{
		{"", DCSGSM7, "not empty"},
		{"\xff", DCSUCS2, "UTF-8"},
		{"地震", DCSGSM7, "0x48"},
		{strings.Repeat("a", 15*93+2), DCSGSM7, "shorten it by 2"},
		{"a", 0x44, "8-bit"},
		{"a", 0xf4, "8-bit"},
		{"a", 0x60, "compressed"},
		{"a", 0x90, "user data header"},
		{"a", 0xe0, "another protocol"},
	} {
		if _, err := Paginate(c.text, c.dcs); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("DCS %#x: got %v, want an error about %q", c.dcs, err, c.want)
		}
	}
}

func TestOtherNetworksPadding(t *testing.T) {
	for _, padding := range []string{"\x00", "\r"} {
		page := Page{Content: [PageSize]byte([]byte("\x00O\x00K" + strings.Repeat(padding, PageSize))), Length: PageSize}
		if got := assert.Must(Text([]Page{page}, DCSUCS2)); got != "OK" {
			t.Errorf("padded with %q: %q", padding, got)
		}
	}
}

func FuzzText(f *testing.F) {
	f.Add("Test {€}\r\n"+strings.Repeat("x", 90), false)
	f.Add("地震🌊"+strings.Repeat("x", 40), true)
	f.Fuzz(func(t *testing.T, text string, marked bool) {
		dcs := DCSFor(text)
		if marked {
			dcs = map[DCS]DCS{DCSGSM7: DCSGSM7Language, DCSUCS2: DCSUCS2Language}[dcs]
		}
		pages, err := Paginate(text, dcs)
		if err != nil {
			return
		}
		// These are padding when they end a page.
		strip := strings.NewReplacer("\r", "", "\x00", "", "\u0d0d", "").Replace
		if got := assert.Must(Text(assert.Must(DecodeData(EncodeData(pages))), dcs)); strip(got) != strip(text) {
			t.Errorf("%q came back as %q", text, got)
		}
	})
}
