package journal

import (
	"time"

	"ltebench/hw/rf"
)

// Instrument is a part of the bench, as it named itself. What it does not tell is empty.
type Instrument struct {
	Kind     InstrumentKind `json:"kind"`
	Name     string         `json:"name"` // in the bench file
	Model    string         `json:"model"`
	Serial   string         `json:"serial"`
	Firmware string         `json:"firmware"`
}

// InstrumentKind says what an Instrument is.
type InstrumentKind string

// The kinds.
const (
	Attenuator InstrumentKind = "attenuator"
	SDR        InstrumentKind = "sdr"
	ENB        InstrumentKind = "enb"
)

// PathLevel is what a run took a path's level to be in one band, and why.
type PathLevel struct {
	Radio     string  `json:"radio"`
	Port      int     `json:"port"`
	Band      rf.Band `json:"band"`
	EPREAt0dB rf.DBm  `json:"epre_dbm_at_0db"`
	// Method is "meter" or "reference-device", or "stated" without a calibration.
	Method      string     `json:"method"`
	Reference   string     `json:"reference"`
	Date        *time.Time `json:"date"`
	Uncertainty *rf.DB     `json:"uncertainty_db"`
}

// Prompt is a question to the operator. It comes again with the answer.
type Prompt struct {
	Question string  `json:"question"`
	Answer   *string `json:"answer,omitempty"` // empty if none came
}
