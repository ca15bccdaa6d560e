package core_test

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/core"
	"ltebench/internal/network/memnet"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/capture"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

const (
	imsi       = "001010123456789"
	gatewayS1U = "192.0.2.1:2152"
)

// rig is a core with scripted eNBs and a scripted UE, all driven by the test's goroutine.
type rig struct {
	*testing.T
	*core.Core
	config   core.Config
	journal  *eventlog.Log
	listener *s1.MemoryListener
	network  memnet.Network
	troubles int // how many the test has looked at

	enb *enb // the one that the UE uses
	ue  ue
}

type scenario struct {
	name      string
	configure func(*core.Config)
	run       func(r *rig)
}

func baseConfig() core.Config {
	return core.Config{
		PLMN: rf.PLMN{MCC: "001", MNC: "01"},
		USIM: security.USIM{
			IMSI: imsi, Algorithm: security.Milenage,
			K: security.NewKey([]byte("a key for a test")), OPc: security.NewKey([]byte("an OPc for tests")),
		},
		VirtualTime: true,
		CellName:    func(identity uint32) string { return fmt.Sprint(identity >> 8) },
	}
}

// played is what the scenarios have journaled. tshark takes longer to start than they to run.
var played []capture.Packet

// play runs each scenario in a bubble.
func play(t *testing.T, scenarios ...scenario) {
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) { played = append(played, record(t, s)...) })
	}
}

func TestTsharkReadsEveryScenario(t *testing.T) {
	t.Parallel() // which waits until the other tests have ended
	if len(played) == 0 {
		t.Skip("no test with scenarios has run")
	}
	testenv.Dissect(t, played)
}

func record(t *testing.T, s scenario) (packets []capture.Packet) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, s.configure)
		s.run(r)
		synctest.Wait()
		if extra := r.allTroubles()[r.troubles:]; len(extra) > 0 {
			t.Errorf("unexpected trouble: %+v", extra[0])
		}
		for _, e := range r.journal.After(0) {
			if m := e.Message; m != nil && m.Dissector != "" && m.Name != "malformed packet" {
				p := capture.Packet{Dissector: m.Dissector, Uplink: m.Direction == journal.Uplink, PDU: m.PDU}
				if m.Deciphered != nil {
					p.PDU = m.Deciphered
				}
				packets = append(packets, p)
			}
		}
	})
	return packets
}

func newRig(t *testing.T, configure func(*core.Config)) *rig {
	r := &rig{T: t, config: baseConfig(), journal: eventlog.New(), listener: s1.ListenMemory()}
	r.config.S1, r.config.Journal = r.listener, r.journal
	r.config.GTPU = must(r.network.ListenPacket(netip.MustParseAddrPort(gatewayS1U)))(r)
	r.ue = newUE(r.config.USIM)
	if configure != nil {
		configure(&r.config)
	}
	r.Core = must(core.New(r.config))(r)
	t.Cleanup(func() {
		r.ok(r.Close())
		if t.Failed() {
			for _, e := range r.journal.After(0) {
				if m := e.Message; m != nil {
					t.Log(e.Time, m.Direction, m.Name, m.Fields)
				} else {
					t.Log(e.Time, e.Note, e.Trouble)
				}
			}
		}
	})
	r.enb = r.startENB(1, 1)
	return r
}

func must[T any](v T, err error) func(*rig) T {
	return func(r *rig) T {
		r.Helper()
		r.ok(err)
		return v
	}
}

func (r *rig) ok(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) is(err, want error) {
	r.Helper()
	if !errors.Is(err, want) {
		r.Fatalf("got error %v, want %v", err, want)
	}
}

// benchFailure checks that err is not charged to the device.
func (r *rig) benchFailure(err error, text string) {
	r.Helper()
	if err == nil || errors.Is(err, core.ErrUEState) || !strings.Contains(err.Error(), text) {
		r.Fatalf("got error %v, want the bench's, about %q", err, text)
	}
}

// equal compares as printed, so that a pointer's target counts.
func equal[T any](r *rig, what string, got, want T) {
	r.Helper()
	if g, w := fmt.Sprintf("%+v", got), fmt.Sprintf("%+v", want); g != w {
		r.Errorf("%s: got %s, want %s", what, g, w)
	}
}

// start runs a command in the background, and returns the way to get its error.
func (r *rig) start(command func() error) func() error {
	result := make(chan error, 1)
	go func() { result <- command() }()
	return func() error { return <-result }
}

