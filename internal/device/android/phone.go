// Package android drives a phone through the adb program, with no root and no
// app: airplane mode, registration and signal, public warnings, and TCP from the
// phone's side.
//
// A [RefusedError] is the phone's doing, and errors.ErrUnsupported names
// something that this phone cannot do. Any other error is the bench's fault.
package android

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"ltebench/internal/run/progress"
	"ltebench/internal/wait"
)

// Config names a phone.
type Config struct {
	Program string // the adb on PATH if empty
	Serial  string // the only device if empty
	// OnEvent is called from one goroutine, and holds up the log while it blocks.
	OnEvent func(Event)
	// OnLine may be called from several goroutines at once.
	OnLine func(Line)
}

// Line is a command, or the gist of an answer or of a log entry. It holds no
// IMSI, IMEI or telephone number.
type Line struct {
	Sent bool // by the bench
	Text string
}

// Identity says which phone and software were tested.
type Identity struct{ Manufacturer, Model, Firmware string }

// Phone is safe for concurrent use.
type Phone struct {
	config Config
	adb    adb
	sdk    int // the API level
	log    logWatch

	life    context.Context
	end     context.CancelFunc
	closing sync.Mutex // orders workers.Go before workers.Wait
	workers sync.WaitGroup
}

// API levels.
const (
	android8  = 26
	android11 = 30
)

const pollInterval = 250 * time.Millisecond

// Open finds the phone, and changes nothing on it.
func Open(ctx context.Context, config Config) (*Phone, error) {
	a, err := findADB(config.Program)
	if err != nil {
		return nil, err
	}
	devices, err := a.list(ctx)
	if err != nil {
		return nil, err
	}
	device, err := Pick(devices, config.Serial)
	if err != nil {
		return nil, err
	}
	config.Serial = device.Serial
	p := &Phone{config: config, adb: a, log: logWatch{marks: map[string]chan struct{}{}}}
	p.life, p.end = context.WithCancel(context.Background())
	level, err := p.ask(ctx, "getprop ro.build.version.sdk")
	if p.sdk, _ = strconv.Atoi(level); err == nil && p.sdk < android8 {
		err = fmt.Errorf("%s has API level %q: use a phone with Android 8 or later, or write ask_operator: all in place of adb", device.Serial, excerpt(level))
	}
	if err != nil {
		p.end()
		return nil, err
	}
	return p, nil
}

// Serial is adb's name for the phone.
func (p *Phone) Serial() string { return p.config.Serial }

// Close ends the log and every connection. It leaves the phone as it is, and the
// adb server running.
func (p *Phone) Close() error {
	p.closing.Lock()
	p.end()
	p.closing.Unlock()
	p.workers.Wait()
	return nil
}

// spawn runs work that ends with p.life, and that Close waits for.
func (p *Phone) spawn(work func()) {
	p.closing.Lock()
	defer p.closing.Unlock()
	if p.life.Err() != nil {
		go work()
	} else {
		p.workers.Go(work)
	}
}

// Identify reads the phone's properties. Firmware names the release, the build
// and the modem's software.
func (p *Phone) Identify(ctx context.Context) (Identity, error) {
	out, err := p.mustShell(ctx, getprops("ro.product.manufacturer", "ro.product.model", "ro.build.version.release", "ro.build.display.id", "gsm.version.baseband"))
	if err != nil {
		return Identity{}, err
	}
	v := splitLines(out, 6)
	firmware := "Android " + v[2] + " " + v[3]
	if baseband := ofSlot(v[4], 0); baseband != "" {
		firmware += ", baseband " + baseband
	}
	return Identity{progress.Printable(v[0]), progress.Printable(v[1]), progress.Printable(firmware)}, nil
}

// Ping shows that adb reaches the phone.
func (p *Phone) Ping(ctx context.Context) error {
	_, _, err := p.shell(ctx, ":")
	return err
}

// Await returns once adb reaches the phone and Android has booted. When ctx
// ends first, it says what was lacking.
func (p *Phone) Await(ctx context.Context) error {
	lacking := fmt.Errorf("%w: %s", ErrUnreachable, Offline.Remedy())
	for {
		out, _, err := p.shell(ctx, "getprop sys.boot_completed")
		switch {
		case err == nil && strings.TrimSpace(out) == "1":
			return nil
		case err == nil:
			lacking = errors.New("the phone has not finished booting")
		case ctx.Err() == nil:
			lacking = err
		}
		if err := wait.For(ctx, 2*pollInterval); err != nil {
			return fmt.Errorf("%w: %w", lacking, err)
		}
	}
}
