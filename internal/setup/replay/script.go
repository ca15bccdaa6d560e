// Package replay plays levels from a file through attenuators.
//
// A file is either a table, whose rows are labelled T0, T1, … as in TS 36.523-1,
// or a trace, whose samples have times, such as a drive-test log. It may be
// saved by a spreadsheet or pasted. What could mean two things is refused, with
// the line and the remedy.
//
// Read gives a Script, NewPlan checks all of it against the paths, and
// Plan.Play moves them.
package replay

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"ltebench/hw/rf"
)

// MaxSize is the largest file, in bytes.
const MaxSize = 32 << 20

// Script is a file that has been understood.
type Script struct {
	File    string
	Columns []Column
	Ignored []string // the other columns' names
	Rows    []Row
	// Trace is false for a table, no row of which may be skipped.
	Trace bool
	// Timed is false if the file does not say when each row is due.
	Timed bool
	// Length is how long a timed script lasts, with the time that its last row is held.
	Length time.Duration
}

// Column is the values for one path.
type Column struct {
	Name string
	// Channel or Path is N for a name such as "Channel N" or "Path N", and otherwise 0.
	Channel, Path int
}

// Row is the values of all columns at one time.
type Row struct {
	Label  string        // a table's
	At     time.Duration // from the first row
	Values []Value
}

// Kind says what a Value is.
type Kind uint8

// The kinds of value.
const (
	Unchanged   Kind = iota // a dash, or a gap in a trace
	Level                   // in dBm/15 kHz, or Off
	Attenuation             // in dB, where Off is infinite
)

// Value is one entry of a row.
type Value struct {
	Kind  Kind
	Level rf.Level
	DB    rf.DB
	Line  int
}

// HasLevels reports whether a column needs its path's level at 0 dB.
func (s *Script) HasLevels(column int) bool {
	return slices.ContainsFunc(s.Rows, func(r Row) bool { return r.Values[column].Kind == Level })
}

// String sums the script up.
func (s *Script) String() string {
	var names []string
	for _, c := range s.Columns {
		names = append(names, c.Name)
	}
	text := fmt.Sprintf("table of %d rows", len(s.Rows))
	if s.Trace {
		text = fmt.Sprintf("trace of %d samples", len(s.Rows))
	}
	if len(s.Rows) == 1 {
		text = strings.TrimSuffix(text, "s")
	}
	if s.Timed {
		text += fmt.Sprint(" over ", s.Rows[len(s.Rows)-1].At)
	}
	if text += " for " + list(names); len(s.Ignored) > 0 {
		text += "; not used: " + list(s.Ignored)
	}
	var gaps int
	for _, r := range s.Rows {
		for _, v := range r.Values {
			if v.Kind == Unchanged {
				gaps++
			}
		}
	}
	if gaps > 0 {
		text += fmt.Sprint("; gaps that leave a path as it is: ", gaps)
	}
	return text
}

func list(names []string) string {
	var quoted []string
	for _, name := range names[:min(len(names), 12)] {
		quoted = append(quoted, fmt.Sprintf("%.40q", name))
	}
	if len(names) > len(quoted) {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// Read parses the file at path: see Parse.
func Read(path string, columns ...string) (*Script, error) {
	f, err := os.Open(path)
	var data []byte
	if err == nil {
		defer func() { _ = f.Close() }()
		data, err = io.ReadAll(io.LimitReader(f, MaxSize+1))
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return Parse(path, data, columns...)
}

// Parse reads a file's contents. columns names those to play, in order; without
// any, they are the ones that hold cells' levels or attenuations.
func Parse(file string, data []byte, columns ...string) (*Script, error) {
	s, err := parse(data, columns)
	if err != nil {
		return nil, inFile(file, err)
	}
	s.File = file
	return s, nil
}

func parse(data []byte, columns []string) (*Script, error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	g, err := findGrid(text)
	if err != nil {
		return nil, err
	}
	read := g.trace
	if g.label >= 0 {
		read = g.table
	}
	s, err := read(columns)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(s.Rows, func(r Row) bool {
		return slices.ContainsFunc(r.Values, func(v Value) bool { return v.Kind != Unchanged })
	}) {
		return nil, errorAt(g.line, "no level stands under this header: fill some in, or choose other columns with --column")
	}
	return s, nil
}

type lineError struct {
	line int
	error
}

func errorAt(line int, format string, args ...any) error {
	return lineError{line, fmt.Errorf(format, args...)}
}

func inFile(file string, err error) error {
	if e, ok := errors.AsType[lineError](err); ok {
		return fmt.Errorf("%s:%d: %w", file, e.line, e.error)
	}
	return fmt.Errorf("%s: %w", file, err)
}
