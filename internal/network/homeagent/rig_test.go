package homeagent

import (
	"crypto/rsa"
	"net/netip"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/dns"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/proto/ikev2"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/mip6"
	"ltebench/internal/proto/security"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/virtual/loop"
	"ltebench/internal/virtual/mobilenode"
	"ltebench/results/journal"
)

const (
	imsi = "001010123456063"
	// Test set 1 of TS 35.208.
	k, opc = "465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf"
)

var plmn = rf.PLMN{MCC: "001", MNC: "01"}

type fields = map[string]string

type hss struct {
	security.USIM
	sqn  security.SQN
	last security.Vector
}

func (h *hss) Challenge() (_ security.Vector, err error) {
	h.sqn = h.sqn.Next()
	h.last, err = h.Vector([16]byte(ikev2.NewNonce()), h.sqn, 0, plmn)
	return h.last, err
}

func (h *hss) Resynchronise(rand [16]byte, auts []byte) (err error) {
	h.sqn, err = h.USIM.Resynchronise(rand, auts)
	return err
}

// rig is a home agent, and the link to it.
type rig struct {
	*testing.T
	*gatewaytest.Link
	agent   *Agent
	hss     *hss
	cardSQN security.SQN
	// sends may change or withhold what the mobile node sends.
	sends func(packet []byte) [][]byte
}

func newRig(t *testing.T, virtualTime bool) *rig {
	r := &rig{T: t, Link: gatewaytest.New(t, virtualTime), sends: func(p []byte) [][]byte { return [][]byte{p} }}
	r.hss = &hss{USIM: security.USIM{IMSI: imsi, Algorithm: security.Milenage, K: assert.Must(security.ParseKey(k)), OPc: assert.Must(security.ParseKey(opc))}}
	r.agent = assert.Must(New(Config{
		Gateway: r.Gateway, DNS: dns.Serve(r.Gateway), Journal: r.Journal, HSS: r.hss, IMSI: imsi, PLMN: plmn, APN: "internet", Credentials: SelfSigned("internet"),
	}))
	t.Cleanup(r.agent.Reset)
	return r
}

func inBubble(t *testing.T, play func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { play(newRig(t, true)) })
}

// run has the virtual mobile node start on a link of one IP version, and do what it can in a second.
func (r *rig) run(version int, by mobilenode.Discovery, faults ...mobilenode.Fault) (stop func()) {
	own := r.Addresses(gatewaytest.Bearer)
	link := mobilenode.Link{IPv4: own.IPv4, DNS: []netip.Addr{gateway.IPv4(), gateway.IPv6()}}
	if version == 6 {
		link.IPv4, link.IPv6, link.LinkLocal = netip.Addr{}, own.IPv6, ipstack.LinkLocal(own.InterfaceID)
	}
	l := loop.New()
	var node *mobilenode.Node
	l.Call(func() {
		node = mobilenode.Start(mobilenode.Config{
			APN: "internet", PLMN: plmn, AgentKey: func() (*rsa.PublicKey, error) { return &assert.Must(passingKey()).PublicKey, nil },
			IMSI: imsi, After: l.After, Has: func(f mobilenode.Fault) bool { return slices.Contains(faults, f) },
			Authenticate: func(rand, autn [16]byte) (security.Response, error) { return r.hss.Answer(rand, autn, r.cardSQN) },
			Send: func(packet []byte) {
				for _, p := range r.sends(packet) {
					r.Up(p)
				}
			},
		}, link, by)
	})
	done := make(chan struct{})
	var pump sync.WaitGroup
	pump.Go(func() {
		for {
			select {
			case packet := <-r.Down:
				l.Post(func() {
					if prefix, advertised := ipstack.AdvertisedPrefix(packet); !advertised {
						node.Receive(packet)
					} else if version == 6 {
						node.Move(ipstack.WithInterfaceID(prefix, own.InterfaceID))
					}
				})
			case <-done:
				return
			}
		}
	})
	stop = sync.OnceFunc(func() {
		close(done)
		pump.Wait()
		l.Close()
	})
	r.Cleanup(stop)
	time.Sleep(time.Second)
	return stop
}

func named(messages []*journal.Message, name string) []*journal.Message {
	return slices.DeleteFunc(slices.Clone(messages), func(m *journal.Message) bool { return m.Name != name })
}

// last requires fields of the newest message with a name.
func (r *rig) last(name string, want fields) *journal.Message {
	r.Helper()
	all := named(r.Messages(0), name)
	if len(all) == 0 {
		r.Fatalf("there is no %s", name)
	}
	gatewaytest.Require(r, all[len(all)-1], name, want)
	return all[len(all)-1]
}

func (r *rig) newest() *association {
	defer r.agent.lock()()
	return r.agent.associations[len(r.agent.associations)-1]
}

func (r *rig) datagram(port uint16, payload []byte) []byte {
	from := netip.AddrPortFrom(r.Addresses(gatewaytest.Bearer).IPv4, port)
	return ip.Datagram{From: from, To: netip.AddrPortFrom(r.agent.host.IPv4, port), Payload: payload}.Packet().Encode()
}

// header is that of the next request in the newest IKE SA.
func (r *rig) header(exchange ikev2.Exchange) ikev2.Header {
	s := r.newest()
	return ikev2.Header{InitiatorSPI: s.InitiatorSPI, ResponderSPI: s.ResponderSPI, Exchange: exchange, Initiator: true, ID: s.next}
}

// ask sends that request in place of the mobile node, which must have been stopped.
func (r *rig) ask(exchange ikev2.Exchange, p ikev2.Payloads) ikev2.Message {
	r.Helper()
	messages, _ := r.Exchange(r.datagram(ikev2.Port, r.newest().Seal(ikev2.Initiator, ikev2.Message{Header: r.header(exchange), Payloads: p}.Encode())))
	if len(messages) != 2 {
		r.Fatalf("no answer but %v", messages[0])
	}
	return deciphered(messages[1])
}

func deciphered(m *journal.Message) ikev2.Message {
	return assert.Must(ikev2.Parse(assert.Must(assert.Must(ip.Parse(m.Deciphered)).UDP()).Payload))
}

// path is that of the binding.
func (r *rig) path() mip6.Path {
	defer r.agent.lock()()
	return r.agent.binding.route.Path
}

// protect seals a packet as the mobile node's next, and carries it.
func (r *rig) protect(path mip6.Path, p ip.Packet) []byte {
	sender := *r.newest().children[1].in
	return path.Carry(assert.Must(sender.Seal(p))).Encode()
}
