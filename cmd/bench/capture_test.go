package main

import (
	"path/filepath"
	"strings"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
)

// checkCapture has tshark read a run of the whole catalogue. Any malformed packet fails.
func checkCapture(t *testing.T, dir string) {
	const handoverCommand = "s1ap.HandoverCommand_element"
	want := map[string][]string{
		"s1ap.MessageIdentifier":                   {" 4354 ", " 4370 "},
		"s1ap.WarningMessageContents.decoded_page": {"THIS IS A TEST.", "page 3 of 3"},
		"lte-rrc.warningMessageSegmentNumber_r9":   {" 0 ", " 1 ", " 2 "},
		"lte-rrc.cmas_Indication_r9":               {" 0 "}, // the one value of ENUMERATED {true}
		"lte-rrc.warningType.value":                {" 2 "},
		"nas_eps.nas_msg_emm_type":                 {"0x41", "0x42", "0x43", "0x45", "0x48", "0x49", "0x5d", "0x5e"},
		"gsm_a.gm.sm.apn":                          {"internet"},
		"nas_eps.esm.pdn_ipv4":                     {"198.18."},

		"gsm_a.dtap.msg_tp_type":                   {"0x80", "0x81", "0x84", "0x85", "0x89", "0x8a"},
		"gsm_a.dtap.epc.mbms_packet_counter_value": {" 10 ", " 20 "},
		"lte-rrc.mbsfn_AreaId_r9":                  {" 0 ", " 1 "},
		"lte-rrc.dataMCS_r9":                       {" 0 ", " 14 "},
		"lte-rrc.MBMS_SAI_r11":                     {" 1 "},
		"lte-rrc.ARFCN_ValueEUTRA_r9":              {" 3100 ", " 3148 ", " 3425 ", " 1575 "}, // of interest
		"lte-rrc.mbms_Priority_r11":                {" 0 "},
		"lte-rrc.countingResponseService_r10":      {" 0 "},
		"lte-rrc.rsrpResult":                       {" 56,62 "}, // -85 and -79 dBm
		"lte-rrc.reestablishmentCause":             {" 2 "},
		"lte-rrc.physCellId_r10":                   {" 3 ", " 10 "},
		"lte-rrc.targetPhysCellId":                 {" 0 ", " 2 ", " 3 ", " 4 ", " 10 "},
	}
	fields := []string{handoverCommand}
	for name := range want {
		fields = append(fields, name)
	}
	seen, overS1 := map[string]map[string]bool{}, map[string]bool{}
	for _, packet := range testenv.DissectFile(t, filepath.Join(dir, results.CaptureFile), fields...) {
		for _, name := range fields {
			if seen[name] == nil {
				seen[name] = map[string]bool{}
			}
			seen[name][packet[name]] = true
		}
		if packet[handoverCommand] != "" {
			overS1[packet["lte-rrc.targetPhysCellId"]] = true
		}
	}
	for name, parts := range want {
		var values strings.Builder
		for value := range seen[name] {
			values.WriteString(" " + value + " ")
		}
		assert.Contains(t, name+":"+values.String(), parts...)
	}
	if !overS1["4"] || !overS1["0"] || overS1[""] {
		t.Errorf("the handover commands in S1AP name the PCIs %v", overS1)
	}
}
