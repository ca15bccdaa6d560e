package trace

import (
	"fmt"
	"reflect"
	"strings"

	"ltebench/internal/proto/simservs"
	"ltebench/internal/proto/sipmsg"
	"ltebench/results/journal"
)

// SIP is the fields of every SIP message. A header field is named as in the
// message, with _ for -.
type SIP struct {
	Method    string `journal:"method"` // also of a response
	Status    *int   `journal:"status"`
	Initial   bool   `journal:"initial"` // a request outside a dialog
	Transport string `journal:"transport" texts:"UDP TCP"`
	Version   int    `journal:"ip_version"`
	Protected bool   `journal:"protected"`
	Integrity string `journal:"alg"`
	Cipher    string `journal:"ealg"`
	Repeat    bool   `journal:"repeat"`
	Discarded bool   `journal:"discarded"`

	RequestURI string `journal:"request_uri"`
	Dialled    string `journal:"dialled"` // the number in RequestURI
	Party      string `journal:"party"`   // the number at the far end of its call
	CallID     string `journal:"call_id"`
	CSeq       uint32 `journal:"cseq"`
	Headers    string `journal:"headers"` // all of them, a line each
	Body       string `journal:"body"`

	From        string `journal:"from"`
	To          string `journal:"to"`
	Contact     string `journal:"contact"`
	Event       string `journal:"event"`
	Expires     *int   `journal:"expires"` // Contact's, or else the header field
	ReferredBy  string `journal:"referred_by"`
	EarlyMedia  string `journal:"p_early_media"`
	RecvInfo    string `journal:"recv_info"`
	InfoPackage string `journal:"info_package"`

	// Whether each has the ICSI of multimedia telephony.
	ContactMMTel       bool `journal:"contact_mmtel"`
	AcceptContactMMTel bool `journal:"accept_contact_mmtel"`
	PreferredMMTel     bool `journal:"p_preferred_service_mmtel"`
	FeatureCapsMMTel   bool `journal:"feature_caps_mmtel"`

	ContactVideo  bool   `journal:"contact_video"`
	ContactNumber string `journal:"contact_number"`
	PrivacyID     bool   `journal:"privacy_id"`
	PrivacyNone   bool   `journal:"privacy_none"`
	PrivacyHeader bool   `journal:"privacy_header"`
	Anonymous     bool   `journal:"anonymous"` // From is
	ReferTo       string `journal:"refer_to"`  // a number
	Replaces      string `journal:"replaces"`  // the Party of the call that Refer-To replaces
	USSD          string `journal:"ussd"`

	// The directions are "none" for a kind that a description lacks or refuses.
	Audio         string `journal:"audio" texts:"none inactive sendonly recvonly sendrecv"`
	Video         string `journal:"video" texts:"none inactive sendonly recvonly sendrecv"`
	Preconditions bool   `journal:"preconditions"`
	Reserved      bool   `journal:"reserved"` // the sender has its resources
	RTCP          bool   `journal:"rtcp"`     // there is audio, and its RTCP is not turned off
}

func sipMethods() []string {
	return strings.Fields("REGISTER INVITE ACK CANCEL BYE PRACK UPDATE SUBSCRIBE NOTIFY REFER INFO OPTIONS MESSAGE PUBLISH")
}

const otherRequest = "other SIP request"

// Name is the method, or the code with our own phrase. A code that has none
// counts as the first of its class, as in RFC 3261 clause 8.1.3.2.
func (s SIP) Name() string {
	if s.Status == nil {
		for _, method := range sipMethods() {
			if method == s.Method {
				return method
			}
		}
		return otherRequest
	}
	code, reasons := *s.Status, sipmsg.Reasons()
	if reasons[code] == "" && code < 200 {
		code = 183
	} else if reasons[code] == "" {
		code -= code % 100
	}
	return fmt.Sprint(code, " ", reasons[code])
}

// RTP stands for a stream's packets of one second.
type RTP struct {
	Party      string `journal:"party"`
	Media      string `journal:"media" texts:"audio video"`
	Packets    int    `journal:"packets"` // so far
	Payload    uint8  `journal:"payload_type"`
	Negotiated bool   `journal:"negotiated"` // the payload type is one that both have named
	Allowed    bool   `journal:"allowed"`    // the stream's direction lets the device send
}

// RTCP is a compound packet from the device.
type RTCP struct {
	Party     string `journal:"party"`
	Media     string `journal:"media" texts:"audio video"`
	HearsEcho bool   `journal:"hears_echo"` // it reports on the bench's source
}

func (RTP) Name() string  { return "RTP" }
func (RTCP) Name() string { return "RTCP" }

// XCAP is a request, and how it fared.
type XCAP struct {
	Method      string
	Status      int    `journal:"status"`
	Selector    string `journal:"selector"`
	User        string `journal:"user"`
	Identity    string `journal:"intended_identity"`
	ContentType string `journal:"content_type"`
	Body        string `journal:"body"`
}

// Name is "XCAP" and the method.
func (x XCAP) Name() string { return "XCAP " + x.Method }

func serviceField(s simservs.Service) string { return strings.ReplaceAll(string(s), "-", "_") }

// Fields also has each service as the request has left the document, and each diversion's number.
func (x XCAP) Fields(document *simservs.Element) journal.Fields {
	fields := Fields(x)
	for _, s := range simservs.Services() {
		status := document.Status(s)
		if fields[serviceField(s)] = journal.Bool(status.Active); status.Target != "" {
			fields[serviceField(s)+"_to"] = journal.Text(sipmsg.Number(status.Target))
		}
	}
	return fields
}

func describeSIP() map[string]Kinds {
	messages := []SIP{{}}
	for _, method := range sipMethods() {
		messages = append(messages, SIP{Method: method})
	}
	for code := range sipmsg.Reasons() {
		messages = append(messages, SIP{Status: &code})
	}
	all := describe(messages)
	for _, m := range messages {
		kinds := all[m.Name()]
		if m.Status != nil {
			delete(kinds, "request_uri")
			delete(kinds, "dialled")
			kinds["method"] = Field{journal.TextKind, sipMethods}
		} else {
			delete(kinds, "status")
		}
	}
	return all
}

func describeRTP() map[string]Kinds { return describe([]IPMessage{RTP{}, RTCP{}}) }

func describeXCAP() map[string]Kinds {
	kinds := Kinds{}
	kinds.add(reflect.TypeFor[XCAP](), "")
	for _, s := range simservs.Services() {
		kinds[serviceField(s)] = Field{Kind: journal.BoolKind}
		if s.Diverts() {
			kinds[serviceField(s)+"_to"] = Field{Kind: journal.TextKind}
		}
	}
	return map[string]Kinds{"XCAP GET": kinds, "XCAP PUT": kinds, "XCAP DELETE": kinds}
}
