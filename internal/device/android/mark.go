package android

import (
	"context"
	"crypto/rand"
	"errors"
	"time"
)

const (
	// A mark has the tag and the priority of a dispatch, so that a phone that
	// filters out the one does not show the other.
	markCommand = "log -p d -t GsmCellBroadcastHandler "
	markPrefix  = "bench-mark-"
	markTries   = 10
	markWait    = 500 * time.Millisecond
)

var errSilent = errors.New("the phone's log does not show debug entries")

// expect returns a channel that is closed when the mark is read, or forgotten.
func (w *logWatch) expect(mark string) <-chan struct{} {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.marks[mark] = make(chan struct{})
	return w.marks[mark]
}

func (w *logWatch) expects(mark string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.marks[mark] != nil
}

func (w *logWatch) forget(mark string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if seen := w.marks[mark]; seen != nil {
		close(seen)
		delete(w.marks, mark)
	}
}

// mark writes to the phone's log until it reads that back. It repeats, as logcat
// may not have started yet. r is the reader to wait for, if it is a new one.
func (p *Phone) mark(ctx context.Context, r *logReader) error {
	mark := markPrefix + rand.Text()
	seen := p.log.expect(mark)
	defer p.log.forget(mark)
	var stopped <-chan struct{}
	if r != nil {
		stopped = r.stopped
	}
	for range markTries {
		if _, _, err := p.shell(ctx, markCommand+quote(mark)); err != nil {
			return err
		}
		select {
		case <-seen:
			return nil
		case <-stopped:
			return r.cause
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(markWait):
		}
	}
	return errSilent
}
