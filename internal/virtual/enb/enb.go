// Package enb is the virtual eNB. It speaks S1AP and GTP-U to the core, and RRC
// to the handset over package air.
package enb

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/loop"
	"ltebench/results/journal"
)

// Cell is a cell and the level at which its path delivers it.
type Cell struct {
	rf.Cell
	EPRE func() rf.DBm
	Deaf func() bool // optional: the uplink does not arrive

	System System
	MCCH   *rrc.MBSFNAreaConfiguration // needed if System has an area
}

// cell is a Cell on air.
type cell struct {
	*air.Cell
	system   System
	valueTag uint8
	mch
}

// Config describes an eNB. All its cells have one eNB id.
type Config struct {
	Loop  *loop.Loop
	Air   *air.Air
	PLMN  rf.PLMN
	Cells []Cell

	// Neighbours is every cell that a UE may come from or go to.
	Neighbours []rf.Cell
	// Measure, if set, goes to each connection, and HandsOver acts on its reports.
	Measure   *rrc.MeasConfig
	HandsOver bool

	// The eNB owns the links.
	M1U       net.PacketConn // optional
	S1        s1.Conn
	UserPlane net.PacketConn
	Address   netip.Addr // of UserPlane

	// LikeSrsenb leaves out Write-Replace Warning, so that only Warning is ever
	// broadcast, and is indicated only in pages that the core asks for. It also
	// keeps MTCH data out of the first subframe of a scheduling period.
	LikeSrsenb bool
	Warning    *s1ap.WriteReplaceWarningRequest

	// The callbacks run on the loop.
	OnRRC    func(channel rrc.Channel, cell string, pdu []byte)
	OnSample func(journal.Sample)
	OnMAC    func(journal.Message) // optional
	OnError  func(error)           // the model met something that it cannot do
}

// ENB is a running eNB.
type ENB struct {
	Config
	readers sync.WaitGroup

	// The rest belongs to the loop.
	cells    []*cell
	admitted rrc.RRCConnectionReconfiguration // see Admit
	stopped  bool
	thaws    time.Time // see FreezeFor
	lastRNTI uint16
	ues      map[uint16]*ue
	warning  *s1ap.WriteReplaceWarningRequest
}

// Start sends S1 Setup. The cells go on air once the core accepts it.
func Start(config Config) *ENB {
	e := &ENB{Config: config, lastRNTI: 0x45, ues: map[uint16]*ue{}, warning: config.Warning}
	e.readers.Go(e.readS1)
	e.readers.Go(func() { e.readGPDUs(e.UserPlane, e.forwardDownlink) })
	if e.M1U != nil {
		e.readers.Go(func() { e.readGPDUs(e.M1U, e.queueForMTCH) })
	}
	e.post(e.setUp)
	return e
}

// Freeze takes the cells off air and leaves the links open, with nothing behind them.
func (e *ENB) Freeze() {
	e.Loop.Call(func() {
		e.stopped = true
		for _, c := range e.cells {
			e.Air.Remove(c.Cell)
		}
	})
}

// FreezeFor takes the cells off air for a while, and leaves S1 unread until they are back.
func (e *ENB) FreezeFor(d time.Duration) {
	e.Loop.Call(func() {
		e.thaws = time.Now().Add(d)
		for _, c := range e.cells {
			e.Air.Remove(c.Cell)
			e.after(d, func() { e.Air.Add(c.Cell) })
		}
	})
}

// Stop takes the cells off air and closes the links.
func (e *ENB) Stop() {
	e.Freeze()
	_ = e.S1.Close()
	_ = e.UserPlane.Close()
	if e.M1U != nil {
		_ = e.M1U.Close()
	}
	e.readers.Wait()
}

func (e *ENB) after(d time.Duration, f func()) *loop.Timer {
	return e.Loop.After(d, func() {
		if !e.stopped {
			f()
		}
	})
}

func (e *ENB) at(s air.Subframe, f func()) { e.after(time.Until(e.Air.Start(s)), f) }

func (e *ENB) post(f func()) { e.after(0, f) }

// ok reports err, if there is one.
func (e *ENB) ok(err error) bool {
	if err != nil {
		e.OnError(err)
	}
	return err == nil
}

