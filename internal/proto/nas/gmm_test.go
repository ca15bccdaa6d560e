package nas

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

func dataOffSamples() []sample {
	const status = "gsm_a.gm.sm.pco.3gpp_data_off_ue_status="
	header := ESMHeader{EBI: 5, PTI: 3}
	return []sample{
		{&PDNConnectivityRequest{PDNType: IPv4, RequestType: InitialRequest, PCO: PCO{DataOffStatus(false)}}, status + "1"},
		{&BearerResourceModificationRequest{LinkedEBI: 5, TFT: TFT{Operation: NoTFTOperation}, PCO: PCO{DataOffStatus(true)}}, status + "2"},
		{&ModifyBearerRequest{header, PCO{{ID: ContainerDataOff}}}, ".bearer_id=5 .esm.proc_trans_id=3 gsm_a.gm.sm.pco_pid=0x0017"},
		{&ModifyBearerAccept{header, PCO{DataOffStatus(true)}}, status + "2"},
	}
}

func TestDataOffStatus(t *testing.T) {
	for _, active := range []bool{false, true} {
		same(t, &active, PCO{{ID: ContainerMTU}, DataOffStatus(active)}.DataOff())
	}
	same(t, (*bool)(nil), PCO{{ID: ContainerDataOff}, {ContainerDataOff, []byte{3}}}.DataOff())
}

// A field that starts with a dot is one of gsm_a.gm.gmm.
func gmmSamples() []sample {
	area, radio, network := RAI{LAI{other, 0x1234}, 9}, unhex("1130000000"), unhex("e5e014")
	id, status := new(uint32(0xc1020304)), new(BearerStatus(0).With(5).With(8))
	const isID, isArea, isStatus = " 3gpp.tmsi=3238134532", " e212.rai.mcc=999 e212.rai.mnc=123 gsm_a.lac=0x1234 .rac=0x09", " .nsapi=0x0000,0x0000,0x0000,0x0000,0x0000,0x0001,0x0000,0x0000,0x0001,0x0000,0x0000,0x0000,0x0000,0x0000,0x0000,0x0000"
	return []sample{
		{&GMMAttachRequest{network, NoKey, 0x0a00, imsi, area, radio, UENetworkCapability{0xe0, 0x60}, &VoicePreference{true, IMSVoicePreferred}},
			".type_of_attach=1 e212.imsi=001010123456063 .net_cap.isr=1 .voice_domain_pref_for_eutran=3 .ue_usage_setting=1 nas_eps.emm.128eea2=1" + isArea},
		{&GMMAttachAccept{TimerDeactivated, area, id, &GPRSFeatures{IMSVoice: true}}, ".res_of_attach=1 .ims_vops=1 .emc_bs=0" + isArea + isID},
		{&GMMAttachComplete{}, ""},
		{&GMMDetachRequest{true, id}, ".power_off=1 .type_of_detach=1" + isID},
		{&GMMDetachAccept{}, ""},
		{&RoutingAreaUpdateRequest{3, area, radio, new(uint32(0xab0000)), id, network, status, UENetworkCapability{0xe0, 0x60}, &VoicePreference{Domain: CSVoicePreferred}, new(true)},
			".update_type=0 gsm_a.key_seq=3 .ptmsi_sig=0xab0000 .voice_domain_pref_for_eutran=2 .ue_usage_setting=0 .ptmsi_type=1" + isArea + isID + isStatus},
		{&RoutingAreaUpdateAccept{true, TimerDeactivated, area, id, status, &GPRSFeatures{EmergencyBearers: true}}, ".update_result=4 .ims_vops=0 .emc_bs=1" + isArea + isID + isStatus},
		{&RoutingAreaUpdateAccept{RAI: area}, ".update_result=0 .ims_vops="},
		{&RoutingAreaUpdateComplete{}, ""},
		{&RoutingAreaUpdateReject{EMMImplicitlyDetached}, ".cause=10"},
		{&GMMServiceRequest{PagingResponse, 5, *id, status}, ".serv_type=2 gsm_a.key_seq=5" + isID + isStatus},
		{&GMMServiceAccept{}, ""},
		{&GMMServiceReject{EMMUEIdentityCannotBeDerived}, ".cause=9"},
	}
}

func gmmDirection(m Message) Direction {
	if slices.ContainsFunc(gmmDefinitions, func(d definition) bool { return d.goType == reflect.TypeOf(m) && d.ways == up }) {
		return Uplink
	}
	return Downlink
}

func TestGMMAgainstTshark(t *testing.T) {
	var packets []capture.Packet
	var wants []testenv.Dissection
	var fields, names []string
	for _, s := range gmmSamples() {
		pdu, d := assert.Must(EncodeGMM(s.m)), gmmDirection(s.m)
		same(t, s.m, assert.Must(DecodeGMM(d, pdu)))
		want := testenv.Dissection{"gsm_a.gm.extraneous_data": ""}
		for pair := range strings.FieldsSeq(strings.ReplaceAll(" "+s.want, " .", " gsm_a.gm.gmm.")) {
			name, value, _ := strings.Cut(pair, "=")
			want[name] = value
		}
		for name := range want {
			fields = append(fields, name)
		}
		packets, wants, names = append(packets, capture.Packet{Dissector: GMMDissector, Uplink: d == Uplink, PDU: pdu}), append(wants, want), append(names, s.m.Name())
	}
	for i, got := range testenv.Dissect(t, packets, fields...) {
		if got.Require(t, wants[i]); !strings.Contains(strings.ToUpper(got["_ws.col.Info"]), "(GMM) "+strings.TrimPrefix(names[i], "GMM ")) {
			t.Errorf("tshark calls %s %q", names[i], got["_ws.col.Info"])
		}
	}
	for _, m := range GMMMessages() {
		if !slices.Contains(names, m.Name()) {
			t.Errorf("%s has no sample", m.Name())
		}
	}
}

func TestDamagedGMM(t *testing.T) {
	for _, s := range gmmSamples() {
		pdu, d := assert.Must(EncodeGMM(s.m)), gmmDirection(s.m)
		for n := range pdu {
			if m, err := DecodeGMM(d, pdu[:n]); err == nil && reflect.DeepEqual(m, s.m) {
				t.Errorf("%s decodes whole from %d octets", s.m.Name(), n)
			}
		}
		if _, err := DecodeGMM(Uplink+Downlink-d, pdu); err == nil {
			t.Errorf("%s decodes in the other direction", s.m.Name())
		}
	}
	if _, err := EncodeGMM(&AttachComplete{}); err == nil {
		t.Error("an EMM message encodes as GMM")
	}
}

func TestIdentitiesMapAcrossSystems(t *testing.T) {
	id, signature := guti.Mapped()
	same(t, PTMSI{0xc2015678, RAI{LAI{plmn, 32769}, 1}}, id)
	same(t, uint32(0x340000), signature)
	same(t, GUTI{plmn, 7, 0x02, 0xc1090304}, PTMSI{0xc1020304, RAI{LAI{plmn, 7}, 9}}.Mapped())
}
