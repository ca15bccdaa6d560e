// Package nas encodes and decodes plain EPS NAS messages (TS 24.301), and
// the test control messages that travel like them (TS 36.509). Package
// security adds and removes their protection.
//
// Each message is a struct, in which an optional IE is absent when it is nil or
// empty. Decode treats optional IEs as clause 7 asks of a receiver: it steps
// over unknown ones, takes the first of a repeated one, and counts a malformed
// one as absent. A malformed mandatory IE is an error.
//
// To add a message, write its struct with Name and code, and list it in
// definitions. The one code method serves both directions.
package nas

import (
	"errors"
	"fmt"
	"reflect"

	"ltebench/internal/proto/security"
)

// Wireshark's names for NAS as it is sent, and for a message taken out of its
// protection.
const (
	Dissector      = "nas-eps"
	PlainDissector = "nas-eps_plain"
)

// MaxSize is the longest message, in octets.
const MaxSize = security.MaxSize

// Direction is the way that a message travels.
type Direction = security.Direction

// The directions.
const (
	Uplink   = security.Uplink
	Downlink = security.Downlink
)

// The protocol discriminators.
const (
	protocolESM  = 2
	protocolEMM  = 7
	protocolTest = 15
)

// protocolOf relies on each protocol having its own range of message types.
func protocolOf(messageType uint8) uint8 {
	return [...]uint8{0, protocolEMM, protocolTest, protocolESM}[messageType>>6]
}

// Message is a pointer to one of this package's message structs.
type Message interface {
	// Name is spelt as in the specification, such as "ATTACH REQUEST".
	Name() string
	code(*codec)
}

// Unknown is a message that this package has no struct for: one of another
// type or protocol, or one that is not defined for its direction.
type Unknown struct {
	Protocol uint8  `journal:"protocol_discriminator"`
	Type     uint8  `journal:"message_type"`
	PDU      []byte // the whole message, and all that Encode uses
}

func (*Unknown) Name() string { return "UNKNOWN" }

func (m *Unknown) code(c *codec) { octets(2, MaxSize)(c, &m.PDU) }

// ways is a set of directions.
type ways uint8

const (
	up   ways = 1 << Uplink
	down ways = 1 << Downlink
)

type definition struct {
	messageType uint8
	ways        ways
	goType      reflect.Type
}

func define[M Message](messageType uint8, w ways) definition {
	return definition{messageType, w, reflect.TypeFor[M]()}
}

func (d definition) zero() Message { return reflect.New(d.goType.Elem()).Interface().(Message) }

// Tables 9.8.1 and 9.8.2.
var definitions = []definition{
	define[*AttachRequest](0x41, up),
	define[*AttachAccept](0x42, down),
	define[*AttachComplete](0x43, up),
	define[*AttachReject](0x44, down),
	define[*DetachRequest](0x45, up),
	define[*NetworkDetachRequest](0x45, down),
	define[*DetachAccept](0x46, up|down),
	define[*TrackingAreaUpdateRequest](0x48, up),
	define[*TrackingAreaUpdateAccept](0x49, down),
	define[*TrackingAreaUpdateComplete](0x4a, up),
	define[*TrackingAreaUpdateReject](0x4b, down),
	define[*ServiceRequest](0, up), // has no type: its header names it
	define[*ExtendedServiceRequest](0x4c, up),
	define[*ServiceReject](0x4e, down),
	define[*AuthenticationRequest](0x52, down),
	define[*AuthenticationResponse](0x53, up),
	define[*AuthenticationReject](0x54, down),
	define[*IdentityRequest](0x55, down),
	define[*IdentityResponse](0x56, up),
	define[*AuthenticationFailure](0x5c, up),
	define[*SecurityModeCommand](0x5d, down),
	define[*SecurityModeComplete](0x5e, up),
	define[*SecurityModeReject](0x5f, up),
	define[*EMMStatus](0x60, up|down),
	define[*DownlinkNASTransport](0x62, down),
	define[*UplinkNASTransport](0x63, up),

	define[*ActivateDefaultBearerRequest](0xc1, down),
	define[*ActivateDefaultBearerAccept](0xc2, up),
	define[*ActivateDefaultBearerReject](0xc3, up),
	define[*ActivateDedicatedBearerRequest](0xc5, down),
	define[*ActivateDedicatedBearerAccept](0xc6, up),
	define[*ActivateDedicatedBearerReject](0xc7, up),
	define[*ModifyBearerRequest](0xc9, down),
	define[*ModifyBearerAccept](0xca, up),
	define[*DeactivateBearerRequest](0xcd, down),
	define[*DeactivateBearerAccept](0xce, up),
	define[*PDNConnectivityRequest](0xd0, up),
	define[*PDNConnectivityReject](0xd1, down),
	define[*PDNDisconnectRequest](0xd2, up),
	define[*PDNDisconnectReject](0xd3, down),
	define[*BearerResourceAllocationRequest](0xd4, up),
	define[*BearerResourceAllocationReject](0xd5, down),
	define[*BearerResourceModificationRequest](0xd6, up),
	define[*BearerResourceModificationReject](0xd7, down),
	define[*ESMInformationRequest](0xd9, down),
	define[*ESMInformationResponse](0xda, up),
	define[*ESMStatus](0xe8, up|down),

	// TS 36.509 clause 6.
	define[*CloseTestLoop](0x80, down),
	define[*CloseTestLoopComplete](0x81, up),
	define[*OpenTestLoop](0x82, down),
	define[*OpenTestLoopComplete](0x83, up),
	define[*ActivateTestMode](0x84, down),
	define[*ActivateTestModeComplete](0x85, up),
	define[*DeactivateTestMode](0x86, down),
	define[*DeactivateTestModeComplete](0x87, up),
	define[*MBMSCounterRequest](0x89, down),
	define[*MBMSCounterResponse](0x8a, up),
	define[*UpdateLocation](0x8b, down),
	define[*ProSeCounterRequest](0x8c, down),
	define[*ProSeCounterResponse](0x8d, up),
}

