package runfolder

import (
	"os"
	"path/filepath"
	"testing"

	"ltebench/internal/run/runfile"
	"ltebench/internal/testkit/assert"
)

func TestMarkThatCannotBeLockedIsNotLeftBehind(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, pendingFile)
	assert.NoError(t, os.WriteFile(path, nil, 0o600))
	other := assert.Must(runfile.TryLock(path))
	done, err := MarkPending(dir)
	if err == nil {
		t.Error("the mark was locked twice")
	}
	assert.NoError(t, other.Release())
	if done(); wasKilled(dir) {
		t.Error("a bench that ended in order counts as killed")
	}
}
