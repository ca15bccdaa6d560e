package sdr

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"ltebench/internal/host/child/srslog"
)

// Channel is a logical channel, which says how to decode an RRC message
// (TS 36.331 clause 6.2.1).
type Channel string

// The channels that srsenb logs. MCCH is not among them.
const (
	BCCH   Channel = "BCCH-DL-SCH" // each message once for each cell, at the start
	PCCH   Channel = "PCCH"
	DLCCCH Channel = "DL-CCCH"
	DLDCCH Channel = "DL-DCCH"
	ULCCCH Channel = "UL-CCCH"
	ULDCCH Channel = "UL-DCCH"
)

// PDU is an RRC message that srsenb sent or received, without PDCP's ciphering.
// It may hold a subscriber's identity.
type PDU struct {
	Channel Channel
	RNTI    uint16 // 0 on BCCH and PCCH
	Cell    string // the cell's name; empty for a page that went out in several
	Data    []byte // UPER
}

// maxPDU is the largest PDCP SDU (TS 36.323 clause 4.3.1).
const maxPDU = 8188

var (
	dedicatedPDU = regexp.MustCompile(`^(Rx|Tx) SRB([012]) PDU, rnti=0x([0-9a-f]{1,4}) - .* \((\d{1,4}) B\)$`)
	broadcastPDU = regexp.MustCompile(`^Tx Broadcast PDU - [\w-]+(?:, cc=(\d), .*)? \((\d{1,4}) B\)$`)
)

// trace puts PDUs together from the log, where each is a heading and a hex dump.
type trace struct {
	cells    []string
	accesses accesses
	deliver  func(PDU)
	broken   func(reason string)

	pdu  PDU
	size int // of pdu when whole; 0 between PDUs
}

// heading takes the first line of a log entry and reports whether it starts a PDU.
func (t *trace) heading(e srslog.Entry) bool {
	t.abandon()
	if e.Layer != "RRC" {
		return false
	}
	t.pdu = PDU{}
	if len(t.cells) == 1 {
		t.pdu.Cell = t.cells[0]
	}
	// The patterns admit only numbers that fit.
	if m := dedicatedPDU.FindStringSubmatch(e.Text); m != nil {
		t.pdu.Channel, t.pdu.RNTI = dedicatedChannel(m[1] == "Rx", m[2] == "0"), parseRNTI(m[3])
		if len(t.cells) > 1 {
			t.pdu.Cell = t.name(t.accesses.carrierOf(t.pdu.RNTI, t.pdu.Channel == ULCCCH))
		}
		t.size, _ = strconv.Atoi(m[4])
	} else if m := broadcastPDU.FindStringSubmatch(e.Text); m != nil {
		t.pdu.Channel = PCCH
		if carrier, err := strconv.Atoi(m[1]); err == nil {
			t.pdu.Channel, t.pdu.Cell = BCCH, t.name(carrier)
		}
		t.size, _ = strconv.Atoi(m[2])
	} else if len(t.cells) > 1 {
		t.accesses.log(e.Text)
	}
	return t.size > 0
}

func (t *trace) name(carrier int) string {
	if carrier < 0 || carrier >= len(t.cells) {
		return ""
	}
	return t.cells[carrier]
}

func dedicatedChannel(uplink, common bool) Channel {
	switch {
	case uplink && common:
		return ULCCCH
	case uplink:
		return ULDCCH
	case common:
		return DLCCCH
	}
	return DLDCCH
}

// dump takes any other line. Dumps that belong to no PDU are keys, and are dropped.
func (t *trace) dump(line string) {
	if t.size == 0 {
		return
	}
	digits, inOrder := strings.CutPrefix(line, fmt.Sprintf("    %04x: ", len(t.pdu.Data)))
	octets, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if !inOrder || err != nil || len(t.pdu.Data)+len(octets) > t.size {
		t.abandon()
		return
	}
	if t.pdu.Data = append(t.pdu.Data, octets...); len(t.pdu.Data) == t.size {
		t.size = 0
		t.deliver(t.pdu)
	}
}

func (t *trace) abandon() {
	if t.size > 0 {
		t.broken(fmt.Sprintf("its log has only %d of the %d octets of a message on %s", len(t.pdu.Data), t.size, t.pdu.Channel))
		t.size = 0
	}
}
