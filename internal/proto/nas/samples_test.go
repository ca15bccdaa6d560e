package nas

import (
	"encoding/hex"
	"net/netip"
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/security"
	"ltebench/internal/testkit/assert"
)

func unhex(s string) []byte { return assert.Must(hex.DecodeString(s)) }

var (
	plmn    = rf.PLMN{MCC: "001", MNC: "01"}
	other   = rf.PLMN{MCC: "999", MNC: "123"}
	guti    = GUTI{plmn, 32769, 1, 0xc2345678}
	imsi    = Identity{Type: IdentityIMSI, Digits: "001010123456063"}
	tmsi    = Identity{Type: IdentityTMSI, TMSI: 0x01020304}
	address = netip.MustParseAddr

	settings = Settings{
		DNS:   []netip.Addr{address("192.0.2.53"), address("192.0.2.54"), address("2001:db8::53")},
		PCSCF: []netip.Addr{address("192.0.2.60"), address("2001:db8::60")},
		MTU:   1400,
	}
	request = PCO{IPCPRequest(), {ID: ContainerDNSv4}, {ID: ContainerDNSv6}, {ID: ContainerPCSCFv4}, {ID: ContainerPCSCFv6}, {ID: ContainerMTU}}
)

// sample is a message, and what tshark must read in it: "field=value", separated
// by spaces. A field that starts with a dot is one of nas_eps.
type sample struct {
	m    Message
	want string
}

