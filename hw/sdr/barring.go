package sdr

import (
	"fmt"
	"slices"
	"time"

	"ltebench/internal/proto/rrc"
)

// Barring is SIB2's ac-BarringForMO-Data. srsenb reads no setting for SSAC or for ac-BarringSkip.
type Barring struct {
	Percent   uint8         // of the attempts, which pass: a value of ac-BarringFactor
	Time      time.Duration // a power of two from 4 to 512 s
	SpecialAC uint8         // bars access classes 11 to 15 too, from bit 4 down
}

func (b *Barring) check() error {
	if b != nil && (!slices.Contains(rrc.BarringPercents(), b.Percent) || !slices.Contains(rrc.BarringTimes(), b.Time) || b.SpecialAC >= 1<<5) {
		return fmt.Errorf("barring takes a percentage from %v, a time from %v, and five bits for the special classes", rrc.BarringPercents(), rrc.BarringTimes())
	}
	return nil
}
