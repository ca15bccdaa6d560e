package capture_test

import (
	"testing"

	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func TestWiresharkPicksTheDissectorAndDirection(t *testing.T) {
	got := testenv.Dissect(t, []capture.Packet{
		{Dissector: "nas-eps_plain", Uplink: true, PDU: []byte{0x07, 0x5e}, Comment: "case 1"},
		{Dissector: "lte-rrc.pcch", PDU: []byte{0x10}},
	}, "nas_eps.nas_msg_emm_type", "lte-rrc.etws_Indication", "frame.comment", "exported_pdu.ipv4_src")
	for i, want := range []testenv.Dissection{
		{"nas_eps.nas_msg_emm_type": "0x5e", "frame.comment": "case 1", "exported_pdu.ipv4_src": "192.0.2.1"},
		{"lte-rrc.etws_Indication": "0", "exported_pdu.ipv4_src": "192.0.2.2"},
	} {
		for field, value := range want {
			if got[i][field] != value {
				t.Errorf("packet %d: %s = %q, want %q", i+1, field, got[i][field], value)
			}
		}
	}
}
