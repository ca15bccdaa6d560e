// Package hostif sends traffic from a module through its network interface on
// this PC.
//
// The interface is either left as the PC has set it up, or moved into a network
// namespace and set up there. That namespace has no name and ends with the
// process, upon which the kernel gives a physical interface back by itself.
//
// Every error is the bench's fault, except what comes of a connection.
package hostif

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"syscall"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"ltebench/internal/wait"
)

// patience is how long an interface may take to appear, and then to get an address.
const patience = 20 * time.Second

// Interface is a module's. It is for one goroutine at a time.
type Interface struct {
	name     string
	own      *namespace // nil if the PC sets the interface up
	wasUp    bool
	patience time.Duration
}

// Check says why the interface could not be used now. It changes nothing.
func Check(name string, inNamespace bool) error {
	link, err := find(name)
	if err != nil || !inNamespace {
		return err
	}
	if err := checkUnused(link); err != nil {
		return err
	}
	return checkRights()
}

// Open takes the interface from the PC if inNamespace is set, and otherwise does nothing.
func Open(ctx context.Context, name string, inNamespace bool) (*Interface, error) {
	i := &Interface{name: name, patience: patience}
	if !inNamespace {
		return i, nil
	}
	err := checkRights()
	if err == nil {
		i.own, err = newNamespace()
	}
	if err != nil {
		return nil, err
	}
	if err := i.take(ctx); err != nil {
		return nil, errors.Join(err, i.own.close())
	}
	return i, nil
}

// take moves the interface in, unless it is there. A module that restarts makes a
// new one outside. It waits, as does the kernel before it ends a killed run's namespace.
func (i *Interface) take(ctx context.Context) error {
	if i.own.do(func() error { _, err := find(i.name); return err }) == nil {
		return nil
	}
	var link netlink.Link
	err := i.await(ctx, func() (err error) {
		link, err = find(i.name)
		return err
	})
	if err == nil {
		err = checkUnused(link)
	}
	if err != nil {
		return err
	}
	i.wasUp = link.Attrs().Flags&net.FlagUp != 0
	if err := netlink.LinkSetNsFd(link, i.own.inside); err != nil {
		return fmt.Errorf("%s cannot be moved into a network namespace (%w): set it up on the PC, and write namespace: false under dut.data", i.name, err)
	}
	return nil
}

// Close gives the interface back, with no address.
func (i *Interface) Close() error {
	if i.own == nil {
		return nil
	}
	err := i.own.do(func() error {
		link, err := find(i.name)
		if err != nil {
			return err
		}
		return netlink.LinkSetNsFd(link, i.own.outside)
	})
	if errors.Is(err, errAbsent) { // it was unplugged
		err = nil
	} else if err == nil && i.wasUp {
		err = netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Name: i.name}})
	}
	if err != nil {
		err = fmt.Errorf("giving %s back to the PC: %w", i.name, err)
	}
	return errors.Join(err, i.own.close())
}

// DialContext connects to an IP address and a port, by this interface and no other way.
func (i *Interface) DialContext(ctx context.Context, network, address string) (conn net.Conn, err error) {
	dialer := net.Dialer{Control: func(_, _ string, raw syscall.RawConn) error {
		var refused error
		err := raw.Control(func(fd uintptr) {
			// A socket that lingered after SIGKILL would keep the namespace, and the interface in it, for minutes.
			refused = errors.Join(unix.BindToDevice(int(fd), i.name), unix.SetsockoptLinger(int(fd), unix.SOL_SOCKET, unix.SO_LINGER, &unix.Linger{Onoff: 1}))
		})
		return errors.Join(err, refused)
	}}
	// Given an address and no name, package net makes its socket on the calling thread.
	err = i.own.do(func() (err error) {
		conn, err = dialer.DialContext(ctx, network, address)
		return err
	})
	return conn, err
}

// await repeats check until it passes or patience runs out.
func (i *Interface) await(ctx context.Context, check func() error) error {
	for deadline := time.Now().Add(i.patience); ; {
		if err := check(); err == nil || time.Now().After(deadline) {
			return err
		}
		if err := wait.For(ctx, 100*time.Millisecond); err != nil {
			return err
		}
	}
}

var errAbsent = errors.New("there is no network interface")

func find(name string) (netlink.Link, error) {
	link, err := netlink.LinkByName(name)
	if _, absent := errors.AsType[netlink.LinkNotFoundError](err); !absent {
		return link, err
	}
	var names []string
	links, _ := netlink.LinkList() // only a hint
	for _, l := range links {
		names = append(names, l.Attrs().Name)
	}
	return nil, fmt.Errorf("%w %s: plug the device in, or set dut.data.interface to one of %s", errAbsent, name, strings.Join(names, ", "))
}

// checkUnused keeps a slip in the bench file from taking the PC off its network.
func checkUnused(link netlink.Link) error {
	a := link.Attrs()
	addresses, err := globalAddresses(link, netlink.FAMILY_ALL)
	switch {
	case err != nil:
		return err
	case a.Flags&net.FlagLoopback != 0, a.MasterIndex != 0:
		return fmt.Errorf("%s is the loopback, or part of a bridge or a bond: set dut.data.interface to the device's own", a.Name)
	case len(addresses) > 0:
		return fmt.Errorf("the PC is using %s, with the address %s: if it is the device's, keep NetworkManager and DHCP clients off it, and run `ip address flush dev %[1]s`", a.Name, addresses[0].IP)
	}
	return nil
}
