// Package testcell has the default cells of TS 36.508, which plans name by number.
package testcell

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"ltebench/hw/rf"
)

// MinSuitable is q-RxLevMin of TS 36.508: no device camps on a weaker cell.
const MinSuitable rf.DBm = -106

// Frequency is a signalling test frequency of TS 36.508 clause 6.2.3.
type Frequency uint8

// F1 is the middle of the band, F2 its top, and F5 the middle of a second band.
// F8 is a UTRAN carrier.
const (
	F1 Frequency = 1
	F2 Frequency = 2
	F5 Frequency = 5
	F8 Frequency = 8
)

type defaultCell struct {
	frequency Frequency
	pci       uint16
	identity  uint32
	tac       uint16
	root      uint16
}

// TS 36.508 clause 4.4.2, with the root sequences for FDD.
var defaultCells = map[string]defaultCell{
	"1":  {F1, 0, 0x100, 1, 22},
	"2":  {F1, 2, 0x102, 1, 86},
	"3":  {F2, 3, 0x203, 1, 22},
	"4":  {F1, 4, 0x304, 1, 150},
	"5":  {F8, 100, 0x405, 1, 0}, // its scrambling code and location area
	"10": {F5, 10, 0x50a, 1, 22},
	"11": {F1, 11, 0x60b, 2, 214},
	"23": {F2, 23, 0x617, 2, 150},
}

// Names lists the cells, in the order of their numbers.
func Names() []string {
	return slices.SortedFunc(maps.Keys(defaultCells), func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
}

// IsUTRAN is true of Cell 5.
func IsUTRAN(name string) bool { return defaultCells[name].frequency == F8 }

// Default returns a cell of a plan, all but its EARFCN, which follows from the
// Frequency and the bench's band. The name must be one of Names.
func Default(name string) (rf.Cell, Frequency) {
	c := defaultCells[name]
	return rf.Cell{Name: name, PCI: c.pci, Identity: c.identity, TAC: c.tac, RootSequence: c.root}, c.frequency
}
