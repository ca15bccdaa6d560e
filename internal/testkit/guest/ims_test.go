package guest

import (
	"bufio"
	"bytes"
	"crypto/md5"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"net/textproto"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vishvananda/netlink"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ims"
	"ltebench/internal/network/ims/imstest"
	"ltebench/internal/proto/security"
	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

// espModules are those that testIMS needs. The kernel cannot ask for them itself here.
var espModules = []string{
	"tun", "xfrm_user", "esp4", "esp6", "crypto_null", "authenc", "echainiv", "ecb", "des_generic",
	"ctr", "sha512_generic", "sha3_generic", "jitterentropy_rng", "drbg", // for the IVs
}

// testIMS registers and calls from the kernel's sockets, behind the kernel's ESP.
// The client shares no code with the IMS but the card.
func testIMS(t *testing.T) {
	network := imstest.Start(t, security.Milenage, false)
	tun, addresses := network.Link.PlugIntoKernel(), network.Link.Addresses(gatewaytest.Bearer)
	ipv6 := tun.Address(addresses.Prefix, false)
	for i, c := range []kernelUE{
		{own: addresses.IPv4, transport: "UDP", alg: "hmac-sha-1-96", ealg: "aes-cbc"},
		{own: addresses.IPv4, transport: "TCP", alg: "hmac-md5-96", ealg: "null"},
		{own: ipv6, transport: "UDP", alg: "hmac-md5-96", ealg: "des-ede3-cbc"},
		{own: ipv6, transport: "TCP", alg: "hmac-sha-1-96", ealg: "aes-cbc"},
	} {
		t.Run(c.transport+" "+c.ealg, func(t *testing.T) {
			c.t, c.network, c.pcscf, c.port = t, network, gateway.Own().Like(c.own), uint16(7000+10*i)
			seq := network.Link.Journal.Last()
			c.register()
			c.call()
			c.takeCall()
			unprotected := 0
			for _, m := range network.Link.Messages(seq) {
				if m.Name == "malformed packet" {
					t.Error(m.Fields)
				} else if m.Layer == journal.SIP && m.Fields["repeat"] == journal.Bool(false) && m.Fields["ealg"] != journal.Text(c.ealg) {
					unprotected++
				}
			}
			if unprotected != 2 {
				t.Errorf("%d messages went without ESP, not just the first REGISTER and its 401", unprotected)
			}
		})
	}
}

type kernelUE struct {
	t                    *testing.T
	network              *imstest.Network
	own, pcscf           netip.Addr
	transport, alg, ealg string
	port                 uint16 // the protected client port. The server port and RTP follow, and the SPIs are like them

	client   net.Conn
	listener net.Listener
	incoming *bufio.Reader // of responses, and on UDP of requests too
	answers  io.Writer
	cseq     int
}

func (c *kernelUE) at(offset uint16) netip.AddrPort { return netip.AddrPortFrom(c.own, c.port+offset) }

func (c *kernelUE) keep(closer io.Closer, err error) {
	c.t.Helper()
	assert.NoError(c.t, err)
	c.t.Cleanup(func() { _ = closer.Close() })
	if conn, ok := closer.(interface{ SetDeadline(time.Time) error }); ok {
		assert.NoError(c.t, conn.SetDeadline(time.Now().Add(patience)))
	}
}

func (c *kernelUE) dial(transport string, from, to netip.AddrPort) net.Conn {
	dialer := net.Dialer{LocalAddr: net.UDPAddrFromAddrPort(from), Timeout: patience}
	if transport == "TCP" {
		dialer.LocalAddr = net.TCPAddrFromAddrPort(from)
	}
	conn, err := dialer.Dial(strings.ToLower(transport), to.String())
	c.keep(conn, err)
	return conn
}

func (c *kernelUE) write(to io.Writer, head, body string) {
	body = strings.ReplaceAll(body, "\n", "\r\n")
	_, err := fmt.Fprintf(to, "%sContent-Length: %d\r\n\r\n%s", strings.ReplaceAll(head, "\n", "\r\n"), len(body), body)
	assert.NoError(c.t, err)
}

func (c *kernelUE) request(to io.Writer, transport, line, dialog, more, body string) {
	method, _, _ := strings.Cut(line, " ")
	if method != "ACK" {
		c.cseq++
	}
	c.write(to, fmt.Sprintf("%s SIP/2.0\nVia: SIP/2.0/%s %s;branch=z9hG4bK%d%s;rport\nFrom: <sip:ue@home>;tag=ue\n%sCSeq: %d %s\nContact: <sip:ue@%[3]s>\n%[9]s",
		line, transport, c.at(1), c.cseq, method, dialog, c.cseq, method, more), body)
}

// read passes over other messages, which are repeats or provisional.
func (c *kernelUE) read(from *bufio.Reader, start, method string) (textproto.MIMEHeader, string) {
	c.t.Helper()
	for r := textproto.NewReader(from); ; {
		line, errLine := r.ReadLine()
		headers, errHeaders := r.ReadMIMEHeader()
		length, _ := strconv.Atoi(headers.Get("Content-Length"))
		body := make([]byte, length)
		if _, err := io.ReadFull(from, body); errors.Join(errLine, errHeaders, err) != nil {
			counters, _ := os.ReadFile("/proc/net/xfrm_stat")
			c.t.Fatalf("no %s for %s: %v\n%s", start, method, errors.Join(errLine, errHeaders, err), counters)
		}
		if strings.HasPrefix(line, start) && strings.HasSuffix(headers.Get("CSeq"), method) {
			return headers, string(body)
		}
	}
}

func parameter(text, name string) string {
	return append(regexp.MustCompile(name+`="?([^";,]+)`).FindStringSubmatch(text), "", "")[1]
}

// protect sets one SA up, with the policy that insists on it.
func (c *kernelUE) protect(from, to netip.AddrPort, spi int, answer security.Response) {
	ck, ik := answer.CK.Bytes(), answer.IK.Bytes()
	source, destination := net.IP(from.Addr().AsSlice()), net.IP(to.Addr().AsSlice())
	assert.NoError(c.t, netlink.XfrmStateAdd(&netlink.XfrmState{
		Src: source, Dst: destination, Proto: netlink.XFRM_PROTO_ESP, Mode: netlink.XFRM_MODE_TRANSPORT, Spi: spi, Reqid: spi, ReplayWindow: 32,
		Auth: map[string]*netlink.XfrmStateAlgo{
			"hmac-md5-96": {Name: "hmac(md5)", Key: ik, TruncateLen: 96}, "hmac-sha-1-96": {Name: "hmac(sha1)", Key: slices.Concat(ik, make([]byte, 4)), TruncateLen: 96},
		}[c.alg],
		Crypt: map[string]*netlink.XfrmStateAlgo{
			"null": {Name: "ecb(cipher_null)"}, "aes-cbc": {Name: "cbc(aes)", Key: ck}, "des-ede3-cbc": {Name: "cbc(des3_ede)", Key: slices.Concat(ck, ck[:8])},
		}[c.ealg],
	}))
	whole, direction := net.CIDRMask(8*len(source), 8*len(source)), netlink.XFRM_DIR_IN
	if from.Addr() == c.own {
		direction = netlink.XFRM_DIR_OUT
	}
	assert.NoError(c.t, netlink.XfrmPolicyAdd(&netlink.XfrmPolicy{
		Src: &net.IPNet{IP: source, Mask: whole}, Dst: &net.IPNet{IP: destination, Mask: whole}, SrcPort: int(from.Port()), DstPort: int(to.Port()), Dir: direction,
		Tmpls: []netlink.XfrmPolicyTmpl{{Src: source, Dst: destination, Proto: netlink.XFRM_PROTO_ESP, Mode: netlink.XFRM_MODE_TRANSPORT, Reqid: spi}},
	}))
}

func (c *kernelUE) register() {
	const line = "REGISTER sip:" + imstest.Domain
	dialog := fmt.Sprintf("To: <sip:ue@home>\nCall-ID: register%d\n", c.port)
	offer := fmt.Sprintf("Security-Client: ipsec-3gpp; alg=%s; ealg=%s; spi-c=%d; spi-s=%d; port-c=%[3]d; port-s=%[4]d\n", c.alg, c.ealg, c.port, c.port+1)
	plain := c.dial("UDP", c.at(9), netip.AddrPortFrom(c.pcscf, 5060))
	c.request(plain, "UDP", line, dialog, offer, "")
	challenge, _ := c.read(bufio.NewReader(plain), "SIP/2.0 401", "REGISTER")

	nonce, agreed := parameter(challenge.Get("WWW-Authenticate"), "nonce"), challenge.Get("Security-Server")
	octets, err := base64.StdEncoding.DecodeString(nonce)
	assert.NoError(c.t, err)
	answer, err := c.network.Card.Answer([16]byte(octets), [16]byte(octets[16:]), 0)
	assert.NoError(c.t, err)
	number := func(name string) int {
		n, err := strconv.Atoi(parameter(agreed, name))
		assert.NoError(c.t, err)
		return n
	}
	theirClient, theirServer := netip.AddrPortFrom(c.pcscf, uint16(number("port-c"))), netip.AddrPortFrom(c.pcscf, uint16(number("port-s")))
	c.protect(c.at(0), theirServer, number("spi-s"), answer)
	c.protect(theirServer, c.at(0), int(c.port), answer)
	c.protect(c.at(1), theirClient, number("spi-c"), answer)
	c.protect(theirClient, c.at(1), int(c.port+1), answer)

	c.client = c.dial(c.transport, c.at(0), theirServer)
	if c.incoming, c.answers = bufio.NewReader(c.client), c.client; c.transport == "UDP" {
		c.incoming = bufio.NewReader(c.dial("UDP", c.at(1), theirClient))
	} else {
		c.listener, err = net.Listen("tcp", c.at(1).String())
		c.keep(c.listener, err)
	}
	hash := func(text string) string { return fmt.Sprintf("%x", md5.Sum([]byte(text))) }
	response := hash(hash("ue:"+imstest.Domain+":"+string(answer.RES)) + ":" + nonce + ":00000001:own:auth:" + hash("REGISTER:sip:"+imstest.Domain))
	c.request(c.client, c.transport, line, dialog, offer+"Security-Verify: "+agreed+"\n"+fmt.Sprintf(
		`Authorization: Digest username="ue",realm=%q,uri="sip:%[1]s",nonce=%q,qop=auth,nc=00000001,cnonce="own",response=%q`+"\n", imstest.Domain, nonce, response), "")
	c.read(c.incoming, "SIP/2.0 200", "REGISTER")
}

func (c *kernelUE) description() string {
	version := map[bool]int{true: 4, false: 6}[c.own.Is4()]
	return fmt.Sprintf("v=0\no=- 1 1 IN IP%d %s\ns=-\nc=IN IP%[1]d %[2]s\nt=0 0\nm=audio %d RTP/AVP 97\na=rtpmap:97 AMR-WB/16000\n", version, c.own, c.port+2)
}

func (c *kernelUE) call() {
	id := fmt.Sprintf("Call-ID: call%d\n", c.port)
	// The padding makes the kernel fragment a datagram, as a phone's INVITE does.
	c.request(c.client, c.transport, "INVITE tel:+15555550101", "To: <tel:+15555550101>\n"+id,
		"Subject: "+strings.Repeat("x", 1500)+"\nContent-Type: application/sdp\n", c.description())
	headers, body := c.read(c.incoming, "SIP/2.0 200", "INVITE")
	dialog := "To: " + headers.Get("To") + "\n" + id
	c.request(c.client, c.transport, "ACK sip:bench@home", dialog, "", "")

	var port uint16
	_, media, _ := strings.Cut(body, "m=audio ")
	_, err := fmt.Sscan(media, &port)
	assert.NoError(c.t, err)
	speech, sent, echo := c.dial("UDP", c.at(2), netip.AddrPortFrom(c.pcscf, port)), []byte("\x80\x61\x00\x01\x00\x00\x00\x00SSRCspeech"), make([]byte, 100)
	_, errWrite := speech.Write(sent)
	n, errRead := speech.Read(echo)
	if errWrite != nil || !bytes.Equal(echo[:n], bytes.Replace(sent, []byte("SSRC"), []byte("echo"), 1)) {
		c.t.Errorf("the echo is %q: %v, %v", echo[:n], errWrite, errRead)
	}
	c.request(c.client, c.transport, "BYE sip:bench@home", dialog, "", "")
	c.read(c.incoming, "SIP/2.0 200", "BYE")
}

func (c *kernelUE) takeCall() {
	assert.NoError(c.t, c.network.Call(ims.Call{From: "+15555550102", TCP: new(c.transport == "TCP"), NoPreconditions: true}))
	if c.transport == "TCP" {
		conn, err := c.listener.Accept()
		c.keep(conn, err)
		c.incoming, c.answers = bufio.NewReader(conn), conn
	}
	accept := func(method, tag, more, body string) {
		h, _ := c.read(c.incoming, method, method)
		c.write(c.answers, fmt.Sprintf("SIP/2.0 200 OK\nVia: %s\nFrom: %s\nTo: %s%s\nCall-ID: %s\nCSeq: %s\n%s",
			h.Get("Via"), h.Get("From"), h.Get("To"), tag, h.Get("Call-ID"), h.Get("CSeq"), more), body)
	}
	accept("INVITE", ";tag=ue", "Contact: <sip:ue@"+c.at(1).String()+">\nContent-Type: application/sdp\n", c.description())
	c.read(c.incoming, "ACK", "ACK")
	seq := c.network.Link.Journal.Last()
	assert.NoError(c.t, c.network.End(""))
	accept("BYE", "", "", "")
	await(c.t, "the response to BYE", func() bool {
		return slices.ContainsFunc(c.network.Link.Messages(seq), func(m *journal.Message) bool { return m.Name == "200 OK" })
	})
}
