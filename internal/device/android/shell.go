package android

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
)

// statusMark ends the output of a script. adb's own exit status cannot tell a
// command that failed from a cable that was pulled.
const statusMark = "bench-status="

func (p *Phone) shellArgs(script string) []string {
	return []string{"-s", p.config.Serial, "shell", "-T", script}
}

// shell runs a script on the phone. An error means that it did not run to its end.
func (p *Phone) shell(ctx context.Context, script string) (out string, ok bool, err error) {
	out, err = p.adb.run(ctx, p.shellArgs("{ "+script+"; } 2>&1; echo "+statusMark+"$?")...)
	if err != nil {
		return "", false, err
	}
	i := strings.LastIndex(out, statusMark)
	if i < 0 {
		return "", false, linkError("", errors.New("the answer was cut short"))
	}
	status, err := strconv.Atoi(strings.TrimSpace(out[i+len(statusMark):]))
	return out[:i], err == nil && status == 0, nil
}

// mustShell tells OnLine of the script only, and takes its failure as a refusal.
func (p *Phone) mustShell(ctx context.Context, script string) (string, error) {
	p.line(true, script)
	out, ok, err := p.shell(ctx, script)
	if err == nil && !ok {
		err = &RefusedError{script, excerpt(out)}
	}
	return out, err
}

// ask is mustShell for a short answer, which OnLine gets too.
func (p *Phone) ask(ctx context.Context, script string) (string, error) {
	out, err := p.mustShell(ctx, script)
	if out = strings.TrimSpace(out); out != "" {
		p.line(false, excerpt(out))
	}
	return out, err
}

// try is ask for a command that some phones lack: what they say is its answer.
func (p *Phone) try(ctx context.Context, script string) (string, error) {
	out, err := p.ask(ctx, script)
	if _, refused := errors.AsType[*RefusedError](err); refused {
		err = nil
	}
	return out, err
}

func (p *Phone) line(sent bool, text string) {
	if p.config.OnLine != nil {
		p.config.OnLine(Line{sent, text})
	}
}

// getprops prints a line for each property, also for one that is not set.
func getprops(names ...string) string { return "getprop " + strings.Join(names, "; getprop ") }

// splitLines returns exactly n parts, of which the last is the rest.
func splitLines(text string, n int) []string {
	parts := make([]string, n)
	copy(parts, strings.SplitN(text, "\n", n))
	return parts
}

// ofSlot picks from a property that lists a value for each SIM slot.
func ofSlot(property string, slot int) string {
	if values := strings.Split(property, ","); slot < len(values) {
		return strings.TrimSpace(values[slot])
	}
	return ""
}

// stream is a script that keeps running, with its input and output as raw octets.
type stream struct {
	in, out   *os.File
	kill      context.CancelFunc
	done      chan struct{}
	complaint capped // these two may be read after done
	err       error
}

func (p *Phone) openStream(script string) (*stream, error) {
	p.line(true, script)
	theirIn, in, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	out, theirOut, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, theirIn.Close(), in.Close())
	}
	ctx, kill := context.WithCancel(p.life)
	s := &stream{in: in, out: out, kill: kill, done: make(chan struct{}), complaint: capped{room: maxComplaint}}
	cmd := p.adb.command(ctx, p.shellArgs(script)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirIn, theirOut, &s.complaint
	ended, err := start(cmd)
	_, _ = theirIn.Close(), theirOut.Close()
	context.AfterFunc(ctx, func() { _, _ = in.Close(), out.Close() })
	if err != nil {
		kill()
		return nil, fmt.Errorf("starting adb: %w", err)
	}
	p.spawn(func() {
		s.err = <-ended
		close(s.done)
	})
	return s, nil
}

// close hangs up, upon which adbd ends the script.
func (s *stream) close() {
	s.kill()
	<-s.done
}

// why says why the stream's pipes have ended. It is io.EOF if the script succeeded.
func (s *stream) why() error {
	<-s.done
	if s.err == nil {
		return io.EOF
	}
	return linkError(s.complaint.kept.String(), s.err)
}
