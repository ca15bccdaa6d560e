package softrf

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/host/child"
	"ltebench/internal/proto/security"
)

// TestMain lets the test binary play srsue when it is run under that name.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) != "fake-srsue" {
		os.Exit(m.Run())
	}
	if os.Args[1] == "--version" {
		fmt.Println("Version 23.4.0")
		return
	}
	fakeUE()
}

// fakeUE reports what the file "act" in its home tells it to.
func fakeUE() {
	config, _ := os.ReadFile(os.Args[1])
	fmt.Printf("%s%q\n", bytes.ReplaceAll(config, []byte("error"), nil), os.Args) // an indiscreet program
	_ = os.WriteFile(".ctxt", config, 0o600)
	reports, _ := os.Create(child.StreamPath(reportStream))
	log, _ := os.Create(child.StreamPath(logStream))
	stop := make(chan os.Signal, 1)
	signal.Notify(stop, syscall.SIGTERM)
	for tick := 1; ; tick++ {
		act, _ := os.ReadFile(filepath.Join(os.Getenv("HOME"), "act"))
		switch fields := strings.Fields(string(act)); {
		case string(act) == "crash":
			fmt.Println("srsRAN crashed.")
			os.Exit(1)
		case string(act) == "no tun":
			_, _ = fmt.Fprintln(log, "2026-01-02T03:04:05.678901 [GW     ] [E] Failed to open TUN device: Permission denied")
		case len(fields) == 4:
			if bytes.Contains(config, []byte("mbms_service_id = 7\n")) {
				_, _ = fmt.Fprintln(log, "2026-01-02T03:04:05.678901 [GW     ] [I] RX MCH PDU (34 B). Stack latency: 12 us")
			}
			_, _ = fmt.Fprintf(reports, `{
  "type": "metrics",
  "timestamp": %d,
  "carrier_list": [ { "carrier_container": { "pci": 2, "rsrp": %s, "dl_snr": %s } } ],
  "rrc_container": { "rrc_state": %q },
  "nas_container": { "emm_state": %q }
}
`, tick, fields[0], fields[1], fields[2], fields[3])
		}
		select {
		case <-stop:
			fmt.Println("Detached")
			return
		case <-time.After(10 * time.Millisecond):
		}
	}
}

type fakeRig struct {
	*UE
	t      *testing.T
	log    bytes.Buffer
	status chan Status
	death  chan error
}

func testUSIM() security.USIM {
	return security.USIM{IMSI: "001010123456063", Algorithm: security.XOR, K: security.NewKey([]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})}
}

