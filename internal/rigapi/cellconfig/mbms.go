package cellconfig

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"ltebench/internal/config/yamlfile"
)

// MBSFNSubframes is SIB2's mbsfn-SubframeConfigList, with one entry.
type MBSFNSubframes struct {
	Period   int      `yaml:"period"`
	Offset   int      `yaml:"offset"`
	OneFrame OneFrame `yaml:"one_frame"` // 0 for no list
}

// OneFrame marks subframes 1, 2, 3, 6, 7 and 8, from bit 5 down.
type OneFrame uint8

// UnmarshalNode reads the word none, or what differs from the default.
func (s *MBSFNSubframes) UnmarshalNode(n *yamlfile.Node) error {
	if strings.EqualFold(n.Text, "none") {
		return nil
	}
	type plain MBSFNSubframes
	*s = *DefaultSubframes()
	if err := n.Decode((*plain)(s)); err != nil {
		return err
	}
	if !powerOfTwo(s.Period, 1, 32) || s.Offset < 0 || s.Offset >= min(s.Period, 8) {
		return n.Errorf("period must be 1, 2, 4, 8, 16 or 32 frames, and offset below it and below 8")
	}
	return nil
}

// CarryMCH reports whether s includes the default subframes, which every MCCH allocates.
func (s *MBSFNSubframes) CarryMCH() bool {
	mch := DefaultSubframes()
	return s.OneFrame&mch.OneFrame != 0 && s.Period <= mch.Period && s.Offset == mch.Offset%s.Period
}

// SIB13 announces one MBSFN area.
type SIB13 struct {
	Area uint8 `yaml:"area"`
}

// UnmarshalText reads six binary digits.
func (o *OneFrame) UnmarshalText(text []byte) error {
	n, err := strconv.ParseUint(string(text), 2, 6)
	if *o = OneFrame(n); err != nil || len(text) != 6 {
		return fmt.Errorf("%.20q is not six binary digits: write them as the specification does, such as 100000", text)
	}
	return nil
}

// MCCH is MBSFNAreaConfiguration with at most one PMCH, which has one session on LCID 1.
type MCCH struct {
	AllocPeriod      int    `yaml:"alloc_period"`
	PMCH             bool   `yaml:"pmch"`
	SFAllocEnd       int    `yaml:"sf_alloc_end"`
	DataMCS          uint8  `yaml:"data_mcs"`
	SchedulingPeriod int    `yaml:"scheduling_period"`
	Service          uint32 `yaml:"service"`
}

// SIB15 lists MBMS service areas: those of the cell's own frequency, and by
// cell those of other frequencies.
type SIB15 struct {
	IntraFreq []uint16            `yaml:"intra_freq"`
	InterFreq map[string][]uint16 `yaml:"inter_freq"`
}

// UnmarshalNode reads what differs from the default.
func (m *MCCH) UnmarshalNode(n *yamlfile.Node) error {
	type plain MCCH
	*m = *DefaultMCCH()
	if err := n.Decode((*plain)(m)); err != nil {
		return err
	}
	const maxMCS, repetitionPeriod = 28, 32
	switch subframes := m.AllocPeriod / DefaultSubframes().Period; {
	case !powerOfTwo(m.AllocPeriod, 4, 256):
		return n.Errorf("alloc_period must be a power of two from 4 to 256 frames")
	case !m.PMCH:
	case !powerOfTwo(m.SchedulingPeriod, max(8, m.AllocPeriod), repetitionPeriod):
		return n.Errorf("scheduling_period must be 8, 16 or 32 frames, and no shorter than alloc_period")
	case m.SFAllocEnd < 0 || m.SFAllocEnd >= subframes:
		return n.Errorf("sf_alloc_end must be from 0 to %d, as alloc_period has %d MBSFN subframes", subframes-1, subframes)
	case m.DataMCS > maxMCS || m.Service > MaxServiceID:
		return n.Errorf("data_mcs goes up to %d, and service to %d", maxMCS, MaxServiceID)
	}
	return nil
}

// Subframes is how many the PMCH has in a scheduling period.
func (m *MCCH) Subframes() int { return (m.SFAllocEnd + 1) * m.SchedulingPeriod / m.AllocPeriod }

func (m *MCCH) String() string {
	if !m.PMCH {
		return "an MCCH with no PMCH"
	}
	return fmt.Sprintf("an MCCH with service %d at MCS %d in %d subframes of %d frames", m.Service, m.DataMCS, m.Subframes(), m.SchedulingPeriod)
}

// DefaultSubframes is those of TS 36.508 table 4.4.3.3-1, for FDD.
func DefaultSubframes() *MBSFNSubframes {
	return &MBSFNSubframes{Period: 4, Offset: 1, OneFrame: 0b100000}
}

// DefaultMCCH is that of TS 36.508 table 4.6.1-4A, for FDD.
func DefaultMCCH() *MCCH {
	return &MCCH{AllocPeriod: 8, PMCH: true, SFAllocEnd: 1, SchedulingPeriod: 8}
}

// MaxServiceID is the most that the three octets of a TMGI hold.
const MaxServiceID = 1<<24 - 1

func powerOfTwo(n, least, most int) bool {
	return n >= least && n <= most && bits.OnesCount(uint(n)) == 1
}
