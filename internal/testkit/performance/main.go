// Command performance reads the output of the benchmarks, and prints each figure
// beside its baseline and its target. `make bench` runs both: see docs/performance.md.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
)

func main() {
	outcomes, err := readOutcomes(io.TeeReader(os.Stdin, os.Stderr))
	if err == nil {
		err = writeTable(os.Stdout, targets(), outcomes)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// metrics are a benchmark's values by unit.
type metrics map[string]float64

type outcome struct {
	metrics metrics
	skipped string // why
}

var (
	resultLine = regexp.MustCompile(`^Benchmark(\S+?)(?:-\d+)?\s+\d+\s+(.*)$`)
	logLine    = regexp.MustCompile(`^\s+\S+\.go:\d+: (.*)$`)
)

// readOutcomes takes the output of `go test -v -bench`, and leaves out what failed.
func readOutcomes(r io.Reader) (map[string]outcome, error) {
	outcomes := map[string]outcome{}
	var logged string
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		line := lines.Text()
		if m := logLine.FindStringSubmatch(line); m != nil {
			logged = m[1]
		} else if name, ok := strings.CutPrefix(line, "--- SKIP: Benchmark"); ok {
			outcomes[name] = outcome{skipped: logged}
		} else if name, ok := strings.CutPrefix(line, "--- FAIL: Benchmark"); ok {
			delete(outcomes, name)
		} else if m := resultLine.FindStringSubmatch(line); m != nil {
			values := metrics{}
			for words := strings.Fields(m[2]); len(words) >= 2; words = words[2:] {
				value, err := strconv.ParseFloat(words[0], 64)
				if err != nil {
					return nil, fmt.Errorf("%q is not a benchmark's result: %w", line, err)
				}
				values[words[1]] = value
			}
			outcomes[m[1]] = outcome{metrics: values}
		}
	}
	return outcomes, lines.Err()
}

// writeTable writes Markdown. A missed target is no error, but a missing figure is.
func writeTable(w io.Writer, targets []target, outcomes map[string]outcome) error {
	rows := [][]string{{"What", "Figure", "Baseline", "Ratio", "Target", "Met"}, {"---", "---", "---", "---", "---", "---"}}
	var errs []error
	for _, t := range targets {
		switch o := outcomes[t.benchmark]; {
		case o.skipped != "":
			rows = append(rows, []string{t.what, "skipped: " + o.skipped, "", "", t.goal, ""})
		case !t.measured(o.metrics):
			rows = append(rows, []string{t.what, "failed", "", "", t.goal, ""})
			errs = append(errs, fmt.Errorf("no figure from Benchmark%s: see its output above", t.benchmark))
		default:
			met := "**no**"
			if t.met(o.metrics) {
				met = "yes"
			}
			rows = append(rows, []string{t.what, o.metrics.fill(t.figure), o.metrics.fill(t.baseline), o.metrics.fill("{ratio}"), t.goal, met})
		}
	}
	for _, row := range rows {
		if _, err := fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | ")); err != nil {
			return err
		}
	}
	return errors.Join(errs...)
}

var placeholder = regexp.MustCompile(`\{([^}]+)\}`)

func (t target) measured(m metrics) bool {
	for _, unit := range placeholder.FindAllStringSubmatch(t.figure+t.baseline+"{ratio}", -1) {
		if _, ok := m[unit[1]]; !ok {
			return false
		}
	}
	return true
}

// fill replaces each {unit} with its value.
func (m metrics) fill(text string) string {
	return placeholder.ReplaceAllStringFunc(text, func(unit string) string {
		switch value := m[strings.Trim(unit, "{}")]; {
		case value >= 100 || value == float64(int(value)):
			return fmt.Sprintf("%.0f", value)
		case value >= 10:
			return fmt.Sprintf("%.1f", value)
		default:
			return fmt.Sprintf("%.2f", value)
		}
	})
}
