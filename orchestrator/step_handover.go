package orchestrator

import (
	"context"
	"errors"
	"slices"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() { define[handoverStep]("handover", measurement) }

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
