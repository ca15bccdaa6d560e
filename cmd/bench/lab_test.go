package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http/httptest"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/host/usb"
	"ltebench/internal/host/usb/usbtest"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/security"
	"ltebench/internal/testcell"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/internal/virtual"
	"ltebench/internal/virtual/enb"
	"ltebench/internal/virtual/handset"
	"ltebench/results"
	"ltebench/results/journal"
)

const (
	labIMSI   = "001019876543210"
	labK      = "0f1e2d3c4b5a69788796a5b4c3d2e1f0"
	labOPc    = "00112233445566778899aabbccddeeff"
	labToken  = "lab-token-Zm9vYmFy"
	labEPRE   = -52.5
	labSerial = "31AB0C4"
)

// lab is emulated instruments that the bench knows only from a bench file: a
// handset on a pty, an attenuator's web server, and either an eNB that connects
// over S1 or SDRs on a USB, with a stand-in for srsenb.
type lab struct {
	t     *testing.T
	unit  *attenemu.MiniCircuits
	url   string // of unit
	box   *virtual.Box
	port  string // the handset's
	usb   *usbtest.Bus
	bin   string     // all of the PC's PATH
	mme   netip.Addr // valid with an external eNB
	file  string
	out   string
	state string

	cables  map[string]cable // by "SERIAL/PORT"
	usb2    atomic.Bool      // its B210s come up at high speed
	banner  string           // srsenb prints it as it starts
	b210s   sync.Map         // serials by USB port
	srsenbs sync.Map         // the configuration of each that is running, by process

	stalled atomic.Bool  // the SDRs give no samples, until a reset
	late    atomic.Int32 // bursts each second
	hung    atomic.Bool  // the handset is mute, until a power cycle
	// leaked is set if a path was open as an eNB started.
	leaked atomic.Bool
	unplug func() error
	// confine takes rights from the bench; see start.
	confine func() error
}

// newInstruments puts a handset with the given IMSI in the box. quirks are pairs
// of old and new text on its AT port.
func newInstruments(t *testing.T, imsi string, quirks ...string) *lab {
	t.Helper()
	t.Parallel()
	l := &lab{t: t, unit: attenemu.NewMiniCircuits("RC4DAT-6G-95"), usb: usbtest.New(t), out: t.TempDir(), state: t.TempDir()}
	web := httptest.NewServer(l.unit)
	t.Cleanup(web.Close)
	l.url = "minicircuits+" + web.URL
	// An earlier user has left the attenuator open.
	if response, err := web.Client().Get(web.URL + "/:CHAN:1:2:3:4:SETATT:0"); err != nil || response.Body.Close() != nil || l.unit.Attenuation(2) != 0 {
		t.Fatalf("the emulator is at %s: %v", l.unit.Attenuation(2), err)
	}
	device, port, err := virtual.OpenPTY()
	if err != nil {
		t.Fatal(err)
	}
	l.port, l.unplug = port, device.Close
	k, _ := security.ParseKey(labK)
	opc, _ := security.ParseKey(labOPc)
	l.box, err = virtual.NewBox(handset.Config{
		USIM: security.USIM{IMSI: imsi, Algorithm: security.Milenage, K: k, OPc: opc},
		Port: quirky{device, strings.NewReplacer(quirks...), &l.hung}, OnError: func(err error) { t.Error(err) },
	}, l.unit, labEPRE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = l.box.Close() })
	l.startPC()
	return l
}

// describe writes the bench file, with radios for the keys network, radios and paths.
func (l *lab) describe(radios string) {
	l.file = write(l.t, "bench.yaml", fmt.Sprintf(`format: 1
name: lab
rf: {enclosure: shielded-box}
attenuators: [{name: att, device: "%s"}]
%s
dut:
  name: module
  at_port: %s
  usim: {imsi: "%s", algorithm: milenage, k_env: K, opc_env: OPC}
  pics: {pc_CMAS_Message: true}
`, l.url, strings.TrimSpace(radios), l.port, labIMSI))
}

// edit replaces text that the bench file must have. It takes pairs of old and new.
func (l *lab) edit(pairs ...string) {
	l.t.Helper()
	text := read(l.t, l.file)
	for ; len(pairs) > 0; pairs = pairs[2:] {
		assert.Contains(l.t, text, pairs[0])
		text = strings.Replace(text, pairs[0], pairs[1], 1)
	}
	if err := os.WriteFile(l.file, []byte(text), 0o600); err != nil {
		l.t.Fatal(err)
	}
}

// newLab has an external eNB on channel 2.
func newLab(t *testing.T, imsi string, quirks ...string) *lab {
	t.Helper()
	l := newInstruments(t, imsi, quirks...)
	l.mme = testenv.Reserve(t).Addr()
	l.describe(fmt.Sprintf(`
network: {plmn: "00101", band: 7, address: %s}
radios: [{name: a, enb: external, write_replace_warning: true}]
paths: [{radio: a, port: 0, attenuator: att, channel: 2, epre_dbm_at_0db: %v}]`, l.mme, labEPRE))
	return l
}

// newSDRLab has a B210, just plugged in, with its ports on channels 1 and 2. The
// bench file states the first path's level rightly.
func newSDRLab(t *testing.T, imsi string, quirks ...string) *lab {
	t.Helper()
	l := newInstruments(t, imsi, quirks...)
	l.plugB210("1-1", labSerial)
	l.cables = map[string]cable{
		labSerial + "/0": {channels: []int{1}, loss: map[rf.Band]rf.DB{7: 22.5, 3: 19.2}, uplinkLoss: 50},
		labSerial + "/1": {channels: []int{2}, loss: map[rf.Band]rf.DB{7: 28.7, 3: 24.1}, uplinkLoss: 52},
	}
	l.describe(fmt.Sprintf(`
network: {plmn: "00101", band: 7}
radios:
  - {name: a, enb: srsenb, sdr: {driver: uhd, serial: %s, tx_gain: 70}}
paths:
  - {radio: a, port: 0, attenuator: att, channel: 1, epre_dbm_at_0db: %v, uplink_loss_db: 50}
  - {radio: a, port: 1, attenuator: att, channel: 2, uplink_loss_db: 50}`, labSerial, labEPRE))
	return l
}

