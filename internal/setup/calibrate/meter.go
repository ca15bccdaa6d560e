package calibrate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"ltebench/hw/rf"
	"ltebench/results/journal"
)

// answerLimit keeps a forgotten question from leaving the radio on.
const answerLimit = 15 * time.Minute

func (s *session) ask(ctx context.Context, question string) (string, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, answerLimit, fmt.Errorf("nobody answered within %s", answerLimit))
	defer cancel()
	answer, err := s.Operator.Answer(ctx, func() { s.Journal.Append(journal.Event{Prompt: &journal.Prompt{Question: question}}) })
	if errors.Is(err, io.EOF) {
		err = fmt.Errorf("the input ended at %q: run this at a terminal", question)
	}
	return answer, err
}

// readMeter stays within 20 dB of the top, as a power sensor soon meets its own noise.
func (s *session) readMeter(ctx context.Context) (l line, err error) {
	if _, err := s.ask(ctx, fmt.Sprintf("Connect %s in place of the device, set it to %g MHz, then press Enter", s.ref.Name, s.MHz)); err != nil {
		return l, err
	}
	var points []point
	for _, db := range []rf.DB{0, 10, 20} {
		p := point{}
		if p.attenuation, err = s.Set(ctx, min(db, s.Max)); err != nil {
			return l, err
		}
		reading, err := s.typedPower(ctx, fmt.Sprintf("With the path at %s, type its reading in dBm", p.attenuation))
		if err != nil {
			return l, err
		}
		p.level = new(reading.Plus(-s.ref.OverEPRE - s.ref.Offset))
		points = append(points, p)
	}
	// The box is about to be opened.
	if _, err := s.Set(ctx, s.Max); err != nil {
		return l, err
	}
	if l, err = fit(points); err != nil {
		return l, fmt.Errorf("%w; or the meter is near its own noise", err)
	}
	if l.at0dB >= 0 {
		return l, failf("that makes the cell %s, far above any level for a device: is a minus sign missing?", tenths(l.at0dB))
	}
	_, err = s.ask(ctx, "Connect the device again, close the enclosure, then press Enter")
	return l, err
}

func (s *session) typedPower(ctx context.Context, question string) (p rf.DBm, err error) {
	for {
		answer, err := s.ask(ctx, question)
		if err != nil {
			return 0, err
		}
		if err = p.UnmarshalText([]byte(strings.ReplaceAll(strings.TrimSpace(answer), ",", "."))); err == nil && p > -150 && p < 30 {
			return p, nil
		}
		s.note("%.40q is not a reading: type dBm, such as -39.5", answer)
	}
}
