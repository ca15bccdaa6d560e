package wait

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestEndsAtTheDeadlineOrWithTheContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began, stopped := time.Now(), errors.New("stopped")
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Minute, stopped)
		defer cancel()
		if err := Until(ctx, began.Add(time.Second)); err != nil || time.Since(began) != time.Second {
			t.Errorf("a second's wait gave %v after %s", err, time.Since(began))
		}
		if err := For(ctx, time.Hour); !errors.Is(err, stopped) || time.Since(began) != time.Minute {
			t.Errorf("a cancelled wait gave %v after %s", err, time.Since(began))
		}
		// Both cases of the select are ready, and it picks at random.
		for range 50 {
			if err := For(ctx, 0); !errors.Is(err, stopped) {
				t.Fatalf("a wait that is already over hid the cancellation: %v", err)
			}
		}
	})
}
