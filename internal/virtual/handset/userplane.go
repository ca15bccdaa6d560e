package handset

import (
	"time"

	"ltebench/internal/network/ipstack"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/air"
)

const maxWaiting = 64 // uplink packets, while it asks for service

// userPlane carries IP between the handset's stack and its default bearer.
type userPlane struct {
	waiting          [][]byte
	resumed          bool // it has asked for service since it attached
	received         int
	downBusy, upBusy time.Time
}

func (h *Handset) sendPacket(packet []byte) {
	switch {
	case len(h.bearers) == 0:
	case h.connection.carries(h.bearers[0]):
		h.throttle(slowUplink, 200e3, &h.upBusy, packet, func() {
			if len(h.bearers) > 0 && h.connection.carries(h.bearers[0]) {
				h.Air.Up(h.cell, air.Frame{RNTI: h.connection.rnti, Bearer: h.bearers[0], Data: packet})
			}
		})
	case len(h.waiting) < maxWaiting:
		h.waiting = append(h.waiting, packet)
		h.requestService(rrc.MOData)
	}
}

func (h *Handset) chatter() {
	h.after(3*time.Second, func() {
		h.sendPacket(ipstack.RouterSolicitation(ipstack.LinkLocal(h.interfaceID)))
		h.chatter()
	})
}

// bearersUp also completes a service request (TS 24.301 clause 5.6.1.4).
func (h *Handset) bearersUp() {
	if h.registered && !h.updateDue {
		h.procedure.Stop()
	}
	waiting := h.waiting
	h.waiting = nil
	h.unanswered = 0
	h.reportDataOff()
	h.reviewIMS()
	for _, packet := range waiting {
		h.sendPacket(packet)
	}
}

func (h *Handset) receivePacket(bearer uint8, packet []byte) {
	h.received++
	if !h.connection.carries(bearer) || h.has(dropsPackets) && h.received%5 == 0 || h.has(noBearerAfterIdle) && h.resumed {
		return
	}
	if h.receiveForIMS(bearer, packet) {
		return
	}
	if prefix, ok := ipstack.AdvertisedPrefix(packet); ok {
		h.offeredDHCP = ipstack.AdvertisesDHCP(packet)
		h.autoconfigure(ipstack.WithInterfaceID(prefix, h.interfaceID))
		return
	} else if h.mobileNode != nil && h.mobileNode.Receive(packet) {
		return
	}
	h.throttle(slowDownlink, 300e3, &h.downBusy, packet, func() { h.stack.Inject(packet) })
}

// throttle passes a packet on at once, or at the rate that a fault allows.
func (h *Handset) throttle(f Fault, bitsPerSecond float64, busy *time.Time, packet []byte, pass func()) {
	if !h.has(f) {
		pass()
		return
	}
	if wait := max(time.Until(*busy), 0); wait < time.Second {
		wait += time.Duration(float64(8*len(packet)) / bitsPerSecond * float64(time.Second))
		*busy = time.Now().Add(wait)
		h.after(wait, pass)
	}
}
