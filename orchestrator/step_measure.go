package orchestrator

import (
	"context"
	"fmt"
	"math"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
)

func init() { define[measureStep]("measure", measurement) }

// measureStep sets a measurement up.
type measureStep struct {
	rigapi.Measure
	checked bool // the device's answer has a verdict
}

func (m *measureStep) String() string {
	text := fmt.Sprintf("the set-up of event %s on the frequency of Cell %s", m.Event, m.Cell)
	if m.Event == rigapi.A2 {
		text += " below " + m.Threshold.String()
	} else if m.Offset != 0 {
		text += " with an offset of " + m.Offset.String()
	}
	return text + " to complete"
}

func (m *measureStep) compile(c *compiler, s *step) error {
	halves := func(db, least, most rf.DB) bool { return db >= least && db <= most && math.Mod(float64(db), 0.5) == 0 }
	switch {
	case m.Cell == "":
		return s.Args.Errorf("say on which frequency to measure: add cell, with a cell that is on it")
	case m.Event == rigapi.A2 && (m.Threshold < -140 || m.Threshold > -44 || m.Offset != 0 || m.ReportOnLeave):
		return s.Args.Errorf("event A2 takes a threshold from -140 to -44 dBm, and no offset or report_on_leave")
	case math.Mod(float64(m.Threshold), 1) != 0:
		return s.Args.Errorf("threshold goes in steps of 1 dB: round it")
	case m.Event == rigapi.A3 && m.Threshold != 0:
		return s.Args.Errorf("event A3 takes an offset, and no threshold")
	case !halves(m.Offset, -15, 15) || !halves(m.Hysteresis, 0, 15):
		return s.Args.Errorf("offset goes from -15 to 15 dB and hysteresis from 0 to 15 dB, in steps of 0.5")
	}
	m.checked = s.Mark != ""
	return c.acts(s, m.Cell)
}

func (m *measureStep) survey(s *survey) {
	if s.bench.Can(ability.TakesOrders) {
		return
	}
	s.need(ability.HandsOverOnReport)
	if first := s.setup.Measure; m.checked || first != nil && *first != m.Measure {
		s.need(ability.TakesOrders)
	}
	s.setup.Measure = &m.Measure
	s.differ("the eNB configures the measurement as each connection starts", "that the device takes it in a later reconfiguration")
}

func (m *measureStep) run(ctx context.Context, f *flow) (string, error) {
	if !f.rig.Can(ability.TakesOrders) {
		return "it was set up with the connection", f.needConnection()
	}
	return f.reconfigure(ctx, rigapi.Reconfiguration{Measure: &m.Measure})
}