// connectENB tries S1 Setup until the core is there, as an eNB does.
func (l *lab) connectENB(ctx context.Context) {
	cell, _ := testcell.Default("1")
	cell.EARFCN = 3100
	for ctx.Err() == nil {
		onAir := make(chan struct{})
		config := enb.Config{
			PLMN: rf.PLMN{MCC: "001", MNC: "01"}, Address: l.mme.Next(),
			OnSample: func(journal.Sample) {}, OnError: func(err error) { l.t.Error(err) },
		}
		if l.open() {
			l.leaked.Store(true)
		}
		announce := sync.OnceFunc(func() { close(onAir) })
		config.OnRRC = func(rrc.Channel, string, []byte) { announce() }
		stop := func() {}
		var err error
		if config.S1, config.UserPlane, err = virtual.DialCore(ctx, l.mme, config.Address); err == nil {
			stop = l.box.StartENB(config, map[int]enb.Cell{2: {Cell: cell}}).Stop
		}
		select {
		case <-onAir:
			<-ctx.Done()
		case <-time.After(2 * time.Second):
		case <-ctx.Done():
		}
		stop()
	}
}

// session is the real program, running on the lab's PC.
type session struct {
	*os.Process
	keys io.Writer
}

// meddler is called with each line of a session's standard error.
type meddler func(line string, bench session)

// at has do called when the progress shows a text.
func at(text string, do func(bench session)) meddler {
	return func(line string, bench session) {
		if strings.Contains(line, text) {
			do(bench)
		}
	}
}

// bench runs a command that must end with a status, which is -1 for a signal.
// With no meddler, its input is empty.
func (l *lab) bench(status int, meddle meddler, args ...string) output {
	t := l.t
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	var radio sync.WaitGroup
	defer radio.Wait()
	defer cancel()
	self, _ := os.Executable()
	cmd := exec.CommandContext(ctx, self, args...)
	cmd.Dir = filepath.Dir(l.file)
	cmd.Env = append(os.Environ(), asBench+"="+l.usb.Root, "PATH="+l.bin, "K="+labK, "OPC="+labOPc, "INFLUX_TOKEN="+labToken,
		"XDG_STATE_HOME="+l.state, "XDG_CACHE_HOME="+l.state, "TMPDIR="+l.state)
	var stdout, log strings.Builder
	cmd.Stdout = &stdout
	keys, _ := cmd.StdinPipe()
	progress, err := cmd.StderrPipe()
	if err == nil {
		err = start(cmd, l.confine)
	}
	if err != nil {
		t.Fatal(err)
	}
	if meddle == nil {
		_ = keys.Close()
	}
	startENB := sync.OnceFunc(func() { radio.Go(func() { l.connectENB(ctx) }) })
	for lines := bufio.NewScanner(progress); lines.Scan(); {
		log.WriteString(lines.Text() + "\n")
		if l.mme.IsValid() && strings.Contains(lines.Text(), "preamble") {
			startENB()
		}
		if meddle != nil {
			meddle(lines.Text(), session{cmd.Process, keys})
		}
	}
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != status {
		t.Fatalf("bench %s: %v, want status %d\n%s%s", args[0], cmd.ProcessState, status, &log, &stdout)
	}
	return output{status, stdout.String(), log.String()}
}

// attend runs cases with an operator there, unless args say otherwise.
func (l *lab) attend(status int, meddle meddler, args ...string) (results.Run, string) {
	l.t.Helper()
	r := decode[results.Run](l.t, l.bench(status, meddle, append([]string{"run", "--json", "--bench", l.file, "--out", l.out}, args...)...).stdout)
	return r, filepath.Join(l.out, r.ID)
}

func (l *lab) run(status int, meddle meddler, cases ...string) (results.Run, string) {
	l.t.Helper()
	return l.attend(status, meddle, append(cases, "--unattended")...)
}

func (l *lab) open() bool {
	for channel := 1; channel <= l.unit.Channels(); channel++ {
		if l.unit.Attenuation(channel) != 95 {
			return true
		}
	}
	return false
}

func (l *lab) wantSilence() {
	l.t.Helper()
	if l.open() {
		l.t.Error("a channel was left open")
	}
	if l.leaked.Load() {
		l.t.Error("an eNB came up with an attenuator open")
	}
	// The lab learns of an end a moment after it.
	if gone, _ := usb.Await(l.t.Context(), time.Minute, func() (bool, error) { return len(l.running()) == 0, nil }); !gone {
		l.t.Error("an srsenb is left")
	}
}

// running gives the configuration of each srsenb, by process.
func (l *lab) running() map[int]string {
	all := map[int]string{}
	for pid, config := range l.srsenbs.Range {
		all[pid.(int)] = config.(string)
	}
	return all
}

// quirky rewrites the bytes on the AT port, in both directions.
type quirky struct {
	io.ReadWriteCloser
	*strings.Replacer
	mute *atomic.Bool
}

func (q quirky) Read(p []byte) (int, error) {
	n, err := q.ReadWriteCloser.Read(p)
	return copy(p, q.Replace(string(p[:n]))), err
}

func (q quirky) Write(p []byte) (n int, err error) {
	if !q.mute.Load() {
		_, err = q.WriteString(q.ReadWriteCloser, string(p))
	}
	return len(p), err
}
