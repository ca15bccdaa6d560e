package core_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"net"
	"net/netip"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/network/core"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
)

// move is one S1 handover, step by step, from the eNBs' side.
type move struct {
	*rig
	source, target *enb
	old, new       s1ap.UEIDs
	direct         bool
	request        *s1ap.HandoverRequest
}

// The targets' TEIDs are these plus the bearer's identity.
const (
	targetTEID     = 200
	forwardingTEID = 300
)

func (r *rig) moveTo(target *enb) *move {
	return &move{rig: r, source: r.enb, target: target, old: r.ue.ids}
}

// attachedMove returns the handover of an attached UE to eNB 2, in another tracking area.
func (r *rig) attachedMove() *move {
	r.attach()
	return r.moveTo(r.startENB(2, 2))
}

func (m *move) required() *s1ap.HandoverRequired {
	return &s1ap.HandoverRequired{
		UEIDs: m.old, Cause: s1ap.CauseHandoverDesirable, DirectForwarding: m.direct,
		Target:    s1ap.Target{ENB: s1ap.GlobalENBID{PLMN: m.config.PLMN, ID: m.target.id}, TAI: m.target.tai()},
		Container: must(s1ap.SourceToTarget{RRC: []byte{0, 0}, TargetCell: m.target.ecgi(), SourceCell: m.source.ecgi()}.Encode())(m.rig),
	}
}

func (m *move) ask() *move {
	m.Helper()
	m.source.send(m.required())
	m.request = next[*s1ap.HandoverRequest](m.target)
	equal(m.rig, "container", m.request.Container, m.required().Container)
	m.new = s1ap.UEIDs{MMEUEID: m.request.MMEUEID, ENBUEID: m.old.ENBUEID + 50}
	return m
}

// admit acknowledges every bearer but those refused.
func (m *move) admit(refused ...uint8) {
	ack := &s1ap.HandoverRequestAcknowledge{UEIDs: m.new, Container: must(s1ap.TargetToSource{RRC: []byte{0, 0x19, 0, 0, 0}}.Encode())(m.rig)}
	for _, erab := range m.request.ERABs {
		equal(m.rig, "uplink tunnel", erab.Tunnel, m.ue.uplinks[erab.ID])
		if !slices.Contains(refused, erab.ID) {
			ack.ERABs = append(ack.ERABs, s1ap.ERABAdmitted{
				ID: erab.ID, Tunnel: s1ap.Tunnel{Address: m.target.address, TEID: targetTEID + uint32(erab.ID)},
				Forwarding: s1ap.Forwarding{Downlink: &s1ap.Tunnel{Address: m.target.address, TEID: forwardingTEID + uint32(erab.ID)}},
			})
		}
	}
	m.target.send(ack)
}

func (m *move) command(refused ...uint8) *s1ap.HandoverCommand {
	m.Helper()
	m.admit(refused...)
	command := next[*s1ap.HandoverCommand](m.source)
	equal(m.rig, "ids", command.UEIDs, m.old)
	return command
}

func (m *move) arrive() {
	m.target.send(&s1ap.HandoverNotify{UEIDs: m.new, ECGI: m.target.ecgi(), TAI: m.target.tai()})
	m.enb, m.ue.ids = m.target, m.new
	synctest.Wait()
}

func (e *enb) releases(ids s1ap.UEIDs, cause s1ap.Cause) {
	e.r.Helper()
	command := next[*s1ap.UEContextReleaseCommand](e)
	equal(e.r, "released", []any{command.MMEUEID, command.Cause}, []any{ids.MMEUEID, cause})
	if command.ENBUEID != nil {
		equal(e.r, "eNB UE S1AP ID", *command.ENBUEID, ids.ENBUEID)
	}
	e.send(&s1ap.UEContextReleaseComplete{UEIDs: ids})
}

func (m *move) finish() {
	m.Helper()
	m.arrive()
	m.source.releases(m.old, s1ap.CauseSuccessfulHandover)
}

