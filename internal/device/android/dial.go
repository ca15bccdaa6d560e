package android

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"ltebench/internal/wait"
)

const routePatience = 10 * time.Second

var otherRoute = regexp.MustCompile(`\bdev ((?:wlan|eth|tun|bt-pan)\S*)`)

// DialContext makes a TCP connection from the phone to an IP address and a port.
// nc does not say when it has connected, so a refusal is the first Read's error.
func (p *Phone) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	peer, err := netip.ParseAddrPort(address)
	if err != nil || peer.Addr().Zone() != "" || !slices.Contains([]string{"tcp", "tcp4", "tcp6"}, network) {
		return nil, fmt.Errorf("cannot dial %s %q from the phone: give tcp, an IP address and a port", network, address)
	}
	host := quote(peer.Addr().String())
	out, err := p.awaitRoute(ctx, host)
	if err != nil {
		return nil, err
	}
	words := strings.Fields(out)
	i := slices.IndexFunc(words, func(word string) bool { return word == "nc" || word == "netcat" })
	if i < 0 {
		return nil, unsupportedError("this phone has no `toybox nc`, with which the bench sends traffic")
	}
	if device := find(otherRoute, out); device != "" {
		return nil, fmt.Errorf("the phone would send the traffic by %s: switch its Wi-Fi and any VPN off", excerpt(device))
	}
	s, err := p.openStream(fmt.Sprintf("exec toybox %s %s %d", words[i], host, peer.Port()))
	if err != nil {
		return nil, err
	}
	return &conn{s, peer}, nil
}

// awaitRoute returns the route to host, and the list of toybox's commands. Android
// sets its data connection up some time after the attach. If it does not, nc says so.
func (p *Phone) awaitRoute(ctx context.Context, host string) (string, error) {
	for deadline := time.Now().Add(routePatience); ; {
		out, _, err := p.shell(ctx, "ip route get "+host+"; toybox")
		if err != nil || !strings.Contains(out, "unreachable") || time.Now().After(deadline) {
			return out, err
		}
		if err := wait.For(ctx, pollInterval); err != nil {
			return "", err
		}
	}
}

// conn is the input and output of nc.
type conn struct {
	*stream
	peer netip.AddrPort
}

// Backlog tells package traffic that the first octets may be held up in adb, and
// then come faster than the radio carried them.
func (c *conn) Backlog() time.Duration { return time.Second }

func (c *conn) Read(b []byte) (int, error) {
	n, err := c.out.Read(b)
	return n, c.explain(err)
}

func (c *conn) Write(b []byte) (int, error) {
	n, err := c.in.Write(b)
	if err = c.explain(err); errors.Is(err, io.EOF) {
		err = io.ErrClosedPipe
	}
	return n, err
}

func (c *conn) explain(err error) error {
	switch {
	case err == nil, errors.Is(err, os.ErrDeadlineExceeded):
		return err
	case errors.Is(err, os.ErrClosed):
		return net.ErrClosed
	}
	err = c.why()
	if complaint := c.complaint.kept.String(); strings.HasPrefix(complaint, "nc:") || strings.HasPrefix(complaint, "netcat:") {
		return fmt.Errorf("the phone has no connection to %s (%s): give it an APN, and switch mobile data and data roaming on", c.peer, excerpt(complaint))
	}
	return err
}

func (c *conn) Close() error {
	_, _ = c.in.Close(), c.out.Close() // first, so that a Read does not take the kill for a fault
	c.close()
	return nil
}

// LocalAddr is empty, as nc does not tell it.
func (c *conn) LocalAddr() net.Addr                { return &net.TCPAddr{} }
func (c *conn) RemoteAddr() net.Addr               { return net.TCPAddrFromAddrPort(c.peer) }
func (c *conn) SetReadDeadline(t time.Time) error  { return c.out.SetReadDeadline(t) }
func (c *conn) SetWriteDeadline(t time.Time) error { return c.in.SetWriteDeadline(t) }

func (c *conn) SetDeadline(t time.Time) error {
	return errors.Join(c.SetReadDeadline(t), c.SetWriteDeadline(t))
}
