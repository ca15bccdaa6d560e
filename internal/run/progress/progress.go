// Package progress tells people how a run is going: a line that keeps changing
// on a terminal, and plain lines in a log.
package progress

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"ltebench/internal/run/runfolder"
	"ltebench/results"
	"ltebench/results/journal"
)

// Printer is a journal sink. It uses no clock, so it works in virtual time.
type Printer struct {
	Out io.Writer
	// Width is the terminal's, in columns, or 0 for a log.
	Width int
	Color bool
	// Verbose also prints each message.
	Verbose bool

	run      runfolder.Digest
	began    time.Duration // of the case
	step     string
	rsrp     string
	asking   bool // the operator may be typing
	hasDraft bool // the last line is a live one, to be overwritten
}

// Continue starts from the part of a run that came before its RunResume.
func (p *Printer) Continue(earlier runfolder.Digest) { p.run = earlier }

// Record prints what is worth telling of e.
func (p *Printer) Record(e journal.Event) {
	p.run.Apply(e)
	switch {
	case e.RunStart != nil:
		p.printf("%s", heading(e.RunStart))
	case e.RunResume != nil:
		r := &p.run
		p.printf("%s", heading(&journal.RunStart{Rig: r.Rig, Bench: r.Bench, DUT: r.DUT, Faults: r.Faults}))
		p.printf("resuming run %s after %d attempts", r.ID, r.Score().Attempts)
	case e.CaseStart != nil:
		p.began, p.step, p.rsrp = e.Time, "", ""
		p.detail(e, "%s", e.CaseStart.Title)
	case e.StepStart != nil:
		p.step = stepName(e.StepStart.Label, e.StepStart.Parallel) + ": " + e.StepStart.Text
		p.detail(e, "%s", p.step)
	case e.Check != nil:
		c := e.Check
		p.detail(e, "%s: TP%d %s: %s: %s", stepName(c.Step, c.Parallel), c.TP, c.Expect, c.Verdict, c.Seen)
	case e.Prompt != nil:
		if p.asking = e.Prompt.Answer == nil; p.asking {
			p.printf(">>> %s", e.Prompt.Question)
		}
	case e.Note != nil && (e.Note.From == journal.FromCalibration || e.Note.From == journal.ToOperator):
		p.printf("%s: %s", e.Note.From, e.Note.Text)
	case e.Note != nil:
		p.detail(e, "%s: %s", e.Note.From, e.Note.Text)
	case e.Message != nil && p.Verbose && e.Message.Layer != journal.AT:
		p.detail(e, "  %s %s %s", e.Message.Direction, e.Message.Layer, e.Message.Name)
	case e.Sample != nil && e.Sample.Source == journal.FromDUT:
		p.rsrp = "no cell"
		if rsrp, ok := e.Sample.Values[journal.RSRP]; ok {
			p.rsrp = fmt.Sprintf("RSRP %.0f dBm", rsrp)
		}
	case e.Trouble != nil:
		p.printf("bench fault: %s: %s", e.Trouble.Part, e.Trouble.Reason)
	case e.CaseEnd != nil:
		p.verdict(p.run.Cases[len(p.run.Cases)-1])
		return
	case e.RunEnd != nil:
		p.summary()
	default:
		return
	}
	if p.Width > 0 && e.Case != "" && !p.asking {
		p.draft(e)
	}
}

func heading(r *journal.RunStart) string {
	text := fmt.Sprintf("rig %s, bench %s, device %s", r.Rig, r.Bench, r.DUT)
	if len(r.Faults) > 0 {
		text += ", faults " + strings.Join(r.Faults, " and ")
	}
	if r.Rig != journal.Hardware {
		text += ": these results say nothing of a real handset"
	}
	return text
}

func stepName(label string, parallel bool) string {
	switch {
	case label == journal.Preamble || label == journal.Postamble:
		return label
	case parallel:
		return "parallel step " + label
	}
	return "step " + label
}