func (m *move) all() *move {
	m.Helper()
	m.ask().command()
	m.finish()
	return m
}

func (m *move) refused(cause s1ap.Cause) {
	m.Helper()
	equal(m.rig, "failure", *next[*s1ap.HandoverPreparationFailure](m.source), s1ap.HandoverPreparationFailure{UEIDs: m.old, Cause: cause})
}

// reachable checks that NAS goes both ways through the UE's present eNB.
func (r *rig) reachable() {
	r.Helper()
	r.up(r.updateRequest(nas.PeriodicUpdating))
	down[*nas.TrackingAreaUpdateAccept](r)
}

// wantHop checks the nth NH against annex A.4 of TS 33.401, spelt out.
func (r *rig) wantHop(got s1ap.SecurityContext, n int) {
	r.Helper()
	nh := r.ue.keNB.Bytes()
	for range n {
		h := hmac.New(sha256.New, r.ue.kasme.Bytes())
		h.Write(slices.Concat([]byte{0x12}, nh, []byte{0, 32}))
		nh = h.Sum(nil)
	}
	equal(r, "security context", got, s1ap.SecurityContext{NCC: uint8(n % 8), NH: [32]byte(nh)})
	for _, e := range r.journal.After(0) {
		if e.Message != nil && bytes.Contains(slices.Concat(e.Message.PDU, e.Message.Deciphered), nh) {
			r.Errorf("the journal's %s holds the key", e.Message.Name)
		}
	}
}

func TestHandover(t *testing.T) {
	play(t, scenario{"with a tracking area update", nil, func(r *rig) {
		m := r.attachedMove().ask()
		m.command()
		status := must(s1ap.StatusTransfer{Bearers: []s1ap.BearerStatus{{ID: 5, Uplink: s1ap.PDCPCount{SN: 9}}}}.Encode())(r)
		m.source.send(&s1ap.ENBStatusTransfer{UEIDs: m.old, Container: status})
		equal(r, "status", *next[*s1ap.MMEStatusTransfer](m.target), s1ap.MMEStatusTransfer{UEIDs: m.new, Container: status})
		equal(r, "cell", r.state().Cell, "1")
		m.finish()
		equal(r, "cell", r.state().Cell, "2")
		for cell, names := range map[string][]string{
			"1": {"HandoverRequired", "HandoverCommand", "ENBStatusTransfer", "UEContextReleaseCommand", "UEContextReleaseComplete"},
			"2": {"HandoverRequest", "HandoverRequestAcknowledge", "MMEStatusTransfer", "HandoverNotify"},
		} {
			for _, name := range names {
				equal(r, "cell of "+name, r.last(name).Cell, cell)
			}
		}
		r.up(r.updateRequest(nas.TAUpdating))
		equal(r, "tracking area", down[*nas.TrackingAreaUpdateAccept](r).TAIList[0].TAC, 2)
		r.up(&nas.TrackingAreaUpdateComplete{})
		m.target.quiet()
		r.wantState(true, true)
		r.idle()
		r.backInService()
		m.source.quiet()
	}}, scenario{"the key chain goes round, and starts again with each connection", nil, func(r *rig) {
		r.attach()
		enbs := []*enb{r.enb, r.startENB(2, 2)}
		for n := 2; n < 12; n++ {
			r.wantHop(r.moveTo(enbs[(n+1)%2]).all().request.SecurityContext, n)
			r.reachable()
		}
		r.idle()
		r.backInService()
		r.wantHop(r.moveTo(enbs[1]).all().request.SecurityContext, 2)
	}}, scenario{"back before the source is released", nil, func(r *rig) {
		there := r.attachedMove().ask()
		there.command()
		there.arrive()
		back := r.moveTo(there.source).ask()
		if back.new.MMEUEID == there.old.MMEUEID {
			r.Error("the eNB still knows that id")
		}
		back.command()
		back.arrive()
		there.source.releases(there.old, s1ap.CauseSuccessfulHandover)
		back.source.releases(back.old, s1ap.CauseSuccessfulHandover)
		r.reachable()
	}}, scenario{"over S1 within one eNB", nil, func(r *rig) {
		r.attach()
		r.moveTo(r.enb).all().reachable()
	}}, scenario{"a cell change that the eNB keeps to itself", nil, func(r *rig) {
		r.attach()
		r.enb.id = 7
		r.reachable()
		equal(r, "cell", r.state().Cell, "7")
	}}, scenario{"the source's last messages come late", nil, func(r *rig) {
		m := r.attachedMove().ask()
		m.command()
		m.arrive()
		m.source.send(&s1ap.ENBStatusTransfer{UEIDs: m.old, Container: must(s1ap.StatusTransfer{Bearers: []s1ap.BearerStatus{{ID: 5}}}.Encode())(r)})
		equal(r, "ids", next[*s1ap.MMEStatusTransfer](m.target).UEIDs, m.new)
		m.source.send(&s1ap.UplinkNASTransport{UEIDs: m.old, NAS: r.protect(r.updateRequest(nas.PeriodicUpdating)), ECGI: m.source.ecgi(), TAI: m.source.tai()})
		down[*nas.TrackingAreaUpdateAccept](r)
		equal(r, "cells", []string{r.last("TRACKING AREA UPDATE REQUEST").Cell, r.state().Cell}, []string{"1", "2"})
	}}, scenario{"a bearer is not admitted", nil, func(r *rig) {
		m := r.attachedMove()
		_, erab := r.addBearer(7)
		id := erab.ID
		equal(r, "released", m.ask().command(id).Released[0].ID, id)
		r.wantBearers(5, id)
		m.finish()
		r.wantBearers(5)
		m.target.quiet()
	}}, scenario{"a bearer ends on the way", nil, func(r *rig) {
		m := r.attachedMove()
		_, erab := r.addBearer(7)
		id := erab.ID
		m.ask().command()
		m.source.send(&s1ap.ERABReleaseIndication{UEIDs: m.old, ERABs: []s1ap.ERABCause{{ID: id}}})
		r.wantBearers(5)
		m.finish()
		r.releaseERABs(id)
	}})
}

