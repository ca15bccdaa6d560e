package sipstack_test

import (
	"fmt"
	"net/netip"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/emiago/sipgo/sip"

	"ltebench/internal/network/sipstack"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/security"
	"ltebench/internal/proto/sipmsg"
	"ltebench/internal/virtual/loop"
)

// link joins two stacks. All but the loop belongs to the loop.
type link struct {
	t              *testing.T
	loop           *loop.Loop
	caller, callee *end
	cut            bool
	log            []string // what the callee has seen, and what the test has added
}

type end struct {
	*sipstack.Stack
	address   netip.Addr
	fragments ip.Reassembler
	onRequest func(*sipstack.Incoming)
}

func withLink(t *testing.T, test func(*link)) {
	synctest.Test(t, func(t *testing.T) {
		l := &link{t: t, loop: loop.New(), caller: &end{address: netip.MustParseAddr("192.0.2.1")}, callee: &end{address: netip.MustParseAddr("192.0.2.2")}}
		defer l.loop.Close()
		l.callee.onRequest = func(in *sipstack.Incoming) { in.Reply(sip.StatusOK) }
		l.start(l.caller, l.callee, sipstack.Config{TCPAbove: 1300})
		l.start(l.callee, l.caller, sipstack.Config{Observe: l.observe, Malformed: func(protocol string, _ error, _ []byte) { l.notef("bad-%s", protocol) }})
		defer l.loop.Call(func() {
			l.caller.Close()
			l.callee.Close()
		})
		test(l)
	})
}

func (l *link) start(own, other *end, config sipstack.Config) {
	config.Loop, config.Addresses, config.VirtualTime = l.loop, []netip.Addr{own.address}, true
	config.OnRequest = func(in *sipstack.Incoming) { own.onRequest(in) }
	config.Output = func(packet []byte) {
		other.Post(func() {
			whole, _ := other.fragments.Add(packet)
			if p, err := ip.Parse(whole); err == nil && !l.cut {
				other.Receive(p, whole)
			}
		})
	}
	var err error
	if own.Stack, err = sipstack.New(config); err != nil {
		l.t.Fatal(err)
	}
}

func (l *link) notef(format string, args ...any) { l.log = append(l.log, fmt.Sprintf(format, args...)) }

func (l *link) observe(c sipstack.Crossing) {
	name := string(sipmsg.Method(c.Message))
	if status := sipmsg.Status(c.Message); status != 0 {
		name = fmt.Sprint(status)
	}
	if c.TCP {
		name += "/tcp"
	}
	if c.SA != nil {
		name += "/esp"
	}
	l.notef("%s", name)
}

// expect lets a minute pass after act, and compares the log of that time.
func (l *link) expect(want string, act func()) {
	l.t.Helper()
	l.loop.Call(act)
	time.Sleep(time.Minute)
	var got string
	l.loop.Call(func() { got, l.log = strings.Join(l.log, " "), nil })
	if got != want {
		l.t.Errorf("got %q, want %q", got, want)
	}
}

func agent(route sipstack.Route) sipstack.Agent {
	return sipstack.Agent{Route: func() sipstack.Route { return route }, Contact: "<sip:x@" + route.Local.String() + ">", Amend: func(sipmsg.Message) {}}
}

func plainRoute(from, to *end) sipstack.Route {
	return sipstack.Route{Local: netip.AddrPortFrom(from.address, sipstack.Port), Remote: netip.AddrPortFrom(to.address, sipstack.Port)}
}

func (l *link) dialog(route sipstack.Route) *sipstack.Dialog {
	return l.caller.NewDialog(agent(route), "<sip:a@home>", "sip:b@home")
}

func (l *link) message(route sipstack.Route, size int) {
	answered := func(response *sip.Response) { l.notef("answered-%d", response.StatusCode) }
	l.dialog(route).Send(sip.MESSAGE, answered, nil, sipmsg.Part{Type: "text/plain", Data: []byte(strings.Repeat("x", size))})
}

func TestLargeRequestsTakeTCP(t *testing.T) {
	withLink(t, func(l *link) {
		route := plainRoute(l.caller, l.callee)
		l.expect("MESSAGE 200 answered-200", func() { l.message(route, 100) })
		l.expect("MESSAGE/tcp 200/tcp answered-200", func() { l.message(route, 2000) })
	})
}

func TestSilenceIsA408(t *testing.T) {
	withLink(t, func(l *link) {
		l.expect("answered-408", func() {
			l.cut = true
			l.message(plainRoute(l.caller, l.callee), 1)
		})
	})
}

