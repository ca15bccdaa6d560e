package core_test

import (
	"context"
	"testing"
	"time"

	"ltebench/internal/network/core"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/results/journal"
)

func TestTestMode(t *testing.T) {
	play(t, scenario{"in each attach, until it is unset", nil, func(r *rig) {
		for _, unset := range []func() error{func() error { return r.SetTestMode(r.Context(), nil) }, func() error { return r.Forget(r.Context()) }} {
			r.ok(r.SetTestMode(r.Context(), new(nas.LoopC)))
			for range 2 {
				pdn := pdnRequest()
				pdn.ESMInformationTransfer = true
				r.connect(r.attachRequest(pdn))
				r.secure()
				r.up(&nas.ESMInformationResponse{ESMHeader: down[*nas.ESMInformationRequest](r).ESMHeader})
				equal(r, "mode", down[*nas.ActivateTestMode](r).Mode, nas.LoopC)
				asked := time.Now()
				r.up(&nas.ActivateTestModeComplete{})
				r.finishAttach()
				equal(r, "delay", time.Since(asked), 0)
				r.idle()
			}
			r.ok(unset())
			r.attachAndIdle()
		}
	}}, scenario{"a UE without it still attaches", nil, func(r *rig) {
		r.ok(r.SetTestMode(r.Context(), new(nas.LoopA)))
		r.connect(r.attachRequest(pdnRequest()))
		r.secure()
		down[*nas.ActivateTestMode](r)
		r.finishAttach()
		r.enb.quiet()
	}}, scenario{"the counter", nil, func(r *rig) {
		r.is(r.SendTestControl(r.Context(), &nas.MBMSCounterRequest{}), core.ErrUEState)
		r.attach()
		r.ok(r.SendTestControl(r.Context(), &nas.CloseTestLoop{Mode: nas.LoopC, LCID: 1}))
		equal(r, "LCID", down[*nas.CloseTestLoop](r).LCID, 1)
		r.up(&nas.MBMSCounterResponse{Packets: 12})
		equal(r, "packets", r.last("UE TEST LOOP MODE C MBMS PACKET COUNTER RESPONSE").Fields["packets"], journal.Number(12))
		r.upWith(r.encode(&nas.MBMSCounterResponse{}))
		equal(r, "unprotected", r.last("UE TEST LOOP MODE C MBMS PACKET COUNTER RESPONSE").Fields["discarded"], journal.Bool(true))
		r.idle()
		r.is(r.SendTestControl(r.Context(), &nas.MBMSCounterRequest{}), core.ErrUEState)
	}}, scenario{"bad requests", nil, func(r *rig) {
		r.attach()
		r.benchFailure(r.SetTestMode(r.Context(), new(nas.LoopMode(9))), "A to E")
		r.benchFailure(r.SendTestControl(r.Context(), &nas.CloseTestLoop{Mode: nas.LoopC, MCH: 15}), "MCH")
		for _, m := range []nas.Message{nil, &nas.DetachAccept{}, &nas.OpenTestLoopComplete{}} {
			r.benchFailure(r.SendTestControl(r.Context(), m), "TS 36.509")
		}
		r.enb.quiet()
	}}, scenario{"the gateway leaves a closed loop alone", nil, func(r *rig) {
		h := r.attachHost()
		r.ok(r.SendTestControl(r.Context(), &nas.CloseTestLoop{Mode: nas.LoopB}))
		down[*nas.CloseTestLoop](r)
		time.Sleep(time.Second)
		for len(h.downlink) > 0 {
			<-h.downlink
		}
		ping := func() error {
			ctx, cancel := context.WithTimeout(r.Context(), time.Second)
			defer cancel()
			_, err := h.Ping(ctx, gateway.IPv4())
			return err
		}
		h.send(gtpu.Packet{Type: gtpu.TypeGPDU, TEID: h.uplink, Payload: ipstack.RouterSolicitation(ipstack.LinkLocal([8]byte{7: 5}))})
		r.is(ping(), context.DeadlineExceeded)
		equal(r, "packets into the loop", len(h.downlink), 0)
		r.up(&nas.OpenTestLoopComplete{})
		time.Sleep(time.Second)
		equal(r, "advertisements", len(h.downlink), 1)
		r.ok(ping())
	}})
}
