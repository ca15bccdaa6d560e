package dns_test

import (
	"net/netip"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/net/dns/dnsmessage"

	"ltebench/internal/network/dns"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/proto/ip"
	"ltebench/internal/testkit/testenv"
)

func serve(t testing.TB) *gatewaytest.Link {
	l := gatewaytest.New(t, false)
	host, err := l.AddHost("example", 200)
	if err != nil {
		t.Fatal(err)
	}
	dns.Serve(l.Gateway).Add("Host.Example.", host)
	return l
}

func TestDig(t *testing.T) {
	dig := testenv.Tool(t, "dig")
	if !testenv.InNamespace(t) {
		return
	}
	l := serve(t)
	l.PlugIntoKernel().Address(l.Addresses(gatewaytest.Bearer).Prefix, false)
	for _, c := range []struct {
		server         netip.Addr
		question, want string
	}{
		{gateway.IPv4(), "hOst.example AAAA", "AAAA\t2001:2::c8\n"},
		{gateway.IPv6(), "host.example A", "A\t198.18.0.200\n"},
		{gateway.IPv4(), "host.example MX", "status: NOERROR"},
		{gateway.IPv4(), "other.example A", "status: NXDOMAIN"},
	} {
		out, err := exec.CommandContext(t.Context(), dig, append([]string{"-r", "@" + c.server.String()}, strings.Fields(c.question)...)...).CombinedOutput()
		if err != nil || !strings.Contains(string(out), c.want) {
			t.Errorf("dig %s: %v; want %q in\n%s", c.question, err, c.want, out)
		}
	}
}

func packet(l *gatewaytest.Link, payload []byte) []byte {
	from := netip.AddrPortFrom(l.Addresses(gatewaytest.Bearer).IPv4, 40000)
	return ip.Datagram{From: from, To: netip.AddrPortFrom(gateway.IPv4(), dns.Port), Payload: payload}.Packet().Encode()
}

// bothTypes is the query of TS 36.523-1, which no common resolver sends.
func bothTypes() []byte {
	name := dnsmessage.MustNewName("host.example.")
	payload, _ := (&dnsmessage.Message{Header: dnsmessage.Header{ID: 7}, Questions: []dnsmessage.Question{
		{Name: name, Type: dnsmessage.TypeA, Class: dnsmessage.ClassINET}, {Name: name, Type: dnsmessage.TypeAAAA, Class: dnsmessage.ClassINET},
	}}).Pack()
	return payload
}

func TestTwoQuestions(t *testing.T) {
	l := serve(t)
	messages, _ := l.Exchange(packet(l, bothTypes()))
	gatewaytest.Require(t, messages[0], "DNS Query", map[string]string{
		"qname": "host.example", "asks_for": "example", "a": "true", "aaaa": "true", "host": "gateway", "source": "198.18.0.5",
	})
	gatewaytest.Require(t, messages[1], "DNS Response", map[string]string{"id": "7", "ipv4": "198.18.0.200", "ipv6": "2001:2::c8"})
	testenv.Dissect(t, gatewaytest.Capture(messages, true), "dns.a", "dns.aaaa", "dns.count.queries")[1].
		Require(t, testenv.Dissection{"dns.a": "198.18.0.200", "dns.aaaa": "2001:2::c8", "dns.count.queries": "2"})
}

func FuzzQuery(f *testing.F) {
	f.Add(bothTypes())
	f.Add(bothTypes()[:20])
	f.Add(make([]byte, 12))
	f.Fuzz(func(t *testing.T, payload []byte) {
		l := serve(t)
		messages, answers := l.Exchange(packet(l, payload[:min(len(payload), 1000)]))
		if len(messages) != 1+len(answers) || len(answers) == 0 != (messages[0].Name == "malformed packet") {
			t.Errorf("%d messages and %d answers", len(messages), len(answers))
		}
	})
}
