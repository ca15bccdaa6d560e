package ims_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/ims/imstest"
	"ltebench/internal/proto/security"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

// onTheKernel makes the kernel the UE's IP stack. It is nil outside the namespace.
func onTheKernel(t *testing.T) *imstest.Network {
	if !testenv.InNamespace(t) {
		return nil
	}
	n := imstest.Start(t, security.Milenage, false)
	n.Link.PlugIntoKernel()
	return n
}

func TestStreams(t *testing.T) {
	n := onTheKernel(t)
	if n == nil {
		return
	}
	r := new(raw)
	sound := func() string { return r.request("OPTIONS sip:x", "l: 0\n", "") }
	for _, c := range []struct{ name, text, answer, reason string }{
		{"keep-alives and two messages", "\r\n\r\n\r\n" + sound() + sound(), "\r\nSIP/2.0 403", ""},
		{"a bad message between good framing", "nonsense\r\nl: 0\r\n\r\n" + sound(), "SIP/2.0 403", "not a SIP message"},
		{"no length", r.request("OPTIONS sip:x", "", ""), "", "without Content-Length"},
		{"a body that never ends", r.request("OPTIONS sip:x", "l: 999999\n", ""), "", "more than 32768"},
		{"header fields that never end", strings.Repeat("a: b\r\n", 6000), "", "more than 32768"},
	} {
		seq := n.Link.Journal.Last()
		conn := assert.Must(net.Dial("tcp", netip.AddrPortFrom(gateway.IPv4(), 5060).String()))
		assert.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
		half := len(c.text) / 2
		_, _ = io.WriteString(conn, c.text[:half]) // it may be cut off
		_, _ = io.WriteString(conn, c.text[half:])
		answer, err := bufio.NewReader(conn).Peek(max(len(c.answer), 1))
		if string(answer) != c.answer || errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("%s: got %q, %v", c.name, answer, err)
		}
		if c.reason != "" {
			e := assert.Must(n.Link.Journal.Wait(t.Context(), seq, func(e journal.Event) bool { return e.Message != nil && e.Message.Name == "malformed packet" }))
			if reason := e.Message.Fields["reason"].String(); !strings.Contains(reason, c.reason) {
				t.Errorf("%s: %s", c.name, reason)
			}
		}
		assert.NoError(t, conn.Close())
	}
}

func TestXCAP(t *testing.T) {
	n := onTheKernel(t)
	if n == nil {
		return
	}
	const (
		document  = "/root/simservs.ngn.etsi.org/users/sip%3A%2B15555550100%40home/simservs.xml"
		diversion = document + "/~~/simservs/communication-diversion"
		rule      = diversion + "/cp:ruleset/cp:rule%5B@id=%22new%22%5D?xmlns(cp=urn:ietf:params:xml:ns:common-policy)"
		busy      = `<cp:rule id="new"><cp:conditions><ss:busy/><ss:media>audio</ss:media></cp:conditions><cp:actions><ss:forward-to><ss:target>sip:+1-555-555-0102@home;user=phone</ss:target></ss:forward-to></cp:actions></cp:rule>`
		element   = "application/xcap-el+xml"
	)
	for _, c := range []struct{ method, path, kind, match, body, want string }{
		{"GET", document, "", "", "", "200 false <simservs xmlns="},
		{"GET", rule, "", "", "", "404 false"},
		{"PUT", rule, element, `"0"`, busy, "201 true +15555550102"},
		{"PUT", rule, element, `"0"`, busy, "412 true"},
		{"GET", rule, "", "", "", "200 true +15555550102" + busy},
		{"PUT", rule, "text/xml", "", busy, "415 true"},
		{"PUT", rule, element, "", strings.Replace(busy, "new", "other", 1), "409 true"},
		{"PUT", rule, element, "", busy[:40], "409 true"},
		{"PUT", rule, element, "", strings.Repeat(" ", 40000), "413 true"},
		{"PUT", document + "/~~/simservs/none/x", element, "", "<x/>", "409 true +15555550102<xcap-error"},
		{"PUT", diversion + "/@active", "application/xcap-att+xml", "", "false", "200 false"},
		{"DELETE", diversion + "/@active", "", "", "", "200 true"},
		{"DELETE", rule, "", "", "", "200 false"},
		{"DELETE", document + "/~~/simservs", "", "", "", "409 false"},
		{"GET", document + "/~~/simservs//", "", "", "", "400 false"},
		{"GET", "/etc/passwd", "", "", "", "404 false"},
	} {
		seq := n.Link.Journal.Last()
		request := assert.Must(http.NewRequestWithContext(t.Context(), c.method, "http://198.18.0.80"+c.path, strings.NewReader(c.body)))
		request.Header = http.Header{"Content-Type": {c.kind}, "If-Match": {c.match}}
		response, err := new(http.Transport).RoundTrip(request)
		assert.NoError(t, err)
		var body bytes.Buffer
		_, err = body.ReadFrom(response.Body)
		assert.NoError(t, errors.Join(err, response.Body.Close()))
		fields := assert.Must(n.Link.Journal.Wait(t.Context(), seq, func(e journal.Event) bool { return e.Message != nil && e.Message.Layer == journal.XCAP })).Message.Fields
		if got := fmt.Sprintf("%d %s %s%s", response.StatusCode, fields["divert_busy"], fields["divert_busy_to"], &body); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s %s: %.300s", c.method, c.path, got)
		}
	}
}
