// Package child runs an outside program that must not outlive the bench.
//
// The kernel kills the program when the bench dies, however it dies. The
// program writes to pseudo-terminals, so that the C library hands over each line
// as it is written. It can be given UDP in place of SCTP, or a network of its own.
package child

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// The descriptors that a program inherits after the standard three.
const (
	secretFD = 3 + iota
	controlFD
	firstStreamFD
)

// SecretPath is where the program can read Spec.Secret.
const SecretPath = "/proc/self/fd/3"

// StreamPath is the file name under which the program reaches Spec.Streams[i].
func StreamPath(i int) string { return "/proc/self/fd/" + strconv.Itoa(firstStreamFD+i) }

// Spec describes a program to run. Each line callback has a goroutine of its
// own, and holds the program up while it blocks.
type Spec struct {
	Path string // looked up on PATH if it has no slash
	Args []string
	Dir  string
	Home string

	Secret  []byte              // kept in memory only
	Output  func(line string)   // standard output and error
	Streams []func(line string) // files that it writes

	// SCTPOverUDP gives the program a UDP socket whenever it asks for SCTP.
	SCTPOverUDP bool
	// Confine, if set, is what the program gets when it binds that UDP port on
	// every IPv4 interface. It needs the right to read the program's memory.
	Confine netip.AddrPort

	// Uplink, if set, starts the program in an empty network namespace. It names
	// the interface that the program will create there, which DialContext uses.
	Uplink string
}

// Process is a program that has been started.
type Process struct {
	network  *network // nil without Spec.Uplink
	done     chan struct{}
	err      error // set before done is closed
	keyboard *os.File

	mu  sync.Mutex
	pid int // 0 once the number may belong to another process
}

// Start runs the program.
func Start(spec Spec) (*Process, error) {
	path, err := exec.LookPath(spec.Path)
	if err != nil {
		return nil, err
	}
	if spec.Path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	p := &Process{done: make(chan struct{})}
	started := make(chan struct{})
	go func() {
		// The parent-death signal fires when the thread that forked ends, so this
		// goroutine keeps its thread until the program is gone. It never unlocks:
		// the thread may carry a seccomp filter and must not be reused.
		runtime.LockOSThread()
		defer close(p.done)
		p.err = p.run(spec, started)
	}()
	select {
	case <-started:
		return p, nil
	case <-p.done:
		return nil, fmt.Errorf("starting %s: %w", spec.Path, p.err)
	}
}

func (p *Process) run(spec Spec, started chan<- struct{}) error {
	files, err := openFiles(spec)
	if err != nil {
		return err
	}
	defer files.close()
	if spec.SCTPOverUDP || spec.Confine.IsValid() {
		stop, err := intercept(spec)
		if err != nil {
			return err
		}
		defer stop()
	}
	cmd := command(spec, files)
	if spec.Uplink == "" {
		err = cmd.Start()
	} else if cmd, p.network, err = startIsolated(spec, files); err == nil {
		defer p.network.close()
	}
	if err != nil {
		return err
	}
	files.handedOver()
	p.pid, p.keyboard = cmd.Process.Pid, files.keyboard
	started <- struct{}{}

	// Until it is reaped, the program's number still names its group, so whatever
	// it left behind can be killed without hitting a stranger.
	for errors.Is(unix.Waitid(unix.P_PID, cmd.Process.Pid, nil, unix.WEXITED|unix.WNOWAIT, nil), unix.EINTR) {
	}
	p.kill()
	p.mu.Lock()
	p.pid = 0
	p.mu.Unlock()
	return cmd.Wait()
}

func command(spec Spec, f *files) *exec.Cmd {
	cmd := exec.Command(spec.Path, spec.Args...)
	cmd.Dir, cmd.Env = spec.Dir, Environment(spec.Home)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = f.input, f.terminals[0], f.terminals[0]
	cmd.ExtraFiles = append([]*os.File{f.secret, nil}, f.terminals[1:]...)
	// In a session of its own, it does not see the Ctrl-C that is meant for the bench.
	// The parent-death signal misses a program behind a wrapper script, and one with
	// file capabilities. Those get SIGHUP, as their terminal ends with the bench.
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setsid: true, Setctty: true, Ctty: unix.Stdout}
	return cmd
}

// Environment passes on only what finds libraries and radio firmware, because
// the bench's own environment holds keys and tokens.
func Environment(home string) []string {
	env := []string{"HOME=" + home}
	for _, entry := range os.Environ() {
		for _, prefix := range []string{"PATH=", "LD_LIBRARY_PATH=", "UHD_", "SOAPY_", "BLADERF_"} {
			if strings.HasPrefix(entry, prefix) {
				env = append(env, entry)
			}
		}
	}
	return env
}

// Done is closed when the program has ended and its last line has been delivered.
func (p *Process) Done() <-chan struct{} { return p.done }

// Wait waits for Done and returns how the program ended: nil for status 0.
func (p *Process) Wait() error {
	<-p.done
	return p.err
}

// Type sends a line to the program's standard input. It is lost if the program
// has ended, or has long stopped reading.
func (p *Process) Type(line string) {
	_ = p.keyboard.SetWriteDeadline(time.Now().Add(time.Second))
	_, _ = p.keyboard.WriteString(line + "\n")
}

// Signal does nothing once the program has ended. A program with a network of
// its own can be sent only SIGTERM and SIGALRM.
func (p *Process) Signal(signal syscall.Signal) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.pid != 0 {
		_ = unix.Kill(p.pid, signal) // fails only if it has ended
	}
}

// Stop asks the program to end, kills it after grace, and waits for Done.
// It reports whether the program ended by itself.
func (p *Process) Stop(grace time.Duration) (graceful bool) {
	p.Signal(unix.SIGTERM)
	select {
	case <-p.done:
		return true
	case <-time.After(grace):
		p.kill()
		<-p.done
		return false
	}
}

func (p *Process) kill() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.pid != 0 {
		_ = unix.Kill(-p.pid, unix.SIGKILL) // fails only if the group is empty
	}
}