func TestSignallingDuringHandover(t *testing.T) {
	play(t, scenario{"NAS waits, behind what the source gives back", nil, func(r *rig) {
		m := r.attachedMove()
		r.ok(r.SendTestControl(r.Context(), &nas.MBMSCounterRequest{}))
		crossed := next[*s1ap.DownlinkNASTransport](m.source)
		m.ask()
		r.up(r.updateRequest(nas.PeriodicUpdating))
		m.source.send(&s1ap.NASNonDeliveryIndication{UEIDs: m.old, NAS: crossed.NAS, Cause: s1ap.CauseS1HandoverTriggered})
		time.Sleep(2 * time.Second)
		m.command()
		done := r.start(func() error { return r.SendTestControl(r.Context(), &nas.OpenTestLoop{}) })
		synctest.Wait()
		m.finish()
		down[*nas.MBMSCounterRequest](r)
		down[*nas.TrackingAreaUpdateAccept](r)
		down[*nas.OpenTestLoop](r)
		r.ok(done())
	}}, scenario{"a bearer's set-up is repeated at the target", nil, func(r *rig) {
		m := r.attachedMove()
		done := r.start(func() error { _, err := r.ActivateBearer(r.Context(), 7); return err })
		id := next[*s1ap.ERABSetupRequest](m.source).ERABs[0].ID
		equal(r, "bearers", len(m.ask().request.ERABs), 1)
		m.source.send(&s1ap.ERABSetupResponse{UEIDs: m.old, Failed: []s1ap.ERABCause{{ID: id, Cause: s1ap.CauseS1HandoverTriggered}}})
		synctest.Wait()
		m.command()
		m.finish()
		setUpERAB[*nas.ActivateDedicatedBearerRequest](r)
		r.ok(done())
		r.up(&nas.ActivateDedicatedBearerAccept{ESMHeader: nas.ESMHeader{EBI: id}})
		r.wantBearers(5, id)
	}}, scenario{"a release frees both eNBs", nil, func(r *rig) {
		m := r.attachedMove().ask()
		done := r.start(func() error { return r.Release(r.Context()) })
		m.source.releases(m.old, s1ap.CauseNormalRelease)
		m.admit()
		m.target.releases(m.new, s1ap.CauseHandoverCancelled)
		r.ok(done())
		r.backInService()
		m.target.quiet()
	}}, scenario{"the UE turns up on a new connection", nil, func(r *rig) {
		m := r.attachedMove().ask()
		m.command()
		r.requestService()
		m.target.releases(m.new, s1ap.CauseHandoverCancelled)
		m.source.releases(m.old, s1ap.CauseNormalRelease)
		r.setUpContext()
		r.reachable()
	}})
}

