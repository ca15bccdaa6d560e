package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
	"ltebench/internal/device/indication"
	"ltebench/internal/device/telephony"
	"ltebench/internal/rigapi"
	"ltebench/results/journal"
)

// modem is a device behind an AT port, real or virtual.
type modem struct {
	*assembly
	open  func() (*atcmd.Modem, error)
	at    *atcmd.Modem // replaced only between cases
	on    atomic.Bool
	reset atomic.Bool // it has lost its settings
	// announces is set once it has reported its registration unasked.
	announces atomic.Bool
	display   telephony.Display
	losesMO   sync.Once       // tells the user
	wanted    rigapi.Interest // the last, which the command that ends it names again
}

func (a *assembly) openModem(ctx context.Context, open func(atcmd.Options) (*atcmd.Modem, error)) error {
	profile, err := atcmd.LoadProfile(a.File.DUT.Profile)
	if err != nil {
		return err
	}
	m := &modem{assembly: a}
	m.open = func() (*atcmd.Modem, error) {
		return open(atcmd.Options{Profile: profile, OnLine: m.line, OnEvent: m.event})
	}
	a.onClose(m.disconnect)
	a.rig.Device, a.rig.Listener, a.rig.Attacher, a.rig.Reviver, a.rig.MBMSUser = m, m, m, m, m
	a.rig.Provisioner = m
	if err := m.connect(ctx); err != nil {
		if err := m.cure(ctx, err); err != nil {
			return fmt.Errorf("AT port: %w", err)
		}
	}
	id, err := m.at.Identify(ctx)
	if err != nil {
		return fmt.Errorf("AT port: %w", err)
	}
	a.journal.Append(journal.Event{Device: &journal.Device{Manufacturer: id.Manufacturer, Model: id.Model, Firmware: id.Firmware}})
	// A device that is switched off may hide its USIM; the core checks it in any case.
	if imsi, err := m.at.IMSI(ctx); err == nil && imsi != a.card.IMSI {
		return errors.New("the device holds another USIM than dut.usim names: correct the imsi, or change the card")
	}
	return nil
}

func (m *modem) disconnect() error {
	if m.at == nil {
		return nil
	}
	return m.at.Close()
}

func (m *modem) connect(ctx context.Context) error {
	_ = m.disconnect() // it has failed already
	at, err := m.open()
	if err != nil {
		return err
	}
	m.at = at
	m.announces.Store(false)
	return m.at.Init(ctx)
}

// cure leaves alone a port that is in use or not ours to open.
func (m *modem) cure(ctx context.Context, why error) error {
	if !errors.Is(why, atcmd.ErrTimeout) && !errors.Is(why, atcmd.ErrGone) && !errors.Is(why, fs.ErrNotExist) {
		return why
	}
	if m.File.DUT.Power != nil {
		_ = m.disconnect() // so that the port comes back under its name
	}
	return m.powerCycle(ctx, why, m.connect)
}

func (m *modem) Revive(ctx context.Context) error {
	err := m.ready(ctx)
	if err == nil {
		err = m.at.Check(ctx)
	}
	if errors.Is(err, atcmd.ErrGone) && m.connect(ctx) == nil {
		return nil // it has come back by itself
	}
	if err != nil {
		return whose(m.cure(ctx, err))
	}
	return nil
}

// ready sets a device up again after a restart.
func (m *modem) ready(ctx context.Context) error {
	if !m.reset.Swap(false) {
		return nil
	}
	err := m.at.WaitReady(ctx)
	if err == nil {
		err = m.at.Init(ctx)
	}
	if err != nil {
		m.reset.Store(true)
	}
	return err
}

func (m *modem) line(l atcmd.Line) {
	m.rawLine(l.Sent, l.Text)
	m.display.Read(l)
}

