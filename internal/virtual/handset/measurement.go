package handset

import (
	"cmp"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/loop"
)

// measurementPeriod is that of TS 36.133 clause 8.1.2.2.
const measurementPeriod = 200 * time.Millisecond

// measurement is one measurement identity (TS 36.331 clause 5.5).
type measurement struct {
	id     uint8
	earfcn rf.EARFCN
	rrc.ReportConfig
	triggered []*air.Cell
	waiting   *loop.Timer // for the time to trigger
}

// configure takes identities whose object and report come in the same message.
func (c *connection) configure(m *rrc.MeasConfig) {
	for _, id := range m.IDs {
		object := slices.IndexFunc(m.Objects, func(o rrc.MeasObject) bool { return o.ID == id.Object })
		report := slices.IndexFunc(m.Reports, func(r rrc.ReportConfig) bool { return r.ID == id.Report })
		c.measurements = slices.DeleteFunc(c.measurements, func(old *measurement) bool { return old.id == id.ID })
		if object >= 0 && report >= 0 {
			c.measurements = append(c.measurements, &measurement{id: id.ID, earfcn: m.Objects[object].EARFCN, ReportConfig: m.Reports[report]})
		}
	}
}

// moveMeasurements swaps the two frequencies' objects (clause 5.5.6.1).
func (c *connection) moveMeasurements(from, to rf.EARFCN) {
	for _, m := range c.measurements {
		m.triggered = nil
		switch m.earfcn {
		case from:
			m.earfcn = to
		case to:
			m.earfcn = from
		}
	}
}

func (h *Handset) measureSoon() {
	c := h.connection
	for _, m := range c.measurements {
		if !m.waiting.Pending() {
			m.waiting = h.after(measurementPeriod+m.TimeToTrigger, func() {
				if h.connection == c && c.recovery == nil && slices.Contains(c.measurements, m) {
					h.report(m)
				}
			})
		}
	}
}

// margin is how far a cell is beyond the event's threshold (clauses 5.5.4.3 and 5.5.4.4).
func (h *Handset) margin(m *measurement, c *air.Cell) (margin rf.DB, applies bool) {
	serving := h.measureCell(h.cell).RSRP
	if m.Event == rrc.A2 {
		return m.Threshold.Above(serving), c == h.cell && c.EARFCN == m.earfcn
	}
	return h.measureCell(c).RSRP.Above(serving) - m.Offset, m.Event == rrc.A3 && c != h.cell && c.EARFCN == m.earfcn
}

func (h *Handset) report(m *measurement) {
	before, entered := m.triggered, false
	m.triggered = nil
	for _, c := range h.Air.Cells() {
		was := slices.Contains(before, c)
		if margin, applies := h.margin(m, c); applies && (margin > m.Hysteresis || was && margin >= -m.Hysteresis) {
			m.triggered, entered = append(m.triggered, c), entered || !was
		}
	}
	if !entered && (!m.ReportOnLeave || len(m.triggered) == len(before)) || h.has(noMeasurementReport) {
		return
	}
	result := func(c *air.Cell) rrc.MeasResult {
		measured := h.measureCell(c)
		return rrc.MeasResult{RSRP: &measured.RSRP, RSRQ: &measured.RSRQ}
	}
	report := &rrc.MeasurementReport{MeasID: m.id, Serving: result(h.cell)}
	slices.SortFunc(m.triggered, func(a, b *air.Cell) int { return cmp.Compare(b.EPRE(), a.EPRE()) })
	for _, c := range m.triggered {
		if c != h.cell {
			report.Neighbours = append(report.Neighbours, rrc.NeighbourResult{PCI: c.PCI, MeasResult: result(c)})
		}
	}
	h.sendRRC(report)
}
