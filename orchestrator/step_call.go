package orchestrator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/testplans"
)

func init() {
	define[callStep]("call", stimulus)
	define[ussdStep]("ussd", stimulus)
}

// callStep does what a user does. A device may refuse to dial, as when access is
// barred, so the steps that follow decide whether it should have.
type callStep struct{ rigapi.CallOrder }

func (c *callStep) String() string {
	text := map[rigapi.CallCommand]string{
		rigapi.CallVoice: "make a voice call to", rigapi.CallVideo: "make a video call to", rigapi.CallEmergency: "make an emergency call to",
		rigapi.CallAnswer: "answer the call", rigapi.CallEnd: "end the call", rigapi.CallHold: "put the call on hold", rigapi.CallResume: "resume the held call",
		rigapi.CallSwap: "hold the active call and take the other", rigapi.CallReject: "reject the waiting call", rigapi.CallDeflect: "deflect the call to",
		rigapi.CallJoin: "join the calls in a conference", rigapi.CallTransfer: "transfer the held call to the other party",
	}[c.Command]
	text = strings.TrimSpace(text + " " + string(c.Number))
	switch {
	case c.Withheld == nil:
		return text
	case *c.Withheld:
		return text + ", withholding the caller's identity"
	}
	return text + ", presenting the caller's identity"
}

// onlyKeys refuses the keys of a step that its command has no use for.
func onlyKeys(s *step, kind, command string, allowed ...string) error {
	for _, key := range s.Args.Keys() {
		if !slices.ContainsFunc(append(allowed, kind), func(name string) bool { return s.Args.Get(name) == s.Args.Get(key) }) {
			return s.Args.Get(key).Errorf("%s: %s takes no %s: delete it", kind, command, key)
		}
	}
	return nil
}

func (c *callStep) compile(_ *compiler, s *step) error {
	allowed := map[rigapi.CallCommand][]string{rigapi.CallVoice: {"number", "withheld", "show_connected"}, rigapi.CallVideo: {"number"}, rigapi.CallDeflect: {"number"}}[c.Command]
	if allowed != nil {
		c.Number = cmp.Or(c.Number, rigapi.DefaultNumber)
	} else if c.Command == rigapi.CallEmergency {
		c.Number = rigapi.EmergencyNumber
	}
	return onlyKeys(s, "call", string(c.Command), allowed...)
}

func (c *callStep) task() task.Task {
	if c.Command.Dials() || c.Command == rigapi.CallAnswer || c.Command == rigapi.CallEnd {
		return task.Calling
	}
	return task.UsingServices
}

// useDevice is the survey of a step that has the device signal.
func (s *survey) useDevice(t task.Task) {
	s.useIMS()
	s.task(t)
	s.state = testplans.Connected
}

func (c *callStep) survey(s *survey) {
	if s.useDevice(c.task()); c.Command == rigapi.CallEmergency {
		s.need(ability.DialsEmergency)
	}
}

// useDevice has the device do what a step says, or else the operator.
func (f *flow) useDevice(ctx context.Context, t task.Task, what fmt.Stringer, do func(rigapi.Telephone) error) error {
	f.expectState(testplans.Connected)
	return f.act(ctx, t, "On the device, "+what.String(), func(context.Context) error { return f.telephone(do) })
}

func (a *attempt) telephone(use func(rigapi.Telephone) error) error {
	if a.rig.Telephone == nil {
		return fmt.Errorf("the bench has no port to the device: %w", errors.ErrUnsupported)
	}
	return use(a.rig.Telephone)
}

func (c *callStep) run(ctx context.Context, f *flow) (string, error) {
	err := f.useDevice(ctx, c.task(), c, func(t rigapi.Telephone) error { return t.Call(ctx, c.CallOrder) })
	if c.Command.Dials() && errors.Is(err, rigapi.ErrDevice) {
		f.note("%v", err)
		return "", nil
	}
	return "", err
}

var validUSSD = regexp.MustCompile(`^[0-9*#]{1,40}$`)

// ussdStep starts a USSD session, or answers in one.
type ussdStep struct {
	Text rigapi.Text `yaml:"ussd"`
}

func (u *ussdStep) String() string { return fmt.Sprintf("send the USSD string %s", u.Text) }

func (u *ussdStep) compile(_ *compiler, s *step) error {
	// A device would dial a longer string of digits alone.
	if !validUSSD.MatchString(string(u.Text)) || len(u.Text) > 2 && !strings.HasSuffix(string(u.Text), "#") {
		return s.Args.Errorf(`a USSD string is digits, * and #, and ends in # unless it has only one or two: write it in quotes, as "*100#"`)
	}
	return nil
}

func (u *ussdStep) survey(s *survey) { s.useDevice(task.UsingServices) }

func (u *ussdStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.useDevice(ctx, task.UsingServices, u, func(t rigapi.Telephone) error { return t.SendUSSD(ctx, u.Text) })
}
