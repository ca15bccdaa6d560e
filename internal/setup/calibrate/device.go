package calibrate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/wait"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// The sweep stays where devices measure well and remain camped.
const (
	strongest rf.DBm = -70
	serving   rf.DBm = -85
	weakest   rf.DBm = -99
	leastSpan rf.DB  = 12
	steps            = 5
)

const (
	samplePeriod = time.Second
	searchLimit  = 60 * time.Second // at each attenuation
	attachLimit  = 150 * time.Second
	settleLimit  = 15 * time.Second
	steadyCount  = 3
)

func (s *session) power(ctx context.Context, on bool) error {
	do, word := s.Device.SwitchOff, "off, or to flight mode"
	if on {
		do, word = s.Device.SwitchOn, "on"
	}
	err := do(ctx)
	if errors.Is(err, errors.ErrUnsupported) {
		_, err = s.ask(ctx, "Switch the device "+word+", then press Enter")
	}
	return err
}

// rsrp is nil if the device measures no cell, or cannot tell.
func (s *session) rsrp(ctx context.Context) (*rf.DBm, error) {
	signal, err := s.Device.Signal(ctx)
	if errors.Is(err, rigapi.ErrDevice) || errors.Is(err, errors.ErrUnsupported) {
		err = nil
	}
	return signal.RSRP, err
}

// each calls look once a second, until it is done or limit has passed.
func each(ctx context.Context, limit time.Duration, look func() (done bool, err error)) (bool, error) {
	for end := time.Now().Add(limit); time.Now().Before(end); {
		next := time.Now().Add(samplePeriod)
		if done, err := look(); done || err != nil {
			return done, err
		}
		if err := wait.Until(ctx, next); err != nil {
			return false, err
		}
	}
	return false, nil
}

func (s *session) attenuationFor(at0dB, level rf.DBm) rf.DB {
	return min(max(at0dB.Above(level), 0), s.Max)
}

// findCell gives a rough level, from a reading near the middle of the device's range.
func (s *session) findCell(ctx context.Context) (l line, err error) {
	if _, err := s.Device.Signal(ctx); errors.Is(err, errors.ErrUnsupported) {
		return l, fmt.Errorf("the device cannot be the reference (%w): use --meter", err)
	}
	if err := s.power(ctx, true); err != nil {
		return l, err
	}
	var p point
	var tried []rf.DB
	for _, offset := range []rf.DB{0, -25, -s.Max, 25} {
		db := s.attenuationFor(s.Guess.Plus(offset), serving)
		if p.level != nil || slices.Contains(tried, db) {
			continue
		}
		tried = append(tried, db)
		s.note("looking for the cell with the path at %s", db)
		if p.attenuation, err = s.Set(ctx, db); err != nil {
			return l, err
		}
		if _, err := each(ctx, searchLimit, func() (_ bool, err error) {
			p.level, err = s.rsrp(ctx)
			return p.level != nil, err
		}); err != nil {
			return l, err
		}
	}
	if p.level == nil {
		return l, failf("the device measured no cell at %g MHz, even with the path at 0 dB: check that it has the band, that the cable is on the SDR's TX port, tx_gain and the SDR's clock; bench doctor checks the rest", s.MHz)
	}
	// A device's reading saturates, so it is trusted only once it lies near the aim.
	for range 3 {
		l.at0dB = p.level.Plus(p.attenuation)
		aim := s.attenuationFor(l.at0dB, serving)
		if (aim - p.attenuation).Abs() < leastSpan {
			break
		}
		if p, err = s.visit(ctx, aim, p, false); err != nil || p.level == nil {
			break
		}
	}
	return l, err
}

