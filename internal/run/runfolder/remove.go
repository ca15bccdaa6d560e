package runfolder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"ltebench/internal/run/runfile"
	"ltebench/results"
)

// ErrNotSent is why Remove keeps a run.
var ErrNotSent = errors.New("InfluxDB has not received all of it")

// Started is when the run in a folder began. Own is false if the folder no
// longer has the name that Create gave it.
func Started(dir string) (started time.Time, own bool, err error) {
	start, err := runfile.Start(dir)
	if errors.Is(err, runfile.ErrNotStarted) {
		started, own = parseID(filepath.Base(dir))
		return started, own, nil
	} else if err != nil {
		return time.Time{}, false, err
	}
	return start.Started, start.ID == filepath.Base(dir), nil
}

// Remove deletes a run folder that this InfluxDB has whole, or whose bench died
// before the first event. With dryRun, it only checks that.
func Remove(dir string, db results.Influx, dryRun bool) error {
	lock, err := runfile.TryLock(dir)
	if err != nil {
		return err
	}
	defer func() { _ = lock.Release() }()
	if !results.Sent(db, dir) && !neverStarted(dir) {
		return ErrNotSent
	}
	if err := holdsNoOtherRun(dir); err != nil || dryRun {
		return err
	}
	// Without its journal, what an interrupted removal leaves is not taken for a run.
	if err := os.Remove(filepath.Join(dir, results.JournalFile)); err != nil {
		return err
	}
	return os.RemoveAll(dir)
}

// neverStarted also asks run.json, which may be all that is left of a run whose
// journal someone has emptied.
func neverStarted(dir string) bool {
	if _, err := runfile.Start(dir); !errors.Is(err, runfile.ErrNotStarted) {
		return false
	}
	var run results.Run
	text, err := os.ReadFile(filepath.Join(dir, results.RunFile))
	return err != nil || json.Unmarshal(text, &run) != nil || len(run.Cases) == 0
}

// holdsNoOtherRun finds a run that was started from inside this one's folder.
func holdsNoOtherRun(runDir string) error {
	return fs.WalkDir(os.DirFS(runDir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != results.JournalFile && entry.Name() == results.JournalFile {
			return fmt.Errorf("it holds another run, %s: move that out first", filepath.Dir(path))
		}
		return err
	})
}
