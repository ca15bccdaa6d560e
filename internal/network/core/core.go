// Package core is the MME, the HSS and the gateway of one handset.
//
// It answers the UE by itself, as TS 24.301 and TS 36.413 lay down, and writes
// every message to the journal. Its commands start what a network starts. They
// return once the eNB has done its part; what the UE then does is in the journal.
//
// One goroutine owns all the state. Messages, timers and commands reach it as
// functions, which run one at a time and never wait for an answer.
package core

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"sync"

	"ltebench/hw/rf"
	"ltebench/internal/network/dns"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/network/trace"
	"ltebench/internal/network/traffic"
	"ltebench/internal/proto/security"
	"ltebench/results/journal"
)

// A command's error is the device's doing if it is one of the first two. Any
// other is the bench's, or the context's.
var (
	ErrUEState = errors.New("the UE is not in the state for this")
	ErrNoReply = errors.New("the UE did not answer the ping")
	ErrNoENB   = errors.New("no eNB is connected")
	ErrClosed  = errors.New("the core network has stopped")
)

// The one MME's identity.
const (
	mmeName  = "bench"
	mmeGroup = 0x8001
	mmeCode  = 1
)

// Core is safe for concurrent use.
type Core struct {
	config  Config
	tracer  *trace.Tracer
	gateway *gateway.Gateway
	names   *dns.Server
	traffic *traffic.Server

	events   chan func()
	queries  chan func() // events that change nothing
	stopping chan struct{}
	stopped  chan struct{}
	workers  sync.WaitGroup
	stop     sync.Once
	closeErr error // set before stopped is closed

	// The rest belongs to the goroutine in run.
	enbs        []*enb
	utran       *UTRAN
	starting    *uint32                // an eNB id; see StartENB
	connections map[uint32]*connection // by MME UE S1AP ID
	lastUEID    uint32
	lastMBMS    uint32 // the number of a packet
	ue          ue
	sqn         security.SQN
	timers      map[*timer]bool
	changed     chan struct{} // closed after each event
}

// New starts a core. Its gateway answers pings, DNS queries, and package traffic's clients.
func New(config Config) (_ *Core, err error) {
	c := &Core{
		events: make(chan func()), queries: make(chan func()), stopping: make(chan struct{}), stopped: make(chan struct{}),
		connections: map[uint32]*connection{}, sqn: config.SQN, timers: map[*timer]bool{}, changed: make(chan struct{}),
		tracer: trace.New(trace.Config{Journal: config.Journal, PLMN: config.PLMN, IMSI: config.USIM.IMSI, Algorithm: config.USIM.Algorithm}),
	}
	defer func() {
		if err != nil {
			err = errors.Join(fmt.Errorf("start the core network: %w", err), c.closeLinks())
		}
	}()
	c.config = config
	if err := c.config.complete(); err != nil {
		return nil, err
	}
	c.gateway, err = gateway.New(gateway.Config{
		Conn: config.GTPU, VirtualTime: config.VirtualTime, Journal: config.Journal,
		Failed: func(err error) { c.troublef("the GTP-U socket failed: %v", err) },
	})
	if err != nil {
		return nil, err
	}
	c.names = dns.Serve(c.gateway)
	listener, err := c.gateway.Stack().Listen(traffic.Port)
	if err != nil {
		return nil, err
	}
	c.traffic = traffic.Serve(listener)
	c.workers.Go(c.accept)
	go c.run()
	return c, nil
}

// Tracer is for the eNBs' RRC messages. It knows the NAS keys.
func (c *Core) Tracer() *trace.Tracer { return c.tracer }

// Stack is the gateway's IP host.
func (c *Core) Stack() *ipstack.Stack { return c.gateway.Stack() }

// Gateway is for the services on the user plane.
func (c *Core) Gateway() *gateway.Gateway { return c.gateway }

// DNS is the server whose address the UE is given.
func (c *Core) DNS() *dns.Server { return c.names }

// GatewayAddress is where the UE reaches Stack.
func GatewayAddress(v IPVersion) netip.Addr {
	if v == IPv6 {
		return gateway.IPv6()
	}
	return gateway.IPv4()
}

// Close ends every association and command, and waits for the core's goroutines.
func (c *Core) Close() error {
	c.stop.Do(func() { close(c.stopping) })
	<-c.stopped
	return c.closeErr
}

// closeLinks closes as much as New has opened or taken over.
func (c *Core) closeLinks() error {
	var errs []error
	if c.config.S1 != nil {
		errs = append(errs, c.config.S1.Close())
	}
	if c.traffic != nil {
		errs = append(errs, c.traffic.Close())
	}
	if c.gateway != nil {
		errs = append(errs, c.gateway.Close())
	} else if c.config.GTPU != nil {
		errs = append(errs, c.config.GTPU.Close())
	}
	return errors.Join(errs...)
}

const part = "core network"

func (c *Core) notef(format string, a ...any) {
	c.config.Journal.Append(journal.Event{Note: &journal.Note{From: part, Text: fmt.Sprintf(format, a...)}})
}

func (c *Core) troublef(format string, a ...any) {
	c.config.Journal.Append(journal.Event{Trouble: &journal.Trouble{Part: part, Reason: fmt.Sprintf(format, a...)}})
}

// SetPLMN makes the core another network, for the eNBs that connect from now on.
func (c *Core) SetPLMN(ctx context.Context, plmn rf.PLMN) error {
	return c.do(ctx, func() error {
		c.config.PLMN = plmn
		return nil
	})
}
