package results

import (
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/results/journal"
)

// pointMaker turns a journal into points. A point, once made, is the same
// however the journal goes on, so that sending it again only overwrites it.
//
// That is why events are held until their case has ended: only then are its
// fidelity and the device's firmware known.
type pointMaker struct {
	// ends is the last event of each part of a run that was resumed.
	ends []journal.Event
	// emit gets each point in order, with a number that grows and is the same
	// on every pass. It must not keep the point. Points up to skip are not made.
	emit func(number int, p *point) error
	skip int

	run  Run
	seq  int
	held []heldEvent
	// levels holds the targets of the current case by cell, as of the event
	// that release has reached.
	levels map[string]rf.Level
	// Samples are nearly all of a run's points, so each series uses one again and again.
	samples map[sampleSeries]*point
	metrics []journal.Metric
}

type heldEvent struct {
	journal.Event
	attempt *Case // nil outside any case; filled in as the case goes on
}

func (m *pointMaker) add(e journal.Event) error {
	if m.run.Current != nil && (e.CaseStart != nil || e.RunEnd != nil) {
		m.holdMissingCaseEnd()
	}
	attempt := m.run.Current
	if e.RunResume != nil && attempt != nil {
		m.held = slices.DeleteFunc(m.held, func(h heldEvent) bool { return h.attempt == attempt })
	}
	m.run.Apply(e)
	m.run.Cases = m.run.Cases[max(len(m.run.Cases)-1, 0):] // a long run must not fill the memory
	m.seq = e.Seq
	if e.Level != nil || e.Sample != nil || e.Check != nil || e.CaseEnd != nil || e.Trouble != nil || e.PathLevel != nil {
		m.held = append(m.held, heldEvent{e, attempt})
	}
	// A skipped case never asks the device its name, so it waits for one that does.
	// It waits no longer than its part of the run, which may have been sent as it ended.
	if e.RunResume != nil || e.CaseEnd != nil && (e.CaseEnd.Verdict != journal.Skipped || m.run.Device != journal.Device{}) {
		return m.release()
	}
	return nil
}

func (m *pointMaker) holdMissingCaseEnd() {
	end := journal.Event{Seq: m.seq + 1, Time: time.Duration(m.run.Duration), CaseEnd: &journal.CaseEnd{}}
	m.held = append(m.held, heldEvent{end, m.run.Current})
}

// finish makes the last points of a run that has ended or died.
func (m *pointMaker) finish() error {
	if m.run.Current != nil {
		m.holdMissingCaseEnd()
	}
	m.run.abandon()
	if err := m.release(); err != nil {
		return err
	}
	return m.emit(m.seq+2, m.runPoint())
}

func (m *pointMaker) release() error {
	m.samples = map[sampleSeries]*point{}
	for _, e := range m.held {
		switch {
		case e.CaseEnd != nil:
			m.levels = nil
		case e.Level != nil:
			if m.levels == nil {
				m.levels = map[string]rf.Level{}
			}
			m.levels[e.Level.Cell] = e.Level.Target
		}
		if e.Seq <= m.skip {
			continue
		}
		if p := m.eventPoint(e); p != nil {
			if err := m.emit(e.Seq, p); err != nil {
				return err
			}
		}
	}
	m.held = m.held[:0]
	return nil
}

// timeOf adds the event's number in nanoseconds, since on virtual time many
// events share an instant. Such a run is also moved back to end when it started.
func (m *pointMaker) timeOf(e journal.Event) time.Time {
	since := e.Time + time.Duration(e.Seq)
	if !m.run.VirtualTime {
		return m.run.Started.Add(since)
	}
	part, started := 0, m.run.Started
	for ; part < min(len(m.ends)-1, len(m.run.Resumed)) && e.Seq > m.ends[part].Seq; part++ {
		started = m.run.Resumed[part]
	}
	return started.Add(since - m.ends[part].Time - time.Duration(m.ends[part].Seq+1))
}
