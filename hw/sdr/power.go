package sdr

import "ltebench/hw/rf"

// PowerControl is what SIB2 tells a device about its transmit power (TS 36.213
// clause 5.1). With the zero value, srsenb gets settings for an unknown path.
type PowerControl struct {
	ReferenceSignalPower rf.DBm
	P0PUSCH, P0PUCCH     rf.DBm
	PreambleTarget       rf.DBm
	Alpha                float64
}

func (p PowerControl) orDefault() PowerControl {
	if p == (PowerControl{}) {
		return PowerControl{ReferenceSignalPower: 18, P0PUSCH: -85, P0PUCCH: -107, PreambleTarget: -104, Alpha: 0.8}
	}
	return p
}
