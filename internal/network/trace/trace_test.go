package trace_test

import (
	"bytes"
	"encoding/json"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/network/trace"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

const own, other = "001010123456789", "999990987654321"

type recorder struct{ messages []journal.Message }

func (r *recorder) Append(e journal.Event) {
	if e.Message != nil {
		r.messages = append(r.messages, *e.Message)
	}
}

func newTracer(algorithm security.Algorithm) (*trace.Tracer, *recorder) {
	r := new(recorder)
	return trace.New(trace.Config{Journal: r, IMSI: own, Algorithm: algorithm}), r
}

func keys(side security.Side, seed byte) *security.Context {
	return assert.Must(security.NewContext(side, security.NewKey(bytes.Repeat([]byte{seed}, 32)), 0, security.EEA2, security.EIA2))
}

// traceEverywhere records a NAS PDU in RRC, in S1AP, and by itself.
func traceEverywhere(t *trace.Tracer, d security.Direction, pdu []byte) {
	plmn := rf.PLMN{MCC: "001", MNC: "01"}
	var air rrc.Message = &rrc.DLInformationTransfer{NAS: pdu}
	var wire s1ap.Message = &s1ap.DownlinkNASTransport{NAS: pdu}
	if d == security.Uplink {
		air, wire = &rrc.ULInformationTransfer{NAS: pdu}, &s1ap.UplinkNASTransport{NAS: pdu, ECGI: s1ap.ECGI{PLMN: plmn}, TAI: s1ap.TAI{PLMN: plmn}}
	}
	t.RRC(rrc.ChannelOf(air), "1", assert.Must(rrc.Encode(air)))
	t.S1AP(d, "1", wire, assert.Must(s1ap.Encode(wire)))
	t.NAS(d, "1", pdu, trace.Protection{})
}

func dissect(t *testing.T, messages []journal.Message, fields ...string) []testenv.Dissection {
	var packets []capture.Packet
	for _, m := range messages {
		if m.Deciphered != nil {
			m.PDU = m.Deciphered
		}
		if m.Dissector != "" {
			packets = append(packets, capture.Packet{Dissector: m.Dissector, Uplink: m.Direction == journal.Uplink, PDU: m.PDU})
		}
	}
	return testenv.Dissect(t, packets, fields...)
}

func TestFields(t *testing.T) {
	type item struct {
		ID   uint8   `journal:"id"`
		Late *string `journal:"late"`
	}
	got := trace.Fields(&struct {
		Secret string
		Flag   bool          `journal:"flag"`
		Level  rf.DBm        `journal:"level"`
		Wait   time.Duration `journal:"wait"`
		Cause  *s1ap.Cause   `journal:"cause"`
		EMM    *nas.EMMCause `journal:"emm_cause"`
		ESM    *nas.ESMCause `journal:"esm_cause"`
		Absent *uint8        `journal:"absent"`
		Empty  string        `journal:"empty"`
		None   *item         `journal:"inline"`
		Items  []item        `journal:"inline"`
	}{Secret: "x", Level: -70.5, Wait: 2 * time.Second, Cause: &s1ap.CauseDetach, EMM: new(nas.EMMCongestion), Items: []item{{ID: 5}, {ID: 6, Late: new("b")}}})
	want := journal.Fields{
		"flag": journal.Bool(false), "level": journal.Number(-70.5), "wait": journal.Number(2),
		"cause": journal.Text("nas/detach"), "id": journal.Number(5), "late": journal.Text("b"),
		"emm_cause": journal.Number(22), "emm_cause_text": journal.Text("congestion (#22)"),
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestVocabulary(t *testing.T) {
	v := trace.Vocabulary()
	for _, c := range []struct {
		layer          journal.Layer
		message, field string
		kind           journal.Kind
	}{
		{journal.RRC, "Paging", "cmas_indication", journal.BoolKind},
		{journal.RRC, "SystemInformation", "segment_number", journal.NumberKind},
		{journal.S1AP, "InitialUEMessage", "establishment_cause", journal.TextKind},
		{journal.NAS, "DETACH REQUEST", "switch_off", journal.BoolKind},
		{journal.NAS, "DETACH REQUEST", "emm_cause", journal.NumberKind},
		{journal.NAS, "DETACH REQUEST", "emm_cause_text", journal.TextKind},
		{journal.NAS, "ATTACH COMPLETE", "integrity_verified", journal.BoolKind},
	} {
		if field, ok := v[c.layer][c.message][c.field]; !ok || field.Kind != c.kind {
			t.Errorf("%+v: got kind %d, listed: %t", c, field.Kind, ok)
		}
	}
	for _, m := range nas.Messages() {
		for name, value := range trace.Fields(m) {
			if field, ok := v[journal.NAS][m.Name()][name]; !ok || !canHold(field, value) {
				t.Errorf("%s has a field %s that the vocabulary lacks", m.Name(), name)
			}
		}
	}
}

func TestDeciphersBothWaysAndUnderEarlierKeys(t *testing.T) {
	tracer, r := newTracer(security.Milenage)
	network := keys(security.Network, 1)
	tracer.Learn(network)
	tracer.Learn(keys(security.Network, 2))
	status := assert.Must(nas.Encode(&nas.EMMStatus{Cause: nas.EMMProtocolError}))
	traceEverywhere(tracer, security.Downlink, assert.Must(network.Protect(security.IntegrityCiphered, status)))
	traceEverywhere(tracer, security.Uplink, assert.Must(keys(security.UE, 1).Protect(security.IntegrityCiphered, status)))
	for _, m := range r.messages {
		if len(m.Deciphered) != len(m.PDU) || m.Layer == journal.NAS && (m.Name != "EMM STATUS" || m.Dissector != "") {
			t.Errorf("got %+v", m)
		}
	}
	packets := dissect(t, r.messages, "nas_eps.emm.cause")
	for i := range 4 {
		if got := packets[i]["nas_eps.emm.cause"]; got != "111" {
			t.Errorf("packet %d: tshark read cause %q", i, got)
		}
	}
}

func TestOnlyTheConfiguredIMSIIsStored(t *testing.T) {
	for _, imsi := range []string{own, other} {
		tracer, r := newTracer(security.Milenage)
		plain := assert.Must(nas.Encode(&nas.IdentityResponse{Identity: nas.Identity{Type: nas.IdentityIMSI, Digits: imsi}}))
		traceEverywhere(tracer, security.Uplink, plain)
		for _, header := range []security.Header{security.Integrity, security.IntegrityCiphered} { // the second as under EEA0
			traceEverywhere(tracer, security.Uplink, security.PDU{Header: header, Body: plain}.Bytes())
		}
		tracer.RRC(rrc.PCCH, "1", assert.Must(rrc.Encode(&rrc.Paging{Records: []rrc.PagingRecord{{IMSI: imsi, CNDomain: rrc.PS}}})))
		paging := &s1ap.Paging{IMSI: imsi, CNDomain: s1ap.PS, TAIs: []s1ap.TAI{{PLMN: rf.PLMN{MCC: "001", MNC: "01"}}}}
		tracer.S1AP(security.Downlink, "", paging, assert.Must(s1ap.Encode(paging)))

		for _, m := range r.messages {
			if stored := m.PDU != nil; stored != (imsi == own) || strings.Contains(string(assert.Must(json.Marshal(m))), other) {
				t.Errorf("IMSI %s: got %+v", imsi, m)
			}
		}
	}
}

func TestWhatCannotBeDecodedIsNotStored(t *testing.T) {
	tracer, r := newTracer(security.Milenage)
	traceEverywhere(tracer, security.Uplink, []byte{0x07, 0x41, 0x71, 0x08, 0x99})
	tracer.RRC(rrc.ULDCCH, "1", []byte{0x48})
	for i, name := range []string{"ULInformationTransfer", "UplinkNASTransport", "UNKNOWN", rrc.Unknown} {
		if m := r.messages[i]; m.Name != name || m.PDU != nil || m.Dissector != "" {
			t.Errorf("got %+v, want %s with no bytes", m, name)
		}
	}
}

func TestKeNBIsZeroed(t *testing.T) {
	tracer, r := newTracer(security.Milenage)
	m := &s1ap.InitialContextSetupRequest{
		ERABs:       []s1ap.ERABToSetup{{ID: 5, Tunnel: s1ap.Tunnel{Address: netip.MustParseAddr("192.0.2.1")}}},
		SecurityKey: [32]byte([]byte("thirty-two octets of secret key.")),
	}
	pdu := assert.Must(s1ap.Encode(m))
	tracer.S1AP(security.Downlink, "1", m, pdu)
	stored := assert.Must(s1ap.Decode(r.messages[0].PDU)).(*s1ap.InitialContextSetupRequest)
	if stored.SecurityKey != [32]byte{} || !bytes.Contains(pdu, m.SecurityKey[:]) {
		t.Errorf("stored key %x; the PDU to send is %x", stored.SecurityKey, pdu)
	}
}

// With the XOR algorithm, RAND and RES together are the key.
func TestRANDIsZeroedForXOR(t *testing.T) {
	challenge := assert.Must(nas.Encode(&nas.AuthenticationRequest{RAND: [16]byte(bytes.Repeat([]byte{0xab}, 16)), AUTN: [16]byte{15: 1}}))
	for algorithm, want := range map[security.Algorithm]string{security.XOR: "00", security.Milenage: "ab"} {
		tracer, r := newTracer(algorithm)
		network := keys(security.Network, 1)
		tracer.Learn(network)
		traceEverywhere(tracer, security.Downlink, challenge)
		traceEverywhere(tracer, security.Downlink, assert.Must(network.Protect(security.IntegrityCiphered, challenge)))
		if shown := strings.Contains(string(assert.Must(json.Marshal(r.messages))), "abababab"); shown != (want == "ab") {
			t.Errorf("%s: RAND is stored: %t", algorithm, shown)
		}
		t.Run(string(algorithm), func(t *testing.T) {
			packets := dissect(t, r.messages, "gsm_a.dtap.rand")
			for i := range 4 {
				if got := packets[i]["gsm_a.dtap.rand"]; got != strings.Repeat(want, 16) {
					t.Errorf("packet %d: tshark read RAND %q", i, got)
				}
			}
		})
	}
}

func canHold(f trace.Field, v journal.Value) bool {
	return f.Kind == v.Kind() && (f.Texts == nil || slices.Contains(f.Texts(), v.String()))
}

func FuzzTracer(f *testing.F) {
	f.Add([]byte{0x07, 0x52, 0})
	f.Add(assert.Must(nas.Encode(&nas.AuthenticationRequest{})))
	f.Add(assert.Must(rrc.Encode(&rrc.ULInformationTransfer{NAS: []byte{0x07, 0x46}})))
	vocabulary := trace.Vocabulary()
	f.Fuzz(func(t *testing.T, pdu []byte) {
		tracer, r := newTracer(security.XOR)
		tracer.Learn(keys(security.Network, 1))
		tracer.NAS(security.Uplink, "", pdu, trace.Protection{})
		tracer.NAS(security.Downlink, "", pdu, trace.Protection{})
		for _, channel := range rrc.Channels() {
			tracer.RRC(channel, "", pdu)
		}
		for _, m := range r.messages {
			kinds, known := vocabulary[m.Layer][m.Name]
			for name, value := range m.Fields {
				field, listed := kinds[name]
				known = known && listed && canHold(field, value)
			}
			if !known {
				t.Errorf("%+v is outside the vocabulary", m)
			}
		}
	})
}