// s1Delay puts a message behind the packets that the core sends at the same
// instant. In virtual time the scheduler would otherwise choose their order.
const s1Delay = time.Microsecond

func (e *ENB) readS1() {
	for {
		pdu, err := e.S1.Receive()
		if err != nil {
			return
		}
		e.after(s1Delay, func() { e.takeS1(pdu) })
	}
}

func (e *ENB) takeS1(pdu []byte) {
	if frozen := time.Until(e.thaws); frozen > 0 {
		e.after(frozen, func() { e.takeS1(pdu) })
	} else if m, err := s1ap.Decode(pdu); e.ok(err) {
		e.fromCore(m)
	}
}

func (e *ENB) toCore(m s1ap.Message) {
	stream := s1.UE
	switch m.(type) {
	case *s1ap.S1SetupRequest, *s1ap.WriteReplaceWarningResponse, *s1ap.KillResponse, *s1ap.ResetAcknowledge, *s1ap.MMEConfigurationUpdateAcknowledge:
		stream = s1.Common
	}
	if pdu, err := s1ap.Encode(m); e.ok(err) {
		_ = e.S1.Send(stream, pdu) // the core reports a lost association
	}
}

func (e *ENB) setUp() {
	request := &s1ap.S1SetupRequest{
		GlobalENBID:      s1ap.GlobalENBID{PLMN: e.PLMN, ID: e.Cells[0].ENBID()},
		ENBName:          "virtual",
		DefaultPagingDRX: pagingFrames,
	}
	listed := map[uint16]bool{}
	for _, c := range e.Cells {
		if !listed[c.TAC] {
			listed[c.TAC] = true
			request.SupportedTAs = append(request.SupportedTAs, s1ap.SupportedTA{TAC: c.TAC, PLMNs: []rf.PLMN{e.PLMN}})
		}
	}
	e.toCore(request)
}

func (e *ENB) goOnAir() {
	for _, config := range e.Cells {
		c := &cell{Cell: &air.Cell{Cell: config.Cell, EPRE: config.EPRE, Deaf: config.Deaf, Station: e}, system: config.System}
		e.cells = append(e.cells, c)
		e.buildBroadcast(c)
		if config.MCCH != nil {
			e.setMCCH(c, config.MCCH, nil)
			e.runMCH(c, e.Air.Now())
		}
		e.Air.Add(c.Cell)
	}
}

func (e *ENB) fromCore(m s1ap.Message) {
	switch m := m.(type) {
	case *s1ap.S1SetupResponse:
		e.goOnAir()
	case *s1ap.S1SetupFailure:
		e.OnError(fmt.Errorf("the core refused S1 Setup: %s", m.Cause))
	case *s1ap.MMEConfigurationUpdate:
		e.toCore(&s1ap.MMEConfigurationUpdateAcknowledge{})
	case *s1ap.Paging:
		e.page(m)
	case *s1ap.WriteReplaceWarningRequest:
		e.writeReplace(m)
	case *s1ap.KillRequest:
		e.kill(m)
	case *s1ap.UEContextReleaseCommand:
		e.release(m)
	case *s1ap.HandoverRequest:
		e.admit(m)
	case *s1ap.ErrorIndication, *s1ap.MMEStatusTransfer:
	case s1ap.UEAssociated:
		e.forUE(m)
	default:
		e.OnError(fmt.Errorf("the model does not handle %s", m.Name()))
	}
}

// cellNamed is one of the eNB's cells, which must be on air.
func (e *ENB) cellNamed(name string) *cell {
	return e.cells[slices.IndexFunc(e.cells, func(c *cell) bool { return c.Name == name })]
}

func (e *ENB) ecgi(c *air.Cell) s1ap.ECGI { return s1ap.ECGI{PLMN: e.PLMN, CellID: c.Identity} }
func (e *ENB) tai(c *air.Cell) s1ap.TAI   { return s1ap.TAI{PLMN: e.PLMN, TAC: c.TAC} }

// encode also traces the message, as an eNB's log would.
func (e *ENB) encode(c *air.Cell, m rrc.Message) []byte {
	pdu, err := rrc.Encode(m)
	if e.ok(err) {
		e.OnRRC(rrc.ChannelOf(m), c.Name, pdu)
	}
	return pdu
}
