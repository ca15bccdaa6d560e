package rig

import (
	"context"

	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// Identify puts the rig together only to ask the device what it is. Nothing goes on air.
func (job Job) Identify(ctx context.Context, sink func(journal.Event)) (device journal.Device, err error) {
	job.onClock(ctx, func(ctx context.Context) {
		j := eventlog.New(sink, func(e journal.Event) {
			if e.Device != nil {
				device = *e.Device
			}
		})
		err = job.assemble(ctx, j, func(*assembly) error { return nil })
	})
	return device, err
}
