// Package attenuator drives the programmable attenuators between an eNB and a
// handset, and works out their settings from the levels of a power table.
//
// An Attenuator is one instrument with one or more channels, numbered from 1.
// A Path is one such channel, or two in series, together with the level that
// the handset sees at 0 dB, so that a cell level in dBm/15 kHz becomes a setting
// in dB. Apply sets a whole row of a power table, and Replay plays a file of rows.
//
// Nothing is clamped and nothing is assumed: a value that the instrument or
// the path cannot give is refused, and every setting is read back.
package attenuator

import (
	"context"
	"fmt"
	"math"

	"ltebench/hw/rf"
)

// Attenuator is one programmable attenuator. Implementations are pointers and
// are safe for concurrent use.
type Attenuator interface {
	// String names the instrument. It never holds a password.
	String() string
	// Info is what the instrument said about itself when it was opened.
	Info() Info
	// Set returns nil once the instrument reads back db. It refuses what
	// Info.Check refuses.
	Set(ctx context.Context, channel int, db rf.DB) error
	// Get asks the instrument for a channel's setting.
	Get(ctx context.Context, channel int) (rf.DB, error)
	// Close leaves the settings as they are: call Halt first.
	Close() error
}

// Info identifies an instrument and gives its range, which starts at 0 dB.
type Info struct {
	Model    string
	Serial   string // empty if the instrument does not tell
	Firmware string // empty if the instrument does not tell
	Channels int
	Max      rf.DB // infinite only if Options.AnyRange let it stay unknown
	Step     rf.DB
}

// rangeKnown reports whether Max is the instrument's maximum.
func (i Info) rangeKnown() bool { return i.Max <= greatestMax }

// No instrument comes near these. They bound what a unit or a URL may claim.
const (
	greatestMax  rf.DB = 1000
	finestStep   rf.DB = 0.01
	mostChannels       = 256
)

// tolerance absorbs floating-point error. It is far below any step.
const tolerance rf.DB = 1e-6

// Round is the multiple of the step nearest to db. It may be out of range.
func (i Info) Round(db rf.DB) rf.DB {
	steps := math.Round(float64(db / i.Step))
	if steps == 0 {
		return 0 // not -0, which would be written with its sign
	}
	return tidy(rf.DB(steps) * i.Step)
}

// tidy makes three steps of 0.1 dB 0.3, and not 0.30000000000000004.
func tidy(db rf.DB) rf.DB { return rf.DB(math.Round(float64(db)*1e6) / 1e6) }

// Check reports whether the instrument has the channel and can be set to db.
func (i Info) Check(channel int, db rf.DB) error {
	if err := i.checkChannel(channel); err != nil {
		return err
	}
	inRange := db >= -tolerance && db <= min(i.Max, greatestMax)+tolerance // false for NaN
	if !inRange && !i.rangeKnown() {
		return &SettingError{fmt.Sprintf("%v is out of range: write an attenuation from 0 dB up", db)}
	}
	if !inRange {
		return &SettingError{fmt.Sprintf("%v is out of range: the %s gives 0 to %v", db, i.Model, i.Max)}
	}
	if nearest := i.Round(db); (db - nearest).Abs() > tolerance {
		return &SettingError{fmt.Sprintf("the %s moves in steps of %v: the nearest to %g dB is %v", i.Model, i.Step, float64(db), nearest)}
	}
	return nil
}

func (i Info) checkChannel(channel int) error {
	if channel >= 1 && channel <= i.Channels {
		return nil
	}
	valid := fmt.Sprintf("channels 1 to %d", i.Channels)
	if i.Channels == 1 {
		valid = "only channel 1"
	}
	return &SettingError{fmt.Sprintf("there is no channel %d: the %s has %s", channel, i.Model, valid)}
}

// SettingError is a request for a channel or a value that the instrument does
// not have. Nothing was sent: the fault is the caller's.
type SettingError struct{ reason string }

func (e *SettingError) Error() string { return e.reason }

// ReadBackError means that the instrument accepted a setting and then reported
// another one.
type ReadBackError struct {
	Channel   int
	Set, Read rf.DB
}

func (e *ReadBackError) Error() string {
	return fmt.Sprintf("channel %d was set to %v but reads back %v: check that nothing else controls the unit, then power-cycle it", e.Channel, e.Set, e.Read)
}
