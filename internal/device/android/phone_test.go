package android

import (
	"context"
	"errors"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/device/android/androidtest"
	"ltebench/internal/testkit/assert"
)

func inService() androidtest.Radio {
	return androidtest.Radio{Registered: true, TAC: 7, CellID: 0x19b01, Signal: rf.Signal{RSRP: new(rf.DBm(-85))}}
}

func TestStatusAndSwitching(t *testing.T) {
	t.Parallel()
	emulated := androidtest.Start(t, androidtest.Config{Radio: inService})
	var lines string
	p, _ := open(t, Config{Program: emulated.Program, OnLine: func(l Line) { lines += l.Text + "\n" }})
	id, err := p.Identify(t.Context())
	if want := (Identity{"Bench", "Emulated Phone", "Android 14 EMU1.240101.001, baseband emu-1.0"}); err != nil || id != want {
		t.Errorf("%v, %v", id, err)
	}
	wantStatus := func(want Status) {
		t.Helper()
		got, err := p.Status(t.Context())
		assert.NoError(t, err)
		want.SIM, want.HomePLMN = "LOADED", "00101"
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}
	assert.NoError(t, p.SwitchOff(t.Context()))
	wantStatus(Status{RadioOff: true})
	assert.NoError(t, p.SwitchOn(t.Context()))
	wantStatus(Status{Registered: true, TAC: new(uint16(7)), CellID: new(uint32(0x19b01)), PLMN: "00101", Signal: inService().Signal})
	if strings.Contains(lines, androidtest.Number) || !strings.Contains(lines, "in service, RSRP -85 dBm") {
		t.Error(lines)
	}
}

func TestAirplaneModeThatFails(t *testing.T) {
	t.Parallel()
	const stuck = `echo "Phone Id=0"; echo "mServiceState={mVoiceRegState=1, mDataRegState=1}"`
	refuse := func(text string) func(bool) error { return func(bool) error { return errors.New(text) } }
	for _, c := range []struct {
		config      androidtest.Config
		unsupported bool
		text        string
	}{
		{androidtest.Config{SDK: 26}, true, "needs Android 9"},
		{androidtest.Config{SetAirplane: refuse("java.lang.SecurityException: no")}, true, "does not let adb"},
		{androidtest.Config{SetAirplane: refuse("busy")}, false, "busy"},
		{androidtest.Config{Programs: map[string]string{"dumpsys": stuck}}, false, "it is out of service"},
	} {
		_, p, _ := openPhone(t, c.config)
		err := p.switchRadio(t.Context(), true, 0)
		wantError(t, err, nil, c.text)
		if _, refused := errors.AsType[*RefusedError](err); refused == c.unsupported || errors.Is(err, errors.ErrUnsupported) != c.unsupported {
			t.Errorf("%#v", err)
		}
	}
}

func TestAndroid8(t *testing.T) {
	t.Parallel()
	emulated, p, _ := openPhone(t, androidtest.Config{SDK: 26})
	wantError(t, p.EnableWarnings(t.Context()), errors.ErrUnsupported, "Android 11")
	wantError(t, p.SwitchOff(t.Context()), errors.ErrUnsupported, "adb root")
	if setting, err := p.ask(t.Context(), "settings get global airplane_mode_on"); setting != "0" {
		t.Errorf("the setting was left at %q: %v", setting, err)
	}
	emulated.SetProperty("service.adb.root", "1")
	if assert.NoError(t, p.SwitchOff(t.Context())); !emulated.Airplane() {
		t.Error("the radio is on")
	}
	emulated.SetProperty("ro.build.version.sdk", "25")
	_, err := Open(t.Context(), Config{Program: emulated.Program})
	wantError(t, err, nil, "Android 8 or later")
}

func TestUnreadableDump(t *testing.T) {
	t.Parallel()
	for dump, unsupported := range map[string]bool{"last known state:": true, "Permission Denial: no": true, "Cannot find service": false} {
		_, p, _ := openPhone(t, androidtest.Config{Programs: map[string]string{"dumpsys": "echo " + dump}})
		if _, err := p.Status(t.Context()); err == nil || errors.Is(err, errors.ErrUnsupported) != unsupported {
			t.Errorf("%s: %v", dump, err)
		}
		if err := p.SwitchOff(t.Context()); (err == nil) != unsupported {
			t.Errorf("%s: %v", dump, err)
		}
	}
}

func TestAwait(t *testing.T) {
	t.Parallel()
	emulated, p, _ := openPhone(t, androidtest.Config{})
	emulated.SetProperty("sys.boot_completed", "")
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	wantError(t, p.Await(ctx), context.DeadlineExceeded, "")
	emulated.SetProperty("sys.boot_completed", "1")
	assert.NoError(t, p.Await(t.Context()))
}

func TestTraffic(t *testing.T) {
	t.Parallel()
	// The route comes at the second look.
	late := `[ -e seen ] && echo "$3 dev rmnet0" && exit; : > seen; echo "RTNETLINK answers: Network is unreachable"`
	emulated, p, _ := openPhone(t, androidtest.Config{Dial: new(net.Dialer).DialContext, Programs: map[string]string{"ip": late}})
	if route, err := p.awaitRoute(t.Context(), "127.0.0.1"); !strings.Contains(route, "rmnet0") {
		t.Errorf("%q, %v", route, err)
	}
	measure(t, p)

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	assert.NoError(t, err)
	defer func() { _ = listener.Close() }()
	conn, err := p.DialContext(t.Context(), "tcp", listener.Addr().String())
	assert.NoError(t, err)
	emulated.SetState("")
	_, err = conn.Read(make([]byte, 1))
	wantError(t, err, ErrUnreachable, "")
}

func TestTrafficThatCannotBeSent(t *testing.T) {
	t.Parallel()
	_, p, _ := openPhone(t, androidtest.Config{})
	_, err := p.DialContext(t.Context(), "tcp", "127.0.0.1:1")
	wantError(t, err, errors.ErrUnsupported, "toybox nc")
	_, err = p.DialContext(t.Context(), "tcp", "a name:1")
	wantError(t, err, nil, "an IP address")
	_, p, _ = openPhone(t, androidtest.Config{Programs: map[string]string{"ip": `echo "$3 dev wlan0 table 1021"`, "toybox": "echo nc"}})
	_, err = p.DialContext(t.Context(), "tcp", "127.0.0.1:1")
	wantError(t, err, nil, "by wlan0")
}
