// Package homeagent is the network's side of Dual-Stack Mobile IPv6 (TS 24.303)
// for one handset: a home agent, another to which it can redirect, and the DNS
// name and DHCPv6 server by which it is found.
//
// It answers by itself, as the core does. It takes part in signalling only, and
// tunnels no data.
package homeagent

import (
	"errors"
	"fmt"
	"net/netip"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/dns"
	"ltebench/internal/network/gateway"
	"ltebench/internal/proto/ikev2"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/mip6"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// What the journal calls the two, and the numbers of their addresses.
const (
	Name      = "home agent"
	OtherName = "other home agent"

	number, otherNumber = 32, 33
)

// MaxLifetime is the longest that a binding is granted for, as in TS 36.523-1.
const MaxLifetime = 10 * time.Minute

// ForeignPrefix is that of a link which is not the handset's home.
func ForeignPrefix() netip.Prefix { return gateway.SparePrefix(1) }

// HSS has the USIM's key and counts its SQN.
type HSS interface {
	Challenge() (security.Vector, error)
	Resynchronise(rand [16]byte, auts []byte) error
}

// Config describes a home agent.
type Config struct {
	Gateway *gateway.Gateway
	DNS     *dns.Server
	Journal eventlog.Recorder
	HSS     HSS
	IMSI    string
	PLMN    rf.PLMN
	APN     string // the HA-APN Network Identifier
	// Credentials is called for each IKE SA.
	Credentials func() (Credentials, error)
}

// Options are the choices that a case makes.
type Options struct {
	// Redirect is the exchange at whose end the handset is sent to the other home agent, or 0.
	Redirect ikev2.Exchange
	Suite    ikev2.Suite // the one taken if both are offered; the first by default
	// HomePrefix is by default one that no link has.
	HomePrefix netip.Prefix
}

// Agent is safe for concurrent use.
type Agent struct {
	Config
	host, other gateway.Host
	newMethod   func(identity string) method

	turn         chan struct{} // a lock, whose holder may wait for the HSS
	options      Options
	associations []*association // the oldest first
	binding      *binding
	revocations  uint16
}

// New starts a home agent. It lives as long as the gateway.
func New(config Config) (a *Agent, err error) {
	a = &Agent{Config: config, turn: make(chan struct{}, 1)}
	a.newMethod = func(identity string) method { return &aka{hss: a.HSS, identity: identity} }
	if a.host, err = a.Gateway.AddHost(Name, number); err != nil {
		return nil, err
	}
	if a.other, err = a.Gateway.AddHost(OtherName, otherNumber); err != nil {
		return nil, err
	}
	a.Reset()
	a.DNS.Add(mip6.HAAPN(a.APN, a.PLMN), a.host)
	a.Gateway.Handle(a.receive)
	return a, nil
}

func (a *Agent) lock() (unlock func()) {
	a.turn <- struct{}{}
	return func() { <-a.turn }
}

// Reset forgets the handset and the options, and stops every timer.
func (a *Agent) Reset() {
	a.Set(Options{})
	defer a.lock()()
	a.unbind()
	a.associations = nil
}

// Set applies to what the handset does next.
func (a *Agent) Set(o Options) {
	defer a.lock()()
	if !o.HomePrefix.IsValid() {
		o.HomePrefix = gateway.SparePrefix(0)
	}
	a.options = o
}

// HomePrefix is the one that the handset is given.
func (a *Agent) HomePrefix() netip.Prefix {
	defer a.lock()()
	return a.options.HomePrefix
}

func (a *Agent) suites() []ikev2.Suite {
	if a.options.Suite == ikev2.AES {
		return []ikev2.Suite{ikev2.AES, ikev2.TripleDES}
	}
	return []ikev2.Suite{ikev2.TripleDES, ikev2.AES}
}

func (a *Agent) hostAt(address netip.Addr) (gateway.Host, bool) {
	if a.other.Has(address) {
		return a.other, true
	}
	return a.host, a.host.Has(address)
}

// arrival is a packet to one of the two home agents.
type arrival struct {
	ip.Packet
	raw  []byte
	host gateway.Host
}

func (a *Agent) receive(p ip.Packet, raw []byte) bool {
	host, ours := a.hostAt(p.Destination)
	protocol, take := "Mobile IPv6", a.receiveMobility
	switch port := p.UDPPort(); {
	case isDHCP(p):
		protocol, take = "DHCPv6", a.receiveDHCP
	case !ours:
		return false
	case port == ikev2.Port || port == ikev2.NATPort:
		protocol, take = "IKEv2", a.receiveIKE
	case p.Protocol == ip.ESP || p.Protocol == ip.Mobility:
	case p.Source.Is4() && (port == mip6.Port || p.Protocol == ip.IPv6):
	default:
		return false
	}
	defer a.lock()()
	err := take(arrival{p, raw, host})
	if _, inESP := errors.AsType[espError](err); inESP {
		protocol = "ESP"
	}
	if err != nil {
		a.Gateway.Malformed(protocol, err, raw)
	}
	return true
}

func (a *Agent) notef(format string, args ...any) {
	a.Journal.Append(journal.Event{Note: &journal.Note{From: Name, Text: fmt.Sprintf(format, args...)}})
}

func (a *Agent) trouble(err error) {
	a.Journal.Append(journal.Event{Trouble: &journal.Trouble{Part: Name, Reason: err.Error()}})
}
