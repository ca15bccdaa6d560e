package attenuator

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"

	"ltebench/hw/rf"
)

// jfw drives the 50PA test systems.
type jfw struct {
	link  *link
	model string
	old   bool // the firmware has SAR1 in place of SA -R 1
}

func jfwTCP(d device, opts Options) (protocol, *link) {
	j := new(jfw)
	j.link = tcpLink(d.address("3001"), opts, j.greet)
	return j, j.link
}

var (
	jfwReading = regexp.MustCompile(`(?i)Atten\w*\s*#?\s*(\d+)\s*=\s*(-?[\d.]+)`)
	jfwModel   = regexp.MustCompile(`\b\d\d[A-Z]{1,4}-\d[\w-]*`)
	jfwMax     = regexp.MustCompile(`(?i)\bMax\w*[\s=:]*([\d.]+)\s*dB`)
	jfwStep    = regexp.MustCompile(`(?i)\bStep[\s=:]*([\d.]+)\s*dB`)
)

// reading gives channel 0 for a line that is not one.
func (j *jfw) reading(line string) setting {
	if part := jfwReading.FindStringSubmatch(line); part != nil {
		if db, ok := decibels(part[2]); ok {
			return setting{number(part[1]), db}
		}
	}
	return setting{}
}

// greet writes for itself, as say would throw away the banner with the model.
func (j *jfw) greet(ctx context.Context, c *conn) error {
	if err := c.write(ctx, []byte("RA 1"+crlf)); err != nil {
		return err
	}
	return c.until(ctx, func(line string) (bool, error) {
		j.model = cmp.Or(j.model, jfwModel.FindString(line))
		return j.reading(line).channel == 1, nil
	})
}

func (j *jfw) identify(ctx context.Context, stated Info) (Info, error) {
	if err := j.link.connect(ctx); err != nil {
		return Info{}, err
	}
	info := Info{Model: cmp.Or(j.model, "JFW unit")}
	if stated.Channels == 0 {
		err := j.link.do(ctx, func(ctx context.Context, c *conn) (err error) {
			info.Channels, err = j.count(ctx, c)
			return err
		})
		if err != nil && !answered(err) {
			return info, during("RAA", err)
		}
	}
	if stated.Max == 0 {
		// Unverified: newer firmware may add the range to a verbose reading.
		j.link.probe(ctx, func(ctx context.Context, c *conn) error {
			return c.ask(ctx, "RA -V 1", crlf, func(line string) (bool, error) {
				if top, step := jfwMax.FindStringSubmatch(line), jfwStep.FindStringSubmatch(line); top != nil && step != nil {
					info.Max, _ = decibels(top[1])
					info.Step, _ = decibels(step[1])
				}
				return j.reading(line).channel == 1, objection(line)
			})
		})
	}
	return info, ctx.Err()
}

// count lists all channels. Nothing marks the list's end, so channel 1 is asked
// for once more.
func (j *jfw) count(ctx context.Context, c *conn) (channels int, err error) {
	err = c.ask(ctx, "RAA", crlf, func(line string) (bool, error) {
		switch channel := j.reading(line).channel; {
		case channel == 0:
			return false, objection(line)
		case channels == 0:
			channels = channel
			return false, c.write(ctx, []byte("RA 1"+crlf))
		default:
			channels = max(channels, channel)
			return channel == 1, nil
		}
	})
	return channels, err
}

// ask waits for a reading of each channel.
func (j *jfw) ask(ctx context.Context, command string, channels ...int) (last rf.DB, err error) {
	err = j.link.ask(ctx, command, crlf, func(line string) (bool, error) {
		s := j.reading(line)
		if s.channel == 0 {
			return false, objection(line)
		}
		last, channels = s.db, slices.DeleteFunc(channels, func(channel int) bool { return channel == s.channel })
		return len(channels) == 0, nil
	})
	return last, err
}

// send asks for a reply with -R, since it is not known whether SA alone has one.
func (j *jfw) send(ctx context.Context, s setting) error {
	usual, other := "SA -R %d %s", "SAR%d %s"
	if j.old {
		usual, other = other, usual
	}
	_, err := j.ask(ctx, fmt.Sprintf(usual, s.channel, s.value()), s.channel)
	if answered(err) {
		if _, errOther := j.ask(ctx, fmt.Sprintf(other, s.channel, s.value()), s.channel); errOther == nil {
			j.old, err = !j.old, nil
		}
	}
	return err
}

func (j *jfw) groups(_ context.Context, settings []setting) ([]group, []setting, error) {
	return []group{
		{"SA", func(ctx context.Context) error {
			_, err := j.ask(ctx, "SA -R "+pairs(settings, " ", ", "), channelsOf(settings)...)
			return err
		}},
		{"SMA", func(ctx context.Context) error { return j.link.tell(ctx, "SMA "+pairs(settings, " ", " "), crlf) }},
	}, settings, nil
}

func (j *jfw) read(ctx context.Context, channels []int) ([]rf.DB, error) {
	return readEach(channels, func(channel int) (rf.DB, error) { return j.ask(ctx, fmt.Sprint("RA ", channel), channel) })
}
