package attenemu

import (
	"context"
	"io"
	"net"
	"net/http"
	"strings"
)

// ServeHTTP is the unit's web interface: GET /[PWD=<password>;]<command>.
func (m *MiniCircuits) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if m.has(Silent) {
		<-r.Context().Done()
		panic(http.ErrAbortHandler) // returning would send an empty reply
	}
	if r.Method != http.MethodGet {
		w.WriteHeader(http.StatusMethodNotAllowed)
		return
	}
	// The raw target, because a parsed URL hides whether the '?' arrived.
	command := strings.TrimPrefix(r.RequestURI, "/")
	var given string
	if rest, ok := strings.CutPrefix(command, "PWD="); ok {
		given, command, _ = strings.Cut(rest, ";")
	}
	if !m.admits(given) {
		w.WriteHeader(http.StatusUnauthorized)
		return
	}
	w.Header().Set("Content-Type", "text/plain")
	_, _ = io.WriteString(w, m.execute(command))
}

// DialContext connects to the web interface in memory, whatever the address.
// It fits attenuator.Options and works in a testing/synctest bubble. Nothing
// stays running once the connection is closed.
func (m *MiniCircuits) DialContext(ctx context.Context, _, _ string) (net.Conn, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	client, server := net.Pipe()
	// Serve returns at the second Accept and leaves the connection served.
	_ = (&http.Server{Handler: m}).Serve(&singleConn{conn: server})
	return client, nil
}

// singleConn is a listener that accepts one connection.
type singleConn struct {
	conn     net.Conn
	accepted bool
}

func (l *singleConn) Accept() (net.Conn, error) {
	if l.accepted {
		return nil, net.ErrClosed
	}
	l.accepted = true
	return l.conn, nil
}

func (l *singleConn) Close() error   { return nil }
func (l *singleConn) Addr() net.Addr { return l.conn.LocalAddr() }
