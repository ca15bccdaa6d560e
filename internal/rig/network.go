package rig

import (
	"context"
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"syscall"
	"time"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/network/core"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/testplans"
)

func (a *assembly) openCore(control s1.Listener, user net.PacketConn) (err error) {
	n := a.File.Network
	a.core, err = core.New(core.Config{
		PLMN: n.PLMN, USIM: a.card, SQN: security.SQN(a.usim.SQN), SaveSQN: a.usim.saveSQN,
		Ciphering: n.Ciphering, Integrity: n.Integrity, APN: n.APN, GrantIMS: n.IMS,
		PDNType: map[benchfile.IP]nas.PDNType{benchfile.IPv4: nas.IPv4, benchfile.IPv6: nas.IPv6, benchfile.IPv4v6: nas.IPv4v6}[n.IP],
		S1:      control, GTPU: user, VirtualTime: a.VirtualTime(), Journal: a.journal, CellName: a.radio.cellName,
	})
	if err == nil {
		a.onClose(a.core.Close)
	}
	return err
}

// openCoreAt listens on the standard ports of one address. Where the kernel has
// no SCTP, S1AP goes over UDP, which is allowed on loopback only.
func (a *assembly) openCoreAt(address netip.Addr) error {
	user, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(address, gtpu.Port)))
	if err != nil {
		return err
	}
	listen := s1.ListenSCTP
	if !s1.HaveSCTP() && address.IsLoopback() {
		listen = s1.ListenUDP
	}
	control, err := listen(netip.AddrPortFrom(address, s1ap.Port))
	if err != nil {
		return errors.Join(err, user.Close())
	}
	return a.openCore(control, user)
}

// openCoreOnLoopback picks 127.x.y.1 at random, as the ports are fixed and one
// PC may run several benches. The eNBs take the addresses that follow it.
func (a *assembly) openCoreOnLoopback() (address netip.Addr, err error) {
	for range 10 {
		address = netip.AddrFrom4([4]byte{127, byte(1 + rand.IntN(254)), byte(rand.IntN(256)), 1})
		if err = a.openCoreAt(address); !errors.Is(err, syscall.EADDRINUSE) {
			break
		}
	}
	return address, err
}

func enbAddress(mme netip.Addr, index int) netip.Addr {
	for range index + 1 {
		mme = mme.Next()
	}
	return mme
}

// network is the core as the orchestrator sees it.
type network struct{ core *core.Core }

func (n network) State() testplans.State {
	switch s := n.core.State(); {
	case !s.Registered:
		return testplans.SwitchedOff
	case s.Connected:
		return testplans.Connected
	}
	return testplans.Idle
}

func (n network) Page(ctx context.Context) error   { return blame(n.core.Page(ctx), core.ErrUEState) }
func (n network) Forget(ctx context.Context) error { return n.core.Forget(ctx) }

func (n network) Release(ctx context.Context) error {
	if err := n.core.Release(ctx); !errors.Is(err, core.ErrUEState) {
		return err
	}
	return nil // the eNB came first
}

func (n network) Detach(ctx context.Context, reattach bool) error {
	return blame(n.core.Detach(ctx, reattach), core.ErrUEState)
}

func (n network) ActivateBearer(ctx context.Context, qci uint8) error {
	_, err := n.core.ActivateBearer(ctx, qci)
	return blame(err, core.ErrUEState)
}

// lastDedicated is the dedicated bearer with the highest identity.
func lastDedicated(c *core.Core) (id uint8, err error) {
	for _, b := range c.State().Bearers {
		if b.ID != b.Linked {
			id = max(id, b.ID)
		}
	}
	if id == 0 {
		return 0, deviceError{errors.New("the device has accepted no dedicated bearer")}
	}
	return id, nil
}

func (n network) DeactivateBearer(ctx context.Context) error {
	id, err := lastDedicated(n.core)
	if err != nil {
		return err
	}
	return blame(n.core.DeactivateBearer(ctx, id), core.ErrUEState)
}

func (n network) Ping(ctx context.Context, ipv6 bool, timeout time.Duration) (time.Duration, error) {
	version := core.IPv4
	if ipv6 {
		version = core.IPv6
	}
	rtt, err := n.core.Ping(ctx, version, timeout)
	return rtt, blame(err, core.ErrUEState, core.ErrNoReply)
}
