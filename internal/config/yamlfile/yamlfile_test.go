package yamlfile

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	utf "golang.org/x/text/encoding/unicode"

	"ltebench/hw/rf"
)

type sample struct {
	ID    string         `yaml:"id,required"`
	Level rf.Level       `yaml:"level"`
	Count uint8          `yaml:"max_count"`
	Wait  time.Duration  `yaml:"wait"`
	On    bool           `yaml:"on"`
	Tags  []string       `yaml:"tags"`
	Ports map[string]int `yaml:"ports"`
}

func load(text string) (s sample, err error) {
	root, err := Parse("f.yaml", []byte(text))
	if err == nil {
		err = root.Decode(&s)
	}
	return s, err
}

func TestSavedFormsReadAlike(t *testing.T) {
	const clean = "id: 15.10\nlevel: Off\nmax_count: 010\nwait: 90s\non: true\ntags: [00101]\nports: {a: 16}\n"
	want := sample{ID: "15.10", Count: 10, Wait: 90 * time.Second, On: true, Tags: []string{"00101"}, Ports: map[string]int{"a": 16}}
	encode := func(e utf.Endianness) string {
		text, _ := utf.UTF16(e, utf.UseBOM).NewEncoder().String(clean)
		return text
	}
	for name, text := range map[string]string{
		"clean":      clean,
		"BOM":        "\ufeff" + clean,
		"UTF-16 LE":  encode(utf.LittleEndian),
		"UTF-16 BE":  encode(utf.BigEndian),
		"CR LF":      strings.ReplaceAll(clean, "\n", " \t\r\n"),
		"CR":         strings.ReplaceAll(clean, "\n", "\r"),
		"hard space": strings.ReplaceAll(clean, " ", "\u00a0"),
		"markers":    "%YAML 1.2\n---\n# hello\n" + clean + "...\n",
		"by hand":    "ID: '15.10'\nLevel: OFF\nMax-Count: 10.0\nwait: 1.5 min\non: Yes\ntags: 00101\nports: {a: 0x10}",
		"alias":      strings.Replace(strings.Replace(clean, "[00101]", "[&x 00101]", 1), "{a: 16}", "{a: &y 16, b: *y}", 1),
	} {
		got, err := load(text)
		if name == "alias" && got.Ports["b"] == 16 {
			delete(got.Ports, "b")
		}
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestAccentsAreComposed(t *testing.T) {
	if s, err := load("id: Pru\u0308fplatz\n"); err != nil || s.ID != "Prüfplatz" {
		t.Errorf("%+q, %v", s.ID, err)
	}
}

func TestErrorsNameTheLineAndTheRemedy(t *testing.T) {
	bomb := "id: x\na0: &a0 [x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d, *a%[2]d, *a%[2]d]\n", i, i-1)
	}
	wordy := "id: &a " + strings.Repeat("x", 100_000) + "\ntags: [" + strings.Repeat("*a, ", 30) + "]\n"
	var wide strings.Builder
	for i := range 2 * maxKeys {
		fmt.Fprintf(&wide, "k%d:\n  - a: 1\n", i)
	}
	for text, want := range map[string]string{
		wordy:                          "f.yaml:1: more than 2 MiB of text",
		wide.String():                  "f.yaml:2001: more than 1000 keys",
		"":                             "f.yaml: the file is empty",
		"# only this\n":                "f.yaml: the file is empty",
		"level: -85\n":                 `f.yaml:1: "id" is missing`,
		"id: x\nlevle: -85\n":          `f.yaml:2: unknown key "levle": did you mean "level"?`,
		"id: x\nports:a: 1":            "put a space after the colon",
		"id: x\nlevel: 85\n":           "f.yaml:2: level: \"85\" is far above any cell level",
		"id: x\nlevel:\n":              "f.yaml:2: level has no value",
		"id: x\nwait: 10\n":            "f.yaml:2: wait: \"10\" is not a length of time",
		"id: x\nwait: -1s\n":           "not a length of time",
		"id: x\nmax_count: 256\n":      "f.yaml:2: max_count: 256 is out of range",
		"id: x\nmax_count: -1\n":       "out of range",
		"id: x\nmax_count: 1,5\n":      "not a whole number",
		"id: x\non: maybe\n":           "write true or false",
		"id: x\n\nID: y\n":             `f.yaml:3: "ID" was already given on line 1`,
		"id: [a]\n":                    "id needs a single value, not a list",
		"id: x\nports: 3\n":            "ports needs keys and values",
		"id: x\nports:\n\ta: 1\n":      "f.yaml:3: this line is indented with a tab",
		"id: x\ntags: [a, b\n":         "f.yaml:2: ",
		"id: x\n---\nid: y\n":          "f.yaml:3: a second document",
		"id: x\ntags: caf\xe9\n":       "f.yaml:2: this line is not UTF-8",
		"i\x00d\x00":                   "save the file as UTF-8",
		"id: \x1b[2J\n":                "control character",
		"id: *nothing\n":               "no &nothing comes before",
		"id: !!binary eA==\n":          "tags are not read",
		"id: &a [*a]\n":                "nested more than",
		strings.Repeat("[", 100_000):   "nested more than",
		strings.Repeat("- ", 50_000):   "nested more than",
		strings.Repeat("#", MaxSize+1): "larger than 512 KiB",
		bomb:                           "more than 20000 values",
	} {
		if _, err := load(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: %v, want %s", text, err, want)
		}
	}
}

func TestKeysAreCountedForEachMapping(t *testing.T) {
	if _, err := Parse("f.yaml", []byte("steps:\n"+strings.Repeat("- a: 1\n  b: {c: 2}\n", 2*maxKeys))); err != nil {
		t.Error(err)
	}
}

func TestCheckFormat(t *testing.T) {
	for text, want := range map[string]string{
		"a: 1": `start the file with "format: 1"`, "format: 2": "upgrade bench", "format: one": "whole number", "- a": "needs keys",
	} {
		root, _ := Parse("f.yaml", []byte(text))
		if err := CheckFormat(root, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"id: x\ntags: [a, {b: c}]\n", "? a\n: |\n  b\n", "a: &b\n- *b", "{a, b: , }"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := load(text); err != nil && !strings.HasPrefix(err.Error(), "f.yaml") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