func (m *modem) event(e atcmd.Event) {
	switch e := e.(type) {
	case atcmd.Registration:
		m.announces.Store(true)
		m.service.report(m.journal, e.Registered())
	case atcmd.Page:
		m.journal.Append(indication.Broadcast(indication.WarningPage, e.MessageID, e.SerialNumber))
	case atcmd.PrimaryNotification:
		m.journal.Append(indication.Broadcast(indication.PrimaryNotification, e.MessageID, e.SerialNumber))
	case atcmd.Warning:
		m.journal.Append(indication.WholeWarning(e.MessageID, e.SerialNumber, e.Text))
	case atcmd.Unreadable:
		m.journal.Append(indication.Plain(indication.Unreadable))
		m.note("device", e.Err.Error())
	case atcmd.Vanished:
		m.note("device", "its AT port has gone, and is awaited: "+e.Err.Error())
		m.reset.Store(true)
	case atcmd.Reset:
		m.reset.Store(true)
		m.announces.Store(false)
		m.journal.Append(indication.Plain(indication.Restarted))
	case atcmd.Lost:
		m.journal.Append(journal.Event{Trouble: &journal.Trouble{Part: "AT port", Reason: e.Err.Error(), Fatal: m.File.DUT.Power == nil, Curable: true}})
	}
}

func (m *modem) SwitchOn(ctx context.Context) error {
	if err := m.ready(ctx); err != nil {
		return whose(err)
	}
	m.on.Store(true)
	return whose(m.at.SwitchOn(ctx))
}

func (m *modem) SwitchOff(ctx context.Context) error {
	m.on.Store(false)
	err := m.at.SwitchOff(ctx)
	if err == nil {
		m.service.report(m.journal, false)
	}
	return whose(err)
}

func (m *modem) Attach(ctx context.Context) error         { return whose(m.at.Attach(ctx)) }
func (m *modem) Detach(ctx context.Context) error         { return whose(m.at.Detach(ctx)) }
func (m *modem) EnableWarnings(ctx context.Context) error { return whose(m.at.EnableWarnings(ctx)) }

// labCommand sends the command under a key of dut, given each placeholder and its value.
func (m *modem) labCommand(ctx context.Context, key, command string, placeholders ...string) error {
	if _, err := m.at.Command(ctx, strings.NewReplacer(placeholders...).Replace(command)); err != nil {
		// The command is the lab's, so its refusal says nothing against the device.
		return fmt.Errorf("dut.%s: %w", key, err)
	}
	return nil
}

func (m *modem) SetInterest(ctx context.Context, interest *rigapi.Interest) error {
	m.wanted = *cmp.Or(interest, &m.wanted)
	i, sai := m.wanted, ""
	if i.SAI != nil {
		sai = strconv.Itoa(int(*i.SAI))
	}
	return m.labCommand(ctx, "mbms_command", string(m.File.DUT.MBMSCommand),
		"{on}", digit(interest != nil), "{service}", fmt.Sprint(i.Service), "{plmn}", cmp.Or(i.PLMN, m.File.Network.PLMN).String(),
		"{sai}", sai, "{priority}", digit(i.Priority),
	)
}

func digit(on bool) string {
	if on {
		return "1"
	}
	return "0"
}

func (m *modem) Signal(ctx context.Context) (rf.Signal, error) {
	if !m.announces.Load() {
		// Some devices only answer when asked. One that fails here fails below too.
		if r, err := m.at.Registration(ctx); err == nil && !m.announces.Load() {
			m.service.report(m.journal, r.Registered())
		}
	}
	s, err := m.at.Signal(ctx)
	return s, whose(err)
}

func (m *modem) InService(ctx context.Context) (bool, error) {
	r, err := m.at.Registration(ctx)
	if err = whose(err); !r.Registered() && m.on.Load() && (err == nil || errors.Is(err, rigapi.ErrDevice)) {
		err = cmp.Or(m.checkUSIM(ctx), err)
	}
	return r.Registered(), err
}

// The errors of TS 27.007 clause 9.2.1 for a card that is absent, locked or broken.
var usimRefusal = regexp.MustCompile(`^\+CME ERROR: *(1[0-35]$|SIM )`)

// checkUSIM keeps a card that the lab must see to from failing the device.
func (m *modem) checkUSIM(ctx context.Context) error {
	lines, err := m.at.Command(ctx, "AT+CPIN?")
	state := strings.Join(lines, " ")
	if refused, ok := errors.AsType[*atcmd.RefusedError](err); ok && usimRefusal.MatchString(refused.Result) {
		state = refused.Result
	} else if !strings.Contains(state, "SIM P") { // PIN or PUK
		return nil
	}
	return fmt.Errorf("the USIM is not ready (%s): put it in, and turn its PIN off", state)
}
