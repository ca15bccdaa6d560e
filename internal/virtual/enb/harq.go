package enb

import (
	"ltebench/internal/network/mactrace"
	"ltebench/internal/virtual/air"
	"ltebench/results/journal"
)

func number(n int) journal.Value { return journal.Number(float64(n)) }

func (e *ENB) traceMAC(c *air.Cell, way journal.Direction, name string, s air.Subframe, fields journal.Fields) {
	fields[mactrace.SFN], fields[mactrace.Subframe] = number(s.SFN()), number(s.Number())
	if e.OnMAC != nil {
		e.OnMAC(journal.Message{Layer: journal.MAC, Direction: way, Name: name, Cell: c.Name, Fields: fields})
	}
}

func (e *ENB) tracePDU(c *air.Cell, way journal.Direction, m *air.MAC) {
	e.traceMAC(c, way, mactrace.PDU, m.Subframe, journal.Fields{mactrace.SDUs: number(len(m.PDU.SDUs)), mactrace.Retransmission: journal.Bool(m.PDU.Retransmission)})
}

// SendSDU sends the UE an RLC SDU. It reports whether this eNB has the UE.
func (e *ENB) SendSDU(sdu []byte) bool {
	return e.withUE(func(u *ue) {
		m := &air.MAC{Subframe: e.Air.Now(), PDU: &air.PDU{SDUs: [][]byte{sdu}}}
		e.tracePDU(u.cell, journal.Downlink, m)
		e.Air.Down(u.cell, air.Frame{RNTI: u.rnti, MAC: m})
	})
}

// Grant gives one uplink grant in the next frame, and answers the transmissions
// that follow with acks in turn. It reports whether this eNB has the UE.
func (e *ENB) Grant(subframe int, acks []bool) bool {
	return e.withUE(func(u *ue) {
		// The next frame but one, so that an SDU that was just sent has arrived.
		at := e.Air.Now().NextPeriod(air.Frames) + air.Frames + air.Subframe(subframe)
		u.acks = acks
		e.at(at, func() {
			e.traceMAC(u.cell, journal.Downlink, mactrace.Grant, at, journal.Fields{})
			e.Air.Down(u.cell, air.Frame{RNTI: u.rnti, MAC: &air.MAC{Subframe: at, Grant: true}})
		})
	})
}

// receivePDU answers at once: the air has taken the HARQ delay.
func (e *ENB) receivePDU(u *ue, m *air.MAC) {
	e.tracePDU(u.cell, journal.Uplink, m)
	if len(u.acks) == 0 {
		return
	}
	ack, at := u.acks[0], m.Subframe+air.HARQDelay
	u.acks = u.acks[1:]
	name := mactrace.NACK
	if ack {
		name = mactrace.ACK
	}
	e.traceMAC(u.cell, journal.Downlink, name, at, journal.Fields{})
	e.Air.Down(u.cell, air.Frame{RNTI: u.rnti, MAC: &air.MAC{Subframe: at, ACK: &ack}})
}
