package ims_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ims"
	"ltebench/internal/network/ims/imstest"
	"ltebench/internal/proto/security"
	"ltebench/internal/proto/sipmsg"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/virtual/imsclient"
	"ltebench/results/journal"
)

const (
	far       = "+15555550101"
	register  = "REGISTER sip:" + imstest.Domain
	offer     = "v=0\no=- 1 1 IN IP4 198.18.0.5\ns=-\nc=IN IP4 198.18.0.5\nt=0 0\nm=audio 4000 RTP/AVP 8\n"
	agreement = "Security-Client: ipsec-3gpp;alg=hmac-md5-96;spi-c=1;spi-s=2;port-c=7001;port-s=7002\n"
)

func inBubble(t *testing.T, algorithm security.Algorithm, test func(*testing.T, *imstest.Network)) {
	synctest.Test(t, func(t *testing.T) { test(t, imstest.Start(t, algorithm, true)) })
}

func equal(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// authorization answers the last challenge with the first octets of its RES.
func (r *raw) authorization(octets int) string {
	v := r.Vectors()[len(r.Vectors())-1]
	c := sipmsg.Params{"username": "u", "realm": "r", "uri": "sip:r", "nonce": sipmsg.Nonce(v.RAND, v.AUTN)}
	return fmt.Sprintf("Authorization: Digest username=\"u\", realm=\"r\", uri=\"sip:r\", nonce=%q, response=%q\n", c["nonce"], sipmsg.DigestResponse(c, v.XRES[:octets]))
}

func (r *raw) expect(t *testing.T, text, want string) []*journal.Message {
	t.Helper()
	got, messages := r.send(5060, text)
	equal(t, got, want)
	return messages
}

func (r *raw) register(t *testing.T) {
	r.expect(t, r.request(register, "", ""), "REGISTER <401")
	r.expect(t, r.request(register, r.authorization(8), ""), "REGISTER <200")
}

func TestWhoIsRegistered(t *testing.T) {
	inBubble(t, security.XOR, func(t *testing.T, n *imstest.Network) {
		r := &raw{Network: n}
		r.expect(t, r.request("INVITE tel:"+far, "c: application/sdp\n", offer), "INVITE <403")
		if err := n.Call(ims.Call{From: far}); !errors.Is(err, ims.ErrUEState) {
			t.Errorf("a call to nobody: %v", err)
		}
		for octets, want := range map[int]string{0: "<403", 3: "<403", 4: "<200", 16: "<200"} {
			r.expect(t, r.request(register, "", ""), "REGISTER <401")
			answer := r.authorization(octets)
			r.expect(t, r.request(register, answer, ""), "REGISTER "+want)
			r.expect(t, r.request(register, answer, ""), "REGISTER <401") // a challenge serves once
		}
		// The right response does not do without the SAs that were agreed.
		r.expect(t, r.request(register, agreement, ""), "REGISTER <401")
		r.expect(t, r.request(register, agreement+r.authorization(8), ""), "REGISTER <403")
		r.expect(t, r.request(register, strings.Replace(agreement, "hmac-md5-96", "aes-gmac", 1), ""), "REGISTER <494")

		r.expect(t, r.request(register, "", ""), "REGISTER <401")
		r.expect(t, r.request(register, "Expires: 2\n"+r.authorization(8), ""), "REGISTER <200")
		r.expect(t, r.request("OPTIONS sip:home", "", ""), "OPTIONS <200")
		time.Sleep(2 * time.Second)
		if got, _ := r.send(5060, r.request("OPTIONS sip:home", "", "")); !strings.Contains(got, "OPTIONS <403") {
			t.Errorf("after the expiry: %s", got)
		}
	})
}

func TestResynchronisation(t *testing.T) {
	inBubble(t, security.Milenage, func(t *testing.T, n *imstest.Network) {
		connect(t, n, 1<<20, false, nil)
		if got := names(n.Link.Messages(0)); !strings.HasPrefix(got, "REGISTER <401 REGISTER <401 REGISTER <200 SUBSCRIBE") {
			t.Error(got)
		}
	})
}

func TestUnprotectedRequestsOfAProtectedUE(t *testing.T) {
	inBubble(t, security.Milenage, func(t *testing.T, n *imstest.Network) {
		connect(t, n, 0, false, nil)
		r := &raw{Network: n}
		invite := r.request("INVITE tel:"+far, "c: application/sdp\n", offer)
		gatewaytest.Require(t, r.expect(t, invite, "INVITE")[0], "INVITE", map[string]string{"discarded": "true", "protected": "false"})
		_, messages := r.send(5100, invite)
		gatewaytest.Require(t, messages[0], "malformed packet", map[string]string{"protocol": "ESP"})
	})
}

func TestCallWithoutExtensions(t *testing.T) {
	inBubble(t, security.Milenage, func(t *testing.T, n *imstest.Network) {
		r := &raw{Network: n}
		r.register(t)
		r.expect(t, r.request("INVITE tel:"+far, "c: application/sdp\n", "v=1\n"), "INVITE <488")
		time.Sleep(time.Minute)
		seq := n.Link.Journal.Last()
		invite := r.request("INVITE tel:"+far, "c: application/sdp\n", offer)
		r.expect(t, invite, "INVITE <100 <180")
		gatewaytest.Require(t, r.expect(t, invite, "INVITE <180")[0], "INVITE", map[string]string{"repeat": "true", "party": far})
		// With no ACK, the 200 is repeated for 32 s and the call is then ended.
		time.Sleep(33100 * time.Millisecond)
		equal(t, names(n.Link.Messages(seq)), "INVITE <100 <180 INVITE <180"+strings.Repeat(" <200", 11)+" <BYE")
		time.Sleep(time.Minute)
		equal(t, fmt.Sprint(n.Bearers()), "[+1 -1]")
	})
}

// sipgo would hold a mutex over a sleep here, which stops virtual time.
func TestRepeatedFailureIsAcknowledgedAgain(t *testing.T) {
	inBubble(t, security.Milenage, func(t *testing.T, n *imstest.Network) {
		r := &raw{Network: n}
		r.register(t)
		seq := n.Link.Journal.Last()
		assert.NoError(t, n.Call(ims.Call{From: far}))
		time.Sleep(time.Millisecond)
		headers, _, _ := strings.Cut(n.Link.Messages(seq)[0].Fields["headers"].String(), "\nContact")
		busy := strings.ReplaceAll("SIP/2.0 486 Busy\n"+headers+"\n\n", "\n", "\r\n")
		r.expect(t, busy, "486 <ACK")
		time.Sleep(31 * time.Second)
		r.expect(t, busy, "486 <ACK")
		time.Sleep(time.Minute)
	})
}

func TestCallsSurviveLoss(t *testing.T) {
	for seed := range uint64(8) {
		inBubble(t, security.Milenage, func(t *testing.T, n *imstest.Network) {
			// No packet is lost twice running, so that no transaction can time out.
			random, lost := rand.New(rand.NewPCG(seed, 0)), map[bool]int{}
			c := connect(t, n, 0, seed%2 == 0, func(up bool) bool {
				if lost[up]--; lost[up] < 0 && random.IntN(4) == 0 {
					lost[up] = 8
				}
				return lost[up] == 8
			})
			var states []imsclient.State
			for _, act := range []func(){
				func() { c.Dial(imsclient.Call{Number: far}) }, func() { c.Swap() }, func() { c.Swap() },
				func() { c.End(func(imsclient.Call) bool { return true }) },
				func() { go func() { _ = n.Call(ims.Call{From: far}) }() }, func() { c.Answer() },
				func() { go func() { _ = n.End("") }() },
			} {
				for _, call := range c.do(20*time.Second, act) {
					states = append(states, call.State)
				}
			}
			if want := []imsclient.State{imsclient.Active, imsclient.Held, imsclient.Active, imsclient.Incoming, imsclient.Active}; !slices.Equal(states, want) {
				t.Errorf("seed %d: states %v after %s", seed, states, names(n.Link.Messages(0)))
			}
		})
	}
}

// Under XOR, the key is RAND xor RES, and AUTN has more than half of that.
func TestNothingOfAnXORKeyIsStored(t *testing.T) {
	inBubble(t, security.XOR, func(t *testing.T, n *imstest.Network) {
		c := connect(t, n, 0, false, nil)
		assert.NoError(t, n.Reauthenticate())
		c.do(time.Minute, func() {})
		r := &raw{Network: n}
		r.send(5060, r.request(register, strings.NewReplacer(":", "").Replace(r.authorization(8)), "")) // the parser quotes that line
		events := n.Link.Journal.After(0)
		stored := assert.Must(json.Marshal(events))
		for _, m := range n.Link.Messages(0) {
			stored = slices.Concat(stored, m.PDU, m.Deciphered)
		}
		if vectors := n.Vectors(); len(vectors) != 2 || !bytes.Contains(stored, []byte("AKAv1-MD5")) || !bytes.Contains(stored, []byte("malformed packet")) {
			t.Fatalf("%d challenges in %s", len(vectors), names(n.Link.Messages(0)))
		}
		for _, v := range n.Vectors() {
			nonce := sipmsg.Nonce(v.RAND, v.AUTN)
			for _, secret := range [][]byte{[]byte(nonce[:12]), []byte(nonce[28:40]), v.RAND[:], v.XRES[:8], v.CK.Bytes(), v.IK.Bytes()} {
				if bytes.Contains(stored, secret) || bytes.Contains(stored, fmt.Appendf(nil, "%x", secret)) {
					t.Errorf("%q is in the journal", secret)
				}
			}
		}
	})
}

// FuzzDatagram wants the IMS to outlive anything from a registered UE.
func FuzzDatagram(f *testing.F) {
	r := &raw{sent: 100}
	for _, seed := range []string{
		r.request("INVITE tel:"+far, "k: 100rel,precondition\nc: application/sdp\n", offer+"a=curr:qos local none\n"),
		r.request("INVITE sip:mmtel@conf-factory.x", "Require: 100rel\nc: application/sdp\n", offer+"m=video 0 RTP/AVP 9\nm=text 2 RTP/AVP 1\n"),
		r.request("INVITE sip:x", "c: multipart/mixed;boundary=b\n", "--b\nContent-Type: application/vnd.3gpp.ussd+xml\n\n<ussd-data><ussd-string>1</ussd-string></ussd-data>\n--b--"),
		r.request("SUBSCRIBE sip:x", "o: reg\nExpires: 0\n", ""), r.request("REFER sip:x", "r: <sip:y?Replaces=%3B>\n", ""),
		r.request("CANCEL sip:x", "", ""), r.request(register, agreement+"Authorization: Digest auts=\"\\\n", ""),
		strings.Replace(r.request(register, "Expires: 0\n", ""), "<sip:ue@198.18.0.5>", "*", 1),
		strings.Replace(r.request("BYE sip:x", "", ""), "t: <sip:ue@home>", "t: \"\\\" <;tag=", 1),
		"SIP/2.0 200 OK\r\n\r\n", "INVITE  SIP/2.0\r\nl: 99999\r\n\r\n", "\x00\xff\r\n\r\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		inBubble(t, security.XOR, func(t *testing.T, n *imstest.Network) {
			r := &raw{Network: n}
			r.register(t)
			for _, port := range []uint16{5060, 49002, 49003} {
				r.send(port, text[:min(len(text), 40000)])
			}
			time.Sleep(2 * time.Minute)
			r.sent = 1 << 30
			if got, _ := r.send(5060, r.request(register, "", "")); !strings.Contains(got, "REGISTER <401") {
				t.Errorf("a REGISTER then gets %q", got)
			}
		})
	})
}
