package report

import (
	"math"
	"slices"
	"time"

	"ltebench/results/journal"
)

const (
	maxPoints = 1200
	// slots is how finely a long series is thinned. Each keeps up to four points.
	slots    = 150
	maxCells = 8
)

// absent is the value of a cell that is Off, and of a sample with no RSRP.
var absent = math.Inf(-1)

type point struct {
	at  time.Duration
	dBm float64
}

// series is a curve of bounded size.
type series struct {
	points  []point
	thinned bool
}

func (s *series) add(at time.Duration, dBm float64) {
	if dBm != absent {
		dBm = min(max(dBm, -160), 0) // a wild reading must not flatten the rest
	}
	if s.points = append(s.points, point{at, dBm}); len(s.points) > maxPoints {
		s.thin()
	}
}

// thin keeps the first, lowest, highest and last point of each slot, so that a short dropout stays in sight.
func (s *series) thin() {
	width := s.points[len(s.points)-1].at/slots + 1
	var kept []point
	for rest := s.points; len(rest) > 0; {
		n, low, high := 0, 0, 0
		for ; n < len(rest) && rest[n].at/width == rest[0].at/width; n++ {
			if rest[n].dBm < rest[low].dBm {
				low = n
			} else if rest[n].dBm > rest[high].dBm {
				high = n
			}
		}
		for _, i := range slices.Compact([]int{0, min(low, high), max(low, high), n - 1}) {
			kept = append(kept, rest[i])
		}
		rest = rest[n:]
	}
	s.points, s.thinned = kept, true
}

// chart is the levels and readings of one attempt.
type chart struct {
	cells              []string
	targets            []series // by cell
	moreCells          bool
	measured, reported series
}

func (c *chart) level(at time.Duration, l *journal.Level) {
	i := slices.Index(c.cells, l.Cell)
	if i < 0 && len(c.cells) == maxCells {
		c.moreCells = true
		return
	} else if i < 0 {
		i, c.cells, c.targets = len(c.cells), append(c.cells, l.Cell), append(c.targets, series{})
	}
	if epre, on := l.Target.EPRE(); on {
		c.targets[i].add(at, float64(epre))
	} else {
		c.targets[i].add(at, absent)
	}
}

func (c *chart) sample(at time.Duration, s *journal.Sample) {
	switch rsrp, has := s.Values[journal.RSRP]; {
	case s.Source == journal.FromDUT && has:
		c.measured.add(at, rsrp)
	case s.Source == journal.FromDUT:
		c.measured.add(at, absent)
	case s.Source == journal.FromReport && has:
		c.reported.add(at, rsrp)
	}
}
