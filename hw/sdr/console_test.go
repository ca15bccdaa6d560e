package sdr

import (
	"strings"
	"testing"

	"ltebench/hw/rf"
	"ltebench/internal/host/child/srslog"
	"ltebench/results/journal"
)

func FuzzConsole(f *testing.F) {
	f.Add("Built in Release mode using commit 1fab3df86 on branch master.\n==== eNodeB started ===\nRF status: O=1, U=2, L=3\n" +
		"RACH:  tti=341, cc=1, pci=2, preamble=3, offset=0, temp_crnti=0x46\nRemoved user rnti=0x46\nRF 0 PAPR = 9")
	f.Add("{\n" + `"type": "metrics", "cell_list": [{"cell_container": {"carrier_id": 0, "ue_list": [{"ue_container": {"dl_cqi": 15, "ul_snr": 20}}]}}]` + "\n}")
	f.Fuzz(func(t *testing.T, output string) {
		cells := []rf.Cell{{Name: "1"}}
		check := func(s journal.Sample) {
			if s.Cell != "1" {
				t.Errorf("a sample of no cell: %+v", s)
			}
		}
		e := &ENB{config: Config{Cells: cells, OnSample: check}, markStarted: func() {}}
		e.trace.cells, e.health.fail = []string{"1"}, func(error) {}
		metrics := srslog.Metrics(func(r report) {
			for _, s := range r.samples(cells) {
				check(s)
			}
		})
		for line := range strings.SplitSeq(output, "\n") {
			e.onConsole(line)
			metrics(line)
		}
	})
}
