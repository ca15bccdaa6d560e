// Package testplans holds the catalogue of test plans and reads plan files.
//
// It knows a plan's frame: purposes, cells, the power table, and how steps nest.
// What a step does is left to package orchestrator, which decodes its Args.
// docs/plans.md describes the syntax.
package testplans

import (
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
	"ltebench/results/journal"
)

// Format is the newest version of the plan syntax.
const Format = 1

// Plan is one test case.
type Plan struct {
	ID     string
	Title  string
	Source string // the specification and its version
	// PICS is the condition under which the case applies. It may be absent.
	PICS     Args
	Purposes []Purpose
	// Initial holds every cell, at its level during the preamble.
	Initial Row
	// Power is the power table. A row T0 is applied when the preamble ends.
	Power []Row
	// Broadcast is what cells broadcast beyond the defaults. It may be absent.
	Broadcast Args
	// TestMode is activated in each attach, unless it is empty. With Loopback,
	// the preamble also closes its loop.
	TestMode LoopMode
	Loopback bool
	// State is where the preamble leaves the device, before Preamble's steps.
	State    State
	Preamble []Step
	Steps    []Step
	// Guard bounds Steps.
	Guard  time.Duration
	Values map[string]journal.Value // the single-valued ones, for expressions
	Notes  []string
	// Origin is the whole file, for errors about the plan.
	Origin Args
}

// Purpose is a test purpose, and the faults of the virtual handset that break it.
type Purpose struct {
	TP     int
	Text   string
	Faults []string
	Origin Args
}

// Row is a row of a power table. It holds every cell, in the order of Initial.
type Row struct {
	Name   string
	Levels []CellLevel
}

// CellLevel is one entry of a Row.
type CellLevel struct {
	Cell  string
	Level rf.Level
}

// State is a UE state of TS 36.508 clause 4.5.
type State string

// States 1, 2 and 3.
const (
	SwitchedOff State = "switched-off"
	Idle        State = "idle"
	Connected   State = "connected"
)

// UnmarshalText reads a state's name.
func (s *State) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(s, text, SwitchedOff, Idle, Connected)
}

// LoopMode is a UE test loop mode of TS 36.509.
type LoopMode string

// Mode A returns each downlink SDU, and mode C counts MBMS packets. Modes D
// and E send or count on the sidelink, in discovery and in communication.
const (
	LoopA LoopMode = "A"
	LoopC LoopMode = "C"
	LoopD LoopMode = "D"
	LoopE LoopMode = "E"
)

// UnmarshalText reads a mode's letter.
func (m *LoopMode) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(m, text, LoopA, LoopC, LoopD, LoopE)
}

// Step is a line of a behaviour table, or a block of them if it has Steps.
type Step struct {
	Label string // the specification's; empty for a block
	Note  string
	TP    int                 // 0 unless the step is a check
	Mark  journal.Expectation // P or F for a check
	// SetsUp says that the step or block only brings about the conditions of a check, so that
	// what would be a fail in it is inconclusive. The file has "otherwise: inconclusive".
	SetsUp bool
	// Args is what the step does: all the keys that have no field here.
	Args Args

	If       Args // a condition, which may be absent
	Repeat   int  // at least 1
	Steps    []Step
	Parallel []Step // runs beside Steps
	// Dispensable lets a bench that cannot run the block leave it out, and says what then goes unverified.
	Dispensable string
	// Row gives the values for which the block stands, if it is one row of a for_each table.
	Row string
}

// Args is a part of a plan file that the orchestrator interprets. The zero
// value is absent.
type Args struct{ node *yamlfile.Node }

// Present reports whether the file has this part.
func (a Args) Present() bool { return a.node != nil }

// Text is a single value as it was written.
func (a Args) Text() string {
	if a.node == nil {
		return ""
	}
	return a.node.Text
}

// Keys lists the keys, as they were written.
func (a Args) Keys() []string {
	var keys []string
	for _, e := range a.node.Entries {
		keys = append(keys, e.Key.Text)
	}
	return keys
}

// Get is the value of a key.
func (a Args) Get(key string) Args { return Args{a.node.Get(key)} }

// Decode fills a struct that has `yaml:"key"` tags, and refuses other keys.
func (a Args) Decode(target any) error { return a.node.Decode(target) }

// Errorf returns an error that names the file and line.
func (a Args) Errorf(format string, args ...any) error { return a.node.Errorf(format, args...) }
