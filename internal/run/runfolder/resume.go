package runfolder

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"

	"ltebench/internal/run/runfile"
	"ltebench/results"
	"ltebench/results/journal"
)

// tornFile keeps what a power cut left at the end of a journal.
const tornFile = "journal.torn"

// Earlier is the part of a run that came before it was resumed.
type Earlier struct {
	// Last is its last event, which a RunResume must follow.
	Last journal.Event
	// Attempts is those that count as made, without their checks and levels.
	Attempts []results.Case
}

// Reopen locks the folder of a run that is not finished, so that it can go on.
// One that is complete takes no more events, and Close writes its summaries again.
func Reopen(dir string) (_ *Folder, earlier Earlier, err error) {
	f := &Folder{dir: dir}
	if f.lock, err = runfile.TryLock(dir); errors.Is(err, runfile.ErrLive) {
		return nil, earlier, stillWritten(dir)
	} else if err != nil {
		return nil, earlier, err
	}
	if earlier, err = f.reopen(); err != nil {
		_ = f.closeFiles()
		return nil, earlier, fmt.Errorf("cannot resume %s: %w", dir, err)
	}
	return f, earlier, nil
}

// IsComplete reports whether the run has reached its end. One with a damaged journal has not.
func IsComplete(dir string) bool {
	j, err := runfile.Open(dir)
	if err != nil {
		return false
	}
	defer j.Close()
	ends, err := j.Ends()
	if err != nil {
		return false
	}
	end := ends[len(ends)-1].RunEnd
	return end != nil && end.Aborted == ""
}

// DeviceToResume is how the device named itself in a run that is to be resumed,
// or nil if it never did.
func DeviceToResume(dir string) (*journal.Device, error) {
	if live, err := runfile.Live(dir); err != nil {
		return nil, err
	} else if live {
		return nil, stillWritten(dir)
	}
	if IsFinished(dir) {
		return nil, fmt.Errorf("cannot resume %s: %w", dir, errComplete)
	}
	for e, err := range results.Events(dir) {
		if err != nil {
			break // Reopen cuts off what a power cut left, and refuses any other damage
		} else if e.Device != nil {
			return e.Device, nil
		}
	}
	return nil, nil
}

func stillWritten(dir string) error {
	return fmt.Errorf("%s is still being written: wait for that run, or stop it", dir)
}

func (f *Folder) reopen() (earlier Earlier, err error) {
	if f.journalFile, err = os.OpenFile(filepath.Join(f.dir, results.JournalFile), os.O_RDWR|os.O_APPEND, 0); err != nil {
		return earlier, err
	}
	f.journal = runfile.NewWriter(f.journalFile)
	sound, err := runfile.SoundLength(f.journalFile)
	if err != nil {
		return earlier, err
	}
	events := func() iter.Seq2[journal.Event, error] {
		return runfile.Events(f.journalFile.Name(), io.NewSectionReader(f.journalFile, 0, sound))
	}
	// Nothing is changed before the whole journal has been found fit.
	var run Digest
	for e, err := range events() {
		if err != nil {
			return earlier, err
		}
		earlier.Last = e
		earlier.keep(run.Apply(e))
	}
	earlier.keep(run.Cases)
	if f.id, f.rig = run.ID, run.Rig; earlier.Last.Seq == 0 {
		return earlier, fmt.Errorf("%w: start a new one", runfile.ErrNotStarted)
	} else if f.stale = run.Complete; run.Complete && !wasKilled(f.dir) {
		return earlier, errComplete
	}
	if err := f.cutJournal(sound); err != nil {
		return earlier, err
	}
	// The capture may be torn too, so it is made again.
	if err := errors.Join(f.startCapture(), f.startSummaries()); err != nil {
		return earlier, err
	}
	for e, err := range events() {
		if err != nil {
			return earlier, err
		}
		f.fold(e)
		f.capturePacket(e)
	}
	return earlier, errors.Join(f.err, forgetProgress(f.dir))
}

var errComplete = errors.New("it is complete: start a new run")

func (e *Earlier) keep(attempts []results.Case) {
	for _, c := range attempts {
		if !c.Interrupted {
			c.Checks, c.Power = nil, nil
			e.Attempts = append(e.Attempts, c)
		}
	}
}

// forgetProgress is needed since InfluxDB may have been told that the run is over.
func forgetProgress(dir string) error {
	names, err := fs.Glob(os.DirFS(dir), runfile.ProgressPattern)
	for _, name := range names {
		err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
	}
	return err
}

func (f *Folder) cutJournal(length int64) error {
	info, err := f.journalFile.Stat()
	if err != nil || info.Size() == length {
		return err
	}
	torn, err := os.OpenFile(filepath.Join(f.dir, tornFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	_, err = io.Copy(torn, io.NewSectionReader(f.journalFile, length, info.Size()-length))
	if err := errors.Join(err, torn.Close()); err != nil {
		return err
	}
	return f.journalFile.Truncate(length)
}
