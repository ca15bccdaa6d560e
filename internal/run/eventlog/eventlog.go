// Package eventlog is the journal of a run that is under way: it stamps events,
// hands them on, and lets steps wait for them.
package eventlog

import (
	"context"
	"fmt"
	"sync"
	"time"

	"ltebench/results/journal"
)

// maxCaseEvents bounds the memory and disk that a babbling device can take.
const maxCaseEvents = 200_000

// Recorder is the side of a Log that drivers and the network see.
type Recorder interface{ Append(journal.Event) }

// Log orders events, hands them to its sinks and lets steps wait for them.
// It keeps in memory only the events since the current case began.
type Log struct {
	sinks []func(journal.Event)
	began time.Time

	mu         sync.Mutex
	events     []journal.Event
	seq        int
	caseID     string
	step       string
	overflowed bool
	grown      chan struct{}
}

// New starts a journal at time zero. Each sink gets every event, in order and
// one at a time; it must not call back into the journal.
func New(sinks ...func(journal.Event)) *Log { return Continue(0, 0, sinks...) }

// Continue is New for a run that has had seq events, and began so long ago.
func Continue(seq int, elapsed time.Duration, sinks ...func(journal.Event)) *Log {
	return &Log{sinks: sinks, seq: seq, began: time.Now().Add(-elapsed), grown: make(chan struct{})}
}

// Append stamps e with its number, time, case and step, and records it.
func (l *Log) Append(e journal.Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case e.CaseStart != nil:
		l.events, l.overflowed = nil, false
		l.caseID, l.step = e.CaseStart.ID, ""
	case e.StepStart != nil && !e.StepStart.Parallel:
		l.step = e.StepStart.Label
	case len(l.events) >= maxCaseEvents && (e.Message != nil || e.Sample != nil || e.Note != nil):
		if l.overflowed {
			return
		}
		l.overflowed = true
		e = journal.Event{Trouble: &journal.Trouble{Part: "journal", Reason: fmt.Sprintf("more than %d events in one case; later ones are not recorded", maxCaseEvents)}}
	}
	l.seq++
	e.Seq, e.Time, e.Case, e.Step = l.seq, time.Since(l.began), l.caseID, l.step
	if e.CaseEnd != nil {
		l.caseID, l.step = "", ""
	}
	l.events = append(l.events, e)
	for _, sink := range l.sinks {
		sink(e)
	}
	close(l.grown)
	l.grown = make(chan struct{})
}

// Last is the Seq of the newest event, or 0.
func (l *Log) Last() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.seq
}

// Now is the time that an event appended now would get.
func (l *Log) Now() time.Duration { return time.Since(l.began) }

// After returns the current case's events that follow seq. Do not modify them.
func (l *Log) After(seq int) []journal.Event {
	events, _ := l.after(seq)
	return events
}

func (l *Log) after(seq int) ([]journal.Event, <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	count := min(max(l.seq-seq, 0), len(l.events))
	return l.events[len(l.events)-count : len(l.events) : len(l.events)], l.grown
}

// Wait returns the first event after seq that match accepts, be it past or
// future. Once ctx has ended and every event until then has been offered, it
// returns the cause.
func (l *Log) Wait(ctx context.Context, seq int, match func(journal.Event) bool) (journal.Event, error) {
	for {
		ended := context.Cause(ctx)
		events, grown := l.after(seq)
		for _, e := range events {
			if match(e) {
				return e, nil
			}
			seq = e.Seq
		}
		if ended != nil {
			return journal.Event{}, ended
		}
		select {
		case <-grown:
		case <-ctx.Done():
		}
	}
}
