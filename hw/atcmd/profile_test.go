package atcmd_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/internal/proto/v250"
	"ltebench/internal/testkit/assert"
)

func writeProfile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	assert.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestBuiltInProfiles(t *testing.T) {
	assert.Equal(t, atcmd.Profiles()[0], "generic")
	for _, name := range append(atcmd.Profiles(), "quectel", "sierra", "simcom", "telit", "ublox") { // users rely on these
		p, err := atcmd.LoadProfile(name)
		assert.NoError(t, err)
		assert.Equal(t, p.String(), name)
	}
	for name, want := range map[string]string{"": "generic", "Quectel": "quectel", "u-blox": "ublox"} {
		p, err := atcmd.LoadProfile(name)
		assert.NoError(t, err)
		assert.Equal(t, p.String(), want)
	}
	assert.Equal(t, atcmd.Profile{}.String(), "generic")
	_, err := atcmd.LoadProfile("../doc")
	assert.Mentions(t, err, strings.Join(atcmd.Profiles(), ", "))

	name, interfaces, ok := atcmd.ProfileForUSB(0x1546, 0x110a)
	assert.Equal(t, []any{name, interfaces, ok}, []any{"ublox", []int{0, 2, 4}, true})
	_, _, ok = atcmd.ProfileForUSB(0x1546, 0x01a8) // a GNSS receiver
	assert.Equal(t, ok, false)
	assert.Equal(t, atcmd.ProfileFor(atcmd.Identity{Manufacturer: "Acme"}), "generic")
}

func manualsProfile(t testing.TB) string {
	manual, err := os.ReadFile("../../docs/handsets.md")
	if err != nil {
		t.Fatal(err)
	}
	_, example, _ := strings.Cut(string(manual), "```yaml\n")
	example, _, _ = strings.Cut(example, "```")
	return example
}

func TestTheManualsProfileWorks(t *testing.T) {
	dir := t.TempDir()
	writeProfile(t, dir, "acme.yaml", manualsProfile(t))
	path := writeProfile(t, dir, "lab.yaml", "format: 1\nextends: acme.yaml\nslow: {at+y: 7s}\nsignal: {command: AT+CSQ, layouts: []}\n")
	synctest.Test(t, func(t *testing.T) {
		m, module := emulate(t, "generic", path)
		module.Override("AT^CELL?", frame("^TEMP: 41", "^CELL: LTE,2A,19B01,-913,255", "OK"))
		module.Override("AT^BANDS?", frame("^BANDS: 41", "OK"))
		module.Override("AT+Y", "")
		assert.NoError(t, m.Init(t.Context()))
		s, err := m.Signal(t.Context())
		assert.NoError(t, err)
		assert.Equal(t, told(atcmd.Status{Signal: s}), "rsrp=-91.3 rsrq=-10")
		assert.Equal(t, module.Commands()[1:], []string{"ATE0", "AT+CMEE=1", "AT+CEREG=2", "AT^CURC=0", "AT^CELL?", "AT+CESQ"})
		lines, _ := m.Command(t.Context(), "AT^CELL?")
		assert.Equal(t, len(lines), 1)
		bands, _ := m.Bands(t.Context())
		assert.Equal(t, len(bands), 2)

		began := time.Now()
		_, _ = m.Command(t.Context(), "AT+Y")
		assert.Equal(t, time.Since(began), 7*time.Second)
		for _, banner := range []string{"^BOOTED", "RDY"} {
			module.Override("AT+Y", frame(banner))
			if _, err := m.Command(t.Context(), "AT+Y"); !errors.Is(err, atcmd.ErrReset) {
				t.Errorf("after %s got %v, want ErrReset", banner, err)
			}
		}
	})
}

func TestBadProfiles(t *testing.T) {
	layout := func(text string) string { return "signal: [{command: AT+X, layouts: [{" + text + "}]}]" }
	for text, want := range map[string]string{
		"extends: quektel":                      "quectel",
		"extends: p.yaml":                       "in a circle",
		"extends: [a, b]":                       "needs a single value",
		"signals: []":                           "unknown key",
		"timeout: 0s":                           "above 0",
		"slow: {AT+X: 20}":                      "its unit",
		"slow: {+X: 2s}":                        "not an AT command",
		`init: ["AT\rAT+CFUN=0"]`:               "not an AT command",
		`data_on: [{try: "AT\x1a"}]`:            "not an AT command",
		"init: [{try: [AT+CNMI=2,1]}]":          "in quotes",
		"init: [{try: []}]":                     "try is empty",
		"init: [{try: AT, read_back: csq}]":     "cnmi",
		`probe: "AT+X?\n"`:                      "the probe must be",
		"probe: ATI":                            "the probe must be",
		"banners: [OK]":                         "final result code",
		"usb: [{id: 2c7c, at_interfaces: 2}]":   "as lsusb does",
		layout("line: +X"):                      "reads nothing",
		layout("rsrp: {field: 1}"):              "needs to know its line",
		layout("line: +X, rsrp: {field: 0}"):    "counts from 1",
		layout("rsrp: {label: a, below: 1}"):    "only with field",
		layout("rsrp: {label: ':'}"):            "label is empty",
		layout("tac: {label: a, radix: 8}"):     "10 or 16",
		layout("rsrp: {pattern: a}"):            "one pair of parentheses",
		layout("when: [{label: a, is: '(a'}]"):  "backslash",
		"bands: [{command: AT+X, layouts: {}}]": "reads nothing",
	} {
		_, err := atcmd.LoadProfile(writeProfile(t, t.TempDir(), "p.yaml", "format: 1\n"+text+"\n"))
		assert.Mentions(t, err, "p.yaml:2: ")
		assert.Mentions(t, err, want)
	}
	_, err := atcmd.LoadProfile(writeProfile(t, t.TempDir(), "p.yaml", "extends: telit\n"))
	assert.Mentions(t, err, "format")
}

func FuzzProfile(f *testing.F) {
	f.Add(manualsProfile(f))
	for _, name := range atcmd.Profiles() {
		text, _ := os.ReadFile("profiles/" + name + ".yaml")
		f.Add(string(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "/") {
			t.Skip("it could extend a file outside the test's folder")
		}
		path := writeProfile(t, t.TempDir(), "p.yaml", text)
		if _, err := atcmd.LoadProfile(path); err != nil {
			assert.Mentions(t, err, "p.yaml")
			return
		}
		synctest.Test(t, func(t *testing.T) {
			m, module := emulate(t, "quectel", path)
			_ = m.Init(t.Context())
			_, _ = m.Status(t.Context())
			_, _ = m.Bands(t.Context())
			for _, command := range module.Commands() {
				assert.NoError(t, v250.CheckCommand(command))
			}
		})
	})
}
