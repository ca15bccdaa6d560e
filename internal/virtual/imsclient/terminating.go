package imsclient

import (
	"github.com/emiago/sipgo/sip"

	"ltebench/internal/network/sipstack"
	"ltebench/internal/proto/sipmsg"
)

func (l *Line) invited(in *sipstack.Incoming) {
	offer, _ := sipmsg.SDPIn(in.Request) // Take refuses a bad one
	shown := Call{Number: assertedNumber(in.Request), Incoming: true, State: Incoming, Video: l.services.Video && offer.Stream(sipmsg.Video).Kind != ""}
	others, hasICSI := len(l.listed()), sipmsg.TagsMMTel(in.Request, "Accept-Contact")
	switch {
	case !l.services.Voice && !shown.Video, !hasICSI && l.Has(refusesWithoutICSI):
		in.Reply(sip.StatusNotAcceptableHere)
		return
	case l.in(Dialling, Alerting, Incoming, Waiting) != nil, others > 0 && l.Has(busyInsteadOfWaiting):
		in.Reply(sip.StatusBusyHere)
		return
	case l.Has(hidesCaller):
		shown.Number = ""
	case shown.Number == "" && l.Has(showsLastCaller):
		shown.Number = l.lastCaller
	}
	l.lastCaller = shown.Number
	c := l.newCall(shown)
	l.adopt(c)
	c.Ready = func() {
		var waiting sipmsg.Header
		if others > 0 {
			c.shown.State, waiting = Waiting, header("Alert-Info", "<urn:alert:service:call-waiting>")
		}
		c.Alert(waiting)
		if hasICSI || !l.Has(hidesCallWithoutICSI) {
			c.listed = true
			l.User.Rings(c.shown)
		}
	}
	if !c.Take(in, l.agent(c.tags(noICSIInResponses))) {
		return
	}
	if l.Has(ringsEarly) {
		c.Ready()
		c.Ready = nil
	}
	c.Proceed()
}

// Answer accepts the call that rings, and reports whether there is one.
func (c *Client) Answer() bool {
	one := c.in(Incoming)
	if one != nil {
		one.Answer()
	}
	return one != nil
}
