package handset

import (
	"reflect"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/gad"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/prose"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
	"ltebench/internal/virtual/loop"
)

const (
	ownGroup = 1 // its ProSe Layer-2 Group ID
	// noPoolPeriod is how often it looks for a pool while it has none.
	noPoolPeriod = 320 * time.Millisecond
)

// sidelink is the state of direct communication and discovery (TS 24.334
// clauses 6.2.2.4 and 10.2.3, TS 36.331 clause 5.10).
type sidelink struct {
	radioCom        prose.RadioCom // as read at switch-on
	ownArea         *prose.Area    // nil while it knows of none that it is in
	leftArea        bool
	communicating   bool // for its user
	codes           []announcement
	sidelinkPackets []uint32 // the counters of loop mode D or E

	nextPacket, nextAnnouncement *loop.Timer
	informed                     *connection // which has had information
	information                  rrc.SidelinkUEInformation
}

type announcement struct {
	applicationID string
	code          prose.Code
	key           prose.DiscoveryKey
	until         time.Time // T4000
}

// resources is what the handset may use of a carrier.
type resources struct {
	carrier rf.EARFCN
	rrc.SidelinkPools
}

func (h *Handset) moveTo(position gad.Point) {
	if h.has(ignoresLocation) || h.ownArea != nil && h.has(keepsFirstArea) {
		return
	}
	var now *prose.Area
	for i, area := range h.radioCom.Areas {
		if now == nil && area.Polygon.Contains(position) || h.has(usesLastArea) {
			now = &h.radioCom.Areas[i]
		}
	}
	h.leftArea = h.leftArea || h.ownArea != nil && now != h.ownArea
	h.ownArea = now
	h.sidelinkChanged()
}

// ofCell has no pool to transmit in while the handset is connected, as the eNB gives no dedicated one.
func (h *Handset) ofCell(cell *air.Cell, discovery bool) (r resources) {
	if sib := cell.SidelinkPools(discovery); sib != nil {
		r = resources{air.UplinkOf(cell.EARFCN), *sib}
	}
	if h.connection != nil && cell == h.cell {
		r.Tx = nil
	}
	return r
}

// ofArea is the provisioned pools, unless they would disturb a cell. That cell's own then apply, if it has any.
func (h *Handset) ofArea(area *prose.Area) resources {
	if area == nil || !h.radioCom.Authorised {
		return resources{}
	}
	radio := area.Radio
	for _, cell := range h.Air.Cells() {
		if air.UplinkOf(cell.EARFCN) == radio.Carrier && h.suitable(cell) && !h.has(ignoresCellOnCarrier) {
			return h.ofCell(cell, false)
		}
	}
	return resources{radio.Carrier, rrc.SidelinkPools{Rx: radio.Pools, Tx: radio.Pools[:1]}}
}

// forCommunication is those of the area that it is in, or with the fault those of all.
func (h *Handset) forCommunication(everywhere Fault) (all []resources) {
	for i := range h.radioCom.Areas {
		if area := &h.radioCom.Areas[i]; area == h.ownArea || h.has(everywhere) {
			all = append(all, h.ofArea(area))
		}
	}
	return all
}

func (h *Handset) forDiscovery() resources {
	if h.cell == nil || !h.registered || !h.Air.Reaches(h.cell) {
		return resources{}
	}
	return h.ofCell(h.cell, true)
}

func (h *Handset) loopTransmits(mode nas.LoopMode) bool { return h.loops(mode) && h.closed.Transmit }
func (h *Handset) loopReceives(mode nas.LoopMode) bool  { return h.loops(mode) && !h.closed.Transmit }
func (h *Handset) wantsToTransmit() bool                { return h.communicating || h.loopTransmits(nas.LoopE) }

// announcements has one code of its own in loop mode D.
func (h *Handset) announcements() []announcement {
	h.codes = slices.DeleteFunc(h.codes, func(a announcement) bool { return time.Now().After(a.until) })
	if h.loopTransmits(nas.LoopD) {
		return []announcement{{code: prose.NewCode(h.home(), "", [20]byte{19: 1})}}
	}
	return h.codes
}

// sidelinkChanged follows a change of what the handset wants to send or to receive.
func (h *Handset) sidelinkChanged() {
	h.nextPacket.Stop()
	h.nextAnnouncement.Stop()
	h.inform()
	if h.communicating || h.loops(nas.LoopE) {
		h.nextPacket = h.inNextPeriod(h.ofArea(h.ownArea), h.transmit)
	}
	if len(h.announcements()) > 0 || h.loops(nas.LoopD) {
		h.nextAnnouncement = h.inNextPeriod(h.forDiscovery(), h.announce)
	}
}

