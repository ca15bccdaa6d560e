package security

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
)

func TestKeyNeverShows(t *testing.T) {
	const secret = "ZZZZZZZZZZZZZZZZ"
	k := NewKey([]byte(secret))
	type holder struct {
		Exported USIM
		hidden   Key
		pointer  *Key
	}
	h := holder{USIM{K: k}, k, &k}
	var out bytes.Buffer
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%X", "%d", "%p"} {
		for _, v := range []any{k, &k, h, &h} {
			fmt.Fprintf(&out, verb, v)
		}
	}
	out.Write(assert.Must(json.Marshal(h)))
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "k", k, "h", h)
	for _, form := range []string{"zzzz", "5a5a5a5a5a5a", "90 90", "0x5a,", "wlpa"} {
		if strings.Contains(strings.ToLower(out.String()), form) {
			t.Errorf("the key shows as %q in %s", form, &out)
		}
	}
	if got := fmt.Sprintf("%x %s", k, assert.Must(json.Marshal(k))); got != `[redacted] "[redacted]"` {
		t.Errorf("the key prints as %s", got)
	}
}

func TestParseKey(t *testing.T) {
	var k Key
	if err := k.UnmarshalText([]byte("000102030405060708090A0B0C0D0E0F\n")); err != nil || k != xorUSIM().K {
		t.Errorf("a good key gave %v", err)
	}
	for _, text := range []string{"", "c0ffee", strings.Repeat("c0ffee", 6), strings.Repeat("c0ffee", 5) + "zz"} {
		if _, err := ParseKey(text); err == nil || strings.Contains(err.Error(), "c0ffee") {
			t.Errorf("ParseKey(%q) gave %v", text, err)
		}
	}
}

// The figures are from OpenAirInterface's tests of its key derivation.
func TestDerivedKeys(t *testing.T) {
	wantHex(t, "KeNB", KeNB(key("564cb4d2007e4f293b67d9b29392a64add4c776b133d895af6499aa6882aab62"), 0x1fb39c).Bytes(),
		"009010688f85855e218339de6c5bd7b6394958da12ddfbf7559e978ce43408f1")

	kasme := key("70d7071aa016a087f9d888ad51f3a83e2c83443ab27843b35bd1b4923615091c")
	ciphering, integrity := NASKeys(kasme, EEA1, EIA2)
	wantHex(t, "KNASenc for EEA1", ciphering.Bytes(), "9e59ed7564879150f6bb0daef5932e89")
	wantHex(t, "KNASint for EIA2", integrity.Bytes(), "1a4329fd23fd3a93c9d2d92d853ec9db")
	ciphering, integrity = NASKeys(kasme, EEA2, EIA1)
	wantHex(t, "KNASenc for EEA2", ciphering.Bytes(), "1cf7897f31d6270c19c4836070fe11f0")
	wantHex(t, "KNASint for EIA1", integrity.Bytes(), "ae172a3267343479caa826034a90a250")
}
