// Package wait sleeps in a way that a context can end. It is for waits that are
// themselves the job, such as a step's dwell time, and not for finding something out.
package wait

import (
	"context"
	"time"
)

// For returns after d, or as soon as ctx ends. If ctx has ended, it returns the cause.
func For(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

// Until is For with a deadline.
func Until(ctx context.Context, t time.Time) error { return For(ctx, time.Until(t)) }
