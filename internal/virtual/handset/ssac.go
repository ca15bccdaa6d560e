package handset

import (
	"time"

	"ltebench/internal/proto/rrc"
	"ltebench/internal/virtual/imsclient"
	"ltebench/internal/virtual/loop"
)

// ssac is the state of service specific access control (TS 24.173 clause J.2.1.1).
type ssac struct {
	tx, ty *loop.Timer // the back-off of video, and of voice
	// These are for faults.
	lastBroadcast rrc.AccessControl
	firstDraw     *float64
}

// admitsCall decides on a call that the user asks for, and tells NAS of one that goes ahead.
func (h *Handset) admitsCall(call imsclient.Call) bool {
	if h.stoppedByDataOff(call) && !h.has(dialsWithDataOff) || !h.passesSSAC(call) {
		return false
	}
	if h.has(acBarsConnectedCalls) && h.connection != nil && h.common.Access.Data != nil || h.has(noEmergencyCallWithDataOff) && call.Emergency && h.dataIsOff() {
		return false
	}
	h.noteStart(call)
	return true
}

func (h *Handset) passesSSAC(call imsclient.Call) bool {
	if h.cell == nil || call.Emergency && !h.has(ssacBarsEmergency) || h.onUTRAN() && !h.has(ssacInUTRAN) {
		return true
	}
	if !h.onUTRAN() {
		h.lastBroadcast = h.common.Access
	}
	if cell := h.common.Access; h.has(skipOverridesSSAC) && (call.Video && cell.SkipVideo || !call.Video && cell.SkipVoice) {
		return true
	}
	// A video call that passes its own check skips that of voice.
	timer, barring := &h.ty, h.lastBroadcast.SSACVoice
	if call.Video && !h.has(ssacTakesVideoForVoice) || !call.Video && h.has(ssacTakesVoiceForVideo) {
		timer, barring = &h.tx, h.lastBroadcast.SSACVideo
	}
	if !h.has(ssacBarsSpecialClasses) {
		barring = h.applying(barring)
	}
	switch {
	case barring == nil && h.has(ssacBarsWithoutIE):
		return false
	case (*timer).Pending(), h.has(ssacHasOneTimer) && (h.tx.Pending() || h.ty.Pending()):
		return false
	case barring == nil, h.has(ignoresSSAC), h.drawForSSAC() < float64(barring.Percent)/100:
		return true
	}
	share := 0.7 + 0.6*h.draw()
	switch {
	case h.has(shortSSACBackOff):
		share -= 0.4
	case h.has(longSSACBackOff):
		share += 0.4
	case h.has(constantSSACBackOff):
		share = 1
	}
	*timer = h.after(time.Duration(share*float64(barring.Time)), func() {})
	h.callRejected = true
	return false
}

func (h *Handset) drawForSSAC() float64 {
	draw := h.draw()
	if h.firstDraw == nil {
		h.firstDraw = &draw
	}
	switch {
	case h.has(ssacDrawsOnce):
		return *h.firstDraw
	case h.has(ssacDrawsLow):
		return draw / 2
	}
	return draw
}

func (h *Handset) stopSSAC() {
	if !h.has(keepsSSACTimers) {
		h.tx.Stop()
		h.ty.Stop()
	}
}
