package child

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// keeperPatience bounds an exchange with the keeper, which answers at once.
const keeperPatience = 10 * time.Second

// network is the bench's line to the keeper of a program's namespace.
//
// A process with several threads cannot enter a user namespace, so a bench that
// is not root cannot open sockets in there itself. A copy of the bench, the
// keeper, is started inside; it runs the program and passes sockets out.
type network struct {
	mu      sync.Mutex
	control *net.UnixConn
}

func startIsolated(spec Spec, f *files) (*exec.Cmd, *network, error) {
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, fmt.Errorf("creating a socket pair: %w", err)
	}
	ours, theirs := os.NewFile(uintptr(pair[0]), "control"), os.NewFile(uintptr(pair[1]), "control")
	defer func() { _, _ = ours.Close(), theirs.Close() }()
	control, err := net.FileConn(ours)
	if err != nil {
		return nil, nil, err
	}
	keeper := func() *exec.Cmd {
		cmd := command(spec, f)
		cmd.Path = "/proc/self/exe"
		cmd.Args = append([]string{keeperName, spec.Uplink, strconv.Itoa(len(spec.Streams))}, cmd.Args...)
		cmd.ExtraFiles[controlFD-secretFD] = theirs
		cmd.SysProcAttr.Cloneflags = unix.CLONE_NEWNET
		return cmd
	}
	cmd := keeper()
	if err = cmd.Start(); errors.Is(err, unix.EPERM) {
		cmd = keeper()
		cmd.SysProcAttr.Cloneflags |= unix.CLONE_NEWUSER
		cmd.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}}
		cmd.SysProcAttr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}}
		err = cmd.Start()
	}
	if err != nil {
		_ = control.Close()
		return nil, nil, fmt.Errorf("it needs a network namespace; run as root or allow user namespaces: %w", err)
	}
	return cmd, &network{control: control.(*net.UnixConn)}, nil
}

func (n *network) close() { _ = n.control.Close() }

// socket returns a new IPv4 socket of the namespace.
func (n *network) socket(kind byte) (int, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	_ = n.control.SetDeadline(time.Now().Add(keeperPatience)) // a closed line fails below
	if _, err := n.control.Write([]byte{kind}); err != nil {
		return 0, fmt.Errorf("the program has ended: %w", err)
	}
	text, rights := make([]byte, 512), make([]byte, unix.CmsgSpace(4))
	textLen, rightsLen, _, _, err := n.control.ReadMsgUnix(text, rights)
	if err != nil {
		n.close() // a late answer would be taken for the next one
		return 0, fmt.Errorf("the program has ended: %w", err)
	}
	if messages, _ := unix.ParseSocketControlMessage(rights[:rightsLen]); len(messages) == 1 {
		if fds, _ := unix.ParseUnixRights(&messages[0]); len(fds) == 1 {
			return fds[0], nil
		}
	}
	return 0, errors.New(string(text[:textLen]))
}

// DialContext opens a TCP or UDP connection through Spec.Uplink. The address must
// be an IPv4 address and a port: a name would be looked up on the host's network.
func (p *Process) DialContext(ctx context.Context, protocol, address string) (net.Conn, error) {
	if p.network == nil {
		return nil, errors.New("the program has no network of its own")
	}
	kind, ok := map[string]byte{"tcp": unix.SOCK_STREAM, "tcp4": unix.SOCK_STREAM, "udp": unix.SOCK_DGRAM, "udp4": unix.SOCK_DGRAM}[protocol]
	if peer, err := netip.ParseAddrPort(address); !ok || err != nil || !peer.Addr().Is4() {
		return nil, fmt.Errorf("cannot dial %s %q: give tcp or udp, an IPv4 address and a port", protocol, address)
	}
	// Swapping the socket before it connects leaves the rest to package net.
	dialer := net.Dialer{Control: func(_, _ string, raw syscall.RawConn) error {
		inside, err := p.network.socket(kind)
		if err != nil {
			return err
		}
		controlErr := raw.Control(func(fd uintptr) { err = unix.Dup3(inside, int(fd), unix.O_CLOEXEC) })
		return errors.Join(controlErr, err, unix.Close(inside))
	}}
	return dialer.DialContext(ctx, protocol, address)
}
