package results

import (
	"encoding/json"
	"math"
	"time"

	"ltebench/results/journal"
)

// Run is the summary of a run, and the content of run.json. The zero value is
// ready for Apply.
type Run struct {
	Format      int                  `json:"format"`
	ID          string               `json:"run"`
	Rig         journal.Rig          `json:"rig"`
	Bench       string               `json:"bench"`
	DUT         string               `json:"dut"`
	Device      journal.Device       `json:"device"` // as it last named itself
	Instruments []journal.Instrument `json:"instruments"`
	Calibration []journal.PathLevel  `json:"calibration"`
	Started     time.Time            `json:"started"`
	Finished    *time.Time           `json:"finished"`   // nil while running, and if the bench was killed
	Duration    Seconds              `json:"duration_s"` // on the rig's clock
	VirtualTime bool                 `json:"virtual_time"`
	Faults      []string             `json:"faults"`
	Complete    bool                 `json:"complete"` // it ran to its end, whatever the verdicts
	Aborted     string               `json:"aborted"`  // why it did not; empty while running
	Selected    []string             `json:"selected"` // the cases asked for
	Labels      map[string]string    `json:"labels"`
	Request     journal.Request      `json:"request"`
	Resumed     []time.Time          `json:"resumed"`
	Counts      Counts               `json:"counts"`
	Troubles    []Trouble            `json:"troubles"` // those outside any case
	Cases       []Case               `json:"cases"`    // every attempt that has ended
	// Interrupted is the attempts that were cut short, and made again once the run was resumed.
	Interrupted []Case `json:"interrupted"`

	// Current is the attempt under way, if any.
	Current *Case `json:"-"`
}

// Case is one attempt at a case.
type Case struct {
	ID          string `json:"id"`
	Title       string `json:"title"`
	Attempt     int    `json:"attempt"`
	Round       int    `json:"round"`
	Retried     bool   `json:"retried"`     // a later attempt takes its place
	Interrupted bool   `json:"interrupted"` // it was cut short
	OverBudget  bool   `json:"over_budget"` // it was skipped because the run's time budget was spent
	// KnownFailure is the reason under which this fail is listed, or empty.
	KnownFailure string          `json:"known_failure"`
	Verdict      journal.Verdict `json:"verdict"`
	Reason       string          `json:"reason"`
	// Step is where the case went wrong; empty if it passed or was skipped.
	Step        string          `json:"step"`
	Start       Seconds         `json:"start_s"` // since the run began, on the rig's clock
	Duration    Seconds         `json:"duration_s"`
	Fidelity    Fidelity        `json:"fidelity"`
	Differences []string        `json:"differences"` // each with what it leaves unverified
	Unverified  []string        `json:"unverified"`  // the latter alone
	Checks      []journal.Check `json:"checks"`
	Power       []journal.Level `json:"power"`
	Troubles    []Trouble       `json:"troubles"`
}

// Trouble is a failure of the bench, and the step under way when it came.
type Trouble struct {
	journal.Trouble
	Step string `json:"step"`
}

// Fidelity says whether a case ran by its specification's route.
type Fidelity string

// A case with any difference is adapted.
const (
	Exact   Fidelity = "exact"
	Adapted Fidelity = "adapted"
)

// Counts holds each attempt once, under its fidelity.
type Counts struct {
	Exact   Tally `json:"exact"`
	Adapted Tally `json:"adapted"`
}

// Of is the number of attempts with verdict v, exact or adapted.
func (c Counts) Of(v journal.Verdict) int { return *c.Exact.counter(v) + *c.Adapted.counter(v) }

// Tally counts attempts by verdict.
type Tally struct {
	Pass         int `json:"pass"`
	Fail         int `json:"fail"`
	Inconclusive int `json:"inconclusive"`
	Error        int `json:"error"`
	Skipped      int `json:"skipped"`
}

func (t *Tally) counter(v journal.Verdict) *int {
	switch v {
	case journal.Pass:
		return &t.Pass
	case journal.Fail:
		return &t.Fail
	case journal.Inconclusive:
		return &t.Inconclusive
	case journal.Skipped:
		return &t.Skipped
	default:
		return &t.Error
	}
}

// Seconds is a time.Duration that JSON holds as a number of seconds.
type Seconds time.Duration

// String is that of time.Duration.
func (s Seconds) String() string { return time.Duration(s).String() }

func (s Seconds) float() float64 { return float64(s) / float64(time.Second) }

// MarshalJSON writes a number.
func (s Seconds) MarshalJSON() ([]byte, error) { return json.Marshal(s.float()) }

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Seconds) UnmarshalJSON(data []byte) error {
	var seconds float64
	err := json.Unmarshal(data, &seconds)
	*s = Seconds(math.Round(seconds * float64(time.Second)))
	return err
}
