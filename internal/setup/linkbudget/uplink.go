// Package linkbudget works out the powers on a path: the receive gain and power
// control that bring a device to an SDR at one level, and what a meter reads of
// an idle cell.
package linkbudget

import (
	"fmt"
	"math"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
)

// blocksPerMHz holds from 3 MHz up (TS 36.101 table 5.6-1).
const blocksPerMHz = 5

// Link is one port's way to the device and back, with its attenuators at 0 dB.
// Both directions must pass through them.
type Link struct {
	EPREAt0dB  rf.DBm // at the device, in dBm/15 kHz
	UplinkLoss rf.DB  // from the device to the radio's receiver
}

// balance is the cell level plus the uplink loss, which no attenuation changes.
func (l Link) balance() rf.DBm { return l.EPREAt0dB.Plus(l.UplinkLoss) }

// Uplink is a receiver's settings, and what follows from them.
type Uplink struct {
	RxGain rf.DB
	sdr.PowerControl
	// Received is the power at the radio in each resource block of PUSCH. It is the
	// same at every cell level, until the device has no power to spare.
	Received rf.DBm
	// Weakest is the lowest cell level at which the radio still hears the device.
	Weakest rf.DBm
}

// A device of power class 3 (TS 36.101 clauses 6.2.2, 6.3.2 and 6.3.5.1).
const (
	ueMaxPower        rf.DBm = 23
	ueMinPower        rf.DBm = -40
	openLoopTolerance rf.DB  = 9
	prachBlocks              = 6
)

// A receiver like the AD9361. These are estimates: a calibration checks the result.
const (
	fullScaleAtNoGain rf.DBm = 10
	crestFactor       rf.DB  = 12
	thermalPerBlock   rf.DBm = -121.4
	bestNoiseFigure   rf.DB  = 8
	quietGain         rf.DB  = 55 // below this, the noise figure rises as the gain falls
	// highestGain keeps the radio's own downlink, which leaks in, from blocking it.
	highestGain rf.DB = 60
	lowestGain  rf.DB = 5
	wantedSNR   rf.DB = 25
)

const (
	// qRxLevMin is the weakest cell that a device camps on.
	qRxLevMin rf.DBm = -106
	// maxImbalance is how far the ports of one radio may differ, as they share one SIB2.
	maxImbalance rf.DB = 10
)

func decibels(ratio int) rf.DB { return rf.DB(10 * math.Log10(float64(ratio))) }

// PlanUplink chooses power control, and the receive gain unless rxGain is above
// 0, so that the device arrives at one level whatever the attenuation: clear of
// the noise, and below full scale. There must be at least one link.
func PlanUplink(bandwidthMHz int, rxGain rf.DB, links ...Link) (Uplink, error) {
	low, high, leastLoss := links[0].balance(), links[0].balance(), links[0].UplinkLoss
	for _, l := range links {
		low, high, leastLoss = min(low, l.balance()), max(high, l.balance()), min(leastLoss, l.UplinkLoss)
	}
	spread := high.Above(low)
	if spread > maxImbalance {
		return Uplink{}, fmt.Errorf("level at 0 dB plus uplink loss differs by %s between the ports of one radio, which share their power control: even them out to within %s with fixed loss", spread, maxImbalance)
	}
	balance := low.Plus(spread / 2)
	// From the power in one resource block to the peak of the whole band.
	toPeak := decibels(blocksPerMHz*bandwidthMHz) + openLoopTolerance + spread/2 + crestFactor
	prachPower := ueMaxPower.Plus(-decibels(prachBlocks))

	u := Uplink{RxGain: rxGain, Received: prachPower.Plus(-high.Above(qRxLevMin))}
	if rxGain == 0 {
		peak := max(u.Received.Plus(toPeak), ueMinPower.Plus(crestFactor-leastLoss))
		u.RxGain = min(max(rf.DB(math.Floor(float64(fullScaleAtNoGain.Above(peak)))), lowestGain), highestGain)
	}
	noise := thermalPerBlock.Plus(bestNoiseFigure + max(quietGain-u.RxGain, 0))
	u.Received = min(max(u.Received, noise.Plus(wantedSNR)), fullScaleAtNoGain.Plus(-u.RxGain-toPeak))
	u.Received = rf.DBm(math.Floor(float64(u.Received)))
	u.Weakest = high.Plus(-prachPower.Above(noise))

	// PUCCH and PRACH have narrow ranges, so the three targets stay fixed, and the
	// reference signal power moves them together.
	u.PowerControl = sdr.PowerControl{P0PUSCH: -85, P0PUCCH: -96, PreambleTarget: -94, Alpha: 1}
	u.ReferenceSignalPower = rf.DBm(math.Round(float64(balance.Plus(u.Received.Above(u.P0PUSCH)))))
	if u.ReferenceSignalPower < -60 || u.ReferenceSignalPower > 50 {
		return Uplink{}, fmt.Errorf("these losses call for a reference signal power of %s, and SIB2 holds -60 to 50: check the level at 0 dB and the uplink loss", u.ReferenceSignalPower)
	}
	return u, nil
}

// LeastUplinkLoss is the fixed loss that keeps a device at full power from
// damaging the receiver of a radio with this driver.
func LeastUplinkLoss(driver string) rf.DB {
	var maxInput rf.DBm = -15 // a B2xx's; none is published for a LimeSDR
	if driver == "bladerf" {
		maxInput = 2.5
	}
	return ueMaxPower.Above(maxInput)
}
