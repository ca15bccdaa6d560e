package orchestrator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/wait"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() {
	define[attemptsStep]("attempts", measurement)
	define[smsStep]("sms", stimulus)
}

const (
	maxAttempts  = 1000
	defaultEvery = 10 * time.Second
	// The fields that as gives, besides the time of the first attempt.
	passedField   = "passed"
	passedAtField = "passed_at" // the time of the first INVITE
)

// attemptsStep dials, and counts the attempts that bring an INVITE.
type attemptsStep struct {
	Kind       rigapi.CallCommand `yaml:"attempts"`
	Count      int                `yaml:"count"`
	Every      time.Duration      `yaml:"every"`
	UntilOne   bool               `yaml:"until_one_passes"`
	Passing    *passingShare      `yaml:"passing"`
	FalseAlarm cellconfig.Share   `yaml:"false_alarm"`
	As         string             `yaml:"as"`

	least, most int
}

// passingShare is the share of attempts that must bring an INVITE.
type passingShare cellconfig.Share

// UnmarshalText refuses a bare 1, which reads as one attempt and would mean all.
func (p *passingShare) UnmarshalText(text []byte) error {
	switch word := strings.ToLower(string(text)); {
	case word == "none":
		*p = 0
	case word == "all":
		*p = 1
	case word == "1" || (*cellconfig.Share)(p).UnmarshalText(text) != nil:
		return fmt.Errorf("%.40q is not a share of the attempts: write none, all, or one such as 0.3 or 30%%", text)
	}
	return nil
}

func (a *attemptsStep) String() string {
	attempts := fmt.Sprintf("%d attempts at a %s call, %s apart,", a.Count, a.Kind, a.Every)
	switch {
	case a.Count == 1 && a.most == 0:
		return fmt.Sprintf("no INVITE within %s of an attempt at a %s call", a.Every, a.Kind)
	case a.Count == 1 && a.least == 1:
		return fmt.Sprintf("an INVITE within %s of an attempt at a %s call", a.Every, a.Kind)
	case a.UntilOne:
		return "up to " + attempts + " until one brings an INVITE"
	case a.least == a.most:
		return fmt.Sprintf("%s to bring %d INVITEs", attempts, a.least)
	}
	return fmt.Sprintf("%s to bring %d to %d INVITEs", attempts, a.least, a.most)
}

func (a *attemptsStep) compile(c *compiler, s *step) error {
	if !s.Args.Get("count").Present() {
		a.Count = 1
	}
	a.Every, a.most = cmp.Or(a.Every, defaultEvery), a.Count
	random := a.Passing != nil && *a.Passing > 0 && *a.Passing < 1
	switch {
	case a.Kind != rigapi.CallVoice && a.Kind != rigapi.CallVideo:
		return s.Args.Errorf("attempts takes voice or video")
	case a.Count < 1 || a.Count > maxAttempts:
		return s.Args.Errorf("count must be from 1 to %d", maxAttempts)
	case a.UntilOne == (a.Passing != nil):
		return s.Args.Errorf("write either passing, with the share of attempts that must bring an INVITE, or until_one_passes: true")
	case random != (a.FalseAlarm != 0) || a.FalseAlarm < 0 || a.FalseAlarm > 0.1:
		return s.Args.Errorf("a share between 0 and 1, and no other, takes false_alarm: how often a sound device may fail, such as 0.001, up to 0.1")
	case a.UntilOne:
		a.least = 1
	default:
		a.least, a.most = acceptable(a.Count, float64(*a.Passing), float64(a.FalseAlarm))
		c.spent = time.Duration(a.Count-a.most) * a.Every
	}
	if a.least == 0 && a.most == a.Count {
		return s.Args.Errorf("so few attempts could not fail at this false_alarm: raise count")
	}
	fields := fieldKinds{timeField: journal.NumberKind, passedField: journal.NumberKind, passedAtField: journal.NumberKind}
	return cmp.Or(c.acts(s), c.declare(s, a.As, fields))
}