func emmSamples() []sample {
	pdn := assert.Must(Encode(&PDNConnectivityRequest{ESMHeader: ESMHeader{PTI: 1}, PDNType: IPv4, RequestType: InitialRequest}))
	bearer := assert.Must(Encode(&ActivateDefaultBearerRequest{
		ESMHeader: ESMHeader{5, 1}, QoS: QoS{QCI: 9}, APN: "test", Address: PDNAddress{Type: IPv4, IPv4: address("192.0.2.2")},
	}))
	capability, ms := UENetworkCapability{0xe0, 0x60, 0xc0, 0xc0}, []byte{0xe5, 0xe0, 0x34}
	t54, status := assert.Must(NewTimer(54*time.Minute)), BearerStatus(0).With(5).With(9)
	return []sample{
		{&AttachRequest{Type: EPSAttach, KSI: NoKey, Identity: imsi, UENetworkCapability: capability[:2], ESM: pdn},
			".emm.eps_att_type=1 .emm.nas_key_set_id=7 e212.imsi=001010123456063 .emm.128eea2=1 .emm.eia0=0 .nas_msg_esm_type=0xd0"},
		{&AttachRequest{
			Type: CombinedAttach, KSI: 8 | 2, Identity: Identity{Type: IdentityGUTI, GUTI: guti}, UENetworkCapability: capability, ESM: pdn,
			AdditionalGUTI: &GUTI{other, 2, 3, 4}, LastVisitedTAI: &TAI{plmn, 7}, DRX: new(uint16(0x0a00)), MSNetworkCapability: ms,
			OldLAI: &LAI{plmn, 8}, AdditionalUpdateType: new(AdditionalUpdateType(1)), VoicePreference: &VoicePreference{true, CSVoicePreferred},
		}, ".emm.eps_att_type=2 .emm.tsc=1 .emm.mme_grp_id=32769,2 .emm.mme_code=1,3 .emm.m_tmsi=3258209912,4 e212.gummei.mnc=1,123 .emm.tai_tac=7 " +
			"gsm_a.lac=0x0008 .emm.add_upd_type=1 gsm_a.gm.gmm.ue_usage_setting=1 gsm_a.gm.gmm.voice_domain_pref_for_eutran=2 gsm_a.gm.gmm.net_cap.gea1=1"},
		{&AttachAccept{
			Result: CombinedAttach, T3412: t54, TAIList: TAIList{{plmn, 1}, {plmn, 2}, {other, 3}}, ESM: bearer,
			GUTI: &guti, LAI: &LAI{plmn, 6}, MSIdentity: &tmsi, Cause: new(EMMCSDomainNotAvailable), T3402: new(assert.Must(NewTimer(12 * time.Minute))),
			Features: new(FeatureIMSVoice | FeatureExtendedServiceRequest), AdditionalUpdateResult: new(SMSOnly),
		}, ".emm.EPS_attach_result=2 gsm_a.gm.gmm.gprs_timer_unit=2,1 gsm_a.gm.gmm.gprs_timer_value=9,12 .emm.tai_tac=1,2,3 e212.tai.mcc=1,999 " +
			".emm.m_tmsi=3258209912 gsm_a.lac=0x0006 3gpp.tmsi=3258209912,16909060 .emm.cause=18 .emm.ims_vops=1 .emm.esr_ps=1 .emm.emc_bs=0 .emm.add_upd_res=2 .esm.pdn_ipv4=192.0.2.2"},
		{&AttachComplete{ESM: unhex("5200c2")}, ".nas_msg_esm_type=0xc2"},
		{&AttachReject{Cause: EMMESMFailure, ESM: unhex("0201d11b"), T3346: new(Timer(3)), T3402: new(Timer(4))},
			".emm.cause=19 .esm.cause=27 gsm_a.gm.gmm.gprs_timer2_value=3,4"},
		{&DetachRequest{Type: CombinedDetach, SwitchOff: true, KSI: 1, Identity: Identity{Type: IdentityGUTI, GUTI: guti}},
			".emm.detach_type_ul=3 .emm.switch_off=1 .emm.nas_key_set_id=1 .emm.m_tmsi=3258209912"},
		{&DetachRequest{Type: EPSDetach, Identity: Identity{Type: IdentityIMEI, Digits: "001234567890120"}}, ".emm.switch_off=0 .emm.imei=001234567890120"},
		{&NetworkDetachRequest{Type: ReattachNotRequired, Cause: new(EMMEPSServicesNotAllowed)}, ".emm.detach_type_dl=2 .emm.cause=7"},
		{&DetachAccept{}, ""},
		{&TrackingAreaUpdateRequest{
			Type: PeriodicUpdating, Active: true, KSI: 4, Identity: Identity{Type: IdentityGUTI, GUTI: guti}, AdditionalGUTI: &GUTI{plmn, 2, 3, 4},
			UENetworkCapability: capability, LastVisitedTAI: &TAI{plmn, 2}, DRX: new(uint16(0x0a00)), RadioCapabilityUpdate: true, BearerStatus: &status,
			MSNetworkCapability: ms, OldLAI: &LAI{plmn, 8}, AdditionalUpdateType: new(AdditionalUpdateType(1)), VoicePreference: &VoicePreference{Domain: IMSVoiceOnly},
		}, ".emm.update_type_value=3 .emm.active_flg=1 .emm.nas_key_set_id=4 .emm.mme_code=1,3 .emm.uea1=1 .emm.tai_tac=2 .emm.ue_ra_cap_inf_upd_need_flg=1 " +
			".emm.ebi5=1 .emm.ebi6=0 .emm.ebi9=1 gsm_a.lac=0x0008 .emm.add_upd_type=1 gsm_a.gm.gmm.voice_domain_pref_for_eutran=1"},
		{&TrackingAreaUpdateAccept{
			Result: CombinedUpdated, T3412: new(TimerDeactivated), GUTI: &guti, TAIList: TAIList{{plmn, 2}}, BearerStatus: &status, LAI: &LAI{plmn, 6},
			MSIdentity: &tmsi, Cause: new(EMMMSCNotReachable), T3402: new(Timer(5)), Features: new(FeatureEmergencyBearers), AdditionalUpdateResult: new(CSFallbackNotPreferred),
		}, ".emm.eps_update_result_value=1 gsm_a.gm.gmm.gprs_timer_unit=7,0 .emm.mme_grp_id=32769 .emm.tai_tac=2 .emm.ebi5=1 gsm_a.lac=0x0006 .emm.cause=16 .emm.emc_bs=1 .emm.add_upd_res=1"},
		{&TrackingAreaUpdateComplete{}, ""},
		{&TrackingAreaUpdateReject{Cause: EMMUEIdentityCannotBeDerived, T3346: new(Timer(3))}, ".emm.cause=9 gsm_a.gm.gmm.gprs_timer2_value=3"},
		{&ServiceRequest{KSI: 3, Sequence: 17, ShortMAC: 0xbeef}, ".emm.nas_key_set_id=3 .seq_no_short=17 .emm.short_mac=0xbeef"},
		{&ExtendedServiceRequest{Type: TerminatingCSFallback, KSI: 2, Identity: tmsi, CSFBResponse: new(uint8(1)), BearerStatus: &status},
			".emm.service_type=1 .emm.nas_key_set_id=2 3gpp.tmsi=16909060 .emm.csfb_resp=1 .emm.ebi9=1"},
		{&ServiceReject{Cause: EMMCSServiceNotAvailable, T3442: new(Timer(2)), T3346: new(Timer(3))},
			".emm.cause=39 gsm_a.gm.gmm.gprs_timer_value=2 gsm_a.gm.gmm.gprs_timer2_value=3"},
		{&IdentityRequest{Type: IdentityIMEISV}, ".emm.id_type2=3"},
		{&IdentityResponse{Identity: imsi}, "e212.imsi=001010123456063"},
		{&IdentityResponse{Identity: Identity{Type: IdentityIMSI, Digits: "00101012345606"}}, "e212.imsi=00101012345606"},
		{&IdentityResponse{Identity: Identity{Type: IdentityIMEI, Digits: "001234567890120"}}, "gsm_a.imei=001234567890120"},
		{&IdentityResponse{}, "gsm_a.ie.mobileid.type=0"},
		{&AuthenticationRequest{KSI: 5, RAND: [16]byte{1, 15: 2}, AUTN: [16]byte{6: 0x80, 15: 3}},
			".emm.nas_key_set_id=5 gsm_a.dtap.rand=01000000000000000000000000000002 gsm_a.dtap.autn.amf=8000 gsm_a.dtap.autn.mac=0000000000000003"},
		{&AuthenticationResponse{RES: unhex("a3df0e6e323b36c46cad0d8417f5db78")}, ".emm.res=a3df0e6e323b36c46cad0d8417f5db78"},
		{&AuthenticationFailure{Cause: EMMSynchFailure, AUTS: unhex("6e323b36c44da3df0e6e321a36c4")}, ".emm.cause=21 gsm_a.dtap.auts=6e323b36c44da3df0e6e321a36c4"},
		{&AuthenticationReject{}, ""},
		{&SecurityModeCommand{
			EEA: security.EEA1, EIA: security.EIA2, KSI: 3, ReplayedCapability: ReplayedCapability(capability, ms), IMEISVRequest: true,
		}, ".emm.toc=1 .emm.toi=2 .emm.nas_key_set_id=3 .emm.uia1=1 .emm.gea1=1 .emm.gea3=1 .emm.gea4=0 .emm.imeisv_req=1"},
		{&SecurityModeComplete{IMEISV: "0012345678901201", ReplayedMessage: unhex("0748000bf600f110800101c2345678")},
			"gsm_a.imeisv=0012345678901201 .emm.replayed_nas_msg_cont=0748000bf600f110800101c2345678"},
		{&SecurityModeReject{Cause: EMMSecurityCapabilitiesMismatch}, ".emm.cause=23"},
		{&EMMStatus{Cause: EMMMessageTypeNotImplemented}, ".emm.cause=97"},
		{&DownlinkNASTransport{Container: unhex("8904")}, ".emm.nas_msg_cont=8904"},
		{&UplinkNASTransport{Container: unhex("0904")}, ".emm.nas_msg_cont=0904"},
	}
}

