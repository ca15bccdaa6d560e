package sdr

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/host/child/srslog"
)

func TestTraceFollowsTheDeviceFromCellToCell(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cells []string
		tr := &trace{cells: []string{"1", "2"}, deliver: func(p PDU) { cells = append(cells, p.Cell) }}
		access := func(carrier int, rnti uint16) { tr.accesses.console(strings.TrimSpace(rach(carrier, rnti))) }
		log := func(text string) { tr.heading(srslog.Entry{Layer: "RRC", Text: text}) }
		expect := func(what, cell string, srb int, rnti uint16) {
			t.Helper()
			cells = nil
			log(fmt.Sprintf("Rx SRB%d PDU, rnti=%#x - x (1 B)", srb, rnti))
			if tr.dump("    0000: 00"); !slices.Equal(cells, []string{cell}) {
				t.Errorf("%s: in cells %q, want %q", what, cells, cell)
			}
		}
		expect("without a random access", "", 0, 0x45)

		time.AfterFunc(consoleLag/2, func() { access(0, 0x46) })
		expect("while the console lags", "1", 0, 0x46)

		access(1, 0x47)
		expect("after a stray preamble in the other cell", "1", 1, 0x46)

		log("UE performing handover updated its temp-crnti=0x47 to rnti=0x46")
		log("Removed user rnti=0x47")
		expect("after a handover", "2", 1, 0x46)

		access(0, 0x48)
		expect("re-establishing", "1", 0, 0x48)
		log("Removed user rnti=0x46")

		access(0, 0x49)
		expect("arriving from another eNB, with an RNTI that is free again", "1", 1, 0x46)
	})
}
