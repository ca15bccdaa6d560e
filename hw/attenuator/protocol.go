package attenuator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ltebench/hw/rf"
)

type setting struct {
	channel int
	db      rf.DB
}

func (s setting) value() string { return strconv.FormatFloat(float64(s.db), 'f', -1, 64) }

// pairs writes settings as "1 10, 2 20".
func pairs(settings []setting, inner, outer string) string {
	var each []string
	for _, s := range settings {
		each = append(each, strconv.Itoa(s.channel)+inner+s.value())
	}
	return strings.Join(each, outer)
}

func allEqual(settings []setting) bool {
	return !slices.ContainsFunc(settings, func(s setting) bool { return s.db != settings[0].db })
}

// A protocol is one maker's commands. It is used by one goroutine at a time.
type protocol interface {
	// identify leaves zero what the unit does not tell. stated is from the URL.
	identify(ctx context.Context, stated Info) (Info, error)
	send(ctx context.Context, s setting) error
	// groups lists the commands that may make all the settings at once, best
	// first. covered is what they set, which may be more than was asked.
	groups(ctx context.Context, settings []setting) (commands []group, covered []setting, err error)
	read(ctx context.Context, channels []int) ([]rf.DB, error)
}

// A group is a command for several channels, which some firmware may lack.
type group struct {
	form string // the same for every command of this syntax
	send func(context.Context) error
}

// refusal is an answer from the unit that is not the one wanted.
type refusal struct{ reason string }

func (r *refusal) Error() string { return r.reason }

func refusalf(format string, args ...any) error { return &refusal{fmt.Sprintf(format, args...)} }

// answered tells a unit that disagrees from one that cannot be reached.
func answered(err error) bool {
	_, refused := errors.AsType[*refusal](err)
	_, differs := errors.AsType[*ReadBackError](err)
	return refused || differs
}

// readEach is protocol.read for a unit that is asked one channel at a time.
func readEach(channels []int, read func(channel int) (rf.DB, error)) (all []rf.DB, err error) {
	all = make([]rf.DB, len(channels))
	for i, channel := range channels {
		if all[i], err = read(channel); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// number is zero for text that is not one.
func number(digits string) int { n, _ := strconv.Atoi(digits); return n }

func decibels(text string) (db rf.DB, ok bool) {
	err := db.UnmarshalText([]byte(text))
	return db, err == nil
}

// pick takes some channels from the settings of all.
func pick(all []rf.DB, channels []int) ([]rf.DB, error) {
	return readEach(channels, func(channel int) (rf.DB, error) {
		if channel > len(all) {
			return 0, refusalf("the unit reports no channel %d: check channels= in the URL", channel)
		}
		return all[channel-1], nil
	})
}

func channelsOf(settings []setting) (channels []int) {
	for _, s := range settings {
		channels = append(channels, s.channel)
	}
	return channels
}
