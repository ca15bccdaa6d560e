package runfolder

import (
	"fmt"
	"os"
	"path/filepath"

	"ltebench/internal/run/runfile"
	"ltebench/results"
)

// pendingFile is there until a bench has also written the run's report and sent
// its points, which the journal cannot tell. That bench holds a lock on it.
const pendingFile = ".pending"

// MarkPending marks a run's folder until done is called, which it may be even after an error.
func MarkPending(dir string) (done func(), err error) {
	path := filepath.Join(dir, pendingFile)
	lock, err := runfile.TryLockFile(path)
	if err != nil {
		_ = os.Remove(path) // left without its lock, it would say that this bench was killed
		return func() {}, fmt.Errorf("if this run is killed after its last case, --resume will start a new one: %w", err)
	}
	return func() {
		_ = os.Remove(path) // at worst, the next --resume finishes the run again
		_ = lock.Release()
	}, nil
}

func wasKilled(dir string) bool {
	live, err := runfile.Live(filepath.Join(dir, pendingFile))
	return err == nil && !live
}

// IsFinished reports whether a run is complete, and its bench was not killed before it had reported that.
func IsFinished(dir string) bool { return IsComplete(dir) && !wasKilled(dir) }

// KilledAfterFirstRound reports whether the bench was killed outside any case,
// when each had a result that stands.
func KilledAfterFirstRound(dir string) bool {
	if !wasKilled(dir) {
		return false
	}
	var run Digest
	for e, err := range results.Events(dir) {
		if err != nil {
			break // Reopen cuts off what a power cut left, and refuses any other damage
		}
		run.Apply(e)
	}
	n := len(run.Cases)
	return run.Current == nil && (n == 0 || !run.Cases[n-1].Interrupted) && run.Score().Settled() >= len(run.Selected)
}
