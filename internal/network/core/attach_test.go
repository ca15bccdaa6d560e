package core_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/core"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

func TestAttachAsTsharkReadsIt(t *testing.T) {
	packets := record(t, scenario{run: func(r *rig) {
		pdn := pdnRequest()
		pdn.PCO = nas.PCO{nas.IPCPRequest(), {ID: nas.ContainerDNSv4}, {ID: nas.ContainerDNSv6}, {ID: nas.ContainerMTU}}
		m := r.attachRequest(pdn)
		m.Type = nas.CombinedAttach
		r.attachWith(m)
		r.idle()
		r.ok(r.Page(r.Context()))
	}})
	want := map[string]testenv.Dissection{
		"Security mode command": {"nas_eps.emm.toc": "2", "nas_eps.emm.toi": "2", "nas_eps.security_header_type": "3,0"},
		"Attach accept": {
			"nas_eps.emm.EPS_attach_result": "2", "nas_eps.emm.tai_tac": "1", "nas_eps.bearer_id": "5", "nas_eps.esm.qci": "9",
			"gsm_a.gm.sm.apn": "internet", "nas_eps.esm.pdn_ipv4": "198.18.0.5", "gsm_a.lac": "0x0001",
			"gsm_a.gm.sm.pco.dns.ipv4": "198.18.0.1", "gsm_a.gm.sm.pco.dns.ipv6": "2001:2::1", "ipcp.opt.pri_dns_address": "198.18.0.1",
			"gsm_a.gm.sm.pco.ipv4_link_mtu_size": "1400", "s1ap.transportLayerAddressIPv4": "192.0.2.1",
			"s1ap.SecurityKey": strings.Repeat("0", 64), "s1ap.encryptionAlgorithms": "c000",
		},
		"Attach complete": {"nas_eps.nas_msg_esm_type": "0xc2", "nas_eps.security_header_type": "2,0"},
		"Paging":          {"s1ap.UEIdentityIndexValue": "4540", "s1ap.mMEC": "1"}, // the IMSI modulo 1024 is 277
	}
	var fields []string
	for _, d := range want {
		fields = slices.AppendSeq(fields, maps.Keys(d))
	}
	got := testenv.Dissect(t, packets, fields...)
	for info, values := range want {
		i := slices.IndexFunc(got, func(d testenv.Dissection) bool { return strings.Contains(d["_ws.col.Info"], info) })
		if i < 0 {
			t.Fatalf("tshark found no %s", info)
		}
		for name, value := range values {
			if got[i][name] != value {
				t.Errorf("%s: tshark read %s = %q, want %q", info, name, got[i][name], value)
			}
		}
	}
}

func TestAlgorithms(t *testing.T) {
	var scenarios []scenario
	for _, usim := range []security.Algorithm{security.Milenage, security.XOR} {
		for _, eea := range []security.EEA{security.EEA0, security.EEA1, security.EEA2} {
			for _, eia := range []security.EIA{security.EIA1, security.EIA2} {
				scenarios = append(scenarios, scenario{fmt.Sprint(usim, " ", eea, eia), func(c *core.Config) {
					c.Ciphering, c.Integrity, c.USIM.Algorithm = []security.EEA{eea}, []security.EIA{eia}, usim
					if usim == security.XOR {
						c.USIM.OPc = security.Key{}
					}
				}, func(r *rig) {
					r.ue.usim = r.config.USIM
					r.attachAndIdle()
					gotEEA, gotEIA := r.ue.keys.Algorithms()
					equal(r, "algorithms", fmt.Sprint(gotEEA, gotEIA), fmt.Sprint(eea, eia))
					r.requestService()
					r.setUpContext()
				}})
			}
		}
	}
	play(t, scenarios...)
}

func (r *rig) attachRejected(cause nas.EMMCause) *nas.AttachReject {
	r.Helper()
	m := down[*nas.AttachReject](r)
	equal(r, "cause", m.Cause, cause)
	r.released()
	return m
}