func TestProtectedPortsTakeOnlyESP(t *testing.T) {
	withLink(t, func(l *link) {
		ue := sipmsg.Mechanism{Integrity: sipmsg.SHA1, Cipher: sipmsg.AES, SPIClient: 1001, SPIServer: 1002, PortClient: 6001, PortServer: 6002}
		proxy := sipmsg.Mechanism{Integrity: sipmsg.SHA1, Cipher: sipmsg.AES, SPIClient: 2001, SPIServer: 2002, PortClient: 7001, PortServer: 7002}
		ours := &sipstack.Association{Local: l.caller.address, Remote: l.callee.address, Own: ue, Peer: proxy}
		theirs := &sipstack.Association{Local: l.callee.address, Remote: l.caller.address, Own: proxy, Peer: ue}
		key := security.NewKey([]byte("0123456789abcdef"))
		l.expect("MESSAGE/esp 200/esp answered-200", func() {
			for e, sa := range map[*end]*sipstack.Association{l.caller: ours, l.callee: theirs} {
				if err := e.Protect(sa, key, key); err != nil {
					t.Error(err)
				}
			}
			l.message(ours.Route(false), 1)
		})
		datagram := ip.Datagram{From: netip.AddrPortFrom(l.caller.address, 9), To: ours.Route(false).Remote, Payload: []byte("MESSAGE")}
		l.expect("bad-ESP", func() { l.caller.Send(datagram.Packet()) })
		l.expect("bad-ESP", func() {
			l.callee.Unprotect(theirs)
			datagram.From = ours.Route(false).Local
			l.caller.Send(datagram.Packet())
		})
	})
}

// place calls with the caller's media. The callee alerts as soon as it may.
func (l *link) place(caller, callee *sipstack.Session) {
	caller.Address, caller.Ports = l.caller.address, map[sipmsg.Kind]uint16{sipmsg.Audio: 40000}
	callee.Media = sipstack.Media{Address: l.callee.address, Ports: map[sipmsg.Kind]uint16{sipmsg.Audio: 41000}, Preconditions: true, Reserved: true}
	callee.Ready = func() { callee.Alert() }
	l.callee.onRequest = func(in *sipstack.Incoming) {
		if callee.Take(in, agent(plainRoute(l.callee, l.caller))) {
			callee.Proceed()
		}
	}
	caller.Dialog = l.dialog(plainRoute(l.caller, l.callee))
	caller.Place(nil)
}

func TestCalleeAlertsOnceTheCallerHasItsResources(t *testing.T) {
	withLink(t, func(l *link) {
		caller, callee := &sipstack.Session{Media: sipstack.Media{Preconditions: true}}, new(sipstack.Session)
		caller.Ended = func() { l.notef("ended") }
		l.expect("INVITE 100 183 PRACK 200", func() { l.place(caller, callee) })
		l.expect("UPDATE 200 180", caller.Reserve)
		l.expect("200 ACK", func() { callee.Answer() })
		l.expect("INVITE 200 held-true ACK", func() { caller.Hold(true, func(ok bool) { l.notef("held-%t", ok) }) })
		l.expect("recvonly", func() { l.notef("%s", callee.Flows(sipmsg.Audio)) })
		l.expect("BYE 200 ended", func() { caller.End() })
	})
}

func TestEndingARingingCallCancelsIt(t *testing.T) {
	withLink(t, func(l *link) {
		caller, callee := new(sipstack.Session), new(sipstack.Session)
		l.expect("INVITE 100 180", func() { l.place(caller, callee) })
		l.expect("CANCEL 200 487 ACK", func() { caller.End() })
		l.expect("false false", func() { l.notef("%t %t", caller.Live(), callee.Live()) })
	})
}

func TestAnswerFollowsTheOfferOnRTCP(t *testing.T) {
	for _, off := range []bool{false, true} {
		withLink(t, func(l *link) {
			caller, callee := &sipstack.Session{Media: sipstack.Media{NoRTCP: off}}, new(sipstack.Session)
			l.expect("INVITE 100 180", func() { l.place(caller, callee) })
			l.expect("200 ACK", func() { callee.Answer() })
			l.expect(fmt.Sprint(off), func() { l.notef("%t", caller.Remote.Stream(sipmsg.Audio).NoRTCP) })
		})
	}
}

// The loop outlives each case's stack, and a registration's timer runs for a week.
func TestTimersDoNotKeepAClosedStack(t *testing.T) {
	withLink(t, func(l *link) {
		var closed weak.Pointer[sipstack.Stack]
		l.loop.Call(func() {
			s, err := sipstack.New(sipstack.Config{Loop: l.loop, Addresses: []netip.Addr{l.caller.address}, VirtualTime: true, Output: func([]byte) {}})
			if err != nil {
				t.Error(err)
				return
			}
			s.After(7*24*time.Hour, func() { t.Error("a timer ran after Close") })
			s.Close()
			closed = weak.Make(s)
		})
		time.Sleep(time.Minute)
		runtime.GC()
		if closed.Value() != nil {
			t.Error("the stack is still in memory")
		}
	})
}
