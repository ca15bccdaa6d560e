package rig

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// hardware has a path for each name. A radio in capitals runs on its own clock.
func hardware(enb benchfile.ENB, radios ...string) layout {
	f := &benchfile.File{Rig: journal.Hardware}
	f.Network.Band, f.Network.BandwidthMHz = 7, 5
	for _, name := range radios {
		if f.Radio(name).Name == "" {
			clock := map[bool]benchfile.Clock{true: "external"}[name == strings.ToLower(name)]
			f.Radios = append(f.Radios, benchfile.Radio{Name: name, ENB: enb, SDR: &benchfile.SDR{Clock: clock}})
		}
		f.Paths = append(f.Paths, benchfile.Path{Radio: name, EPREAt0dB: new(rf.DBm(-55)), UplinkLoss: new(rf.DB(50))})
	}
	return layout{File: f}
}

// setupOf reads cells, and words for what else a case wants.
func setupOf(words string) (s rigapi.Setup) {
	for _, word := range strings.Fields(words) {
		switch word {
		case "mbms":
			s.Broadcast = map[string]cellconfig.Config{"2": {SIB13: &cellconfig.SIB13{}, MCCH: &cellconfig.MCCH{PMCH: true}}}
		case "apart":
			s.TellApart = true
		case "reestablishes":
			s.Reestablishes = true
		case "aggregated":
			s.Aggregated = true
		default:
			s.Cells = append(s.Cells, word)
		}
	}
	return s
}

func TestPlace(t *testing.T) {
	builtIn := func(name string) layout {
		f, err := benchfile.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		return layout{File: f}
	}
	narrow, high := hardware(benchfile.Srsenb, "a", "b"), hardware(benchfile.Srsenb, "a")
	narrow.Network.Band, high.Network.Band = 13, 66
	slowUSB := hardware(benchfile.Srsenb, "a", "a", "b", "b")
	slowUSB.carries = func(radio string, cells []rf.Cell) error {
		if radio == "a" && len(cells) > 1 {
			return errors.New("USB 2 is too slow")
		}
		return nil
	}
	unmeasured := hardware(benchfile.Srsenb, "a", "b")
	unmeasured.Paths[0].EPREAt0dB = nil
	for _, c := range []struct {
		layout
		cells, want string
	}{
		// Cell@EARFCN:path. The EARFCNs are those of TS 36.508 for bands 7 and 3.
		{builtIn("virtual"), "1 3 2 10", "[[1@3100:0 2@3100:2] [3@3425:1] [10@1575:3]]"},
		{hardware(benchfile.Srsenb, "a", "a", "b"), "1 2 11", "[[1@3100:0 2@3100:1] [11@3100:2]]"},
		{hardware(benchfile.Srsenb, "a", "a", "b"), "1 3", "[[1@3100:0] [3@3425:2]]"},
		{hardware(benchfile.Srsenb, "a", "a", "b"), "11 1 2", "[[11@3100:2] [1@3100:0 2@3100:1]]"},
		{slowUSB, "1 2", "[[1@3100:2 2@3100:3]]"},
		{unmeasured, "1", "[[1@3100:1]]"},
		{unmeasured, "1 11", "the level of radio a port 0 in band 7 is not known: run bench calibrate"},
		{hardware(benchfile.Srsenb, "A", "A"), "1 2", "[[1@3100:0 2@3100:1]]"},
		{hardware(benchfile.Srsenb, "a", "B"), "1 11", "common reference: cable one to radio B"},
		{hardware(benchfile.Srsenb, "A", "b", "c"), "1 11", "[[1@3100:1] [11@3100:2]]"},
		{hardware(benchfile.Srsenb, "a"), "1 2", "needs 2 cells on air at once, and the bench has paths for 1"},
		{hardware(benchfile.Srsenb, "a", "a"), "1 3", "share one oscillator"},
		{hardware(benchfile.Srsenb, "a", "b"), "1 2", "[[1@3100:0] [2@3100:1]] Cell 2 is on an eNB of its own"},
		{hardware(benchfile.Srsenb, "a", "b"), "1 2 reestablishes", "need two ports of one SDR"},
		{hardware(benchfile.Srsenb, "a", "a", "b"), "1 2 mbms", "[[1@3100:0] [2@3100:2]] Cell 2 is on an eNB of its own"},
		{hardware(benchfile.Srsenb, "a", "a", "b"), "1 2 apart", "[[1@3100:0] [2@3100:2]] Cell 2 is on an eNB of its own"},
		{hardware(benchfile.Srsenb, "a", "a", "b"), "1 2 mbms reestablishes", "could not re-establish"},
		{builtIn("virtual"), "1 2 mbms apart", "[[1@3100:0 2@3100:1]]"},
		{builtIn("virtual"), "1 3 aggregated", "[[1@3100:0] [3@3148:1]]"},
		{hardware(benchfile.Srsenb, "a"), "10", "set network.second_band"},
		{hardware(benchfile.External, "a", "a"), "1 2", "cannot configure an external eNB"},
		{builtIn("soft-rf"), "1 3", "two frequencies"},
		{hardware(benchfile.Srsenb, "a", "a"), "11 23", "share one oscillator"},
		{hardware(benchfile.Srsenb, "a", "b"), "11 23", "[[11@3100:0] [23@3425:1]] Cell 23 is on an eNB of its own"},
		{high, "1", "cannot broadcast band 66"},
		{narrow, "1 3", "band 13 has no room"},
	} {
		stations, err := c.place(setupOf(c.cells))
		var got [][]string
		for _, s := range stations {
			var cells []string
			for _, cell := range s.cells {
				cells = append(cells, fmt.Sprintf("%s@%d:%d", cell.Name, cell.EARFCN, cell.path))
			}
			got = append(got, cells)
		}
		text := fmt.Sprint(got)
		for _, d := range differences(stations) {
			text += " " + d.What
		}
		if err != nil {
			text = err.Error()
		}
		if !strings.Contains(text, c.want) {
			t.Errorf("cells %s: %s, want %s", c.cells, text, c.want)
		}
	}
}

func TestLevelWithNoUplinkIsRefused(t *testing.T) {
	l := hardware(benchfile.Srsenb, "a")
	l.Paths[0].UplinkLoss = new(rf.DB(85))
	for level, want := range map[rf.DBm]string{-85: "<nil>", -115: "<nil>", -100: "the SDR cannot hear the device"} {
		_, err := l.carry(setupOf("1"), []testplans.Row{{Name: "T0", Levels: []testplans.CellLevel{{Cell: "1", Level: rf.At(level)}}}})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: %v, want %s", level, err, want)
		}
	}
}
