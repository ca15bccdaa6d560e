package replay

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
)

const (
	// A longer gap is a mistake in the file, not a wait.
	maxGap    = 24 * time.Hour
	maxLength = 366 * 24 * time.Hour
	// lastHold is the longest that the last row of a timed file is held.
	lastHold = time.Second
)

var (
	timeName = regexp.MustCompile(`(?i)time|elapsed|^(t|ts|utc|epoch|zeit|temps|tiempo|offset|seconds?|secs?|s|ms|millis|milliseconds)(\PL|$)`)
	dateName = regexp.MustCompile(`(?i)^(date|datum)$`)
	// The longer names come first, as "ms" would also pass for seconds.
	timeUnits = []struct {
		name *regexp.Regexp
		unit time.Duration
	}{
		{word(`ns|nanos|nanoseconds`), time.Nanosecond},
		{word(`us|μs|micros|microseconds`), time.Microsecond},
		{word(`(time|timestamp|elapsed)?(ms|msec|millis|milliseconds?)`), time.Millisecond},
		{word(`s|secs?|seconds?`), time.Second},
		{word(`mins?|minutes?`), time.Minute},
		{word(`h|hours?`), time.Hour},
	}
)

// unitOf is 0 for a name that gives none.
func unitOf(name string) time.Duration {
	for _, u := range timeUnits {
		if u.name.MatchString(name) {
			return u.unit
		}
	}
	return 0
}

// timeColumn goes by the names, then by the first row. It is -1 if there is none.
func timeColumn(names []string, first record) int {
	// Under such a header, a first time that is wrong is reported as that.
	sure := namesLevels(names) && hasValues(first)
	for _, fits := range []func(i int) bool{
		func(i int) bool { return timeName.MatchString(names[i]) && !isLabel(field{text: names[i]}) },
		func(i int) bool { return isClock(first[i].text) },
		func(i int) bool { return i == 0 && unitOf(names[i]) != 0 },
	} {
		for i := range min(len(names), len(first)) {
			if (sure || strings.ContainsAny(first[i].text, "0123456789")) && !isLabel(first[i]) && !dwellName.MatchString(names[i]) && fits(i) {
				return i
			}
		}
	}
	return -1
}

// schedule gives each of the script's rows the time in its record.
func (g *grid) schedule(s *Script, rows []record) error {
	if len(rows) == 0 {
		return nil
	}
	times := make([]field, len(rows))
	date := g.column(dateName)
	for i, r := range rows {
		times[i] = r.at(g.time)
		times[i].text = strings.Trim(times[i].text, quotes)
		if day := r.at(date).text; date != g.time && isDate(day) {
			times[i].text = day + " " + times[i].text
		}
	}
	read := g.numbers
	if isClock(times[0].text) {
		read = g.clocks
	}
	at, err := read(times)
	if err != nil {
		return err
	}
	for i := range s.Rows {
		if s.Rows[i].At = at[i]; i > 0 && at[i] > at[i-1] {
			s.Length = at[i] + min(at[i]-at[i-1], lastHold)
		}
	}
	s.Timed, s.Length = true, cmp.Or(s.Length, lastHold)
	return nil
}

// follows checks the time at index i against the one before.
func follows(times []field, at []time.Duration, i int) error {
	switch f := times[i]; {
	case i == 0:
	case at[i] < at[i-1]:
		return errorAt(f.line, "%.40q is before the %.40q of line %d: sort the rows by time, the oldest first", f.text, times[i-1].text, times[i-1].line)
	case at[i]-at[i-1] > maxGap || at[i] > maxLength:
		return errorAt(f.line, "%.40q is too long after the %.40q of line %d: correct it, or give the header a unit, as in \"Time (ms)\"", f.text, times[i-1].text, times[i-1].line)
	}
	return nil
}

var (
	thousands = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	spanText  = regexp.MustCompile(`^(.*?) ?(ms|s|min|h)?$`)
)

// amount reads a number, and the unit after it if there is one.
func amount(text string, unit time.Duration) (float64, time.Duration, bool) {
	part := spanText.FindStringSubmatch(strings.ToLower(text))
	n, decibels, ok := numberIn(part[1])
	return n, cmp.Or(unitOf(part[2]), unit), ok && decibels == ""
}

func span(text string, unit time.Duration) (time.Duration, bool) {
	n, unit, ok := amount(text, unit)
	return nanoseconds(n * float64(unit)), ok
}

// nanoseconds rounds to the microsecond, which hides the float's error, and cannot overflow.
func nanoseconds(n float64) time.Duration {
	const limit = 2 * float64(maxLength)
	return time.Duration(math.Round(max(-limit, min(n, limit))/1e3)) * time.Microsecond
}

// numbers reads times that are plain numbers, which are seconds unless the header says otherwise.
func (g *grid) numbers(times []field) ([]time.Duration, error) {
	stated := unitOf(g.names[g.time])
	unit := cmp.Or(stated, time.Second)
	if n, _, _ := amount(times[0].text, unit); stated == 0 && n > 1e12 && n < 1e13 {
		unit = time.Millisecond // since 1970: as seconds, it would be 30,000 years away
	}
	if err := g.checkThousands(times, unit); err != nil {
		return nil, err
	}
	at := make([]time.Duration, len(times))
	origin, originUnit, _ := amount(times[0].text, unit)
	for i, f := range times {
		n, unit, ok := amount(f.text, unit)
		if !ok || math.Abs(n) > 1e20 {
			return nil, errorAt(f.line, "%.40q under %.40q is not a time: write a number such as 1.5 with no thousands separator, or hh:mm:ss in every row", f.text, g.name(g.time))
		}
		at[i] = nanoseconds((n - origin*float64(originUnit)/float64(unit)) * float64(unit))
		if err := follows(times, at, i); err != nil {
			return nil, err
		}
	}
	if last := len(at) - 1; stated == 0 && last > 0 && at[last] < time.Duration(last)*time.Millisecond {
		return nil, errorAt(times[0].line, "these times are under 1 ms apart, so may be a spreadsheet's days: format them as hh:mm:ss.000, or head the column \"Time (s)\"")
	}
	return at, nil
}

// checkThousands refuses "1,500" where nothing else in the column shows what its mark means.
func (g *grid) checkThousands(times []field, unit time.Duration) error {
	i := slices.IndexFunc(times, func(f field) bool { return thousands.MatchString(f.text) })
	if i < 0 {
		return nil
	}
	mark := times[i].text[len(times[i].text)-4:][:1]
	usual := mark == "." && g.delimiter != ";" || mark == "," && g.delimiter == ";"
	if usual && unit >= time.Second || slices.ContainsFunc(times, func(f field) bool { return strings.Contains(f.text, mark) && !thousands.MatchString(f.text) }) {
		return nil
	}
	return errorAt(times[i].line, "the mark in %q may be for thousands or for decimals: save the times with no thousands separator, and not with three decimals", times[i].text)
}