func (h *Handset) inNextPeriod(r resources, act func()) *loop.Timer {
	period := noPoolPeriod
	if len(r.Tx) > 0 && r.Tx[0].Period > 0 {
		period = r.Tx[0].Period
	}
	return h.after(time.Until(h.Air.Start(h.Air.Now().NextPeriod(air.Subframe(period.Milliseconds())))), func() {
		act()
		h.Loop.Post(h.sidelinkChanged) // after the other timer, if that is due now too
	})
}

func (h *Handset) transmit() {
	if !h.wantsToTransmit() || h.outOfService && h.has(silentOutOfCoverage) || h.leftArea && h.has(stopsOnLeavingArea) {
		return
	}
	for _, r := range h.forCommunication(transmitsInEveryArea) {
		if len(r.Tx) > 0 {
			h.Air.Across(h, air.Sidelink{Carrier: r.carrier, PRB: r.Tx[0].PRBStart, Group: ownGroup, Data: []byte("push to talk")})
		}
	}
}

func (h *Handset) announce() {
	r, slot := h.forDiscovery(), time.Now()
	if len(r.Tx) == 0 || h.has(neverAnnounces) {
		return
	}
	counted := slot
	if h.has(countsUTCFrom1970) {
		counted = time.Date(1900, 1, 1, 0, 0, int(slot.Unix()), 0, time.UTC)
	}
	for _, a := range h.announcements() {
		if h.has(announcesWrongCode) {
			slices.Reverse(a.code[:])
		}
		h.Air.Across(h, air.Sidelink{Carrier: r.carrier, PRB: r.Tx[0].PRBStart, Discovery: true, Slot: slot, Data: prose.Announce(a.code, a.key, counted).Encode()})
	}
}

// inform tells a cell with SIB18 or SIB19 what has changed (TS 36.331 clause 5.10.2).
func (h *Handset) inform() {
	c := h.connection
	if c == nil || !c.secure || c.recovery != nil {
		return
	}
	if h.informed != c {
		h.informed, h.information = c, rrc.SidelinkUEInformation{}
	}
	var now rrc.SidelinkUEInformation
	if area := h.ownArea; area != nil && h.cell.SidelinkPools(false) != nil {
		if h.loopReceives(nas.LoopE) {
			now.CommRxFrequency = &area.Radio.Carrier
		}
		if h.wantsToTransmit() {
			now.CommTxFrequency, now.Destinations = &area.Radio.Carrier, []uint32{ownGroup}
		}
	}
	if h.cell.SidelinkPools(true) != nil {
		now.DiscRxInterest, now.DiscTxResources = h.loopReceives(nas.LoopD), uint8(min(len(h.announcements()), 63))
	}
	if !reflect.DeepEqual(now, h.information) {
		h.information = now
		h.sendRRC(&now)
	}
}

// HearSidelink implements air.SidelinkUE. Only the test loops do anything with what they receive.
func (h *Handset) HearSidelink(s air.Sidelink) {
	hears := func(r resources) bool { return s.In(r.carrier, r.Rx) }
	switch {
	case s.Discovery && h.loopReceives(nas.LoopD) && hears(h.forDiscovery()):
		if d, err := prose.DecodeDiscovery(s.Data); err == nil {
			h.countSidelink(slices.Index(h.closed.AppCodes, d.Code.LowBits()))
		}
	case s.Discovery, !h.loopReceives(nas.LoopE), h.outOfService && h.has(deafOutOfCoverage), h.leftArea && h.has(noReceptionInNewArea):
	case slices.ContainsFunc(h.forCommunication(receivesInEveryArea), hears):
		h.countSidelink(slices.Index(h.closed.Destinations, uint8(s.Group)))
	}
}

// countSidelink takes a place in the monitor list, or -1.
func (h *Handset) countSidelink(entry int) {
	if entry < 0 {
		entry = len(h.sidelinkPackets) - 1
	}
	h.sidelinkPackets[entry]++
}

// answerProSeControl does what TS 36.509 adds for loop modes D and E, after the loop itself has changed.
func (h *Handset) answerProSeControl(m nas.Message) nas.Message {
	switch m := m.(type) {
	case *nas.UpdateLocation:
		h.moveTo(m.Point)
	case *nas.CloseTestLoop:
		h.sidelinkPackets, h.leftArea = make([]uint32, len(m.AppCodes)+len(m.Destinations)+1), false
		h.sidelinkChanged()
	case *nas.OpenTestLoop, *nas.DeactivateTestMode:
		h.sidelinkChanged()
	case *nas.ProSeCounterRequest:
		switch {
		case h.has(noPacketCounter):
		case h.loops(nas.LoopD):
			return &nas.ProSeCounterResponse{PSDCH: h.sidelinkPackets}
		case h.loops(nas.LoopE):
			return &nas.ProSeCounterResponse{PSCCH: h.sidelinkPackets, STCH: h.sidelinkPackets}
		}
	}
	return nil
}
