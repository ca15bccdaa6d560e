package attenuator

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"ltebench/hw/rf"
)

// scpiLink carries the Mini-Circuits text commands, which are the same on
// every interface that a unit has.
type scpiLink interface {
	exchange(ctx context.Context, command string) (reply string, err error)
}

type miniCircuits struct {
	scpi       scpiLink
	password   string
	maxCommand int // in bytes, or 0 for no limit
	channels   int
}

func (m *miniCircuits) identify(ctx context.Context, stated Info) (Info, error) {
	model, err := m.ask(ctx, ":MN?")
	if err != nil {
		return Info{}, err
	}
	info, err := m.recognize(model, stated)
	if err != nil {
		return info, err
	}
	serial, err := m.ask(ctx, ":SN?")
	if err != nil {
		return info, err
	}
	firmware, err := m.ask(ctx, ":FIRMWARE?")
	if !unrecognized(serial) {
		info.Serial = strings.TrimPrefix(serial, "SN=")
	}
	if !unrecognized(firmware) {
		info.Firmware = firmware
	}
	return info, err
}

func (m *miniCircuits) recognize(reply string, stated Info) (Info, error) {
	name := strings.TrimPrefix(reply, "MN=")
	info, known := miniCircuitsModel(name)
	if !known && stated.Max == 0 {
		return info, fmt.Errorf("unknown model %s: expected a Mini-Circuits name that gives the range, such as RCDAT-6000-110 or RC4DAT-6G-95; check the address, and the password if the unit has one, or state the range in the URL, as in ?max=95&step=0.25", m.quote(reply))
	} else if !known {
		info = Info{Model: redact(name, m.password), Channels: max(1, stated.Channels)}
	}
	m.channels = info.Channels
	return info, nil
}

func unrecognized(reply string) bool { return strings.HasPrefix(reply, "-99") }

// A name is the family with its channel count, the top frequency in MHz or
// GHz, and the maximum in dB.
var modelName = regexp.MustCompile(`^R[CU]([1-9]\d?)?DAT-(\d{1,5})(G?)-([1-9]\d{1,2})[A-Z+-]{0,8}$`)

func miniCircuitsModel(name string) (Info, bool) {
	part := modelName.FindStringSubmatch(name)
	if part == nil {
		return Info{}, false
	}
	info := Info{Model: name, Channels: max(1, number(part[1])), Max: rf.DB(number(part[4])), Step: 0.25}
	// The name does not give the step. The 13 GHz unit has half-dB steps, and
	// above that the coarser guess is the safe one: a finer unit has them too.
	if part[3] == "G" && number(part[2]) >= 13 {
		info.Step = 0.5
	}
	return info, true
}

func (m *miniCircuits) send(ctx context.Context, s setting) error {
	command := ":SETATT=" + s.value()
	if m.channels > 1 {
		command = fmt.Sprintf(":CHAN:%d:SETATT:%s", s.channel, s.value())
	}
	return m.order(ctx, command, fmt.Sprintf("channel %d to %v", s.channel, s.db))
}

func (m *miniCircuits) groups(_ context.Context, settings []setting) (groups []group, covered []setting, err error) {
	add := func(form, command string) {
		if m.maxCommand == 0 || len(command) <= m.maxCommand {
			groups = append(groups, group{form, func(ctx context.Context) error { return m.order(ctx, command, "its channels") }})
		}
	}
	if allEqual(settings) {
		command := ":CHAN"
		for _, s := range settings {
			command += fmt.Sprint(":", s.channel)
		}
		add("CHAN", command+":SETATT:"+settings[0].value())
		return groups, settings, nil
	}
	// Published drivers disagree on what joins the pairs.
	for _, join := range []string{":", "_"} {
		add("SetAttPerChan"+join, ":SetAttPerChan:"+pairs(settings, ":", join))
	}
	return groups, settings, nil
}

// order sends a command that is answered with a status.
func (m *miniCircuits) order(ctx context.Context, command, what string) error {
	status, err := m.ask(ctx, command)
	switch {
	case err != nil:
		return err
	case status == "0":
		return refusalf("the unit failed to set %s: power-cycle it", what)
	case status == "2":
		return refusalf("the unit clamped to its maximum when told to set %s: its range is less than its name or the URL says", what)
	case status != "1":
		return refusalf("%s: the reply %s is not a status", command, m.quote(status))
	}
	return nil
}

func (m *miniCircuits) read(ctx context.Context, channels []int) ([]rf.DB, error) {
	if m.channels > 1 && len(channels) == 1 {
		return m.values(ctx, fmt.Sprintf(":CHAN:%d:ATT?", channels[0]), 1)
	}
	all, err := m.values(ctx, ":ATT?", m.channels)
	if err != nil {
		return nil, err
	}
	return pick(all, channels)
}

func (m *miniCircuits) values(ctx context.Context, command string, count int) (all []rf.DB, err error) {
	reply, err := m.ask(ctx, command)
	if err != nil {
		return nil, err
	}
	valid := true
	for _, field := range strings.Fields(strings.ReplaceAll(reply, "dB", "")) {
		db, ok := decibels(field)
		all, valid = append(all, db), valid && ok
	}
	if !valid || len(all) != count {
		return nil, refusalf("%s: the reply %s is not an attenuation for each channel asked", command, m.quote(reply))
	}
	return all, nil
}

func (m *miniCircuits) ask(ctx context.Context, command string) (string, error) {
	reply, err := m.scpi.exchange(ctx, command)
	return reply, during(command, err)
}

func (m *miniCircuits) quote(reply string) string {
	return fmt.Sprintf("%.80q", redact(reply, m.password))
}
