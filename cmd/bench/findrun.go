package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"ltebench/internal/run/runfile"
	"ltebench/results"
)

// findRun takes a run folder, a file in one, or the id of a run in --out.
func findRun(c *cli.Context, name string) (dir string, err error) {
	out := c.String("out")
	candidates := []string{name, filepath.Join(out, name)}
	if slices.Contains([]string{results.JournalFile, results.RunFile, results.JUnitFile, results.ReportFile}, filepath.Base(name)) {
		candidates = append(candidates, filepath.Dir(name))
	}
	if i := slices.IndexFunc(candidates, runfile.IsFolder); i >= 0 {
		return candidates[i], nil
	}
	return "", fmt.Errorf("%q is not a run folder, nor the id of a run in %s: name a folder that has a %s", name, out, results.JournalFile)
}

// newestRun is the newest in --out.
func newestRun(c *cli.Context) (dir string, err error) {
	dirs, err := results.List(c.String("out"))
	if len(dirs) == 0 {
		return "", cmp.Or(err, fmt.Errorf("%s has no runs: name their folder with --out", c.String("out")))
	}
	return dirs[len(dirs)-1], nil
}
