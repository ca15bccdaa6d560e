package homeagent

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/trace"
	"ltebench/internal/proto/eap"
	"ltebench/internal/proto/ikev2"
	"ltebench/internal/proto/ip"
	"ltebench/results/journal"
)

// maxAssociations bounds what a handset can make the agent hold.
const maxAssociations = 16

type phase int

const (
	awaitsIdentity phase = iota
	awaitsEAP
	awaitsAuth
	established
	redirected
	closed // it is kept for a repeated request, or a parting INFORMATIONAL
)

// association is an IKE SA.
type association struct {
	*ikev2.SA
	host         gateway.Host
	phase        phase
	redirectable bool

	next              uint32 // the ID of the next request
	request, response []byte // the last pair, as sent

	opening  ikev2.Payloads // of the first IKE_AUTH request
	identity ikev2.ID       // the agent's
	method   method
	children []*child
}

const nonESPMarker = "\x00\x00\x00\x00"

// exchange is a request, and the way back.
type exchange struct {
	arrival
	datagram ip.Datagram
	ikev2.Header
	sent []byte // the message as it came
}

// frame puts a message into a packet like the request's, or like its response.
func (x exchange) frame(d journal.Direction, message []byte) []byte {
	datagram := x.datagram
	if datagram.Payload = message; datagram.To.Port() == ikev2.NATPort {
		datagram.Payload = append([]byte(nonESPMarker), message...)
	}
	if d == journal.Downlink {
		datagram = datagram.Reply(datagram.Payload)
	}
	return datagram.Packet().Encode()
}

// readable is the packet for the capture.
func (x exchange) readable(d journal.Direction, plain []byte) []byte {
	if plain == nil {
		return nil
	}
	plain = bytes.Clone(plain)
	m, err := ikev2.Parse(plain)
	if err != nil {
		return nil
	}
	eap.Blank(m.EAP)
	return x.frame(d, plain)
}

func (a *Agent) recordRequest(x exchange, m trace.IPMessage, plain []byte) {
	a.Gateway.Record(journal.Uplink, m, x.raw, x.readable(journal.Uplink, plain))
}

func (a *Agent) sendResponse(x exchange, m trace.IPMessage, message, plain []byte) {
	packet := x.frame(journal.Downlink, message)
	a.Gateway.Record(journal.Downlink, m, packet, x.readable(journal.Downlink, plain))
	a.Gateway.Send(packet)
}

func (a *Agent) receiveIKE(in arrival) (err error) {
	x := exchange{arrival: in}
	if x.datagram, err = in.UDP(); err != nil {
		return err
	}
	if x.sent = x.datagram.Payload; in.UDPPort() == ikev2.NATPort {
		var isIKE bool
		if x.sent, isIKE = bytes.CutPrefix(x.sent, []byte(nonESPMarker)); !isIKE {
			return a.receiveESPInUDP(in, x.datagram)
		}
	}
	if x.Header, err = ikev2.ParseHeader(x.sent); err != nil {
		return err
	} else if x.Response || !x.Initiator {
		return errors.New("a message that is not an initiator's request")
	}
	for _, s := range a.associations {
		switch {
		case s.host != in.host:
		case bytes.Equal(s.request, x.sent):
			fields := trace.IKERetransmission{IKE: ikeFields(ikev2.Message{Header: x.Header})}
			a.recordRequest(x, fields, nil)
			a.sendResponse(x, fields, s.response, nil)
			return nil
		case s.InitiatorSPI == x.InitiatorSPI && s.ResponderSPI == x.ResponderSPI:
			return a.serve(s, x)
		}
	}
	if x.Exchange != ikev2.IKESAInit || x.ResponderSPI != 0 || x.ID != 0 {
		return fmt.Errorf("request %d for an IKE SA that does not exist", x.ID)
	}
	return a.initialise(x)
}

func (a *Agent) initialise(x exchange) error {
	request, err := ikev2.Parse(x.sent)
	if err != nil {
		return err
	} else if request.Proposals == nil || request.KE == nil || request.Nonce == nil {
		return errors.New("an IKE_SA_INIT that lacks SA, KE or Nonce")
	}
	response := ikev2.Message{Header: x.Reply()}
	choice, agreed := request.Choose(0, a.suites()...)
	switch {
	case a.options.Redirect == ikev2.IKESAInit && x.host == a.host && redirectable(request):
		redirect := ikev2.NotifyGateway(ikev2.Redirect, a.other.Like(x.Destination))
		response.Notifies = []ikev2.Notify{{Type: ikev2.Redirect, Data: append(redirect.Data, request.Nonce...)}}
	case !agreed:
		response.Payloads = ikev2.Refusal(ikev2.NoProposalChosen)
	case request.KE.Group != ikev2.Group:
		response.Payloads = ikev2.Refusal(ikev2.InvalidKEPayload, 0, ikev2.Group)
	default:
		if response, err = a.associate(x, request, choice); err != nil {
			return err
		}
	}
	a.recordRequest(x, a.initFields(request), nil)
	a.sendResponse(x, responseFields(response), response.Encode(), nil)
	return nil
}