func definitionOf(m Message) definition {
	for _, d := range definitions {
		if d.goType == reflect.TypeOf(m) {
			return d
		}
	}
	return definition{ways: up | down}
}

// Messages returns a zero value of every message but Unknown. Two of them are
// named "DETACH REQUEST", one for each direction.
func Messages() []Message {
	all := make([]Message, len(definitions))
	for i, d := range definitions {
		all[i] = d.zero()
	}
	return all
}

// Travels reports whether m is defined for the direction.
func Travels(m Message, d Direction) bool { return definitionOf(m).ways&(1<<d) != 0 }

// codeMessage puts the header in front of m's own IEs. Decode has read the
// header already, to choose m.
func codeMessage(c *codec, m Message) {
	messageType := definitionOf(m).messageType
	if esm, ok := m.(ESMMessage); ok {
		h := esm.Header()
		number(c, &h.EBI, 4)
		c.constant(protocolESM, 4)
		number(c, &h.PTI, 8)
		c.constant(messageType, 8)
	} else if messageType != 0 {
		c.constant(protocolOf(messageType), 8)
		c.constant(messageType, 8)
	}
	m.code(c)
}

// Encode returns the plain message.
func Encode(m Message) ([]byte, error) {
	if m == nil || reflect.ValueOf(m).IsNil() {
		return nil, errors.New("encode NAS: there is no message")
	}
	var c codec
	codeMessage(&c, m)
	if len(c.data) > MaxSize {
		c.failf("%d octets is more than the limit of %d", len(c.data), MaxSize)
	}
	if c.err != nil {
		return nil, fmt.Errorf("encode %s: %w", m.Name(), c.err)
	}
	return c.data, nil
}

// Decode reads a plain message, or a SERVICE REQUEST, that travelled in
// direction d. The message keeps no reference to data.
func Decode(d Direction, data []byte) (Message, error) {
	m, err := identify(d, data)
	if err != nil {
		return nil, fmt.Errorf("decode NAS: %w", err)
	}
	c := codec{decoding: true, data: data}
	if codeMessage(&c, m); c.err != nil {
		return nil, fmt.Errorf("decode %s: %w", m.Name(), c.err)
	}
	return m, nil
}

func identify(d Direction, data []byte) (Message, error) {
	if len(data) < 2 || len(data) > MaxSize {
		return nil, fmt.Errorf("a message has 2 to %d octets, not %d", MaxSize, len(data))
	}
	header, protocol, messageType := security.Header(data[0]>>4), data[0]&0x0f, data[1]
	switch {
	case protocol == protocolEMM && header >= security.ServiceRequestHeader && d == Uplink:
		return new(ServiceRequest), nil
	case protocol == protocolEMM && header != security.Plain:
		return nil, fmt.Errorf("security header type %d is not that of a plain message: unprotect it first", header)
	case protocol == protocolESM && len(data) < 3:
		return nil, errors.New("the ESM message ends before its type")
	case protocol == protocolESM:
		messageType = data[2]
	}
	skipped := protocol == protocolTest && header != 0 // there it is the skip indicator
	if messageType != 0 && protocol == protocolOf(messageType) && !skipped {
		for _, def := range definitions {
			if def.messageType == messageType && def.ways&(1<<d) != 0 {
				return def.zero(), nil
			}
		}
	}
	return &Unknown{Protocol: protocol, Type: messageType}, nil
}
