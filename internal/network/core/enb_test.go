package core_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/core"
	"ltebench/internal/network/memnet"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/eventlog"
)

func (r *rig) backInService() {
	r.Helper()
	r.wantState(true, false)
	r.ok(r.Page(r.Context()))
	next[*s1ap.Paging](r.enb)
	r.requestService()
	r.setUpContext()
}

func TestAssociations(t *testing.T) {
	play(t, scenario{"another PLMN", nil, func(r *rig) {
		e := r.dial(2, 1)
		e.setUp(rf.PLMN{MCC: "999", MNC: "99"})
		equal(r, "cause", next[*s1ap.S1SetupFailure](e).Cause, s1ap.CauseUnknownPLMN)
		r.wantTrouble("99999")
		e.send(&s1ap.Reset{})
		next[*s1ap.ErrorIndication](e)
		r.ok(e.link.Close())
		equal(r, "eNBs", r.state().ENBs, 1)
	}}, scenario{"WaitENBs", nil, func(r *rig) {
		ctx, cancel := context.WithTimeout(r.Context(), time.Second)
		defer cancel()
		r.benchFailure(r.WaitENBs(ctx, 2), "1 of 2")
		done := r.start(func() error { return r.WaitENBs(r.Context(), 2) })
		synctest.Wait()
		r.startENB(2, 1)
		r.ok(done())
	}}, scenario{"lost", nil, func(r *rig) {
		r.attach()
		done := r.start(func() error { return r.Release(r.Context()) })
		next[*s1ap.UEContextReleaseCommand](r.enb)
		r.ok(r.enb.link.Close())
		r.benchFailure(done(), "lost")
		equal(r, "part", r.wantTrouble("lost").Part, "eNB")
		r.is(r.Page(r.Context()), core.ErrNoENB)
		_, err := r.Ping(r.Context(), core.IPv4, time.Second)
		r.is(err, core.ErrNoENB)
	}}, scenario{"an announced restart", nil, func(r *rig) {
		r.attach()
		r.ok(r.RetireENBs(r.Context()))
		equal(r, "eNBs", r.state().ENBs, 0)
		r.ok(r.enb.link.Close())
		r.enb = r.startENB(1, 1)
		r.backInService()
	}}, scenario{"an announced restart with no goodbye, as over UDP", nil, func(r *rig) {
		r.attach()
		r.ok(r.RetireENBs(r.Context()))
		old := r.enb
		r.enb = r.startENB(1, 1)
		if m, open := <-old.received; open {
			r.Errorf("the old association got %+v", m)
		}
		r.backInService()
	}}, scenario{"an eNB that sets up S1 and then fails to start", nil, func(r *rig) {
		for id, closes := range map[uint32]bool{2: true, 3: false} {
			failure := r.StartENB(r.Context(), id, func() error {
				if failing := r.startENB(id, 1); closes {
					r.ok(failing.link.Close())
					synctest.Wait()
				}
				return io.ErrNoProgress
			})
			equal(r, "error", errors.Is(failure, io.ErrNoProgress), true)
			equal(r, "eNBs", r.state().ENBs, 1)
		}
	}}, scenario{"a restart that nobody announced", nil, func(r *rig) {
		r.attach()
		r.enb = r.startENB(1, 1)
		r.wantTrouble("restarted")
		r.backInService()
	}}, scenario{"reset", nil, func(r *rig) {
		r.attach()
		r.enb.send(&s1ap.Reset{Connections: []s1ap.Connection{{ENBUEID: new(uint32(99))}}})
		equal(r, "connections", len(next[*s1ap.ResetAcknowledge](r.enb).Connections), 1)
		r.wantState(true, true)
		for _, list := range [][]s1ap.Connection{{{MMEUEID: new(r.ue.ids.MMEUEID)}}, nil} {
			r.enb.send(&s1ap.Reset{Connections: list})
			next[*s1ap.ResetAcknowledge](r.enb)
			r.backInService()
		}
	}}, scenario{"configuration update", nil, func(r *rig) {
		r.enb.send(&s1ap.ENBConfigurationUpdate{SupportedTAs: []s1ap.SupportedTA{{TAC: 9, PLMNs: []rf.PLMN{r.config.PLMN}}}})
		next[*s1ap.ENBConfigurationUpdateAcknowledge](r.enb)
		r.ok(r.PageOther(r.Context()))
		equal(r, "TAC", next[*s1ap.Paging](r.enb).TAIs[0].TAC, 9)
	}}, scenario{"bad messages", nil, func(r *rig) {
		r.ok(r.enb.link.Send(s1.Common, []byte{0xff, 0xff}))
		equal(r, "cause", *next[*s1ap.ErrorIndication](r.enb).Cause, s1ap.CauseTransferSyntaxError)
		r.enb.send(&s1ap.UEContextReleaseRequest{UEIDs: s1ap.UEIDs{MMEUEID: 77}})
		equal(r, "cause", *next[*s1ap.ErrorIndication](r.enb).Cause, s1ap.CauseUnknownPairOfUEIDs)
		r.connectWith([]byte{0x07, 0x41, 0x71})
		r.released()
		r.attach()
	}}, scenario{"the eNB has forgotten the UE", nil, func(r *rig) {
		r.attach()
		done := r.start(func() error { return r.Release(r.Context()) })
		m := next[*s1ap.UEContextReleaseCommand](r.enb)
		r.enb.send(&s1ap.ErrorIndication{MMEUEID: &m.MMEUEID, ENBUEID: m.ENBUEID, Cause: new(s1ap.CauseUnknownMMEUEID)})
		r.ok(done())
		r.backInService()
	}}, scenario{"Close", nil, func(r *rig) {
		r.attach()
		done := r.start(func() error { return r.Release(r.Context()) })
		next[*s1ap.UEContextReleaseCommand](r.enb)
		r.ok(r.Close())
		r.is(done(), core.ErrClosed)
		r.is(r.Page(r.Context()), core.ErrClosed)
		r.wantState(false, false)
	}})
}

