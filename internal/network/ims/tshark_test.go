package ims_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/internal/network/ims"
	"ltebench/internal/network/ims/imstest"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/internal/virtual/imsclient"
	"ltebench/results/journal"
)

// TestTsharkReadsTheWire gives tshark the packets as they crossed, and keys made from CK and IK.
func TestTsharkReadsTheWire(t *testing.T) {
	testenv.Tool(t, "tshark")
	for _, version := range []string{"IPv4", "IPv6"} {
		var wire []capture.Packet
		var messages []*journal.Message
		var vector security.Vector
		inBubble(t, security.Milenage, func(t *testing.T, n *imstest.Network) {
			c := connect(t, n, 0, version == "IPv6", nil)
			c.do(4*time.Second, func() { c.Dial(imsclient.Call{Number: far, Privacy: imsclient.Withhold}) })
			assert.NoError(t, n.Call(ims.Call{From: "+15555550102", TCP: new(true)}))
			c.do(time.Second, func() {})
			c.do(time.Second, func() { c.Swap() })
			c.do(time.Second, func() { c.Join() })
			c.do(time.Second, func() { c.End(func(imsclient.Call) bool { return true }) })
			c.do(time.Second, func() { c.SendUSSD("*100#") })
			assert.NoError(t, n.USSD("<5 & more", false))
			c.do(time.Second, func() {})
			c.do(0, func() { wire = slices.Clone(c.wire) })
			messages, vector = n.Link.Messages(0), n.Vectors()[0]
		})
		profile := testenv.Profile{"preferences": "esp.enable_encryption_decode: TRUE\nesp.enable_authentication_check: TRUE\n"}
		var want []string
		for _, m := range messages {
			if m.Layer == journal.SIP {
				want = append(want, fmt.Sprint(m.Fields["call_id"], " ", m.Fields["cseq"], " ", m.Fields["method"], " ", m.Fields["status"]))
			}
			for _, spi := range regexp.MustCompile(`spi-[cs]=(\d+)`).FindAllStringSubmatch(m.Fields["headers"].String(), -1) {
				var number uint32
				_, _ = fmt.Sscan(spi[1], &number)
				line := fmt.Sprintf(`%q,"*","*","0x%08x","AES-CBC [RFC3602]","%#x","HMAC-SHA-1-96 [RFC2404]","%#x00000000"`+"\n", version, number, vector.CK.Bytes(), vector.IK.Bytes())
				if !strings.Contains(profile["esp_sa"], line) {
					profile["esp_sa"] += line
				}
			}
		}
		var got []string
		seen := map[string]string{}
		fields := []string{"esp.icv_good", "tcp.srcport", "sdp.media_attr", "sip.Feature-Caps", "sip.Privacy", "rtp.ssrc", "rtcp.ssrc.identifier", "amr.wb.toc.ft", "xml.cdata", "reginfo.registration.contact.event"}
		for _, p := range testenv.DissectWith(t, profile, wire, append(fields, "sip.Call-ID", "sip.CSeq.seq", "sip.CSeq.method", "sip.Status-Code")...) {
			for _, name := range fields {
				seen[name] += " " + p[name]
			}
			// One segment may hold several messages, and a sipfrag has a status line of its own.
			if ids := strings.Split(p["sip.Call-ID"], ","); ids[0] != "" {
				for i, id := range ids {
					got = append(got, id+" "+strings.Split(p["sip.CSeq.seq"], ",")[i]+" "+strings.Split(p["sip.CSeq.method"], ",")[i])
				}
				if len(ids) == 1 && !slices.Contains(want, got[len(got)-1]+" "+p["sip.Status-Code"]) {
					t.Errorf("%s: the journal lacks %s", version, p["_ws.col.Info"])
				}
			}
		}
		if len(got) != len(want) || len(want) < 70 || strings.Contains(seen["esp.icv_good"], "0") {
			t.Errorf("%s: tshark reads %d SIP messages of %d, with the ICVs%s", version, len(got), len(want), seen["esp.icv_good"])
		}
		for name, part := range map[string]string{
			"esp.icv_good": "1", "tcp.srcport": "5102", "sdp.media_attr": "conf:qos remote sendrecv", "sip.Feature-Caps": "icsi.mmtel", "sip.Privacy": "id",
			"rtp.ssrc": "0x6563686f", "rtcp.ssrc.identifier": "0x6563686f", "amr.wb.toc.ft": "9", "xml.cdata": "*100#", "reginfo.registration.contact.event": "registered",
		} {
			if !strings.Contains(seen[name], part) {
				t.Errorf("%s: tshark never reads %s in %s, only%.200s", version, part, name, strings.Join(slices.Compact(strings.Fields(seen[name])), " "))
			}
		}
	}
}
