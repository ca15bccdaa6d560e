package rig

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/lock"
	"ltebench/results/journal"
)

func TestLockKnowsAnInstrumentByItsOtherNames(t *testing.T) {
	host := HostAt(t.TempDir())
	node, link := filepath.Join(host.Root, "ttyUSB2"), filepath.Join(host.Root, "by-id")
	if err := errors.Join(os.WriteFile(node, nil, 0o600), os.Symlink(node, link)); err != nil {
		t.Fatal(err)
	}
	module := func(port string) *benchfile.File {
		return &benchfile.File{Rig: journal.Hardware, DUT: benchfile.DUT{ATPort: port}}
	}
	unit := func(url string) *benchfile.File {
		return &benchfile.File{Rig: journal.Hardware, Attenuators: []benchfile.Attenuator{{Device: url}}}
	}
	for i, c := range []struct {
		first, second *benchfile.File
		same          bool
	}{
		{module(link), module(node), true},
		{module(link), module(node + "0"), false},
		{unit("adaura+serial://" + node), unit("adaura+serial://" + link), true},
		{unit("minicircuits+http://att.example:80/"), unit("minicircuits+telnet://att.example"), true},
		{unit("minicircuits+http://att.example:8080"), unit("minicircuits+http://att.example"), false},
	} {
		held, err := host.Lock(t.Context(), c.first, "first")
		if err != nil {
			t.Fatal(err)
		}
		second, err := host.Lock(t.Context(), c.second, "second")
		if _, refused := errors.AsType[*lock.HeldError](err); refused != c.same {
			t.Errorf("case %d: %v", i, err)
		}
		if _ = held.Close(); err == nil {
			_ = second.Close()
		}
	}
}
