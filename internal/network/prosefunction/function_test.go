package prosefunction

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/dns"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/proto/prose"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

const imsi = "001010123456063"

var plmn = rf.PLMN{MCC: "001", MNC: "01"}

type bench struct {
	*gatewaytest.Link
	*testing.T
	function *Function
	host     gateway.Host
	handset  *ipstack.Stack
}

func start(t *testing.T, virtualTime bool) *bench {
	b := &bench{Link: gatewaytest.New(t, virtualTime), T: t}
	b.host = assert.Must(Publish(b.Gateway, dns.Serve(b.Gateway), imsi))
	b.function = assert.Must(Serve(b.Gateway, b.host, Config{plmn, imsi, b.Journal}))
	t.Cleanup(func() { _ = b.function.Close() })
	return b
}

// inVirtualTime has a second IP stack as the handset.
func inVirtualTime(t *testing.T, test func(*bench)) {
	synctest.Test(t, func(t *testing.T) {
		b := start(t, true)
		b.handset = assert.Must(ipstack.New(ipstack.Config{Addresses: []netip.Addr{b.Addresses(gatewaytest.Bearer).IPv4}, Output: b.Up, VirtualTime: true}))
		t.Cleanup(b.handset.Close)
		go func() {
			for packet := range b.Down {
				b.handset.Inject(packet)
			}
		}()
		test(b)
	})
}

func (b *bench) dial(port uint16) net.Conn {
	conn := assert.Must(b.handset.DialContext(b.Context(), "tcp", netip.AddrPortFrom(b.host.IPv4, port).String()))
	b.Cleanup(func() { _ = conn.Close() })
	return conn
}

func post(body string) string {
	return fmt.Sprintf("POST / HTTP/1.1\r\nHost: x\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s", prose.MediaType, len(body), body)
}

func (b *bench) send(request string) net.Conn {
	conn := b.dial(httpPort)
	assert.Must(io.WriteString(conn, request))
	return conn
}

func receive(conn io.Reader) (status int, body []byte) {
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		panic(err)
	}
	defer func() { _ = response.Body.Close() }()
	return response.StatusCode, assert.Must(io.ReadAll(response.Body))
}

// ask returns the request and the response as the journal has them.
func (b *bench) ask(m prose.Message) (request, response *journal.Message) {
	seq := b.Journal.Last()
	conn := b.send(post(string(assert.Must(prose.Encode(m)))))
	_, body := receive(conn)
	_ = conn.Close()
	messages := b.pc3(seq)
	if len(messages) != 2 || !bytes.HasSuffix(messages[1].PDU, body) {
		b.Fatalf("the journal has %+v for %s", messages, body)
	}
	return messages[0], messages[1]
}

func (b *bench) pc3(seq int) []*journal.Message {
	return slices.DeleteFunc(b.Messages(seq), func(m *journal.Message) bool { return m.Fields["host"].String() != "prose-function" })
}

var (
	app  = prose.Application{Name: "org.example"}
	pair = prose.Pair{Application: app, UserA: "ann", UserB: "bo"}
)

func discovery(command prose.Command, ue, id string) *prose.DiscoveryRequest {
	return &prose.DiscoveryRequest{Requests: []prose.DiscoveryTransaction{{
		Transaction: prose.Transaction{TransactionID: 9}, Command: command, UE: prose.SplitIMSI(ue, 2), ApplicationID: id, Application: app,
	}}}
}

func TestDirectDiscovery(t *testing.T) {
	inVirtualTime(t, func(b *bench) {
		const id, other = "mcc001.mnc001.ProSeApp.A", "262019876543210"
		code := b.function.code(id).String()
		for _, c := range []struct {
			m    prose.Message
			want map[string]string
		}{
			{discovery(prose.Announcing, imsi, id), map[string]string{"transaction_id": "9", "code": code, "t4000_min": "60", "max_offset": "32", "discovery_type": "1"}},
			{discovery(prose.Monitoring, imsi, id), map[string]string{"monitors": "1", "announces": "0", "code": code}},
			{discovery(7, imsi, id), map[string]string{"cause": "7", "code": ""}},
			{discovery(prose.Announcing, imsi, "ProSeApp.A"), map[string]string{"cause": "2"}},
			{discovery(prose.Announcing, other, id), map[string]string{"transaction_id": "9", "cause": "3"}},
		} {
			request, response := b.ask(c.m)
			gatewaytest.Require(b.T, response, "DISCOVERY_RESPONSE", c.want)
			if own := request.Fields["own_imsi"] == journal.Bool(true); own == (c.want["cause"] == "3") || bytes.Contains(request.PDU, []byte(other[5:])) {
				b.Errorf("the journal has %v and %s", request.Fields, request.PDU)
			}
		}
		if b.function.code(id+"B").String() == code || b.function.Key(prose.Code{1}) == b.function.Key(prose.Code{2}) {
			b.Error("codes or keys repeat")
		}
	})
}

