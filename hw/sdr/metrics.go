package sdr

import (
	"fmt"

	"ltebench/hw/rf"
	"ltebench/results/journal"
)

// radioFaults counts the times in one second that samples did not flow in time
// between srsenb and the radio. Each may have cost a subframe on air.
type radioFaults struct {
	Overflows  int // received samples were lost
	Underflows int // the transmitter ran dry
	Late       int // samples came after their time
}

func parseRadioFaults(line string) (f radioFaults, ok bool) {
	_, err := fmt.Sscanf(line, "RF status: O=%d, U=%d, L=%d", &f.Overflows, &f.Underflows, &f.Late)
	return f, err == nil
}

func (f radioFaults) sample(cell string) journal.Sample {
	return journal.Sample{Source: journal.FromENB, Cell: cell, Values: map[journal.Metric]float64{
		journal.Overflows: float64(f.Overflows), journal.Underflows: float64(f.Underflows), journal.Late: float64(f.Late),
	}}
}

// report is the part of srsenb's JSON metrics that the bench uses.
type report struct {
	Cells []struct {
		Cell struct {
			Carrier int `json:"carrier_id"`
			UEs     []struct {
				UE ueReport `json:"ue_container"`
			} `json:"ue_list"`
		} `json:"cell_container"`
	} `json:"cell_list"`
}

type ueReport struct {
	CQI       float64 `json:"dl_cqi"`
	DLMCS     float64 `json:"dl_mcs"`
	DLBitrate float64 `json:"dl_bitrate"`
	DLBLER    float64 `json:"dl_bler"`
	ULMCS     float64 `json:"ul_mcs"`
	ULBitrate float64 `json:"ul_bitrate"`
	ULBLER    float64 `json:"ul_bler"`
	ULSNR     float64 `json:"ul_snr"`
	Headroom  float64 `json:"ul_phr"`
}

func (r report) samples(cells []rf.Cell) (samples []journal.Sample) {
	for _, c := range r.Cells {
		if c.Cell.Carrier < 0 || c.Cell.Carrier >= len(cells) {
			continue
		}
		for _, u := range c.Cell.UEs {
			samples = append(samples, journal.Sample{Source: journal.FromENB, Cell: cells[c.Cell.Carrier].Name, Values: u.UE.values()})
		}
	}
	return samples
}

// values leaves out what srsenb did not measure, for which it reports 0 (or a
// CQI of 0.1): without data in a direction there is no MCS, error rate or SNR.
func (u ueReport) values() map[journal.Metric]float64 {
	v := map[journal.Metric]float64{journal.DLBitrate: u.DLBitrate, journal.ULBitrate: u.ULBitrate}
	if u.CQI > 0.2 {
		v[journal.CQI] = u.CQI
	}
	if u.DLBitrate > 0 || u.DLBLER > 0 {
		v[journal.DLMCS], v[journal.DLBLER] = u.DLMCS, u.DLBLER
	}
	if u.ULBitrate > 0 || u.ULBLER > 0 {
		v[journal.ULMCS], v[journal.ULBLER], v[journal.ULSNR] = u.ULMCS, u.ULBLER, u.ULSNR
	}
	if u.ULBitrate > 0 && u.Headroom != 0 {
		v[journal.Headroom] = u.Headroom
	}
	return v
}
