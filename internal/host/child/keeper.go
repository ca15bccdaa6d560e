package child

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"syscall"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// keeperName is the name under which the bench starts itself as a keeper.
const keeperName = "bench-network-keeper"

// The keeper starts here, so that any binary that can start one, a test
// included, can also be one. It runs on the main thread, which outlasts the program.
func init() {
	if len(os.Args) < 4 || os.Args[0] != keeperName {
		return
	}
	status, err := keep(os.Args[1], os.Args[2], os.Args[3:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "Error:", err)
	}
	os.Exit(status)
}

// keep runs the program, and returns its status the way a shell would.
func keep(uplink, streams string, program []string) (int, error) {
	const cannotRun, signalled = 127, 128
	count, err := strconv.Atoi(streams)
	if err != nil {
		return cannotRun, err
	}
	cmd := exec.Command(program[0], program[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.ExtraFiles = []*os.File{os.NewFile(secretFD, "secret"), nil}
	for i := range count {
		cmd.ExtraFiles = append(cmd.ExtraFiles, os.NewFile(uintptr(firstStreamFD+i), "stream"))
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, syscall.SIGTERM, syscall.SIGALRM)
	if err := cmd.Start(); err != nil {
		return cannotRun, err
	}
	go func() {
		for s := range signals {
			_ = cmd.Process.Signal(s) // fails only if it has ended
		}
	}()
	go func() {
		serveSockets(uplink)
		_ = cmd.Process.Kill() // the bench has gone
	}()
	if err := cmd.Wait(); cmd.ProcessState == nil {
		return cannotRun, err
	}
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
		return signalled + int(status.Signal()), nil
	}
	return cmd.ProcessState.ExitCode(), nil
}

// serveSockets answers each request, a socket type, with a socket or an error's text.
func serveSockets(uplink string) {
	for request := make([]byte, 1); ; {
		n, err := unix.Read(controlFD, request)
		if errors.Is(err, unix.EINTR) {
			continue
		}
		if n != 1 {
			return
		}
		// If an answer cannot be sent, the next read fails too.
		if fd, err := routedSocket(uplink, int(request[0])); err != nil {
			_ = unix.Sendmsg(controlFD, []byte(err.Error()), nil, nil, unix.MSG_NOSIGNAL)
		} else {
			_ = unix.Sendmsg(controlFD, request, unix.UnixRights(fd), nil, unix.MSG_NOSIGNAL)
			_ = unix.Close(fd)
		}
	}
}

// routedSocket sets the default route each time, because the interface loses
// it whenever the program changes its address.
func routedSocket(uplink string, kind int) (int, error) {
	link, err := netlink.LinkByName(uplink)
	if err != nil {
		return 0, fmt.Errorf("interface %s is not up yet: %w", uplink, err)
	}
	everywhere := &net.IPNet{IP: net.IPv4zero, Mask: net.CIDRMask(0, 32)}
	route := &netlink.Route{LinkIndex: link.Attrs().Index, Dst: everywhere, Scope: netlink.SCOPE_LINK}
	if err := netlink.RouteReplace(route); err != nil {
		return 0, fmt.Errorf("routing through %s: %w", uplink, err)
	}
	return unix.Socket(unix.AF_INET, kind|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
}