func (b *bench) register() {
	b.ask(&prose.UERegistrationRequest{Requests: []prose.UERegistration{{UE: prose.SplitIMSI(imsi, 2), Method: prose.LongPolling}}})
	b.ask(application(b.function.userID(), app))
}

func application(id prose.UserID, app prose.Application) prose.Message {
	return &prose.ApplicationRegistrationRequest{Requests: []prose.ApplicationRegistration{{UserID: id, Application: app, User: "ann"}}}
}

func proximity(id prose.UserID, pair prose.Pair, class uint8) prose.Message {
	return &prose.ProximityRequest{Requests: []prose.Proximity{{Transaction: prose.Transaction{TransactionID: 5}, UserID: id, Pair: pair, RangeClass: class}}}
}

func TestEPCLevelRejects(t *testing.T) {
	inVirtualTime(t, func(b *bench) {
		id := b.function.userID()
		rejected := func(m prose.Message, cause string) {
			b.Helper()
			if _, response := b.ask(m); response.Fields["cause"].String() != cause {
				b.Errorf("%+v gets %v, want cause %q", m, response.Fields, cause)
			}
		}
		rejected(&prose.UERegistrationRequest{Requests: []prose.UERegistration{{UE: prose.IMSI{MCC: 1}}}}, "2")
		rejected(application(id, app), "2")
		b.register()
		rejected(proximity(prose.UserID{}, pair, 3), "2")
		rejected(proximity(id, prose.Pair{Application: prose.Application{Name: "other"}, UserA: "ann", UserB: "bo"}, 3), "4")
		rejected(proximity(id, prose.Pair{Application: app, UserA: "bo", UserB: "ann"}, 3), "10")
		rejected(proximity(id, pair, 2), "5")
		if err := b.function.Alert(b.Context()); !errors.Is(err, ErrNoRequest) {
			b.Error(err)
		}
		rejected(proximity(id, pair, 3), "")
		for i := range maxApplications - 1 {
			b.function.answer(application(id, prose.Application{Name: fmt.Sprint(i)}))
		}
		rejected(application(id, prose.Application{Name: "one too many"}), "1")
		rejected(application(id, app), "")
	})
}

func TestLongPolling(t *testing.T) {
	inVirtualTime(t, func(b *bench) {
		b.register()
		b.ask(proximity(b.function.userID(), pair, 3))
		began := time.Now()
		conn := b.send(post(""))
		if status, body := receive(conn); status != http.StatusOK || len(body) != 0 || time.Since(began).Round(time.Second) != holdTime {
			b.Errorf("a poll ends with %d %q after %s", status, body, time.Since(began))
		}

		_ = b.send(post("")).Close()
		time.Sleep(time.Second)
		ctx, cancel := context.WithTimeout(b.Context(), time.Second)
		defer cancel()
		if err := b.function.Alert(ctx); !errors.Is(err, context.DeadlineExceeded) {
			b.Errorf("a poll that was given up takes the alert: %v", err)
		}

		assert.Must(io.WriteString(conn, post("")))
		if err := b.function.Alert(b.Context()); err != nil {
			b.Fatal(err)
		}
		_, body := receive(conn)
		if got := assert.Must(prose.Decode(body)).(*prose.ProximityAlert).Alerts[0]; got.TransactionID != 5 || got.Pair != pair {
			b.Errorf("%+v", got)
		}
	})
}

