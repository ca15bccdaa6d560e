package atcmd

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/proto/v250"
)

// quantity is something that a signal query can tell.
type quantity int

const (
	rsrp quantity = iota
	rsrq
	rssi
	sinr
	tac // from here on they are whole numbers
	cellID
	pci
	earfcn
	band
	imsRegistered
	quantities
)

// possible keeps out what no LTE device can measure, which is how firmware says
// "unknown". The ranges of RSRP, RSRQ and SINR are those of TS 36.133 clause 9.1.
func (q quantity) possible(n float64) bool {
	limits := [quantities]struct{ low, high float64 }{
		rsrp: {-156, -31}, rsrq: {-34, 2.5}, rssi: {-140, -10}, sinr: {-23, 40},
		tac: {0, math.MaxUint16}, cellID: {0, noCell - 1}, pci: {0, 503}, earfcn: {0, 1<<18 - 1},
		band: {1, maxBand}, imsRegistered: {0, 1},
	}[q]
	placeholder := q == rsrq && n == 0 || q == tac && n == noTAC || q == earfcn && n == math.MaxUint16
	return limits.low <= n && n <= limits.high && !placeholder && (q < tac || n == math.Trunc(n))
}

// cellLayout is an answer about the serving LTE cell.
type cellLayout struct {
	shape
	RSRP          *value `yaml:"rsrp"`
	RSRQ          *value `yaml:"rsrq"`
	RSSI          *value `yaml:"rssi"`
	SINR          *value `yaml:"sinr"`
	TAC           *value `yaml:"tac"`
	CellID        *value `yaml:"cell_id"`
	PCI           *value `yaml:"pci"`
	EARFCN        *value `yaml:"earfcn"`
	Band          *value `yaml:"band"`
	IMSRegistered *value `yaml:"ims_registered"`
}

func (l cellLayout) values() [quantities]*value {
	return [...]*value{l.RSRP, l.RSRQ, l.RSSI, l.SINR, l.TAC, l.CellID, l.PCI, l.EARFCN, l.Band, l.IMSRegistered}
}

func (l cellLayout) check() error {
	var locators []locator
	for _, v := range l.values() {
		if v != nil {
			locators = append(locators, v.locator)
		}
	}
	return l.checkWith(locators...)
}

// readings holds the first possible value that was found of each quantity.
type readings [quantities]*float64

// add reports whether the answer is of a kind that the layouts know.
func (r *readings) add(layouts []cellLayout, lines []string) (answered bool) {
	for _, l := range layouts {
		found, named, ok := l.find(lines)
		answered = answered || named
		for q, v := range l.values() {
			if !ok || v == nil || r[q] != nil {
				continue
			}
			if n, ok := v.read(found.text(v.locator)); ok && quantity(q).possible(n) {
				r[q] = &n
			}
		}
	}
	return answered
}

// needs reports whether the layouts could add a quantity up to last.
func (r *readings) needs(layouts []cellLayout, last quantity) bool {
	return slices.ContainsFunc(layouts, func(l cellLayout) bool {
		for q := range last + 1 {
			if l.values()[q] != nil && r[q] == nil {
				return true
			}
		}
		return false
	})
}

func as[T ~float64 | ~uint16 | ~uint32](n *float64) *T {
	if n == nil {
		return nil
	}
	return new(T(*n))
}

func (r *readings) signal() rf.Signal {
	return rf.Signal{RSRP: as[rf.DBm](r[rsrp]), RSRQ: as[rf.DB](r[rsrq]), RSSI: as[rf.DBm](r[rssi]), SINR: as[rf.DB](r[sinr])}
}

// Signal asks what the device measures, by the vendor's queries and then, for
// what those left unknown, by the generic ones. TS 27.007 reports RSRP in steps
// of 1 dB, RSRQ of 0.5 dB and RSSI of 2 dB, and has no SINR. Its RSRP and RSRQ
// are the lower edge of their step, and nil below the lowest. If the device has
// no command for any of them, the error wraps [ErrUnsupported].
func (m *Modem) Signal(ctx context.Context) (rf.Signal, error) {
	var r readings
	if err := m.measure(ctx, m.Command, &r, sinr); err != nil {
		return rf.Signal{}, err
	}
	return r.signal(), nil
}

type sender func(ctx context.Context, command string) ([]string, error)

func (m *Modem) measure(ctx context.Context, send sender, r *readings, last quantity) error {
	var (
		failure  error
		answered bool
	)
	for _, q := range m.port.profile.Signal {
		if !r.needs(q.Layouts, last) {
			continue
		}
		lines, err := send(ctx, string(q.Command))
		switch {
		case err == nil && r.add(q.Layouts, lines):
			answered = true
		case err == nil, lacksCommand(err):
			failure = fmt.Errorf("measuring the signal is %w: %w", ErrUnsupported, cmp.Or(err, v250.Unexpected(string(q.Command), lines)))
		case declined(err):
			failure = err
		default:
			return err
		}
	}
	if answered {
		return nil
	}
	return cmp.Or(failure, fmt.Errorf("measuring the signal is %w: the profile has no query for it", ErrUnsupported))
}