func TestHandoverFailures(t *testing.T) {
	// stays runs a failure after which the UE is still at the source, and can then move with that NH.
	stays := func(name string, hop int, fail func(*move)) scenario {
		return scenario{name, nil, func(r *rig) {
			m := r.attachedMove()
			fail(m)
			m.source.quiet()
			r.reachable()
			r.wantHop(r.moveTo(r.startENB(3, 1)).all().request.SecurityContext, hop)
		}}
	}
	cancel := func(m *move) {
		m.source.send(&s1ap.HandoverCancel{UEIDs: m.old, Cause: s1ap.CauseHandoverCancelled})
		next[*s1ap.HandoverCancelAcknowledge](m.source)
	}
	lose := func(e *enb) {
		e.r.ok(e.link.Close())
		e.r.wantTrouble("lost")
	}
	play(t, stays("an unknown target", 2, func(m *move) {
		m.target.id = 9
		m.source.send(m.required())
		m.refused(s1ap.CauseUnknownTarget)
	}), stays("another technology", 2, func(m *move) {
		required := m.required()
		required.Type = 3 // utrantolte
		m.source.send(required)
		m.refused(s1ap.CauseTargetNotAllowed)
	}), stays("the target keeps refusing", 2, func(m *move) {
		for range 9 {
			m.target.send(&s1ap.HandoverFailure{MMEUEID: m.ask().new.MMEUEID, Cause: s1ap.CauseNoRadioResourcesInTarget})
			m.refused(s1ap.CauseNoRadioResourcesInTarget)
		}
		equal(m.rig, "cell", m.last("HandoverFailure").Cell, "2")
		m.target.quiet()
	}), stays("the target is silent", 2, func(m *move) {
		m.ask().refused(s1ap.CauseFailureInTarget)
		m.target.releases(m.new, s1ap.CauseHandoverCancelled)
	}), stays("no default bearer is admitted", 2, func(m *move) {
		m.addBearer(7)
		m.ask().admit(5)
		m.refused(s1ap.CauseFailureInTarget)
		m.target.releases(m.new, s1ap.CauseHandoverCancelled)
	}), stays("asked twice, then cancelled", 2, func(m *move) {
		m.ask().source.send(m.required())
		m.refused(s1ap.CauseInteractionWithOtherProcedure)
		cancel(m)
		m.target.releases(m.new, s1ap.CauseHandoverCancelled)
	}), stays("the UE re-establishes at the source", 3, func(m *move) {
		m.ask().command()
		cancel(m)
		m.target.send(&s1ap.HandoverNotify{UEIDs: m.new, ECGI: m.target.ecgi(), TAI: m.target.tai()})
		m.target.releases(m.new, s1ap.CauseHandoverCancelled)
	}), stays("the target is lost before it answers", 2, func(m *move) {
		lose(m.ask().target)
		m.refused(s1ap.CauseFailureInTarget)
	}), stays("the target is lost after the command", 3, func(m *move) {
		m.ask().command()
		lose(m.target)
		cancel(m)
	}), scenario{"the source is lost before the command", nil, func(r *rig) {
		m := r.attachedMove().ask()
		lose(m.source)
		m.target.releases(m.new, s1ap.CauseHandoverCancelled)
		r.wantState(true, false)
	}}, scenario{"the source is lost after the command", nil, func(r *rig) {
		m := r.attachedMove().ask()
		m.command()
		lose(m.source)
		m.arrive()
		m.target.quiet()
		r.reachable()
		r.idle()
	}}, scenario{"both are lost", nil, func(r *rig) {
		m := r.attachedMove().ask()
		m.command()
		lose(m.source)
		lose(m.target)
		r.wantState(true, false)
	}}, scenario{"the source is lost, and the UE never arrives", nil, func(r *rig) {
		m := r.attachedMove().ask()
		m.command()
		lose(m.source)
		m.target.releases(m.new, s1ap.CauseHandoverCancelled)
		r.wantState(true, false)
	}}, scenario{"the source misses the UE that it sent away", nil, func(r *rig) {
		m := r.attachedMove().ask()
		m.command()
		m.source.send(&s1ap.UEContextReleaseRequest{UEIDs: m.old, Cause: s1ap.CauseRadioConnectionLost})
		m.source.releases(m.old, s1ap.CauseRadioConnectionLost)
		m.arrive()
		m.source.quiet()
		r.reachable()
	}}, scenario{"the UE never arrives", nil, func(r *rig) {
		m := r.attachedMove()
		for _, sourceAsks := range []bool{true, false} {
			m = r.moveTo(m.target).ask()
			m.command()
			if sourceAsks {
				m.source.send(&s1ap.UEContextReleaseRequest{UEIDs: m.old, Cause: s1ap.CauseRelocationTimeout})
			}
			m.source.releases(m.old, s1ap.CauseRelocationTimeout)
			m.target.releases(m.new, s1ap.CauseHandoverCancelled)
			r.backInService()
		}
	}})
}

