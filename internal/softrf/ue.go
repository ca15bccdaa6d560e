package softrf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/host/child"
	"ltebench/internal/host/child/srslog"
)

const (
	// startLimit leaves room to plan FFTs on a slow machine.
	startLimit = 3 * time.Minute
	// stopGrace is longer than the 5 s after which srsue ends itself.
	stopGrace = 7 * time.Second
	// settling is the radio time that a new level needs to pass the buffers and
	// srsue's averaging.
	settling = 40 * time.Millisecond
	// staleAfter is how long Signal waits for a fresh measurement.
	staleAfter = 5 * time.Second
)

// ErrOff is returned by what needs the device to be switched on.
var ErrOff = errors.New("srsue is switched off")

// UE is srsue as a device under test. Each switch-on starts the program anew, with
// an empty memory, so it attaches with its IMSI.
type UE struct {
	config  UEConfig
	channel *Channel
	power   chan struct{} // a lock, held while switching
	current atomic.Pointer[run]
	mbms    mbms

	hangLimit, staleAfter time.Duration
}

// run is srsue from one switch-on to its end.
type run struct {
	process  *child.Process
	log      srslog.Log
	service  *uint32 // the MBMS service that it was started for
	stopping atomic.Bool
	done     chan struct{}
	err      error // why it died; set before done is closed

	mu      sync.Mutex
	latest  report
	updated chan struct{} // closed and replaced at each report
}

// NewUE returns a device that is switched off. A channel serves one device.
func NewUE(channel *Channel, config UEConfig) (*UE, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	var err error
	if config.Program, err = exec.LookPath(cmp.Or(config.Program, "srsue")); err != nil {
		return nil, fmt.Errorf("install srsRAN 4G with ZeroMQ, or give the path of its srsue: %w", err)
	}
	if config.Home, err = filepath.Abs(config.Home); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(config.Home, 0o700); err != nil {
		return nil, err
	}
	return &UE{config: config, channel: channel, power: make(chan struct{}, 1), hangLimit: hangLimit, staleAfter: staleAfter}, nil
}

// Version returns srsue's release, such as "23.4.0".
func (u *UE) Version(ctx context.Context) (string, error) {
	var version string
	process, err := child.Start(child.Spec{Path: u.config.Program, Args: []string{"--version"}, Output: func(line string) {
		if rest, ok := strings.CutPrefix(line, "Version "); ok {
			version = rest
		}
	}})
	if err != nil {
		return "", err
	}
	select {
	case <-process.Done():
	case <-ctx.Done():
		process.Stop(0)
		return "", ctx.Err()
	}
	if version == "" {
		return "", fmt.Errorf("%s did not name its version: is it srsue?", u.config.Program)
	}
	return version, nil
}

