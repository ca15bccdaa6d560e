package android

import (
	"errors"
	"testing"

	"ltebench/internal/device/android/androidtest"
)

func TestCallsThatADBMayNotMake(t *testing.T) {
	t.Parallel()
	_, p, _ := openPhone(t, androidtest.Config{})
	wantError(t, p.Dial(t.Context(), "+15555550101", false), errors.ErrUnsupported, "Activity not started")
	wantError(t, p.Answer(t.Context()), errors.ErrUnsupported, "INJECT_EVENTS")
	if err := p.Dial(t.Context(), "1'; reboot; '", false); err == nil || errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("a dial string with a quote: %v", err)
	}
	if waiting, err := p.MessagesWait(t.Context()); waiting || err != nil {
		t.Error(waiting, err)
	}
	_, p, _ = openPhone(t, androidtest.Config{Programs: map[string]string{"dumpsys": "echo mCallState=2; echo local logs; echo mForegroundCallState=1"}})
	_, err := p.Calls(t.Context())
	wantError(t, err, errors.ErrUnsupported, "the states of its calls")
}
