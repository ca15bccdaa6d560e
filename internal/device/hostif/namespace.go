package hostif

import (
	"errors"
	"fmt"
	"runtime"

	"golang.org/x/sys/unix"
)

// namespace holds a network namespace and the PC's own, by file descriptors.
type namespace struct{ inside, outside int }

func checkRights() error {
	const needed = 1<<unix.CAP_NET_ADMIN | 1<<unix.CAP_NET_RAW | 1<<unix.CAP_SYS_ADMIN
	var sets [2]unix.CapUserData
	if err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0]); err != nil {
		return fmt.Errorf("reading the bench's capabilities: %w", err)
	}
	if sets[0].Effective&needed != needed {
		return errors.New("a network namespace for dut.data.interface needs root, or CAP_NET_ADMIN, CAP_NET_RAW and CAP_SYS_ADMIN: run the bench with them, or write namespace: false under dut.data and set the interface up on the PC")
	}
	return nil
}

func openCurrent() (int, error) {
	return unix.Open("/proc/thread-self/ns/net", unix.O_RDONLY|unix.O_CLOEXEC, 0)
}

func newNamespace() (n *namespace, err error) {
	n = &namespace{}
	if n.outside, err = openCurrent(); err != nil {
		return nil, fmt.Errorf("opening the PC's network namespace: %w", err)
	}
	err = n.visit(func() error { return unix.Unshare(unix.CLONE_NEWNET) }, func() (err error) {
		n.inside, err = openCurrent()
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("making a network namespace: %w", errors.Join(err, unix.Close(n.outside)))
	}
	return n, nil
}

// do runs f inside, where the sockets that it makes then stay. With no namespace it just runs f.
func (n *namespace) do(f func() error) error {
	if n == nil {
		return f()
	}
	return n.visit(func() error { return unix.Setns(n.inside, unix.CLONE_NEWNET) }, f)
}

// visit has a goroutine of its own, so that a thread that cannot get back ends with it.
func (n *namespace) visit(enter, f func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		var stuck error
		err := enter()
		if err == nil {
			err = f()
			stuck = unix.Setns(n.outside, unix.CLONE_NEWNET)
		}
		if stuck == nil {
			runtime.UnlockOSThread()
		} else {
			err = errors.Join(err, fmt.Errorf("leaving the network namespace: %w", stuck))
		}
		done <- err
	}()
	return <-done
}

func (n *namespace) close() error { return errors.Join(unix.Close(n.inside), unix.Close(n.outside)) }
