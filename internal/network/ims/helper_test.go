package ims_test

import (
	"fmt"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ims/imstest"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/virtual/imsclient"
	"ltebench/internal/virtual/loop"
	"ltebench/results/journal"
)

// names lists SIP messages, with < for those that the network sends.
func names(messages []*journal.Message) string {
	var all []string
	for _, m := range messages {
		if name, _, _ := strings.Cut(m.Name, " "); m.Layer == journal.SIP {
			all = append(all, map[journal.Direction]string{journal.Downlink: "<"}[m.Direction]+name)
		}
	}
	return strings.Join(all, " ")
}

// client is the virtual handset's, straight on the link and in virtual time.
type client struct {
	*imsclient.Client
	loop *loop.Loop
	sqn  security.SQN
	// These belong to the loop.
	wire []capture.Packet
	lose func(up bool) bool
}

func (*client) Rings(imsclient.Call)     {}
func (*client) Connected(string)         {}
func (*client) CallEnded(imsclient.Call) {}
func (*client) USSD(string, bool)        {}

func connect(t *testing.T, n *imstest.Network, sqn security.SQN, ipv6 bool, lose func(up bool) bool) *client {
	c := &client{loop: loop.New(), sqn: sqn, lose: lose}
	c.Client = imsclient.New(imsclient.Config{
		Loop: c.loop, VirtualTime: true, IMSI: imstest.IMSI, IMEI: "004400000000010", User: c,
		Has: func(imsclient.Fault) bool { return false }, Cell: func() string { return "0010100010000100" },
		Authenticate: func(rand, autn [16]byte) (security.Response, error) { return n.Card.Answer(rand, autn, c.sqn) },
	})
	cross := func(up bool, packet []byte, pass func([]byte)) {
		if c.lose == nil || !c.lose(up) {
			c.wire = append(c.wire, capture.Packet{Dissector: ip.Dissector, Uplink: up, PDU: packet})
			pass(packet)
		}
	}
	addresses := n.Link.Addresses(gatewaytest.Bearer)
	pdn := imsclient.PDN{Address: addresses.IPv4, Send: func(packet []byte) { cross(true, packet, n.Link.Up) }}
	if ipv6 {
		pdn.Address = addresses.IPv6
	}
	pdn.PCSCF, pdn.DNS = gateway.Own().Like(pdn.Address), gateway.Own().Like(pdn.Address)
	var line *imsclient.Line
	c.loop.Call(func() {
		line = assert.Must(c.Connect(pdn))
		line.SetBearers([]uint8{1})
	})
	var pump sync.WaitGroup
	pump.Go(func() {
		for {
			select {
			case packet := <-n.Link.Down:
				c.loop.Call(func() { cross(false, packet, line.Receive) })
			case <-t.Context().Done():
				return
			}
		}
	})
	t.Cleanup(func() {
		pump.Wait()
		c.loop.Call(line.Close)
		c.loop.Close()
	})
	time.Sleep(time.Minute)
	return c
}

// do acts as the user, and lets that play out.
func (c *client) do(d time.Duration, act func()) (calls []imsclient.Call) {
	c.loop.Call(act)
	time.Sleep(d)
	c.loop.Call(func() { calls = c.Calls() })
	return calls
}

// raw is a UE whose datagrams the test writes.
type raw struct {
	*imstest.Network
	sent int
}

// send returns the names of the SIP messages that follow, and all the messages.
func (r *raw) send(port uint16, text string) (string, []*journal.Message) {
	seq := r.Link.Journal.Last()
	from := netip.AddrPortFrom(r.Link.Addresses(gatewaytest.Bearer).IPv4, 5060)
	for _, piece := range ip.Split(ip.Datagram{From: from, To: netip.AddrPortFrom(gateway.IPv4(), port), Payload: []byte(text)}.Packet().Encode(), gateway.MTU, 1) {
		r.Link.Up(piece)
	}
	time.Sleep(10 * time.Millisecond)
	messages := r.Link.Messages(seq)
	return names(messages), messages
}

// request has a new branch, and more after its own header fields.
func (r *raw) request(line, more, body string) string {
	r.sent++
	method, _, _ := strings.Cut(line, " ")
	return strings.ReplaceAll(fmt.Sprintf("%s SIP/2.0\nv: SIP/2.0/UDP 198.18.0.5;branch=z9hG4bK%d\nf: <sip:ue@home>;tag=1\nt: <sip:ue@home>\ni: c%[2]d\nCSeq: 1 %s\nm: <sip:ue@198.18.0.5>\n%s\n%s",
		line, r.sent, method, more, body), "\n", "\r\n")
}
