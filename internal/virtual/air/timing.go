package air

import (
	"slices"
	"time"

	"ltebench/internal/proto/rrc"
)

// Subframe counts milliseconds from frame 0. All cells share one timing.
type Subframe int64

const (
	// Frames is the length of a radio frame.
	Frames Subframe = 10
	// ModificationPeriod is that of system information in TS 36.508.
	ModificationPeriod = 512 * Frames
	// HARQDelay lies between a grant or a PHICH and its transmission, and between that and its PHICH.
	HARQDelay Subframe = 4
)

// RestartTiming makes this the start of SFN 0, unless a cell is on air. The
// periods of a case then fall alike, whatever ran before it. Subframes never count back.
func (a *Air) RestartTiming() {
	const sfnCycle = 1024 * Frames
	if len(a.cells) == 0 {
		a.epoch = time.Now().Add(-time.Duration(a.Now().NextPeriod(sfnCycle)) * time.Millisecond)
	}
}

// Now is the subframe under way.
func (a *Air) Now() Subframe { return Subframe(time.Since(a.epoch) / time.Millisecond) }

// Start is when a subframe begins.
func (a *Air) Start(s Subframe) time.Time { return a.epoch.Add(time.Duration(s) * time.Millisecond) }

// SFN is the system frame number.
func (s Subframe) SFN() int { return s.frame() % 1024 }

// Number is the subframe's place in its frame.
func (s Subframe) Number() int { return int(s % Frames) }

func (s Subframe) frame() int { return int(s / Frames) }

// NextPeriod is the start of the next period of that length.
func (s Subframe) NextPeriod(length Subframe) Subframe { return s - s%length + length }

func (s Subframe) markedIn(oneFrame uint8) bool {
	i := slices.Index([]int{8, 7, 6, 3, 2, 1}, s.Number())
	return i >= 0 && oneFrame>>i&1 == 1
}

// IsMBSFN reports whether an allocation has the subframe (TS 36.331 clause 6.3.7).
func (s Subframe) IsMBSFN(allocation []rrc.MBSFNSubframeConfig) bool {
	return slices.ContainsFunc(allocation, func(c rrc.MBSFNSubframeConfig) bool { return s.frame()%c.Period == c.Offset && s.markedIn(c.OneFrame) })
}

// HasMCCH reports whether the area's MCCH is repeated in the subframe.
func (s Subframe) HasMCCH(area rrc.MBSFNAreaInfo) bool {
	return s.frame()%area.RepetitionPeriod == area.Offset && s.markedIn(area.Subframes)
}

// Ordinal is the subframe's place among those of the first PMCH in its
// scheduling period (TS 36.321 clause 5.12), if it is one of them.
func (s Subframe) Ordinal(mcch *rrc.MBSFNAreaConfiguration) (n int, ok bool) {
	if mcch == nil || len(mcch.PMCHs) == 0 || !s.IsMBSFN(mcch.CommonSFAlloc) {
		return 0, false
	}
	pmch, common := mcch.PMCHs[0], Subframe(mcch.CommonSFAllocPeriod)*Frames
	for earlier := s - s%common; earlier < s; earlier++ {
		if earlier.IsMBSFN(mcch.CommonSFAlloc) {
			n++
		}
	}
	return n + s.frame()%pmch.SchedulingPeriod/mcch.CommonSFAllocPeriod*(pmch.SFAllocEnd+1), n <= pmch.SFAllocEnd
}
