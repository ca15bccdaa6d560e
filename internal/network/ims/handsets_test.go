package ims_test

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ims"
	"ltebench/internal/network/ims/imstest"
	"ltebench/internal/proto/security"
	"ltebench/internal/proto/sipmsg"
	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

// These tests do what real handsets do, and the virtual one does not.

func withRegistered(t *testing.T, treatment ims.Treatment, test func(*testing.T, *raw)) {
	inBubble(t, security.Milenage, func(t *testing.T, n *imstest.Network) {
		r := &raw{Network: n}
		r.register(t)
		assert.NoError(t, n.SetFarEnd(ims.FarEnd{Treatment: treatment}))
		test(t, r)
	})
}

func (r *raw) invite(uri string) string {
	return r.request("INVITE "+uri, "c: application/sdp\n", offer)
}

func lastField(messages []*journal.Message, name string) string {
	return messages[len(messages)-1].Fields[name].String()
}

func TestRegistrationAfterSwitchOffEndsOldCalls(t *testing.T) {
	withRegistered(t, ims.Progresses, func(t *testing.T, r *raw) {
		r.expect(t, r.invite("tel:"+far), "INVITE <100 <183")
		r.register(t)
		if err := r.End(""); !errors.Is(err, ims.ErrUEState) {
			t.Errorf("the old call is still there: %v", err)
		}
		r.expect(t, r.invite("tel:"+far), "INVITE <100 <183")
		equal(t, fmt.Sprint(r.Bearers()), "[+1 -1 +1]")
	})
}

func TestEachCallAsksForItsBearer(t *testing.T) {
	withRegistered(t, ims.Progresses, func(t *testing.T, r *raw) {
		r.expect(t, r.invite("tel:"+far), "INVITE <100 <183")
		r.expect(t, r.invite("tel:"+far), "INVITE <100 <183")
		equal(t, fmt.Sprint(r.Bearers()), "[+1 +1]")
	})
}

func TestNewContactKeepsCalls(t *testing.T) {
	withRegistered(t, ims.Rings, func(t *testing.T, r *raw) {
		registration := fmt.Sprint("i: c", r.sent)
		r.expect(t, r.invite("tel:"+far), "INVITE <100 <180")
		again := func(more string) string {
			text := regexp.MustCompile(`i: c\d+`).ReplaceAllString(r.request(register, more, ""), registration)
			return strings.Replace(text, "198.18.0.5>", "198.18.0.5:5062>", 1)
		}
		r.expect(t, again(""), "REGISTER <401")
		r.expect(t, again(r.authorization(8)), "REGISTER <200")
		assert.NoError(t, r.Answer())
	})
}

func TestAbandonedINVITEStaysUnanswered(t *testing.T) {
	withRegistered(t, ims.Silent, func(t *testing.T, r *raw) {
		abandoned := r.invite("tel:" + far)
		r.expect(t, abandoned, "INVITE")
		assert.NoError(t, r.SetFarEnd(ims.FarEnd{Treatment: ims.Tries}))
		r.expect(t, abandoned, "INVITE")
		r.expect(t, r.invite("tel:"+far), "INVITE <100")
	})
}

func TestConferenceIsReachedThroughTheProxy(t *testing.T) {
	withRegistered(t, ims.Answers, func(t *testing.T, r *raw) {
		headers := lastField(r.expect(t, r.invite("sip:mmtel@conf-factory.home"), "INVITE <100 <200"), "headers")
		if !strings.Contains(headers, "Record-Route: <sip:198.18.0.1:5060;lr>") {
			t.Error(headers)
		}
	})
}

func TestPartyIsReferredToByItsContact(t *testing.T) {
	withRegistered(t, ims.Rings, func(t *testing.T, r *raw) {
		ringing := r.expect(t, r.invite("tel:"+far), "INVITE <100 <180")
		dialog := sipmsg.Replaces{CallID: lastField(ringing, "call_id"), ToTag: sipmsg.ParseValue(lastField(ringing, "to")).Params["tag"], FromTag: "1"}
		target := dialog.Into(sipmsg.ParseValue(lastField(ringing, "contact")).Main)
		_, messages := r.send(5060, r.request("REFER sip:x", "r: <"+target+">\n", ""))
		gatewaytest.Require(t, messages[0], "REFER", map[string]string{"refer_to": far, "replaces": far})
	})
}

func TestFoldedParameters(t *testing.T) {
	withRegistered(t, ims.Rings, func(t *testing.T, r *raw) {
		fold := strings.NewReplacer(";branch=", ";\r\n branch = ", ";tag=", "\r\n\t; tag = ")
		invite := r.invite("tel:" + far)
		equal(t, lastField(r.expect(t, fold.Replace(invite), "INVITE <100 <180"), "from"), "<sip:ue@home>;tag=1")
		r.expect(t, strings.ReplaceAll(invite, "INVITE", "CANCEL"), "CANCEL <200 <487")
	})
}

func TestOfferHasBandwidthEfficientWideband(t *testing.T) {
	withRegistered(t, ims.Answers, func(t *testing.T, r *raw) {
		seq := r.Link.Journal.Last()
		assert.NoError(t, r.Call(ims.Call{From: far}))
		synctest.Wait()
		body := lastField(r.Link.Messages(seq), "body")
		if !slices.ContainsFunc(assert.Must(sipmsg.ParseSDP([]byte(body))).Stream(sipmsg.Audio).Formats, func(f sipmsg.Format) bool {
			return strings.HasPrefix(f.RTPMap, "AMR-WB/") && !strings.Contains(f.FMTP, "octet-align=1")
		}) {
			t.Error(body)
		}
	})
}
