package runfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"

	"ltebench/results/journal"
)

const (
	maxLine    = 4 << 20  // of the journal, with its line break
	maxBacklog = 32 << 20 // held in memory while the disk takes nothing
)

// Writer writes an event a line. What the disk refuses is offered again
// with the next event, so the file never has a hole.
type Writer struct {
	w       io.Writer
	backlog bytes.Buffer
	gaveUp  bool
}

// NewWriter writes a journal to w.
func NewWriter(w io.Writer) *Writer { return &Writer{w: w} }

// Write adds e.
func (j *Writer) Write(e journal.Event) error {
	if j.gaveUp = j.gaveUp || j.backlog.Len() > maxBacklog; j.gaveUp {
		return fmt.Errorf("event %d is lost: the disk has refused the last %d MiB", e.Seq, maxBacklog>>20)
	}
	line, err := json.Marshal(withoutNaN(e))
	if err == nil && len(line) >= maxLine {
		err = fmt.Errorf("it is over %d MiB", maxLine>>20)
	}
	if err != nil {
		return fmt.Errorf("event %d cannot be stored: %w", e.Seq, err)
	}
	_, _ = j.backlog.Write(line)
	_ = j.backlog.WriteByte('\n')
	return j.Flush()
}

// Flush offers the disk what it has refused so far.
func (j *Writer) Flush() error {
	_, err := j.backlog.WriteTo(j.w)
	return err
}

// withoutNaN drops the numbers that JSON cannot hold. They are unknown values,
// and those are absent. Other sinks share e's pointers, so it copies.
func withoutNaN(e journal.Event) journal.Event {
	if e.Sample != nil {
		e.Sample = new(*e.Sample)
		e.Sample.Values = maps.Collect(maps.All(e.Sample.Values))
		maps.DeleteFunc(e.Sample.Values, func(_ journal.Metric, v float64) bool { return !Finite(v) })
	}
	if original := e.Message; original != nil {
		for name, v := range original.Fields {
			if !Finite(v.Float()) {
				e.Message = new(*e.Message)
				e.Message.Fields = maps.Clone(e.Message.Fields)
				delete(e.Message.Fields, name)
			}
		}
	}
	return e
}

// Finite reports whether v is a number that JSON and InfluxDB can hold.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
