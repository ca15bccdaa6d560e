package rig

import (
	"ltebench/internal/config/benchfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
)

// Describe says what a bench can do, without touching it. How far down a real
// attenuator reaches is known only once a run has opened it.
func Describe(f *benchfile.File) rigapi.Bench {
	b := rigapi.Bench{PICS: f.DUT.PICS, TestWarningIDs: !f.RF.LiveWarningIDs, ByOperator: tasksOf(f.DUT), Attended: true}
	add := func(abilities ...ability.Ability) { b.Abilities = append(b.Abilities, abilities...) }
	switch {
	case usesSrsenb(f):
		add(ability.RRCTrace, ability.StartupWarnings, ability.TakesCellConfig, ability.HandsOverOnReport, ability.CarriesMBMS)
		b.OnlySession = new(srsenbSession())
	case f.Rig == journal.Virtual:
		add(ability.RRCTrace, ability.LiveWarnings, ability.TakesCellConfig, ability.ModifiesSI, ability.BroadcastsSIB15)
		add(ability.TakesOrders, ability.ConfiguresSCells, ability.ControlsMAC, ability.HasSidelink)
		add(ability.CarriesMBMS, ability.ChangesMCCH, ability.CountsMBMS, ability.SchedulesMCH)
	case f.Radios[0].WriteReplaceWarning:
		add(ability.LiveWarnings)
	}
	if f.Network.IP != benchfile.IPv6 {
		add(ability.OffersIPv4)
	}
	if f.Network.IP != benchfile.IPv4 {
		add(ability.OffersIPv6)
	}
	if f.Rig != journal.SoftRF {
		add(ability.ShowsWarnings, ability.AttachesOnCommand, ability.UpdatesTrackingArea, ability.Reselects, ability.CountsInLoop)
	}
	if f.Rig != journal.Hardware || f.DUT.Data.Interface != "" || f.DUT.Data.ADB {
		add(ability.SendsTraffic)
	}
	if f.Rig == journal.Hardware && f.DUT.MBMSCommand == "" {
		b.ByOperator = append(b.ByOperator, task.WantingMBMS)
	}
	describeDSMIPv6(f, &b)
	describeIMS(f, &b)
	describeAccess(f, &b)
	if f.Rig == journal.Virtual {
		add(ability.SharesPC3Schema)
	}
	if f.DUT.ProSeCommand == "" {
		b.ByOperator = append(b.ByOperator, task.UsingProSe)
	}
	b.Carry = layout{File: f}.carry
	return b
}

func tasksOf(d benchfile.DUT) (tasks []task.Task) {
	for name, t := range map[benchfile.Task]task.Task{
		benchfile.Switch: task.Switching, benchfile.Attach: task.Attaching, benchfile.Service: task.SeeingService,
		benchfile.RSRP: task.ReadingRSRP, benchfile.Warnings: task.SeeingWarnings,
	} {
		// Android has no command that detaches and leaves the radio on.
		if d.Asks(name) || name == benchfile.Attach && d.ADB != nil {
			tasks = append(tasks, t)
		}
	}
	return tasks
}

// usesSrsenb is also true of a virtual eNB that is limited to its abilities.
func usesSrsenb(f *benchfile.File) bool {
	return f.Rig == journal.SoftRF || len(f.Radios) > 0 && f.Radios[0].ENB == benchfile.Srsenb
}
