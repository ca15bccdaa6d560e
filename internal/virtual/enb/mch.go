package enb

import (
	"ltebench/internal/network/mactrace"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
	"ltebench/results/journal"
)

// maxQueued bounds the packets that wait for a scheduling period.
const maxQueued = 1000

// mch is a cell's one multicast channel, which has the MCCH and one MTCH.
type mch struct {
	mcch     *rrc.MBSFNAreaConfiguration
	messages [][]byte // what the MCCH repeats
	queue    [][]byte
	order    *mtchOrder
	muted    bool             // the last order was for another cell
	planned  map[int][][]byte // by ordinal, in this scheduling period
	stop     int
	sent     func() // for when the period's last packet has left
}

type mtchOrder struct {
	packets, stop int
	sent          func()
}

func (m *mch) hasSession() bool { return m.mcch != nil && len(m.mcch.PMCHs) > 0 }

func (e *ENB) queueForMTCH(p gtpu.Packet) {
	for _, c := range e.cells {
		if c.hasSession() && !c.muted && len(c.queue) < maxQueued {
			c.queue = append(c.queue, p.Payload)
		}
	}
}

func (e *ENB) setMCCH(c *cell, mcch *rrc.MBSFNAreaConfiguration, counting *rrc.MBMSCountingRequest) {
	c.mcch, c.messages = mcch, [][]byte{e.encode(c.Cell, mcch)}
	if counting != nil {
		c.messages = append(c.messages, e.encode(c.Cell, counting))
	}
}

// runMCH sends each MBSFN subframe after s.
func (e *ENB) runMCH(c *cell, s air.Subframe) {
	s++
	for !s.IsMBSFN(c.mcch.CommonSFAlloc) {
		s++
	}
	e.at(s, func() {
		e.sendMCH(c, s)
		e.runMCH(c, s)
	})
}

func (e *ENB) sendMCH(c *cell, s air.Subframe) {
	area := areaInfo(*c.system.Area)
	pdu := &air.MCH{Area: area.ID, MCS: area.SignallingMCS}
	if s.HasMCCH(area) {
		pdu.MCCH = c.messages
	}
	ordinal, scheduled := s.Ordinal(c.mcch)
	if scheduled {
		pmch := c.mcch.PMCHs[0]
		if ordinal == 0 {
			c.plan((pmch.SFAllocEnd+1)*pmch.SchedulingPeriod/c.mcch.CommonSFAllocPeriod, e.LikeSrsenb)
			pdu.Stop = map[uint8]int{pmch.Sessions[0].LCID: c.stop}
		} else if pdu.MCCH == nil {
			pdu.MCS = pmch.DataMCS
		}
		for _, packet := range c.planned[ordinal] {
			pdu.MTCH = append(pdu.MTCH, air.SDU{LCID: pmch.Sessions[0].LCID, Data: packet})
		}
	}
	if pdu.MCCH != nil || pdu.Stop != nil || pdu.MTCH != nil {
		e.Air.Down(c.Cell, air.Frame{MAC: &air.MAC{Subframe: s, MCH: pdu}})
	}
	if pdu.MTCH == nil {
		return
	}
	fields := journal.Fields{mactrace.SDUs: number(len(pdu.MTCH)), mactrace.MCCH: journal.Bool(pdu.MCCH != nil)}
	if pdu.Stop != nil {
		fields[mactrace.StopMTCH] = number(c.stop)
	}
	e.traceMAC(c.Cell, journal.Downlink, mactrace.MCHPDU, s, fields)
	if ordinal == c.stop && c.sent != nil {
		c.sent()
	}
}

// plan fills a scheduling period: as it was ordered, or else with a packet in each subframe.
func (m *mch) plan(subframes int, spareFirst bool) {
	m.planned, m.stop, m.sent = map[int][][]byte{}, air.NotScheduled, nil
	first := 0
	if spareFirst {
		first = 1
	}
	packets := min(len(m.queue), subframes-first)
	stop := first + packets - 1
	if o := m.order; o != nil {
		if len(m.queue) < o.packets {
			return
		}
		packets, stop, m.sent, m.order = o.packets, o.stop, o.sent, nil
	}
	used := min(packets, stop+1)
	for i, packet := range m.queue[:packets] {
		m.stop = stop - used + 1 + i*used/packets
		m.planned[m.stop] = append(m.planned[m.stop], packet)
	}
	m.queue = m.queue[packets:]
}

// OrderMTCH has the next packets from M1-U go out in one scheduling period,
// ending in the subframe with the ordinal stop, on all cells or only one.
// Each channel closes when a cell has sent them.
func (e *ENB) OrderMTCH(only string, packets, stop int) (sent []<-chan struct{}) {
	e.Loop.Call(func() {
		for _, c := range e.cells {
			c.muted = only != "" && only != c.Name
			if c.hasSession() && !c.muted {
				done := make(chan struct{})
				c.order = &mtchOrder{packets, stop, func() { close(done) }}
				sent = append(sent, done)
			}
		}
	})
	return sent
}

// ChangeMCCH gives a cell a new MCCH from a subframe that starts a modification
// period, and a counting request for that period alone. If asked, it notifies
// four times in the period before (TS 36.331 clause 5.8.1.3).
func (e *ENB) ChangeMCCH(name string, mcch *rrc.MBSFNAreaConfiguration, counting *rrc.MBMSCountingRequest, notify bool, from air.Subframe) {
	e.post(func() {
		c := e.cellNamed(name)
		const firstOccasion = air.Frames + 1 // subframe 1 of frame 1
		for at := from - air.ModificationPeriod + firstOccasion; notify && at < from; at += air.ModificationPeriod / 4 {
			e.at(at, func() {
				e.traceMAC(c.Cell, journal.Downlink, mactrace.Notification, at, journal.Fields{})
				e.Air.Down(c.Cell, air.Frame{MAC: &air.MAC{Subframe: at, Notification: 1 << areaInfo(*c.system.Area).NotificationIndicator}})
			})
		}
		e.at(from, func() { e.setMCCH(c, mcch, counting) })
		// Just before the next change could take effect.
		e.at(from+air.ModificationPeriod-1, func() { c.messages = c.messages[:1] })
	})
}
