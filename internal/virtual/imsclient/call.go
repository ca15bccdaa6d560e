package imsclient

import (
	"slices"
	"strings"

	"ltebench/internal/network/sipstack"
	"ltebench/internal/proto/sipmsg"
	"ltebench/internal/virtual/loop"
)

// State is the <stat> of +CLCC (TS 27.007 clause 7.18).
type State uint8

// The states.
const (
	Active State = iota
	Held
	Dialling
	Alerting
	Incoming
	Waiting
)

// Privacy is what a caller wants done with its identity (TS 24.607).
type Privacy uint8

// The choices.
const (
	AsSubscribed Privacy = iota
	Withhold
	Present
)

// Call is one as the user asks for it, and sees it.
type Call struct {
	Number           string // empty if the caller withholds it
	Video, Emergency bool
	Privacy          Privacy

	State      State
	Incoming   bool
	Conference bool
	Abandoned  bool // by RequestTimeout or ServiceFailed, so that it may be tried on another radio access
}

type call struct {
	sipstack.Session
	shown   Call
	line    *Line // nil while an emergency call waits for its registration
	listed  bool  // the user sees it
	ussd    bool
	members []string // of a conference
	timeout *loop.Timer
	speech
}

// Calls lists those that the user sees, with each member of a conference.
func (c *Client) Calls() (calls []Call) {
	for _, one := range c.listed() {
		if !one.shown.Conference {
			calls = append(calls, one.shown)
		}
		for _, number := range one.members {
			member := one.shown
			member.Number = number
			calls = append(calls, member)
		}
	}
	return calls
}

func (c *Client) listed() []*call {
	return slices.DeleteFunc(slices.Clone(c.calls), func(one *call) bool { return !one.listed })
}

// in returns the oldest call that the user sees in one of the states, or nil.
func (c *Client) in(states ...State) *call {
	for _, one := range c.listed() {
		if slices.Contains(states, one.shown.State) {
			return one
		}
	}
	return nil
}

func (c *Client) newCall(shown Call) *call {
	one := &call{shown: shown}
	c.calls = append(c.calls, one)
	return one
}

func (c *Client) forget(one *call) {
	c.calls = slices.DeleteFunc(c.calls, func(other *call) bool { return other == one })
}

// adopt gives a call its line and its media.
func (l *Line) adopt(c *call) {
	const firstPort, ports = 40000, 1000
	l.lastPort = (l.lastPort + 4) % ports
	c.line, c.Address, c.Preconditions, c.NoRTCP = l, l.pdn.Address, true, l.Has(turnsRTCPOff)
	c.Ports = map[sipmsg.Kind]uint16{sipmsg.Audio: firstPort + l.lastPort}
	if c.shown.Video && !l.Has(videoAsVoice) {
		c.Ports[sipmsg.Video] = firstPort + l.lastPort + 2
	}
	if l.Has(answersHoldSendrecv) {
		c.Insists = sipmsg.Send | sipmsg.Receive
	}
	c.Negotiated, c.Request = c.reserve, c.request
	c.Established = func() {
		c.shown.State = Active
		c.speak()
	}
	c.Ended = func() {
		c.timeout.Stop()
		if c.listed && c.shown.State == Dialling && l.Has(keepsFailedCall) {
			return
		}
		if l.forget(c); !c.ussd {
			l.User.CallEnded(c.shown)
		}
	}
}

// reserve tells the session once each of its media has a bearer.
func (c *call) reserve() {
	for kind, qci := range map[sipmsg.Kind]uint8{sipmsg.Audio: 1, sipmsg.Video: 2} {
		if c.Local.Stream(kind).Kind != "" && !slices.Contains(c.line.bearers, qci) {
			return
		}
	}
	if len(c.Remote.Streams) > 0 && !c.line.Has(missesVoiceBearer) {
		c.Reserve()
	}
}

// featureTag is the ICSI for a Contact or an Accept-Contact.
func (c *Client) featureTag() string {
	if c.Has(unescapedICSI) {
		return ";" + strings.ReplaceAll(sipmsg.MMTelTag, "%3A", ":")
	}
	return ";" + sipmsg.MMTelTag
}

func (c *call) tags(without Fault) (tags string) {
	if !c.line.Has(without) {
		tags = c.line.featureTag()
	}
	if c.shown.Video {
		tags += ";video"
	}
	return tags
}

func assertedNumber(m sipmsg.Message) string {
	return sipmsg.Number(sipmsg.First(m, "P-Asserted-Identity").Main)
}

func (c *Client) end(one *call) {
	switch one.listed = false; {
	case one.line == nil:
		c.forget(one)
		c.User.CallEnded(one.shown)
	case one.State == sipstack.Ended:
		c.forget(one)
	case c.Has(hangsUpSilently):
		one.Drop()
	default:
		one.End()
	}
}

// End releases the calls that fit: by BYE, CANCEL or 486.
func (c *Client) End(fits func(Call) bool) {
	for _, one := range c.listed() {
		if fits(one.shown) {
			c.end(one)
		}
	}
}
