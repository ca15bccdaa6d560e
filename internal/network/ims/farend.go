package ims

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"ltebench/internal/network/sipstack"
	"ltebench/internal/proto/sipmsg"
)

// ringTime is how long a far end rings before it answers by itself.
const ringTime = time.Second

// Treatment is how far the far end takes a call from the UE.
type Treatment string

// The treatments. The zero value answers.
const (
	Answers    Treatment = "answers"
	Rings      Treatment = "rings"       // 180
	Progresses Treatment = "progress"    // 183
	EarlyMedia Treatment = "early-media" // 183 with P-Early-Media, and the echo
	Tries      Treatment = "trying"      // 100
	Silent     Treatment = "silent"
	Busy       Treatment = "busy" // 486
)

// FarEnd is the party that the UE calls.
type FarEnd struct {
	Treatment Treatment
	Number    string // that answers, if not the one that was dialled
}

// throughProxy keeps the P-CSCF on the path of a dialog whose Contact has a name that no DNS knows.
func throughProxy(agent sipstack.Agent, b *binding) sipstack.Agent {
	amend := agent.Amend
	agent.Amend = func(m sipmsg.Message) {
		amend(m)
		if sipmsg.Method(m) == sip.INVITE && sipmsg.Status(m) > 0 && sipmsg.Status(m) < 300 {
			sipmsg.Add(m, header("Record-Route", "<sip:"+b.route.Local.String()+";lr>"))
		}
	}
	return agent
}

func (n *ims) invited(in *sipstack.Incoming, b *binding) {
	party := partyOf(in.Request)
	conference, ussd := party == conferenceParty, sipmsg.USSDIn(in.Request) != ""
	farEnd := n.farEnd
	if conference || ussd {
		farEnd = FarEnd{}
	}
	switch via := in.Via().Value(); {
	case slices.Contains(n.unanswered, via):
		// A UE repeats the INVITE of a call that it has given up, and would cancel it now.
		in.Ignore()
		return
	case farEnd.Treatment == Silent:
		n.unanswered = append(n.unanswered[max(0, len(n.unanswered)+1-maxCalls):], via)
		in.Ignore()
		return
	case len(n.calls) == maxCalls:
		in.Reply(sip.StatusServiceUnavailable)
		return
	}
	kinds := []sipmsg.Kind{sipmsg.Audio, sipmsg.Video}
	if ussd {
		kinds = nil
	}
	c := n.newCall(b, party, kinds...)
	c.farEnd, c.ussd, c.conference, c.Reserved = farEnd, ussd, conference, true
	c.Ready = func() {
		c.ready = true
		n.treat(c)
	}
	agent := withFeatureCaps(n.agent(b, nil, ";"+sipmsg.MMTelTag))
	if conference {
		agent = throughProxy(agent, b)
		agent.Contact, n.conferees = "<"+conferenceURI(b)+">;isfocus;"+sipmsg.MMTelTag, nil
	}
	switch {
	case !c.Take(in, agent), farEnd.Treatment == Tries:
	case farEnd.Treatment == Busy:
		c.Refuse(sip.StatusBusyHere)
	default:
		c.Proceed()
	}
}

// partyOf names the far end of the UE's INVITE.
func partyOf(invite *sip.Request) string {
	uri := invite.Recipient.String()
	if strings.Contains(uri, "conf-factory") {
		return conferenceParty
	}
	return cmp.Or(sipmsg.Number(uri), uri)
}

// treat goes on with a call whose preconditions are met.
func (n *ims) treat(c *call) {
	var identity sipmsg.Header
	if number := cmp.Or(c.farEnd.Number, c.party); strings.HasPrefix(number, "+") {
		identity = header("P-Asserted-Identity", "<tel:"+number+">")
	}
	switch treatment := c.farEnd.Treatment; {
	case c.ussd:
		c.Answer(header("Recv-Info", sipmsg.USSDPackage))
	case c.conference, c.State == sipstack.Alerting:
		c.Answer(identity)
	case treatment == Progresses:
		c.Progress()
	case treatment == EarlyMedia:
		c.Progress(header("P-Early-Media", "sendrecv"))
	case treatment == Rings:
		c.Alert(identity)
	default:
		c.Alert(identity)
		n.stack.After(ringTime, func() { c.Answer(identity) })
	}
}

// SetFarEnd says what becomes of the UE's calls from now on.
func (s *Server) SetFarEnd(f FarEnd) error {
	return s.do(func(n *ims) error {
		n.farEnd = f
		return nil
	})
}

// Answer has the far end answer the UE's newest call.
func (s *Server) Answer() error {
	unanswered := func(c *call) bool { return !c.Outgoing() && c.State < sipstack.Confirmed }
	return s.withCall("call that waits for an answer", unanswered, func(n *ims, c *call) {
		if c.farEnd.Treatment = Answers; c.ready {
			n.treat(c)
		} else {
			c.Proceed()
		}
	})
}
