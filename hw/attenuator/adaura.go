package attenuator

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"ltebench/hw/rf"
)

// adaura drives the AD-USB family. A command has no terminator: it is whatever
// arrives in one piece, so each must be answered before the next is sent.
type adaura struct {
	link     *link
	about    map[string]string // what info said, by key in lower case
	channels int
}

// adauraSilence ends a reply of unknown length.
const adauraSilence = 50 * time.Millisecond

func adauraSerial(d device, opts Options) (protocol, *link) {
	a := new(adaura)
	a.link = &link{greet: a.greet, local: true, timeout: opts.Timeout, dial: func(context.Context) (*conn, error) {
		port, err := opts.openSerial(d.url.Path)
		if err != nil {
			return nil, err
		}
		return newConn(port), nil
	}}
	return a, a.link
}

var adauraFact = regexp.MustCompile(`^[#\s-]*([A-Za-z][A-Za-z /]*?)\s*:\s*(.*)$`)

func (a *adaura) greet(ctx context.Context, c *conn) error {
	about := map[string]string{}
	note := func(line string) (bool, error) {
		if part := adauraFact.FindStringSubmatch(line); part != nil {
			about[strings.ToLower(part[1])] = part[2]
		}
		return about["model"] != "" || about["sn"] != "", objection(line)
	}
	ask := func() error {
		if err := c.settle(ctx, adauraSilence); err != nil {
			return err
		}
		return c.ask(ctx, "info", "", note)
	}
	err := ask()
	if answered(err) { // the unit may have held part of another program's command
		err = ask()
	}
	if err == nil { // the rest may come after a pause
		err = c.await(ctx, 250*time.Millisecond, func() bool {
			return about["dhcp"] != "" || slices.ContainsFunc(c.text.lines, func(line string) bool { return strings.Contains(line, "DHCP") })
		})
	}
	if err == nil {
		err = c.settle(ctx, adauraSilence)
	}
	if err != nil {
		return during("info", err)
	}
	for _, line := range c.text.lines {
		_, _ = note(line)
	}
	if a.about == nil {
		a.about = about
	} else if was, now := a.about["sn"], about["sn"]; was != now && was != "" && now != "" {
		return fmt.Errorf("the port now leads to unit %.40q, not %.40q: use a name from /dev/serial/by-id", now, was)
	}
	return nil
}

// A name such as AD-USB4AR36G95 starts with the channel count, and ends with
// the top frequency and the maximum in dB.
var (
	adauraChannels = regexp.MustCompile(`(?i)USB-?(\d{1,2})`)
	adauraMax      = regexp.MustCompile(`(?i)\dG-?([1-9]\d{1,2})\b`)
)

func (a *adaura) identify(ctx context.Context, stated Info) (Info, error) {
	if err := a.link.connect(ctx); err != nil {
		return Info{}, err
	}
	info := Info{Model: cmp.Or(a.about["model"], "AD-USB"), Serial: a.about["sn"], Firmware: a.about["fw ver"], Step: 0.25}
	defaults := strings.Fields(strings.ReplaceAll(a.about["default attenuations"], ",", " "))
	defaults = slices.DeleteFunc(defaults, func(field string) bool { _, ok := decibels(field); return !ok })
	info.Channels = len(defaults)
	if part := adauraChannels.FindStringSubmatch(info.Model); part != nil {
		info.Channels = cmp.Or(info.Channels, number(part[1]))
	}
	// Most models reach 95 dB, but not all: one that powers up there shows that it does.
	const usual = 95
	if part := adauraMax.FindStringSubmatch(info.Model); part != nil {
		info.Max = rf.DB(number(part[1]))
	} else if slices.ContainsFunc(defaults, func(field string) bool { db, _ := decibels(field); return db == usual }) {
		info.Max = usual
	}
	a.channels = cmp.Or(info.Channels, stated.Channels)
	return info, nil
}

var (
	adauraDone   = regexp.MustCompile(`(?i)\bset to\b`)
	adauraStatus = regexp.MustCompile(`(?i)Channel\s*(\d+)\s*:\s*(\S+)`)
)

func (a *adaura) order(ctx context.Context, command string) error {
	return a.link.ask(ctx, command, "", func(line string) (bool, error) { return adauraDone.MatchString(line), objection(line) })
}

func (a *adaura) send(ctx context.Context, s setting) error {
	return a.order(ctx, fmt.Sprintf("set %d %s", s.channel, s.value()))
}

// groups repeats the settings of the other channels, as saa leaves none out.
func (a *adaura) groups(ctx context.Context, settings []setting) ([]group, []setting, error) {
	if slices.Max(channelsOf(settings)) > a.channels {
		return nil, settings, nil
	}
	now := make([]rf.DB, a.channels)
	if len(settings) < a.channels {
		var err error
		if now, err = a.status(ctx); err != nil {
			return nil, nil, err
		}
	}
	for _, s := range settings {
		now[s.channel-1] = s.db
	}
	command, all := "saa", make([]setting, a.channels)
	for i, db := range now {
		all[i] = setting{i + 1, db}
		command += " " + all[i].value()
	}
	if allEqual(all) {
		return []group{{"saa", func(ctx context.Context) error { return a.order(ctx, "saa "+all[0].value()) }}}, all, nil
	}
	return []group{{"saa each", func(ctx context.Context) error { return a.link.tell(ctx, command, "") }}}, all, nil
}

func (a *adaura) read(ctx context.Context, channels []int) ([]rf.DB, error) {
	all, err := a.status(ctx)
	if err != nil {
		return nil, err
	}
	return pick(all, channels)
}

// status waits for every channel, in order, so that no line is left to come.
func (a *adaura) status(ctx context.Context) (all []rf.DB, err error) {
	err = a.link.ask(ctx, "status", "", func(line string) (bool, error) {
		part := adauraStatus.FindStringSubmatch(line)
		if part == nil {
			return false, objection(line)
		}
		if number(part[1]) == 1 {
			all = nil
		}
		db, ok := decibels(part[2])
		if !ok {
			return true, refusalf("the reply %.80q is not an attenuation", line)
		}
		if number(part[1]) == len(all)+1 {
			all = append(all, db)
		}
		return len(all) == a.channels, nil
	})
	return all, err
}
