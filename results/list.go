package results

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ltebench/internal/run/runfile"
)

// List gives the run folders in outDir, oldest first whatever they have been
// renamed to. It leaves out a link to another of them.
func List(outDir string) (dirs []string, err error) {
	entries, err := os.ReadDir(outDir)
	if err != nil {
		return nil, fmt.Errorf("cannot list the runs: %w; name the folder that `bench run --out` wrote to", err)
	}
	ids := map[string]string{}
	for _, entry := range entries {
		if dir := filepath.Join(outDir, entry.Name()); runfile.IsFolder(dir) && (entry.IsDir() || !leadsInto(dir, outDir)) {
			dirs, ids[dir] = append(dirs, dir), idOf(dir)
		}
	}
	slices.SortStableFunc(dirs, func(a, b string) int { return strings.Compare(ids[a], ids[b]) })
	return dirs, nil
}

func leadsInto(link, dir string) bool {
	parent, err := os.Stat(link + "/..") // filepath.Join would not follow the link
	info, failed := os.Stat(dir)
	return err == nil && failed == nil && os.SameFile(parent, info)
}

// idOf falls back on the folder's name if the journal cannot tell.
func idOf(dir string) string {
	if start, err := runfile.Start(dir); err == nil {
		return start.ID
	}
	return filepath.Base(dir)
}
