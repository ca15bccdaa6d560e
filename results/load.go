package results

import (
	"encoding/json"
	"iter"
	"os"
	"path/filepath"

	"ltebench/internal/run/runfile"
	"ltebench/results/journal"
)

// Load rebuilds the summary from the journal in a run folder. If the bench died,
// the run is aborted and the case under way an error. If the bench is still
// writing, it is the summary so far.
func Load(dir string) (Run, error) {
	j, err := runfile.Open(dir)
	if err != nil {
		return Run{}, err
	}
	defer j.Close()
	var run Run
	for e, err := range j.Events() {
		if err != nil {
			return Run{}, err
		}
		run.Apply(e)
	}
	if run.Format == 0 {
		return Run{}, runfile.NotStarted(dir)
	}
	if !j.Live {
		run.abandon()
	}
	return run, nil
}

// Summary is Load, but takes the word of run.json for a run that is complete, which is quicker.
func Summary(dir string) (Run, error) {
	var r Run
	if data, err := os.ReadFile(filepath.Join(dir, RunFile)); err == nil && json.Unmarshal(data, &r) == nil && r.Complete && r.Format == journal.Format {
		return r, nil
	}
	return Load(dir)
}

// Events yields the journal of a run folder, and stops after the first error.
func Events(dir string) iter.Seq2[journal.Event, error] {
	return func(yield func(journal.Event, error) bool) {
		j, err := runfile.Open(dir)
		if err != nil {
			yield(journal.Event{}, err)
			return
		}
		defer j.Close()
		j.Events()(yield)
	}
}