// SwitchOn starts srsue, unless it runs, and returns once it looks for a cell.
func (u *UE) SwitchOn(ctx context.Context) error {
	select {
	case u.power <- struct{}{}:
		defer func() { <-u.power }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if _, err := u.running(); err == nil {
		return nil
	}
	r := &run{service: u.mbms.toStart(), log: srslog.Log{Out: u.config.Log}, done: make(chan struct{}), updated: make(chan struct{})}
	reported := r.updated
	if err := u.launch(r); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	select {
	case <-reported:
		r.log.Forget()
		u.current.Store(r)
		return nil
	case <-r.done:
		return r.err
	case <-ctx.Done():
		r.stopping.Store(true)
		r.process.Stop(stopGrace)
		<-r.done
		return fmt.Errorf("srsue did not get ready (%w): %s", context.Cause(ctx), r.log.Reason())
	}
}

func (u *UE) launch(r *run) error {
	// srsue saves its NAS keys in this file of its working directory.
	if err := os.Symlink(os.DevNull, filepath.Join(u.channel.dir, ".ctxt")); err != nil && !errors.Is(err, os.ErrExist) {
		return fmt.Errorf("preparing srsue's directory: %w", err)
	}
	station, err := u.channel.plug([]int{uePath})
	if err != nil {
		return err
	}
	noTUN := make(chan struct{})
	markNoTUN := sync.OnceFunc(func() { close(noTUN) })
	onLog := func(line string) {
		if entry, ok := srslog.Parse(line); ok && entry.Level != 'I' {
			r.log.Add(line)
		} else if strings.HasPrefix(entry.Text, "RX MCH PDU") {
			u.mbms.count()
		}
		if strings.Contains(line, "Failed to open TUN") || strings.Contains(line, "Failed to set TUN") {
			markNoTUN()
		}
	}
	r.process, err = child.Start(child.Spec{
		Path:    u.config.Program,
		Args:    []string{child.SecretPath},
		Secret:  u.config.file(station.ports[0].endpoints(), r.service),
		Dir:     u.channel.dir,
		Home:    u.config.Home,
		Uplink:  tunName,
		Output:  r.log.Add,
		Streams: []func(string){logStream: onLog, reportStream: srslog.Metrics(evenly(func(next report) { u.update(r, next) }))},
	})
	if err != nil {
		station.leave()
		return err
	}
	announce := sync.OnceFunc(func() {
		if r.err != nil && u.config.OnDeath != nil {
			u.config.OnDeath(r.err)
		}
	})
	go func() {
		u.supervise(r, noTUN, station.watch(u.hangLimit), announce)
		station.leave()
		u.update(r, report{})
		close(r.done)
		announce()
	}()
	return nil
}

func (u *UE) supervise(r *run, noTUN, hung <-chan struct{}, announce func()) {
	select {
	case <-noTUN: // srsue would carry on, and its lost packets would look like a failed test
		r.process.Stop(stopGrace)
		r.err = fmt.Errorf("srsue needs to read and write /dev/net/tun: %s", r.log.Reason())
	case <-hung:
		why := "free the processor, and see its log"
		if r.service != nil {
			why = "with MBMS it hangs when it cannot decode an MCCH, so keep its cell on air"
		}
		r.err = fmt.Errorf("srsue took no samples for %s: %s", u.hangLimit, why)
		announce() // before the channel runs on, and all looks well again
		r.process.Stop(0)
	case <-r.process.Done():
		if !r.stopping.Load() {
			r.err = fmt.Errorf("srsue ended (%w): %s", cmp.Or(r.process.Wait(), errors.New("exit status 0")), r.log.Reason())
		}
	}
}

func (u *UE) update(r *run, next report) {
	r.mu.Lock()
	before, updated := r.latest.status(), r.updated
	r.latest, r.updated = next, make(chan struct{})
	r.mu.Unlock()
	if next.NAS.State != "" { // at the end, done wakes those who wait
		close(updated)
	}
	if status := next.status(); status != before && u.config.OnStatus != nil {
		u.config.OnStatus(status)
	}
}

func (r *run) snapshot() (report, <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.latest, r.updated
}

// running returns the current run, or why there is none.
func (u *UE) running() (*run, error) {
	r := u.current.Load()
	if r == nil {
		return nil, ErrOff
	}
	select {
	case <-r.done:
		return nil, cmp.Or(r.err, ErrOff)
	default:
		return r, nil
	}
}

// Status is at most a quarter of a second old. The error says why srsue is not running.
func (u *UE) Status() (Status, error) {
	r, err := u.running()
	if err != nil {
		return Status{}, err
	}
	latest, _ := r.snapshot()
	return latest.status(), nil
}

// Signal returns RSRP and SINR as measured wholly after the call began, which
// takes three reports. They are unknown without coverage, and if srsue
// does not report in time. It reports no RSRQ or RSSI.
func (u *UE) Signal(ctx context.Context) (rf.Signal, error) {
	r, err := u.running()
	if err != nil {
		return rf.Signal{}, err
	}
	settled, stale := u.channel.RadioTime()+settling, time.After(u.staleAfter)
	latest, updated := r.snapshot()
	// The first report after the samples have settled covers time before that, and
	// the period of the next may have begun before it too.
	for since := 0; since < 3; {
		select {
		case <-updated:
			if latest, updated = r.snapshot(); u.channel.RadioTime() >= settled {
				since++
			}
		case <-stale:
			return rf.Signal{}, nil
		case <-r.done:
			return rf.Signal{}, cmp.Or(r.err, ErrOff)
		case <-ctx.Done():
			return rf.Signal{}, ctx.Err()
		}
	}
	return latest.signal(), nil
}

// DialContext opens a TCP or UDP connection to an IPv4 address through srsue's
// default bearer. If srsue is idle, the first packet makes it ask for service.
func (u *UE) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	r, err := u.running()
	if err != nil {
		return nil, err
	}
	return r.process.DialContext(ctx, network, address)
}
