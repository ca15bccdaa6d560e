package rrc

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/proto/per"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func handover() *RRCConnectionReconfiguration {
	return &RRCConnectionReconfiguration{Transaction: Transaction{2}, Mobility: &MobilityControlInfo{3, new(rf.EARFCN(3400)), 0x47, time.Second, 2}}
}

func mustEncodeCommand(t *testing.T) []byte {
	t.Helper()
	data, err := EncodeHandoverCommand(handover())
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestHandoverCommandRoundTrip(t *testing.T) {
	got, err := DecodeHandoverCommand(mustEncodeCommand(t))
	if diff := cmp.Diff(handover(), got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

// The figures are from test_s1ap_mobility in srsRAN 4G's srsenb/test/rrc.
func TestDecodeForeignHandoverCommand(t *testing.T) {
	got, err := DecodeHandoverCommand(unhex("01a900d9fc000000000b22040000014804bc00000000080002a007a0100001000500a7d0c1f6af3e12cc860d30000b5a0217860005a020"))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(&MobilityControlInfo{2, nil, 0x3d, time.Second, 2}, got.Mobility); diff != "" {
		t.Error(diff)
	}
}

func TestHandoverCommandRefuses(t *testing.T) {
	wrap := func(m Message) []byte {
		pdu := mustEncode(t, m)
		return build(func(c *per.Codec) { codeHandoverCommand(c, &pdu) })
	}
	for want, data := range map[string][]byte{
		"truncated":    mustEncodeCommand(t)[:9],
		"not modelled": fromBits("1"),
		"its RRCConnectionReconfiguration orders no handover": wrap(&RRCConnectionReconfiguration{}),
		"its RRCConnectionRelease orders no handover":         wrap(&RRCConnectionRelease{Cause: ReleaseOther}),
	} {
		if _, err := DecodeHandoverCommand(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("decoding %x: %v, want %q", data, err, want)
		}
	}
	for _, m := range []*RRCConnectionReconfiguration{nil, {}, {Mobility: &MobilityControlInfo{}}} {
		if _, err := EncodeHandoverCommand(m); err == nil || !strings.Contains(err.Error(), "mobilityControlInfo") {
			t.Errorf("encoding %+v: %v", m, err)
		}
	}
}

// tshark has no dissector for a bare HandoverCommand. It reads ours inside S1AP, in the bench's capture.
func TestTsharkReadsTheHandoverPreparation(t *testing.T) {
	preparation, err := EncodeHandoverPreparation()
	if err != nil {
		t.Fatal(err)
	}
	want := sample{fields: `ue_Category=1 srb_Identity=1 cipheringAlgorithm=1 sourceUE_Identity=003d
		dl_Bandwidth=2 cellIdentity=00001000 t311=3 sourceDl_CarrierFreq=300 sourcePhysCellId=0 targetCellShortMAC_I=0000`}.wantedFields()
	got := testenv.Dissect(t, []capture.Packet{{Dissector: "lte_rrc.handover_prep_info", PDU: preparation}}, slices.Collect(maps.Keys(want))...)[0]
	for name, value := range want {
		if got[name] != value {
			t.Errorf("tshark reads %s as %q, want %q", name, got[name], value)
		}
	}
}
