// Package rig puts the hardware, soft-rf or virtual rig together from a bench
// file, and runs cases on it. All three share the core, the attenuator driver
// and the orchestrator.
package rig

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"time"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/run/eventlog"
	"ltebench/orchestrator"
	"ltebench/results/journal"
)

// Job is one run.
type Job struct {
	ID       string
	File     *benchfile.File
	Host     Host            // whose Lock the caller holds
	Operator rigapi.Operator // nil if the run is unattended
	Cases    []*orchestrator.Case
	Faults   []string // see Faults
	Realtime bool     // run the virtual rig on the wall clock
	LogDir   string   // takes the logs of srsenb and srsue
	Request  journal.Request
	Resume   *Resumption // nil for a new run

	tamper func(*assembly) // lets a test break a rig that has been put together
}

// Resumption is where an earlier part of the run ended.
type Resumption struct {
	Last    journal.Event
	Started time.Time
	Past    []rigapi.Past
}

// Check finds what is wrong with the request itself. It touches no instrument.
func (job Job) Check() error {
	if job.File.Rig != journal.Virtual && (len(job.Faults) > 0 || job.Realtime) {
		return fmt.Errorf("--fault and --realtime are for the virtual rig, and this is the %s rig: add --bench virtual", job.File.Rig)
	}
	_, err := job.File.Card()
	return errors.Join(err, CheckFaults(job.Faults))
}

// VirtualTime reports whether the run skips idle waiting.
func (job Job) VirtualTime() bool { return job.File.Rig == journal.Virtual && !job.Realtime }

// Run hands the sinks a whole journal, from RunStart or RunResume to RunEnd, whatever goes
// wrong. In virtual time a sink must not use a channel or a timer.
func (job Job) Run(ctx context.Context, sinks ...func(journal.Event)) {
	start := &journal.RunStart{
		Format: journal.Format, ID: job.ID, Rig: job.File.Rig, Bench: job.File.Name, DUT: job.File.DUT.Name,
		Started: time.Now(), VirtualTime: job.VirtualTime(), Faults: job.Faults, Request: job.Request,
	}
	for _, c := range job.Cases {
		start.Cases = append(start.Cases, c.Plan.ID)
	}
	var last journal.Event
	sinks = append(sinks, func(e journal.Event) { last = e })
	first, from := journal.Event{RunStart: start}, Resumption{}
	if job.Resume != nil {
		first, from = journal.Event{RunResume: &journal.RunResume{Resumed: start.Started}}, *job.Resume
		if !job.VirtualTime() {
			from.Last.Time = max(from.Last.Time, time.Since(from.Started))
		}
	}
	schedule := job.Request.Schedule
	schedule.SaveRestarts = schedule.SaveRestarts && usesSrsenb(job.File) // no other eNB takes time to start
	var err error
	job.onClock(ctx, func(ctx context.Context) {
		j := eventlog.Continue(from.Last.Seq, from.Last.Time, sinks...)
		j.Append(first)
		err = job.assemble(ctx, j, func(a *assembly) error {
			if err := a.recordLevels(); err != nil {
				return err
			}
			return orchestrator.Run(ctx, j, a.rig, job.Cases, schedule, from.Past)
		})
	})
	// The end is written here, where the wall clock can be read again.
	end := journal.Event{Seq: last.Seq + 1, Time: last.Time, RunEnd: &journal.RunEnd{Finished: time.Now()}}
	if err != nil {
		end.RunEnd.Aborted = err.Error()
	}
	for _, sink := range sinks {
		sink(end)
	}
}

func (job Job) onClock(ctx context.Context, run func(context.Context)) {
	if job.VirtualTime() {
		inVirtualTime(ctx, run)
	} else {
		run(ctx)
	}
}

// assemble puts the rig together for use, and takes it apart again.
func (job Job) assemble(ctx context.Context, j *eventlog.Log, use func(*assembly) error) (err error) {
	a := &assembly{Job: job, journal: j}
	defer func() { err = errors.Join(err, a.close()) }()
	if err := a.open(ctx); err != nil {
		return fmt.Errorf("the bench could not be set up: %w", err)
	}
	if job.tamper != nil {
		job.tamper(a)
	}
	return use(a)
}

func findProgram(name string) error {
	if _, err := exec.LookPath(name); err != nil {
		return fmt.Errorf("%w: install srsRAN 4G, and put its programs on PATH", err)
	}
	return nil
}
