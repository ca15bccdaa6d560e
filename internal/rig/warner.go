package rig

import (
	"context"

	"ltebench/internal/network/core"
	"ltebench/internal/proto/cbs"
	"ltebench/internal/rigapi"
)

// warner broadcasts warnings through the core.
type warner struct{ *assembly }

func (w *warner) NextSerial() (uint16, error)        { return w.usim.nextSerial() }
func (w *warner) Announce(ctx context.Context) error { return w.core.PageOther(ctx) }

func (w *warner) Broadcast(ctx context.Context, warning rigapi.Warning) error {
	coded, err := codeWarning(warning)
	if err != nil {
		return err
	}
	// An eNB confirms a warning that it already has, and does not page for it again.
	if err := w.radio.kill(ctx); err != nil {
		return err
	}
	w.radio.live = &warning
	return w.core.WriteReplaceWarning(ctx, coded)
}

// kill ends the warning that Broadcast put on air, if there is one.
func (r *radio) kill(ctx context.Context) error {
	w := r.live
	if r.live = nil; w == nil {
		return nil
	}
	return r.core.Kill(ctx, w.MessageID, w.SerialNumber)
}

func codeWarning(w rigapi.Warning) (core.Warning, error) {
	dcs := cbs.DCSFor(w.Text)
	pages, err := cbs.Paginate(w.Text, dcs)
	if err != nil {
		return core.Warning{}, err
	}
	coded := core.Warning{MessageID: w.MessageID, SerialNumber: w.SerialNumber, DCS: uint8(dcs), Data: cbs.EncodeData(pages)}
	coded.Concurrent = cbs.MessageID(w.MessageID).IsCMAS() // as TS 23.041 has it for CMAS
	if id := cbs.MessageID(w.MessageID); id.IsETWS() {
		// The first five identifiers are in the order of the warning types.
		octets := cbs.WarningType{Type: cbs.Disaster(id - cbs.ETWSEarthquake), UserAlert: true, Popup: true}.Octets()
		coded.Type = new(uint16(octets[0])<<8 | uint16(octets[1]))
	}
	return coded, nil
}
