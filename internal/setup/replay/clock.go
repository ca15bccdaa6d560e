package replay

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// clockText is an optional date, a time of day, AM or PM, and a zone.
var clockText = regexp.MustCompile(`(?i)^(?:(.+?),?[T _])??(\d{1,3}):(\d\d)(?::(\d\d))?(?:[.,:](\d{1,9}))? ?([AP]M)? ?(?:Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?$`)

// dotted is G-NetTrack's time stamp: 2024.03.01_12.30.45.
var dotted = regexp.MustCompile(`_(\d\d)\.(\d\d)\.(\d\d)`)

func clockParts(text string) []string {
	return clockText.FindStringSubmatch(dotted.ReplaceAllString(text, " $1:$2:$3"))
}

func isClock(text string) bool { return clockParts(strings.Trim(text, quotes)) != nil }

// dateOf gives the zero time for text that is no date.
func dateOf(text string, dayFirst bool) time.Time {
	layouts := []string{"2006-1-2", "2-Jan-2006", "2-Jan-06", "Jan-2-2006", "2-January-2006", "January-2-2006", "20060102", "1-2-2006", "1-2-06"}
	if dayFirst {
		layouts = append(layouts[:len(layouts)-2], "2-1-2006", "2-1-06")
	}
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-/., ", r) }), "-")
	for _, layout := range layouts {
		if day, err := time.Parse(layout, text); err == nil {
			return day
		}
	}
	return time.Time{}
}

func isDate(text string) bool {
	return text != "" && (!dateOf(text, true).IsZero() || !dateOf(text, false).IsZero())
}

// clocks need not know whether 01/02 is in January: only the gaps matter, and
// the wrong order of day and month makes a midnight last a month.
func (g *grid) clocks(times []field) ([]time.Duration, error) {
	at, err := g.clocksAs(times, true)
	if err == nil {
		return at, nil
	}
	other, otherErr := g.clocksAs(times, false)
	if len(other) > len(at) {
		return other, otherErr
	}
	return nil, err
}

// clocksAs returns the times up to the first that is wrong.
func (g *grid) clocksAs(times []field, dayFirst bool) (at []time.Duration, err error) {
	var first, previous stamp
	var wrapped time.Duration
	for i, f := range times {
		now, err := g.stampOf(f, dayFirst)
		if i == 0 {
			first = now
		}
		switch {
		case err != nil:
			return at, err
		case now.period != first.period:
			return at, errorAt(f.line, "%.40q is not written like the %.40q of line %d: give all times one format", f.text, times[0].text, times[0].line)
		case i > 0 && now.coarse && now.Equal(previous.Time):
			return at, errorAt(f.line, "%.40q has lost its seconds: format the column as hh:mm:ss and save it again", f.text)
		}
		// Past midnight, or past the hour of mm:ss. A longer jump is a row out of order.
		if gap := now.Sub(previous.Time); i > 0 && gap < 0 && gap+now.period >= 0 && gap+now.period <= now.period/12 {
			wrapped += now.period
		}
		at, previous = append(at, nanoseconds(float64(now.Sub(first.Time)))+wrapped), now
		if err := follows(times, at, i); err != nil {
			return at[:i], err
		}
	}
	return at, nil
}

type stamp struct {
	time.Time
	period time.Duration // after which such a clock starts again; 0 with a date
	coarse bool          // it has no seconds
}

func (g *grid) stampOf(f field, dayFirst bool) (s stamp, err error) {
	bad := func() (stamp, error) {
		return s, errorAt(f.line, "%.40q under %.40q is not a time: write 14:30:05.250 or 2024-03-01 14:30:05", f.text, g.name(g.time))
	}
	part := clockParts(f.text)
	if part == nil {
		return bad()
	}
	number := func(i int) time.Duration { n, _ := strconv.Atoi(part[i]); return time.Duration(n) }
	date, fraction, half := part[1], part[5], strings.ToUpper(part[6])
	hours, minutes, seconds := number(2), number(3), number(4)
	s.period = 24 * time.Hour
	if header := strings.ToLower(g.names[g.time]); part[4] == "" {
		switch {
		case date == "" && half == "" && (fraction != "" || strings.Contains(header, "m:ss") && !strings.Contains(header, "h:m")):
			hours, minutes, seconds, s.period = 0, hours, minutes, time.Hour
		case fraction == "" && (date != "" || half != "" || strings.Contains(header, "h:mm")):
			s.coarse = true
		default:
			return s, errorAt(f.line, "%.40q may be hours and minutes, or minutes and seconds: write hh:mm:ss, or put (mm:ss) or (hh:mm) in the header", f.text)
		}
	}
	if seconds > 59 || minutes > 59 && s.period != time.Hour || half != "" && hours > 12 {
		return bad()
	}
	if half != "" {
		hours %= 12
	}
	if half == "PM" {
		hours += 12
	}
	if date != "" {
		if s.Time, s.period = dateOf(date, dayFirst), 0; s.IsZero() {
			return bad()
		}
	}
	part[5] = (fraction + "000000000")[:9]
	zone := number(8)*time.Hour + number(9)*time.Minute
	if part[7] == "-" {
		zone = -zone
	}
	s.Time = s.Add(hours*time.Hour + minutes*time.Minute + seconds*time.Second + number(5) - zone)
	return s, nil
}
