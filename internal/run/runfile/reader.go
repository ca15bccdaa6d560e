package runfile

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"time"

	fastjson "github.com/segmentio/encoding/json"

	"ltebench/results/journal"
)

// ErrNotStarted says that a journal has no event yet. If the folder is not live,
// the bench died as it started.
var ErrNotStarted = errors.New("the run has not started")

// NotStarted is ErrNotStarted for the run folder dir.
func NotStarted(dir string) error { return fmt.Errorf("%s holds no events: %w", dir, ErrNotStarted) }

// Start reads the first event of a run folder.
func Start(dir string) (*journal.RunStart, error) {
	j, err := Open(dir)
	if err != nil {
		return nil, err
	}
	defer j.Close()
	for e, err := range j.Events() {
		return e.RunStart, err
	}
	return nil, NotStarted(dir)
}

// Abandonment stands in for the RunEnd of a journal that has none, and will get no more events.
func Abandonment(at time.Duration) journal.Event {
	return journal.Event{Time: at, RunEnd: &journal.RunEnd{Aborted: "the bench stopped before the end of the run"}}
}

// Journal is a journal as far as it was written when it was opened.
type Journal struct {
	file *os.File
	Size int64
	Live bool // more may follow
}

// Open opens the journal of a run folder.
func Open(dir string) (*Journal, error) {
	file, err := os.Open(filepath.Join(dir, JournalName))
	if err != nil && !IsFolder(dir) {
		return nil, fmt.Errorf("%s is not a run folder: %w", dir, err)
	}
	if err != nil {
		return nil, err
	}
	j := &Journal{file: file}
	// In this order, the size of a journal that is not live is final.
	if j.Live, err = Live(dir); err == nil {
		j.Size, err = file.Seek(0, io.SeekEnd)
	}
	if err != nil {
		j.Close()
		return nil, err
	}
	return j, nil
}

// Close cannot lose anything, so it has no error.
func (j *Journal) Close() { _ = j.file.Close() }

// Events yields them in order, and stops after the first error.
func (j *Journal) Events() iter.Seq2[journal.Event, error] {
	return Events(j.file.Name(), io.NewSectionReader(j.file, 0, j.Size))
}

// Ends is the last event before each RunResume, and the newest, found without
// decoding the others. The newest is zero if there is none.
func (j *Journal) Ends() ([]journal.Event, error) {
	var all []journal.Event
	var line []byte
	sound := true
	keep := func() {
		var e journal.Event
		sound = sound && json.Unmarshal(line, &e) == nil
		all = append(all, e)
	}
	lines := wholeLines(io.NewSectionReader(j.file, 0, j.Size))
	for lines.Scan() {
		if bytes.Contains(lines.Bytes(), []byte(`,"run_resume":{"`)) {
			keep()
		}
		line = append(line[:0], lines.Bytes()...)
	}
	if keep(); lines.Err() != nil || !sound {
		// Only decoding in order can name the line.
		for _, err := range j.Events() {
			if err != nil {
				return nil, err
			}
		}
	}
	return all, lines.Err()
}

// SoundLength leaves out a torn last line, and all from the first NUL on: a file
// system may fill with zeros what it had not written when the power went.
func SoundLength(file *os.File) (int64, error) {
	var length int64
	lines := wholeLines(io.NewSectionReader(file, 0, 1<<62))
	for lines.Scan() && bytes.IndexByte(lines.Bytes(), 0) < 0 {
		length += int64(len(lines.Bytes())) + 1
	}
	if err := lines.Err(); err != nil && !isTooLong(err) {
		return 0, err
	}
	return length, nil
}

func isTooLong(err error) bool { return errors.Is(err, bufio.ErrTooLong) }

// wholeLines leaves out a last line that has no line break: it is torn.
func wholeLines(r io.Reader) *bufio.Scanner {
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 64<<10), maxLine)
	lines.Split(func(data []byte, _ bool) (int, []byte, error) {
		if line, _, ok := bytes.Cut(data, []byte{'\n'}); ok {
			return len(line) + 1, line, nil
		}
		return 0, nil, nil
	})
	return lines
}

// Events yields a journal's events, and stops after the first error.
func Events(name string, r io.Reader) iter.Seq2[journal.Event, error] {
	return func(yield func(journal.Event, error) bool) {
		var previous journal.Event
		lines, number := wholeLines(r), 1
		for ; lines.Scan(); number++ {
			e, err := decodeEvent(lines.Bytes(), previous)
			if err != nil {
				yield(journal.Event{}, fmt.Errorf("%s:%d: %w", name, number, err))
				return
			}
			if !yield(e, nil) {
				return
			}
			previous = e
		}
		err := lines.Err()
		if isTooLong(err) {
			err = damaged(fmt.Errorf("the line is over %d MiB", maxLine>>20))
		}
		if err != nil {
			yield(journal.Event{}, fmt.Errorf("%s:%d: %w", name, number, err))
		}
	}
}

func decodeEvent(line []byte, previous journal.Event) (e journal.Event, err error) {
	if previous.Seq == 0 {
		if err := checkFormat(line); err != nil {
			return e, err
		}
	}
	if err := unmarshalEvent(line, &e); err != nil {
		return e, damaged(err)
	}
	switch {
	case e.Seq <= previous.Seq || e.Time < previous.Time:
		return e, damaged(fmt.Errorf("event %d is out of order after event %d", e.Seq, previous.Seq))
	case previous.RunEnd != nil && e.RunResume == nil:
		return e, damaged(errors.New("an event follows run_end"))
	case previous.Seq > 0 && e.RunStart != nil:
		return e, damaged(errors.New("a second run_start"))
	}
	return e, nil
}

// unmarshalEvent leaves to the standard library, which is several times slower,
// the wording of errors and any line long enough to nest deeply.
func unmarshalEvent(line []byte, e *journal.Event) error {
	if len(line) < 8<<10 && fastjson.Unmarshal(line, e) == nil {
		return nil
	}
	*e = journal.Event{}
	return json.Unmarshal(line, e)
}

// checkFormat reads nothing but the version, since a later one may have
// changed all the rest.
func checkFormat(firstLine []byte) error {
	var first struct {
		RunStart struct {
			Format int `json:"format"`
		} `json:"run_start"`
	}
	if err := json.Unmarshal(firstLine, &first); err != nil {
		return damaged(err)
	}
	switch format := first.RunStart.Format; {
	case format > journal.Format:
		return fmt.Errorf("the run is in format %d and this bench reads up to format %d: use a newer bench", format, journal.Format)
	case format < 1:
		return damaged(errors.New("the first event is not a run_start with a format"))
	}
	return nil
}

func damaged(cause error) error {
	return fmt.Errorf("the journal is damaged (%w): restore it, or delete this line to read the rest", cause)
}
