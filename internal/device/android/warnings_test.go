package android

import (
	"errors"
	"testing"

	"ltebench/internal/device/android/androidtest"
	"ltebench/internal/testkit/assert"
)

func TestWarnings(t *testing.T) {
	t.Parallel()
	emulated, p, seen := openPhone(t, androidtest.Config{})
	wantError(t, p.CheckLog(t.Context()), ErrLogGap, "not enabled")
	emulated.Warn(4370, 1, "before the bench looked")
	assert.NoError(t, p.EnableWarnings(t.Context()))

	const awkward = "Test\r\nserialNumber=9, priority=1}, body=ü"
	emulated.Warn(4370, 0x3002, awkward)
	emulated.Warn(4370, 0x3002, awkward)
	emulated.Log("SomeApp", "Dispatching emergency SMS CB")
	emulated.NotifyPrimary(4355, 3, 3)
	emulated.Warn(4380, 4, "Test")
	emulated.Ignore(4355)
	seen.are(t, p, Warning{4370, 0x3002, awkward}, PrimaryNotification{4355, 3, 3, true, true}, Warning{4380, 4, "Test"},
		Ignored{4355, 3, "ignoring alert of type 4355 by user preference", true})

	emulated.Log("GsmCellBroadcastHandler", "Dispatching emergency SMS CB, SmsCbMessage is: SmsCbMessage{serialNumber=5, serviceCategory=4370, body=cut sh")
	if e, is := seen.next(t).(Unreadable); !is {
		t.Errorf("%#v", e)
	}
}

func TestGapInTheLogIsNeverSilent(t *testing.T) {
	t.Parallel()
	emulated, p, seen := openPhone(t, androidtest.Config{})
	assert.NoError(t, p.EnableWarnings(t.Context()))
	for i, c := range []struct {
		cut, mend func()
		want      Back
	}{
		{emulated.KillLogcat, func() {}, Back{}},
		{func() { emulated.SetState("") }, func() { emulated.SetState("device") }, Back{}},
		{emulated.Reboot, func() {}, Back{Rebooted: true}},
	} {
		c.cut()
		if _, lost := seen.next(t).(Lost); !lost {
			t.Fatalf("%d: not lost", i)
		}
		c.mend()
		if got := seen.next(t); got != c.want {
			t.Fatalf("%d: %#v", i, got)
		}
		wantError(t, p.CheckLog(t.Context()), ErrLogGap, "logcat ended")
		assert.NoError(t, p.EnableWarnings(t.Context()))
		emulated.Warn(4370, uint16(i), "Test")
		seen.are(t, p, Warning{4370, uint16(i), "Test"})
	}
}

func TestLogThatHidesDebugEntries(t *testing.T) {
	t.Parallel()
	t.Run("from the start", func(t *testing.T) {
		t.Parallel()
		emulated, p, _ := openPhone(t, androidtest.Config{})
		emulated.SetProperty("log.tag", "I")
		wantError(t, p.EnableWarnings(t.Context()), errors.ErrUnsupported, "developer options")
	})
	t.Run("later", func(t *testing.T) {
		t.Parallel()
		emulated, p, _ := openPhone(t, androidtest.Config{})
		assert.NoError(t, p.EnableWarnings(t.Context()))
		emulated.SetProperty("log.tag", "I")
		wantError(t, p.CheckLog(t.Context()), ErrLogGap, "debug entries")
	})
}

func TestLogcatThatPrintsText(t *testing.T) {
	t.Parallel()
	_, p, _ := openPhone(t, androidtest.Config{Programs: map[string]string{"logcat": "echo Unknown option -B"}})
	wantError(t, p.EnableWarnings(t.Context()), nil, "not a log entry")
}

// Some builds log no header, and then only the stock text shows a primary notification.
func TestPrimaryNotificationWithoutItsHeader(t *testing.T) {
	for body, want := range map[string]Event{
		"Emergency messages test": PrimaryNotification{4355, 2, 3, false, true},
		"A text of our own":       Warning{4355, 2, "A text of our own"},
	} {
		got := new(broadcasts).read("Dispatching emergency SMS CB, SmsCbMessage is: SmsCbMessage{serialNumber=2, serviceCategory=4355, language=null, body=" +
			body + ", priority=3, SmsCbEtwsInfo{warningType=3, emergencyUserAlert=false, activatePopup=true}}")
		if got != want {
			t.Errorf("%#v", got)
		}
	}
}
