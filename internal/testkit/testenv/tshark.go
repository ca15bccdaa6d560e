package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"ltebench/internal/run/capture"
)

// Wireshark's expert groups Checksum, Undecoded, Malformed and Protocol. The
// others flag sound packets too, such as any that carries a public warning.
var objections = regexp.MustCompile(`\b(16777216|83886080|117440512|150994944)\b`)

// Dissection is what tshark read in one packet, by field name. A field that
// occurs more than once has its values joined by commas.
type Dissection map[string]string

// Fields reads words of the form field=value. A field with no dot is one of protocol's.
func Fields(protocol, words string) Dissection {
	d := Dissection{}
	for word := range strings.FieldsSeq(words) {
		name, value, _ := strings.Cut(word, "=")
		if !strings.Contains(name, ".") {
			name = protocol + "." + name
		}
		d[name] = value
	}
	return d
}

// Require fails the test unless d has each of want's values.
func (d Dissection) Require(t testing.TB, want Dissection) {
	t.Helper()
	for field, value := range want {
		if d[field] != value {
			t.Errorf("tshark reads %s of %q as %q, not %q", field, d["_ws.col.Info"], d[field], value)
		}
	}
}

// Profile is the files of a Wireshark profile by name, such as its tables of keys.
type Profile map[string]string

// Dissect has tshark decode packets; see DissectFile.
func Dissect(t testing.TB, packets []capture.Packet, fields ...string) []Dissection {
	t.Helper()
	return DissectWith(t, nil, packets, fields...)
}

// DissectWith is Dissect with a profile.
func DissectWith(t testing.TB, profile Profile, packets []capture.Packet, fields ...string) []Dissection {
	t.Helper()
	var file bytes.Buffer
	w, err := capture.NewWriter(&file, "")
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range packets {
		p.Time = time.Unix(int64(i+1), 0)
		if err := w.Write(p); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "test.pcapng")
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	got := dissectFile(t, profile, path, fields)
	if len(got) != len(packets) {
		t.Fatalf("tshark read %d packets of %d", len(got), len(packets))
	}
	return got
}

// DissectFile runs tshark with no preferences and returns the fields of each
// packet. A packet that it finds malformed or against its protocol fails the test.
func DissectFile(t testing.TB, path string, fields ...string) []Dissection {
	t.Helper()
	return dissectFile(t, nil, path, fields)
}

func dissectFile(t testing.TB, profile Profile, path string, fields []string) []Dissection {
	t.Helper()
	home := t.TempDir()
	for name, content := range profile {
		if err := os.WriteFile(filepath.Join(home, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	names := []string{"_ws.malformed", "_ws.expert.group", "_ws.expert.message", "_ws.col.Info"}
	seen := map[string]bool{}
	args := []string{"-n", "-r", path, "-T", "fields", "-E", "separator=\x1f"}
	var columns []string
	for _, name := range append(names, fields...) {
		if !seen[name] {
			seen[name] = true
			columns, args = append(columns, name), append(args, "-e", name)
		}
	}
	cmd := exec.CommandContext(t.Context(), Tool(t, "tshark"), args...)
	cmd.Env = append(os.Environ(), "HOME="+home, "WIRESHARK_CONFIG_DIR="+home, "XDG_CONFIG_HOME=")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("tshark: %v\n%s", err, &stderr)
	}
	var packets []Dissection
	for line := range strings.Lines(string(out)) {
		d := Dissection{}
		for i, value := range strings.SplitN(strings.TrimSuffix(line, "\n"), "\x1f", len(columns)) {
			d[columns[i]] = value
		}
		packets = append(packets, d)
		if d["_ws.malformed"] != "" || objections.MatchString(d["_ws.expert.group"]) {
			t.Errorf("tshark objects to packet %d (%s): %s", len(packets), d["_ws.col.Info"], d["_ws.expert.message"])
		}
	}
	return packets
}