// datagram is the next that socket gets, or nil.
func (r *rig) datagram(socket net.PacketConn) []byte {
	buffer := make([]byte, 2000)
	r.ok(socket.SetReadDeadline(time.Now().Add(10 * time.Millisecond)))
	n, _, err := socket.ReadFrom(buffer)
	if err != nil {
		return nil
	}
	return buffer[:n]
}

func (r *rig) wantGTPU(socket net.PacketConn, kind gtpu.Type, teid uint32) {
	r.Helper()
	p := must(gtpu.Parse(r.datagram(socket)))(r)
	equal(r, "type and TEID", []any{p.Type, p.TEID}, []any{kind, teid})
}

// sockets opens S1-U at both ends, once the Router Advertisement has gone.
func (m *move) sockets() (source, target net.PacketConn) {
	synctest.Wait()
	source = m.openS1U()
	m.enb = m.target
	target = m.openS1U()
	m.enb = m.source
	return source, target
}

func (r *rig) sendDown() {
	_, err := r.Ping(r.Context(), core.IPv4, time.Millisecond)
	r.is(err, core.ErrNoReply)
}

func TestUserPlaneInHandover(t *testing.T) {
	play(t, scenario{"direct forwarding, and the path switch", nil, func(r *rig) {
		m := r.attachedMove()
		source, target := m.sockets()
		m.direct = true
		equal(r, "forwarding", *m.ask().command().Forwarding[0].Forwarding.Downlink, s1ap.Tunnel{Address: m.target.address, TEID: forwardingTEID + 5})
		r.sendDown()
		m.arrive()
		r.sendDown()
		r.wantGTPU(source, gtpu.TypeGPDU, 105)
		r.wantGTPU(source, gtpu.TypeEndMarker, 105)
		r.wantGTPU(target, gtpu.TypeGPDU, targetTEID+5)
		equal(r, "more on the old path", r.datagram(source), nil)
		equal(r, "messages to the source while it forwards", len(m.source.received), 0)
	}}, scenario{"indirect forwarding", nil, func(r *rig) {
		m := r.attachedMove()
		source, target := m.sockets()
		relay := m.ask().command().Forwarding[0].Forwarding.Downlink
		forward := func(datagram []byte) []byte {
			must(source.WriteTo(datagram, net.UDPAddrFromAddrPort(netip.AddrPortFrom(relay.Address, gtpu.Port))))(r)
			return r.datagram(target)
		}
		withPDCPNumber := func(teid uint32) []byte {
			return []byte{0x34, 0xff, 0, 9, 0, 0, byte(teid >> 8), byte(teid), 0, 0, 0, 0xc0, 1, 0, 42, 0, 0x45}
		}
		marker := func(teid uint32) []byte {
			return must(gtpu.Packet{Type: gtpu.TypeEndMarker, TEID: teid}.Append(nil))(r)
		}
		equal(r, "data", forward(withPDCPNumber(relay.TEID)), withPDCPNumber(forwardingTEID+5))
		m.arrive()
		equal(r, "marker", forward(marker(relay.TEID)), marker(forwardingTEID+5))
		m.source.releases(m.old, s1ap.CauseSuccessfulHandover)
		synctest.Wait()
		equal(r, "after the release", forward(marker(relay.TEID)), nil)
	}})
}