func newFakeRig(t *testing.T, act string) *fakeRig {
	t.Helper()
	home := t.TempDir()
	program := filepath.Join(home, "fake-srsue")
	self, err := os.Executable()
	if err = errors.Join(err, os.Symlink(self, program)); err != nil {
		t.Fatal(err)
	}
	needNamespace(t)
	r := &fakeRig{t: t, status: make(chan Status, 100), death: make(chan error, 10)}
	r.UE, err = NewUE(newChannel(t, 1), UEConfig{
		Program: program, USIM: testUSIM(), Home: home, Log: &r.log,
		OnStatus: func(s Status) { r.status <- s }, OnDeath: func(err error) { r.death <- err },
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.SwitchOff)
	r.act(act)
	go func() { // the fake takes no samples, so radio time needs a push
		for t.Context().Err() == nil {
			r.channel.subframes.Add(10)
			time.Sleep(5 * time.Millisecond)
		}
	}()
	return r
}

func needNamespace(t testing.TB) {
	t.Helper()
	p, err := child.Start(child.Spec{Path: "true", Uplink: tunName})
	if err != nil {
		t.Skip(err)
	}
	<-p.Done()
}

func (r *fakeRig) act(what string) {
	r.t.Helper()
	if err := os.WriteFile(filepath.Join(r.config.Home, "act"), []byte(what), 0o600); err != nil {
		r.t.Fatal(err)
	}
}

func (r *fakeRig) switchOn() {
	r.t.Helper()
	if err := r.SwitchOn(r.t.Context()); err != nil {
		r.t.Fatal(err)
	}
}

func await[T any](t *testing.T, events <-chan T) (event T) {
	t.Helper()
	select {
	case event = <-events:
	case <-time.After(time.Minute):
		t.Fatalf("no %T came", event)
	}
	return event
}

func TestStatusAndSignal(t *testing.T) {
	r := newFakeRig(t, "0 0 IDLE DEREGISTERED")
	r.switchOn()
	r.switchOn() // changes nothing
	for _, step := range []struct {
		act, signal string
		status      Status
	}{
		{"-85.5 40 IDLE DEREGISTERED", "-85.5 dBm 40 dB", Status{Coverage: true, PCI: 2}},
		{"-95 30 CONNECTED REGISTERED", "-95 dBm 30 dB", Status{Attached: true, Coverage: true, Connected: true, PCI: 2}},
		{"-115 11 IDLE REGISTERED", "-115 dBm 11 dB", Status{Attached: true}},
		{"-124 0.5 CONNECTED REGISTERED", "<nil> <nil>", Status{Attached: true, Connected: true}},
		{"nan -nan IDLE SERVICE-REQUEST-INITIATED", "<nil> <nil>", Status{Attached: true}},
	} {
		r.act(step.act)
		announced := await(t, r.status)
		if got, err := r.Status(); announced != step.status || got != step.status {
			t.Errorf("after %q: announced %+v, Status = %+v, %v", step.act, announced, got, err)
		}
		if s, err := r.Signal(t.Context()); err != nil || fmt.Sprint(s.RSRP, s.SINR) != step.signal {
			t.Errorf("after %q: Signal = %v, %v, %v", step.act, s.RSRP, s.SINR, err)
		}
	}
	r.SwitchOff()
	if got := await(t, r.status); got != (Status{}) || len(r.death) > 0 || !strings.Contains(r.log.String(), "Detached") {
		t.Errorf("after SwitchOff: %+v, %d deaths\n%s", got, len(r.death), &r.log)
	}
	if _, err := r.Signal(t.Context()); !errors.Is(err, ErrOff) {
		t.Errorf("Signal while off: %v", err)
	}
}

func TestMBMSServiceTakesEffectAtAnyTime(t *testing.T) {
	service, other := uint32(7), uint32(8)
	for name, test := range map[string]struct {
		expected        *uint32
		before, restart bool
	}{
		"before switch-on": {before: true},
		"as expected":      {expected: &service},
		"unexpected":       {restart: true},
		"another expected": {expected: &other, restart: true},
	} {
		t.Run(name, func(t *testing.T) {
			r := newFakeRig(t, "-85 40 IDLE DEREGISTERED")
			packetsCome := func() bool {
				must(r.Signal(t.Context()))(t) // a few reports, each beside a packet
				before := r.MBMSPackets()
				must(r.Signal(t.Context()))(t)
				return r.MBMSPackets() > before
			}
			r.ExpectMBMSService(test.expected)
			if !test.before {
				if r.switchOn(); packetsCome() {
					t.Error("packets count before the service is set")
				}
			}
			first := r.current.Load()
			if err := r.SetMBMSService(t.Context(), service); err != nil {
				t.Fatal(err)
			}
			if restarted := r.current.Load() != first; restarted != test.restart {
				t.Errorf("restarted = %v", restarted)
			}
			if r.switchOn(); !packetsCome() {
				t.Error("no packets count")
			}
			if r.ClearMBMSService(); packetsCome() {
				t.Error("packets count after the interest has ended")
			}
		})
	}
	if err := new(UE).SetMBMSService(t.Context(), 1<<24); err == nil {
		t.Error("a service of 25 bits was taken")
	}
}

func TestStaleSignalIsUnknown(t *testing.T) {
	r := newFakeRig(t, "-85 40 IDLE REGISTERED")
	r.switchOn()
	r.staleAfter = 500 * time.Millisecond
	r.act("freeze")
	defer r.act("0 0 IDLE DEREGISTERED") // or switching off waits for a connection
	for range 3 {                        // reports may still be on their way
		if s, err := r.Signal(t.Context()); err == nil && s.RSRP == nil {
			return
		}
	}
	t.Error("Signal repeats an old measurement")
}

func TestCatchUpReportsAreSkipped(t *testing.T) {
	var got []float64
	take := evenly(func(r report) { got = append(got, r.Time) })
	for _, at := range []float64{10, 10.25, 12, 12.001, 12.1, 12.35} {
		take(report{Time: at})
	}
	if want := []float64{10, 10.25, 12, 12.35}; !slices.Equal(got, want) {
		t.Errorf("passed on %v, want %v", got, want)
	}
}

func TestDeath(t *testing.T) {
	for act, want := range map[string]string{"crash": "(exit status 1): srsRAN crashed", "no tun": "/dev/net/tun"} {
		r := newFakeRig(t, act)
		if err := r.SwitchOn(t.Context()); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("SwitchOn = %v, want %q", err, want)
		}
		if err := await(t, r.death); !strings.Contains(err.Error(), want) {
			t.Errorf("announced %v, want %q", err, want)
		}
		for range 2 { // it can be switched on again
			r.act("-85 40 IDLE REGISTERED")
			r.switchOn()
			r.act(act)
			announced := await(t, r.death)
			if _, err := r.Status(); !errors.Is(err, announced) || !strings.Contains(err.Error(), want) {
				t.Errorf("announced %v, Status says %v, want %q", announced, err, want)
			}
		}
	}
}

