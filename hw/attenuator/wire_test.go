package attenuator_test

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/host/usb"
	"ltebench/internal/host/usb/usbtest"
	"ltebench/internal/network/memnet"
)

type emulator interface {
	Attenuation(channel int) rf.DB
	OnChange(func(channel int, db rf.DB))
	SetFault(attenemu.Fault)
}

// A kind is a driver with its emulator, which has four channels.
type kind struct {
	url     string
	info    attenuator.Info
	create  func() (emulator, func(io.ReadWriter) error)
	rowSets int    // commands that move a row of three
	text    string // "tcp" or "serial" if the unit speaks in lines
}

func kinds() []kind {
	mini := attenuator.Info{Model: "RC4DAT-6G-95", Serial: "12400010001", Firmware: "EMULATED", Channels: 4, Max: 95, Step: 0.25}
	adaura := attenuator.Info{Model: "AD-USB4AR36G95", Serial: "12400010001", Firmware: "EMULATED", Channels: 4, Max: 95, Step: 0.25}
	jfw := attenuator.Info{Model: "50PA-1174", Channels: 4, Max: 95.5, Step: 0.5}
	weinschel := attenuator.Info{Model: "4205", Serial: "12400010001", Firmware: "EMULATED", Channels: 4, Max: 95.5, Step: 0.1}
	type serve = func(io.ReadWriter) error
	return []kind{
		{"minicircuits+usb://12400010001", mini, func() (emulator, serve) {
			m := attenemu.NewMiniCircuits(mini.Model)
			return m, m.ServeHID
		}, 1, ""},
		{"minicircuits+http://att.invalid", mini, func() (emulator, serve) {
			m := attenemu.NewMiniCircuits(mini.Model)
			return m, func(rw io.ReadWriter) error {
				web, _ := m.DialContext(context.Background(), "", "")
				go func() { _, _ = io.Copy(web, rw); _ = web.Close() }()
				_, err := io.Copy(rw, web)
				return err
			}
		}, 1, ""},
		{"minicircuits+telnet://:pw@att.invalid", mini, func() (emulator, serve) {
			m := attenemu.NewMiniCircuits(mini.Model)
			m.SetPassword("pw")
			return m, m.ServeTelnet
		}, 1, "tcp"},
		{"adaura+serial:///emulated", adaura, func() (emulator, serve) {
			a := attenemu.NewAdaura(adaura.Model, 4, 95)
			return a, a.Serve
		}, 1, "serial"},
		{"jfw+tcp://att.invalid?max=95.5&step=0.5", jfw, func() (emulator, serve) {
			j := attenemu.NewJFW(4, 95.5, 0.5)
			return j, j.Serve
		}, 1, "tcp"},
		{"weinschel+telnet://att.invalid", weinschel, func() (emulator, serve) {
			w := attenemu.NewWeinschel(4, 95.5, 0.1)
			return w, w.Serve
		}, 3, "tcp"},
	}
}

func kindOf(scheme string) kind {
	all := kinds()
	return all[slices.IndexFunc(all, func(k kind) bool { return strings.HasPrefix(k.url, scheme) })]
}

// eachKind runs a test on every driver, in virtual time.
func eachKind(t *testing.T, test func(*testing.T, *wire)) {
	for _, k := range kinds() {
		scheme, _, _ := strings.Cut(k.url, ":")
		t.Run(scheme, func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, connect(t, k)) }) })
	}
}

// A wire joins a driver to its emulator, and can tamper with what passes.
type wire struct {
	kind
	t     *testing.T
	unit  emulator
	serve func(io.ReadWriter) error
	bus   *usbtest.Bus

	// onCommand may rewrite what the unit gets, and onReply send its reply in another way.
	onCommand func(command string) string
	onReply   func(command, reply string, send func(string))

	mu        sync.Mutex
	commands  []string
	ends      []io.Closer
	unplugged bool
	lateOnce  time.Duration
}