func TestWarnings(t *testing.T) {
	page := append(append([]byte{1}, strings.Repeat("\x00T", 41)...), 82)
	w := core.Warning{MessageID: 4355, SerialNumber: 0x3001, Type: new(uint16(0x0780)), DCS: 0x48, Data: page}
	write := func(r *rig) func() error {
		return r.start(func() error { return r.WriteReplaceWarning(r.Context(), w) })
	}
	play(t, scenario{"every eNB must answer", nil, func(r *rig) {
		second := r.startENB(2, 1)
		returned := false
		done := r.start(func() error { defer func() { returned = true }(); return r.WriteReplaceWarning(r.Context(), w) })
		for _, e := range []*enb{r.enb, second} {
			m := next[*s1ap.WriteReplaceWarningRequest](e)
			equal(r, "warning", core.Warning{MessageID: m.MessageID, SerialNumber: m.SerialNumber, Type: w.Type, DCS: *m.DataCodingScheme, Data: m.Contents}, w)
			equal(r, "type", *m.WarningType, *w.Type)
			synctest.Wait()
			equal(r, "returned", returned, false)
			e.send(&s1ap.WriteReplaceWarningResponse{MessageID: m.MessageID, SerialNumber: m.SerialNumber, Completed: []s1ap.ECGI{e.ecgi()}})
		}
		r.ok(done())

		done = r.start(func() error { return r.Kill(r.Context(), w.MessageID, w.SerialNumber) })
		for _, e := range []*enb{r.enb, second} {
			m := next[*s1ap.KillRequest](e)
			e.send(&s1ap.KillResponse{MessageID: m.MessageID, SerialNumber: m.SerialNumber})
		}
		r.ok(done())
	}}, scenario{"failures are the bench's", nil, func(r *rig) {
		for text, answer := range map[string]s1ap.Message{
			"none of its cells": &s1ap.WriteReplaceWarningResponse{MessageID: w.MessageID, SerialNumber: w.SerialNumber},
			"error indication":  &s1ap.ErrorIndication{Cause: new(s1ap.CauseAbstractSyntaxErrorReject)},
			"did not answer":    &s1ap.WriteReplaceWarningResponse{MessageID: w.MessageID, Completed: []s1ap.ECGI{r.enb.ecgi()}},
		} {
			done := write(r)
			next[*s1ap.WriteReplaceWarningRequest](r.enb)
			r.enb.send(answer)
			r.benchFailure(done(), text)
		}
		r.benchFailure(r.WriteReplaceWarning(r.Context(), core.Warning{}), "needs")
		r.benchFailure(r.WriteReplaceWarning(r.Context(), core.Warning{Data: make([]byte, 9601)}), "9600")
		r.benchFailure(r.WriteReplaceWarning(r.Context(), core.Warning{Data: page, Repetition: time.Millisecond}), "whole seconds")
		r.ok(r.RetireENBs(r.Context()))
		r.is(write(r)(), core.ErrNoENB)
	}})
}

