package nas

import (
	"encoding/hex"
	"net/netip"
	"testing"
	"time"

	"ltebench/internal/proto/security"
	"ltebench/internal/testkit/assert"
)

// Messages that phones and a public network sent, with networks, identities and
// names replaced. All but newerPhone are in pycrate's tests; that one is from a
// published modem log.
const (
	olderPhone = "0741020bf600f110800101c234567804e060c04000240202d011d1271d8080211001000010810600000000830600000000000d00000a00001000" +
		"5c0a003103e5e0341300f110000111035758a65d0100c1"
	newerPhone = "0741020bf600f110800101c234567807f070c04018009000370204d031d127308080211001000010810600000000830600000000000d00000300000a00" +
		"000500001000001100001a01010023000024005200f11000025c0a00310465e024011300f110000111035758a6f15d0104e0c11002c7806f04f0007000"
	phoneUpdate      = "0748610bf600f110800101c23456785804e060c0405200f11000025c0a00570220003103e5e0341300f110000111035758a65d0100c1"
	liveAttachAccept = "07420249062300f110c4c000725202c101081a06746573746572066d6e63303031066d636330303104677072730501c00002025d010030101c911f7396fefe734bffff00fa00fa00" +
		"3203843401005e06fefedddd1010272780000d04c000023580210a0300000a8106c000023580210a0400000a83060000000000100205dc" +
		"500bf600f110800101c23456781300f11000015949640103f05e0106"
)

func TestPhonesAttachRequests(t *testing.T) {
	identity, lai, drx := Identity{Type: IdentityGUTI, GUTI: guti}, &LAI{plmn, 1}, new(uint16(0x0a00))
	for data, want := range map[string]struct {
		attach     *AttachRequest
		pdnType    PDNType
		pti        uint8
		containers int
	}{
		olderPhone: {&AttachRequest{
			Type: CombinedAttach, Identity: identity, UENetworkCapability: unhex("e060c040"),
			DRX: drx, MSNetworkCapability: unhex("e5e034"), OldLAI: lai, VoicePreference: &VoicePreference{},
		}, IPv4, 2, 4},
		newerPhone: {&AttachRequest{
			Type: CombinedAttach, Identity: identity, UENetworkCapability: unhex("f070c040180090"), LastVisitedTAI: &TAI{plmn, 2},
			DRX: drx, MSNetworkCapability: unhex("65e02401"), OldLAI: lai, AdditionalUpdateType: new(AdditionalUpdateType(1)), VoicePreference: &VoicePreference{DataCentric: true},
		}, IPv4v6, 4, 10},
	} {
		got := assert.Must(Decode(Uplink, unhex(data))).(*AttachRequest)
		pdn := assert.Must(Decode(Uplink, got.ESM)).(*PDNConnectivityRequest)
		same(t, got.ESM, assert.Must(Encode(pdn)))
		got.ESM = nil
		same(t, want.attach, got)
		if pdn.PDNType != want.pdnType || pdn.PTI != want.pti || !pdn.ESMInformationTransfer || len(pdn.PCO) != want.containers {
			t.Errorf("got %+v", pdn)
		}
		if s := pdn.PCO.Answer(settings).Settings(); s.MTU != 1400 || s.DNS[0] != settings.DNS[0] || s.PCSCF != nil {
			t.Errorf("the phone is told %+v", s)
		}
	}
}

func TestPhonesTrackingAreaUpdate(t *testing.T) {
	same(t, &TrackingAreaUpdateRequest{
		Type: CombinedUpdating, KSI: 6, Identity: Identity{Type: IdentityGUTI, GUTI: guti}, UENetworkCapability: unhex("e060c040"),
		LastVisitedTAI: &TAI{plmn, 2}, DRX: new(uint16(0x0a00)), BearerStatus: new(BearerStatus(1 << 5)),
		MSNetworkCapability: unhex("e5e034"), OldLAI: &LAI{plmn, 1}, VoicePreference: &VoicePreference{},
	}, assert.Must(Decode(Uplink, unhex(phoneUpdate))))
}

func TestLiveNetworksMessages(t *testing.T) {
	accept := assert.Must(Decode(Downlink, unhex(liveAttachAccept))).(*AttachAccept)
	bearer := assert.Must(Decode(Downlink, accept.ESM)).(*ActivateDefaultBearerRequest)
	same(t, Settings{DNS: []netip.Addr{address("192.0.2.53")}, MTU: 1500}, bearer.PCO.Settings())
	accept.ESM, bearer.PCO = nil, nil
	same(t, &AttachAccept{
		Result: CombinedAttach, T3412: assert.Must(NewTimer(54 * time.Minute)), TAIList: TAIList{{plmn, 0xc4c0}, {plmn, 0xc4c1}, {plmn, 0xc4c2}, {plmn, 0xc4c3}},
		GUTI: &guti, LAI: &LAI{plmn, 1}, Features: new(FeatureIMSVoice | FeatureEmergencyBearers), AdditionalUpdateResult: new(NoAdditionalInformation),
	}, accept)
	same(t, &ActivateDefaultBearerRequest{
		ESMHeader: ESMHeader{5, 2}, QoS: QoS{QCI: 8}, APN: "tester.mnc001.mcc001.gprs",
		Address: PDNAddress{Type: IPv4, IPv4: address("192.0.2.2")}, AMBR: &AMBR{4294 * mbps, 4294 * mbps},
	}, bearer)

	// That network's command to the phone of olderPhone.
	attach := assert.Must(Decode(Uplink, unhex(olderPhone))).(*AttachRequest)
	same(t, "075d220605e060c04070c1", hex.EncodeToString(assert.Must(Encode(&SecurityModeCommand{
		EEA: security.EEA2, EIA: security.EIA2, KSI: 6, IMEISVRequest: true,
		ReplayedCapability: ReplayedCapability(attach.UENetworkCapability, attach.MSNetworkCapability),
	}))))
}