// attach starts afresh, with the uplink set for the level that is now known.
func (s *session) attach(ctx context.Context, at0dB rf.DBm) error {
	if at0dB.Above(weakest) < leastSpan {
		return failf("the path gives only about %s at 0 dB: raise tx_gain, or remove fixed loss, by at least %s", tenths(at0dB), tenths(strongest.Above(at0dB)))
	}
	if lowest := at0dB.Plus(-s.Max); strongest.Above(lowest) < leastSpan {
		return failf("the path goes down only to about %s: lower tx_gain, add fixed loss, or put a second attenuator in series", tenths(lowest))
	}
	if at0dB.Above(s.Guess).Abs() > 3 {
		if s.ref.Method != benchfile.ByMeter {
			if err := s.power(ctx, false); err != nil {
				return err
			}
		}
		if err := errors.Join(s.Network.Forget(ctx), s.Start(ctx, at0dB)); err != nil {
			return err
		}
	}
	if _, err := s.Set(ctx, s.attenuationFor(at0dB, serving)); err != nil {
		return err
	}
	if err := s.power(ctx, true); err != nil {
		return err
	}
	began := s.Journal.Last()
	attached, err := each(ctx, attachLimit, func() (bool, error) { return s.Network.State() != testplans.SwitchedOff, nil })
	if attached || err != nil {
		return err
	}
	if slices.ContainsFunc(s.Journal.After(began), func(e journal.Event) bool { return e.Message != nil && e.Message.Layer == journal.NAS }) {
		return failf("the eNB hears the device, but it did not attach: check the USIM's keys and algorithm")
	}
	if rsrp, _ := s.rsrp(ctx); rsrp == nil {
		return failf("the device did not find the cell at %s: check its connection and its bands; bench doctor checks the rest", serving)
	}
	return failf("the device measures the cell, but the eNB never heard it: check the uplink's cable to the SDR's RX port, uplink_loss_db and rx_gain, and that the USIM does not forbid the PLMN")
}

func (s *session) sweep(ctx context.Context, at0dB rf.DBm) (points []point, err error) {
	low, high := s.attenuationFor(at0dB, strongest), s.attenuationFor(at0dB, weakest)
	last := point{attenuation: s.attenuationFor(at0dB, serving)}
	if last.level, err = s.rsrp(ctx); err != nil {
		return nil, err
	}
	whole := rf.DB(int((high - low - 1) / (steps - 1)))
	for i := range steps {
		// The quarters make a device's rounding average out.
		if last, err = s.visit(ctx, low+rf.DB(i)*(whole+0.25), last, true); err != nil {
			return nil, err
		}
		s.note("%s", last)
		points = append(points, last)
	}
	return points, nil
}

func (p point) String() string {
	text := fmt.Sprintf("at %s: no RSRP", p.attenuation)
	if p.level != nil {
		text = fmt.Sprintf("at %s: RSRP %s", p.attenuation, tenths(*p.level))
	}
	if p.uplinkSNR != nil {
		text += fmt.Sprintf(", uplink SNR %s", tenths(*p.uplinkSNR))
	}
	return text
}

// visit sets an attenuation, and waits for a steady reading. A device filters
// its measurements, so one that has not left the last point yet does not count.
func (s *session) visit(ctx context.Context, db rf.DB, last point, uplink bool) (p point, err error) {
	if p.attenuation, err = s.Set(ctx, db); err != nil {
		return p, err
	}
	var window []rf.DBm
	began := s.Journal.Last()
	_, err = each(ctx, settleLimit, func() (bool, error) {
		if uplink {
			if err := s.listen(ctx, &p, began); err != nil {
				return false, err
			}
		}
		rsrp, err := s.rsrp(ctx)
		if rsrp == nil {
			window = nil
			return last.level == nil && p.heard && p.uplinkSNR != nil, err
		}
		window = append(window[max(len(window)-steadyCount+1, 0):], *rsrp)
		moved := last.level == nil || rsrp.Above(*last.level).Abs()+1 >= (p.attenuation-last.attenuation).Abs()/2
		return len(window) == steadyCount && slices.Max(window).Above(slices.Min(window)) <= 1 && moved && (p.heard || !uplink), nil
	})
	if len(window) == steadyCount {
		p.level = new(mean(window))
	}
	return p, err
}

func mean[T ~float64](values []T) (m T) {
	for _, v := range values {
		m += v / T(len(values))
	}
	return m
}