func TestBadConfig(t *testing.T) {
	for text, change := range map[string]func(*core.Config){
		"EIA0":     func(c *core.Config) { c.Integrity = []security.EIA{0} },
		"EEA3":     func(c *core.Config) { c.Ciphering = []security.EEA{3} },
		"PLMN":     func(c *core.Config) { c.PLMN.MCC = "1" },
		"IMSI":     func(c *core.Config) { c.USIM.IMSI = "" },
		"APN":      func(c *core.Config) { c.APN = "a..b" },
		"PDN type": func(c *core.Config) { c.PDNType = nas.PDNType(5) },
		"timer":    func(c *core.Config) { c.T3412 = time.Second },
		"address":  func(c *core.Config) { c.GTPUAddress = netip.IPv4Unspecified() },
		"journal":  func(c *core.Config) { c.Journal = nil },
	} {
		c := baseConfig()
		c.S1, c.Journal = s1.ListenMemory(), eventlog.New()
		c.GTPU, _ = new(memnet.Network).ListenPacket(netip.MustParseAddrPort(gatewayS1U))
		change(&c)
		if _, err := core.New(c); err == nil || !strings.Contains(err.Error(), text) {
			t.Fatalf("got %v, want an error about the %s", err, text)
		}
		if _, _, err := c.GTPU.ReadFrom(nil); !errors.Is(err, net.ErrClosed) {
			t.Errorf("the socket is left open: %v", err)
		}
	}
}

// FuzzUplink gives a core with a connected UE any S1AP PDU, and any NAS message,
// plain and protected. It must survive, and must still let the UE attach.
func FuzzUplink(f *testing.F) {
	for _, m := range []nas.Message{imsRequest(), &nas.DetachAccept{}, &nas.PDNDisconnectRequest{LinkedEBI: 5}, &nas.ServiceRequest{}} {
		seed, _ := nas.Encode(m)
		f.Add(seed)
	}
	ids := s1ap.UEIDs{MMEUEID: 1, ENBUEID: 1}
	for _, m := range []s1ap.Message{&s1ap.Reset{}, &s1ap.ERABReleaseIndication{UEIDs: ids, ERABs: []s1ap.ERABCause{{ID: 5}}}, &s1ap.UEContextReleaseComplete{UEIDs: ids}} {
		seed, _ := s1ap.Encode(m)
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) < 2 || len(data) > 2000 {
			return
		}
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, grantIMS)
			r.attach()
			r.upWith(must(r.ue.keys.Protect(security.IntegrityCiphered, data))(r))
			r.ok(r.enb.link.Send(s1.UE, data))
			r.connectWith(data)
			time.Sleep(2 * time.Minute)
			r.ok(r.RetireENBs(r.Context()))
			r.enb = r.startENB(1, 1)
			r.attach()
		})
	})
}