func (r *rig) state() core.State {
	synctest.Wait()
	return r.State()
}

func (r *rig) wantState(registered, connected bool) {
	r.Helper()
	if s := r.state(); s.Registered != registered || s.Connected != connected {
		r.Fatalf("state %+v, want registered %t and connected %t", s, registered, connected)
	}
}

func (r *rig) wantBearers(want ...uint8) {
	r.Helper()
	var got []uint8
	for _, b := range r.state().Bearers {
		got = append(got, b.ID)
	}
	equal(r, "bearers", got, want)
}

func (r *rig) allTroubles() (all []journal.Trouble) {
	for _, e := range r.journal.After(0) {
		if e.Trouble != nil {
			all = append(all, *e.Trouble)
		}
	}
	return all
}

func (r *rig) wantTrouble(text string) journal.Trouble {
	r.Helper()
	synctest.Wait()
	all := r.allTroubles()[r.troubles:]
	if len(all) == 0 || !strings.Contains(all[0].Reason, text) {
		r.Fatalf("got troubles %+v, want one about %q", all, text)
	}
	r.troubles++
	return all[0]
}

// last returns the latest journaled message of that name.
func (r *rig) last(name string) *journal.Message {
	r.Helper()
	synctest.Wait()
	for _, e := range slices.Backward(r.journal.After(0)) {
		if e.Message != nil && e.Message.Name == name {
			return e.Message
		}
	}
	r.Fatalf("the journal has no %s", name)
	return nil
}

type enb struct {
	r        *rig
	id       uint32
	tac      uint16
	link     s1.Conn
	received chan s1ap.Message // closed when the association ends
	address  netip.Addr
}

func (r *rig) dial(id uint32, tac uint16) *enb {
	return r.newENB(id, tac, must(r.listener.Dial(r.Context()))(r))
}

func (r *rig) newENB(id uint32, tac uint16, link s1.Conn) *enb {
	e := &enb{r: r, id: id, tac: tac, link: link, received: make(chan s1ap.Message, 100)}
	e.address = netip.AddrFrom4([4]byte{192, 0, 2, byte(10 + id)})
	go func() {
		defer close(e.received)
		for {
			pdu, err := e.link.Receive()
			if err != nil {
				return
			}
			m, err := s1ap.Decode(pdu)
			if err != nil {
				r.Error(err)
			}
			e.received <- m
		}
	}()
	return e
}

func (e *enb) setUp(plmn rf.PLMN) {
	e.send(&s1ap.S1SetupRequest{
		GlobalENBID: s1ap.GlobalENBID{PLMN: plmn, ID: e.id}, DefaultPagingDRX: 128,
		SupportedTAs: []s1ap.SupportedTA{{TAC: e.tac, PLMNs: []rf.PLMN{plmn}}},
	})
}

func (r *rig) startENB(id uint32, tac uint16) *enb {
	e := r.dial(id, tac)
	e.setUp(r.config.PLMN)
	equal(r, "served PLMN", next[*s1ap.S1SetupResponse](e).ServedGUMMEIs[0].PLMNs[0], r.config.PLMN)
	return e
}

func (e *enb) ecgi() s1ap.ECGI { return s1ap.ECGI{PLMN: e.r.config.PLMN, CellID: e.id<<8 | 1} }
func (e *enb) tai() s1ap.TAI   { return s1ap.TAI{PLMN: e.r.config.PLMN, TAC: e.tac} }

func (e *enb) send(m s1ap.Message) {
	e.r.Helper()
	e.r.ok(e.link.Send(s1.Common, must(s1ap.Encode(m))(e.r)))
}

// next is the eNB's next message, which must be an M.
func next[M s1ap.Message](e *enb) M {
	e.r.Helper()
	var got s1ap.Message
	select {
	case got = <-e.received:
	case <-time.After(time.Minute):
	}
	m, ok := got.(M)
	if !ok {
		e.r.Fatalf("the eNB got %T %+v, want %T", got, got, m)
	}
	return m
}

// quiet checks that nothing comes, even after every timer has run out.
func (e *enb) quiet() {
	e.r.Helper()
	select {
	case m := <-e.received:
		e.r.Fatalf("the eNB got %T %+v, want nothing", m, m)
	case <-time.After(10 * time.Minute):
	}
}
