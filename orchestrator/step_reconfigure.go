package orchestrator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/yamlfile"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// Each of these steps is an RRCConnectionReconfiguration and the device's answer.
func init() {
	define[measureStep]("measure", measurement)
	define[handoverStep]("handover", measurement)
	define[addSCellStep]("add_scell", measurement)
	define[releaseStep]("release", measurement)
}

const (
	reconfiguration         = "RRCConnectionReconfiguration"
	reconfigurationComplete = "RRCConnectionReconfigurationComplete"
	measurementReport       = "MeasurementReport"
)

// leftUnconnected keeps a plan that has not connected the device from failing it.
func (f *flow) leftUnconnected() error {
	if due := f.expectedState(); due != testplans.Connected && f.rig.Network.State() != testplans.Connected {
		return inconclusivef("the plan has left the device %s: connect it first, as with procedure: radio-bearers", due)
	}
	return nil
}

func (f *flow) needConnection() error {
	if f.rig.Network.State() == testplans.Connected {
		return nil
	}
	return cmp.Or[error](f.leftUnconnected(), failf("the device is not connected"))
}

// servingCell is where the device last sent RRC.
func (f *flow) servingCell() string {
	for _, e := range slices.Backward(f.journal.After(f.began)) {
		if m := e.Message; m != nil && m.Layer == journal.RRC && m.Direction == journal.Uplink {
			return m.Cell
		}
	}
	return ""
}

func sameFrequency(a, b string) bool {
	_, ofA := testplans.Cell(a)
	_, ofB := testplans.Cell(b)
	return a != "" && b != "" && ofA == ofB
}

// order has the eNB reconfigure the device. Later steps see only what follows.
func (f *flow) order(ctx context.Context, r rigapi.Reconfiguration) error {
	if err := f.needConnection(); err != nil {
		return err
	}
	// There is one SCell, and it cannot share the PCell's frequency.
	if f.scell != "" && r.AddSCell != "" || sameFrequency(f.scell, r.Target) {
		r.ReleaseSCell = true
	}
	if r.ReleaseSCell || r.AddSCell != "" {
		f.scell = r.AddSCell
	}
	f.floor = f.journal.Last()
	return f.rig.Simulator.Reconfigure(ctx, r)
}

func (f *flow) reconfigure(ctx context.Context, r rigapi.Reconfiguration) (string, error) {
	if err := f.order(ctx, r); err != nil {
		return "", err
	}
	return f.completion(ctx, "")
}

// completion waits for the answer to a reconfiguration. A device that fails one
// asks for a connection anew (TS 36.331 clauses 5.3.5.5 and 5.3.5.6), and would
// then complete the reconfiguration that brings its bearers back.
func (f *flow) completion(ctx context.Context, cell string) (string, error) {
	gaveUp := isMessage(journal.RRC, "RRCConnectionReestablishmentRequest", "RRCConnectionRequest")
	e, found, err := f.await(ctx, f.from(journal.RRC), defaultWithin, func(e journal.Event) bool {
		return gaveUp(e) || isMessage(journal.RRC, reconfigurationComplete)(e) && (cell == "" || e.Message.Cell == "" || e.Message.Cell == cell)
	})
	switch {
	case err != nil:
		return "", err
	case !found:
		return "", failf("no %s within %s", reconfigurationComplete, defaultWithin)
	case gaveUp(e):
		return "", failf("%s in place of %s", describe(e.Message), reconfigurationComplete)
	}
	f.read[journal.RRC] = e.Seq
	return describe(e.Message), nil
}

// takeNext waits for a message from the device, and uses it up.
func (f *flow) takeNext(ctx context.Context, layer journal.Layer, name string, choose func(*journal.Message) bool) (string, error) {
	e, found, err := f.await(ctx, f.from(layer), defaultWithin, func(e journal.Event) bool {
		return isMessage(layer, name)(e) && refusal(e.Message) == "" && choose(e.Message)
	})
	if err != nil {
		return "", err
	} else if !found {
		return "", failf("no %s within %s", name, defaultWithin)
	}
	f.read[layer] = e.Seq
	return describe(e.Message), nil
}

// acts refuses a step that sends something in a table that only observes.
func (c *compiler) acts(s *step, cells ...string) error {
	if c.parallel {
		return s.Args.Errorf("a parallel table only observes: move this step to the main steps")
	}
	for _, name := range cells {
		if err := c.cell(s.Args, name); err != nil {
			return err
		}
		if _, follows := s.action.(*procedureStep); testplans.IsUTRAN(name) && !follows {
			return s.Args.Errorf("the device reaches the UTRAN cell only by reselection: use a power step")
		}
	}
	return nil
}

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

// handoverStep moves the connection to another cell.
type handoverStep struct {
	Target string `yaml:"handover"`
	SCell  string `yaml:"scell"` // in place of any that there is
	timely
}

