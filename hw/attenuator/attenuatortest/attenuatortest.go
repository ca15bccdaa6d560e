// Package attenuatortest stands in for an attenuator. [Record] notes what a
// program does with a real one, and [Playback] expects the same in a test.
package attenuatortest

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
)

// Op is a setting or a reading that succeeded.
type Op struct {
	Get     bool // it was a reading
	Channel int
	DB      rf.DB
}

// Record is an attenuator that notes what passes to another. Through it, the
// channels of a row are set one after another, never by a single command.
type Record struct {
	attenuator.Attenuator

	mu  sync.Mutex
	ops []Op
}

// Set notes the setting if the wrapped attenuator makes it.
func (r *Record) Set(ctx context.Context, channel int, db rf.DB) error {
	return r.note(Op{Channel: channel, DB: db}, r.Attenuator.Set(ctx, channel, db))
}

// Get notes the reading if the wrapped attenuator gives one.
func (r *Record) Get(ctx context.Context, channel int) (rf.DB, error) {
	db, err := r.Attenuator.Get(ctx, channel)
	return db, r.note(Op{Get: true, Channel: channel, DB: db}, err)
}

func (r *Record) note(op Op, err error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err == nil {
		r.ops = append(r.ops, op)
	}
	return err
}

// Ops is the recording so far.
func (r *Record) Ops() []Op {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.ops)
}

// Playback is an attenuator that expects the operations of a recording, in order.
type Playback struct {
	info attenuator.Info

	mu        sync.Mutex
	remaining []Op
	err       error
}

// NewPlayback plays ops as the instrument that info describes.
func NewPlayback(info attenuator.Info, ops ...Op) *Playback {
	return &Playback{info: info, remaining: slices.Clone(ops)}
}

// String is the model's name.
func (p *Playback) String() string { return p.info.Model }

// Info is what NewPlayback was given.
func (p *Playback) Info() attenuator.Info { return p.info }

// Set fails unless it is the next operation of the recording.
func (p *Playback) Set(_ context.Context, channel int, db rf.DB) error {
	if err := p.info.Check(channel, db); err != nil {
		return err
	}
	_, err := p.next(Op{Channel: channel, DB: db})
	return err
}

// Get gives the recorded reading, and fails unless that is the next operation.
func (p *Playback) Get(_ context.Context, channel int) (rf.DB, error) {
	return p.next(Op{Get: true, Channel: channel})
}

func (p *Playback) next(got Op) (rf.DB, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err == nil && len(p.remaining) == 0 {
		p.err = fmt.Errorf("playback: got %+v after the last operation", got)
	}
	if p.err != nil {
		return 0, p.err
	}
	want := p.remaining[0]
	if got.Get != want.Get || got.Channel != want.Channel || !got.Get && got.DB != want.DB {
		p.err = fmt.Errorf("playback: got %+v, want %+v", got, want)
		return 0, p.err
	}
	p.remaining = p.remaining[1:]
	return want.DB, nil
}

// Close fails if an operation was wrong or if some remain.
func (p *Playback) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err == nil && len(p.remaining) > 0 {
		return fmt.Errorf("playback: %d operations remain, from %+v", len(p.remaining), p.remaining[0])
	}
	return p.err
}
