package ikev2

import (
	"encoding/binary"
	"fmt"
	"slices"

	"ltebench/internal/proto/esp"
)

// Protocol is what a proposal or a Delete is about.
type Protocol uint8

// The protocols.
const (
	IKE Protocol = 1
	ESP Protocol = 3
)

func (p Protocol) spiSize() int {
	if p == IKE {
		return 0
	}
	return 4
}

// Proposal is one of a Security Association payload.
type Proposal struct {
	Number     uint8
	Protocol   Protocol
	SPI        []byte
	transforms []transform
}

type transform struct {
	kind    uint8
	id      uint16
	keyBits uint16
}

const (
	transformCipher    = 1
	transformPRF       = 2
	transformIntegrity = 3
	transformGroup     = 4
	transformESN       = 5

	prfHMACSHA1 = 2
	prfAESXCBC  = 4

	attributeKeyLength = 0x800e
	moreProposals      = 2
	moreTransforms     = 3
)

// Suite is one of the two sets of algorithms of TS 33.234. In each, the
// pseudorandom function is the integrity algorithm at full length.
type Suite string

// The suites.
const (
	TripleDES Suite = "3des-sha1"
	AES       Suite = "aes-xcbc"
)

func (s Suite) algorithms() (esp.Cipher, esp.Integrity) {
	if s == AES {
		return esp.AES, esp.AESXCBC
	}
	return esp.TripleDES, esp.HMACSHA1
}

// Proposal proposes the suite: for IKE if spi is 0, and otherwise for ESP.
func (s Suite) Proposal(number uint8, spi uint32) Proposal {
	cipher, integrity := s.algorithms()
	encryption, prf := transform{transformCipher, uint16(cipher), 0}, transform{transformPRF, prfHMACSHA1, 0}
	if s == AES {
		encryption.keyBits, prf.id = 128, prfAESXCBC
	}
	mac := transform{transformIntegrity, uint16(integrity), 0}
	if spi == 0 {
		return Proposal{number, IKE, nil, []transform{encryption, prf, mac, {transformGroup, Group, 0}}}
	}
	return Proposal{number, ESP, binary.BigEndian.AppendUint32(nil, spi), []transform{encryption, mac, {transformESN, 0, 0}}}
}

// Choice is an accepted proposal.
type Choice struct {
	Suite   Suite
	PeerSPI uint32   // of an ESP SA
	Answer  Proposal // for the response
}

// Choose accepts the first of the suites that the message proposes: for IKE if
// spi is 0, and otherwise for an ESP SA that will come in under spi. Such an SA
// has Diffie-Hellman keys of its own if the message has a KE payload.
func (p Payloads) Choose(spi uint32, suites ...Suite) (Choice, bool) {
	for _, s := range suites {
		for _, offered := range p.Proposals {
			c := Choice{Suite: s, Answer: s.Proposal(offered.Number, spi)}
			if offered.Protocol != c.Answer.Protocol || len(offered.SPI) != len(c.Answer.SPI) {
				continue
			}
			if spi != 0 {
				c.PeerSPI = binary.BigEndian.Uint32(offered.SPI)
				c.Answer.fitChild(offered, p.KE != nil)
			}
			if offered.allows(c.Answer) {
				return c, true
			}
		}
	}
	return Choice{}, false
}

// Offers reports whether the message proposes a suite for a protocol.
func (p Payloads) Offers(protocol Protocol, s Suite) bool {
	var spi uint32
	if protocol != IKE {
		spi = 1 // any but 0 makes Choose look for ESP
	}
	_, offered := p.Choose(spi, s)
	return offered
}

func (p Proposal) has(kind uint8) bool {
	return slices.ContainsFunc(p.transforms, func(t transform) bool { return t.kind == kind })
}

// fitChild also takes a proposal that says nothing of extended sequence numbers, as in TS 36.523-1.
func (p *Proposal) fitChild(offered Proposal, withKE bool) {
	if !offered.has(transformESN) {
		p.transforms = slices.DeleteFunc(p.transforms, func(t transform) bool { return t.kind == transformESN })
	}
	if withKE {
		p.transforms = append(p.transforms, transform{transformGroup, Group, 0})
	} else if offered.has(transformGroup) {
		p.transforms = append(p.transforms, transform{transformGroup, 0, 0})
	}
}

// allows reports whether answer takes one transform of each type in p, and no other.
func (p Proposal) allows(answer Proposal) bool {
	return !slices.ContainsFunc(answer.transforms, func(t transform) bool { return !slices.Contains(p.transforms, t) }) &&
		!slices.ContainsFunc(p.transforms, func(t transform) bool { return !answer.has(t.kind) })
}

func parseProposals(b []byte) (proposals []Proposal, err error) {
	for len(b) > 0 {
		var s []byte
		if s, b, err = cut(b, 8); err != nil {
			return nil, err
		}
		end := 8 + int(s[6])
		if end > len(s) {
			return nil, errShort
		}
		p := Proposal{Number: s[4], Protocol: Protocol(s[5]), SPI: s[8:end]}
		if p.transforms, err = parseTransforms(s[end:]); err != nil {
			return nil, err
		} else if len(p.transforms) != int(s[7]) {
			return nil, fmt.Errorf("proposal %d counts %d transforms and has %d", p.Number, s[7], len(p.transforms))
		}
		proposals = append(proposals, p)
	}
	return proposals, nil
}

func parseTransforms(b []byte) (transforms []transform, err error) {
	for len(b) > 0 {
		var s []byte
		if s, b, err = cut(b, 8); err != nil {
			return nil, err
		}
		t := transform{kind: s[4], id: binary.BigEndian.Uint16(s[6:])}
		if len(s) == 12 && binary.BigEndian.Uint16(s[8:]) == attributeKeyLength {
			t.keyBits = binary.BigEndian.Uint16(s[10:])
		} else if len(s) > 8 {
			t.keyBits = 1 // an unknown attribute makes it match nothing
		}
		transforms = append(transforms, t)
	}
	return transforms, nil
}

func encodeProposals(proposals []Proposal) (b []byte) {
	unlessLast := func(more byte, i, count int) byte {
		if i == count-1 {
			return 0
		}
		return more
	}
	for i, p := range proposals {
		body := append([]byte{p.Number, byte(p.Protocol), byte(len(p.SPI)), byte(len(p.transforms))}, p.SPI...)
		for i, t := range p.transforms {
			s := binary.BigEndian.AppendUint16([]byte{t.kind, 0}, t.id)
			if t.keyBits != 0 {
				s = binary.BigEndian.AppendUint32(s, attributeKeyLength<<16|uint32(t.keyBits))
			}
			body = append(body, structure(unlessLast(moreTransforms, i, len(p.transforms)), 0, s)...)
		}
		b = append(b, structure(unlessLast(moreProposals, i, len(proposals)), 0, body)...)
	}
	return b
}