func TestAttach(t *testing.T) {
	play(t, scenario{"journal", nil, func(r *rig) {
		r.attach()
		var names []string
		for _, e := range r.journal.After(2) { // after S1 Setup
			names = append(names, e.Message.Name)
			if e.Message.Layer != journal.IP {
				equal(r, e.Message.Name+"'s cell", e.Message.Cell, "1")
			}
		}
		equal(r, "messages", names, []string{
			"InitialUEMessage", "ATTACH REQUEST", "PDN CONNECTIVITY REQUEST",
			"AUTHENTICATION REQUEST", "DownlinkNASTransport", "UplinkNASTransport", "AUTHENTICATION RESPONSE",
			"SECURITY MODE COMMAND", "DownlinkNASTransport", "UplinkNASTransport", "SECURITY MODE COMPLETE",
			"ATTACH ACCEPT", "ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST", "InitialContextSetupRequest", "InitialContextSetupResponse",
			"UplinkNASTransport", "ATTACH COMPLETE", "ACTIVATE DEFAULT EPS BEARER CONTEXT ACCEPT", "Router Advertisement",
		})
		equal(r, "ATTACH COMPLETE", r.last("ATTACH COMPLETE").Fields, journal.Fields{
			"security_header_type": journal.Number(2), "integrity_verified": journal.Bool(true), "discarded": journal.Bool(false),
		})
		s := r.state()
		equal(r, "state", fmt.Sprintln(s.UserPlane, s.IPv4, s.IPv6, s.Cell, s.Bearers), "true 198.18.0.5 2001:2:0:5::5 1 [{5 5 9 internet}]\n")
		r.enb.quiet()
	}}, scenario{"again by GUTI, with no identity request", nil, func(r *rig) {
		r.attachAndIdle()
		m, old := r.attachRequest(pdnRequest()), r.ue.guti
		m.Identity, m.KSI = r.byGUTI(), r.ue.keys.KSI()
		r.attachWith(m)
		if r.ue.keys.KSI() == m.KSI || r.ue.guti == old {
			r.Error("the key set identifier or the GUTI was used again")
		}
	}}, scenario{"after a reboot, while the old connection lingers", nil, func(r *rig) {
		r.attach()
		old := r.ue.ids
		r.ue.keys = nil
		r.connect(r.attachRequest(pdnRequest()))
		response := must(r.challenge())(r)
		r.wantState(true, true) // nothing is proved yet
		r.ue.kasme = response.KASME
		r.up(&nas.AuthenticationResponse{RES: response.RES})
		equal(r, "released", next[*s1ap.UEContextReleaseCommand](r.enb).MMEUEID, old.MMEUEID)
		down[*nas.SecurityModeCommand](r)
		r.enb.send(&s1ap.UEContextReleaseComplete{UEIDs: old})
		r.upWith(must(r.ue.keys.Protect(security.IntegrityCipheredNewContext, r.encode(&nas.SecurityModeComplete{})))(r))
		r.ue.keNB = r.ue.keys.KeNB()
		r.finishAttach()
		r.wantBearers(5)
	}}, scenario{"wrong RES", nil, func(r *rig) {
		r.connect(r.attachRequest(pdnRequest()))
		must(r.challenge())(r)
		r.up(&nas.AuthenticationResponse{RES: make([]byte, 8)})
		r.attachRejected(nas.EMMNetworkFailure)
		r.wantState(false, false)
	}}, scenario{"security mode rejected", nil, func(r *rig) {
		r.connect(r.attachRequest(pdnRequest()))
		r.authenticate()
		down[*nas.SecurityModeCommand](r)
		r.upWith(r.encode(&nas.SecurityModeReject{Cause: nas.EMMSecurityCapabilitiesMismatch}))
		r.attachRejected(nas.EMMNetworkFailure)
	}}, scenario{"default bearer refused", nil, func(r *rig) {
		r.connect(r.attachRequest(pdnRequest()))
		r.secure()
		r.setUpContext()
		r.up(&nas.AttachComplete{ESM: r.encode(&nas.ActivateDefaultBearerReject{ESMHeader: nas.ESMHeader{EBI: 5}, Cause: nas.ESMRequestRejected})})
		r.released()
		r.wantState(false, false)
	}}, scenario{"context set-up fails", nil, func(r *rig) {
		r.connect(r.attachRequest(pdnRequest()))
		r.secure()
		r.enb.send(&s1ap.InitialContextSetupFailure{UEIDs: r.contextRequest().UEIDs, Cause: s1ap.CauseRadioInterfaceFailure})
		r.released()
		r.wantState(false, false)
		r.enb.quiet()
	}})
}

// repeats checks that an M comes n more times, each a period after the last.
func repeats[M nas.Message](r *rig, n int, period time.Duration) (last M) {
	r.Helper()
	for range n {
		start := time.Now()
		last = down[M](r)
		equal(r, "period", time.Since(start), period)
	}
	return last
}

