package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/config/knownfile"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rig"
	"ltebench/internal/run/diff"
	"ltebench/internal/run/report"
	"ltebench/results"
	"ltebench/testplans"
)

func addFiles(f *testing.F, pattern string) {
	f.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		f.Fatalf("no seeds in %s", pattern)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(data))
	}
}

// FuzzPlan goes as far as a run does before it touches the rig.
func FuzzPlan(f *testing.F) {
	addFiles(f, "../../testplans/*/*.yaml")
	catalogue, err := testplans.Open()
	if err != nil {
		f.Fatal(err)
	}
	var benches []*benchfile.File
	for _, name := range benchfile.BuiltIn() {
		file, err := benchfile.Load(name)
		if err != nil {
			f.Fatal(err)
		}
		benches = append(benches, file)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := catalogue.Load(write(t, "p.yaml", text))
		if err != nil {
			wantPlace(t, err)
			return
		}
		cases, err := compile(p)
		wantPlace(t, err)
		for _, c := range cases {
			for _, file := range benches {
				c.Assess(rig.Describe(file))
			}
		}
	})
}

// FuzzBenchFile also reads each text as a calibration, and as known failures.
func FuzzBenchFile(f *testing.F) {
	addFiles(f, "testdata/format1/*.yaml")
	cases, err := loadCases("smoke/attach", "smoke/s1-handover")
	if err != nil {
		f.Fatal(err)
	}
	name := filepath.Join(f.TempDir(), "b.yaml")
	f.Fuzz(func(t *testing.T, text string) {
		root, err := yamlfile.Parse(name, []byte(text))
		if err != nil {
			return
		}
		_, err = benchfile.ReadCalibrations(root)
		wantPlace(t, err)
		_, err = knownfile.FromNode(root)
		wantPlace(t, err)
		file, err := benchfile.FromNode(root)
		if wantPlace(t, err); err == nil {
			for _, c := range cases {
				c.Assess(rig.Describe(file))
			}
		}
	})
}

// FuzzJournal is for the readers that look deeper into events than results.Load does.
func FuzzJournal(f *testing.F) {
	addFiles(f, "../../results/testdata/*/*/"+results.JournalFile)
	f.Fuzz(func(t *testing.T, text string) {
		dir := filepath.Dir(write(t, results.JournalFile, text))
		_, _ = diff.Read(dir)
		if r, err := report.Read(dir); err == nil {
			if err := r.WriteHTML(io.Discard); err != nil {
				t.Error(err)
			}
		}
	})
}

func wantPlace(t *testing.T, err error) {
	t.Helper()
	if err != nil && !strings.Contains(err.Error(), ".yaml") {
		t.Errorf("the error names no file: %v", err)
	}
}
