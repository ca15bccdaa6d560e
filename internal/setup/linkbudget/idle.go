package linkbudget

import (
	"math"

	"ltebench/hw/rf"
)

// IdlePowerOverEPRE is how far the mean power of srsenb's cell, with no device
// and no warning, lies above its RS EPRE. That turns a power meter's reading
// into a cell level. The meter must average over at least 160 ms.
func IdlePowerOverEPRE(bandwidthMHz int) rf.DB {
	// Resource elements in each frame of 140 symbols (TS 36.211 clause 6).
	const (
		referencePerBlock = 80
		synchronisation   = 4 * 62
		pbch              = 240
		pcfich            = 160
		systemInformation = 300 // with its PDCCH; fitted to srsenb's samples
	)
	blocks := blocksPerMHz * bandwidthMHz
	return rf.DB(10 * math.Log10(float64(blocks*referencePerBlock+synchronisation+pbch+pcfich+systemInformation)/140))
}