func TestBadRequestsAreJournalledAndSurvived(t *testing.T) {
	inVirtualTime(t, func(b *bench) {
		good := post(string(assert.Must(prose.Encode(discovery(prose.Announcing, imsi, "x")))))
		for _, c := range []struct {
			request, reason string
			status          int
		}{
			{"\x00\xff 262019876543210\r\n\r\n", "malformed HTTP", 400},
			{post("<a>"), "unexpected EOF", 400},
			{strings.Replace(good, ">9<", ">x<", 1), "transaction-ID: it is not a whole number", 400},
			{strings.Replace(good, "POST", "PUT", 1), `the method is "PUT"`, 405},
			{strings.Replace(good, "3gpp-prose+", "", 1), `the content type is "application/xml"`, 415},
			{good[:20], "not complete after 10s", 408},
			{good[:len(good)-1], "not complete after 10s", 408},
			{"POST / HTTP/1.1\r\nContent-Length: 99999999999\r\n\r\n", "too large", 413},
			{"POST / HTTP/1.1\r\nX: " + strings.Repeat("x", 60_000), "too large", 413},
			{"POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nffffff\r\n" + strings.Repeat("x", 60_000), "too large", 413},
			{"POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n8001\r\n" + strings.Repeat("x", 0x8001) + "\r\n0\r\n\r\n", "too large", 413},
		} {
			seq := b.Journal.Last()
			status, _ := receive(b.send(c.request))
			got := b.pc3(seq)
			if len(got) != 1 || got[0].Name != "malformed packet" || !strings.Contains(got[0].Fields["reason"].String(), c.reason) || status != c.status {
				b.Fatalf("%.40q gets %d, and the journal has %+v", c.request, status, got)
			}
			if stored := fmt.Sprintf("%s %s", got[0].PDU, got[0].Fields); len(got[0].PDU) > 1500 || strings.Contains(stored, "9876543210") {
				b.Errorf("the journal has %s", stored)
			}
		}
		if status, _ := receive(b.send(post("<prose-discovery-message><MATCH_REPORT/></prose-discovery-message>"))); status != 501 {
			b.Errorf("a match report gets %d", status)
		}
		seq := b.Journal.Last()
		b.send(good + good)
		time.Sleep(time.Second)
		if got := b.pc3(seq); len(got) != 4 || string(got[0].PDU) != good || string(got[2].PDU) != good {
			b.Errorf("two requests in a row give %+v", got)
		}
	})
}

func TestIdleConnectionsAreBoundedAndEnded(t *testing.T) {
	inVirtualTime(t, func(b *bench) {
		for range maxClients + 1 {
			b.dial(httpPort)
		}
		time.Sleep(holdTime + time.Second)
		if got := b.pc3(0); len(got) != 1 || !strings.Contains(got[0].Fields["reason"].String(), "more than 16 connections") {
			b.Errorf("the journal has %+v", got)
		}
		b.register()
		b.send(post("")) // which must not hold up Close
		time.Sleep(time.Second)
		began := time.Now()
		if err := b.function.Close(); err != nil || time.Since(began) > time.Second {
			b.Error(err, time.Since(began))
		}
		b.function = assert.Must(Serve(b.Gateway, b.host, b.function.config))
		b.register()
	})
}

func TestTLSIsTheBenchsTrouble(t *testing.T) {
	inVirtualTime(t, func(b *bench) {
		b.dial(tlsPort)
		if e := assert.Must(b.Journal.Wait(b.Context(), 0, func(e journal.Event) bool { return e.Trouble != nil })); !strings.Contains(e.Trouble.Reason, "TLS") {
			b.Error(e.Trouble)
		}
	})
}

// script is a connection on which the handset has sent something and gone.
type script struct {
	net.Conn
	sent io.Reader
}

func (s script) Read(p []byte) (int, error) { return s.sent.Read(p) }
func (script) Write(p []byte) (int, error)  { return len(p), nil }
func (script) SetDeadline(time.Time) error  { return nil }

func FuzzServe(f *testing.F) {
	for _, m := range []prose.Message{discovery(prose.Announcing, imsi, "mcc*.mnc*.ProSeApp"), proximity(prose.UserID{}, pair, 3)} {
		f.Add(post("") + post(string(assert.Must(prose.Encode(m)))))
	}
	f.Add("POST / HTTP/1.1\r\nExpect: 100-continue\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n\r\n")
	f.Fuzz(func(t *testing.T, sent string) {
		j := eventlog.New()
		function := &Function{config: Config{plmn, imsi, j}, ctx: t.Context(), users: map[prose.Application]string{}}
		function.newClient(script{sent: strings.NewReader(sent)}, gateway.IPv4(), gateway.IPv4()).serveAll()
		events := j.After(0)
		if (sent == "") != (len(events) == 0) || slices.ContainsFunc(events, func(e journal.Event) bool { return e.Trouble != nil }) {
			t.Errorf("the journal has %+v", events)
		}
	})
}
