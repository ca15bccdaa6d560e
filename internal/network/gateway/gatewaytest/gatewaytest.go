// Package gatewaytest plays the eNB and the handset towards a gateway, for the
// tests of the services on its user plane.
package gatewaytest

import (
	"bytes"
	"net"
	"net/netip"
	"sync"
	"testing"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/memnet"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/run/capture"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// Bearer is the identity of the one bearer.
const Bearer = 5

// Link is a gateway with one PDN connection, of both IP versions.
type Link struct {
	*gateway.Gateway
	Journal *eventlog.Log
	// Down has the packets for the handset, as many as fit. It is closed when the test ends.
	Down chan []byte

	t      testing.TB
	enb    net.PacketConn
	core   net.Addr
	teid   uint32
	echoed chan struct{}
}

// New opens a link in memory, whose first Router Advertisement is then on its way.
func New(t testing.TB, virtualTime bool) *Link {
	t.Helper()
	l := &Link{Journal: eventlog.New(), Down: make(chan []byte, 256), t: t, echoed: make(chan struct{}, 1)}
	var network memnet.Network
	coreAddress, enbAddress := netip.MustParseAddrPort("192.0.2.1:2152"), netip.MustParseAddrPort("192.0.2.2:2152")
	conn, err := network.ListenPacket(coreAddress)
	l.must(err)
	l.enb, err = network.ListenPacket(enbAddress)
	l.must(err)
	l.Gateway, err = gateway.New(gateway.Config{Conn: conn, VirtualTime: virtualTime, Journal: l.Journal, Failed: func(err error) { t.Error(err) }})
	l.must(err)
	l.core, l.teid = conn.LocalAddr(), l.OpenPDN(Bearer, true, true)
	var reader sync.WaitGroup
	reader.Go(l.read)
	t.Cleanup(func() {
		_, _ = l.Close(), l.enb.Close()
		reader.Wait()
	})
	l.Connect(Bearer, enbAddress, 1)
	return l
}

func (l *Link) must(err error) {
	l.t.Helper()
	if err != nil {
		l.t.Fatal(err)
	}
}

func (l *Link) read() {
	defer close(l.Down)
	for buffer := make([]byte, 1<<16); ; {
		n, _, err := l.enb.ReadFrom(buffer)
		if err != nil {
			return
		}
		switch p, _ := gtpu.Parse(bytes.Clone(buffer[:n])); p.Type {
		case gtpu.TypeEchoResponse:
			l.echoed <- struct{}{}
		case gtpu.TypeGPDU:
			select {
			case l.Down <- p.Payload:
			default:
			}
		}
	}
}

func (l *Link) write(p gtpu.Packet) {
	if datagram, err := p.Append(nil); err == nil {
		_, _ = l.enb.WriteTo(datagram, l.core) // fails only once the test is over
	}
}

// Up sends a packet as the handset.
func (l *Link) Up(packet []byte) {
	l.write(gtpu.Packet{Type: gtpu.TypeGPDU, TEID: l.teid, Payload: packet})
}

// Exchange sends a packet, waits until the handlers have dealt with it, and
// returns their messages and what they sent. It empties Down.
func (l *Link) Exchange(packet []byte) (messages []*journal.Message, answers [][]byte) {
	l.drain()
	seq := l.Journal.Last()
	l.Up(packet)
	answers = l.drain()
	return l.Messages(seq), answers
}

// drain relies on the gateway dealing with its datagrams in order.
func (l *Link) drain() (packets [][]byte) {
	l.write(gtpu.Packet{Type: gtpu.TypeEchoRequest, HasSequence: true})
	for <-l.echoed; len(l.Down) > 0; {
		packets = append(packets, <-l.Down)
	}
	return packets
}

// Messages returns those journalled after seq.
func (l *Link) Messages(seq int) (messages []*journal.Message) {
	for _, e := range l.Journal.After(seq) {
		if e.Message != nil {
			messages = append(messages, e.Message)
		}
	}
	return messages
}

// Capture returns messages for tshark: as they were sent, or as a run's capture shows them.
func Capture(messages []*journal.Message, deciphered bool) (packets []capture.Packet) {
	for _, m := range messages {
		p := capture.Packet{Dissector: m.Dissector, Uplink: m.Direction == journal.Uplink, PDU: m.PDU}
		if deciphered && m.Deciphered != nil {
			p.PDU = m.Deciphered
		}
		packets = append(packets, p)
	}
	return packets
}

// Require fails the test unless m has that name and those fields, as text. An empty one must be absent.
func Require(t testing.TB, m *journal.Message, name string, fields map[string]string) {
	t.Helper()
	if m.Name != name {
		t.Errorf("got %s with %v, want %s", m.Name, m.Fields, name)
		return
	}
	for field, want := range fields {
		if got := m.Fields[field].String(); got != want {
			t.Errorf("%s has %s %q, want %q", name, field, got, want)
		}
	}
}
