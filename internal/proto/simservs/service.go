package simservs

import (
	"fmt"
	"slices"
)

// Path is where a user's document is, under the XCAP root.
func Path(user string) string { return "/simservs.ngn.etsi.org/users/" + user + "/simservs.xml" }

// Namespaces is the query that binds the prefix in Change's selectors.
const Namespaces = "xmlns(cp=" + commonPolicy + ")"

const commonPolicy = "urn:ietf:params:xml:ns:common-policy"

// Service is one thing that the document turns on or off.
type Service string

// The services: of TS 24.604, 24.611, 24.615, 24.607 and 24.608.
const (
	DivertAlways      Service = "divert-always"
	DivertBusy        Service = "divert-busy"
	DivertNoReply     Service = "divert-no-reply"
	DivertUnreachable Service = "divert-unreachable"
	BarOutgoing       Service = "bar-outgoing"
	BarInternational  Service = "bar-international"
	BarIncoming       Service = "bar-incoming"
	BarRoaming        Service = "bar-roaming"
	Waiting           Service = "waiting"
	OIP               Service = "oip"
	OIR               Service = "oir"
	TIP               Service = "tip"
	TIR               Service = "tir"
)

// Status is a service's. An active diversion has a Target, which is a URI.
type Status struct {
	Active bool
	Target string
}

const (
	diversion     = "communication-diversion"
	notRestricted = "presentation-not-restricted"
)

type form uint8

const (
	toggle form = iota
	restriction
	rule
)

type place struct {
	service            Service
	form               form
	element, condition string
}

var places = []place{
	{OIP, toggle, "originating-identity-presentation", ""},
	{OIR, restriction, "originating-identity-presentation-restriction", ""},
	{TIP, toggle, "terminating-identity-presentation", ""},
	{TIR, restriction, "terminating-identity-presentation-restriction", ""},
	{Waiting, toggle, "communication-waiting", ""},
	{DivertAlways, rule, diversion, ""},
	{DivertBusy, rule, diversion, "busy"},
	{DivertNoReply, rule, diversion, "no-answer"},
	{DivertUnreachable, rule, diversion, "not-reachable"},
	{BarOutgoing, rule, "outgoing-communication-barring", ""},
	{BarInternational, rule, "outgoing-communication-barring", "international"},
	{BarIncoming, rule, "incoming-communication-barring", ""},
	{BarRoaming, rule, "incoming-communication-barring", "roaming"},
}

// Services lists them all.
func Services() (all []Service) {
	for _, p := range places {
		all = append(all, p.service)
	}
	return all
}

func (s Service) place() place {
	return places[slices.IndexFunc(places, func(p place) bool { return p.service == s })]
}

// Diverts reports whether s takes a Target.
func (s Service) Diverts() bool { return s.place().element == diversion }

// New is a document with presentation and waiting on, and a deactivated rule for each other service.
func New() *Element {
	text := `<simservs xmlns="http://uri.etsi.org/ngn/params/xml/simservs/xcap" xmlns:cp="` + commonPolicy + `">`
	for i, p := range places {
		if p.form != rule {
			text += p.encode("", Status{Active: p.form == toggle})
			continue
		}
		if places[i-1].element != p.element {
			text += "<" + p.element + ` active="true"><cp:ruleset>`
		}
		if text += p.encode(string(p.service), Status{}); i == len(places)-1 || places[i+1].element != p.element {
			text += "</cp:ruleset></" + p.element + ">"
		}
	}
	document, _ := Parse([]byte(text + "</simservs>")) // a test reads it
	return document
}

func (p place) encode(id string, s Status) string {
	switch p.form {
	case toggle:
		return fmt.Sprintf(`<%s active="%t"/>`, p.element, s.Active)
	case restriction:
		behaviour := notRestricted
		if s.Active {
			behaviour = "presentation-restricted"
		}
		return fmt.Sprintf(`<%s active="true"><default-behaviour>%s</default-behaviour></%[1]s>`, p.element, behaviour)
	}
	conditions, action := "", "<allow>false</allow>"
	if !s.Active {
		conditions = "<rule-deactivated/>"
	}
	if p.condition != "" {
		conditions += "<" + p.condition + "/>"
	}
	if p.element == diversion {
		action = "<forward-to><target>" + escaped(s.Target) + "</target></forward-to>"
	}
	return fmt.Sprintf(`<cp:rule id="%s"><cp:conditions>%s</cp:conditions><cp:actions>%s</cp:actions></cp:rule>`, escaped(id), conditions, action)
}

// rules are those with the place's condition and no other, whatever their media.
func (p place) rules(document *Element) []*Element {
	return slices.DeleteFunc(slices.Clone(document.find(p.element, "ruleset").children), func(rule *Element) bool {
		conditions := ""
		for _, c := range rule.find("conditions").children {
			if c.name.Local != "rule-deactivated" && c.name.Local != "media" {
				conditions += c.name.Local
			}
		}
		return conditions != p.condition
	})
}

// Status reads a service from the document.
func (e *Element) Status(s Service) Status {
	p := s.place()
	element := e.find(p.element)
	if active := element.attribute("active"); !element.exists() || active == "false" || active == "0" {
		return Status{}
	}
	if p.form != rule {
		return Status{Active: element.find("default-behaviour").text != notRestricted}
	}
	for _, rule := range p.rules(e) {
		target, allow := rule.find("actions", "forward-to", "target").text, rule.find("actions", "allow").text
		if !rule.find("conditions", "rule-deactivated").exists() && (target != "" || allow == "false" || allow == "0") {
			return Status{true, target}
		}
	}
	return Status{}
}

// Change returns the selector and the element with which a PUT sets a service.
func (e *Element) Change(s Service, to Status) (selector string, body []byte) {
	p, id := s.place(), string(s)
	if selector = "simservs/" + p.element; p.form == rule {
		if rules := p.rules(e); len(rules) > 0 {
			id = rules[0].attribute("id")
		}
		selector += `/cp:ruleset/cp:rule[@id="` + id + `"]`
	}
	return selector, []byte(p.encode(id, to))
}

// With returns the document with a service set.
func (e *Element) With(s Service, to Status) (*Element, error) {
	text, body := e.Change(s, to)
	selector, err := ParseSelector(text)
	if err != nil {
		return nil, err
	}
	changed, _, err := e.Put(selector, body)
	return changed, err
}
