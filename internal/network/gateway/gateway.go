// Package gateway is the S-GW and P-GW of one handset. It ends the GTP-U tunnels
// in a user-space IP host and forwards nothing, so the handset reaches only the
// bench.
package gateway

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"

	"ltebench/internal/network/ipstack"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/ip"
	"ltebench/internal/run/eventlog"
)

// MTU is the longest IP packet on a bearer.
const MTU = ipstack.DefaultMTU

// Addresses come from the ranges for benchmarking (RFC 2544, RFC 5180), which
// clash with no lab's network.

// IPv4 is the gateway's own address. The handset's are in the same /24.
func IPv4() netip.Addr { return ipv4(1) }

// IPv6 is the gateway's own address. Each PDN connection has a /64 beside it.
func IPv6() netip.Addr { return ipstack.WithInterfaceID(ipv6Prefix(0), [8]byte{7: 1}) }

func ipv4(host byte) netip.Addr { return netip.AddrFrom4([4]byte{198, 18, 0, host}) }

func ipv6Prefix(subnet byte) netip.Prefix {
	return netip.PrefixFrom(netip.AddrFrom16([16]byte{0x20, 0x01, 0, 2, 7: subnet}), 64)
}

// Config describes a gateway.
type Config struct {
	Conn        net.PacketConn // for GTP-U; Close closes it
	VirtualTime bool
	Journal     eventlog.Recorder
	// Failed is called if Conn stops working.
	Failed func(error)
}

// Gateway is safe for concurrent use.
type Gateway struct {
	conn    net.PacketConn
	stack   *ipstack.Stack
	changed chan struct{}
	reader  sync.WaitGroup
	journal eventlog.Recorder

	fragments  ip.Reassembler // belongs to the reader
	lastPacket atomic.Uint32  // identifies the fragments that Send makes

	services sync.Mutex // may be taken under mu
	hosts    []Host
	handlers []Handler

	mu       sync.Mutex
	bearers  map[uint8]*bearer   // by EPS bearer identity
	relays   map[uint32]endpoint // by the gateway's TEID
	lastTEID uint32
	quiet    bool
	dhcp     bool       // advertisements have the O flag
	outbox   []datagram // filled under mu, and sent by unlock
	sending  bool
}

// New starts a gateway.
func New(config Config) (*Gateway, error) {
	g := &Gateway{conn: config.Conn, changed: make(chan struct{}, 1), bearers: map[uint8]*bearer{}, relays: map[uint32]endpoint{}}
	g.journal, g.hosts = config.Journal, []Host{Own()}
	var err error
	g.stack, err = ipstack.New(ipstack.Config{
		Addresses: []netip.Addr{IPv4(), IPv6()}, MTU: MTU, Output: g.downlink, VirtualTime: config.VirtualTime,
	})
	if err != nil {
		return nil, fmt.Errorf("start the gateway: %w", err)
	}
	g.reader.Go(func() {
		if err := g.read(); !errors.Is(err, net.ErrClosed) {
			config.Failed(err)
		}
	})
	return g, nil
}

// Stack is the host that the handset talks to.
func (g *Gateway) Stack() *ipstack.Stack { return g.stack }

// Changed gets a value after Waiting or Addresses may have changed by itself.
func (g *Gateway) Changed() <-chan struct{} { return g.changed }

func (g *Gateway) notify() {
	select {
	case g.changed <- struct{}{}:
	default:
	}
}

// Close stops the gateway and its host.
func (g *Gateway) Close() error {
	err := g.conn.Close()
	g.reader.Wait()
	g.stack.Close()
	return err
}

type datagram struct {
	to      netip.AddrPort
	payload []byte
}

// unlock releases mu and sends the outbox, in order, without holding it.
func (g *Gateway) unlock() {
	defer g.mu.Unlock()
	if g.sending {
		return
	}
	for g.sending = true; len(g.outbox) > 0; g.mu.Lock() {
		batch := g.outbox
		g.outbox = nil
		g.mu.Unlock()
		for _, d := range batch {
			_, _ = g.conn.WriteTo(d.payload, net.UDPAddrFromAddrPort(d.to)) // a lost packet, as on any path
		}
	}
	g.sending = false
}

func (g *Gateway) queue(to netip.AddrPort, p gtpu.Packet) {
	if payload, err := p.Append(nil); err == nil {
		g.outbox = append(g.outbox, datagram{to, payload})
	}
}

func (g *Gateway) read() error {
	buffer := make([]byte, 1<<16)
	for {
		n, source, err := g.conn.ReadFrom(buffer)
		if err != nil {
			return err
		}
		from, isUDP := source.(*net.UDPAddr)
		if p, err := gtpu.Parse(buffer[:n]); err == nil && isUDP && g.receive(p, buffer[:n], from.AddrPort()) {
			g.deliver(bytes.Clone(p.Payload))
		}
	}
}

// receive drops data for an unknown tunnel without an Error Indication: that is
// only ever what was in flight when a bearer ended, which the eNB knows of.
func (g *Gateway) receive(p gtpu.Packet, raw []byte, from netip.AddrPort) (deliver bool) {
	g.mu.Lock()
	defer g.unlock()
	if to, ok := g.relays[p.TEID]; ok {
		g.relay(to, raw)
		return false
	}
	switch p.Type {
	case gtpu.TypeEchoRequest:
		g.queue(from, gtpu.EchoResponse(p.Sequence))
	case gtpu.TypeGPDU:
		for _, b := range g.bearers {
			if b.uplinkTEID == p.TEID {
				return g.admit(b.pdn, p.Payload)
			}
		}
	}
	return false
}