func esmSamples() []sample {
	transaction, bearer := ESMHeader{PTI: 7}, ESMHeader{EBI: 6}
	pco, hasPCO := PCO{{ID: ContainerIMSSignalling}}, " gsm_a.gm.sm.pco_pid=0x0002"
	tft := TFT{Operation: CreateTFT, Filters: []PacketFilter{
		{1, FilterBidirectional, 10, []Component{{ComponentRemoteIPv4, unhex("c0000200ffffff00")}, MatchProtocol(17), {ComponentLocalPort, unhex("13c4")}}},
		{2, FilterUplink, 11, []Component{{ComponentRemoteIPv6, unhex("20010db8000000000000000000000000" + "ffffffff000000000000000000000000")}, MatchRemotePorts(100, 200)}},
	}}
	return []sample{
		{&PDNConnectivityRequest{transaction, IPv4v6, InitialRequest, true, "ims.test", request},
			".esm.proc_trans_id=7 .esm_pdn_type=3 .esm_request_type=1 .esm.eit=1 gsm_a.gm.sm.apn=ims.test " +
				"gsm_a.gm.sm.pco_pid=0x8021,0x000d,0x0003,0x000c,0x0001,0x0010 ppp.code=1 ipcp.opt.sec_dns_address=0.0.0.0"},
		{&PDNConnectivityReject{transaction, ESMUnknownAPN, pco}, ".esm.cause=27" + hasPCO},
		{&PDNDisconnectRequest{transaction, 6, pco}, ".esm.linked_bearer_id=6" + hasPCO},
		{&PDNDisconnectReject{transaction, ESMLastPDNDisconnection, pco}, ".esm.cause=49" + hasPCO},
		{&ActivateDefaultBearerRequest{
			ESMHeader{5, 7}, QoS{QCI: 9}, "internet", PDNAddress{IPv4v6, address("192.0.2.2"), [8]byte{1, 7: 2}},
			&AMBR{Uplink: 50 * mbps, Downlink: 1000 * mbps}, new(ESMSingleAddressOnly), request.Answer(settings),
		}, ".bearer_id=5 .esm.qci=9 gsm_a.gm.sm.apn=internet .esm.pdn_ipv4=192.0.2.2 .esm.pdn_ipv6_if_id=0100000000000002 .esm.cause=52 " +
			".esm.apn_ambr_ul_total=50000 .esm.apn_ambr_dl_total=1000000 ppp.code=3 ipcp.opt.pri_dns_address=192.0.2.53 ipcp.opt.sec_dns_address=192.0.2.54 " +
			"gsm_a.gm.sm.pco.dns.ipv4=192.0.2.53,192.0.2.54 gsm_a.gm.sm.pco.dns.ipv6=2001:db8::53 gsm_a.gm.sm.pco.pcscf.ipv4=192.0.2.60 " +
			"gsm_a.gm.sm.pco.pcscf.ipv6=2001:db8::60 gsm_a.gm.sm.pco.ipv4_link_mtu_size=1400"},
		{&ActivateDefaultBearerRequest{ESMHeader: bearer, QoS: QoS{QCI: 5}, APN: "ims", Address: PDNAddress{Type: IPv6, InterfaceID: [8]byte{7: 9}}},
			".esm_pdn_type=2 .esm.pdn_ipv6_if_id=0000000000000009"},
		{&ActivateDefaultBearerAccept{bearer, pco}, ".bearer_id=6" + hasPCO},
		{&ActivateDefaultBearerReject{bearer, ESMInvalidBearerIdentity, pco}, ".esm.cause=43" + hasPCO},
		{&ActivateDedicatedBearerRequest{bearer, 5, QoS{1, 64 * kbps, 20 * mbps, 0, 576 * kbps}, tft, pco},
			".esm.linked_bearer_id=5 .esm.qci=1 .esm.mbr_ul=64 .esm.mbr_dl=254 .esm.embr_dl=78 .esm.gbr_ul=255 .esm.gbr_dl=128 gsm_a.gm.sm.tft.op_code=1 " +
				"gsm_a.gm.sm.tft.pkt_flt_dir=3,2 gsm_a.gm.sm.tft.packet_evaluation_precedence=0x0a,0x0b gsm_a.gm.sm.ip4_mask=255.255.255.0 gsm_a.gm.sm.ip6_mask=ffff:ffff:: " +
				"gsm_a.gm.sm.tft.protocol_header=0x11 gsm_a.gm.sm.tft.port=5060 gsm_a.gm.sm.tft.port_high=200 gsm_a.gm.sm.tft.packet_filter_component_type_id=16,48,64,32,81" + hasPCO},
		{&ActivateDedicatedBearerAccept{bearer, pco}, hasPCO},
		{&ActivateDedicatedBearerReject{bearer, ESMTFTSemanticError, pco}, ".esm.cause=41" + hasPCO},
		{&DeactivateBearerRequest{bearer, ESMRegularDeactivation, pco}, ".esm.cause=36" + hasPCO},
		{&DeactivateBearerAccept{bearer, pco}, hasPCO},
		{&BearerResourceAllocationRequest{transaction, 5, tft, QoS{QCI: 2, MaxDownlink: 1600 * mbps}, pco},
			".esm.linked_bearer_id=5 gsm_a.gm.sm.tft.pkt_flt=2 .esm.qci=2 .esm.embr_dl=250,162" + hasPCO},
		{&BearerResourceAllocationReject{transaction, ESMServiceOptionNotSupported, pco}, ".esm.cause=32" + hasPCO},
		{&BearerResourceModificationRequest{transaction, 6, TFT{Operation: DeleteFilters, Filters: []PacketFilter{{ID: 1}, {ID: 2}}}, &QoS{QCI: 3}, new(ESMRegularDeactivation), pco},
			".esm.linked_bearer_id=6 gsm_a.gm.sm.tft.op_code=5 gsm_a.gm.sm.tft.pkt_flt=2 .esm.qci=3 .esm.cause=36" + hasPCO},
		{&BearerResourceModificationRequest{ESMHeader: transaction, LinkedEBI: 6, TFT: TFT{Operation: NoTFTOperation, Parameters: []byte{3, 1, 2}}},
			"gsm_a.gm.sm.tft.e_bit=1 gsm_a.gm.sm.tft.param_id=3"},
		{&BearerResourceModificationReject{transaction, ESMRequestRejected, pco}, ".esm.cause=31" + hasPCO},
		{&ESMInformationRequest{transaction}, ".esm.proc_trans_id=7"},
		{&ESMInformationResponse{transaction, "my_apn", pco}, "gsm_a.gm.sm.apn=my_apn" + hasPCO},
		{&ESMStatus{transaction, ESMInvalidPTI}, ".esm.cause=81"},
	}
}

func samples() []sample {
	return slices.Concat(emmSamples(), esmSamples(), testControlSamples(), proseSamples(), dataOffSamples())
}
