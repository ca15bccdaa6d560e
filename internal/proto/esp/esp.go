// Package esp is the Encapsulating Security Payload (RFC 4303), in transport and
// tunnel mode, with no I/O. It has no extended sequence numbers.
package esp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"ltebench/internal/proto/ip"
)

const (
	headerSize = 8
	// WindowSize is how far behind the newest a packet may arrive.
	WindowSize = 64
)

// ErrReplay means that a sequence number has been seen, or is too old to tell.
var ErrReplay = errors.New("a replayed ESP sequence number")

// SA is a security association, which is one direction: one end seals with it,
// and the other opens. It is not safe for concurrent use.
type SA struct {
	spi        uint32
	protection Protection
	highest    uint32 // the sequence number sent or accepted
	window     uint64 // bit n is set if highest-n has been accepted
}

// New returns an SA that has carried nothing.
func New(spi uint32, keys Keys) (*SA, error) {
	p, err := NewProtection(keys)
	if err != nil {
		return nil, fmt.Errorf("ESP SA %#x: %w", spi, err)
	}
	return &SA{spi: spi, protection: p}, nil
}

// SPI is the SA's security parameters index.
func (sa *SA) SPI() uint32 { return sa.spi }

// SPI reads that of an ESP packet, by which its SA is found.
func SPI(p ip.Packet) (uint32, error) {
	if p.Protocol != ip.ESP || len(p.Payload) < headerSize {
		return 0, errors.New("no whole ESP header")
	}
	return binary.BigEndian.Uint32(p.Payload), nil
}

// Seal protects a packet's payload. For tunnel mode, give it an ip.Tunnel.
func (sa *SA) Seal(p ip.Packet) (ip.Packet, error) {
	if sa.highest == math.MaxUint32 {
		return ip.Packet{}, fmt.Errorf("ESP SA %#x has used up its sequence numbers", sa.spi)
	}
	sa.highest++
	plain := slices.Clone(p.Payload)
	padding := -(len(plain) + 2) & (max(sa.protection.BlockSize(), 4) - 1)
	for i := range padding {
		plain = append(plain, byte(i+1))
	}
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, sa.spi), sa.highest)
	p.Protocol, p.Payload = ip.ESP, sa.protection.Seal(header, append(plain, byte(padding), byte(p.Protocol)))
	return p, nil
}

// Open reverses Seal. In tunnel mode the protocol of the result is ip.IPv4 or
// ip.IPv6, and its payload is the inner packet.
func (sa *SA) Open(p ip.Packet) (ip.Packet, error) {
	if spi, err := SPI(p); err != nil {
		return ip.Packet{}, err
	} else if spi != sa.spi {
		return ip.Packet{}, fmt.Errorf("SPI %#x in a packet for ESP SA %#x", spi, sa.spi)
	}
	plain, err := sa.protection.Open(p.Payload, headerSize)
	if err != nil {
		return ip.Packet{}, err
	}
	if !sa.accept(binary.BigEndian.Uint32(p.Payload[4:])) {
		return ip.Packet{}, ErrReplay
	}
	trailer := len(plain) - 2
	if trailer < 0 || int(plain[trailer]) > trailer {
		return ip.Packet{}, errors.New("more ESP padding than data")
	}
	end := trailer - int(plain[trailer])
	for i, octet := range plain[end:trailer] {
		if int(octet) != i+1 {
			return ip.Packet{}, errors.New("ESP padding that does not count 1, 2, 3")
		}
	}
	p.Protocol, p.Payload = ip.Protocol(plain[trailer+1]), plain[:end]
	return p, nil
}

func (sa *SA) accept(sequence uint32) bool {
	if sequence > sa.highest {
		sa.window, sa.highest = sa.window<<(sequence-sa.highest)|1, sequence
		return true
	}
	age := sa.highest - sequence
	if sequence == 0 || age >= WindowSize || sa.window>>age&1 != 0 {
		return false
	}
	sa.window |= 1 << age
	return true
}
