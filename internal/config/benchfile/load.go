package benchfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/results/journal"
)

// BuiltIn names the benches that need no file.
func BuiltIn() []string { return []string{"virtual", "virtual-srsenb", "soft-rf"} }

// Load reads a built-in bench, or else the file with that name.
func Load(name string) (*File, error) {
	root, err := read(name)
	if err != nil {
		return nil, err
	}
	return FromNode(root)
}

func read(name string) (*yamlfile.Node, error) {
	builtIn := map[string]string{
		"virtual":        "rig: virtual",
		"virtual-srsenb": "rig: virtual, radios: [{name: a, enb: srsenb}]",
		"soft-rf":        "rig: soft-rf",
	}
	if keys, ok := builtIn[name]; ok {
		return yamlfile.Parse(name, fmt.Appendf(nil, "{format: 1, name: %s, %s}", name, keys))
	}
	if _, err := os.Lstat(name); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no bench file %s: name one, or use %s", name, strings.Join(BuiltIn(), ", "))
	}
	return yamlfile.Read(name)
}

type rigName journal.Rig

func (r *rigName) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(r, text, rigName(journal.Hardware), rigName(journal.SoftRF), rigName(journal.Virtual))
}

// FromNode reads a bench file that is already parsed.
func FromNode(root *yamlfile.Node) (*File, error) {
	if err := yamlfile.CheckFormat(root, Format); err != nil {
		return nil, err
	}
	rig := rigName(journal.Hardware)
	if n := root.Get("rig"); n != nil {
		if err := n.Decode(&rig); err != nil {
			return nil, err
		}
	}
	f := defaults(journal.Rig(rig), root.Pos)
	declared := f.DUT.PICS
	f.DUT.PICS = nil
	if err := root.Without("rig").Decode(f); err != nil {
		return nil, err
	}
	if f.DUT.PICS == nil {
		f.DUT.PICS = declared
	}
	f.resolvePaths()
	checkRig := f.checkModel
	if f.Rig == journal.Hardware {
		checkRig = f.checkHardware
	}
	if err := f.checkCommon(root); err != nil {
		return nil, err
	}
	if err := checkRig(root); err != nil {
		return nil, err
	}
	return f, f.loadCalibrations()
}

// resolvePaths makes a file mean the same from any working directory.
func (f *File) resolvePaths() {
	if f.DUT.ATPort != "" {
		f.DUT.ATPort = beside(f.File, f.DUT.ATPort)
	}
	// A bare name is a built-in profile, or a program on PATH.
	if strings.ContainsAny(f.DUT.Profile, "/.") {
		f.DUT.Profile = beside(f.File, f.DUT.Profile)
	}
	if adb := f.DUT.ADB; adb != nil && strings.Contains(adb.Program, "/") {
		adb.Program = beside(f.File, adb.Program)
	}
	for i, r := range f.Radios {
		if strings.Contains(r.Program, "/") {
			f.Radios[i].Program = beside(f.File, r.Program)
		}
	}
}

// beside takes a relative path from the folder of file. It keeps a leading "./",
// which tells a program from one on PATH.
func beside(file, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Dir(file) + string(filepath.Separator) + path
}
