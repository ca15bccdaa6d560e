package modememu

import (
	"errors"
	"os"
	"sync"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"ltebench/hw/atcmd/atcmdtest"
)

type plug struct {
	path      string
	far, near *os.File // near stays open, so that hosts may come and go
	served    sync.WaitGroup
}

// Plug starts the module on a new pty, and makes a symbolic link to that at
// path, as udev would. A module that has been plugged in before sends its boot
// banner. Call Unplug when done.
func (m *Module) Plug(path string) error {
	if err := m.Unplug(); err != nil {
		return err
	}
	blocking, near, err := pty.Open()
	if err != nil {
		return err
	}
	far, err := interruptible(blocking)
	if err == nil {
		_, err = term.MakeRaw(int(near.Fd()))
	}
	if err == nil {
		err = os.Symlink(near.Name(), path)
	}
	if err != nil {
		return errors.Join(err, near.Close(), far.Close())
	}
	p, out := &plug{path: path, far: far, near: near}, m.boot()
	p.served.Go(func() { m.serve(far, out) })
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.plug = p; len(m.commands) > 0 && m.vendor.banner != "" {
		m.send(atcmdtest.Frame(m.vendor.banner))
	}
	return nil
}

// interruptible trades f for a file whose Close ends a Read.
func interruptible(f *os.File) (*os.File, error) {
	defer func() { _ = f.Close() }()
	fd, err := unix.FcntlInt(f.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	err = unix.SetNonblock(fd, true)
	return os.NewFile(uintptr(fd), f.Name()), err
}

// Unplug removes the link and hangs the pty up, if the module is plugged in.
func (m *Module) Unplug() error {
	m.mu.Lock()
	p := m.plug
	m.plug = nil
	m.mu.Unlock()
	if p == nil {
		return nil
	}
	err := errors.Join(os.Remove(p.path), p.far.Close(), p.near.Close())
	p.served.Wait()
	return err
}
