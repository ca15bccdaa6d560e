package rig

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/lock"
	"ltebench/internal/host/usb"
	"ltebench/results/journal"
)

// Host is the PC that the instruments are plugged into.
type Host struct {
	Root string // holds sys, dev, proc and etc
	USB  usb.Bus
}

// HostAt is the PC whose files are under root: "/" for this one.
func HostAt(root string) Host { return Host{root, usb.At(root)} }

// Lock takes a hardware bench for one command, such as "bench run". The lock
// is on the instruments, so two files that share one exclude each other. A model
// rig shares nothing, and is never held.
func (h Host) Lock(ctx context.Context, f *benchfile.File, command string) (*lock.Lock, error) {
	held, err := lock.Take(command, h.lockNames("run", f)...)
	if err != nil {
		return nil, err
	}
	// The guard of a run that was killed may still be closing the attenuators.
	ctx, cancel := context.WithTimeout(ctx, guardLimit+5*time.Second)
	defer cancel()
	idle, err := lock.Await(ctx, command, h.lockNames("guard", f)...)
	if err == nil {
		err = idle.Close()
	}
	if err != nil {
		_ = held.Close()
		return nil, fmt.Errorf("the last run is still closing its attenuators: %w", err)
	}
	return held, nil
}

func (h Host) lockNames(role string, f *benchfile.File) (names []string) {
	if f.Rig != journal.Hardware {
		return nil
	}
	add := func(parts ...string) {
		names = append(names, strings.ToLower(fmt.Sprint(role, h.Root, parts)))
	}
	for _, a := range f.Attenuators {
		if u, err := url.Parse(a.Device); err == nil {
			// One unit serves both HTTP and Telnet.
			host := strings.TrimSuffix(strings.TrimSuffix(u.Host, ":80"), ":23")
			for _, path := range namesOf(strings.TrimSuffix(u.Path, "/")) {
				add("attenuator", host, path)
			}
		}
	}
	for _, r := range f.Radios {
		if r.SDR != nil {
			add("sdr", string(r.SDR.Driver), r.SDR.Serial)
		}
	}
	if d := f.DUT; d.ADB != nil {
		add("adb", d.ADB.Serial)
	} else if d.ATPort != "" {
		for _, path := range namesOf(d.ATPort) {
			add("at", path)
		}
	}
	return names
}

// namesOf adds the node that a link leads to, since a port has several links.
// The link's own name still holds when the node changes at a replug.
func namesOf(port string) []string {
	if node, err := filepath.EvalSymlinks(port); err == nil && port != "" {
		return []string{port, node}
	}
	return []string{port}
}
