package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"ltebench/results/journal"
)

// The plot's frame, in the units of the viewBox in plot.html.
const (
	plotLeft, plotRight = 56.0, 1040.0
	plotTop, plotBottom = 40.0, 190.0
	plotOff             = 212.0 // the height of Off, and of "no cell"
	letterWidth         = 7.0
)

// plot is what plot.html draws. Its paths hold only numbers.
type plot struct {
	Levels, Times []tick
	Marks         []tick
	Blamed, Probe *band
	Targets       []curve
	Measured      string
	NoCell        string
	Reported      string
	Thinned       bool
	MoreCells     bool

	end       time.Duration
	low, high float64
}

type tick struct {
	At, Y float64
	Label string
}

type band struct {
	X, Width float64
	Verdict  journal.Verdict
}

type curve struct{ Cell, Path string }

// plot returns nil if there is nothing to draw.
func (c *chart) plot(end time.Duration, steps []stepView, probed *probe) *plot {
	p := &plot{end: max(end, time.Second), low: math.Inf(1), high: math.Inf(-1), MoreCells: c.moreCells}
	points := 0
	for _, s := range slices.Concat(c.targets, []series{c.measured, c.reported}) {
		points, p.Thinned = points+len(s.points), p.Thinned || s.thinned
		for _, point := range s.points {
			if point.dBm != absent {
				p.low, p.high = min(p.low, point.dBm), max(p.high, point.dBm)
			}
		}
	}
	if points == 0 {
		return nil
	}
	p.scale()
	p.mark(steps)
	// The postamble silences the cells, and journals no level for that.
	for _, s := range steps {
		if s.Label == journal.Postamble {
			end = s.start
		}
	}
	if probed != nil {
		x := p.x(probed.at)
		p.Probe = &band{X: x, Width: tenth(max(p.x(end)-x, 0))}
		if b := p.Blamed; b != nil && b.Verdict == journal.Fail {
			b.Width = tenth(max(min(b.Width, x-b.X), 4))
		}
	}
	for i, s := range c.targets {
		p.Targets = append(p.Targets, curve{short(c.cells[i], 16), p.stairs(s, end)})
	}
	p.Measured, p.NoCell = p.dots(c.measured)
	p.Reported, _ = p.dots(c.reported)
	return p
}

func tenth(v float64) float64 { return math.Round(v*10) / 10 }

func (p *plot) x(at time.Duration) float64 {
	return tenth(plotLeft + (plotRight-plotLeft)*float64(at)/float64(p.end))
}

func (p *plot) y(dBm float64) float64 {
	if dBm == absent {
		return plotOff
	}
	return tenth(plotBottom - (plotBottom-plotTop)*(dBm-p.low)/(p.high-p.low))
}

// roundStep is the least of 1, 2, 5, 10… that is not below v.
func roundStep(v float64) float64 {
	for decade := 0.1; ; decade *= 10 {
		for _, step := range []float64{decade, 2 * decade, 5 * decade} {
			if step >= v {
				return step
			}
		}
	}
}

func (p *plot) scale() {
	if p.low > p.high {
		p.low, p.high = -100, -80
	}
	step := max(roundStep((p.high-p.low)/6), 5)
	p.low, p.high = math.Floor((p.low-2)/step)*step, math.Ceil((p.high+2)/step)*step
	for dBm := p.low; dBm <= p.high; dBm += step {
		p.Levels = append(p.Levels, tick{At: p.y(dBm), Label: fmt.Sprintf("%g", dBm)})
	}
	unit, name := time.Second, "s"
	if p.end > 20*time.Minute {
		unit, name = time.Minute, "min"
	}
	length := float64(p.end) / float64(unit)
	step = roundStep(length / 12)
	for i := 0.0; i*step <= length; i++ {
		p.Times = append(p.Times, tick{At: p.x(time.Duration(i * step * float64(unit))), Label: fmt.Sprintf("%.6g %s", i*step, name)})
	}
}

// mark gives each main step a line, and a label in one of two rows if there is
// room. Steps that start at one place share a label, such as "3–5".
func (p *plot) mark(steps []stepView) {
	var first string
	for _, s := range steps {
		x := p.x(s.start)
		if s.Blamed {
			p.Blamed = &band{x, tenth(max(p.x(s.end)-x, 4)), s.Verdict}
		}
		if s.Parallel || s.Label == "" {
			continue
		}
		if n := len(p.Marks); n > 0 && x-p.Marks[n-1].At < 3 {
			p.Marks[n-1].Label = first + "–" + short(s.Label, 10)
		} else {
			first = short(s.Label, 10)
			p.Marks = append(p.Marks, tick{At: x, Label: first})
		}
	}
	var taken [2]float64
	for i := range p.Marks {
		m := &p.Marks[i]
		if row := slices.IndexFunc(taken[:], func(end float64) bool { return end <= m.At }); row >= 0 {
			m.Y, taken[row] = plotTop-8-14*float64(row), m.At+letterWidth*float64(utf8.RuneCountInString(m.Label)+1)
		} else {
			m.Y, m.Label = plotTop, ""
		}
	}
}

func (p *plot) stairs(s series, end time.Duration) string {
	var path strings.Builder
	for i, point := range s.points {
		if i == 0 {
			fmt.Fprintf(&path, "M%g %g", p.x(point.at), p.y(point.dBm))
		} else {
			fmt.Fprintf(&path, "H%gV%g", p.x(point.at), p.y(point.dBm))
		}
		end = max(end, point.at)
	}
	fmt.Fprintf(&path, "H%g", p.x(end))
	return path.String()
}

// dots are strokes of no length, whose caps the style sheet shapes.
func (p *plot) dots(s series) (measured, missing string) {
	var with, without strings.Builder
	for _, point := range s.points {
		path := &with
		if point.dBm == absent {
			path = &without
		}
		fmt.Fprintf(path, "M%g %gh0", p.x(point.at), p.y(point.dBm))
	}
	return with.String(), without.String()
}
