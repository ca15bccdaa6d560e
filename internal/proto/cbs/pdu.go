package cbs

import (
	"encoding/binary"
	"fmt"
)

const (
	headerSize     = 6
	gsmPageSize    = headerSize + PageSize
	securitySize   = 50
	maxPrimarySize = headerSize + securitySize
	typeCBSMessage = 1
)

// Message is a broadcast in one of the forms that a modem prints after +CBM:
// *GSMPage, *UMTSMessage or *PrimaryNotification.
type Message interface {
	Name() string
	Encode() ([]byte, error)
	decode(pdu []byte) error
}

// ParsePDU decodes whichever form pdu has. Nothing in a PDU names its form, so
// like Android it goes by the length and the identifier.
func ParsePDU(pdu []byte) (Message, error) {
	if len(pdu) < headerSize {
		return nil, fmt.Errorf("a broadcast of %d octets is shorter than its header", len(pdu))
	}
	var m Message
	switch {
	case len(pdu) > gsmPageSize:
		m = &UMTSMessage{}
	case len(pdu) <= maxPrimarySize && MessageID(binary.BigEndian.Uint16(pdu[2:])).IsETWS():
		m = &PrimaryNotification{}
	default:
		m = &GSMPage{}
	}
	if err := m.decode(pdu); err != nil {
		return nil, fmt.Errorf("%s: %w", m.Name(), err)
	}
	return m, nil
}

// GSMPage is one page with its own header (TS 23.041 clause 9.4.1.2).
type GSMPage struct {
	Serial  SerialNumber
	ID      MessageID
	DCS     DCS
	Page    uint8 // from 1
	Total   uint8
	Content Page
}

// Name implements Message.
func (*GSMPage) Name() string { return "CBS Message Page" }

// Encode returns 88 octets: this form has padding but no length.
func (g *GSMPage) Encode() ([]byte, error) {
	if g.Page < 1 || g.Page > g.Total || g.Total > MaxPages {
		return nil, fmt.Errorf("there is no page %d of %d: a broadcast has 1 to %d pages", g.Page, g.Total, MaxPages)
	}
	b := append(appendWords(nil, uint16(g.Serial), uint16(g.ID)), byte(g.DCS), g.Page<<4|g.Total)
	return append(b, g.Content.Content[:]...), nil
}

func (g *GSMPage) decode(pdu []byte) error {
	g.Serial, g.ID = SerialNumber(binary.BigEndian.Uint16(pdu)), MessageID(binary.BigEndian.Uint16(pdu[2:]))
	g.DCS, g.Page, g.Total = DCS(pdu[4]), pdu[5]>>4, pdu[5]&0xf
	if g.Page == 0 || g.Total == 0 {
		g.Page, g.Total = 1, 1
	}
	if g.Page > g.Total {
		return fmt.Errorf("there is no page %d of %d", g.Page, g.Total)
	}
	g.Content.Length = uint8(copy(g.Content.Content[:], pdu[headerSize:]))
	return nil
}

// UMTSMessage is a whole message (TS 23.041 clause 9.4.2.2). Modems use it for LTE too.
type UMTSMessage struct {
	ID     MessageID
	Serial SerialNumber
	DCS    DCS
	Pages  []Page
}

// Name implements Message.
func (*UMTSMessage) Name() string { return "CBS Message" }

// Encode implements Message.
func (u *UMTSMessage) Encode() ([]byte, error) {
	if err := checkPageCount(len(u.Pages)); err != nil {
		return nil, err
	}
	b := append(appendWords([]byte{typeCBSMessage}, uint16(u.ID), uint16(u.Serial)), byte(u.DCS))
	return append(b, EncodeData(u.Pages)...), nil
}

func (u *UMTSMessage) decode(pdu []byte) (err error) {
	if pdu[0] != typeCBSMessage {
		return fmt.Errorf("message type is %d, not %d", pdu[0], typeCBSMessage)
	}
	u.ID, u.Serial = MessageID(binary.BigEndian.Uint16(pdu[1:])), SerialNumber(binary.BigEndian.Uint16(pdu[3:]))
	u.DCS = DCS(pdu[5])
	u.Pages, err = DecodeData(pdu[headerSize:])
	return err
}

// PrimaryNotification is the first, textless ETWS alert (TS 23.041 clause 9.4.1.3).
type PrimaryNotification struct {
	Serial   SerialNumber
	ID       MessageID
	Warning  WarningType
	Security []byte // optional, up to 50 octets
}

// Name implements Message.
func (*PrimaryNotification) Name() string { return "ETWS Primary Notification" }

// Encode implements Message.
func (p *PrimaryNotification) Encode() ([]byte, error) {
	if !p.ID.IsETWS() {
		return nil, fmt.Errorf("a primary notification needs an ETWS identifier (%d to %d), not %d", ETWSEarthquake, lastETWS, p.ID)
	}
	if len(p.Security) > securitySize {
		return nil, fmt.Errorf("warning security information has %d octets, more than %d", len(p.Security), securitySize)
	}
	warning := p.Warning.Octets()
	b := append(appendWords(nil, uint16(p.Serial), uint16(p.ID)), warning[:]...)
	return append(b, p.Security...), nil
}

func (p *PrimaryNotification) decode(pdu []byte) error {
	p.Serial, p.ID = SerialNumber(binary.BigEndian.Uint16(pdu)), MessageID(binary.BigEndian.Uint16(pdu[2:]))
	p.Warning = WarningTypeFromOctets([2]byte(pdu[4:]))
	p.Security = append(p.Security, pdu[headerSize:]...)
	return nil
}

func appendWords(b []byte, first, second uint16) []byte {
	return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(b, first), second)
}
