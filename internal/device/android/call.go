package android

import (
	"context"
	"fmt"
	"regexp"
	"strings"
)

// CallState is a value of Android's PreciseCallState.
type CallState string

// The states of a call that is not over.
const (
	Active   CallState = "1"
	Held     CallState = "2"
	Dialling CallState = "3"
	Alerting CallState = "4"
	Incoming CallState = "5"
	Waiting  CallState = "6"
)

var validDialString = regexp.MustCompile(`^[0-9+*#]{1,40}$`)

// Dial starts a call. Android takes no emergency number this way.
func (p *Phone) Dial(ctx context.Context, dialString string, video bool) error {
	if !validDialString.MatchString(dialString) {
		return fmt.Errorf("%.50q is not a dial string", dialString)
	}
	command := "am start -a android.intent.action.CALL -d 'tel:" + strings.ReplaceAll(dialString, "#", "%23") + "'"
	if video {
		command += " --ei android.telecom.extra.START_CALL_WITH_VIDEO_STATE 3" // both ways
	}
	answer, err := p.try(ctx, command)
	if err == nil && (!strings.Contains(answer, "Starting") || strings.Contains(answer, "Error") || strings.Contains(answer, "Exception")) {
		return unsupportedError("this phone does not let adb make a call: " + excerpt(answer))
	}
	return err
}

// Answer presses the call key.
func (p *Phone) Answer(ctx context.Context) error { return p.press(ctx, "KEYCODE_CALL") }

// HangUp presses the end key, which ends one call.
func (p *Phone) HangUp(ctx context.Context) error { return p.press(ctx, "KEYCODE_ENDCALL") }

func (p *Phone) press(ctx context.Context, key string) error {
	answer, err := p.try(ctx, "input keyevent "+key)
	if err == nil && answer != "" {
		return unsupportedError("this phone does not let adb press keys: " + excerpt(answer))
	}
	return err
}

var (
	preciseCallState = regexp.MustCompile(`\bm(?:Ringing|Foreground|Background)CallState=(-?\d+)`)
	messageWaiting   = regexp.MustCompile(`\bmMessageWaiting=(true|false)`)
)

// current finds values in the present state of all slots. The dump has telephone numbers, so OnLine gets only those values.
func (p *Phone) current(ctx context.Context, what string, pattern *regexp.Regexp) (values []string, err error) {
	dump, err := p.mustShell(ctx, "dumpsys telephony.registry")
	if err != nil {
		return nil, err
	}
	dump, _, _ = strings.Cut(dump, "local logs")
	for _, found := range pattern.FindAllStringSubmatch(dump, -1) {
		values = append(values, found[1])
	}
	if values == nil {
		return nil, unsupportedError("this phone does not tell adb " + what)
	}
	p.line(false, what+": "+excerpt(strings.Join(values, " ")))
	return values, nil
}

// Calls lists the states of the ringing, the foreground and the background call, where there is one.
func (p *Phone) Calls(ctx context.Context) (states []CallState, err error) {
	values, err := p.current(ctx, "the states of its calls", preciseCallState)
	for _, v := range values {
		if s := CallState(v); len(s) == 1 && s >= Active && s <= Waiting {
			states = append(states, s)
		}
	}
	return states, err
}

// MessagesWait reads the voice mail indicator.
func (p *Phone) MessagesWait(ctx context.Context) (bool, error) {
	values, err := p.current(ctx, "whether messages wait", messageWaiting)
	return strings.Contains(strings.Join(values, " "), "true"), err
}
