// Package runfolder writes a run folder as the run goes, and deletes old ones.
// Neither its memory nor its work for a case grows with the length of the run.
package runfolder

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"ltebench/internal/run/capture"
	"ltebench/internal/run/runfile"
	"ltebench/results"
	"ltebench/results/journal"
)

// Folder is a run folder that is being written. It is safe for concurrent use.
type Folder struct {
	id, dir     string
	rig         journal.Rig
	lock        *runfile.Lock
	journalFile *os.File
	captureFile *os.File

	mu      sync.Mutex
	journal *runfile.Writer
	capture *capture.Writer
	run     Digest
	json    jsonSummary
	junit   junitSummary
	err     error
	full    bool // the disk has refused a write for lack of room
	stale   bool // Close must write the summaries
	closed  bool
}

// Create makes a new run folder in outDir, which it also makes if need be, and
// locks it until Close. Run ids sort by now, and name the rig.
func Create(outDir string, now time.Time, rig journal.Rig) (*Folder, error) {
	if !isRig(rig) {
		return nil, fmt.Errorf("%q is not a rig: use %s, %s or %s", rig, journal.Hardware, journal.SoftRF, journal.Virtual)
	}
	id, err := makeRunDir(outDir, now, rig)
	if err != nil {
		return nil, fmt.Errorf("cannot make a run folder in %s; choose a folder that you can write to: %w", outDir, err)
	}
	f := &Folder{id: id, dir: filepath.Join(outDir, id), rig: rig}
	f.run.Apply(journal.Event{RunStart: &journal.RunStart{Format: journal.Format, ID: id, Rig: rig, Started: now}})
	if err := f.open(); err != nil {
		if f.lock != nil {
			_ = f.closeFiles()
		}
		_ = os.RemoveAll(f.dir)
		return nil, fmt.Errorf("cannot start the run folder %s: %w", f.dir, err)
	}
	return f, nil
}

func isRig(rig journal.Rig) bool {
	return rig == journal.Hardware || rig == journal.SoftRF || rig == journal.Virtual
}

// idLayout is the time with which a run's id begins.
const idLayout = "20060102T150405.000Z"

// IsID reports whether name has the form of a run's id.
func IsID(name string) bool {
	_, ok := parseID(name)
	return ok
}

func parseID(name string) (started time.Time, ok bool) {
	stamp, rig, _ := strings.Cut(name, "-")
	started, err := time.Parse(idLayout, stamp)
	return started, err == nil && isRig(journal.Rig(rig))
}

func makeRunDir(outDir string, now time.Time, rig journal.Rig) (string, error) {
	if err := os.MkdirAll(outDir, 0o755); err != nil {
		return "", err
	}
	for ; ; now = now.Add(time.Millisecond) {
		id := now.UTC().Format(idLayout) + "-" + string(rig)
		if err := os.Mkdir(filepath.Join(outDir, id), 0o755); !errors.Is(err, fs.ErrExist) {
			return id, err
		}
	}
}

func (f *Folder) open() (err error) {
	// The lock comes first: whoever finds a journal can then trust it.
	if f.lock, err = runfile.WaitForLock(f.dir); err != nil {
		return err
	}
	if f.journalFile, err = runfile.Create(filepath.Join(f.dir, results.JournalFile)); err != nil {
		return err
	}
	f.journal = runfile.NewWriter(f.journalFile)
	if err := errors.Join(f.startCapture(), f.startSummaries()); err != nil {
		return err
	}
	// A bench that dies while it starts must leave a JUnit file too.
	return f.writeSummaries(false)
}

// ID is the run's id, which is also the folder's name.
func (f *Folder) ID() string { return f.id }

// Dir is the folder's path.
func (f *Folder) Dir() string { return f.dir }

// Record is a journal sink. It writes before it returns, and uses no clock,
// channel or goroutine, so it may be called inside a synctest bubble.
//
// RunStart is stored with the folder's own format, id and rig. Events after
// RunEnd or Close are ignored.
func (f *Folder) Record(e journal.Event) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed || f.run.Ended() && e.RunResume == nil {
		return
	}
	if e.RunStart != nil {
		e.RunStart = new(*e.RunStart)
		e.RunStart.Format, e.RunStart.ID, e.RunStart.Rig = journal.Format, f.id, f.rig
	}
	f.fold(e)
	f.keep(f.journal.Write(e))
	f.capturePacket(e)
	if e.RunStart != nil || e.RunResume != nil || e.CaseEnd != nil || e.RunEnd != nil {
		f.checkpoint()
	}
}

// checkpoint brings the summaries up to date. A run on virtual time is cheap
// to repeat, and waiting for the disk would be most of its cost.
func (f *Folder) checkpoint() {
	durable := !f.run.VirtualTime
	if durable {
		f.keep(f.journalFile.Sync())
		f.keep(f.captureFile.Sync())
	}
	f.keep(f.writeSummaries(durable))
	if durable {
		f.lock.SyncFolder()
	}
}

func (f *Folder) keep(err error) {
	f.full = f.full || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
	if f.err == nil && err != nil {
		f.err = fmt.Errorf("the run folder %s may be incomplete: %w", f.dir, err)
	}
}

// HasBeenFull reports whether the disk has had no room for something so far.
func (f *Folder) HasBeenFull() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.full
}

// Digest is the run so far, right even if the disk is full. It may be called after Close.
func (f *Folder) Digest() Digest {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.run.clone()
}

// WriteJSON writes what run.json should hold, even if the disk is full. It must come before Close.
func (f *Folder) WriteJSON(w io.Writer) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	head, tail, err := f.json.frame(&f.run)
	if err != nil {
		return err
	}
	return f.json.file.writeTo(w, head, tail)
}

// Close unlocks the folder, and returns the first error in writing it, such as
// a full disk. A run that has had no RunEnd is left as aborted, and a case under
// way as an error.
func (f *Folder) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return f.err
	}
	f.closed = true
	stale := f.stale || f.err != nil
	if !f.run.Ended() {
		f.fold(runfile.Abandonment(time.Duration(f.run.Duration)))
		stale = true
	}
	if stale {
		f.keep(f.journal.Flush())
		f.checkpoint()
	}
	f.keep(f.closeFiles())
	return f.err
}

func (f *Folder) closeFiles() error {
	return errors.Join(f.journalFile.Close(), f.captureFile.Close(), f.json.file.close(), f.junit.file.close(), f.lock.Release())
}
