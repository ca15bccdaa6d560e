package main

import (
	"context"
	"fmt"
	"net"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/host/usb"
	"ltebench/internal/testkit/assert"
)

const twoCells = "Time instances\n;Parameter;Unit;Cell 1;Cell 11\nT0;RS EPRE;dBm/15kHz;−85;“Off”\nT1;RS EPRE;dBm/15kHz;-91,5;-79\n"

// webUnit is an attenuator that notes each move as "CHANNEL=DB".
type webUnit struct {
	*attenemu.MiniCircuits
	t     *testing.T
	url   string
	mu    sync.Mutex
	moves []string
}

func newWebUnit(t *testing.T) *webUnit {
	u := &webUnit{MiniCircuits: attenemu.NewMiniCircuits("RC4DAT-6G-95"), t: t}
	web := httptest.NewServer(u)
	t.Cleanup(web.Close)
	u.url = "minicircuits+" + web.URL
	u.OnChange(func(channel int, db rf.DB) {
		u.mu.Lock()
		defer u.mu.Unlock()
		u.moves = append(u.moves, fmt.Sprintf("%d=%g", channel, float64(db)))
	})
	return u
}

func (u *webUnit) atten(status int, args ...string) output {
	u.t.Helper()
	return bench(u.t, status, slices.Concat([]string{"atten"}, args, []string{"--device", u.url})...)
}

// wantMoves takes those since the last call.
func (u *webUnit) wantMoves(want string) {
	u.t.Helper()
	u.mu.Lock()
	defer u.mu.Unlock()
	if got := strings.Join(u.moves, " "); got != want {
		u.t.Errorf("the moves were %q, want %q", got, want)
	}
	u.moves = nil
}

func TestAttenGetAndSet(t *testing.T) {
	u := newWebUnit(t)
	assert.Contains(t, u.atten(exitPassed, "set", "12,3", "--channel", "2").stdout, "channel 2  12.25 dB")
	u.wantMoves("2=12.25")
	assert.Contains(t, u.atten(exitPassed, "get").stdout, "channel 1  95 dB\nchannel 2  12.25 dB\n", "channel 4")
	got := decode[[]attenSetting](t, u.atten(exitPassed, "--channel", "2", "get", "--json", "--epre-dbm-at-0db", "-50").stdout)
	if diff := cmp.Diff([]attenSetting{{2, u.url, 2, 12.25, new(rf.DBm(-62.25))}}, got); diff != "" {
		t.Error(diff)
	}
	u.atten(exitPassed, "set", "0 dB")
	u.atten(exitPassed, "set", "max", "--channel", "3,4")
	u.wantMoves("1=0 2=0 3=0 4=0 3=95 4=95")

	u.SetFault(attenemu.Stuck)
	assert.Contains(t, u.atten(exitNoVerdict, "set", "30", "--channel", "1").stderr, "reads back 0 dB")
	u.SetFault(attenemu.Healthy)
	u.SetPassword("hunter2")
	u.atten(exitNoVerdict, "get")
	t.Setenv("ATT_PASSWORD", "hunter2")
	u.atten(exitPassed, "get", "--password-env", "ATT_PASSWORD")
}

func TestAttenRefusesBeforeAnythingMoves(t *testing.T) {
	u := newWebUnit(t)
	u.atten(exitPassed, "set", "10", "--channel", "1")
	u.wantMoves("1=10")
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"cells.csv": twoCells, "trace.csv": "t,att\n0,5\n1,96\n", "mixed.csv": ",ch 2,Cell 1\nT0,5,-85\n", "nine.csv": ",ch 9\nT0,5\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for args, want := range map[string]string{
		"get 1":                                  "takes no arguments",
		"get --channel 5":                        "has channels 1 to 4",
		"get --path 0":                           "no path 0",
		"get --path 1 --channel 1":               "either --channel or --path",
		"get --bench b.yaml":                     "either --device or --bench",
		"get --password-env NO_SUCH":             "empty or not exported",
		"get --epre-dbm-at-0db loud":             "not a power",
		"set":                                    "give one attenuation",
		"set -5":                                 "from 0 up",
		"set NaN":                                "not an attenuation",
		"set 95.25":                              "0 to 95 dB",
		"set 5 --channel 2,2":                    "channel 2 is named twice",
		"replay":                                 "name one file",
		"replay none.csv":                        "none.csv: no such file",
		"replay trace.csv":                       `trace.csv:3: "att"`,
		"replay trace.csv --dwell 1":             "times of its own",
		"replay trace.csv --speed 0":             "above 0",
		"replay trace.csv --channel 1,2":         "there are 2 for a trace",
		"replay mixed.csv":                       "only some columns",
		"replay nine.csv":                        "no channel 9",
		"replay cells.csv":                       "give --epre-dbm-at-0db",
		"replay cells.csv --dwell long":          "takes a duration",
		"replay cells.csv --epre-dbm-at-0db -40": "cannot reach Off",
		"replay cells.csv --epre-dbm-at-0db -80": `cells.csv:4: "Cell 11"`,
	} {
		assert.Contains(t, u.atten(exitBadInput, strings.Fields(args)...).stderr, want)
	}
	u.wantMoves("")
	assert.Contains(t, bench(t, exitBadInput, "atten", "get").stderr, "give --device, or a bench file")
	assert.Contains(t, bench(t, exitBadInput, "atten", "get", "--device=").stderr, "--device is empty")
	assert.Contains(t, bench(t, exitBadInput, "atten", "get", "--device=att1").stderr, "no scheme")
	assert.Contains(t, bench(t, exitBadInput, "atten", "get", "--epre-dbm-at-0db=-50").stderr, "go with --device")
}

