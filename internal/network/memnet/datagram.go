package memnet

import (
	"bytes"
	"fmt"
	"net"
	"net/netip"
	"os"
	"sync"
	"syscall"
	"time"
)

const (
	maxDatagram   = 65507 // as for UDP over IPv4
	datagramQueue = 4096  // unread datagrams that a socket keeps
)

// Network carries datagrams between its sockets, at once and in order. As with
// UDP, one that has no receiver, or whose receiver is full, is lost without an
// error. The zero value is ready to use.
type Network struct {
	mu      sync.Mutex
	sockets map[netip.AddrPort]*socket
}

// ListenPacket opens a socket on a specific address and port. The socket's
// addresses are *net.UDPAddr.
func (n *Network) ListenPacket(local netip.AddrPort) (net.PacketConn, error) {
	local = unmap(local)
	if !local.IsValid() || local.Addr().IsUnspecified() || local.Port() == 0 {
		return nil, fmt.Errorf("listen in memory on %s: give both an address and a port", local)
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.sockets[local] != nil {
		return nil, fmt.Errorf("listen in memory on %s: %w", local, syscall.EADDRINUSE)
	}
	if n.sockets == nil {
		n.sockets = map[netip.AddrPort]*socket{}
	}
	s := &socket{network: n, local: local}
	n.sockets[local] = s
	return s, nil
}

func (n *Network) socket(address netip.AddrPort) *socket {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.sockets[unmap(address)]
}

func (n *Network) remove(s *socket) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.sockets[s.local] == s {
		delete(n.sockets, s.local)
	}
}

func unmap(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

type datagram struct {
	from    netip.AddrPort
	payload []byte
}

type socket struct {
	network *Network
	local   netip.AddrPort

	monitor
	unread                      []datagram
	closed                      bool
	readDeadline, writeDeadline time.Time
}

func (s *socket) ReadFrom(b []byte) (int, net.Addr, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for {
		switch {
		case s.closed:
			return 0, nil, net.ErrClosed
		case passed(s.readDeadline):
			return 0, nil, os.ErrDeadlineExceeded
		case len(s.unread) > 0:
			d := s.unread[0]
			s.unread = s.unread[1:]
			return copy(b, d.payload), net.UDPAddrFromAddrPort(d.from), nil
		}
		s.wait(s.readDeadline)
	}
}

func (s *socket) WriteTo(b []byte, to net.Addr) (int, error) {
	s.mu.Lock()
	closed, late := s.closed, passed(s.writeDeadline)
	s.mu.Unlock()
	udp, ok := to.(*net.UDPAddr)
	switch {
	case closed:
		return 0, net.ErrClosed
	case late:
		return 0, os.ErrDeadlineExceeded
	case !ok:
		return 0, fmt.Errorf("write to a %T: the address must be a *net.UDPAddr", to)
	case len(b) > maxDatagram:
		return 0, syscall.EMSGSIZE
	}
	if peer := s.network.socket(udp.AddrPort()); peer != nil {
		peer.update(func() {
			if len(peer.unread) < datagramQueue {
				peer.unread = append(peer.unread, datagram{s.local, bytes.Clone(b)})
			}
		})
	}
	return len(b), nil
}

func (s *socket) Close() error {
	s.network.remove(s)
	s.update(func() { s.closed, s.unread = true, nil })
	return nil
}

func (s *socket) LocalAddr() net.Addr { return net.UDPAddrFromAddrPort(s.local) }

func (s *socket) SetDeadline(t time.Time) error {
	s.update(func() { s.readDeadline, s.writeDeadline = t, t })
	return nil
}

func (s *socket) SetReadDeadline(t time.Time) error {
	s.update(func() { s.readDeadline = t })
	return nil
}

func (s *socket) SetWriteDeadline(t time.Time) error {
	s.update(func() { s.writeDeadline = t })
	return nil
}