func (m *move) switchPath(bearers ...uint8) {
	m.new = s1ap.UEIDs{MMEUEID: m.old.MMEUEID, ENBUEID: m.old.ENBUEID + 50}
	request := &s1ap.PathSwitchRequest{ENBUEID: m.new.ENBUEID, SourceMMEUEID: m.old.MMEUEID, ECGI: m.target.ecgi(), TAI: m.target.tai()}
	for _, id := range bearers {
		request.ERABs = append(request.ERABs, s1ap.ERABSetup{ID: id, Tunnel: s1ap.Tunnel{Address: m.target.address, TEID: targetTEID + uint32(id)}})
	}
	m.target.send(request)
}

func TestPathSwitch(t *testing.T) {
	play(t, scenario{"then a handover over S1", nil, func(r *rig) {
		m := r.attachedMove()
		r.addBearer(7)
		source, target := m.sockets()
		r.ok(r.SendTestControl(r.Context(), &nas.MBMSCounterRequest{}))
		m.source.send(&s1ap.NASNonDeliveryIndication{UEIDs: m.old, NAS: next[*s1ap.DownlinkNASTransport](m.source).NAS, Cause: s1ap.CauseX2HandoverTriggered})
		synctest.Wait()
		r.ok(r.SendTestControl(r.Context(), &nas.OpenTestLoop{}))
		m.switchPath(5, 9)
		ack := next[*s1ap.PathSwitchRequestAcknowledge](m.target)
		equal(r, "acknowledge", []any{ack.UEIDs, ack.Released[0].ID, r.last(ack.Name()).Cell}, []any{m.new, 9, "2"})
		r.wantHop(ack.SecurityContext, 2)
		r.enb, r.ue.ids = m.target, m.new
		down[*nas.MBMSCounterRequest](r)
		down[*nas.OpenTestLoop](r)
		r.wantBearers(5)
		r.sendDown()
		r.wantGTPU(source, gtpu.TypeEndMarker, 105)
		r.wantGTPU(target, gtpu.TypeGPDU, targetTEID+5)
		r.wantHop(r.moveTo(m.source).all().request.SecurityContext, 3)
	}}, scenario{"refused", nil, func(r *rig) {
		m := r.attachedMove()
		refused := func(cause s1ap.Cause) { equal(r, "cause", next[*s1ap.PathSwitchRequestFailure](m.target).Cause, cause) }
		m.switchPath(5, 5)
		refused(s1ap.CauseMultipleERABIDInstances)
		r.reachable()
		m.switchPath(6)
		refused(s1ap.CauseFailureInTarget)
		m.source.releases(m.old, s1ap.CauseDetach)
		r.wantState(false, false)
		m.switchPath(5)
		refused(s1ap.CauseUnknownMMEUEID)
	}})
}
