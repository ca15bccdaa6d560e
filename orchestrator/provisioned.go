package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
)

// provisioned is what a case has changed in the device.
type provisioned struct {
	usim     map[string]string
	mo       map[string]string // nil while the nodes are the device's own
	settings []setting         // as they were; with no command if the bench could not read one
	left     []string          // what the postamble has not put back
}

// changeSetting remembers what to put back even if it fails, as the device may have changed by then.
func (a *attempt) changeSetting(ctx context.Context, s setting) error {
	was := setting{name: s.name}
	err := a.act(ctx, task.ChangingSettings, fmt.Sprintf("Set %s to %s", s.name, s.text), func(ctx context.Context) error {
		old, err := a.rig.Provisioner.Set(ctx, s.command, s.value)
		if old != nil {
			was.command, was.value = s.command, *old
		}
		return err
	})
	known := slices.ContainsFunc(a.provisioned.settings, func(other setting) bool { return other.name == s.name })
	if !known && (was.command != "" || a.operatorMayHaveActed(task.ChangingSettings, err)) {
		a.provisioned.settings = append(a.provisioned.settings, was)
	}
	return err
}

// operatorMayHaveActed also holds of one who was asked, and had not answered when the case ended with err.
func (a *attempt) operatorMayHaveActed(t task.Task, err error) bool {
	o, isOutcome := errors.AsType[*outcome](err)
	return a.byOperator(t) && (!isOutcome || o.verdict != journal.Skipped)
}

// union has the names of both, for a change that may have got part of the way.
func union(before, after map[string]string) map[string]string {
	both := maps.Clone(after)
	maps.Copy(both, before)
	return both
}

// instruction asks for contents in place of before. undo is the verb for what they lack.
func instruction(where, undo string, before, contents map[string]string) string {
	var parts []string
	if len(contents) > 0 {
		parts = append(parts, "write "+listed(contents))
	}
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if contents[name] == "" {
			parts = append(parts, undo+" "+name)
		}
	}
	return where + ", " + strings.Join(parts, "; ")
}

func (a *attempt) writeUSIM(ctx context.Context, c rigapi.Configuration) error {
	before, files := a.provisioned.usim, c.Files()
	if maps.Equal(before, files) {
		return nil
	}
	// No file is removed: a USIM must have EF_ACC.
	err := a.act(ctx, task.WritingUSIM, instruction("On the USIM", "put back", before, files), func(ctx context.Context) error { return a.rig.Provisioner.WriteUSIM(ctx, c) })
	if err == nil {
		a.provisioned.usim = files
	} else if a.operatorMayHaveActed(task.WritingUSIM, err) {
		a.provisioned.usim = union(before, files)
	}
	return err
}

// ownNodes is every node that a step can write. The device may have any, and the bench can read none.
func ownNodes() map[string]string {
	nodes := rigapi.Configuration{Home: cellconfig.NoServices, Roaming: cellconfig.NoServices, ACDC: map[string]uint8{"": 0}}.Nodes()
	for node := range nodes {
		nodes[node] = "unknown"
	}
	return nodes
}

func (a *attempt) writeMO(ctx context.Context, nodes map[string]string) error {
	before, where := a.provisioned.mo, "In the management objects"
	if before == nil {
		before, where = ownNodes(), "Note down the device's own values. Then, in the management objects"
	}
	if maps.Equal(before, nodes) {
		return nil
	}
	touched := union(before, nodes)
	err := a.act(ctx, task.WritingMO, instruction(where, "remove", before, nodes), func(ctx context.Context) error {
		a.provisioned.mo = touched // in case it fails part of the way
		for _, node := range slices.Sorted(maps.Keys(touched)) {
			if err := a.rig.Provisioner.WriteMO(ctx, node, nodes[node]); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		a.provisioned.mo = nodes
	} else if a.operatorMayHaveActed(task.WritingMO, err) {
		a.provisioned.mo = touched
	}
	return err
}

// unprovision puts back what it can, and leaves the rest to askToPutBack.
func (a *attempt) unprovision(ctx context.Context) {
	p := &a.provisioned
	undo := func(what string, byHand bool, do func() error) {
		if byHand {
			p.left = append(p.left, what)
		} else if err := do(); err != nil {
			a.note("%s could not be put back: %v", what, err)
			p.left = append(p.left, what)
		}
	}
	for _, s := range slices.Backward(p.settings) {
		undo(s.name, s.command == "", func() error {
			_, err := a.rig.Provisioner.Set(ctx, s.command, s.value)
			return err
		})
	}
	names := func(contents map[string]string) string { return strings.Join(slices.Sorted(maps.Keys(contents)), ", ") }
	if p.mo != nil {
		undo(names(ownNodes()), a.byOperator(task.WritingMO), func() error { return a.writeMO(ctx, map[string]string{}) })
	}
	if len(p.usim) > 0 {
		undo(names(p.usim), a.byOperator(task.WritingUSIM), func() error { return a.writeUSIM(ctx, rigapi.Configuration{}) })
	}
}

// askToPutBack comes once the air is silent, and keeps this case's settings from the next.
func (a *attempt) askToPutBack(ctx context.Context) {
	what := strings.Join(a.provisioned.left, "; ")
	if what != "" && a.proceed(ctx, task.ChangingSettings, "Put back "+what+", then press Enter") != nil {
		a.journal.Append(journal.Event{Note: &journal.Note{From: journal.ToOperator, Text: "still to be put back: " + what}})
	}
}
