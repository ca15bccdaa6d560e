// Package knownfile reads a file of known failures. docs/nightly.md is the reference.
package knownfile

import (
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/results/journal"
)

// Format is the newest version of the file.
const Format = 1

type entry struct {
	yamlfile.Pos
	Case     string `yaml:"case,required"`
	Step     string `yaml:"step"`
	Firmware string `yaml:"firmware"`
	Reason   string `yaml:"reason,required"`
}

// Known is an entry, and where it stands.
type Known struct {
	journal.KnownFailure
	At yamlfile.Pos
}

// Read reads the file at path.
func Read(path string) ([]Known, error) {
	root, err := yamlfile.Read(path)
	if err != nil {
		return nil, err
	}
	return FromNode(root)
}

// FromNode reads a file that is already parsed.
func FromNode(root *yamlfile.Node) (known []Known, err error) {
	if err := yamlfile.CheckFormat(root, Format); err != nil {
		return nil, err
	}
	// The list may be left empty once the last failure has been fixed.
	if list := root.Get("known_failures"); list != nil && list.Kind == yamlfile.Empty {
		root = root.Without("known_failures")
	}
	var file struct {
		Format  int     `yaml:"format"`
		Entries []entry `yaml:"known_failures"`
	}
	if err := root.Decode(&file); err != nil {
		return nil, err
	}
	for _, e := range file.Entries {
		if strings.TrimSpace(e.Case) == "" || strings.TrimSpace(e.Reason) == "" {
			return nil, e.Errorf("a known failure needs its case and a reason, such as a bug's number")
		}
		known = append(known, Known{journal.KnownFailure{Case: e.Case, Step: e.Step, Firmware: e.Firmware, Reason: e.Reason}, e.Pos})
	}
	return known, nil
}