func (h *handoverStep) String() string {
	text := "a handover to Cell " + h.Target
	if h.SCell != "" {
		text += ", with Cell " + h.SCell + " as SCell,"
	}
	return text + h.timely.String() + " to complete"
}

func (h *handoverStep) compile(c *compiler, s *step) error {
	if h.Target == "" || h.SCell == h.Target {
		return s.Args.Errorf("handover takes the target cell, and scell another")
	}
	if err := c.acts(s, h.Target, h.SCell); err != nil {
		return err
	}
	if sameFrequency(h.Target, h.SCell) {
		return s.Args.Errorf("Cell %s is on the target's frequency: make a cell on another the SCell", h.SCell)
	}
	return h.timely.compile(c, s)
}

func (h *handoverStep) survey(s *survey) {
	if h.SCell != "" {
		(&addSCellStep{}).survey(s)
	}
	s.need(ability.RRCTrace)
	if s.bench.Can(ability.TakesOrders) {
		return
	}
	if m := s.setup.Measure; m == nil || m.Event != rigapi.A3 || h.Since != "" {
		s.need(ability.TakesOrders)
	}
	s.setup.HandOver = true
	s.differ("the eNB decides the handover itself, on the device's report", "the contents of the handover command")
}

func (h *handoverStep) run(ctx context.Context, f *flow) (string, error) {
	if err := h.check(f, f.journal.Now()); err != nil {
		return "", err
	}
	if slices.Contains(f.currentRow().Levels, testplans.CellLevel{Cell: h.Target}) {
		return "", inconclusivef("Cell %s is off, so no device could reach it: set a row that has it on first", h.Target)
	}
	if f.rig.Can(ability.TakesOrders) {
		if err := f.order(ctx, rigapi.Reconfiguration{Target: h.Target, AddSCell: h.SCell, ReleaseSCell: h.SCell != ""}); err != nil {
			return "", err
		}
	}
	pci := f.lookUp(cellName(h.Target))[pciField]
	command, found, err := f.await(ctx, f.from(journal.RRC), defaultWithin, func(e journal.Event) bool {
		return isMessage(journal.RRC, reconfiguration)(e) && e.Message.Fields["target_pci"] == pci
	})
	switch {
	case err != nil:
		return "", err
	case !found && !f.rig.Can(ability.TakesOrders) && !slices.ContainsFunc(f.journal.After(f.floor), isMessage(journal.RRC, measurementReport)):
		return "", inconclusivef("this eNB hands over only on a report, and none came: raise Cell %s, and expect the %s first", h.Target, measurementReport)
	case !found:
		return "", errors.New("the eNB sent no handover command")
	}
	// Over S1, the command leaves some time after the order.
	if err := h.check(f, command.Time); err != nil {
		return "", err
	}
	f.read[journal.RRC] = command.Seq
	return f.completion(ctx, h.Target)
}

// addSCellStep adds a secondary cell, which stays deactivated.
type addSCellStep struct {
	Cell string `yaml:"add_scell,required"`
}

func (a *addSCellStep) String() string {
	return "the addition of Cell " + a.Cell + " as SCell to complete"
}

func (a *addSCellStep) compile(c *compiler, s *step) error { return c.acts(s, a.Cell) }

func (a *addSCellStep) survey(s *survey) {
	s.need(ability.ConfiguresSCells)
	s.setup.Aggregated = true
}

func (a *addSCellStep) run(ctx context.Context, f *flow) (string, error) {
	if serving := f.servingCell(); sameFrequency(serving, a.Cell) {
		return "", inconclusivef("the device is on Cell %s, and can have no SCell on that frequency: name a cell on another", serving)
	}
	return f.reconfigure(ctx, rigapi.Reconfiguration{AddSCell: a.Cell})
}

type releasable string

const (
	theSCell releasable = "scell"
	theDRB   releasable = "drb"
)

func (r *releasable) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(r, text, theSCell, theDRB)
}

// releaseStep releases the SCell, or the radio bearer of the last dedicated bearer.
type releaseStep struct {
	What releasable `yaml:"release,required"`
}

func (r *releaseStep) String() string {
	return "the release of the " + map[releasable]string{theSCell: "SCell", theDRB: "dedicated radio bearer"}[r.What] + " to complete"
}

func (r *releaseStep) compile(c *compiler, s *step) error { return c.acts(s) }

func (r *releaseStep) survey(s *survey) { s.need(ability.TakesOrders) }

func (r *releaseStep) run(ctx context.Context, f *flow) (string, error) {
	return f.reconfigure(ctx, rigapi.Reconfiguration{ReleaseSCell: r.What == theSCell, ReleaseDRB: r.What == theDRB})
}
