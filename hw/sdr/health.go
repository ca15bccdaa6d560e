package sdr

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"
)

// Why a radio's signal cannot be trusted. [ENB.Err] wraps them.
var (
	// ErrStalled means that samples stopped flowing. A reset may help.
	ErrStalled = errors.New("the SDR stalled")
	// ErrLate means that samples were late or lost more often than the limit.
	ErrLate = errors.New("the SDR's samples were late")
	// ErrNoReference means that the radio did not lock to its external clock.
	ErrNoReference = errors.New("the SDR did not lock to its clock reference: check the 10 MHz cable or the GPS antenna")
)

// Limits says when a radio has failed. The zero value accepts anything.
type Limits struct {
	// Stall is how long srsenb may make no subframe or no report.
	Stall time.Duration
	// Faults is how many overflows, underflows and late bursts a second may have.
	Faults *int
}

const (
	pulsePeriod = time.Second
	// settlingReports is how many reports, a second apart, a radio gets to fill its buffers.
	settlingReports = 2
)

var (
	noSamples   = regexp.MustCompile(`timed out while receiving samples|RX failed: |Fatal radio error`)
	noReference = regexp.MustCompile(`Could not lock reference clock source.*(ref|gps)_locked`)
)

// health judges a radio from what srsenb prints.
//
// srsenb's reports go on when samples stop, so they show only that the program
// lives. The console command m is answered by the next subframe that it makes.
type health struct {
	Limits
	fail func(error)

	mu                 sync.Mutex
	started            bool
	reports            int // since it started
	reported, subframe time.Time
	lacksPulse         bool // it does not know the command
	news               chan struct{}
}

func (h *health) update(change func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	change()
	if h.news != nil {
		close(h.news)
		h.news = nil
	}
}

func (h *health) start() {
	h.update(func() { h.started, h.reported, h.subframe = true, time.Now(), time.Now() })
}

func (h *health) report() {
	h.update(func() {
		if h.reported = time.Now(); h.started {
			h.reports++
		}
	})
}

func (h *health) settled() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.reports >= settlingReports
}

// line takes a line of the console or the log, and reports whether it only answered a pulse.
func (h *health) line(text string) bool {
	switch {
	case strings.Contains(text, " PAPR = "):
		h.update(func() { h.subframe = time.Now() })
		return true
	case strings.HasPrefix(text, "Available commands"):
		h.update(func() { h.lacksPulse = true })
	case noReference.MatchString(text):
		h.fail(ErrNoReference)
	case h.Stall > 0 && noSamples.MatchString(text) && h.settled():
		h.fail(fmt.Errorf("%w: its driver gave no samples", ErrStalled))
	}
	return false
}

func (h *health) faults(f radioFaults) {
	if h.Faults != nil && f.Overflows+f.Underflows+f.Late > *h.Faults && h.settled() {
		h.fail(fmt.Errorf("%w: %d late bursts, %d underflows and %d overflows in one second, and %d in all are allowed: "+
			"free the processor, use a USB 3 port of its own, or narrow the cell", ErrLate, f.Late, f.Underflows, f.Overflows, *h.Faults))
	}
}

// since reports whether srsenb has made both a subframe and a report after t.
func (h *health) since(t time.Time) (alive bool, news <-chan struct{}) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.news == nil {
		h.news = make(chan struct{})
	}
	return h.reported.After(t) && (h.lacksPulse || h.subframe.After(t)), h.news
}

// await returns nil once srsenb has shown life after t.
func (h *health) await(ctx context.Context, t time.Time) error {
	for {
		alive, news := h.since(t)
		if alive {
			return nil
		}
		select {
		case <-news:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// watch takes the pulse until life ends. It counts pulses and not time, so that
// a bench that was itself held up does not blame the radio.
func (h *health) watch(life context.Context, console func(command string)) {
	tick := time.NewTicker(pulsePeriod)
	defer tick.Stop()
	for since, missed := time.Now(), time.Duration(0); missed < h.Stall; {
		h.mu.Lock()
		ask := !h.lacksPulse
		h.mu.Unlock()
		if ask {
			console("m")
		}
		select {
		case <-tick.C:
		case <-life.Done():
			return
		}
		if alive, _ := h.since(since); alive {
			since, missed = time.Now(), 0
		} else {
			missed += pulsePeriod
		}
	}
	h.fail(fmt.Errorf("%w: srsenb made no subframe or no report for %s: check its USB cable and power", ErrStalled, h.Stall))
}
