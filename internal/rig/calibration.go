package rig

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/setup/calibrate"
	"ltebench/internal/setup/linkbudget"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
)

// unknownEPREAt0dB is where a calibration starts to look.
const unknownEPREAt0dB rf.DBm = -55

// CalibrationOrder says what to calibrate, and against what.
type CalibrationOrder struct {
	Paths     []int // indexes into PathsOf
	Bands     []rf.Band
	Reference calibrate.Reference
	// TotalPower says that the meter reads the whole of srsenb's idle cell, and not its EPRE.
	TotalPower bool
}

// Measured is the outcome for one path in one band.
type Measured struct {
	Path    int
	Entry   benchfile.Calibration // only its radio, port and band after a failure
	Failure *calibrate.Failure
}

// Calibrate measures each path in each band, and stores those that pass as it
// goes. The error is the bench's own, and ends the work.
func (job Job) Calibrate(ctx context.Context, order CalibrationOrder, sinks ...func(journal.Event)) (all []Measured, err error) {
	if order.TotalPower {
		order.Reference.OverEPRE = linkbudget.IdlePowerOverEPRE(job.File.Network.BandwidthMHz)
	}
	date := time.Now().UTC().Truncate(time.Second)
	job.onClock(ctx, func(ctx context.Context) {
		err = job.assemble(ctx, eventlog.New(sinks...), func(a *assembly) error {
			ctx, stop := a.untilTrouble(ctx, func(t *journal.Trouble) error { return errors.New(t.Part + ": " + t.Reason) })
			defer stop()
			for _, band := range order.Bands {
				for _, path := range order.Paths {
					m, err := a.calibrate(ctx, path, band, order.Reference)
					if m.Entry.Date = date; err == nil && m.Failure == nil {
						err = a.File.SaveCalibration(m.Entry)
					} else if err == nil {
						err = a.File.RevokeCalibration(m.Entry, m.Failure.Reason)
					}
					if err != nil {
						return fmt.Errorf("%s, band %d: %w", PathsOf(a.File)[path].Name(), band, err)
					}
					all = append(all, m)
				}
			}
			return nil
		})
	})
	return all, err
}

// untilTrouble ends at the first trouble for which cause gives an error.
func (a *assembly) untilTrouble(ctx context.Context, cause func(*journal.Trouble) error) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() {
		if e, err := a.journal.Wait(ctx, 0, func(e journal.Event) bool { return e.Trouble != nil && cause(e.Trouble) != nil }); err == nil {
			cancel(cause(e.Trouble))
		}
	})
	return ctx, func() {
		cancel(nil)
		watcher.Wait()
	}
}

func (a *assembly) calibrate(ctx context.Context, path int, band rf.Band, ref calibrate.Reference) (Measured, error) {
	p := PathsOf(a.File)[path]
	m := Measured{Path: path, Entry: benchfile.Calibration{Radio: p.Radio, Port: p.Port, Band: band}}
	a.note(journal.FromCalibration, fmt.Sprintf("path %d (%s), band %d", path+1, p.Name(), band))
	s, err := a.layout.alone(path, band)
	if err != nil {
		return m, err
	}
	attenuators := a.levels.paths.Paths[path]
	b := calibrate.Bench{
		Journal: a.journal, Device: a.rig.Device, Network: a.rig.Network, Operator: a.Operator, IPv6: a.File.Network.IP == benchfile.IPv6,
		Max: attenuators.Max(), Guess: unknownEPREAt0dB, MHz: s.cells[0].EARFCN.DownlinkMHz(),
		Set: func(ctx context.Context, db rf.DB) (rf.DB, error) {
			db, err := attenuators.Nearest(db)
			if err != nil {
				return 0, err
			}
			return attenuators.Set(ctx, db)
		},
		Start: func(ctx context.Context, epreAt0dB rf.DBm) error {
			// The other ports stay silent, and must not pull the uplink's settings their way.
			for i := range s.cells {
				s.cells[i].path, s.cells[i].epreAt0dB = path, epreAt0dB
			}
			return a.radio.launch(ctx, []station{s}, nil)
		},
	}
	if a.File.DUT.Asks(benchfile.Switch) {
		b.Device = switchedByHand{b.Device}
	}
	if level, err := a.File.Level(p, band); err == nil {
		b.Guess = level.EPREAt0dB
	}
	if err := a.core.Forget(ctx); err != nil {
		return m, err
	}
	r, err := calibrate.Measure(ctx, b, ref)
	if err == nil { // silence at full attenuation means nothing if the radio had stalled
		err = a.radio.verify(ctx)
	}
	if cause := context.Cause(ctx); cause != nil {
		err = cause
	} else if _, failed := errors.AsType[*calibrate.Failure](err); failed {
		m.Failure, err = &calibrate.Failure{Reason: err.Error()}, nil
	}
	e := &m.Entry
	e.Method, e.Reference, e.Settings, e.Instruments = ref.Method, ref.Name, a.File.Settings(p), instrumentsOf(p, a.instruments)
	e.EPREAt0dB, e.Uncertainty, e.Linearity, e.LeakageFloor, e.UplinkSNR = r.EPREAt0dB, r.Uncertainty, r.Linearity, r.LeakageFloor, r.UplinkSNR
	return m, errors.Join(err, a.radio.Stop(context.WithoutCancel(ctx)))
}

// alone is a station with a cell on one path. srsenb fills its ports in order,
// so those before it get cells too, which stay behind maximum attenuation.
func (l layout) alone(path int, band rf.Band) (s station, err error) {
	paths := []int{path}
	if l.Rig == journal.Hardware {
		s.radio = l.Paths[path].Radio
		ports := l.portsOf(s.radio)
		paths = ports[:slices.Index(ports, path)+1]
	}
	for i, p := range paths {
		cell, _ := testcell.Default("1")
		cell.Name, cell.PCI, cell.Identity, cell.RootSequence = fmt.Sprint(i+1), uint16(2*i), cell.Identity+uint32(2*i), cell.RootSequence+uint16(64*i)
		if cell.EARFCN, _, err = band.Channels(l.Network.BandwidthMHz); err != nil {
			return s, err
		}
		s.cells = append(s.cells, placed{Cell: cell, path: p})
	}
	if l.carries != nil {
		err = l.carries(s.radio, s.bareCells())
	}
	return s, err
}