func miniCircuitsOnUSB(port string) usb.Device {
	return usb.Device{Port: port, ID: usb.ID{Vendor: 0x20ce, Product: 0x23}, Interfaces: []usb.Interface{{HIDRaw: "yes"}}}
}

func connect(t *testing.T, k kind) *wire {
	w := &wire{kind: k, t: t, bus: usbtest.New(t)}
	w.unit, w.serve = k.create()
	w.bus.ServeHID("1-2", w.attend)
	w.plug()
	t.Cleanup(func() { w.unplug(); time.Sleep(time.Hour) }) // until late replies have gone
	return w
}

func (w *wire) options() attenuator.Options {
	return attenuator.Options{
		DialContext: func(context.Context, string, string) (net.Conn, error) { return w.dial() },
	}.On(w.bus, func(string) (io.ReadWriteCloser, error) { return w.dial() })
}

func (w *wire) open() attenuator.Attenuator {
	w.t.Helper()
	a, err := attenuator.Open(w.t.Context(), w.url, w.options())
	if err != nil {
		w.t.Fatal(err)
	}
	w.t.Cleanup(func() { _ = a.Close() })
	w.sent()
	return a
}

func (w *wire) dial() (net.Conn, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.unplugged {
		return nil, errors.New("nothing is there")
	}
	host, device := memnet.Pipe()
	w.ends = append(w.ends, device)
	go w.attend(device)
	return lossy{host}, nil
}

// lossy takes a write after the peer has gone, as TCP does.
type lossy struct{ net.Conn }

func (l lossy) Write(b []byte) (int, error) {
	_, _ = l.Conn.Write(b)
	return len(b), nil
}

func (w *wire) attend(device io.ReadWriteCloser) {
	_ = w.serve(&tap{wire: w, device: device})
	_ = device.Close()
}

func (w *wire) plug() {
	w.bus.Plug(miniCircuitsOnUSB("1-2"))
	w.mu.Lock()
	defer w.mu.Unlock()
	w.unplugged = false
}

func (w *wire) unplug() {
	w.bus.Unplug("1-2")
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, end := range w.ends {
		_ = end.Close()
	}
	w.ends, w.unplugged = nil, true
}

// delayNextReply holds back one reply, and so all that follows it.
func (w *wire) delayNextReply(d time.Duration) {
	synctest.Wait()
	w.mu.Lock()
	defer w.mu.Unlock()
	w.lateOnce = d
}

// sent returns the commands since it was last called.
func (w *wire) sent() []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	commands := w.commands
	w.commands = nil
	return commands
}

func (w *wire) wantPaths(want ...rf.DB) {
	w.t.Helper()
	for i, db := range want {
		if got := w.unit.Attenuation(i + 1); got != db {
			w.t.Errorf("channel %d has %v, want %v", i+1, got, db)
		}
	}
}

// tap is the unit's end of one connection.
type tap struct {
	*wire
	device io.ReadWriter
	last   string // under mu
}

func (p *tap) Read(b []byte) (int, error) {
	n, err := p.device.Read(b)
	if n == 0 {
		return 0, err
	}
	command := string(b[:n])
	p.mu.Lock()
	p.commands, p.last = append(p.commands, strings.TrimRight(command, "\r\n\x00")), command
	p.mu.Unlock()
	if p.onCommand != nil {
		command = p.onCommand(command)
	}
	return copy(b, command), err
}

func (p *tap) Write(b []byte) (int, error) {
	if len(b) == 0 { // a unit with no banner, or a command with no reply
		return 0, nil
	}
	p.mu.Lock()
	late, command := p.lateOnce, p.last
	p.lateOnce = 0
	p.mu.Unlock()
	time.Sleep(late)
	if p.onReply == nil {
		return p.device.Write(b)
	}
	p.onReply(command, string(b), func(text string) { _, _ = io.WriteString(p.device, text) })
	return len(b), nil
}