func redirectable(request ikev2.Message) bool {
	return request.Notified(ikev2.RedirectSupported) != nil || request.Notified(ikev2.RedirectedFrom) != nil
}

func (a *Agent) associate(x exchange, request ikev2.Message, choice ikev2.Choice) (response ikev2.Message, err error) {
	own := ikev2.NewKeyExchange()
	shared, err := own.Shared(request.KE)
	if err != nil {
		return response, err
	}
	response.Header = x.Reply()
	response.ResponderSPI = ikev2.NewSPI()
	response.Payloads = ikev2.Payloads{Proposals: []ikev2.Proposal{choice.Answer}, KE: own.KE(), Nonce: ikev2.NewNonce()}
	if request.Notified(ikev2.NATSourceIP) != nil {
		response.Notifies = ikev2.NATDetection(response.Header, x.datagram.To, x.datagram.From)
	}
	s := &association{
		host: x.host, next: 1, request: x.sent, response: response.Encode(),
		redirectable: redirectable(request),
	}
	if s.SA, err = ikev2.NewSA(choice.Suite, s.request, s.response, shared); err != nil {
		return response, err
	}
	if len(a.associations) == maxAssociations {
		i := max(0, slices.IndexFunc(a.associations, func(s *association) bool { return s.phase != established }))
		a.close(a.associations[i])
		a.associations = slices.Delete(a.associations, i, i+1)
	}
	a.associations = append(a.associations, s)
	return response, nil
}

// serve answers an encrypted request.
func (a *Agent) serve(s *association, x exchange) error {
	plain, err := s.Open(ikev2.Initiator, x.sent)
	if err != nil {
		return err
	} else if !s.expects(x.Header) {
		return fmt.Errorf("request %d, of exchange type %d, is out of turn", x.ID, x.Exchange)
	}
	request, err := ikev2.Parse(plain)
	var fields trace.IPMessage
	response := ikev2.Message{Header: x.Reply()}
	switch {
	case err != nil:
	case x.Exchange == ikev2.IKEAuth:
		fields, response.Payloads, err = a.authenticate(s, request, x.Destination)
	case x.Exchange == ikev2.CreateChildSA:
		fields, response.Payloads, err = a.createChild(s, request)
	default:
		fields, response.Payloads = trace.InformationalRequest(informationalFields(request)), a.inform(s, request)
	}
	if err != nil {
		a.Gateway.Malformed("IKEv2", err, x.raw)
		response.Payloads = ikev2.Refusal(ikev2.InvalidSyntax)
		a.close(s)
	} else if request.IDi != nil && !a.isUSIM(request.IDi.Data) {
		a.recordRequest(x, fields, nil) // it may name a stranger
	} else {
		a.recordRequest(x, fields, plain)
	}
	plain = response.Encode()
	s.next, s.request, s.response = s.next+1, x.sent, s.Seal(ikev2.Responder, plain)
	a.sendResponse(x, responseFields(response), s.response, plain)
	return nil
}

func (s *association) expects(h ikev2.Header) bool {
	return h.ID == s.next && (h.Exchange == ikev2.Informational ||
		h.Exchange == ikev2.IKEAuth && s.phase < established || h.Exchange == ikev2.CreateChildSA && s.phase == established)
}

// inform answers the deletion of an IKE SA with an empty message, as RFC 7296 does.
func (a *Agent) inform(s *association, request ikev2.Message) (response ikev2.Payloads) {
	if request.Notified(ikev2.AuthenticationFailed) != nil && s.phase != closed {
		if s.phase == awaitsEAP { // so far it has seen only the certificate, which is the lab's to get right
			a.trouble(errors.New("the device does not accept the certificate: see that it trusts it, and that it has the name in the device's IDr"))
		} else {
			a.notef("the device does not accept the home agent's AUTH")
		}
		a.close(s)
	}
	var own []uint32
	for _, d := range request.Deletes {
		if d.Protocol == ikev2.IKE {
			a.close(s)
			return response
		}
		s.children = slices.DeleteFunc(s.children, func(c *child) bool {
			deleted := d.Protocol == ikev2.ESP && slices.Contains(d.SPIs, c.out.SPI())
			if deleted {
				own = append(own, c.in.SPI())
			}
			return deleted
		})
	}
	if own != nil {
		response.Deletes = []ikev2.Delete{{Protocol: ikev2.ESP, SPIs: own}}
	}
	return response
}

func (a *Agent) close(s *association) {
	s.phase, s.children = closed, nil
	if a.binding != nil && a.binding.route.association == s {
		a.unbind()
	}
}

// hostNamed says who a gateway identity is.
func (a *Agent) hostNamed(address netip.Addr, name string) string {
	if host, ours := a.hostAt(address); ours {
		return host.Name
	} else if host, known := a.DNS.LookUp(name); known {
		return host.Name
	}
	return name + string(trace.AddressOf(address))
}