func TestRetransmission(t *testing.T) {
	play(t, scenario{"authentication gives up", nil, func(r *rig) {
		r.connect(r.attachRequest(pdnRequest()))
		first := down[*nas.AuthenticationRequest](r)
		equal(r, "repeat", repeats[*nas.AuthenticationRequest](r, 4, 6*time.Second), first)
		r.released()
		r.enb.quiet()
	}}, scenario{"attach accept gets through at last", nil, func(r *rig) {
		r.connect(r.attachRequest(pdnRequest()))
		r.secure()
		r.setUpContext()
		r.completeAttach(repeats[*nas.AttachAccept](r, 2, 6*time.Second))
		r.wantState(true, true)
		r.enb.quiet()
	}}, scenario{"ESM information gives up", nil, func(r *rig) {
		pdn := pdnRequest()
		pdn.ESMInformationTransfer = true
		r.connect(r.attachRequest(pdn))
		r.secure()
		down[*nas.ESMInformationRequest](r)
		repeats[*nas.ESMInformationRequest](r, 2, 4*time.Second)
		esm := must(nas.Decode(nas.Downlink, r.attachRejected(nas.EMMESMFailure).ESM))(r)
		equal(r, "cause", esm.(*nas.PDNConnectivityReject).Cause, nas.ESMInformationNotReceived)
	}}, scenario{"detach gives up", nil, func(r *rig) {
		r.attach()
		r.ok(r.Detach(r.Context(), false))
		down[*nas.NetworkDetachRequest](r)
		repeats[*nas.NetworkDetachRequest](r, 4, 6*time.Second)
		r.released()
		r.wantState(false, false)
	}}, scenario{"bearer activation gives up", nil, func(r *rig) {
		r.attach()
		done := r.start(func() error { _, err := r.ActivateBearer(r.Context(), 7); return err })
		setUpERAB[*nas.ActivateDedicatedBearerRequest](r)
		r.ok(done())
		repeats[*nas.ActivateDedicatedBearerRequest](r, 4, 8*time.Second)
		r.releaseERABs(6)
		r.wantBearers(5)
	}})
}

func TestStrangers(t *testing.T) {
	const other = "999990987654321"
	stranger := nas.Identity{Type: nas.IdentityIMSI, Digits: other}
	leftNoTrace := func(r *rig) {
		r.Helper()
		if !r.wantTrouble("another USIM").Fatal {
			r.Error("the trouble is not fatal")
		}
		// The digits as text, and as hex of their packed form.
		stored := must(json.Marshal(r.journal.After(0)))(r)
		if bytes.Contains(stored, []byte("87654321")) || bytes.Contains(stored, []byte("78563412")) {
			r.Errorf("the journal has the identity: %s", stored)
		}
	}
	attachAs := func(id nas.Identity) func(r *rig) {
		return func(r *rig) {
			m := r.attachRequest(pdnRequest())
			m.Identity = id
			r.connect(m)
			r.attachRejected(nas.EMMNoSuitableCells)
			leftNoTrace(r)
		}
	}
	play(t, scenario{"by IMSI", nil, attachAs(stranger)},
		scenario{"by IMEI", nil, attachAs(nas.Identity{Type: nas.IdentityIMEI, Digits: other})},
		scenario{"by GUTI, beside the registered UE", nil, func(r *rig) {
			r.attachAndIdle()
			own := r.ue
			m := r.attachRequest(pdnRequest())
			r.ue.keys, r.ue.guti.MTMSI = nil, 1
			m.Identity = r.byGUTI()
			r.connect(m)
			down[*nas.IdentityRequest](r)
			r.up(&nas.IdentityResponse{Identity: stranger})
			r.attachRejected(nas.EMMNoSuitableCells)
			leftNoTrace(r)
			r.ue = own
			r.requestService()
			r.setUpContext()
		}}, scenario{"by another network's GUTI", nil, func(r *rig) {
			home := rf.PLMN{MCC: "999", MNC: "99"}
			r.ue.guti = nas.GUTI{PLMN: home, MTMSI: 0xc0ffee42}
			visited := &nas.TAI{PLMN: home, TAC: 0xbeef}
			r.connect(&nas.TrackingAreaUpdateRequest{KSI: nas.NoKey, Identity: r.byGUTI(), LastVisitedTAI: visited})
			down[*nas.TrackingAreaUpdateReject](r)
			r.released()
			r.connect(&nas.DetachRequest{Type: nas.EPSDetach, SwitchOff: true, KSI: nas.NoKey, Identity: r.byGUTI()})
			r.released()
			m := r.attachRequest(pdnRequest())
			m.Identity, m.LastVisitedTAI = r.byGUTI(), visited
			r.connect(m)
			down[*nas.IdentityRequest](r)
			r.up(&nas.IdentityResponse{Identity: stranger})
			r.attachRejected(nas.EMMNoSuitableCells)
			leftNoTrace(r)
			stored := must(json.Marshal(r.journal.After(0)))(r)
			for _, part := range []string{"c0ffee42", "beef", visited.String()} {
				if bytes.Contains(stored, []byte(part)) {
					r.Errorf("the journal has %s", part)
				}
			}
		}}, scenario{"detaching", nil, func(r *rig) {
			r.connect(&nas.DetachRequest{Type: nas.EPSDetach, SwitchOff: true, KSI: nas.NoKey, Identity: stranger})
			r.released()
			leftNoTrace(r)
		}})
}
