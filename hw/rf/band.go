package rf

import (
	"fmt"
	"maps"
	"slices"
)

// Band is an E-UTRA operating band.
type Band uint16

// EARFCN is a downlink channel number (TS 36.101 clause 5.7.3).
type EARFCN uint32

// downlink is a row of TS 36.101 table 5.7.3-1.
type downlink struct {
	lowestMHz  int
	first, end EARFCN // end is the one after the last
}

// downlinks has the FDD bands that the bench knows.
var downlinks = map[Band]downlink{
	1:  {2110, 0, 600},
	2:  {1930, 600, 1200},
	3:  {1805, 1200, 1950},
	4:  {2110, 1950, 2400},
	5:  {869, 2400, 2650},
	7:  {2620, 2750, 3450},
	8:  {925, 3450, 3800},
	12: {729, 5010, 5180},
	13: {746, 5180, 5280},
	14: {758, 5280, 5380},
	17: {734, 5730, 5850},
	18: {860, 5850, 6000},
	19: {875, 6000, 6150},
	20: {791, 6150, 6450},
	25: {1930, 8040, 8690},
	26: {859, 8690, 9040},
	28: {758, 9210, 9660},
	66: {2110, 66436, 67336},
	71: {617, 68586, 68936},
}

// Channels returns the middle and the highest channel of the band for a
// bandwidth. It fails for a band that is unknown or too narrow.
func (b Band) Channels(bandwidthMHz int) (middle, highest EARFCN, err error) {
	span, ok := downlinks[b]
	if !ok {
		return 0, 0, fmt.Errorf("band %d is not supported: use one of the FDD bands %v", b, slices.Sorted(maps.Keys(downlinks)))
	}
	const perMHz = 10
	width := EARFCN(bandwidthMHz * perMHz)
	if bandwidthMHz < 1 || width > span.end-span.first {
		return 0, 0, fmt.Errorf("band %d is %d MHz wide: choose a bandwidth that fits", b, (span.end-span.first)/perMHz)
	}
	return (span.first + span.end) / 2, span.end - width/2, nil
}

// Band is the band that the channel lies in, or 0 for one that is not known.
func (n EARFCN) Band() Band {
	for band, span := range downlinks {
		if span.first <= n && n < span.end {
			return band
		}
	}
	return 0
}

// DownlinkMHz is the channel's centre frequency, or 0 in a band that is not known.
func (n EARFCN) DownlinkMHz() float64 {
	band := n.Band()
	if band == 0 {
		return 0
	}
	return float64(10*downlinks[band].lowestMHz+int(n-downlinks[band].first)) / 10
}
