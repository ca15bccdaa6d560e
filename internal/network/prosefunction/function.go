// Package prosefunction is the ProSe Function of TS 24.334, for one subscriber.
//
// Like the core, it answers by itself and journals each message. Its answers are
// those of the tables of TS 36.523-1 clause 19.2. It speaks plain HTTP: the TLS
// and GBA of TS 33.303 are missing.
package prosefunction

import (
	"context"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/dns"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/trace"
	"ltebench/internal/proto/prose"
	"ltebench/internal/run/eventlog"
)

const (
	hostNumber = 48
	httpPort   = 80
	tlsPort    = 443
)

const (
	maxOffset     = 32 // seconds
	validity      = 60 // minutes
	openDiscovery = 1
	rangeClass    = 3

	maxApplications = 64
)

// Config describes a Function.
type Config struct {
	PLMN    rf.PLMN
	IMSI    string // the only one that is authorised
	Journal eventlog.Recorder
}

// Function is safe for concurrent use.
type Function struct {
	config        Config
	secret        [32]byte // codes and keys follow from it, and so need no table
	host          gateway.Host
	plain, secure net.Listener
	alerts        chan *alert
	ctx           context.Context // ends with Close
	stop          context.CancelFunc
	workers       sync.WaitGroup

	mu         sync.Mutex
	registered bool
	users      map[prose.Application]string
	request    *prose.Alert // for the last proximity request that was accepted
}

// Publish gives the function its addresses and its name, once for a gateway. The
// name follows from the IMSI, whose MNC only the USIM knows the length of.
func Publish(g *gateway.Gateway, names *dns.Server, imsi string) (gateway.Host, error) {
	host, err := g.AddHost(trace.ProSeFunction, hostNumber)
	if err == nil {
		names.Add(prose.FunctionName(rf.PLMN{MCC: imsi[:3], MNC: imsi[3:5]}), host)
		names.Add(prose.FunctionName(rf.PLMN{MCC: imsi[:3], MNC: imsi[3:6]}), host)
	}
	return host, err
}

// Serve starts a function that knows nothing of the UE yet, at the host that Publish gave.
func Serve(g *gateway.Gateway, host gateway.Host, config Config) (_ *Function, err error) {
	f := &Function{config: config, host: host, alerts: make(chan *alert), users: map[prose.Application]string{}}
	g.Stack().AbortConnections() // one of an earlier function, still closing, would hold the port
	if f.plain, err = g.Stack().Listen(httpPort); err != nil {
		return nil, fmt.Errorf("start the ProSe Function: %w", err)
	}
	if f.secure, err = g.Stack().Listen(tlsPort); err != nil {
		return nil, errors.Join(fmt.Errorf("start the ProSe Function: %w", err), f.plain.Close())
	}
	_, _ = rand.Read(f.secret[:]) // never fails
	f.ctx, f.stop = context.WithCancel(context.Background())
	f.workers.Go(f.accept)
	f.workers.Go(f.refuseTLS)
	return f, nil
}

// Close ends every connection and waits for them.
func (f *Function) Close() error {
	f.stop()
	err := errors.Join(f.plain.Close(), f.secure.Close())
	f.workers.Wait()
	return err
}

func (f *Function) derive(purpose string, size int) []byte {
	octets, _ := hkdf.Expand(sha256.New, f.secret[:], purpose, size) // fails only for a great size
	return octets
}

func (f *Function) userID() prose.UserID { return prose.UserID(f.derive("user", 4)) }

func (f *Function) code(applicationID string) prose.Code {
	return prose.NewCode(f.config.PLMN, applicationID, [20]byte(f.derive("code "+applicationID, 20)))
}

// Key is the discovery key that the function gives with a code.
func (f *Function) Key(code prose.Code) prose.DiscoveryKey {
	return prose.DiscoveryKey(f.derive("key "+code.String(), 16))
}

// answer returns nil for a message that the function does not take.
func (f *Function) answer(m prose.Message) prose.Message {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch m := m.(type) {
	case *prose.DiscoveryRequest:
		return f.discover(m)
	case *prose.UERegistrationRequest:
		return f.registerUE(m)
	case *prose.ApplicationRegistrationRequest:
		return f.registerApplications(m)
	case *prose.ProximityRequest:
		return f.watch(m)
	}
	return nil
}

func reject[C prose.Cause | prose.EPCCause](list *[]prose.Reject[C], t prose.Transaction, cause C) {
	*list = append(*list, prose.Reject[C]{Transaction: t, Cause: cause})
}

