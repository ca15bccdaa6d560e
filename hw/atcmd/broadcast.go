package atcmd

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"ltebench/internal/proto/cbs"
	"ltebench/internal/proto/v250"
)

// Limits on messages that still lack a page.
const (
	maxPartial  = 64
	partialLife = 5 * time.Minute
)

// assembler turns +CBM reports into events. It forgets a message once it is
// whole, so that a repeat is reported too.
type assembler struct{ partial []*partialMessage }

type messageKey struct {
	id     cbs.MessageID
	serial cbs.SerialNumber
	dcs    cbs.DCS
	total  int
}

type partialMessage struct {
	messageKey
	began time.Time
	pages map[int]content
}

// content is a page's octets, or its text if the device has decoded it.
type content struct {
	coded []cbs.Page
	text  string
}

func (a *assembler) add(header, payload string) []Event {
	_, value := v250.SplitResult(header)
	decode := a.addText
	if inPDUMode(header) {
		decode = a.addPDU
	}
	events, err := decode(v250.SplitFields(value), payload)
	if err != nil {
		events = append(events, Unreadable{fmt.Errorf("%.40q: %w", v250.Mask(header), err)})
	}
	return events
}

func (a *assembler) addPDU(header v250.Fields, payload string) ([]Event, error) {
	pdu, err := hex.DecodeString(v250.BareHex(payload))
	if err != nil {
		return nil, err
	}
	announced, _ := header.At(0).Number(10, math.MaxUint16)
	message, err := readPDU(pdu, int(min(announced, math.MaxUint16)))
	switch m := message.(type) {
	case *cbs.PrimaryNotification:
		return []Event{PrimaryNotification{
			MessageID: uint16(m.ID), SerialNumber: uint16(m.Serial),
			WarningType: uint8(m.Warning.Type), UserAlert: m.Warning.UserAlert, Popup: m.Warning.Popup,
		}}, nil
	case *cbs.GSMPage:
		return a.addPage(messageKey{m.ID, m.Serial, m.DCS, int(m.Total)}, int(m.Page), content{coded: []cbs.Page{m.Content}})
	case *cbs.UMTSMessage:
		key := messageKey{m.ID, m.Serial, m.DCS, len(m.Pages)}
		var events []Event
		for i := range m.Pages {
			events = append(events, key.page(i+1))
		}
		return key.appendWarning(events, content{coded: m.Pages})
	}
	return nil, err
}

// addText reads <sn>,<mid>,<dcs>,<page>,<pages> (TS 27.005 clause 3.4.1).
func (a *assembler) addText(header v250.Fields, payload string) ([]Event, error) {
	var n [5]uint64
	for i, limit := range [...]uint64{math.MaxUint16, math.MaxUint16, math.MaxUint8, cbs.MaxPages, cbs.MaxPages} {
		var ok bool
		if n[i], ok = header.At(i).Number(10, limit); !ok {
			return nil, fmt.Errorf("parameter %d is not a number up to %d", i+1, limit)
		}
	}
	key, page := messageKey{cbs.MessageID(n[1]), cbs.SerialNumber(n[0]), cbs.DCS(n[2]), int(n[4])}, int(n[3])
	if page == 0 || key.total == 0 {
		page, key.total = 1, 1
	}
	if page > key.total {
		return nil, fmt.Errorf("there is no page %d of %d", page, key.total)
	}
	c, err := textContent(payload, key.dcs)
	if err != nil {
		return []Event{key.page(page)}, err
	}
	return a.addPage(key, page, c)
}

func textContent(payload string, dcs cbs.DCS) (c content, err error) {
	if !isUCS2(dcs) {
		if dcs == cbs.DCSGSM7Language && len(payload) > 2 && payload[2] == '\r' {
			payload = payload[3:]
		}
		return content{text: strings.ToValidUTF8(payload, "\uFFFD")}, nil
	}
	octets, err := hex.DecodeString(v250.BareHex(payload))
	if err != nil {
		return c, errors.New("the UCS-2 text is not in hex")
	}
	for chunk := range slices.Chunk(octets, cbs.PageSize) {
		page := cbs.Page{Length: uint8(len(chunk))}
		copy(page.Content[:], chunk)
		c.coded = append(c.coded, page)
	}
	return c, nil
}

func (a *assembler) addPage(key messageKey, number int, c content) ([]Event, error) {
	events := []Event{key.page(number)}
	m := a.lacking(key, number)
	if m.pages[number] = c; len(m.pages) < key.total {
		return events, nil
	}
	a.partial = slices.DeleteFunc(a.partial, func(other *partialMessage) bool { return other == m })
	var whole content
	for i := range key.total {
		whole.coded = append(whole.coded, m.pages[i+1].coded...)
		whole.text += m.pages[i+1].text
	}
	return key.appendWarning(events, whole)
}

// lacking finds the fullest, then newest, copy of a message that lacks a page, or starts one.
func (a *assembler) lacking(key messageKey, number int) *partialMessage {
	a.partial = slices.DeleteFunc(a.partial, func(m *partialMessage) bool { return time.Since(m.began) > partialLife })
	var best *partialMessage
	for _, m := range a.partial {
		if _, has := m.pages[number]; m.messageKey == key && !has && (best == nil || len(m.pages) >= len(best.pages)) {
			best = m
		}
	}
	if best != nil {
		return best
	}
	m := &partialMessage{key, time.Now(), map[int]content{}}
	a.partial = append(a.partial[max(0, len(a.partial)+1-maxPartial):], m)
	return m
}

func (k messageKey) page(number int) Page {
	return Page{MessageID: uint16(k.id), SerialNumber: uint16(k.serial), Number: number, Total: k.total}
}

func (k messageKey) appendWarning(events []Event, c content) ([]Event, error) {
	text, err := cbs.Text(c.coded, k.dcs)
	if err != nil {
		return events, err
	}
	return append(events, Warning{MessageID: uint16(k.id), SerialNumber: uint16(k.serial), Text: text + c.text}), nil
}
