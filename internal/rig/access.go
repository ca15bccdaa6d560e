package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/network/core"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/virtual/handset"
	"ltebench/results/journal"
)

// describeAccess adds what a bench can do for the cases of access control.
func describeAccess(f *benchfile.File, b *rigapi.Bench) {
	add := func(can bool, abilities ...ability.Ability) {
		if can {
			b.Abilities = append(b.Abilities, abilities...)
		}
	}
	virtual := f.Rig == journal.Virtual
	add(virtual && !usesSrsenb(f), ability.HasUTRAN, ability.BroadcastsSSAC, ability.BroadcastsSkip)
	add(virtual, ability.RunsApplications)
	add(f.Rig != journal.SoftRF, ability.TakesProvisioning)
	add(f.DUT.USIM == nil || strings.HasPrefix(f.DUT.USIM.IMSI, f.Network.PLMN.String()), ability.IsHomeNetwork)
	for task, byHand := range map[task.Task]bool{
		task.WritingUSIM: true, task.WritingMO: f.DUT.MOCommand == "", task.ChangingSettings: f.DUT.ATPort == "",
	} {
		if byHand && f.Rig == journal.Hardware {
			b.ByOperator = append(b.ByOperator, task)
		}
	}
}

// plmnOf is the bench file's network, or for a visit a test network that is not the USIM's.
func (a *assembly) plmnOf(s station) rf.PLMN {
	plmn := a.File.Network.PLMN
	for _, mnc := range []string{"02", "03"} {
		if s.cells[0].config.PLMN == cellconfig.Visited && strings.HasPrefix(a.card.IMSI, plmn.String()) {
			plmn.MNC = mnc
		}
	}
	return plmn
}

func barringConfig(b cellconfig.Barring) *rrc.BarringConfig {
	if !b.Bars() {
		return nil
	}
	return &rrc.BarringConfig{Percent: b.Percent(), Time: b.Time, SpecialAC: b.SpecialAC()}
}

func accessControl(c cellconfig.Config) rrc.AccessControl {
	ssac, barring := cmp.Or(c.SSAC, &cellconfig.SSAC{}), cmp.Or(c.ACBarring, &cellconfig.ACBarring{})
	return rrc.AccessControl{
		Data: barringConfig(barring.Data), SSACVoice: barringConfig(ssac.Voice), SSACVideo: barringConfig(ssac.Video),
		SkipVoice: barring.Skip.Voice(), SkipVideo: barring.Skip.Video(),
	}
}

func (n network) Indicate(ctx context.Context, i rigapi.Indicators) error {
	return n.core.Indicate(ctx, core.Indicators(i))
}

// Set hands over to the operator what the device refuses, or does not keep.
func (m *modem) Set(ctx context.Context, command string, value int) (old *int, err error) {
	read := func() (int, error) {
		lines, err := m.at.Command(ctx, "AT"+command+"?")
		if err != nil {
			return 0, err
		}
		for _, line := range lines {
			if text, found := strings.CutPrefix(line, command+":"); found {
				first, _, _ := strings.Cut(text, ",")
				if n, err := strconv.Atoi(strings.TrimSpace(first)); err == nil {
					return n, nil
				}
			}
		}
		return 0, unsupported{fmt.Errorf("the device answers AT%s? with no number", command)}
	}
	now, err := read()
	if err == nil {
		old = new(now)
	}
	if err == nil && now != value {
		if _, err = m.at.Command(ctx, fmt.Sprintf("AT%s=%d", command, value)); err == nil {
			now, err = read()
		}
	}
	if _, refused := errors.AsType[*atcmd.RefusedError](err); refused {
		return old, unsupported{err}
	} else if err == nil && now != value {
		return old, unsupported{fmt.Errorf("the device did not keep AT%s=%d", command, value)}
	}
	return old, whose(err)
}

const moIsLost = "dut.mo_command now overwrites the device's own exemptions from PS data off and its ACDC categories. " +
	"The bench cannot read them, and leaves them deleted: provision them again after the run"

func (m *modem) WriteMO(ctx context.Context, node, value string) error {
	if m.File.Rig == journal.Hardware {
		m.losesMO.Do(func() { m.journal.Append(journal.Event{Note: &journal.Note{From: journal.ToOperator, Text: moIsLost}}) })
	}
	return m.labCommand(ctx, "mo_command", string(m.File.DUT.MOCommand), "{node}", node, "{value}", value)
}

// WriteUSIM needs the card's ADM key, which the bench does not hold.
func (*modem) WriteUSIM(context.Context, rigapi.Configuration) error {
	return errors.ErrUnsupported
}

// virtualDevice adds to the virtual handset's AT port a card reader, and applications.
type virtualDevice struct {
	*modem
	handset *handset.Handset
	running []string
}

func (d *virtualDevice) WriteUSIM(_ context.Context, c rigapi.Configuration) error {
	card := handset.Configuration{AccessClass: c.AccessClass, ACDC: map[string]uint8{}}
	if c.Home != "" { // the file has both lists, or is absent
		card.Exempt = map[handset.Exemption]bool{
			{}: c.Home.Voice(), {Video: true}: c.Home.Video(),
			{Roaming: true}: c.Roaming.Voice(), {Roaming: true, Video: true}: c.Roaming.Video(),
		}
	}
	for name, category := range c.ACDC {
		card.ACDC[strings.ToUpper(name)] = category
	}
	d.handset.ProgramCard(card)
	return nil
}

// SendSMS sends the message that the model has in its store.
func (d *virtualDevice) SendSMS(ctx context.Context) error {
	_, err := d.at.Command(ctx, "AT+CMSS=1")
	return whose(err)
}

func (d *virtualDevice) SendData(ctx context.Context, names []string) error {
	// The model has one operating system, whose identifier is the nil UUID.
	const command, discardPort = `AT+CACDC="00000000-0000-0000-0000-000000000000","%s",%d`, 9
	const stop, start = 0, 1
	for indication, applications := range [][]string{stop: d.running, start: names} {
		for _, name := range applications {
			if _, err := d.at.Command(ctx, fmt.Sprintf(command, name, indication)); err != nil {
				return whose(err)
			}
		}
	}
	d.running = names
	_, gateway, err := endpoints(d.core)
	var conn net.Conn
	if err == nil {
		conn, err = d.handset.DialContext(ctx, "udp", netip.AddrPortFrom(gateway, discardPort).String())
	}
	if err != nil {
		return err
	}
	_, err = conn.Write([]byte(strings.Join(names, " ")))
	return errors.Join(err, conn.Close())
}
