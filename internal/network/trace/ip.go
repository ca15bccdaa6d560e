package trace

import (
	"bytes"
	"maps"
	"net/netip"
	"reflect"

	"ltebench/internal/proto/ip"
	"ltebench/results/journal"
)

// IPMessage is what a service on the user plane makes of a packet: a struct
// whose journal tags are the fields that a plan can check. Each is listed in ipMessages.
type IPMessage interface{ Name() string }

func ipMessages() []IPMessage {
	return append(dsmipv6Messages(), Malformed{}, RouterSolicitation{}, RouterAdvertisement{}, DNSQuery{}, DNSResponse{})
}

// Address is an IP address or prefix that is absent from the fields if it is zero.
type Address string

// AddressOf takes a netip.Addr or a netip.Prefix.
func AddressOf[A interface {
	IsValid() bool
	String() string
}](a A) Address {
	if !a.IsValid() {
		return ""
	}
	return Address(a.String())
}

// Ends is what every IPMessage has besides, from its outermost header.
type Ends struct {
	Version      int     `journal:"ip_version"`
	Source       Address `journal:"source"`
	SourcePrefix Address `journal:"source_prefix"` // the /64 of an IPv6 source
	Destination  Address `journal:"destination"`
	Host         string  `journal:"host"` // the name of the bench's end
}

// maxMalformed is how much of a malformed packet is kept.
const maxMalformed = 1500

// Packet returns the event for a whole IP packet. The capture shows deciphered
// in its place, unless that is nil. host names an address of the bench.
func Packet(d journal.Direction, m IPMessage, packet, deciphered []byte, host func(netip.Addr) string) journal.Event {
	fields := Fields(m)
	if p, _ := ip.Parse(packet); p.Source.IsValid() {
		ends := Ends{Version: 4, Source: AddressOf(p.Source), Destination: AddressOf(p.Destination), Host: host(p.Source)}
		if p.Source.Is6() {
			ends.Version, ends.SourcePrefix = 6, AddressOf(netip.PrefixFrom(p.Source, 64).Masked())
		}
		if d == journal.Uplink {
			ends.Host = host(p.Destination)
		}
		maps.Copy(fields, Fields(ends))
	}
	if _, malformed := m.(Malformed); malformed {
		packet = packet[:min(len(packet), maxMalformed)]
	}
	return journal.Event{Message: &journal.Message{
		Layer: journal.IP, Direction: d, Name: m.Name(), Fields: fields,
		PDU: bytes.Clone(packet), Deciphered: bytes.Clone(deciphered), Dissector: ip.Dissector,
	}}
}

func describeIP() map[string]Kinds {
	all := describe(ipMessages(), reflect.TypeFor[Ends]())
	maps.Copy(all, DescribePC3())
	return all
}

// Malformed is a packet from the device that could not be read, or failed its protection.
type Malformed struct {
	Protocol string `journal:"protocol"`
	Reason   string `journal:"reason"`
}

// RouterSolicitation is that of RFC 4861.
type RouterSolicitation struct{}

// RouterAdvertisement is that of RFC 4861.
type RouterAdvertisement struct {
	Prefix    Address `journal:"prefix"`
	Withdrawn Address `journal:"withdrawn_prefix"`
	Other     bool    `journal:"flag_o"`
}

// DNSQuestion is the questions of a message that are of class IN and have the first one's name.
type DNSQuestion struct {
	ID      uint16 `journal:"id"`
	Opcode  int    `journal:"opcode"`
	QName   string `journal:"qname"`    // in lower case, without the last dot
	AsksFor string `journal:"asks_for"` // the host of the bench that has that name
	A       bool   `journal:"a"`
	AAAA    bool   `journal:"aaaa"`
}

// DNSQuery is a message with QR 0.
type DNSQuery struct {
	DNSQuestion `journal:"inline"`
}

// DNSResponse is a message with QR 1.
type DNSResponse struct {
	DNSQuestion `journal:"inline"`
	RCode       int     `journal:"rcode"`
	IPv4        Address `journal:"ipv4"`
	IPv6        Address `journal:"ipv6"`
}

func (Malformed) Name() string           { return "malformed packet" }
func (RouterSolicitation) Name() string  { return "Router Solicitation" }
func (RouterAdvertisement) Name() string { return "Router Advertisement" }
func (DNSQuery) Name() string            { return "DNS Query" }
func (DNSResponse) Name() string         { return "DNS Response" }
