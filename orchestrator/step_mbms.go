package orchestrator

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/wait"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() {
	define[interestStep]("interest", stimulus)
	define[sendMBMSStep]("send_mbms", pause)
	define[countMBMSStep]("count_mbms", measurement)
}

// interestStep makes the device interested in an active MBMS service.
type interestStep struct {
	Interest rigapi.Interest `yaml:"interest,required"`
}

func (i *interestStep) String() string { return "make the device interested in " + i.Interest.String() }

func (i *interestStep) compile(_ *compiler, s *step) error {
	if i.Interest.Service > cellconfig.MaxServiceID {
		return s.Args.Errorf("a service id goes up to %d", cellconfig.MaxServiceID)
	}
	return nil
}

func (i *interestStep) survey(s *survey) {
	s.task(task.WantingMBMS)
	if only := s.bench.OnlySession; only != nil {
		s.differ(fmt.Sprintf("every cell has %s in MBSFN area %d, and the device is told so", rigapi.Interest{Service: only.Service, PLMN: only.PLMN}, only.Area),
			"that the device tells sessions and areas apart")
	}
}

func (i *interestStep) run(ctx context.Context, f *flow) (string, error) {
	interest := i.Interest
	if only := f.rig.OnlySession; only != nil {
		interest.Service, interest.PLMN = only.Service, only.PLMN
	}
	f.interested.Store(true)
	do := func(ctx context.Context) error { return f.rig.MBMSUser.SetInterest(ctx, &interest) }
	if f.byOperator(task.WantingMBMS) && !f.inner {
		// In the body, the bench must be listening by the time that the device reacts.
		return "", f.proceed(ctx, task.WantingMBMS, "Press Enter, and then at once make the device interested in "+interest.String())
	}
	return "", f.act(ctx, task.WantingMBMS, "Make the device interested in "+interest.String(), do)
}

// withdrawInterest keeps one case's service from the next.
func (a *attempt) withdrawInterest(ctx context.Context) error {
	return a.act(ctx, task.WantingMBMS, "End the device's interest in the MBMS service", func(ctx context.Context) error { return a.rig.MBMSUser.SetInterest(ctx, nil) })
}

const (
	maxPackets = 64
	// ownSchedule paces packets for an eNB that schedules them itself, and
	// drainWait is how long TS 36.523-3 lets them arrive.
	ownSchedule = 320 * time.Millisecond
	drainWait   = 6 * time.Second
	// mcchWait is a modification and a repetition period. Where all cells are of
	// one area, a device need not read a new cell's MCCH any sooner.
	mcchWait = 5760 * time.Millisecond
)

// sendMBMSStep sends packets on the MTCH in the next scheduling period.
type sendMBMSStep struct {
	Packets int    `yaml:"send_mbms"`
	Stop    *int   `yaml:"stop_mtch"`
	Cell    string `yaml:"cell"` // every cell with a session, by default

	first bool // the plan asks for the first subframe alone
}

func (m *sendMBMSStep) String() string {
	text := fmt.Sprintf("send %d MBMS packets in the next scheduling period, with Stop MTCH %d", m.Packets, *m.Stop)
	if m.Cell != "" {
		text += ", on Cell " + m.Cell
	}
	return text
}

func (m *sendMBMSStep) compile(c *compiler, s *step) error {
	if m.Packets < 1 || m.Packets > maxPackets {
		return s.Args.Errorf("send_mbms takes 1 to %d packets: use repeat for more", maxPackets)
	}
	if m.first = m.Stop != nil && *m.Stop == 0; m.Stop == nil {
		m.Stop = new(m.Packets - 1)
	}
	carried := false
	for _, cell := range slices.Sorted(maps.Keys(c.configs)) {
		if mcch := c.configs[cell].MCCH; mcch != nil && mcch.PMCH && cmp.Or(m.Cell, cell) == cell {
			if carried = true; *m.Stop < 0 || *m.Stop >= mcch.Subframes() {
				return s.Args.Errorf("a scheduling period of Cell %s has %d subframes: set stop_mtch below that, or lengthen the period", cell, mcch.Subframes())
			}
			if !c.configs[cell].Subframes.CarryMCH() {
				return s.Args.Errorf("the mbsfn_subframes of Cell %s lack those of its MCH, so no device could receive: include subframe 1 of frame 1 in 4", cell)
			}
		}
	}
	if !carried {
		return s.Args.Errorf("there is no MBMS session to send in: give the cell a sib13 under broadcast")
	}
	return c.acts(s)
}

func (m *sendMBMSStep) survey(s *survey) {
	if m.first {
		s.need(ability.SchedulesMCH)
	} else if !s.bench.Can(ability.SchedulesMCH) {
		s.differ("the eNB has its own MBSFN subframes and MCCH periods, and schedules the packets itself, a modification period late",
			"reception in the stated subframes, and how soon the device reads the MCCH")
	}
}

func (m *sendMBMSStep) run(ctx context.Context, f *flow) (string, error) {
	if f.rig.Can(ability.SchedulesMCH) {
		return "", f.rig.Simulator.SendMTCH(ctx, m.Cell, m.Packets, *m.Stop)
	}
	if time.Now().After(f.drained) {
		if err := wait.For(ctx, mcchWait); err != nil {
			return "", err
		}
	}
	f.drained = time.Now().Add(drainWait)
	if err := f.rig.MBMSGateway.SendMBMS(ctx, m.Cell, m.Packets); err != nil {
		return "", err
	}
	return "", wait.For(ctx, ownSchedule)
}

const (
	counterResponse = "UE TEST LOOP MODE C MBMS PACKET COUNTER RESPONSE"
	packetsField    = "packets"
)

// countMBMSStep reads the counter of test loop mode C, and names it.
type countMBMSStep struct {
	Name string `yaml:"count_mbms,required"`
}

func (m *countMBMSStep) String() string {
	return fmt.Sprintf("the device's count of MBMS packets, named %q", m.Name)
}

func (m *countMBMSStep) compile(c *compiler, s *step) error {
	if c.plan.TestMode != testplans.LoopC {
		return s.Args.Errorf("the counter is that of test loop mode C: add test_mode: C to the preamble")
	}
	if !c.looped {
		return s.Args.Errorf("a device counts only while its loop is closed: put test_loop: close before this step")
	}
	return cmp.Or(c.acts(s), c.declare(s, m.Name, fieldKinds{packetsField: journal.NumberKind}))
}

func (m *countMBMSStep) survey(s *survey) {
	if !s.bench.Can(ability.CountsInLoop) {
		s.differ("the device has no MBMS counter in its test loop, so the packets are counted from its own output", "test loop mode C")
	}
}

func (m *countMBMSStep) run(ctx context.Context, f *flow) (string, error) {
	if err := wait.For(ctx, time.Until(f.drained)); err != nil {
		return "", err
	}
	var packets journal.Value
	if f.rig.Can(ability.CountsInLoop) {
		if err := f.leftUnconnected(); err != nil {
			return "", err
		}
		f.floor = f.journal.Last()
		if err := f.rig.TestControl.RequestMBMSCounter(ctx); err != nil {
			return "", err
		}
		if _, err := f.takeNext(ctx, journal.NAS, counterResponse, func(m *journal.Message) bool {
			packets = m.Fields[packetsField]
			return true
		}); err != nil {
			return "", err
		}
	} else if n, err := f.rig.MBMSCounter.MBMSPackets(ctx); err != nil {
		return "", err
	} else {
		packets = journal.Number(float64(n - f.uncounted))
	}
	f.name(m.Name, journal.Fields{packetsField: packets})
	return packets.String() + " packets", nil
}
