package ims

import (
	"fmt"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"ltebench/internal/network/sipstack"
	"ltebench/internal/proto/sipmsg"
)

const maxCalls = 8

// Call is one to the UE.
type Call struct {
	From            string
	Withheld        bool
	Video           bool
	TCP             *bool
	NoPreconditions bool
	NoICSI          bool
}

type call struct {
	sipstack.Session
	binding    *binding
	party      string
	farEnd     FarEnd
	ready      bool
	ussd       bool
	conference bool
	negotiated time.Time
	streams    map[sipmsg.Kind]*stream
}

// conferenceParty stands for a conference where another call has a number.
const conferenceParty = "conference"

func conferenceURI(b *binding) string { return "sip:conference@" + b.domain }

func (n *ims) newCall(b *binding, party string, kinds ...sipmsg.Kind) *call {
	c := &call{binding: b, party: party, streams: map[sipmsg.Kind]*stream{}}
	n.lastPort = (n.lastPort + 2) % mediaPorts
	c.Address, c.Ports, c.Preconditions = b.route.Local.Addr(), map[sipmsg.Kind]uint16{}, true
	for _, kind := range kinds {
		c.Ports[kind], c.streams[kind] = firstPort(kind)+n.lastPort, new(stream)
	}
	c.Negotiated = func() {
		if c.negotiated.IsZero() {
			// The core does not tell when a bearer goes, or never came.
			for known := range n.bearers {
				n.bearers[known] = false
			}
		}
		c.negotiated = time.Now()
		n.reviewBearers()
	}
	c.Request = func(in *sipstack.Incoming) { n.inCall(c, in) }
	c.Ended = func() {
		n.calls = slices.DeleteFunc(n.calls, func(other *call) bool { return other == c })
		n.ended = append(n.ended[max(0, len(n.ended)+1-maxCalls):], c)
		n.reviewBearers()
	}
	n.calls = append(n.calls, c)
	return c
}

// withFeatureCaps adds what TS 24.173 clause 5.2 d) asks of the telephony server.
func withFeatureCaps(agent sipstack.Agent) sipstack.Agent {
	agent.Amend = func(m sipmsg.Message) {
		if method := sipmsg.Method(m); (method == sip.INVITE || method == sip.UPDATE) && sipmsg.Status(m) < 300 {
			sipmsg.Add(m, header("Feature-Caps", "*;"+sipmsg.MMTelTag))
		}
	}
	return agent
}

func (n *ims) inCall(c *call, in *sipstack.Incoming) {
	switch in.Method {
	case sip.REFER:
		n.refer(in, c.Dialog, c.conference, func() {})
	case sip.INFO:
		in.Respond(c.Response200(in))
	case sip.SUBSCRIBE:
		if c.conference && sipmsg.Lists(in.Request, "Event", eventConference) {
			in.Respond(c.Dialog.Response(in, sip.StatusOK, []sipmsg.Header{header("Expires", "3600")}))
			n.notify(&subscription{Dialog: c.Dialog, binding: c.binding, event: eventConference, until: time.Now().Add(time.Hour)}, "active", "")
		}
	}
}

// newest finds the last live call that fits. what says which, for the error.
func (n *ims) newest(what string, fits func(*call) bool) (*call, error) {
	for _, c := range slices.Backward(n.calls) {
		if c.Live() && fits(c) {
			return c, nil
		}
	}
	return nil, fmt.Errorf("%w: it has no %s", ErrUEState, what)
}

func (s *Server) withCall(what string, fits func(*call) bool, act func(*ims, *call)) error {
	return s.do(func(n *ims) error {
		c, err := n.newest(what, fits)
		if err == nil {
			act(n, c)
		}
		return err
	})
}

// Call calls the UE.
func (s *Server) Call(request Call) error {
	return s.do(func(n *ims) error {
		b, err := n.registered()
		if err != nil {
			return err
		} else if len(n.calls) == maxCalls {
			return fmt.Errorf("%w: it has %d calls already", ErrUEState, maxCalls)
		}
		kinds, tags := []sipmsg.Kind{sipmsg.Audio}, ""
		if request.Video {
			kinds, tags = append(kinds, sipmsg.Video), ";video"
		}
		from := "<sip:" + request.From + "@" + b.domain + ";user=phone>"
		headers := []sipmsg.Header{header("P-Called-Party-ID", "<"+b.address()+">"), header("P-Asserted-Identity", from+", <tel:"+request.From+">")}
		if request.Withheld {
			from, headers[1] = `"Anonymous" <sip:anonymous@anonymous.invalid>`, header("Privacy", "id")
		}
		agent := n.agent(b, request.TCP, tags)
		if !request.NoICSI {
			agent = withFeatureCaps(n.agent(b, request.TCP, tags+";"+sipmsg.MMTelTag))
			headers = append(headers, header("Accept-Contact", "*;"+sipmsg.MMTelTag), header("P-Asserted-Service", sipmsg.MMTel))
		}
		c := n.newCall(b, request.From, kinds...)
		c.Dialog, c.Preconditions = n.stack.NewDialog(agent, from, b.address()), !request.NoPreconditions
		c.Target = b.contact.Main
		c.Place(headers)
		return nil
	})
}

// End has the far end leave the newest call, or the one with that party.
func (s *Server) End(party string) error {
	return s.withCall("such call", func(c *call) bool { return party == "" || c.party == party }, func(_ *ims, c *call) { c.End() })
}

// Hold has the far end of the newest established call put the UE on hold, or take it off.
func (s *Server) Hold(holding bool) error {
	return s.withCall("established call", func(c *call) bool { return c.State == sipstack.Confirmed && !c.ussd }, func(n *ims, c *call) {
		c.Hold(holding, func(ok bool) {
			if !ok {
				n.notef("the call with %s did not take the new offer", c.party)
			}
		})
	})
}

// USSD sends text in the UE's USSD session: as a question, or as the end (TS 24.390).
func (s *Server) USSD(text string, question bool) error {
	return s.withCall("USSD session", func(c *call) bool { return c.ussd && c.State == sipstack.Confirmed }, func(_ *ims, c *call) {
		if question {
			c.Send(sip.INFO, nil, []sipmsg.Header{header("Info-Package", sipmsg.USSDPackage), header("Content-Disposition", "info-package")}, sipmsg.USSD(text))
		} else {
			c.End(sipmsg.USSD(text))
		}
	})
}
