package sdr_test

import (
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
)

func TestSrsRANBarsData(t *testing.T) {
	for factor, barring := range map[string]sdr.Barring{"0": {Time: 64 * time.Second, SpecialAC: 0b10001}, "11": {Percent: 75, Time: 64 * time.Second, SpecialAC: 0b10001}} {
		t.Run(factor, func(t *testing.T) {
			r := newRealENB(t, rf.Cell{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1})
			r.config.Barring = &barring
			r.start(t).Stop()
			expectFields(t, r.broadcasts, map[string]string{
				"lte-rrc.ac_BarringForMO_Data_element": "1", "lte-rrc.ac_BarringForMO_Signalling_element": "", "lte-rrc.ac_BarringForEmergency": "0",
				"lte-rrc.ac_BarringFactor": factor, "lte-rrc.ac_BarringTime": "4", "lte-rrc.ac_BarringForSpecialAC": "88",
			})
		})
	}
}
