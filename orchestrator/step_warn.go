package orchestrator

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/device/indication"
	"ltebench/internal/proto/cbs"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() {
	define[warnStep]("warn", stimulus)
	define[warnAgainStep]("warn_again", stimulus)
}

const (
	defaultPages = 3
	pageLength   = 93 // GSM 7-bit characters
	// recampLimit is how long a device may take to find a restarted cell.
	recampLimit = 120 * time.Second
)

type warningSystem string

const (
	etws warningSystem = "etws"
	cmas warningSystem = "cmas"
)

func (w *warningSystem) UnmarshalText(text []byte) error { return yamlfile.OneOf(w, text, etws, cmas) }

// warnStep broadcasts a warning that the device cannot have seen before.
type warnStep struct {
	System warningSystem `yaml:"warn"`
	Pages  uint8         `yaml:"pages"`
	As     string        `yaml:"as,required"`
}

func (w *warnStep) String() string {
	return fmt.Sprintf("broadcast a new %s warning of %d pages, named %q", strings.ToUpper(string(w.System)), w.Pages, w.As)
}

func (w *warnStep) compile(c *compiler, s *step) error {
	if !s.Args.Get("pages").Present() {
		w.Pages = defaultPages
	}
	if w.Pages < 1 || w.Pages > cbs.MaxPages {
		return s.Args.Errorf("pages must be from 1 to %d", cbs.MaxPages)
	}
	c.warnings[w.As] = true
	return c.declare(s, w.As, indication.Vocabulary()[indication.Warning])
}

func (w *warnStep) survey(s *survey) {
	s.needWarnings()
	if s.bench.TestWarningIDs {
		s.differ("the warnings carry test identifiers, as rf.live_warning_ids is not set", "the reaction to live identifiers")
	}
}

func (s *survey) needWarnings() {
	switch {
	case s.bench.Can(ability.LiveWarnings):
	case s.state == testplans.Connected && s.bench.Can(ability.StartupWarnings):
		s.need(ability.LiveWarnings)
	default:
		s.need(ability.StartupWarnings)
		if s.state == testplans.Idle {
			s.task(task.SeeingService)
			s.differ("the eNB is restarted to change the warning, so the device reads it on finding the cell again", "the reaction to paging")
		}
	}
}

func (w *warnStep) run(ctx context.Context, f *flow) (string, error) {
	n, err := f.rig.Warner.NextSerial()
	if err != nil {
		return "", err
	}
	// The identifiers and flags are those of TS 36.508. The message code moves
	// first, as a device may take a lower update number for an older message.
	id, testID, code := cbs.CMASPresidential, cbs.CMASMonthlyTest, n&0xff|cbs.CodeUserAlert|cbs.CodePopup
	if w.System == etws {
		id, testID = cbs.ETWSEarthquakeAndTsunami, cbs.ETWSTest
	}
	if f.rig.TestWarningIDs {
		id = testID
	}
	serial := uint16(cbs.NewSerialNumber(cbs.ScopeCellImmediate, code, uint8(n>>8)))
	warning := rigapi.Warning{MessageID: uint16(id), SerialNumber: serial, Text: warningText(serial, int(w.Pages))}
	f.name(w.As, indication.WholeWarning(warning.MessageID, serial, warning.Text).Message.Fields)
	return "", f.broadcast(ctx, warning)
}

// warningText fills every page, and numbers them so that a mix-up shows.
func warningText(serial uint16, pages int) string {
	var text strings.Builder
	for page := 1; page <= pages; page++ {
		line := fmt.Sprintf("THIS IS A TEST. No action is needed. Lab test message %04X, page %d of %d ", serial, page, pages)
		text.WriteString(line + strings.Repeat("-", pageLength-len(line)-1) + ".")
	}
	return text.String()
}

// warnAgainStep broadcasts a duplicate.
type warnAgainStep struct {
	Name string `yaml:"warn_again"`
}

func (w *warnAgainStep) String() string {
	return fmt.Sprintf("broadcast warning %q again, with the same identifier and serial number", w.Name)
}

func (w *warnAgainStep) compile(c *compiler, s *step) error { return c.warning(s, w.Name) }
func (w *warnAgainStep) survey(s *survey)                   { s.needWarnings() }

func (w *warnAgainStep) run(ctx context.Context, f *flow) (string, error) {
	warning, err := f.warning(w.Name)
	if err != nil {
		return "", err
	}
	return "", f.broadcast(ctx, warning)
}

func (c *compiler) warning(s *step, name string) error {
	if !c.warnings[name] || c.names[name] == nil {
		return s.Args.Errorf("no earlier warn step has as: %.40s: %s", name, yamlfile.Choices(name, slices.Sorted(maps.Keys(c.warnings))))
	}
	return nil
}

func (a *attempt) warning(name string) (rigapi.Warning, error) {
	fields := a.lookUp(name)
	if fields == nil {
		return rigapi.Warning{}, inconclusivef("the step that broadcasts %s was left out", name)
	}
	return warningOf(fields), nil
}

func warningOf(fields journal.Fields) rigapi.Warning {
	return rigapi.Warning{
		MessageID:    uint16(fields[indication.MessageID].Float()),
		SerialNumber: uint16(fields[indication.SerialNumber].Float()),
		Text:         fields[indication.Text].String(),
	}
}

// broadcast puts w on air with the device in the state that the plan intends.
func (f *flow) broadcast(ctx context.Context, w rigapi.Warning) error {
	due := f.expectedState()
	if due == testplans.Idle {
		if err := f.makeIdle(ctx); err != nil {
			return err
		}
	}
	if state := f.rig.Network.State(); state != due {
		return inconclusivef("the device should be %s for this warning, but is %s", due, state)
	}
	if f.rig.Can(ability.LiveWarnings) {
		f.floor, f.warned = f.journal.Last(), due
		return f.rig.Warner.Broadcast(ctx, w)
	}
	return f.restartWith(ctx, w, due == testplans.Idle)
}

// restartWith is the route for an eNB whose system information is fixed at start.
func (f *flow) restartWith(ctx context.Context, w rigapi.Warning, camped bool) error {
	if err := f.rig.Radio.Stop(ctx); err != nil {
		return err
	}
	// However quick the restart, the device must notice that the cell has gone.
	if camped {
		if err := f.awaitCell(ctx, false); err != nil {
			return err
		}
	}
	row := f.currentRow()
	if err := f.startRadio(ctx, &w); err != nil {
		return err
	}
	if err := f.apply(ctx, row); err != nil || !camped {
		return err
	}
	if err := f.awaitCell(ctx, true); err != nil {
		return err
	}
	f.covered = f.journal.Last()
	return f.rig.Warner.Announce(ctx)
}

// awaitCell waits until the device's RSRP or its service shows a cell, or none.
func (f *flow) awaitCell(ctx context.Context, present bool) error {
	if f.byOperator(task.SeeingService) {
		return f.ask(ctx, task.SeeingService, "Press Enter once the device shows "+serviceText(present)+" [or skip]", func(string) bool { return true })
	}
	_, found, err := f.await(ctx, f.journal.Last(), recampLimit, func(e journal.Event) bool {
		if m := e.Message; m != nil {
			return m.Layer == journal.DUT && m.Name == indication.Service(present).Message.Name
		}
		_, measured, isSample := rsrpOf(e)
		return isSample && measured == present
	})
	if err == nil && !found {
		return inconclusivef("the device did not show the cell going and coming back within %s of the eNB's restart", recampLimit)
	}
	return err
}