// detail is a line that a terminal shows only when asked to.
func (p *Printer) detail(e journal.Event, format string, args ...any) {
	if p.Width == 0 || p.Verbose {
		p.printf("%8.3f %s %s", (e.Time - p.began).Seconds(), e.Case, fmt.Sprintf(format, args...))
	}
}

func (p *Printer) draft(e journal.Event) {
	line := []rune(Printable(fmt.Sprintf("[%d/%d] %s  %.0fs  %s  %s",
		p.run.Score().Settled()+1, p.run.Planned(), e.Case, (e.Time - p.began).Seconds(), p.rsrp, p.step)))
	_, _ = fmt.Fprint(p.Out, eraseLine+string(line[:min(len(line), p.Width-1)]))
	p.hasDraft = true
}

// EraseDraft takes the live line away, so that something else can write to the terminal.
func (p *Printer) EraseDraft() {
	if p.hasDraft {
		_, _ = fmt.Fprint(p.Out, eraseLine)
		p.hasDraft = false
	}
}

const eraseLine = "\r\x1b[K"

func (p *Printer) printf(format string, args ...any) {
	p.write(Printable(fmt.Sprintf(format, args...)))
}

// write ignores errors: a closed terminal must not cost the run its results.
func (p *Printer) write(line string) {
	p.EraseDraft()
	_, _ = fmt.Fprintln(p.Out, line)
}

var colors = map[journal.Verdict]int{journal.Pass: 32, journal.Fail: 31, journal.Inconclusive: 33, journal.Error: 35, journal.Skipped: 90}

func (p *Printer) verdict(c results.Case) {
	word := fmt.Sprintf("%-12s", strings.ToUpper(string(c.Verdict)))
	if p.Color {
		word = fmt.Sprintf("\x1b[%dm%s\x1b[0m", colors[c.Verdict], word)
	}
	line := fmt.Sprintf("%-17s %s", c.ID, c.Title)
	if c.Verdict != journal.Skipped {
		line += fmt.Sprintf(" (%s, %.1f s)", c.Fidelity, time.Duration(c.Duration).Seconds())
	}
	p.write(word + " " + Printable(line))
	if c.Reason != "" {
		p.printf("%13s%s", "", c.Reason)
	}
	listed := slices.ContainsFunc(p.run.Request.Known, func(k journal.KnownFailure) bool { return k.Covers(c.ID, p.run.Device.Firmware) })
	switch {
	case c.Retried:
		p.printf("%13sit is tried again", "")
	case c.KnownFailure != "":
		p.printf("%13sknown failure: %s", "", c.KnownFailure)
	case listed && c.Verdict == journal.Pass:
		p.printf("%13sit is listed as a known failure, and passed", "")
	}
	for _, d := range c.Differences {
		p.printf("%13sadapted: %s", "", d)
	}
}

func (p *Printer) summary() {
	var parts []string
	for _, v := range []journal.Verdict{journal.Pass, journal.Fail, journal.Inconclusive, journal.Error, journal.Skipped} {
		if n := p.run.Counts.Of(v); n > 0 {
			part := fmt.Sprintf("%d %s", n, v)
			if adapted := (results.Counts{Adapted: p.run.Counts.Adapted}).Of(v); adapted > 0 {
				part += fmt.Sprintf(" (%d of them adapted)", adapted)
			}
			parts = append(parts, part)
		}
	}
	score := p.run.Score()
	if n := score.Known; n > 0 {
		parts = append(parts, fmt.Sprintf("%d of the fails known", n))
	}
	if n := score.Retried; n > 0 {
		parts = append(parts, fmt.Sprintf("%d retried", n))
	}
	if left := p.run.Planned() - score.Settled(); left > 0 {
		parts = append(parts, fmt.Sprintf("%d not run", left))
	}
	p.printf("%s rig: %s", p.run.Rig, strings.Join(parts, ", "))
	if n := score.OverBudget; n > 0 {
		p.printf("the time budget kept %d of the cases from running: raise --budget, or select fewer", n)
	}
	if p.run.Aborted != "" {
		p.printf("the run stopped early: %s", p.run.Aborted)
	}
}

// Printable keeps text from a device or a file from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsPrint(r) && !unicode.Is(unicode.Join_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
