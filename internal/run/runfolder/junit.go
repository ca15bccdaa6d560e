package runfolder

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"ltebench/internal/run/safetext"
	"ltebench/results"
	"ltebench/results/journal"
)

type junitTotals struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Time     string `xml:"time,attr"`
}

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	junitTotals
	Suite junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitTotals
	Skipped    int             `xml:"skipped,attr"`
	Timestamp  string          `xml:"timestamp,attr"`
	Properties []junitProperty `xml:"properties>property"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	XMLName xml.Name      `xml:"testcase"`
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitOutcome `xml:"failure"`
	Error   *junitOutcome `xml:"error"`
	Skipped *junitOutcome `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitOutcome struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

// junitSummary is junit.xml.
type junitSummary struct {
	file   listFile
	listed junitSuite // counts the test cases in the file's list
}

func (s *junitSummary) add(c results.Case, rig journal.Rig) error {
	entry, err := s.listed.add(junitCaseOf(c), rig)
	if err != nil {
		return err
	}
	return s.file.add(entry)
}

// frame is what stands before and after the attempts that are listed.
func (s *junitSummary) frame(r *Digest) (head, tail []byte, err error) {
	suite := s.listed
	suite.Timestamp = r.Started.UTC().Format("2006-01-02T15:04:05")
	suite.Name, suite.Time = fmt.Sprintf("bench (%s rig)", r.Rig), junitTime(r.Duration)
	for _, p := range []junitProperty{
		{"run", r.ID}, {"rig", string(r.Rig)}, {"bench", r.Bench}, {"dut", r.DUT},
		{"manufacturer", r.Device.Manufacturer}, {"model", r.Device.Model}, {"firmware", r.Device.Firmware},
		{"virtual_time", strconv.FormatBool(r.VirtualTime)}, {"faults", strings.Join(r.Faults, ",")},
	} {
		suite.Properties = append(suite.Properties, junitProperty{p.Name, safetext.MultiLine(p.Value)})
	}
	for _, key := range slices.Sorted(maps.Keys(r.Labels)) {
		suite.Properties = append(suite.Properties, junitProperty{"label_" + safetext.OneLine(key), safetext.MultiLine(r.Labels[key])})
	}
	var rest []junitCase
	for _, c := range r.Cases {
		rest = append(rest, junitCaseOf(c))
	}
	for _, c := range append(rest, shortfalls(r)...) {
		entry, err := suite.add(c, r.Rig)
		if err != nil {
			return nil, nil, err
		}
		tail = append(tail, entry...)
	}
	text, err := xml.MarshalIndent(junitReport{junitTotals: suite.junitTotals, Suite: suite}, "", "  ")
	if err != nil {
		return nil, nil, err
	}
	split := bytes.LastIndex(text, []byte("\n  </testsuite>"))
	return slices.Concat([]byte(xml.Header), text[:split]), slices.Concat(tail, text[split:], []byte("\n")), nil
}

// incomplete is the type of the error that stands for a run without its end.
const incomplete = "incomplete"

// shortfalls are test cases in error, so that a run that left work undone is never green.
func shortfalls(r *Digest) (cases []junitCase) {
	add := func(name, kind, reason string) {
		cases = append(cases, junitCase{Name: name, Time: junitTime(0), Error: &junitOutcome{Message: reason, Type: kind, Text: reason}})
	}
	if n := r.Score().OverBudget; n > 0 {
		add("the run fits its time budget", "over-budget", fmt.Sprintf("the time budget of %s kept %d of the cases from running", r.Request.Budget, n))
	}
	if !r.Complete {
		add("the run reaches its end", incomplete, safetext.MultiLine(cmp.Or(r.Aborted, "the run is still going, or the bench was killed")))
	}
	return cases
}

// add counts c, and returns it as an entry of the suite.
func (s *junitSuite) add(c junitCase, rig journal.Rig) ([]byte, error) {
	s.Tests++
	switch {
	case c.Failure != nil:
		s.Failures++
	case c.Error != nil:
		s.Errors++
	case c.Skipped != nil:
		s.Skipped++
	}
	c.Class = "bench." + string(rig)
	text, err := xml.MarshalIndent(c, "    ", "  ")
	return append([]byte("\n"), text...), err
}

func junitCaseOf(c results.Case) junitCase {
	name := strings.TrimSpace(c.ID + " " + c.Title)
	if c.Fidelity == results.Adapted {
		name += " [adapted]"
	}
	if c.Attempt > 1 {
		name += fmt.Sprintf(" [attempt %d]", c.Attempt)
	}
	out := junitCase{Name: safetext.OneLine(name), Time: junitTime(c.Duration), Output: safetext.MultiLine(evidence(c))}
	reason := safetext.MultiLine(c.Reason)
	outcome := &junitOutcome{Message: reason, Type: string(c.Verdict), Text: reason}
	if c.Step != "" {
		outcome.Text = fmt.Sprintf("%s at step %s\n%s", c.Verdict, safetext.OneLine(c.Step), reason)
	}
	switch {
	case c.Verdict == journal.Pass:
	case c.KnownFailure != "":
		out.Skipped = &junitOutcome{Message: "known failure: " + safetext.MultiLine(c.KnownFailure), Text: outcome.Text}
	case c.Retried:
		out.Skipped = &junitOutcome{Message: fmt.Sprintf("retried after %s: %s", c.Verdict, reason)}
	case c.Verdict == journal.Fail:
		out.Failure = outcome
	case c.Verdict == journal.Skipped:
		out.Skipped = &junitOutcome{Message: reason}
	default:
		out.Error = outcome
	}
	return out
}

func evidence(c results.Case) string {
	var lines []string
	for _, difference := range c.Differences {
		lines = append(lines, "adapted: "+difference)
	}
	for _, k := range c.Checks {
		lines = append(lines, fmt.Sprintf("step %s, TP %d, %s: %s", k.Step, k.TP, k.Expect, k.Verdict),
			"  expected: "+k.Expected, "  seen: "+k.Seen)
	}
	for _, t := range c.Troubles {
		lines = append(lines, fmt.Sprintf("bench trouble: %s: %s", t.Part, t.Reason))
	}
	return strings.Join(lines, "\n")
}

func junitTime(s results.Seconds) string {
	return strconv.FormatFloat(time.Duration(s).Seconds(), 'f', 3, 64)
}
