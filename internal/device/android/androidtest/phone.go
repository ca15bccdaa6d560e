// Package androidtest is an emulated phone behind an emulated adb program. Its
// shell is the machine's own sh, on whose PATH are only the phone's programs.
// It works on the wall clock, and not in a synctest bubble.
package androidtest

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"ltebench/hw/rf"
)

// Radio is what the phone's modem reports.
type Radio struct {
	Registered bool
	TAC        uint16
	CellID     uint32
	Signal     rf.Signal
}

// Config describes a phone. The hooks may be nil, and are called from goroutines
// of their own.
type Config struct {
	Serial   string // "EMU0001" if empty
	SDK      int    // the API level; 34 if 0
	PLMN     string // of the card and the network; "00101" if empty
	Airplane bool   // the mode at the start

	// SetAirplane is told of each change of mode. An error refuses the change.
	SetAirplane func(on bool) error
	// Radio is asked for each dump, unless the phone is in airplane mode.
	Radio func() Radio
	// Dial makes nc's connections. Without it, the phone has no nc.
	Dial func(ctx context.Context, network, address string) (net.Conn, error)
	// Telephone makes its calls. Without it, adb may make none.
	Telephone Telephone
	// Programs replaces some of the phone's programs by sh scripts, by name.
	Programs map[string]string
}

// Phone lives until its test ends.
type Phone struct {
	// Program is the path of its adb, which is alone in its directory.
	Program string

	config Config
	bin    string // the phone's PATH

	mu         sync.Mutex
	state      string
	plugged    context.Context // ends when the state changes
	unplug     context.CancelFunc
	boots      int
	properties map[string]string
	airplane   bool
	setting    bool // airplane_mode_on, which alone switches nothing
	log        [][]byte
	logged     chan struct{} // closed and replaced with each entry
	killed     chan struct{} // likewise, by KillLogcat
	warned     map[string]bool
}

// Start makes a phone that is plugged in and authorized.
func Start(t testing.TB, config Config) *Phone {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	config.Serial, config.SDK, config.PLMN = cmp.Or(config.Serial, "EMU0001"), cmp.Or(config.SDK, 34), cmp.Or(config.PLMN, "00101")
	p := &Phone{
		Program: filepath.Join(t.TempDir(), "adb"), config: config, bin: t.TempDir(),
		airplane: config.Airplane, setting: config.Airplane, logged: make(chan struct{}), killed: make(chan struct{}), warned: map[string]bool{},
		properties: map[string]string{
			"ro.product.manufacturer": "Bench", "ro.product.model": "Emulated Phone", "ro.build.display.id": "EMU1.240101.001",
			"ro.build.version.sdk": fmt.Sprint(config.SDK), "ro.build.version.release": release(config.SDK),
			"gsm.version.baseband": "emu-1.0,emu-1.0", "sys.boot_completed": "1",
			"gsm.sim.state": "LOADED,ABSENT", "gsm.sim.operator.numeric": config.PLMN + ",", "gsm.operator.numeric": config.PLMN + ",",
		},
	}
	p.SetState("device")

	// A test's own directory may be too long a name for a socket.
	short, err := os.MkdirTemp("", "adb")
	must(err)
	t.Cleanup(func() { _ = os.RemoveAll(short) })
	listener, err := net.Listen("unix", filepath.Join(short, "socket"))
	must(err)
	self, err := os.Executable()
	must(err)
	scripts := map[string]string{}
	for name := range p.programs() {
		scripts[name] = fmt.Sprintf(`exec %s %s %s %s "$@"`, quote(self), relayFlag, quote(listener.Addr().String()), name)
	}
	for name, script := range scripts {
		path := filepath.Join(p.bin, name)
		if name == "adb" {
			path = p.Program
		}
		must(WriteScript(path, cmp.Or(config.Programs[name], script)))
	}

	ctx, stop := context.WithCancel(context.Background())
	var workers sync.WaitGroup
	workers.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			workers.Go(func() { p.serve(ctx, conn) })
		}
	})
	t.Cleanup(func() {
		stop()
		_ = listener.Close()
		workers.Wait()
	})
	return p
}

func release(sdk int) string {
	if sdk > 32 {
		return fmt.Sprint(sdk - 20)
	}
	return fmt.Sprint(min(max(sdk-19, 8), 12))
}

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// SetState sets what `adb devices` says: "device", "unauthorized", "offline" or
// "no permissions". An empty state unplugs the phone. Every shell is cut off.
func (p *Phone) SetState(state string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.unplug != nil {
		p.unplug()
	}
	p.state = state
	p.plugged, p.unplug = context.WithCancel(context.Background())
}

// Reboot cuts off every shell, and comes back with a new boot id.
func (p *Phone) Reboot() {
	p.SetState("")
	p.mu.Lock()
	p.boots++
	p.mu.Unlock()
	p.SetState("device")
}

// SetProperty sets what getprop says, such as gsm.sim.state.
func (p *Phone) SetProperty(name, value string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.properties[name] = value
}

// KillLogcat ends every logcat, and leaves the phone reachable.
func (p *Phone) KillLogcat() {
	p.mu.Lock()
	defer p.mu.Unlock()
	close(p.killed)
	p.killed = make(chan struct{})
}

// Airplane reports whether the phone is in airplane mode.
func (p *Phone) Airplane() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.airplane
}
