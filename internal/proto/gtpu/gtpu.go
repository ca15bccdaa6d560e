// Package gtpu encodes and decodes the GTP user plane (TS 29.281), without allocating.
package gtpu

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Port is the UDP port of GTP-U, and Dissector is Wireshark's name for it.
const (
	Port      = 2152
	Dissector = "gtp"
)

// HeaderSize is the length of a header with no optional field.
const HeaderSize = 8

const (
	optionalSize = 4 // sequence number, N-PDU number, next extension type

	flagsVersion1 = 0x30 // version 1, protocol type GTP
	flagExtension = 0x04
	flagSequence  = 0x02
	flagNPDU      = 0x01
)

// ErrTruncated means that a datagram ends before its message does.
var ErrTruncated = errors.New("GTP-U message is truncated")

// Type is a message type (table 6.1-1).
type Type uint8

// The types.
const (
	TypeEchoRequest  Type = 1
	TypeEchoResponse Type = 2
	TypeEndMarker    Type = 254
	TypeGPDU         Type = 255
)

// Packet is any message, with its header read.
type Packet struct {
	Type        Type
	TEID        uint32
	Sequence    uint16
	HasSequence bool
	Payload     []byte // what follows the extension headers
}

// Parse reads one datagram, stepping over any extension headers. The payload
// is a part of datagram, not a copy.
func Parse(datagram []byte) (Packet, error) {
	if len(datagram) < HeaderSize {
		return Packet{}, ErrTruncated
	}
	flags := datagram[0]
	if flags&0xf0 != flagsVersion1 {
		return Packet{}, fmt.Errorf("not GTP-U version 1: the first octet is %#02x", flags)
	}
	end := HeaderSize + int(binary.BigEndian.Uint16(datagram[2:]))
	if end > len(datagram) {
		return Packet{}, ErrTruncated
	}
	p := Packet{Type: Type(datagram[1]), TEID: binary.BigEndian.Uint32(datagram[4:]), Payload: datagram[HeaderSize:end]}
	if flags&(flagExtension|flagSequence|flagNPDU) == 0 {
		return p, nil
	}

	// Any one flag brings all three fields, but only flagged ones have meaning.
	if len(p.Payload) < optionalSize {
		return Packet{}, ErrTruncated
	}
	if flags&flagSequence != 0 {
		p.Sequence, p.HasSequence = binary.BigEndian.Uint16(p.Payload), true
	}
	next, rest := p.Payload[optionalSize-1], p.Payload[optionalSize:]
	for flags&flagExtension != 0 && next != 0 {
		if len(rest) == 0 || 4*int(rest[0]) > len(rest) {
			return Packet{}, ErrTruncated
		}
		size := 4 * int(rest[0])
		if size == 0 {
			return Packet{}, fmt.Errorf("GTP-U extension header %#02x has length 0", next)
		}
		next, rest = rest[size-1], rest[size:]
	}
	p.Payload = rest
	return p, nil
}

// Append adds p's encoding to dst. It fails only if the payload is too long.
func (p Packet) Append(dst []byte) ([]byte, error) {
	flags, length := byte(flagsVersion1), len(p.Payload)
	if p.HasSequence {
		flags, length = flags|flagSequence, length+optionalSize
	}
	if length > math.MaxUint16 {
		return dst, fmt.Errorf("a payload of %d octets does not fit in a GTP-U message", len(p.Payload))
	}
	dst = binary.BigEndian.AppendUint16(append(dst, flags, byte(p.Type)), uint16(length))
	dst = binary.BigEndian.AppendUint32(dst, p.TEID)
	if p.HasSequence {
		dst = append(binary.BigEndian.AppendUint16(dst, p.Sequence), 0, 0)
	}
	return append(dst, p.Payload...), nil
}

// AppendGPDU adds to dst a G-PDU that carries an IP packet to tunnel teid.
func AppendGPDU(dst []byte, teid uint32, packet []byte) ([]byte, error) {
	return Packet{Type: TypeGPDU, TEID: teid, Payload: packet}.Append(dst)
}

// EchoResponse answers the Echo Request with that sequence number.
func EchoResponse(sequence uint16) Packet {
	const ieRecovery = 14 // mandatory, though the user plane always gives it as 0
	return Packet{Type: TypeEchoResponse, Sequence: sequence, HasSequence: true, Payload: []byte{ieRecovery, 0}}
}
