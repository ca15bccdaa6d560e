package nas

import (
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
)

func testControlSamples() []sample {
	all := []sample{
		{&ActivateTestMode{LoopC}, "*ue_tl_mode=2"},
		{&ActivateTestModeComplete{}, ""},
		{&DeactivateTestMode{}, ""},
		{&DeactivateTestModeComplete{}, ""},
		{&CloseTestLoop{}, "*ue_tl_mode=0 *ue_tl_a_drb="},
		{&CloseTestLoop{Scaling: []LoopScaling{{12160, 0}, {8, 31}}}, "*ue_tl_a_ul_sdu_size=12160,8 *ue_tl_a_drb=0,31"},
		{&CloseTestLoop{Mode: LoopB, DelaySeconds: 200}, "*ue_tl_mode=1 *ue_tl_b_ip_pdu_delay=200"},
		{&CloseTestLoop{Mode: LoopC, MBSFNArea: 255, MCH: 14, LCID: 28}, "*ue_tl_c_mbsfn_area_id=255 *ue_tl_c_mch_id=14 *ue_tl_c_lcid=28"},
		{&CloseTestLoop{Mode: LoopD, AppCodes: []uint16{0x1fe, 3}}, "*ue_tl_mode=3 *ue_tl_d_discovery=0 *ue_tl_d_prose_app_code=510,3"},
		{&CloseTestLoop{Mode: LoopD, Transmit: true}, "*ue_tl_d_discovery=1"},
		{&CloseTestLoop{Mode: LoopE, Destinations: []uint8{7, 200}}, "*ue_tl_mode=4 *ue_tl_e_communication=0 *ue_tl_e_group_destination_id=7,200"},
		{&CloseTestLoop{Mode: LoopE, Transmit: true}, "*ue_tl_e_communication=1"},
		{&CloseTestLoopComplete{}, ""},
		{&OpenTestLoop{}, ""},
		{&OpenTestLoopComplete{}, ""},
		{&MBMSCounterRequest{}, ""},
		{&MBMSCounterResponse{0x01020304}, "*mbms_packet_counter_value=16909060"},
	}
	for i := range all {
		all[i].want = strings.ReplaceAll(all[i].want, "*", "gsm_a.dtap.epc.")
	}
	return all
}

func TestDefaultLoopC(t *testing.T) {
	same(t, unhex("0f8002000001"), assert.Must(Encode(&CloseTestLoop{Mode: LoopC, LCID: 1})))
}

func TestBadTestControl(t *testing.T) {
	for want, m := range map[string]Message{
		"not one of A to E":    &ActivateTestMode{5},
		"MCH identity is 15":   &CloseTestLoop{Mode: LoopC, MCH: 15},
		"channel identity is":  &CloseTestLoop{Mode: LoopC, LCID: 29},
		"bearers is 9":         &CloseTestLoop{Scaling: make([]LoopScaling, 9)},
		"codes is 401":         &CloseTestLoop{Mode: LoopD, AppCodes: make([]uint16, 401)},
		"does not fit in 1 bi": &CloseTestLoop{Mode: LoopD, AppCodes: []uint16{512}},
		"groups is 17":         &CloseTestLoop{Mode: LoopE, Destinations: make([]uint8, 17)},
	} {
		if _, err := Encode(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if m, err := Decode(Uplink, unhex("0f8a000001")); err == nil {
		t.Errorf("a counter of three octets reads as %+v", m)
	}
}
