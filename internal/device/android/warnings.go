package android

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"ltebench/internal/wait"
)

// logWatch is the state of the log's reader.
type logWatch struct {
	enabling sync.Mutex // held by EnableWarnings

	mu      sync.Mutex
	started bool
	gap     error                    // why entries were missed since EnableWarnings
	marks   map[string]chan struct{} // closed when the mark is read
}

// logReader is one run of logcat.
type logReader struct {
	*stream
	boot    string        // the kernel's boot id, if it can be read
	stopped chan struct{} // closed after the last event
	cause   error         // may be read after stopped
}

// EnableWarnings reports the warnings that arrive from now on to OnEvent, until
// Close. It changes no setting on the phone. Call it again to go on after a gap.
func (p *Phone) EnableWarnings(ctx context.Context) error {
	if p.sdk < android11 {
		return unsupportedError("before Android 11 a phone's log does not tell a new warning from a duplicate")
	}
	p.log.enabling.Lock()
	defer p.log.enabling.Unlock()
	p.log.mu.Lock()
	started, gap := p.log.started, p.log.gap
	p.log.gap = nil
	p.log.mu.Unlock()
	if started {
		err := p.mark(ctx, nil)
		if err != nil {
			p.log.missed(errors.Join(gap, err))
		}
		return err
	}
	r, err := p.readLog(ctx, nil)
	if errors.Is(err, errSilent) {
		return unsupportedError(err.Error() + ": in its developer options, set the logger's buffer size and its level to debug")
	} else if err != nil {
		return err
	}
	p.log.mu.Lock()
	p.log.started = true
	p.log.mu.Unlock()
	p.spawn(func() { p.keepReading(r) })
	return nil
}

// CheckLog proves that no warning was missed: the log has been read without a
// break since EnableWarnings, and OnEvent has had all that it held at the call.
func (p *Phone) CheckLog(ctx context.Context) error {
	if err := p.log.whole(); err != nil {
		return err
	}
	if err := p.mark(ctx, nil); err != nil {
		return fmt.Errorf("%w: %w", ErrLogGap, err)
	}
	return p.log.whole()
}

func (w *logWatch) whole() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.started {
		return fmt.Errorf("%w: warnings were not enabled", ErrLogGap)
	} else if w.gap != nil {
		return fmt.Errorf("%w: %w", ErrLogGap, w.gap)
	}
	return nil
}

func (w *logWatch) missed(why error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.gap = why
}

// readLog starts logcat, and returns once it is shown to work. If it follows
// another reader, its first event is Back.
func (p *Phone) readLog(ctx context.Context, previous *logReader) (*logReader, error) {
	boot, ok, err := p.shell(ctx, "cat /proc/sys/kernel/random/boot_id")
	if err != nil {
		return nil, err
	}
	r := &logReader{stopped: make(chan struct{})}
	if ok {
		r.boot = boot
	}
	if r.stream, err = p.openStream(logcatCommand); err != nil {
		return nil, err
	}
	p.spawn(func() {
		defer close(r.stopped)
		defer r.close()
		if r.cause = p.deliver(r, previous); errors.Is(r.cause, io.EOF) || errors.Is(r.cause, io.ErrUnexpectedEOF) {
			// adb may exit with 0 when the phone has gone.
			if r.cause = r.why(); errors.Is(r.cause, io.EOF) {
				r.cause = linkError("", errors.New("the connection was closed"))
			}
		}
		r.cause = fmt.Errorf("logcat ended: %w", r.cause)
	})
	if err := p.mark(ctx, r); err != nil {
		r.close()
		<-r.stopped
		return nil, err
	}
	return r, nil
}

// deliver passes on what follows the first mark. All before it is history.
func (p *Phone) deliver(r, previous *logReader) error {
	var parser broadcasts
	live := false
	for entries := bufio.NewReader(r.out); ; {
		tag, text, err := readEntry(entries)
		switch {
		case err != nil:
			return err
		case !isBroadcastTag(tag):
		case strings.HasPrefix(text, markPrefix):
			if mark := strings.TrimSpace(text); p.log.expects(mark) {
				if !live && previous != nil {
					p.emit(Back{Rebooted: r.boot != previous.boot})
				}
				live = true
				p.log.forget(mark)
			}
		case live:
			if event := parser.read(text); event != nil {
				p.line(false, safe(tag+": "+text))
				p.emit(event)
			}
		}
	}
}

// keepReading starts logcat again whenever it ends.
func (p *Phone) keepReading(r *logReader) {
	for {
		if <-r.stopped; p.life.Err() != nil {
			return
		}
		p.log.missed(r.cause)
		p.emit(Lost{r.cause})
		for previous := r; r == previous; {
			if wait.For(p.life, pollInterval) != nil || p.Await(p.life) != nil {
				return
			}
			if next, err := p.readLog(p.life, previous); err == nil {
				r = next
			}
		}
	}
}

func (p *Phone) emit(e Event) {
	if p.config.OnEvent != nil {
		p.config.OnEvent(e)
	}
}
