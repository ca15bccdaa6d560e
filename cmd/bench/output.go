package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"ltebench/internal/run/progress"
)

func say(out io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintln(out, progress.Printable(fmt.Sprintf(format, args...)))
}

// keepLogs removes a temporary directory, unless it may explain a failure.
func keepLogs(out io.Writer, dir string, status int) {
	if status == exitPassed {
		_ = os.RemoveAll(dir)
	} else if os.Remove(dir) != nil { // it is not empty
		say(out, "logs in %s", dir)
	}
}

// table collects rows, and prints them in columns.
type table struct{ text strings.Builder }

func (t *table) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = progress.Printable(cell)
	}
	t.text.WriteString(strings.Join(cells, "\t") + "\n")
}

func (t *table) print(out io.Writer) error {
	var padded strings.Builder
	w := tabwriter.NewWriter(&padded, 0, 0, 2, ' ', 0)
	_, _ = io.WriteString(w, t.text.String()) // a Builder takes everything
	_ = w.Flush()
	for line := range strings.Lines(padded.String()) {
		if _, err := io.WriteString(out, strings.TrimRight(line, " \n")+"\n"); err != nil {
			return err
		}
	}
	return nil
}

// printJSON prints no rows as [], not null.
func printJSON[T any](out io.Writer, rows []T) error { return printObject(out, append([]T{}, rows...)) }

func printObject[T any](out io.Writer, v T) error {
	e := json.NewEncoder(out)
	e.SetIndent("", "  ")
	return e.Encode(v)
}
