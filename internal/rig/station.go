package rig

import (
	"slices"
	"strings"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/results/journal"
)

// station is one eNB of a case. Its cell i is on RF port i.
type station struct {
	radio      string
	cells      []placed
	neighbours []rf.Cell // of the other stations
	// These are for an eNB that takes no orders.
	measure  *rigapi.Measure
	handOver bool
}

type placed struct {
	rf.Cell
	config    cellconfig.Config
	path      int
	epreAt0dB rf.DBm
	moved     bool // out of the eNB that TS 36.508 gives it
}

func (s station) bareCells() (cells []rf.Cell) {
	for _, c := range s.cells {
		cells = append(cells, c.Cell)
	}
	return cells
}

func cellsOf(stations []station) (cells []rf.Cell) {
	for _, s := range stations {
		cells = append(cells, s.bareCells()...)
	}
	return cells
}

// find returns a cell that is among the stations'.
func find(stations []station, name string) placed {
	for _, s := range stations {
		if i := slices.IndexFunc(s.cells, func(c placed) bool { return c.Name == name }); i >= 0 {
			return s.cells[i]
		}
	}
	panic("cell " + name + " was not placed")
}

// group puts cells with one eNB id in one station, if they may share it. A cell that may not gets a new id.
func group(cells []placed, setup rigapi.Setup, share func(a, b placed) bool) (stations []station) {
	const firstSpareID = 0x100
	for _, c := range cells {
		i := slices.IndexFunc(stations, func(s station) bool { return s.cells[0].ENBID() == c.ENBID() })
		if i >= 0 && !share(stations[i].cells[0], c) {
			i, c.moved, c.Identity = -1, true, (firstSpareID+uint32(c.PCI))<<8|c.Identity&0xff
		}
		if i < 0 {
			i, stations = len(stations), append(stations, station{measure: setup.Measure, handOver: setup.HandOver})
		}
		stations[i].cells = append(stations[i].cells, c)
	}
	for i := range stations {
		stations[i].neighbours = cellsOf(slices.Concat(stations[:i], stations[i+1:]))
	}
	return stations
}

func movedCells(stations []station) (names []string) {
	for _, s := range stations {
		if s.cells[0].moved {
			names = append(names, s.cells[0].Name)
		}
	}
	return names
}

func differences(stations []station) []journal.Difference {
	moved := movedCells(stations)
	if len(moved) == 0 {
		return nil
	}
	return []journal.Difference{{
		What:       "Cell " + strings.Join(moved, " and Cell ") + " is on an eNB of its own, with another identity",
		Unverified: "mobility within one eNB",
	}}
}
