// Package air models the radio path between the virtual eNBs and the handset.
//
// RRC messages and IP packets cross it as bytes. Below them it models level,
// delay and capacity, and as values the MCH and one uplink HARQ process.
// Everything here runs on the loop, but whoever starts the cells may read the timing.
package air

import (
	"math"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/loop"
)

const (
	// noise is thermal noise in 15 kHz, behind a noise figure of 7 dB.
	noise rf.DBm = -125
	// minSINR is where the control channel fails: Qout of TS 36.133.
	minSINR rf.DB = -8

	delay      = 4 * time.Millisecond
	maxBacklog = 200 * time.Millisecond

	downlinkBitsPerSecond = 8e6
	uplinkBitsPerSecond   = 4e6
)

// Frame is an RRC message; or an IP packet, if Bearer is set; or MAC.
type Frame struct {
	RNTI    uint16 // 0 for paging, and in a connection request
	Channel rrc.Channel
	Bearer  uint8 // the EPS bearer identity
	Data    []byte
	MAC     *MAC
	Uu      Uu // 0 in E-UTRAN
	// PagingGroup is the UE identity index of a Paging; nil reaches every group.
	PagingGroup *uint16
}

// Station is the eNB behind a cell.
type Station interface {
	Uplink(cell *Cell, f Frame)
	// Vanished tells that the UE has left its connection without a word.
	Vanished(rnti uint16)
}

// Terminal is the handset.
type Terminal interface {
	Downlink(cell *Cell, f Frame)
	// Retune tells that a cell came, went or changed its level.
	Retune()
}

// Cell is a cell on air.
type Cell struct {
	rf.Cell
	Station Station
	// EPRE is the level that reaches the handset now.
	EPRE func() rf.DBm
	// Deaf, if set, tells when the uplink does not arrive.
	Deaf func() bool
	// Broadcast is its BCCH messages: SIB1, then those that SIB1 schedules.
	Broadcast [][]byte
	// UTRAN is nil for an LTE cell. Otherwise EPRE is the RSCP of the CPICH.
	UTRAN *UTRAN
}

// SIBs decodes the blocks that the cell broadcasts besides SIB1.
func (c *Cell) SIBs() (all []rrc.SIB) {
	for _, pdu := range c.Broadcast[1:] {
		m, _ := rrc.Decode(rrc.BCCHDLSCH, pdu) // what does not decode was not received
		if si, ok := m.(*rrc.SystemInformation); ok {
			all = append(all, si.SIBs...)
		}
	}
	return all
}

// Air holds the cells and one handset.
type Air struct {
	loop             *loop.Loop
	epoch            time.Time // of frame 0
	cells            []*Cell
	terminal         Terminal
	sidelinkUEs      []SidelinkUE
	downBusy, upBusy time.Time
}

// New returns an air with nothing on it.
func New(l *loop.Loop) *Air { return &Air{loop: l, epoch: time.Now()} }

// Attach puts the handset in the box. It must come before any cell.
func (a *Air) Attach(t Terminal) { a.terminal = t }

// Add puts a cell on air.
func (a *Air) Add(c *Cell) {
	a.cells = append(a.cells, c)
	a.Changed()
}

// Remove takes it off.
func (a *Air) Remove(c *Cell) {
	a.cells = slices.DeleteFunc(a.cells, func(other *Cell) bool { return other == c })
	a.Changed()
}

// Changed must follow any change of level.
func (a *Air) Changed() { a.terminal.Retune() }

// Cells lists the cells that the handset can decode.
func (a *Air) Cells() []*Cell {
	return slices.DeleteFunc(slices.Clone(a.cells), func(c *Cell) bool { return !a.Reaches(c) })
}

// Reaches reports whether c is on air, and strong and clean enough to decode.
func (a *Air) Reaches(c *Cell) bool {
	return slices.Contains(a.cells, c) && a.Measure(c).SINR >= minSINR
}

// Measurement is a cell as an ideal receiver sees it.
type Measurement struct {
	RSRP, RSSI rf.DBm
	RSRQ, SINR rf.DB
}

// Measure takes a 5 MHz cell that is fully loaded, and its neighbours on the
// same frequency as idle, sending only their reference signals.
func (a *Air) Measure(c *Cell) Measurement {
	const blocks, subcarriers, idleLoad = 25, 12, 1.0 / 6
	milliwatts := func(p rf.DBm) float64 { return math.Pow(10, float64(p)/10) }
	own, rest := milliwatts(c.EPRE()), milliwatts(noise)
	for _, other := range a.cells {
		if other != c && other.EARFCN == c.EARFCN {
			rest += idleLoad * milliwatts(other.EPRE())
		}
	}
	return Measurement{
		RSRP: c.EPRE(),
		RSSI: rf.DBm(10 * math.Log10(blocks*subcarriers*(own+rest))),
		RSRQ: rf.DB(10 * math.Log10(own/(subcarriers*(own+rest)))),
		SINR: rf.DB(10 * math.Log10(own/rest)),
	}
}

// Down sends a frame to the handset.
func (a *Air) Down(c *Cell, f Frame) {
	a.carry(c, f, &a.downBusy, downlinkBitsPerSecond, func() { a.terminal.Downlink(c, f) })
}

// Up sends a frame to a cell.
func (a *Air) Up(c *Cell, f Frame) {
	if c.Deaf != nil && c.Deaf() {
		return
	}
	a.carry(c, f, &a.upBusy, uplinkBitsPerSecond, func() { c.Station.Uplink(c, f) })
}

func (a *Air) carry(c *Cell, f Frame, busy *time.Time, rate float64, deliver func()) {
	now := time.Now()
	if busy.Before(now) {
		*busy = now
	}
	if f.Bearer != 0 && busy.Sub(now) > maxBacklog {
		return
	}
	*busy = busy.Add(time.Duration(float64(len(f.Data)*8) / rate * float64(time.Second)))
	a.loop.At(busy.Add(delay), func() {
		if a.Reaches(c) {
			deliver()
		}
	})
}
