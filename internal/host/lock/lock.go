// Package lock keeps two programs on one PC off the same instruments.
//
// A Lock is a listening socket in Linux's abstract namespace. It needs no file
// and no permissions, works between users, and ends with the last process that
// has it open, however that process ends. A File holds one device node by flock,
// which other programs know too.
package lock

import (
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/user"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"ltebench/internal/wait"
)

// Lock holds some names.
type Lock struct{ listeners []*net.UnixListener }

// HeldError says who has a name.
type HeldError struct{ Holder string }

func (e *HeldError) Error() string {
	return "the bench is in use by " + e.Holder + ": wait for it, or stop it"
}

// Take gets all the names or none. purpose, such as "bench run", is shown to others.
func Take(purpose string, names ...string) (*Lock, error) {
	l := &Lock{}
	greeting := fmt.Sprintf("%s, since %s\n", purpose, time.Now().Format(time.DateTime))
	// In one order, so that of two who start together, one wins.
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		listener, err := listen(&net.UnixAddr{Net: "unix", Name: fmt.Sprintf("@bench/%x", sha256.Sum256([]byte(name)))})
		if err != nil {
			return nil, errors.Join(err, l.Close())
		}
		l.listeners = append(l.listeners, listener)
		go greet(listener, greeting)
	}
	return l, nil
}

// Await is Take, repeated until ctx ends.
func Await(ctx context.Context, purpose string, names ...string) (*Lock, error) {
	for {
		l, err := Take(purpose, names...)
		if _, held := errors.AsType[*HeldError](err); !held {
			return l, err
		}
		if wait.For(ctx, 100*time.Millisecond) != nil {
			return nil, err
		}
	}
}

func listen(address *net.UnixAddr) (*net.UnixListener, error) {
	// A holder that is just ending hangs up without a word.
	for range 20 {
		listener, err := net.ListenUnix("unix", address)
		if !errors.Is(err, unix.EADDRINUSE) {
			return listener, err
		}
		if who := holder(address); who != "" {
			return nil, &HeldError{who}
		}
		time.Sleep(20 * time.Millisecond)
	}
	return nil, &HeldError{"a process that does not answer"}
}

func greet(listener *net.UnixListener, greeting string) {
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		_, _ = io.WriteString(conn, greeting) // it fits the socket's buffer
		_ = conn.Close()
	}
}

// holder takes the process and the user from the kernel, which also knows them
// of a holder that is suspended.
func holder(address *net.UnixAddr) string {
	conn, err := net.DialUnix("unix", nil, address)
	if err != nil {
		return ""
	}
	defer func() { _ = conn.Close() }()
	var peer *unix.Ucred
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { peer, _ = unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED) })
	}
	_ = conn.SetDeadline(time.Now().Add(time.Second))
	greeting, err := bufio.NewReader(io.LimitReader(conn, 200)).ReadString('\n')
	if errors.Is(err, os.ErrDeadlineExceeded) {
		greeting = "it does not answer, and may be suspended"
	}
	if peer == nil || greeting == "" {
		return ""
	}
	name := strconv.Itoa(int(peer.Uid))
	if u, err := user.LookupId(name); err == nil {
		name = u.Username
	}
	return fmt.Sprintf("process %d of user %s (%s)", peer.Pid, name, strings.TrimSpace(greeting))
}

// Files are copies of the lock for a child process, which then holds it too.
func (l *Lock) Files() (files []*os.File, err error) {
	for _, listener := range l.listeners {
		// Passing on the listener's own File would make the socket block, and Close wait for a visitor.
		var dup int
		raw, err := listener.SyscallConn()
		if err == nil {
			_ = raw.Control(func(fd uintptr) { dup, err = unix.FcntlInt(fd, unix.F_DUPFD_CLOEXEC, 0) }) // it is open
		}
		if err != nil {
			return files, err
		}
		files = append(files, os.NewFile(uintptr(dup), "lock"))
	}
	return files, nil
}

// Close gives the names up.
func (l *Lock) Close() (err error) {
	for _, listener := range l.listeners {
		err = errors.Join(err, listener.Close())
	}
	l.listeners = nil
	return err
}
