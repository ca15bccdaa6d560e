// Package ims is the IMS of one handset, on the gateway's user plane: P-CSCF,
// registrar, telephony server, far end of every call, and XCAP server.
//
// It answers the UE by itself, and writes every message to the journal. Its
// commands start what a network or a far end starts, and return once that is sent.
package ims

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"

	"github.com/emiago/sipgo/sip"

	"ltebench/internal/network/dns"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/sipstack"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/security"
	"ltebench/internal/proto/sipmsg"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/virtual/loop"
	"ltebench/results/journal"
)

// OwnNumber is the handset's. Like the others, it is in a range kept for fiction.
const OwnNumber = "+15555550100"

// The ports of the gateway's addresses that the IMS takes, besides sipstack.Port.
const (
	protectedServer = 5100
	lastProtected   = 5199 // the client ports lie between
	firstAudio      = 49000
	firstVideo      = 49100
	mediaPorts      = 100
)

const xcapHostNumber = 80

// ErrUEState means that the device has not done what a command needs.
var ErrUEState = errors.New("the UE is not in the state for this")

var errStopped = errors.New("the IMS is not running")

// Core is the HSS, and the policy function.
type Core interface {
	Challenge() (security.Vector, error)
	Resynchronise(rand [16]byte, auts []byte) error
	// SetMediaBearer adds or removes the bearer for UDP between the UE and a
	// range of the gateway's ports. A UE that cannot take that is no error.
	SetMediaBearer(ctx context.Context, ue netip.Addr, qci uint8, first, last uint16, wanted bool) error
}

// Config describes an IMS.
type Config struct {
	Gateway     *gateway.Gateway
	DNS         *dns.Server
	Core        Core
	IMSI        string
	Algorithm   security.Algorithm
	Journal     eventlog.Recorder
	VirtualTime bool
}

// Server is safe for concurrent use.
type Server struct {
	config Config
	loop   *loop.Loop
	xcap   gateway.Host
	ims    *ims // nil while it is stopped; it belongs to the loop
}

// ims is all that is known of the UE from one Start to the next.
type ims struct {
	Config
	stack    *sipstack.Stack
	settings *settings

	registrar
	farEnd        FarEnd
	calls         []*call  // the oldest first
	ended         []*call  // the last few, which late messages still name
	unanswered    []string // the Via of the last few INVITEs that met silence
	lastPort      uint16
	bearers       map[bearer]bool // false for one that may have been lost
	changing      bool            // a bearer is being added or removed
	subscriptions []*subscription
	messages      int
	conferees     []string
}

// New returns a server that is stopped.
func New(config Config) (*Server, error) {
	host, err := config.Gateway.AddHost("XCAP server", xcapHostNumber)
	if err != nil {
		return nil, err
	}
	for _, mncDigits := range []int{2, 3} { // only the card knows which
		config.DNS.Add(sipmsg.XCAPHost(sipmsg.HomeDomain(config.IMSI, mncDigits)), host)
	}
	s := &Server{config: config, loop: loop.New(), xcap: host}
	config.Gateway.Handle(s.receive)
	return s, nil
}

// Start runs an IMS that has not heard of the UE, in place of any before.
func (s *Server) Start() (err error) {
	s.loop.Call(func() {
		s.stop()
		n := &ims{Config: s.config, bearers: map[bearer]bool{}}
		n.stack, err = sipstack.New(sipstack.Config{
			Loop: s.loop, VirtualTime: s.config.VirtualTime, Output: s.config.Gateway.Send,
			Addresses: []netip.Addr{gateway.IPv4(), gateway.IPv6(), s.xcap.IPv4, s.xcap.IPv6},
			Admit:     n.admit, OnRequest: n.request, OnDatagram: n.echo, Observe: n.record, Malformed: n.malformed,
		})
		if err != nil {
			return
		}
		if n.settings, err = n.serveXCAP(); err != nil {
			n.stack.Close()
			return
		}
		s.ims = n
	})
	return err
}

// Stop leaves the IMS's ports to the gateway.
func (s *Server) Stop() { s.loop.Call(s.stop) }

func (s *Server) stop() {
	if s.ims != nil {
		s.ims.stack.Close()
		s.ims = nil
	}
}

// Close stops the server for good.
func (s *Server) Close() {
	s.Stop()
	s.loop.Close()
}

func (s *Server) do(command func(*ims) error) error {
	err := errStopped
	s.loop.Call(func() {
		if s.ims != nil {
			err = command(s.ims)
		}
	})
	return err
}

func (s *Server) receive(p ip.Packet, raw []byte) (taken bool) {
	var port uint16
	if (p.Protocol == ip.TCP || p.Protocol == ip.UDP) && len(p.Payload) >= 4 {
		port = binary.BigEndian.Uint16(p.Payload[2:])
	}
	signalling := p.Protocol == ip.ESP || port == sipstack.Port || port >= protectedServer && port <= lastProtected
	media := p.Protocol == ip.UDP && port >= firstAudio && port < firstVideo+mediaPorts
	// An unprotected connection to the UE has a port of the stack's choosing here.
	dialled := p.Protocol == ip.TCP && port >= firstEphemeral
	if gateway.Own().Has(p.Destination) && (signalling || media || dialled) || s.xcap.Has(p.Destination) && p.Protocol == ip.TCP {
		return s.do(func(n *ims) error {
			n.stack.Receive(p, raw)
			return nil
		}) == nil
	}
	return false
}

// firstEphemeral is gVisor's. The gateway's own stack opens no connections.
const firstEphemeral = 16000

func (n *ims) request(in *sipstack.Incoming) {
	b := n.bindingOf(in.Route)
	switch {
	case in.Method == sip.REGISTER:
		n.register(in)
	case b == nil:
		in.Reply(sip.StatusForbidden)
	case in.Method == sip.INVITE:
		n.invited(in, b)
	case in.Method == sip.SUBSCRIBE:
		n.subscribe(in, b)
	case in.Method == sip.REFER && n.conference() != nil:
		dialog := in.Dialog(n.agent(b, nil, ""))
		n.refer(in, dialog, true, dialog.Close)
	case in.Method == sip.OPTIONS:
		in.Reply(sip.StatusOK, header("Allow", sipstack.Allowed))
	default:
		in.Reply(sip.StatusMethodNotAllowed, header("Allow", sipstack.Allowed+", REGISTER, SUBSCRIBE"))
	}
}

func header(name, value string) sipmsg.Header { return sipmsg.Header{Name: name, Value: value} }

const part = "IMS"

func (n *ims) notef(format string, a ...any) {
	n.Journal.Append(journal.Event{Note: &journal.Note{From: part, Text: fmt.Sprintf(format, a...)}})
}

func (n *ims) trouble(err error) {
	n.Journal.Append(journal.Event{Trouble: &journal.Trouble{Part: part, Reason: err.Error()}})
}
