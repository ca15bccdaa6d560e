// Package memnet has buffered in-memory links that behave like sockets.
//
// They wait only on channels and timers, so they work inside a testing/synctest
// bubble. A link belongs to the bubble in which it was made.
package memnet

import (
	"sync"
	"time"
)

// monitor guards a link's state and lets goroutines wait for it to change.
type monitor struct {
	mu      sync.Mutex
	changed chan struct{} // nil while nobody waits
}

// wake ends every wait. The caller holds mu.
func (m *monitor) wake() {
	if m.changed != nil {
		close(m.changed)
		m.changed = nil
	}
}

// update runs change under the lock and ends every wait.
func (m *monitor) update(change func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	change()
	m.wake()
}

// wait releases mu until the next wake, or until the deadline if there is one.
func (m *monitor) wait(deadline time.Time) {
	if m.changed == nil {
		m.changed = make(chan struct{})
	}
	changed := m.changed
	m.mu.Unlock()
	defer m.mu.Lock()

	var expired <-chan time.Time
	if !deadline.IsZero() {
		timer := time.NewTimer(time.Until(deadline))
		defer timer.Stop()
		expired = timer.C
	}
	select {
	case <-changed:
	case <-expired:
	}
}

func passed(deadline time.Time) bool { return !deadline.IsZero() && !time.Now().Before(deadline) }
