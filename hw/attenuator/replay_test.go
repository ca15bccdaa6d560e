package attenuator_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/attenuator"
	"ltebench/internal/testkit/assert"
)

func TestReplayPlaysTheChosenColumns(t *testing.T) {
	file := filepath.Join(t.TempDir(), "levels.csv")
	assert.NoError(t, os.WriteFile(file, []byte(",Cell 1,Cell 2,Cell 3\nT0,-85,-40,Off\nT1,-91,-40,-79\n"), 0o600))
	synctest.Test(t, func(t *testing.T) {
		w := connect(t, kindOf("minicircuits+http"))
		paths := attenuator.Channels(w.open())[:2]
		paths[0].EPREAt0dB, paths[1].EPREAt0dB = -55, -55

		err := attenuator.Replay(t.Context(), file, paths, attenuator.ReplayOptions{Columns: []string{"Cell 1", "Cell 2"}})
		if _, ok := errors.AsType[*attenuator.UnreachableError](err); !ok {
			t.Errorf("a level out of reach: %v", err)
		}
		w.wantPaths(95, 95)

		start := time.Now()
		assert.NoError(t, attenuator.Replay(t.Context(), file, paths, attenuator.ReplayOptions{Columns: []string{"Cell 3", "Cell 1"}, Speed: 2}))
		w.wantPaths(24, 36)
		if took := time.Since(start); took != 5*time.Second {
			t.Errorf("two rows at twice the speed took %v", took)
		}
	})
}
