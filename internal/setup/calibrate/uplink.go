package calibrate

import (
	"context"
	"errors"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/rigapi"
	"ltebench/results/journal"
)

const (
	leastSNR rf.DB = 5
	// maxSNRSpread is half the sweep: power control should leave far less.
	maxSNRSpread rf.DB = 15
)

// ping reports whether the device answered.
func (s *session) ping(ctx context.Context) (bool, error) {
	_, err := s.Network.Ping(ctx, s.IPv6, samplePeriod)
	if errors.Is(err, rigapi.ErrDevice) {
		return false, nil
	}
	return err == nil, err
}

// listen makes the device transmit. One that ignores pings still acknowledges
// them on the radio link, and the eNB's SNR shows that.
func (s *session) listen(ctx context.Context, p *point, since int) error {
	answered, err := s.ping(ctx)
	var snrs []rf.DB
	reports := 0
	for _, e := range s.Journal.After(since) {
		if e.Sample == nil || e.Sample.Source != journal.FromENB {
			continue
		}
		// The first report reaches back before the change of level.
		if snr, ok := e.Sample.Values[journal.ULSNR]; ok && reports > 0 {
			snrs = append(snrs, rf.DB(snr))
		}
		reports++
	}
	if len(snrs) > 0 {
		p.uplinkSNR = new(mean(snrs))
	}
	p.heard = p.heard || answered || len(snrs) > 0
	return err
}

// judgeUplink returns the lowest SNR, or nil if the eNB tells none.
func judgeUplink(points []point) (*rf.DB, error) {
	var snrs []rf.DB
	for _, p := range points {
		if !p.heard {
			return nil, failf("the eNB did not hear the device with the path at %s: check uplink_loss_db and rx_gain, and that the uplink passes through the attenuator", p.attenuation)
		}
		if p.uplinkSNR != nil {
			snrs = append(snrs, *p.uplinkSNR)
		}
	}
	if len(snrs) == 0 {
		return nil, nil
	}
	switch lowest, highest := tenths(slices.Min(snrs)), tenths(slices.Max(snrs)); {
	case highest-lowest > maxSNRSpread:
		return nil, failf("the uplink's SNR runs from %s to %s, and power control should hold it: check that the uplink passes through the same attenuator, and uplink_loss_db", lowest, highest)
	case lowest < leastSNR:
		return nil, failf("the uplink's SNR is only %s: check uplink_loss_db against the fixed loss that is fitted, and rx_gain", lowest)
	default:
		return &lowest, nil
	}
}