func (f *Function) discover(m *prose.DiscoveryRequest) prose.Message {
	response := &prose.DiscoveryResponse{CurrentTime: time.Now().Truncate(time.Second), MaxOffset: maxOffset}
	for _, r := range m.Requests {
		switch code := f.code(r.ApplicationID); {
		case !r.UE.Is(f.config.IMSI):
			reject(&response.Reject, r.Transaction, prose.NotAuthorised)
		case !prose.IsApplicationID(r.ApplicationID):
			reject(&response.Reject, r.Transaction, prose.UnknownApplicationID)
		case r.Command == prose.Announcing:
			response.Announce = append(response.Announce, prose.AnnounceResponse{
				Transaction: r.Transaction, Codes: []prose.Code{code}, T4000: validity, DiscoveryType: openDiscovery, Key: f.Key(code),
			})
		case r.Command == prose.Monitoring:
			filter := prose.Filter{Code: code, Masks: []prose.Code{prose.Code(slices.Repeat([]byte{0xff}, len(code)))}, T4002: validity}
			response.Monitor = append(response.Monitor, prose.MonitorResponse{Transaction: r.Transaction, Filters: []prose.Filter{filter}})
		default:
			reject(&response.Reject, r.Transaction, prose.InvalidFormat)
		}
	}
	return response
}

func (f *Function) registerUE(m *prose.UERegistrationRequest) prose.Message {
	response := new(prose.UERegistrationResponse)
	for _, r := range m.Requests {
		if !r.UE.Is(f.config.IMSI) {
			reject(&response.Reject, r.Transaction, prose.EPCNotAuthorised)
			continue
		}
		f.registered = true
		response.Register = append(response.Register, prose.UERegistered{Transaction: r.Transaction, UserID: f.userID(), Method: min(r.Method, prose.LongPolling)})
	}
	return response
}

func (f *Function) knows(id prose.UserID) bool { return f.registered && id == f.userID() }

func (f *Function) registerApplications(m *prose.ApplicationRegistrationRequest) prose.Message {
	response := new(prose.ApplicationRegistrationResponse)
	for _, r := range m.Requests {
		switch {
		case !f.knows(r.UserID):
			reject(&response.Reject, r.Transaction, prose.EPCNotAuthorised)
		case f.users[r.Application] == "" && len(f.users) == maxApplications:
			reject(&response.Reject, r.Transaction, prose.InvalidApplication)
		default:
			f.users[r.Application] = r.User
			response.Register = append(response.Register, prose.ApplicationRegistered{Transaction: r.Transaction, RangeClasses: []uint8{rangeClass}})
		}
	}
	return response
}

func (f *Function) watch(m *prose.ProximityRequest) prose.Message {
	response := new(prose.ProximityRequestResponse)
	for _, r := range m.Requests {
		switch user := f.users[r.Application]; {
		case !f.knows(r.UserID):
			reject(&response.Reject, r.Transaction, prose.EPCNotAuthorised)
		case user == "":
			reject(&response.Reject, r.Transaction, prose.ApplicationNotRegistered)
		case user != r.UserA:
			reject(&response.Reject, r.Transaction, prose.InvalidLayerUserID)
		case r.RangeClass != rangeClass:
			reject(&response.Reject, r.Transaction, prose.RangeClassNotAllowed)
		default:
			f.request = &prose.Alert{Transaction: r.Transaction, Pair: r.Pair}
			response.Accept = append(response.Accept, r.Transaction)
		}
	}
	return response
}

// ErrNoRequest means that there is nothing to alert the UE of.
var ErrNoRequest = errors.New("the ProSe Function has accepted no proximity request")

// alert is handed to a poll, which says whether it could send it.
type alert struct {
	message *prose.ProximityAlert
	sent    chan bool
}

// Alert tells the UE that the user of its last proximity request is near. It
// returns once a long poll has taken the message, or with the cause of ctx.
func (f *Function) Alert(ctx context.Context) error {
	f.mu.Lock()
	request := f.request
	f.mu.Unlock()
	if request == nil {
		return ErrNoRequest
	}
	a := &alert{&prose.ProximityAlert{Alerts: []prose.Alert{*request}}, make(chan bool, 1)}
	for {
		select {
		case f.alerts <- a:
			if <-a.sent {
				return nil
			}
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-f.ctx.Done():
			return net.ErrClosed
		}
	}
}
