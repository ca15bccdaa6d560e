package rig

import (
	"context"
	"errors"
	"time"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/proto/cbs"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// trialPulses outlasts the seconds in which a radio may still be late.
const trialPulses = 4

// ErrStranger ends a trial.
var ErrStranger = errors.New("a device with another USIM, or none, reached the cell through full attenuation, and the radio was stopped")

// Trial is how one radio did.
type Trial struct {
	Radio    string
	Warnings bool // srsenb encoded one
	Err      error
}

// TryRadios puts each radio on air for a few seconds, behind maximum
// attenuation, and leaves the device alone. The error is not a radio's.
func (job Job) TryRadios(ctx context.Context) (trials []Trial, err error) {
	file := *job.File
	file.DUT = benchfile.DUT{USIM: file.DUT.USIM}
	job.File = &file
	err = job.assemble(ctx, eventlog.New(), func(a *assembly) error {
		// With the device left alone, no other trouble is fatal. A radio's own comes from try.
		ctx, stop := a.untilTrouble(ctx, func(t *journal.Trouble) error {
			if t.Fatal {
				return ErrStranger
			}
			return nil
		})
		defer stop()
		for path, p := range PathsOf(&file) {
			if p.Port != 0 {
				continue
			}
			t := Trial{Radio: p.Radio}
			t.Warnings, t.Err = a.try(ctx, path)
			if err := errors.Join(a.radio.Stop(context.WithoutCancel(ctx)), context.Cause(ctx)); err != nil {
				return err
			}
			trials = append(trials, t)
		}
		return nil
	})
	return trials, err
}

func (a *assembly) try(ctx context.Context, path int) (warnings bool, err error) {
	s, err := a.layout.alone(path, a.File.Network.Band)
	if err != nil {
		return false, err
	}
	if a.layout.level(s) != nil {
		s.cells[0].epreAt0dB = unknownEPREAt0dB
	}
	if warnings = usesSrsenb(a.File); warnings {
		warning := &rigapi.Warning{MessageID: uint16(cbs.CMASMonthlyTest), Text: "TEST. This is only a test of the bench."}
		if warning.SerialNumber, err = a.usim.nextSerial(); err == nil {
			err = a.radio.launch(ctx, []station{s}, warning)
		}
		warnings = !errors.Is(err, errors.ErrUnsupported)
	}
	if !warnings {
		err = a.radio.launch(ctx, []station{s}, nil)
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	for i := 0; i < trialPulses && err == nil; i++ {
		err = a.radio.verify(ctx)
	}
	return warnings, err
}