func TestAttenOnAUnitThatHidesItsRange(t *testing.T) {
	unit := attenemu.NewJFW(2, 127, 1)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() { _ = unit.Serve(conn); _ = conn.Close() }()
		}
	}()
	url, file := "jfw+tcp://"+listener.Addr().String(), write(t, "t.csv", ",ch1\nT0,7\n")
	bench(t, exitPassed, "atten", "set", "20", "--device", url)
	assert.Contains(t, bench(t, exitBadInput, "atten", "set", "max", "--device", url).stderr, "?max=")
	assert.Contains(t, bench(t, exitBadInput, "atten", "replay", file, "--device", url).stderr, "?max=")
	bench(t, exitPassed, "atten", "replay", file, "--dwell", "0", "--device", url+"?max=127")
	if unit.Attenuation(1) != 127 || unit.Attenuation(2) != 20 {
		t.Errorf("%v and %v", unit.Attenuation(1), unit.Attenuation(2))
	}
}

func TestAttenReplayOnADevice(t *testing.T) {
	u := newWebUnit(t)
	u.atten(exitPassed, "set", "40", "--channel", "4")
	cells := []string{"replay", write(t, "cells.csv", twoCells), "--epre-dbm-at-0db", "-55", "--dwell", "1ms"}
	assert.Contains(t, u.atten(exitPassed, cells...).stdout, `"Cell 11" on channel 2`, "T1  1: 36.5 dB (-91.5 dBm)  2: 24 dB (-79 dBm)", "2 of 2 rows", "at maximum")
	u.wantMoves("4=40 1=30 1=36.5 2=24 1=95 2=95")

	lines := strings.Split(u.atten(exitPassed, append(cells, "--column", "cell 11", "--channel", "3", "--keep", "--json")...).stdout, "\n")
	want := replayedRow{"T1", 0.001, []attenSetting{{3, u.url, 3, 24, new(rf.DBm(-79))}}}
	if diff := cmp.Diff(want, decode[replayedRow](t, lines[1])); diff != "" {
		t.Error(diff)
	}
	u.wantMoves("3=24")

	u.atten(exitPassed, "replay", write(t, "named.csv", ",Channel 4\nT0,1\n"), "--dwell", "0")
	u.wantMoves("4=1 4=95")
}

func TestAttenReplayCutShort(t *testing.T) {
	file := write(t, "long.csv", "Time (min),Attenuation\n0,10\n60,20\n")
	for flag, want := range map[string]rf.DB{"--keep": 10, "--keep=false": 95} {
		u := newWebUnit(t)
		ctx, cancel := context.WithCancel(t.Context())
		u.OnChange(func(int, rf.DB) { cancel() })
		o := benchContext(ctx, "atten", "replay", file, "--device", u.url, flag)
		if assert.Contains(t, o.stderr, "interrupted"); o.status != exitNoVerdict || u.Attenuation(1) != want {
			t.Errorf("%s: status %d, at %v", flag, o.status, u.Attenuation(1))
		}
	}
	u := newWebUnit(t)
	u.OnChange(func(int, rf.DB) { u.SetFault(attenemu.Stuck) })
	assert.Contains(t, u.atten(exitNoVerdict, "replay", write(t, "t.csv", ",att\nT0,1\nT1,2\n"), "--dwell", "0").stderr, "a path may still be open")
}

