package sipmsg

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"mime/multipart"
	"net/textproto"
	"regexp"
	"strings"
)

// The types of body.
const (
	TypeSDP            = "application/sdp"
	TypeUSSD           = "application/vnd.3gpp.ussd+xml"
	TypeRegInfo        = "application/reginfo+xml"
	TypeConference     = "application/conference-info+xml"
	TypeMessageSummary = "application/simple-message-summary"
	TypeFragment       = "message/sipfrag"
)

// USSDPackage is the info package of TS 24.390.
const USSDPackage = "g.3gpp.ussd"

// Part is a body, or one of several.
type Part struct {
	Type string
	Data []byte
}

// SetBody gives m its body, and must be called once.
func SetBody(m Message, parts ...Part) {
	var whole Part
	if len(parts) == 1 {
		whole = parts[0]
	} else if len(parts) > 1 {
		var b bytes.Buffer
		w := multipart.NewWriter(&b)
		for _, p := range parts {
			part, _ := w.CreatePart(textproto.MIMEHeader{"Content-Type": {p.Type}}) // a Buffer takes everything
			_, _ = part.Write(p.Data)
		}
		_ = w.Close()
		whole = Part{"multipart/mixed;boundary=" + w.Boundary(), b.Bytes()}
	}
	m.RemoveHeader("Content-Length")
	Add(m, Header{"Content-Type", whole.Type})
	m.SetBody(whole.Data)
}

// Body returns m's body or part of that type, or nil.
func Body(m Message, wanted string) []byte {
	kind := First(m, "Content-Type")
	if strings.EqualFold(kind.Main, wanted) {
		return m.Body()
	} else if !strings.HasPrefix(strings.ToLower(kind.Main), "multipart/") {
		return nil
	}
	parts := multipart.NewReader(bytes.NewReader(m.Body()), kind.Params["boundary"])
	for part, err := parts.NextRawPart(); err == nil; part, err = parts.NextRawPart() {
		if strings.EqualFold(ParseValue(part.Header.Get("Content-Type")).Main, wanted) {
			data, _ := io.ReadAll(part) // what is cut short fails later
			return data
		}
	}
	return nil
}

func xmlPart(kind string, document any) Part {
	data, _ := xml.Marshal(document) // of this file's types, which all can be
	return Part{kind, append([]byte(xml.Header), data...)}
}

type ussdData struct {
	XMLName  xml.Name `xml:"ussd-data"`
	Language string   `xml:"language"`
	Text     string   `xml:"ussd-string"`
}

// USSD is the body of TS 24.390.
func USSD(text string) Part { return xmlPart(TypeUSSD, ussdData{Language: "en", Text: text}) }

// USSDIn is empty if m has no such body, or an unreadable one.
func USSDIn(m Message) string {
	var d ussdData
	if xml.Unmarshal(Body(m, TypeUSSD), &d) != nil {
		return ""
	}
	return strings.TrimSpace(d.Text)
}

// RegInfo is the full state of a registration (RFC 3680).
type RegInfo struct {
	XMLName       xml.Name       `xml:"urn:ietf:params:xml:ns:reginfo reginfo"`
	Version       int            `xml:"version,attr"`
	State         string         `xml:"state,attr"`
	Registrations []Registration `xml:"registration"`
}

// Registration is that of one public identity.
type Registration struct {
	AOR     string  `xml:"aor,attr"`
	ID      string  `xml:"id,attr"`
	State   string  `xml:"state,attr"`
	Contact Binding `xml:"contact"`
}

// Binding is a contact of a Registration.
type Binding struct {
	ID      string `xml:"id,attr"`
	State   string `xml:"state,attr"`
	Event   string `xml:"event,attr"`
	Expires int    `xml:"expires,attr"`
	URI     string `xml:"uri"`
}

// Part encodes r.
func (r RegInfo) Part() Part { return xmlPart(TypeRegInfo, r) }

// BindingIn returns the first in m's RegInfo, or the zero Binding.
func BindingIn(m Message) Binding {
	var r RegInfo
	if xml.Unmarshal(Body(m, TypeRegInfo), &r) != nil || len(r.Registrations) == 0 {
		return Binding{}
	}
	return r.Registrations[0].Contact
}

// Conference lists who is connected to one (RFC 4575).
func Conference(uri string, version int, users []string) Part {
	type endpoint struct {
		Entity string `xml:"entity,attr"`
		Status string `xml:"status"`
	}
	type user struct {
		Entity   string   `xml:"entity,attr"`
		Endpoint endpoint `xml:"endpoint"`
	}
	info := struct {
		XMLName xml.Name `xml:"urn:ietf:params:xml:ns:conference-info conference-info"`
		Entity  string   `xml:"entity,attr"`
		State   string   `xml:"state,attr"`
		Version int      `xml:"version,attr"`
		Users   []user   `xml:"users>user"`
	}{Entity: uri, State: "full", Version: version}
	for _, u := range users {
		info.Users = append(info.Users, user{u, endpoint{u, "connected"}})
	}
	return xmlPart(TypeConference, info)
}

// MessageSummary counts an account's new voice messages (RFC 3842).
func MessageSummary(account string, messages int) Part {
	waiting := either(messages > 0, "yes", "no")
	return Part{TypeMessageSummary, fmt.Appendf(nil, "Messages-Waiting: %s\r\nMessage-Account: %s\r\nVoice-Message: %d/0\r\n", waiting, account, messages)}
}

var messagesWaiting = regexp.MustCompile(`(?i)^Messages-Waiting\s*:\s*yes`)

// MessagesWait reads m's MessageSummary.
func MessagesWait(m Message) bool { return messagesWaiting.Match(Body(m, TypeMessageSummary)) }

// Fragment tells how a referred request fares (RFC 3515).
func Fragment(status int) Part {
	return Part{TypeFragment, fmt.Appendf(nil, "SIP/2.0 %d %s\r\n", status, Reasons()[status])}
}
