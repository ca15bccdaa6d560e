package imsclient

import (
	"bytes"
	"strings"

	"github.com/emiago/sipgo/sip"

	"ltebench/internal/network/sipstack"
	"ltebench/internal/proto/sipmsg"
)

// The methods of this file that report a truth value say whether the calls are
// in a state for that service.

// hold follows TS 24.610 clause 4.5.2.1, and goes on with then if it works.
func (c *call) hold(holding bool, then func()) {
	done := func(ok bool) {
		if !ok {
			return
		}
		c.shown.State = Active
		if holding {
			c.shown.State = Held
		}
		then()
	}
	if c.line.Has(holdsLocally) {
		done(true)
	} else {
		c.Hold(holding || c.line.Has(resumesAsSendonly), done)
	}
}

func (c *Client) holdActive(then func()) {
	if active := c.in(Active); active != nil {
		active.hold(true, then)
	} else {
		then()
	}
}

// Swap holds the active call, and takes the waiting or the held one.
func (c *Client) Swap() bool {
	waiting, held := c.in(Waiting), c.in(Held)
	switch {
	case waiting != nil && c.Has(acceptsWithoutHolding):
		waiting.Answer()
	case waiting != nil:
		c.holdActive(func() { waiting.Answer() })
	case held != nil:
		c.holdActive(func() { held.hold(false, func() {}) })
	case c.in(Active) != nil:
		c.holdActive(func() {})
	default:
		return false
	}
	return true
}

// Reject refuses the call that rings or waits, or else ends the held one.
func (c *Client) Reject() bool {
	one := c.in(Incoming, Waiting)
	if one == nil {
		one = c.in(Held)
	} else if active := c.in(Active); active != nil && c.Has(rejectsActiveCall) {
		one = active
	}
	if one != nil {
		c.end(one)
	}
	return one != nil
}

// Deflect sends the call that rings to another number (TS 24.604 clause 4.5.2.6.3).
func (c *Client) Deflect(number string) bool {
	one := c.in(Incoming, Waiting)
	if one != nil && c.Has(deflectsAsBusy) {
		one.End()
	} else if one != nil {
		one.Refuse(sip.StatusMovedTemporarily, header("Contact", "<"+c.uriOf(number)+">"))
	}
	return one != nil
}

// refer asks c's far end to take the user's place in another call. done follows its success.
func (c *call) refer(other *call, done func()) {
	l, replaces := c.line, other.Replaces()
	if l.Has(swapsReplacesTags) {
		replaces.ToTag, replaces.FromTag = replaces.FromTag, replaces.ToTag
	}
	c.Request = func(in *sipstack.Incoming) {
		if c.request(in); bytes.HasPrefix(sipmsg.Body(in.Request, sipmsg.TypeFragment), []byte("SIP/2.0 2")) {
			c.Request = c.request
			done()
		}
	}
	target := replaces.Into("sip:" + other.shown.Number + "@" + l.domain() + ";user=phone;method=INVITE")
	c.Send(sip.REFER, nil, []sipmsg.Header{header("Refer-To", "<"+target+">"), header("Referred-By", "<"+l.identity+">")})
}

// Transfer connects the held party with the active one (TS 24.629 clause 4.5.2.1).
func (c *Client) Transfer() bool {
	held, active := c.in(Held), c.in(Active)
	if held == nil || active == nil {
		return false
	}
	active.hold(true, func() {
		held.refer(active, func() {
			if !c.Has(staysAfterTransfer) {
				c.end(held)
			}
		})
	})
	return true
}

// Join makes a conference of the held and the active call (TS 24.605, TS 24.147 clause 5.3.1.3.3).
func (c *Client) Join() bool {
	held, active := c.in(Held), c.in(Active)
	if held == nil || active == nil || !c.Registered() {
		return false
	}
	l, factory := c.ordinary, "sip:mmtel@conf-factory."+c.domain() // TS 23.003 clause 13.10
	if c.Has(wrongFactory) {
		factory = "sip:mmtel@" + c.domain()
	}
	active.hold(true, func() {
		conference := c.newCall(Call{Conference: true, State: Dialling})
		l.place(conference, factory)
		bringIn := func(party *call, then func()) {
			conference.refer(party, func() {
				party.listed, conference.members = false, append(conference.members, party.shown.Number)
				then()
			})
		}
		established := conference.Established
		conference.Established = func() {
			established()
			conference.listed = true
			l.subscribe(conference.Target, "conference", sipmsg.TypeConference, func(*sip.Request) {})
			bringIn(held, func() {
				if !c.Has(refersOneParty) {
					bringIn(active, func() {})
				}
			})
		}
	})
	return true
}

// request takes what a session leaves to its owner.
func (c *call) request(in *sipstack.Incoming) {
	if in.Method == sip.NOTIFY || in.Method == sip.INFO {
		in.Respond(c.Response200(in))
	}
	if text := sipmsg.USSDIn(in.Request); text != "" && (in.Method == sip.INFO || !c.line.Has(dropsUSSDText)) {
		c.line.User.USSD(text, in.Method == sip.INFO)
	}
}

// SendUSSD answers the network's question, or else starts a session (TS 24.390 clause 4.5.4).
func (c *Client) SendUSSD(text string) bool {
	for _, one := range c.calls {
		if one.ussd && one.State == sipstack.Confirmed {
			if c.Has(dropsUSSDReply) {
				text = ""
			}
			one.Send(sip.INFO, nil, []sipmsg.Header{header("Info-Package", sipmsg.USSDPackage), header("Content-Disposition", "info-package")}, sipmsg.USSD(text))
			return true
		}
	}
	if !c.Registered() {
		return false
	}
	l, one := c.ordinary, c.newCall(Call{})
	l.adopt(one)
	one.ussd, one.Ports, one.Preconditions = true, nil, false
	uri := "sip:" + strings.ReplaceAll(text, "#", "%23") + ";phone-context=" + c.domain() + "@" + c.domain() + ";user=dialstring"
	headers := append(l.serviceHeaders(), header("Accept", sipmsg.TypeSDP+", "+sipmsg.TypeUSSD+", multipart/mixed"))
	if !c.Has(ussdWithoutPackage) {
		headers = append(headers, header("Recv-Info", sipmsg.USSDPackage))
	}
	one.Dialog = l.dialog(l.agent(one.tags(noICSIInContact)), "", uri)
	one.Place(headers, sipmsg.USSD(text))
	return true
}
