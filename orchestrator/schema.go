package orchestrator

import (
	"maps"
	"reflect"
	"slices"

	"ltebench/internal/rigapi/cellconfig"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// PlanSchema is the JSON Schema of a plan file, with every kind of step.
func PlanSchema() ([]byte, error) {
	generic, err := procedures()
	if err != nil {
		return nil, err
	}
	examples := map[string][]string{"procedure": slices.Sorted(maps.Keys(generic))}
	for _, m := range vocabulary() {
		examples["expect"] = append(examples["expect"], m.name)
	}
	verdicts := map[role][]journal.Expectation{measurement: {journal.P}, observation: {journal.P, journal.F}}
	steps := map[string]testplans.StepKind{}
	for key, k := range kinds {
		steps[key] = testplans.StepKind{Keys: reflect.TypeOf(k.make()), Verdicts: verdicts[k.role], Examples: slices.Compact(examples[key])}
	}
	return testplans.Schema(steps, reflect.TypeFor[cellconfig.Config]())
}
