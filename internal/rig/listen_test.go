package rig

import (
	"context"
	"net/netip"
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/network/m1"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

// bound asks the kernel for the address of each IP socket of this process.
func bound() (all []netip.AddrPort) {
	for fd := range 1024 {
		switch name, _ := unix.Getsockname(fd); a := name.(type) {
		case *unix.SockaddrInet4:
			all = append(all, netip.AddrPortFrom(netip.AddrFrom4(a.Addr), uint16(a.Port)))
		case *unix.SockaddrInet6:
			all = append(all, netip.AddrPortFrom(netip.AddrFrom16(a.Addr).Unmap(), uint16(a.Port)))
		}
	}
	return all
}

func TestServicesStayOnLoopback(t *testing.T) {
	if !testenv.InNamespace(t) {
		return
	}
	lan := netip.MustParseAddr("198.51.100.7")
	testenv.AddToLoopback(t, lan)
	ports := map[uint16]bool{}
	look := func(what string) {
		for _, at := range bound() {
			if ports[at.Port()] = true; !at.Addr().IsLoopback() {
				t.Errorf("%s: a socket is bound to %s", what, at)
			}
		}
	}

	// On the wall clock the rig has real sockets, and all the core's services.
	job := virtualCatalogue(t, "smoke/mbms")
	job.Realtime = true
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	job.Run(ctx, func(e journal.Event) {
		if e.Message != nil && e.Message.Name == "ATTACH COMPLETE" {
			look("the virtual rig")
			stop()
		}
	})
	for _, port := range []uint16{s1ap.Port, gtpu.Port, m1.Port} {
		if !ports[port] {
			t.Errorf("no socket was seen on port %d", port)
		}
	}

	// srsenb binds where its configuration says.
	file, err := benchfile.Load("soft-rf")
	assert.NoError(t, err)
	a := coreOnly(t, file)
	mme, err := a.openCoreOnLoopback()
	assert.NoError(t, err)
	look("the core for srsenb")
	if own := enbAddress(mme, 3); !own.IsLoopback() {
		t.Errorf("srsenb would bind to %s", own)
	}
	assert.NoError(t, a.close())

	// An external eNB gets the one address that the bench file names, or nothing.
	file.Rig, file.Radios, file.Network.Address = journal.Hardware, []benchfile.Radio{{Name: "a"}}, lan
	a = coreOnly(t, file)
	err = a.openENBs(t.Context())
	if sockets := bound(); err == nil != s1.HaveSCTP() || err == nil && len(sockets) == 0 ||
		slices.ContainsFunc(sockets, func(at netip.AddrPort) bool { return at.Addr() != lan }) {
		t.Errorf("for an external eNB at %s: %v, with sockets at %v", lan, err, sockets)
	}
	assert.NoError(t, a.close())
}

func coreOnly(t *testing.T, file *benchfile.File) *assembly {
	t.Helper()
	card, err := file.Card()
	assert.NoError(t, err)
	a := &assembly{Job: Job{File: file}, journal: eventlog.New(), usim: &usimState{}, card: card}
	a.radio = &radio{assembly: a}
	return a
}
