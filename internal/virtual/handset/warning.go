package handset

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"ltebench/internal/proto/cbs"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
)

const (
	siPeriod = 320 * time.Millisecond
	// warningMemory is the duplicate detection time of TS 23.041 clause 8.2.
	warningMemory = 24 * time.Hour
)

// warningKey is what makes two warnings the same.
type warningKey struct {
	id, serial uint16
	primary    bool
}

// acquisition is one reading of a cell's warning blocks, a message each period.
type acquisition struct {
	cell       *air.Cell
	etws, cmas bool
	header     warningKey
	segments   [][]byte
	dcs        cbs.DCS
}

func (h *Handset) pagedForWarnings(m *rrc.Paging) {
	if (m.ETWSIndication || m.CMASIndication) && h.has(idlesForWarnings) {
		h.dropConnection()
	}
	if h.connection == nil || !h.has(noWarningsWhenConnected) {
		h.acquireWarnings(m.ETWSIndication && !h.has(ignoresETWSPaging), m.CMASIndication && !h.has(ignoresCMASPaging))
	}
}

func (h *Handset) acquireWarnings(etws, cmas bool) {
	if etws || cmas {
		h.readSI(&acquisition{cell: h.cell, etws: etws, cmas: cmas}, 1)
	}
}

func (h *Handset) readSI(a *acquisition, index int) {
	h.after(siPeriod, func() {
		if h.cell != a.cell || !h.Air.Reaches(a.cell) || index >= len(a.cell.Broadcast) {
			return
		}
		m, _ := rrc.Decode(rrc.BCCHDLSCH, a.cell.Broadcast[index])
		if si, ok := m.(*rrc.SystemInformation); ok {
			for _, sib := range si.SIBs {
				switch {
				case sib.Type == rrc.SIB10 && a.etws:
					h.primaryNotification(sib.Warning)
				case sib.Type == rrc.SIB11 && a.etws, sib.Type == rrc.SIB12 && a.cmas:
					h.segment(a, sib.Warning)
				}
			}
		}
		h.readSI(a, index+1)
	})
}

func (h *Handset) primaryNotification(w *rrc.Warning) {
	if h.isNew(warningKey{w.MessageID, w.SerialNumber, true}) {
		h.reportBroadcast(cbs.MessageID(w.MessageID), &cbs.PrimaryNotification{
			Serial: cbs.SerialNumber(w.SerialNumber), ID: cbs.MessageID(w.MessageID),
			Warning: cbs.WarningTypeFromOctets([2]byte{byte(*w.WarningType >> 8), byte(*w.WarningType)}),
		})
	}
}

// segment reassembles as in TS 36.331 clauses 5.2.2.18 and 5.2.2.19.
func (h *Handset) segment(a *acquisition, w *rrc.Warning) {
	s, key := w.Segment, warningKey{id: w.MessageID, serial: w.SerialNumber}
	if key != a.header {
		a.header, a.segments = key, nil
	}
	if int(s.Number) != len(a.segments) || s.Last && h.has(losesLastSegment) {
		return
	}
	if s.DataCodingScheme != nil {
		a.dcs = cbs.DCS(*s.DataCodingScheme)
	}
	data := s.Data
	if s.Number == 1 && h.has(garblesWarningText) {
		data = slices.Concat([]byte{0}, data[:len(data)/4], data[len(data)/4+1:])
	}
	if a.segments = append(a.segments, data); !s.Last {
		return
	}
	pages, err := cbs.DecodeData(slices.Concat(a.segments...))
	if err != nil || !h.isNew(key) {
		return
	}
	if h.has(rebootsAfterWarning) {
		h.after(7*time.Second, func() {
			h.modem = modem{}
			h.say("RDY")
		})
	}
	for i, page := range pages {
		h.reportBroadcast(cbs.MessageID(key.id), &cbs.GSMPage{
			Serial: cbs.SerialNumber(key.serial), ID: cbs.MessageID(key.id), DCS: a.dcs,
			Page: uint8(i + 1), Total: uint8(len(pages)), Content: page,
		})
	}
}

// isNew remembers a warning, also across a switch-off, as Android does.
func (h *Handset) isNew(key warningKey) bool {
	if h.has(ignoresTestWarnings) && cbs.MessageID(key.id).IsTest() {
		return false
	}
	if h.has(ignoresSerialNumber) {
		key.serial = 0
	}
	if at, seen := h.warnings[key]; seen && time.Since(at) < warningMemory && !h.has(showsDuplicates) {
		return false
	}
	h.warnings[key] = time.Now()
	return true
}

// reportBroadcast prints a broadcast if the host has asked for its kind.
func (h *Handset) reportBroadcast(id cbs.MessageID, m cbs.Message) {
	if routes := strings.Split(h.cnmi, ","); len(routes) < 3 || routes[2] != "2" || h.listed(id) == h.rejectList {
		return
	}
	if pdu, err := m.Encode(); h.ok(err) {
		h.say(fmt.Sprintf("+CBM: %d", len(pdu)), fmt.Sprintf("%X", pdu))
	}
}

func (h *Handset) listed(id cbs.MessageID) bool {
	for span := range strings.SplitSeq(h.mids, ",") {
		low, high, isRange := strings.Cut(span, "-")
		if !isRange {
			high = low
		}
		first, _ := strconv.Atoi(low)
		last, _ := strconv.Atoi(high)
		if first <= int(id) && int(id) <= last {
			return true
		}
	}
	return false
}
