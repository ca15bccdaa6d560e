package androidtest

import (
	"context"
	"fmt"
	"net/url"
	"strings"
)

// Telephone is the phone's calls.
type Telephone interface {
	Dial(number string, video bool)
	// Press takes KEYCODE_CALL or KEYCODE_ENDCALL.
	Press(key string)
	// States gives the PreciseCallState of the ringing, the foreground and the background call.
	States() [3]int
}

func (p *Phone) startCall(c call, uri string) int {
	number, err := url.PathUnescape(strings.TrimPrefix(uri, "tel:"))
	c.print("Starting: Intent { act=android.intent.action.CALL dat=tel:xxxxxxxxxxxx }")
	if p.config.Telephone == nil || err != nil {
		return c.fail(0, "Error: Activity not started, unable to resolve Intent")
	}
	p.config.Telephone.Dial(number, strings.HasSuffix(c.line(), "START_CALL_WITH_VIDEO_STATE 3"))
	return 0
}

func (p *Phone) input(_ context.Context, c call) int {
	if len(c.args) != 2 || c.args[0] != "keyevent" || p.config.Telephone == nil {
		return c.fail(255, "java.lang.SecurityException: Injecting input events requires the caller to have the INJECT_EVENTS permission.")
	}
	p.config.Telephone.Press(c.args[1])
	return 0
}

// callStates is a slot's lines of the dump.
func (p *Phone) callStates(slot int) string {
	var s [3]int
	if slot == 0 && p.config.Telephone != nil {
		s = p.config.Telephone.States()
	}
	return fmt.Sprintf("    mRingingCallState=%d\n    mForegroundCallState=%d\n    mBackgroundCallState=%d\n    mMessageWaiting=false", s[0], s[1], s[2])
}