func (a *attemptsStep) survey(s *survey) {
	s.useDevice(task.Calling)
	s.state = testplans.Idle
}

func (a *attemptsStep) run(ctx context.Context, f *flow) (string, error) {
	began, passed, made := f.journal.Last(), 0, 0
	named := journal.Fields{timeField: journal.Number(f.journal.Now().Seconds())}
	for ; made < a.Count && (!a.UntilOne || passed == 0); made++ {
		invite, found, err := a.attempt(ctx, f, made == a.Count-1 || a.UntilOne)
		if err != nil {
			return "", err
		}
		if found {
			passed++
		}
		if found && passed == 1 {
			named[passedAtField] = journal.Number(invite.Time.Seconds())
		}
	}
	named[passedField] = journal.Number(float64(passed))
	f.name(a.As, named)
	seen := fmt.Sprintf("%d of %d", passed, made)
	switch {
	case passed < a.least || passed > a.most:
		return "", failf("%s", seen)
	case passed < made:
		return seen, f.witness(ctx, began, true) // silence counts only from a device in service
	}
	return seen, nil
}

// attempt leaves the device idle and without a call.
func (a *attemptsStep) attempt(ctx context.Context, f *flow, last bool) (invite journal.Event, found bool, err error) {
	f.floor = f.journal.Last()
	if _, err := (&callStep{rigapi.CallOrder{Command: a.Kind, Number: rigapi.DefaultNumber}}).run(ctx, f); err != nil {
		return invite, false, err
	}
	end := time.Now().Add(a.Every)
	invite, found, err = f.await(ctx, f.floor, a.Every, func(e journal.Event) bool {
		if !isMessage(journal.SIP, "INVITE")(e) || e.Message.Direction != journal.Uplink {
			return false
		}
		fields := e.Message.Fields
		video, described := fields["video"]
		// A device may rightly fall back from video to voice.
		return fields["initial"] == journal.Bool(true) && fields["repeat"] == journal.Bool(false) && (a.Kind == rigapi.CallVoice || described && video != journal.Text("none"))
	})
	if err == nil && found {
		err = wait.For(ctx, releaseWait) // for the far end's answer
	}
	if err == nil {
		err = f.clearCalls(ctx)
	}
	if err == nil && !last {
		err = wait.For(ctx, time.Until(end))
	}
	return invite, found, err
}

// listsCall is whether the device lists a call, if it can tell.
func (f *flow) listsCall(ctx context.Context) (listed, known bool) {
	if f.byOperator(task.SeeingCalls) {
		return false, false
	}
	var calls []rigapi.CallState
	err := f.telephone(func(t rigapi.Telephone) (err error) {
		calls, err = t.Calls(ctx)
		return err
	})
	return err == nil && len(calls) > 0, err == nil
}

func (f *flow) clearCalls(ctx context.Context) error {
	if listed, known := f.listsCall(ctx); listed || !known {
		_, refusal := (&callStep{rigapi.CallOrder{Command: rigapi.CallEnd}}).run(ctx, f)
		if refusal != nil && !errors.Is(refusal, rigapi.ErrDevice) {
			return refusal
		}
		if err := wait.For(ctx, releaseWait); err != nil {
			return err
		}
		// A device may refuse to end a call that never began, or has just ended by itself.
		if refusal != nil {
			if listed, _ = f.listsCall(ctx); listed {
				return refusal
			}
			f.note("%v", refusal)
		}
	}
	f.expectState(testplans.Idle)
	return f.makeIdle(ctx)
}

// smsStep has the device send a short message over IMS.
type smsStep struct {
	Command smsCommand `yaml:"sms"`
}

type smsCommand string

func (c *smsCommand) UnmarshalText(text []byte) error { return yamlfile.OneOf(c, text, "send") }

func (*smsStep) String() string                 { return "make the device send an SMS over IP" }
func (*smsStep) compile(*compiler, *step) error { return nil }

func (*smsStep) survey(s *survey) {
	s.useIMS()
	s.need(ability.RunsApplications)
}

func (*smsStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.Applications.SendSMS(ctx)
}
