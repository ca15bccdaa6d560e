package calibrate

import (
	"context"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
)

const (
	// highestFloor keeps a leak 5 dB below a non-suitable cell.
	highestFloor rf.DBm = -120
	// lossLimit is how long a device may go on reporting a cell that has gone.
	lossLimit = 30 * time.Second
)

// leakage returns the level that remains at maximum attenuation, or nil if the
// device measures none.
func (s *session) leakage(ctx context.Context, at0dB rf.DBm) (floor *rf.DBm, err error) {
	if _, err := s.Set(ctx, s.Max); err != nil {
		return nil, err
	}
	due := at0dB.Plus(-s.Max)
	if due > rf.OffCeiling {
		s.note("the path goes down only to %s, so cases that turn a cell Off will be skipped: lower tx_gain or add fixed loss by %s, or put a second attenuator in series",
			tenths(due), tenths(due.Above(rf.OffCeiling)))
	}
	// floor and answered are from the last look that found the cell, which may come and go.
	quiet, answered, since := 0, false, s.Journal.Last()
	gone, err := each(ctx, lossLimit, func() (bool, error) {
		heard, err := s.ping(ctx)
		if err != nil {
			return false, err
		}
		rsrp, err := s.rsrp(ctx)
		// A device that ignores pings still acknowledges them on the radio link.
		for _, e := range s.Journal.After(since) {
			since = e.Seq
			heard = heard || e.Sample != nil && e.Sample.Source == journal.FromENB && e.Sample.Values[journal.ULBitrate] > 0
		}
		if quiet++; rsrp != nil || heard {
			quiet, floor, answered = 0, rsrp, heard
		}
		return quiet == steadyCount, err
	})
	if gone || err != nil {
		return nil, err
	}
	if floor != nil && *floor > testcell.MinSuitable && !answered {
		// Some devices repeat their last reading for ever.
		if inService, err := s.Device.InService(ctx); err == nil && !inService {
			return nil, nil
		}
	}
	const remedy = "signal passes round the attenuator: close the enclosure, tighten the connectors, move the SDR out of the box, or lower tx_gain"
	switch limit := max(highestFloor, due.Plus(deviceError)); {
	case floor != nil && *floor > limit:
		return nil, failf("at full attenuation the device still measures %s, where %s is due: %s", tenths(*floor), tenths(due), remedy)
	case floor == nil && answered && due < highestFloor:
		return nil, failf("at full attenuation the device still answers: %s", remedy)
	case floor != nil:
		floor = new(tenths(*floor))
	}
	return floor, nil
}
