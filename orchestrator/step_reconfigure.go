package orchestrator

import (
	"context"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
)

// Each of these steps is an RRCConnectionReconfiguration and the device's answer, as are measure and handover.
func init() {
	define[addSCellStep]("add_scell", measurement)
	define[releaseStep]("release", measurement)
}

const (
	reconfiguration         = "RRCConnectionReconfiguration"
	reconfigurationComplete = "RRCConnectionReconfigurationComplete"
	measurementReport       = "MeasurementReport"
)

func sameFrequency(a, b string) bool {
	_, ofA := testcell.Default(a)
	_, ofB := testcell.Default(b)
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
	if r.What == theSCell {
		return "the release of the SCell to complete"
	}
	return "the release of the dedicated radio bearer to complete"
}

func (r *releaseStep) compile(c *compiler, s *step) error { return c.acts(s) }

func (r *releaseStep) survey(s *survey) { s.need(ability.TakesOrders) }

func (r *releaseStep) run(ctx context.Context, f *flow) (string, error) {
	return f.reconfigure(ctx, rigapi.Reconfiguration{ReleaseSCell: r.What == theSCell, ReleaseDRB: r.What == theDRB})
}
