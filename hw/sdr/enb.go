package sdr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"ltebench/internal/host/child"
	"ltebench/internal/host/child/srslog"
	"ltebench/results/journal"
)

const (
	// startLimit leaves room to load an FPGA and to plan FFTs on a slow machine.
	startLimit = 3 * time.Minute
	// stopGrace is longer than the 5 s after which srsenb ends itself.
	stopGrace = 7 * time.Second
)

// errStopped is the cause of an end that the caller asked for.
var errStopped = errors.New("stopped")

// ENB is a running srsenb.
type ENB struct {
	config  Config
	log     srslog.Log
	trace   trace
	health  health
	failure sync.WaitGroup // the call of OnFailure
	commit  atomic.Pointer[string]

	started, broadcasting chan struct{}
	markStarted           func()
	// segments counts the SI messages of each warning. It belongs to the log's
	// reader, which sets broadcastErr and then closes broadcasting.
	segments     []int
	broadcastErr error

	life    context.Context
	end     context.CancelCauseFunc
	console func(command string)
	done    chan struct{}
	err     error // set before done is closed
}

// Start runs srsenb and returns once its cells are on air. The context bounds
// only the start. The MME should be listening: S1 Setup may complete a moment
// later, and srsenb ends after two failed attempts at it.
func Start(ctx context.Context, config Config) (*ENB, error) {
	if err := config.check(); err != nil {
		return nil, fmt.Errorf("configuring srsenb: %w", err)
	}
	if err := writeFiles(config); err != nil {
		return nil, fmt.Errorf("configuring srsenb: %w", err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	e, err := launch(config)
	if errors.Is(err, exec.ErrNotFound) {
		return nil, fmt.Errorf("install srsRAN 4G, or give the path of its srsenb: %w", err)
	} else if err != nil {
		return nil, err
	}
	if err := e.awaitReady(ctx); err != nil {
		e.Stop()
		return nil, err
	}
	e.log.Forget()
	e.failure.Go(func() {
		if <-e.life.Done(); config.OnFailure != nil && !errors.Is(context.Cause(e.life), errStopped) {
			config.OnFailure(context.Cause(e.life))
		}
	})
	if config.Limits.Stall > 0 {
		go e.health.watch(e.life, e.console)
	}
	return e, nil
}

func launch(config Config) (*ENB, error) {
	home, err := filepath.Abs(config.Home)
	if err != nil {
		return nil, err
	}
	life, end := context.WithCancelCause(context.Background())
	e := &ENB{
		config:       config,
		log:          srslog.Log{Out: config.Log},
		started:      make(chan struct{}),
		broadcasting: make(chan struct{}),
		segments:     make([]int, len(config.Warnings)),
		health:       health{Limits: config.Limits, fail: end},
		life:         life,
		end:          end,
		done:         make(chan struct{}),
	}
	e.markStarted = sync.OnceFunc(func() {
		e.health.start()
		close(e.started)
	})
	// A check that nothing was sent would be worthless with holes in the trace.
	e.trace = trace{deliver: e.onPDU, broken: func(reason string) { end(errors.New("srsenb was stopped because " + reason)) }}
	for _, cell := range config.Cells {
		e.trace.cells = append(e.trace.cells, cell.Name)
	}
	process, err := child.Start(child.Spec{
		Path:        cmp.Or(config.Program, "srsenb"),
		Args:        []string{"enb.conf"},
		Dir:         config.Dir,
		Home:        home,
		Output:      e.onConsole,
		Streams:     []func(string){logStream: e.onLog, reportStream: srslog.Metrics(e.onReport)},
		SCTPOverUDP: config.S1OverUDP,
		Confine:     config.M1U(),
	})
	if err != nil {
		end(err)
		return nil, err
	}
	e.console = process.Type
	e.console("t") // radio faults are printed only with the console trace on
	go e.supervise(life, process)
	return e, nil
}

func (e *ENB) supervise(life context.Context, process *child.Process) {
	defer close(e.done)
	select {
	case <-process.Done():
		e.end(fmt.Errorf("srsenb ended (%w): %s", cmp.Or(process.Wait(), errors.New("exit status 0")), e.log.Reason()))
	case <-life.Done():
		process.Stop(stopGrace)
	}
	if cause := context.Cause(life); !errors.Is(cause, errStopped) {
		e.err = cause
	}
}

func (e *ENB) awaitReady(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	for _, stage := range []chan struct{}{e.broadcasting, e.started} {
		select {
		case <-stage:
			if e.broadcastErr != nil {
				return e.broadcastErr
			}
		case <-e.done:
			return cmp.Or(e.broadcastErr, e.err)
		case <-ctx.Done():
			return fmt.Errorf("srsenb did not get ready (%w): %s", context.Cause(ctx), e.log.Reason())
		}
	}
	return nil
}

// Stop takes the cells off air and waits until srsenb has gone. It may be called again.
func (e *ENB) Stop() {
	e.end(errStopped)
	<-e.done
	e.failure.Wait()
}

// Done is closed when srsenb has gone, for whatever reason.
func (e *ENB) Done() <-chan struct{} { return e.done }

// Err says why srsenb has gone. It is nil while it runs, and if Stop ended it.
func (e *ENB) Err() error {
	select {
	case <-e.done:
		return e.err
	default:
		return nil
	}
}

// Verify returns nil once the radio has shown that it works now, and so has
// worked until now. It takes about a second. Without Limits.Stall, only ctx bounds it.
func (e *ENB) Verify(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(e.life, func() { cancel(context.Cause(e.life)) })()
	now := time.Now()
	e.console("m")
	return cmp.Or(e.health.await(ctx, now), context.Cause(e.life))
}

// Build is how srsenb named its source when it started, or empty.
func (e *ENB) Build() string {
	if commit := e.commit.Load(); commit != nil {
		return *commit
	}
	return ""
}

var builtFrom = regexp.MustCompile(`^Built in \w* ?mode using ([\w./ -]{1,80}?)\.?$`)

func (e *ENB) onConsole(line string) {
	faults, isFaults := parseRadioFaults(line)
	if m := builtFrom.FindStringSubmatch(line); m != nil {
		e.commit.Store(&m[1])
	}
	e.trace.accesses.console(line)
	switch {
	case e.health.line(line):
		return
	case isFaults:
		e.sample(faults.sample(e.config.Cells[0].Name))
		e.health.faults(faults)
	case strings.Contains(line, "eNodeB started"):
		e.markStarted()
	case strings.Contains(line, "|"): // the console's table repeats the JSON metrics
		return
	}
	e.log.Add(line)
}

func (e *ENB) onLog(line string) {
	entry, ok := srslog.Parse(line)
	if !ok {
		e.trace.dump(line)
		return
	}
	if isPDU := e.trace.heading(entry); isPDU || entry.Level == 'W' || entry.Level == 'E' {
		e.log.Add(line)
		e.health.line(entry.Text)
	}
	// One or the other follows the last system information message.
	if failed := strings.HasPrefix(entry.Text, "Couldn't generate SIBs"); failed || strings.HasPrefix(entry.Text, "Inactivity timeout:") {
		e.judgeBroadcast(failed)
	}
}

// judgeBroadcast tells from what was encoded whether srsenb knows the warning
// SIBs. Its version does not tell, and one that does not may start all the same.
func (e *ENB) judgeBroadcast(failed bool) {
	select {
	case <-e.broadcasting:
		return
	default:
	}
	if failed { // srsenb goes on air regardless, with a cell that no device can use
		e.broadcastErr = fmt.Errorf("srsenb cannot encode its system information: %s", e.log.Reason())
	}
	for i, w := range e.config.Warnings {
		if want := w.segments() * len(e.config.Cells); e.segments[i] == 0 {
			e.broadcastErr = ErrNoWarnings
		} else if e.segments[i] != want {
			e.broadcastErr = fmt.Errorf("srsenb encoded %d segments of SIB%d where %d were due", e.segments[i], w.SIB, want)
		}
	}
	close(e.broadcasting)
}

func (e *ENB) onPDU(pdu PDU) {
	for i, w := range e.config.Warnings {
		if pdu.Channel == BCCH && w.carriedBy(pdu.Data) {
			e.segments[i]++
		}
	}
	if e.config.OnRRC != nil {
		e.config.OnRRC(pdu)
	}
}

func (e *ENB) onReport(r report) {
	for _, sample := range r.samples(e.config.Cells) {
		e.sample(sample)
	}
	e.health.report()
}

func (e *ENB) sample(s journal.Sample) {
	if e.config.OnSample != nil {
		e.config.OnSample(s)
	}
}
