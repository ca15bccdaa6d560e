package runfolder

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"ltebench/internal/run/runfile"
	"ltebench/results"
)

// Mend writes run.json and junit.xml again if the journal is complete and they
// are not, as after a kill or a full disk at the very end. Such a run cannot be resumed.
func Mend(dir string) (mended bool, err error) {
	if summariesEnded(dir) || !IsComplete(dir) {
		return false, nil
	}
	f := &Folder{dir: dir}
	if f.lock, err = runfile.TryLock(dir); errors.Is(err, runfile.ErrLive) {
		return false, nil // its bench is writing them now
	} else if err != nil {
		return false, err
	}
	defer func() { _ = f.closeFiles() }()
	if err := f.summarize(); err != nil {
		return false, fmt.Errorf("cannot bring the summaries in %s up to date: %w", dir, err)
	}
	return true, nil
}

func (f *Folder) summarize() error {
	if err := f.startSummaries(); err != nil {
		return err
	}
	for e, err := range results.Events(f.dir) {
		if err != nil {
			return err
		} else if e.RunStart != nil {
			f.rig = e.RunStart.Rig
		}
		f.fold(e)
	}
	if f.err != nil {
		return f.err
	}
	return f.writeSummaries(true)
}

// summariesEnded asks both files, since one is written before the other.
func summariesEnded(dir string) bool {
	var run struct{ Complete bool }
	text, err := os.ReadFile(filepath.Join(dir, results.RunFile))
	if err != nil || json.Unmarshal(text, &run) != nil || !run.Complete {
		return false
	}
	text, err = os.ReadFile(filepath.Join(dir, results.JUnitFile))
	return err == nil && bytes.HasSuffix(text, []byte("</testsuites>\n")) && !bytes.Contains(text, []byte(`type="`+incomplete+`"`))
}