func TestCardStaysSecret(t *testing.T) {
	r := newFakeRig(t, "0 0 IDLE DEREGISTERED")
	r.config.USIM.Algorithm, r.config.USIM.OPc = security.Milenage, security.NewKey(bytes.Repeat([]byte{0xab}, 16))
	r.switchOn()
	saved, _ := os.ReadFile(filepath.Join(r.channel.dir, ".ctxt"))
	r.SwitchOff()
	seen := r.log.String() + string(saved)
	if !strings.Contains(seen, "usim.algo = milenage") {
		t.Errorf("the program did not print its configuration:\n%s", seen)
	}
	for _, secret := range []string{"0123456063", "0405060708", "abababab"} {
		if strings.Contains(seen, secret) {
			t.Errorf("%s shows in:\n%s", secret, seen)
		}
	}
}

func TestVersion(t *testing.T) {
	if got, err := newFakeRig(t, "").Version(t.Context()); got != "23.4.0" {
		t.Errorf("Version = %q, %v", got, err)
	}
}

func TestBadUEConfig(t *testing.T) {
	for want, config := range map[string]UEConfig{
		"IMSI of 15 digits": {USIM: security.USIM{IMSI: "00101012345", Algorithm: security.XOR, K: testUSIM().K}, Home: t.TempDir()},
		"6 to 15 digits":    {USIM: security.USIM{IMSI: "00101012345606\n"}, Home: t.TempDir()},
		"not an APN":        {USIM: testUSIM(), APN: "a\ngw.netns = b", Home: t.TempDir()},
		"home directory":    {USIM: testUSIM()},
		"install srsRAN 4G": {USIM: testUSIM(), Home: t.TempDir(), Program: "no-such-srsue"},
	} {
		if _, err := NewUE(newChannel(t, 1), config); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("NewUE = %v, want %q", err, want)
		}
	}
}

func TestHungUEIsEnded(t *testing.T) {
	r := newFakeRig(t, "-85 40 IDLE REGISTERED")
	r.hangLimit = 50 * time.Millisecond
	r.switchOn()
	openRadio(t, r.channel.stations[0].ports[0].endpoints()).send(0) // and asks for nothing
	if err := await(t, r.death); !strings.Contains(err.Error(), "took no samples") {
		t.Errorf("srsue died of %v", err)
	}
	await(t, r.current.Load().done)
}

func TestOnlyTheAwaitedStationHangs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, leave := context.WithCancel(t.Context())
		defer leave()
		awaited, bystander, slow := &station{ctx: ctx}, &station{ctx: ctx}, &station{ctx: ctx}
		awaited.visits.Store(1)
		bystander.visits.Store(2)
		slow.visits.Store(1)
		hung, idle, busy := awaited.watch(hangLimit), bystander.watch(hangLimit), slow.watch(hangLimit)
		for range 4 {
			time.Sleep(hangLimit * 3 / 4)
			slow.visits.Add(2)
		}
		select {
		case <-idle:
			t.Error("a station that waits for another has hung")
		case <-busy:
			t.Error("a slow station has hung")
		default:
			await(t, hung)
		}
	})
}
