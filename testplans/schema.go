package testplans

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
)

// StepKind is what a schema must know of a kind of step.
type StepKind struct {
	Keys     reflect.Type          // the struct that Args.Decode fills
	Verdicts []journal.Expectation // that it may carry
	Examples []string              // of its own key's value, for an editor to offer
}

type schema = yamlfile.Schema

func definition(name string) *schema { return &schema{Ref: "#/definitions/" + name} }

// Schema is the JSON Schema of a plan file, given the kinds of step by their
// keys and the type of a cell's entry under broadcast.
func Schema(kinds map[string]StepKind, broadcast reflect.Type) ([]byte, error) {
	d := yamlfile.Describer{Instead: definition("named_value")}
	steps := d.List(d.Or(definition("step")))
	s := d.Shape(reflect.TypeFor[planFile]())
	s.Definitions = stepDefinitions(d, kinds, steps)
	s.Definitions["named_value"] = &schema{Type: []string{"string"}, Pattern: `^\$[A-Za-z]`}

	byCell := func(value *schema) *schema {
		table := yamlfile.MapSchema(value)
		table.PropertyNames = &schema{Pattern: "^([Cc]ell *)?(" + strings.Join(testcell.Names(), "|") + ")$"}
		return d.Or(table)
	}
	row := byCell(d.Value(reflect.TypeFor[rf.Level]()))
	type plain preambleFile
	preamble := d.Shape(reflect.TypeFor[plain]())
	preamble.Properties["steps"] = steps
	// These are the keys that the loader takes as nodes, and reads by hand.
	maps.Copy(s.Properties, map[string]*schema{
		"pics": yamlfile.ScalarSchema(), "cells": row, "power": d.Or(yamlfile.MapSchema(row)), "broadcast": byCell(d.Value(broadcast)),
		"preamble": {AnyOf: []*schema{preamble, preamble.Properties["state"]}}, "steps": steps,
		"same_as": yamlfile.ScalarSchema(), "replace_cells": byCell(yamlfile.ScalarSchema()), "replace_steps": steps,
	})
	s.If, s.Else = &schema{Required: []string{"same_as"}}, &schema{Required: s.Required}
	s.Required = []string{"id", "title"}
	s.Dependencies = map[string][]string{"replace_cells": {"same_as"}, "replace_steps": {"same_as"}}
	return s.Document("LTE bench test plan", Format)
}

// stepDefinitions defines a step, and under step_KEY each kind of step.
func stepDefinitions(d yamlfile.Describer, kinds map[string]StepKind, steps *schema) map[string]*schema {
	block := d.Shape(reflect.TypeFor[stepFile]())
	block.Properties["if"], block.Properties["steps"], block.Properties["parallel"] = yamlfile.ScalarSchema(), steps, steps
	frame := maps.Clone(block.Properties)
	for _, key := range []string{"step", "tp", "verdict"} {
		delete(block.Properties, key)
	}
	for _, key := range []string{"steps", "parallel", "dispensable", forEachKey} {
		delete(frame, key)
	}
	line := &schema{Required: []string{"step"}, Dependencies: map[string][]string{"tp": {"verdict"}, "verdict": {"tp"}}}
	definitions := map[string]*schema{"step": {Type: []string{"object"}, If: &schema{Required: []string{"steps"}}, Then: block, Else: line}}
	for _, key := range slices.Sorted(maps.Keys(kinds)) {
		kind := kinds[key]
		s := d.Shape(kind.Keys)
		maps.Copy(s.Properties, frame)
		s.Properties[key].Examples = kind.Examples
		verdicts := &schema{Never: len(kind.Verdicts) == 0}
		for _, v := range kind.Verdicts {
			verdicts.Enum = append(verdicts.Enum, v)
		}
		s.Properties["verdict"] = d.Or(verdicts)
		definitions["step_"+key] = s
		selected := &schema{Required: []string{key}}
		line.AnyOf = append(line.AnyOf, selected)
		line.AllOf = append(line.AllOf, &schema{If: selected, Then: definition("step_" + key)})
	}
	// These add no rule. They let an editor offer the keys of a step that has no kind yet.
	line.Properties = frame
	for key := range kinds {
		line.Properties[key] = &schema{}
	}
	return definitions
}
