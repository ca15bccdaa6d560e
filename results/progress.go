package results

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"ltebench/internal/run/runfile"
	"ltebench/results/journal"
)

const maxProgressFile = 64 << 10

// progress is how much of a run one destination has. Losing it, or falling
// back to an older one, only makes points overwrite themselves; so two syncs
// at once need no lock.
type progress struct {
	Format int         `json:"format"`
	Run    string      `json:"run"`
	Rig    journal.Rig `json:"rig"`
	URL    string      `json:"url"`
	Org    string      `json:"org"`
	Bucket string      `json:"bucket"`
	Seq    int         `json:"seq"`  // the points of all events up to this one are stored
	Done   bool        `json:"done"` // the run is over and all its points are stored
	Size   int64       `json:"size"` // of the journal that was read

	path string
}

func loadProgress(runDir string, cfg Influx) progress {
	fresh := progress{Format: journal.Format, URL: cfg.server(), Org: cfg.Org, Bucket: cfg.Bucket}
	sum := sha256.Sum256([]byte(fresh.URL + "\n" + fresh.Org + "\n" + fresh.Bucket))
	fresh.path = filepath.Join(runDir, strings.Replace(runfile.ProgressPattern, "*", hex.EncodeToString(sum[:8]), 1))
	file, err := os.Open(fresh.path)
	if err != nil {
		return fresh
	}
	defer func() { _ = file.Close() }()
	saved := fresh
	if json.NewDecoder(io.LimitReader(file, maxProgressFile)).Decode(&saved) != nil {
		return fresh
	}
	// A sync that was under way as the run was resumed has seen only its first part.
	if info, err := os.Stat(filepath.Join(runDir, JournalFile)); saved.Done && (err != nil || info.Size() != saved.Size) {
		return fresh
	}
	return saved
}

func (p progress) save() error {
	err := runfile.Replace(p.path, func(w io.Writer) error { return json.NewEncoder(w).Encode(p) })
	if err != nil {
		return fmt.Errorf("cannot note what InfluxDB has received, so it will be sent again: %w", err)
	}
	return nil
}

// Sent reports whether a sync has given this bucket the whole of a run that is
// over. It goes by the folder's notes, and does not ask the server.
func Sent(cfg Influx, runDir string) bool { return loadProgress(runDir, cfg).Done }
