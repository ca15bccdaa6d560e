package handset

import (
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/loop"
)

const (
	searchTime = 1500 * time.Millisecond
	// reselectTime is how long a better cell must stay better (TS 36.304 clause 5.2.4.6).
	reselectTime = time.Second
	// outOfServiceTime is how long it looks before it gives up (TS 36.133 clause 4.2.2.1).
	outOfServiceTime = 10 * time.Second
	// mbmsPriority lies above the eight that a network can give (TS 36.304 clause 5.2.4.1).
	mbmsPriority = 8
)

// camping is the state of cell selection (TS 36.304).
type camping struct {
	cell *air.Cell // nil while it has none
	system
	outOfService bool
	evaluation   *loop.Timer
	givingUp     *loop.Timer
	rereading    *loop.Timer
}

// arrival is how the handset came to a cell.
type arrival uint8

const (
	selection arrival = iota
	reselection
	handover
	reestablishment
)

// Retune implements air.Terminal.
func (h *Handset) Retune() {
	switch {
	case !h.on:
	case h.connection != nil:
		h.monitor()
	case h.evaluation.Pending():
	case h.cell == nil:
		h.evaluation = h.after(searchTime, h.evaluate)
	default:
		h.evaluation = h.after(reselectTime, h.evaluate)
	}
}

func (h *Handset) evaluate() {
	if h.connection != nil || h.outOfService && h.has(stopsSearching) || h.prefersUTRAN() {
		return
	}
	best, how := h.strongestSuitable(), selection
	if h.cell != nil && h.suitable(h.cell) {
		best, how = h.reselect(), reselection
	}
	switch best {
	case h.cell:
	case nil:
		h.cell, h.system = nil, system{}
		h.givingUp = h.after(outOfServiceTime, func() {
			h.outOfService = true
			h.reportRegistration()
		})
	default:
		h.camp(best, how)
		h.register()
		h.reportRegistration()
		h.Retune() // the new cell has priorities of its own
	}
}

func (h *Handset) camp(cell *air.Cell, how arrival) {
	h.givingUp.Stop()
	h.rereading.Stop()
	h.cell, h.system, h.outOfService = cell, readSystem(cell), false
	if !h.has(noWarningsOnCamping) {
		h.acquireWarnings(true, true)
	}
	h.arriveForMBMS(how)
}

func (h *Handset) suitable(c *air.Cell) bool {
	sib1 := readSIB1(c)
	return h.Air.Reaches(c) && sib1 != nil && !sib1.Barred && c.EPRE() > sib1.QRxLevMin && slices.ContainsFunc(sib1.PLMNs, h.mayUse)
}

func (h *Handset) strongestSuitable() (best *air.Cell) {
	for _, c := range h.Air.Cells() {
		if h.suitable(c) && (best == nil || c.EPRE() > best.EPRE()) {
			best = c
		}
	}
	return best
}

// reselect goes by priority, and within one by rank (TS 36.304 clauses 5.2.4.5
// and 5.2.4.6). The serving cell wins a tie.
func (h *Handset) reselect() *air.Cell {
	if h.has(neverReselects) {
		return h.cell
	}
	own, _ := h.priorityOf(h.cell)
	best, bestPriority, bestRank := h.cell, own, h.cell.EPRE().Plus(h.reselection.QHyst)
	if h.cell.EPRE().Above(h.sib1.QRxLevMin) < h.reselection.ThreshServingLow {
		bestPriority = -1 // any other will do
	}
	for _, c := range h.Air.Cells() {
		priority, known := h.priorityOf(c)
		carrier, _ := h.carrier(c.EARFCN)
		var threshold rf.DB
		if priority > own {
			threshold = carrier.ThreshXHigh
		} else if priority < own {
			threshold = carrier.ThreshXLow
		}
		if !known || c == h.cell || !h.suitable(c) || c.EPRE().Above(h.sib1.QRxLevMin) <= threshold {
			continue
		}
		if priority > bestPriority || priority == bestPriority && c.EPRE() > bestRank {
			best, bestPriority, bestRank = c, priority, c.EPRE()
		}
	}
	return best
}

// priorityOf is not known for a frequency that the serving cell does not list.
func (h *Handset) priorityOf(c *air.Cell) (priority int, known bool) {
	carrier, listed := h.carrier(c.EARFCN)
	switch {
	case slices.Contains(h.frequenciesOfInterest(), c.EARFCN) && readSystem(c).area != nil && !h.has(ignoresMBMSFrequency):
		return mbmsPriority, true
	case c.EARFCN == h.cell.EARFCN:
		return int(h.reselection.Priority), true
	case listed && carrier.Priority != nil:
		return int(*carrier.Priority), true
	}
	return 0, false
}

// mayUse lets the test USIM roam on any test network.
func (*Handset) mayUse(p rf.PLMN) bool { return p.IsTest() }

// measure returns what the handset reports of its cell.
func (h *Handset) measure() (air.Measurement, bool) {
	if h.cell == nil || h.onUTRAN() || !h.Air.Reaches(h.cell) {
		return air.Measurement{}, false
	}
	return h.measureCell(h.cell), true
}

func (h *Handset) measureCell(c *air.Cell) air.Measurement {
	m := h.Air.Measure(c)
	if h.has(compressedRSRP) {
		const pivot rf.DBm = -85
		m.RSRP = pivot.Plus(m.RSRP.Above(pivot) / 2)
	}
	return m
}
