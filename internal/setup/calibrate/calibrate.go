// Package calibrate measures one path in one band: its level at 0 dB, that the
// level follows the attenuator, that nothing leaks past it, and that the uplink
// arrives at every level.
package calibrate

import (
	"context"
	"fmt"
	"math"
	"strings"

	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// Bench is a rig, with the path to be measured.
type Bench struct {
	Journal  *eventlog.Log // has the eNB's samples, and takes notes and prompts
	Device   rigapi.Device
	Network  rigapi.Network
	Operator rigapi.Operator
	IPv6     bool // the network offers nothing else

	// Start puts the cell on air behind maximum attenuation, with the uplink
	// set for that level at 0 dB. It may be repeated.
	Start func(ctx context.Context, epreAt0dB rf.DBm) error
	// Set returns the nearest attenuation that the path has, once it is read back.
	Set   func(ctx context.Context, db rf.DB) (rf.DB, error)
	Max   rf.DB
	Guess rf.DBm // the level at 0 dB
	MHz   float64
}

// Reference is what the absolute level is taken from.
type Reference struct {
	Method benchfile.Method
	Name   string
	// Offset is how much too high it is known to read, and Uncertainty how far off it may still be.
	Offset, Uncertainty rf.DB
	// OverEPRE is how far a meter's reading lies above the RS EPRE.
	OverEPRE rf.DB
}

// Result is the measured part of a benchfile.Calibration.
type Result struct {
	EPREAt0dB              rf.DBm
	Uncertainty, Linearity rf.DB
	LeakageFloor           *rf.DBm
	UplinkSNR              *rf.DB
}

// Failure is a check that the path did not pass. Any other error is the bench's.
type Failure struct{ Reason string }

func (f *Failure) Error() string { return f.Reason }

func failf(format string, args ...any) error { return &Failure{fmt.Sprintf(format, args...)} }

const (
	// maxResidual allows for readings in whole decibels.
	maxResidual rf.DB = 1.5
	// readingError covers a device's rounding, and the conversion of a meter's reading.
	readingError rf.DB = 0.5
	// deviceError is how far a sound device's RSRP may be off (TS 36.133 clause 9.1.2).
	deviceError rf.DB = 6
)

type session struct {
	Bench
	ref Reference
}

// Measure calibrates the path. It leaves the cell on air, and the device off if it can.
func Measure(ctx context.Context, b Bench, ref Reference) (r Result, err error) {
	s := &session{b, ref}
	if err := s.power(ctx, false); err != nil {
		return r, err
	}
	if err := s.Start(ctx, s.Guess); err != nil {
		return r, err
	}
	defer func() {
		if ctx.Err() == nil {
			_ = s.power(ctx, false) // the next use starts by trying again
		}
	}()
	estimate := s.findCell
	if ref.Method == benchfile.ByMeter {
		estimate = s.readMeter
	}
	level, err := estimate(ctx)
	if err != nil {
		return r, err
	}
	if err := s.attach(ctx, level.at0dB); err != nil {
		return r, err
	}
	points, err := s.sweep(ctx, level.at0dB)
	if err != nil {
		return r, err
	}
	if level, err = s.judgeSweep(level, points); err != nil {
		return r, err
	}
	if r.UplinkSNR, err = judgeUplink(points); err != nil {
		return r, err
	}
	if r.LeakageFloor, err = s.leakage(ctx, level.at0dB); err != nil {
		return r, err
	}
	uncertainty := math.Hypot(float64(ref.Uncertainty), math.Hypot(float64(readingError), float64(level.residual)))
	r.EPREAt0dB, r.Linearity, r.Uncertainty = tenths(level.at0dB), tenths(level.residual), rf.DB(math.Ceil(uncertainty*10)/10)
	return r, nil
}

func tenths[T ~float64](v T) T { return T(math.Round(float64(v)*10) / 10) }

// point is what was seen at one attenuation.
type point struct {
	attenuation rf.DB
	level       *rf.DBm // nil if the device told none
	heard       bool    // the uplink arrived
	uplinkSNR   *rf.DB
}

// line is a level that falls by one decibel for each of attenuation.
type line struct {
	at0dB    rf.DBm
	residual rf.DB // of the worst point
}

// fit takes points that all have a level.
func fit(points []point) (l line, err error) {
	var readings []string
	for _, p := range points {
		l.at0dB += p.level.Plus(p.attenuation) / rf.DBm(len(points))
		readings = append(readings, fmt.Sprintf("%s at %s", tenths(*p.level), p.attenuation))
	}
	for _, p := range points {
		l.residual = max(l.residual, p.level.Plus(p.attenuation).Above(l.at0dB).Abs())
	}
	if l.residual > maxResidual {
		err = failf("the level does not follow the attenuator (%s): if only the lowest are too high, signal leaks past it; if none moves, the cable is on another channel", strings.Join(readings, ", "))
	}
	return l, err
}

// judgeSweep gives the final level: the meter's, or else the device's.
func (s *session) judgeSweep(first line, points []point) (line, error) {
	var measured []point
	for _, p := range points {
		if p.level != nil {
			measured = append(measured, p)
		}
	}
	switch byMeter := s.ref.Method == benchfile.ByMeter; {
	case len(measured) == 0 && byMeter:
		s.note("the device reports no RSRP, so linearity is known only over the meter's readings")
		return first, nil
	case len(measured) < len(points):
		return first, failf("the device lost the cell at %d of %d levels: check the connectors, and the SDR's clock", len(points)-len(measured), len(points))
	}
	seen, err := fit(measured)
	if err != nil || s.ref.Method == benchfile.ByDevice {
		seen.at0dB = seen.at0dB.Plus(-s.ref.Offset)
		return seen, err
	}
	if apart := seen.at0dB.Above(first.at0dB); apart.Abs() > deviceError+s.ref.Uncertainty+maxResidual {
		s.note("the device reads %s from the meter, which is more than it should: check where the meter was, and what it reads", tenths(apart))
	}
	return line{first.at0dB, max(first.residual, seen.residual)}, nil
}

func (s *session) note(format string, args ...any) {
	s.Journal.Append(journal.Event{Note: &journal.Note{From: journal.FromCalibration, Text: fmt.Sprintf(format, args...)}})
}
