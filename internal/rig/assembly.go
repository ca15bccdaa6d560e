package rig

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"ltebench/internal/device/indication"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/network/core"
	"ltebench/internal/network/homeagent"
	"ltebench/internal/proto/security"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// assembly is a rig while it is put together, used and taken apart.
type assembly struct {
	Job
	journal *eventlog.Log
	rig     rigapi.Rig

	layout      layout
	instruments []journal.Instrument
	card        security.USIM
	usim        *usimState
	levels      *levels
	radio       *radio
	core        *core.Core
	homeAgent   *homeagent.Agent
	service     service
	prose       proseFunction
	seizing     *attenemu.MiniCircuits // with the fault stuckAttenuator
	closers     []func() error
}

// onClose has f run when the rig is taken apart, before what was added earlier.
func (a *assembly) onClose(f func() error) { a.closers = append(a.closers, f) }

func (a *assembly) close() error {
	var errs []error
	for _, f := range slices.Backward(a.closers) {
		errs = append(errs, f())
	}
	return errors.Join(errs...)
}

func (a *assembly) open(ctx context.Context) (err error) {
	if a.card, err = a.File.Card(); err != nil {
		return err
	}
	a.rig.Bench, a.usim, a.radio = Describe(a.File), &usimState{}, &radio{assembly: a}
	a.rig.Operator, a.rig.Attended = a.Operator, a.Operator != nil
	a.layout = layout{File: a.File}
	open := map[journal.Rig]func(context.Context) error{
		journal.Hardware: a.openHardware, journal.SoftRF: a.openSoftRF, journal.Virtual: a.openVirtual,
	}
	if err := open[a.File.Rig](ctx); err != nil {
		return err
	}
	a.onClose(func() error { return a.radio.Stop(context.WithoutCancel(ctx)) })
	a.rig.Radio, a.rig.Levels, a.rig.Carry = a.radio, a.levels, a.levels.carry
	a.rig.Network, a.rig.Warner = network{a.core}, &warner{assembly: a}
	a.rig.TestControl, a.rig.MBMSGateway = network{a.core}, a.radio
	a.rig.Indicator = network{a.core}
	a.rig.IMS = &imsNetwork{assembly: a}
	a.rig.Telephone, _ = a.rig.Device.(rigapi.Telephone)
	if err := a.openProSe(); err != nil {
		return err
	}
	if seizing := a.seizing; seizing != nil {
		a.rig.Levels = stuckLevels{a.levels, seizing}
	}
	return a.openHomeAgent()
}

func (a *assembly) trouble(part string, err error) {
	a.journal.Append(journal.Event{Trouble: &journal.Trouble{Part: part, Reason: err.Error()}})
}

func (a *assembly) note(from, text string) {
	a.journal.Append(journal.Event{Note: &journal.Note{From: from, Text: text}})
}

func (a *assembly) record(i journal.Instrument) {
	if !slices.Contains(a.instruments, i) {
		a.instruments = append(a.instruments, i)
		a.journal.Append(journal.Event{Instrument: &i})
	}
}

func (a *assembly) sample(s journal.Sample) { a.journal.Append(journal.Event{Sample: &s}) }

// call suits onClose to a function that cannot fail.
func call(f func()) func() error {
	return func() error {
		f()
		return nil
	}
}

// service turns a device's repeated reports into changes.
type service struct{ registered atomic.Bool }

func (s *service) report(j *eventlog.Log, registered bool) {
	if s.registered.Swap(registered) != registered {
		j.Append(indication.Service(registered))
	}
}
