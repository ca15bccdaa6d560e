package orchestrator

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"ltebench/internal/device/indication"
	"ltebench/internal/proto/cbs"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() { define[expectWarningStep]("expect_warning", observation) }

// expectWarningStep checks whether the device shows a warning.
type expectWarningStep struct {
	Name  string `yaml:"expect_warning"`
	Alert bool   `yaml:"alert"`
	window
}

func (w *expectWarningStep) String() string {
	if w.forbidden {
		return fmt.Sprintf("no part of warning %q shown%s", w.Name, w.window)
	}
	return fmt.Sprintf("warning %q shown with its whole text%s", w.Name, w.window)
}

func (w *expectWarningStep) compile(c *compiler, s *step) error {
	if err := w.window.compile(c, s, false); err != nil {
		return err
	}
	return c.warning(s, w.Name)
}

func (w *expectWarningStep) survey(s *survey) {
	s.warnings = true
	s.need(ability.ShowsWarnings)
	if !s.task(task.SeeingWarnings) && w.Alert {
		s.differ("the warning is read from +CBM or Android's log, which gives the text but not the alert", "the user alert, the popup, and the primary notification that asks for them")
	}
}

func (w *expectWarningStep) run(ctx context.Context, f *flow) (string, error) {
	sent, err := f.warning(w.Name)
	if err != nil {
		return "", err
	}
	if f.byOperator(task.SeeingWarnings) {
		return w.runByOperator(ctx, f, sent)
	}
	var parts int
	var other string
	e, found, err := f.await(ctx, f.from(journal.DUT), w.limit(), func(e journal.Event) bool {
		m := e.Message
		if m == nil || m.Layer != journal.DUT || m.Fields[indication.MessageID].Kind() != journal.NumberKind {
			return false
		}
		if got := warningOf(m.Fields); got.MessageID != sent.MessageID || got.SerialNumber != sent.SerialNumber {
			other = describeHeader(got)
			return false
		}
		parts++
		return w.forbidden || m.Name == indication.Warning
	})
	switch {
	case err != nil:
		return "", err
	case w.forbidden && found:
		return "", failf("a %s with %s", e.Message.Name, describeHeader(sent))
	case w.forbidden:
		return "nothing", f.silence(ctx, sent)
	case found:
		f.read[journal.DUT] = e.Seq
		seen, err := f.compareText(sent, warningOf(e.Message.Fields).Text)
		if err == nil {
			err = f.keptState(ctx, e.Seq)
		}
		return seen, err
	case parts > 0:
		return "", failf("%d of its pages or notifications, but never the whole text", parts)
	case f.mayIgnore(sent):
		return "", ignored(sent)
	case other != "":
		return "", failf("only a warning with %s, not %s", other, describeHeader(sent))
	}
	return "", failf("nothing")
}

func ignored(w rigapi.Warning) error {
	return inconclusivef("nothing, but a device may ignore test identifier %d: enable its test alerts, or set rf.live_warning_ids", w.MessageID)
}

func (w *expectWarningStep) runByOperator(ctx context.Context, f *flow, sent rigapi.Warning) (string, error) {
	what := fmt.Sprintf("a new warning that has %q in it", fmt.Sprintf("message %04X", sent.SerialNumber))
	yes, err := f.sees(ctx, task.SeeingWarnings, what, orDefault(w.limit()), w.forbidden)
	switch {
	case err != nil:
		return "", err
	case yes && w.forbidden:
		return "", failf("the warning, by the operator")
	case w.forbidden:
		return "nothing, by the operator", f.silence(ctx, sent)
	case !yes && f.mayIgnore(sent):
		return "", ignored(sent)
	case !yes:
		return "", failf("nothing, by the operator")
	}
	shown := f.journal.Last()
	f.markShown(sent)
	question := fmt.Sprintf("Does its text have all %d pages, in order", len(sent.Text)/pageLength)
	if w.Alert {
		question += ", and did the device alert its user"
	}
	if yes, err = f.confirm(ctx, task.SeeingWarnings, question+"? Dismiss it, then answer"); err != nil {
		return "", err
	} else if !yes {
		return "", failf("the warning, but to %q the operator said no", question+"?")
	}
	return describeHeader(sent) + ", by the operator", f.keptState(ctx, shown)
}

// lossWait is how long an eNB may take to notice that a device has left.
const lossWait = 5 * time.Second

// keptState is nil if the device got the warning shown at seq in the state that
// it was sent in. A case for one state proves nothing in the other.
func (f *flow) keptState(ctx context.Context, seq int) error {
	changes := isMessage(journal.S1AP, "InitialUEMessage", "UEContextReleaseComplete")
	var changed bool
	var err error
	switch f.warned {
	case testplans.Connected:
		_, changed, err = f.await(ctx, f.floor, lossWait, changes)
	case testplans.Idle:
		changed = slices.ContainsFunc(f.journal.After(f.floor), func(e journal.Event) bool { return e.Seq < seq && changes(e) })
	}
	if changed {
		return inconclusivef("the warning, but the device did not stay %s", f.warned)
	}
	return err
}

func describeHeader(w rigapi.Warning) string {
	return fmt.Sprintf("identifier %d and serial number 0x%04X", w.MessageID, w.SerialNumber)
}

// mayIgnore reports whether silence about w could be the device's settings.
func (a *attempt) mayIgnore(w rigapi.Warning) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return cbs.MessageID(w.MessageID).IsTest() && !a.shown[w.MessageID]
}

// silence is nil if not showing w means something.
func (f *flow) silence(ctx context.Context, w rigapi.Warning) error {
	if f.mayIgnore(w) {
		return inconclusivef("nothing, but the device has shown no warning with test identifier %d", w.MessageID)
	}
	return f.witness(ctx, max(f.floor, f.covered), true)
}

func (a *attempt) markShown(w rigapi.Warning) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.shown[w.MessageID] = true
}

func (a *attempt) compareText(sent rigapi.Warning, shown string) (string, error) {
	a.markShown(sent)
	want, got := []rune(sent.Text), []rune(strings.TrimRight(shown, " \r\n\x00"))
	same := 0
	for same < min(len(want), len(got)) && want[same] == got[same] {
		same++
	}
	if same == len(want) && same == len(got) {
		return fmt.Sprintf("%s, and all %d characters", describeHeader(sent), same), nil
	}
	return "", failf("%d characters of %d, with %.24q in place of %.24q from character %d",
		len(got), len(want), string(got[same:]), string(want[same:]), same+1)
}
