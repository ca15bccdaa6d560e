// Package journal defines the events of a run's journal, its one ordered record.
//
// Whatever the bench does or observes becomes an [Event], stored as one line of
// journal.jsonl. The verdicts, run.json, JUnit, the capture and InfluxDB's points
// are all derived from them. Package results reads them from a run folder.
//
// Later releases may add kinds of event, fields, layers and metrics, so a reader
// should pass over what it does not know.
package journal

import (
	"time"

	"ltebench/hw/rf"
)

// Format is the version of the journal and of run.json.
const Format = 1

// Event is one entry. Exactly one of its pointers is set.
type Event struct {
	Seq  int           `json:"seq"`            // from 1
	Time time.Duration `json:"t_ns"`           // since the run began, on the rig's clock
	Case string        `json:"case,omitempty"` // the case under way
	Step string        `json:"step,omitempty"` // the label of the main step under way

	RunStart   *RunStart   `json:"run_start,omitempty"`
	Device     *Device     `json:"device,omitempty"`
	Instrument *Instrument `json:"instrument,omitempty"`
	PathLevel  *PathLevel  `json:"path_level,omitempty"`
	Prompt     *Prompt     `json:"prompt,omitempty"`
	CaseStart  *CaseStart  `json:"case_start,omitempty"`
	StepStart  *StepStart  `json:"step_start,omitempty"`
	Message    *Message    `json:"message,omitempty"`
	Level      *Level      `json:"level,omitempty"`
	Sample     *Sample     `json:"sample,omitempty"`
	Check      *Check      `json:"check,omitempty"`
	Difference *Difference `json:"difference,omitempty"`
	Trouble    *Trouble    `json:"trouble,omitempty"`
	Note       *Note       `json:"note,omitempty"`
	CaseEnd    *CaseEnd    `json:"case_end,omitempty"`
	RunEnd     *RunEnd     `json:"run_end,omitempty"`
	RunResume  *RunResume  `json:"run_resume,omitempty"`
}

// Rig is the kind of bench that a result came from.
type Rig string

// The three rigs.
const (
	Hardware Rig = "hardware"
	SoftRF   Rig = "soft-rf"
	Virtual  Rig = "virtual"
)

// RunStart is always the first event.
type RunStart struct {
	Format  int       `json:"format"`
	ID      string    `json:"run"`
	Rig     Rig       `json:"rig"`
	Bench   string    `json:"bench"`
	DUT     string    `json:"dut"`
	Started time.Time `json:"started"` // on the wall clock
	// VirtualTime says that event times skip idle waiting, so that Started
	// plus an event's Time may lie in the future.
	VirtualTime bool     `json:"virtual_time"`
	Faults      []string `json:"faults,omitempty"` // put into the virtual handset
	Cases       []string `json:"cases"`            // those selected, in order
	Request     Request  `json:"request,omitzero"`
}

// RunEnd is the last event, unless the bench was killed or the run resumed.
type RunEnd struct {
	Finished time.Time `json:"finished"`          // on the wall clock
	Aborted  string    `json:"aborted,omitempty"` // why the run stopped early
}

// Device is how the device under test names itself.
type Device struct {
	Manufacturer string `json:"manufacturer"`
	Model        string `json:"model"`
	Firmware     string `json:"firmware"`
}

// CaseStart opens an attempt at a case.
type CaseStart struct {
	ID      string `json:"id"`
	Title   string `json:"title"`
	Attempt int    `json:"attempt"`         // from 1, through all rounds
	Round   int    `json:"round,omitempty"` // from 1
}

// CaseEnd closes an attempt.
type CaseEnd struct {
	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason"`
	// Retry says that another attempt is to take this one's place.
	Retry bool `json:"retry,omitempty"`
	// Interrupted says that the run was told to stop during it.
	Interrupted bool `json:"interrupted,omitempty"`
	// OverBudget says that it was skipped because the run's time budget was spent.
	OverBudget bool `json:"over_budget,omitempty"`
}

// Verdict is the outcome of a case or of one check.
type Verdict string

// The five verdicts.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"         // the device broke a check or did not do its part
	Inconclusive Verdict = "inconclusive" // the conditions of the test did not hold
	Error        Verdict = "error"        // the bench's fault
	Skipped      Verdict = "skipped"
)

// Labels of what runs before and after a plan's own steps.
const (
	Preamble  = "preamble"
	Postamble = "postamble"
)

// StepStart marks the start of a step.
type StepStart struct {
	Label    string `json:"label"`
	Text     string `json:"text"`
	Parallel bool   `json:"parallel,omitempty"` // of a parallel table
}

// Expectation is the letter in the specification's Verdict column.
type Expectation string

// P must happen; F must not.
const (
	P Expectation = "P"
	F Expectation = "F"
)

// Check is the outcome of a step that has a test purpose.
type Check struct {
	Step     string      `json:"step"`
	TP       int         `json:"tp"` // the number of the test purpose
	Expect   Expectation `json:"expect"`
	Verdict  Verdict     `json:"verdict"`
	Expected string      `json:"expected"`
	Seen     string      `json:"seen"`
	Parallel bool        `json:"parallel,omitempty"`
}

// Level is one cell of a power table row, once the attenuator has confirmed it.
type Level struct {
	Row         string   `json:"row"`
	Cell        string   `json:"cell"`
	Target      rf.Level `json:"target_dbm"`
	Attenuation rf.DB    `json:"attenuation_db"`
}

// ProbeRow is the Row of the levels with which the bench checks its own paths
// before it gives a verdict. No plan asked for them.
const ProbeRow = "probe"

// Difference is one way in which a case departs from its specification on this
// rig. A case with any is adapted.
type Difference struct {
	What       string `json:"what"`
	Unverified string `json:"unverified"`
}

// Trouble is a failure of the bench itself. It ends the case in error.
type Trouble struct {
	Part    string `json:"part"` // "eNB", "AT port"
	Reason  string `json:"reason"`
	Fatal   bool   `json:"fatal,omitempty"`   // it ends the run too
	Curable bool   `json:"curable,omitempty"` // though fatal, a run with Schedule.Recover waits for the part instead
}

// Note is something worth reading that decides nothing.
type Note struct {
	From string `json:"from"`
	Text string `json:"text"`
}

// Values of Note.From that a person at the bench must see.
const (
	FromCalibration = "calibration" // a level is in doubt
	ToOperator      = "operator"    // advice, or news of the bench
)
