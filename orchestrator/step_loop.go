package orchestrator

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() { define[loopStep]("test_loop", measurement) }

type loopCommand string

const (
	closeLoop loopCommand = "close"
	openLoop  loopCommand = "open"
)

func (l *loopCommand) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(l, text, closeLoop, openLoop)
}

// loopStep closes the test loop (TS 36.508 clause 4.5.4), or opens it. If the
// plan has left the device idle, its radio bearers are set up first.
type loopStep struct {
	Command loopCommand `yaml:"test_loop,required"`
	Cell    string      `yaml:"cell"`
	rigapi.Loop
	rigapi.SidelinkLoop

	mode    testplans.LoopMode
	connect procedureStep
}

func (l *loopStep) String() string {
	text := fmt.Sprintf("test loop %s to %s%s", l.mode, l.Command, l.Describe())
	if l.mode == testplans.LoopC && l.Command == closeLoop {
		text += fmt.Sprintf(" on area %d, MCH %d, LCID %d", l.Area, l.MCH, l.LCID)
	}
	if l.Cell != "" {
		text += ", on Cell " + l.Cell
	}
	return text
}

func (l *loopStep) compile(c *compiler, s *step) error {
	const maxMCH, maxLCID = 14, 28
	switch l.mode = c.plan.TestMode; {
	case l.mode == "":
		return s.Args.Errorf("the loop needs the test mode: add test_mode: A, C, D or E to the preamble")
	case l.Loop != rigapi.Loop{} && (l.mode != testplans.LoopC || l.Command == openLoop):
		return s.Args.Errorf("area, mch and lcid go with closing a loop of mode C")
	case l.MCH > maxMCH || l.LCID > maxLCID:
		return s.Args.Errorf("mch goes up to %d, and lcid to %d", maxMCH, maxLCID)
	case !s.Args.Get("lcid").Present():
		l.LCID = 1
	}
	c.looped = l.Command == closeLoop
	l.connect = procedureStep{Name: "radio-bearers", Cell: l.Cell}
	return cmp.Or(l.compileSidelink(c, s), l.connect.compile(c, s))
}

func (l *loopStep) survey(s *survey) { l.connect.survey(s) }

func (l *loopStep) run(ctx context.Context, f *flow) (_ string, err error) {
	if f.expectedState() == testplans.Idle {
		if _, err := l.connect.run(ctx, f); err != nil {
			return "", err
		}
	}
	if err := f.leftUnconnected(); err != nil {
		return "", err
	}
	f.floor = f.journal.Last()
	answer := "OPEN UE TEST LOOP COMPLETE"
	if l.Command == openLoop {
		err = f.rig.TestControl.OpenLoop(ctx)
	} else {
		loop := l.Loop
		loop.Sidelink = l.SidelinkLoop
		if only := f.rig.OnlySession; only != nil {
			loop.Area = only.Area
		}
		answer, err = "CLOSE UE TEST LOOP COMPLETE", f.rig.TestControl.CloseLoop(ctx, l.mode, loop)
	}
	if err == nil && l.mode == testplans.LoopC && !f.rig.Can(ability.CountsInLoop) {
		f.uncounted, err = f.rig.MBMSCounter.MBMSPackets(ctx)
	}
	if err != nil {
		return "", err
	}
	return f.takeNext(ctx, journal.NAS, answer, func(m *journal.Message) bool { return l.Cell == "" || m.Cell == l.Cell })
}

// missingTestFunction finds a request of TS 36.509 that the device has never
// answered in this case. Those functions are the means of a test and not its
// subject, so a step that only uses one cannot fail the device for lacking it.
func (a *attempt) missingTestFunction() *outcome {
	events := a.journal.After(a.began)
	came := func(name string) bool { return slices.ContainsFunc(events, isMessage(journal.NAS, name)) }
	for _, f := range []struct{ request, answer string }{
		{"ACTIVATE TEST MODE", "ACTIVATE TEST MODE COMPLETE"},
		{"CLOSE UE TEST LOOP", "CLOSE UE TEST LOOP COMPLETE"},
		{"UE TEST LOOP MODE C MBMS PACKET COUNTER REQUEST", "UE TEST LOOP MODE C MBMS PACKET COUNTER RESPONSE"},
		{"UE TEST LOOP PROSE PACKET COUNTER REQUEST", "UE TEST LOOP PROSE PACKET COUNTER RESPONSE"},
	} {
		if came(f.request) && !came(f.answer) {
			return inconclusivef("the device did not answer %s: this case needs test loop mode %s of TS 36.509, which may take a test USIM or other firmware",
				f.request, a.Plan.TestMode)
		}
	}
	return nil
}
