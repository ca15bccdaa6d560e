package orchestrator

import (
	"context"

	"ltebench/internal/rigapi"
	"ltebench/results/journal"
)

// A plan refers to a cell's figures as $cell3.earfcn, since they depend on the bench.
const (
	pciField    = "pci"
	earfcnField = "earfcn"
	tacField    = "tac"
)

func cellName(cell string) string { return "cell" + cell }

func (c *compiler) declareCells() {
	for _, cell := range c.plan.Initial.Cells() {
		c.names[cellName(cell)] = fieldKinds{pciField: journal.NumberKind, earfcnField: journal.NumberKind, tacField: journal.NumberKind}
	}
}

// startRadio puts the cells on air behind maximum attenuation.
func (a *attempt) startRadio(ctx context.Context, w *rigapi.Warning) error {
	cells, err := a.rig.Radio.Start(ctx, a.setup, w)
	for _, c := range cells {
		a.name(cellName(c.Name), journal.Fields{
			pciField: journal.Number(float64(c.PCI)), earfcnField: journal.Number(float64(c.EARFCN)), tacField: journal.Number(float64(c.TAC)),
		})
	}
	return err
}

// sampleReports turns measurement reports into RF metrics, until ctx ends.
func (a *attempt) sampleReports(ctx context.Context) {
	for seq := a.began; ; {
		e, err := a.journal.Wait(ctx, seq, isMessage(journal.RRC, measurementReport))
		if err != nil {
			return
		}
		seq = e.Seq
		fields := e.Message.Fields
		sample := func(cell, prefix string) {
			s := &journal.Sample{Source: journal.FromReport, Cell: cell, Values: map[journal.Metric]float64{}}
			for _, metric := range []journal.Metric{journal.RSRP, journal.RSRQ} {
				if value, ok := fields[prefix+string(metric)]; ok {
					s.Values[metric] = value.Float()
				}
			}
			a.journal.Append(journal.Event{Sample: s})
		}
		sample(e.Message.Cell, "")
		for _, cell := range a.setup.Cells {
			if pci, reported := fields["neighbour_pci"]; reported && pci == a.lookUp(cellName(cell))[pciField] {
				sample(cell, "neighbour_")
			}
		}
	}
}
