package imsclient

import (
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"ltebench/internal/network/sipstack"
	"ltebench/internal/proto/sipmsg"
)

// requestTimeout is within the 5 to 15 s of TS 24.173 annex L.
const requestTimeout = 10 * time.Second

// Dial starts a call, and reports whether it could. An emergency call waits for
// the emergency PDN connection, which is the handset's to open.
func (c *Client) Dial(shown Call) bool {
	if !shown.Emergency && !c.Registered() || c.in(Dialling, Alerting) != nil {
		return false
	}
	shown.State = Dialling
	one := c.newCall(shown)
	one.listed = true
	switch {
	case !shown.Emergency:
		c.holdActive(func() { c.ordinary.place(one, c.uriOf(shown.Number)) })
	case c.emergency != nil && c.emergency.registered:
		c.emergency.placeEmergencyCalls()
	}
	return true
}

func (c *Client) uriOf(number string) string {
	if strings.HasPrefix(number, "+") {
		return "tel:" + number
	}
	return "tel:" + number + ";phone-context=" + c.domain()
}

func (l *Line) placeEmergencyCalls() {
	for _, c := range l.listed() {
		if c.line == nil && c.shown.Emergency && l.Has(emergencyAsOrdinary) {
			l.place(c, l.uriOf(c.shown.Number))
		} else if c.line == nil && c.shown.Emergency {
			l.place(c, "urn:service:sos")
		}
	}
}

// serviceHeaders are those of TS 24.173 clause 5.2 a) and c).
func (l *Line) serviceHeaders() []sipmsg.Header {
	headers := []sipmsg.Header{header("Accept-Contact", "*"+l.featureTag()), header("P-Preferred-Service", sipmsg.MMTel)}
	switch {
	case l.Has(noAcceptContact):
		return headers[1:]
	case l.Has(noPreferredService):
		return headers[:1]
	case l.Has(escapedService):
		headers[1].Value = strings.ReplaceAll(sipmsg.MMTel, ":", "%3A")
	}
	return headers
}

// place sends the INVITE, unless the call or the line has gone meanwhile.
func (l *Line) place(c *call, uri string) {
	if l == nil || !slices.Contains(l.calls, c) {
		return
	}
	l.adopt(c)
	headers, from := append(l.serviceHeaders(), header("P-Preferred-Identity", "<"+l.identity+">")), ""
	if !l.Has(noEarlyMediaSupport) {
		headers = append(headers, header("P-Early-Media", "supported"))
	}
	switch privacy := c.shown.Privacy; {
	case privacy == Withhold && !l.Has(noPrivacy), privacy == Present && l.Has(keepsPrivacy):
		headers, from = append(headers, header("Privacy", "id")), `"Anonymous" <sip:anonymous@anonymous.invalid>`
	case privacy == Present:
		headers = append(headers, header("Privacy", "none"))
	}
	c.Dialog, c.Events.Response = l.dialog(l.agent(c.tags(noICSIInContact)), from, uri), c.progressed
	c.Place(headers)
	limit := requestTimeout
	if l.Has(shortRequestTimeout) {
		limit = 2 * time.Second
	}
	if !l.Has(noRequestTimeout) {
		c.timeout = l.stack.After(limit, func() {
			c.shown.Abandoned = true
			l.end(c)
		})
	}
	if l.Has(givesUpUnanswered) {
		l.stack.After(20*time.Second, func() {
			if c.State < sipstack.Confirmed {
				l.end(c)
			}
		})
	}
}

// progressed follows TS 24.628 clause 4.7.2.
func (c *call) progressed(response *sip.Response) {
	l, status := c.line, response.StatusCode
	if status > sip.StatusTrying || !l.Has(timesOutAfterResponse) {
		c.timeout.Stop()
	}
	switch {
	case sipmsg.Get(response, "Feature-Caps") != "" && l.Has(chokesOnFeatureCaps):
		l.end(c)
	case status == sip.StatusRinging && !l.Has(neverAlerts), status == sip.StatusSessionInProgress && l.Has(alertsAt183):
		c.shown.State = Alerting
	case response.IsSuccess() && c.listed && l.Has(showsDialledNumber):
		l.User.Connected(c.shown.Number)
	case response.IsSuccess() && c.listed:
		l.User.Connected(assertedNumber(response))
	}
	if sipmsg.Lists(response, "P-Early-Media", "sendrecv") && !l.Has(deafToEarlyMedia) {
		c.speak()
	}
}

// ServiceFailed is NAS's word that a service request has met congestion, or else
// has started T3325 (TS 24.173 clause J.2.1.4).
func (c *Client) ServiceFailed(congestion bool) {
	ignored := congestion && c.Has(ignoresCongestion) || !congestion && c.Has(ignoresT3325)
	if one := c.in(Dialling, Alerting); one != nil && !ignored {
		one.shown.Abandoned = true
		c.end(one)
	}
}
