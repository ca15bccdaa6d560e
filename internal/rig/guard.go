package rig

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"ltebench/hw/attenuator"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/lock"
	"ltebench/internal/wait"
)

// The guard is a second process that takes the attenuators to maximum if the
// bench dies without doing so. No deferred call survives a panic in another
// goroutine, the kernel's OOM killer or SIGKILL.
const (
	guardName  = "bench-attenuator-guard"
	guardLimit = 20 * time.Second
)

// guardOrders travel through a pipe, since they hold passwords.
type guardOrders struct {
	Root  string
	Units []guardedUnit
}

type guardedUnit struct{ Name, Device, Password string }

// The guard starts here, so that any binary that can start one can be one.
func init() {
	if len(os.Args) != 1 || os.Args[0] != guardName {
		return
	}
	signal.Ignore(syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE)
	if err := standGuard(os.Stdin); err != nil {
		fmt.Fprintln(os.Stderr, "bench: it died, and a path may still be open:", err)
		os.Exit(1)
	}
	os.Exit(0)
}

func standGuard(in io.Reader) error {
	lines := bufio.NewReader(in)
	text, _ := lines.ReadBytes('\n')
	var orders guardOrders
	if json.Unmarshal(text, &orders) != nil {
		return nil // the bench died before it moved anything
	}
	if _, err := lines.ReadByte(); err == nil {
		return nil // dismissed
	}
	ctx, cancel := context.WithTimeout(context.Background(), guardLimit)
	defer cancel()
	errs := make([]error, len(orders.Units))
	var all sync.WaitGroup
	for i, unit := range orders.Units {
		all.Go(func() {
			// A unit that takes one client may need a moment to miss the last.
			for try := 0; try < 4 && wait.For(ctx, time.Duration(try)*500*time.Millisecond) == nil; try++ {
				if errs[i] = unit.halt(ctx, HostAt(orders.Root)); errs[i] == nil {
					return
				}
			}
		})
	}
	all.Wait()
	return errors.Join(errs...)
}

func (u guardedUnit) halt(ctx context.Context, host Host) error {
	instrument, err := host.openUnit(ctx, u.Device, u.Password, nil)
	if err == nil {
		err = errors.Join(attenuator.Halt(ctx, instrument), instrument.Close())
	}
	if err != nil {
		return fmt.Errorf("attenuator %s: %w", u.Name, err)
	}
	return nil
}

// postGuard starts the guard of a bench whose lock the caller holds.
func (h Host) postGuard(f *benchfile.File) (dismiss func() error, err error) {
	orders := guardOrders{Root: h.Root}
	for _, a := range f.Attenuators {
		orders.Units = append(orders.Units, guardedUnit{a.Name, a.Device, os.Getenv(a.PasswordEnv)})
	}
	held, err := lock.Take(guardName, h.lockNames("guard", f)...)
	if err != nil {
		return nil, err
	}
	defer func() { _ = held.Close() }()
	cmd := &exec.Cmd{
		Path: "/proc/self/exe", Args: []string{guardName}, Env: []string{}, Stderr: os.Stderr,
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	cmd.ExtraFiles, err = held.Files()
	for _, file := range cmd.ExtraFiles {
		defer func() { _ = file.Close() }()
	}
	var pipe io.WriteCloser
	if err == nil {
		pipe, err = cmd.StdinPipe()
	}
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting the attenuators' guard: %w", err)
	}
	stopRefusing := refuseSuspension()
	dismiss = func() error {
		stopRefusing()
		_, _ = io.WriteString(pipe, ".") // fails only if it has gone
		_ = pipe.Close()
		_ = cmd.Wait()
		return nil
	}
	if err := json.NewEncoder(pipe).Encode(orders); err != nil {
		return nil, errors.Join(err, dismiss())
	}
	return dismiss, nil
}

// refuseSuspension catches Ctrl-Z. It would leave the radios on air unwatched,
// and the time that was lost would then be charged to the device.
func refuseSuspension() (stop func()) {
	asked := make(chan os.Signal, 1)
	signal.Notify(asked, syscall.SIGTSTP)
	go func() {
		for range asked {
			fmt.Fprintln(os.Stderr, "bench: it cannot be suspended while a path may be open: Ctrl-C ends it safely")
		}
	}()
	return sync.OnceFunc(func() {
		signal.Stop(asked)
		close(asked)
	})
}