func TestAttenFromTheBenchFile(t *testing.T) {
	l := newSDRLab(t, labIMSI)
	second := newWebUnit(t)
	cells := write(t, "cells.csv", twoCells)
	assert.Contains(t, l.bench(exitPassed, nil, "atten", "set", "20", "--channel", "1").stdout, "path 1 (radio a port 0)  20 dB  -72.5 dBm/15 kHz")
	assert.Contains(t, l.bench(exitBadInput, nil, "atten", "get", "--channel", "3").stderr, "choose from [1 2]")
	assert.Contains(t, l.bench(exitBadInput, nil, "atten", "replay", cells).stderr, `"Cell 11" holds levels`, "run bench calibrate")
	assert.Contains(t, l.bench(exitPassed, nil, "atten", "get").stdout, "20 dB", "path 2 (radio a port 1)  0 dB\n")

	l.edit("attenuators: [", fmt.Sprintf("attenuators: [{name: more, device: %q}, ", second.url),
		"attenuator: att, channel: 2,", "attenuator: more, channel: 1, series: {attenuator: att, channel: 2}, epre_dbm_at_0db: -20,")
	assert.Contains(t, l.bench(exitBadInput, nil, "atten", "get", "--channel", "1").stderr, "choose with --path")
	l.bench(exitPassed, nil, "atten", "set", "120", "--path", "2")
	if total := second.Attenuation(1) + l.unit.Attenuation(2); total != 120 {
		t.Errorf("the two in series have %v", total)
	}
	assert.Contains(t, l.bench(exitPassed, nil, "atten", "replay", cells, "--dwell", "0").stdout, "T0  1: 32.5 dB (-85 dBm)  2: 190 dB")
	second.wantMoves("1=59 1=95")
	l.wantSilence()
}

func TestAttenReplayHoldsTheLockAndShutsOnASignal(t *testing.T) {
	t.Parallel()
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: exitNoVerdict, syscall.SIGTERM: exitNoVerdict, syscall.SIGKILL: -1} {
		t.Run(signal.String(), func(t *testing.T) {
			l := newSDRLab(t, labIMSI)
			l.bench(status, at("s  T0", func(replay session) {
				assert.Contains(t, l.bench(exitNoVerdict, nil, "atten", "set", "0").stderr, "bench atten, since")
				assert.Contains(t, l.bench(exitNoVerdict, nil, "atten", "set", "0", "--device", l.url).stderr, "in use")
				assert.Contains(t, l.bench(exitPassed, nil, "atten", "get", "--device", l.url).stdout, "channel 1  32.5 dB")
				_ = replay.Signal(signal)
			}), "atten", "replay", write(t, "t.csv", ",Cell 1\nT0,-85\n"), "--dwell", "2m", "--json")
			if shut, _ := usb.Await(t.Context(), time.Minute, func() (bool, error) { return !l.open(), nil }); !shut {
				t.Error("a channel was left open")
			}
		})
	}
}

func TestCheckLevelTables(t *testing.T) {
	o := bench(t, exitBadInput, "check", write(t, "cells.csv", twoCells), write(t, "pasted.txt", "Time\tRSRP\tRSRQ\n0\t-80\t-9\n1\tn/a\n2\t-90\t-11\n"),
		write(t, "bad.csv", ",Cell 1\nT0,-85\nT1,91\n"), write(t, "plan", "format: 1\nid: a\ntitle: b\nsame_as: '14.1'\n"))
	assert.Contains(t, o.stdout, `cells.csv: ok, table of 2 rows for "Cell 1", "Cell 11"`, `trace of 3 samples over 2s for "RSRP"; not used: "RSRQ"; gaps that leave a path as it is: 1`, "ok, plan a")
	assert.Contains(t, o.stderr, "bad.csv:3:", "minus sign")
	assert.Contains(t, bench(t, exitPassed, "check", write(t, "log.csv", "t,a,b\n0,-80,-90\n"), "--column", "b").stdout, `of 1 sample over 0s for "b"`)
}

func TestLevelTablesInTheDocs(t *testing.T) {
	blocks := strings.Split(read(t, "../../docs/attenuators.md"), "```csv\n")[1:]
	for i, want := range []string{`table of 2 rows for "Cell 1", "Cell 2"`, `trace of 2 samples over 500ms for "RSRP";`} {
		text, _, _ := strings.Cut(blocks[i], "```")
		assert.Contains(t, bench(t, exitPassed, "check", write(t, "example.csv", text)).stdout, want)
	}
}
