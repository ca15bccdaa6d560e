package calibrate

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// taciturn is a device that tells no RSRP and ignores pings. The eNB reports on each of those.
type taciturn struct {
	rigapi.Device
	rigapi.Network
	journal *eventlog.Log
	report  func() map[journal.Metric]float64
}

func (taciturn) Signal(context.Context) (rf.Signal, error) { return rf.Signal{}, errors.ErrUnsupported }

func (d taciturn) Ping(context.Context, bool, time.Duration) (time.Duration, error) {
	d.journal.Append(journal.Event{Sample: &journal.Sample{Source: journal.FromENB, Values: d.report()}})
	return 0, rigapi.ErrDevice
}

func TestLeakToADeviceThatIgnoresPings(t *testing.T) {
	heard := map[journal.Metric]float64{journal.ULBitrate: 1200, journal.ULSNR: 20}
	unheard := map[journal.Metric]float64{journal.ULBitrate: 0, journal.ULSNR: -3, journal.ULBLER: 100}
	for _, c := range []struct {
		name    string
		reports []map[journal.Metric]float64 // in turn, again and again
		leaks   bool
	}{
		{"always heard", []map[journal.Metric]float64{heard}, true},
		{"heard now and then", []map[journal.Metric]float64{heard, unheard}, true},
		{"never heard", []map[journal.Metric]float64{unheard}, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			n := -1
			d := taciturn{journal: eventlog.New(), report: func() map[journal.Metric]float64 { n++; return c.reports[n%len(c.reports)] }}
			s := session{Bench: Bench{
				Journal: d.journal, Device: d, Network: d, Max: 95,
				Set: func(_ context.Context, db rf.DB) (rf.DB, error) { return db, nil },
			}}
			_, err := s.leakage(t.Context(), -55)
			if _, failed := errors.AsType[*Failure](err); failed != c.leaks || !c.leaks && err != nil {
				t.Errorf("%s: %v", c.name, err)
			}
		})
	}
}
