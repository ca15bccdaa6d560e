package rig

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"sync"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/internal/device/hostif"
	"ltebench/internal/network/core"
	"ltebench/internal/network/traffic"
	"ltebench/internal/rigapi"
	"ltebench/results/journal"
)

// throughput measures from the device's side, to the gateway's server.
type throughput struct {
	core *core.Core
	dial traffic.Dialer
}

// endpoints gives the device's address and the gateway's, preferring IPv4.
func endpoints(c *core.Core) (device, gateway netip.Addr, err error) {
	switch state := c.State(); {
	case !state.Registered:
		return device, gateway, deviceError{errors.New("the device is not registered")}
	case state.IPv4.IsValid():
		return state.IPv4, core.GatewayAddress(core.IPv4), nil
	default:
		return state.IPv6, core.GatewayAddress(core.IPv6), nil
	}
}

func (t throughput) Throughput(ctx context.Context, way journal.Direction, d time.Duration) (rigapi.BitRate, error) {
	_, gateway, err := endpoints(t.core)
	if err != nil {
		return 0, err
	}
	measure := traffic.Downlink
	if way == journal.Uplink {
		measure = traffic.Uplink
	}
	result, err := measure(ctx, t.dial, netip.AddrPortFrom(gateway, traffic.Port), d)
	if err != nil {
		return 0, blame(err, traffic.ErrStalled, traffic.ErrCorrupt)
	}
	return rigapi.BitRate(result.BitsPerSecond()), nil
}

// hostTraffic goes through the device's network interface on this PC.
type hostTraffic struct {
	*assembly
	link *hostif.Interface

	mu        sync.Mutex
	connected int   // the Seq at which link was last set up; 0 if it is not
	doubt     error // why the device's data connection may be down
}

func (a *assembly) openInterface(ctx context.Context) error {
	link, err := hostif.Open(ctx, a.File.DUT.Data.Interface, a.File.DUT.Data.Namespace)
	if err == nil {
		a.onClose(link.Close)
		a.rig.Traffic = &hostTraffic{assembly: a, link: link}
	}
	return err
}

func (t *hostTraffic) Throughput(ctx context.Context, way journal.Direction, d time.Duration) (rigapi.BitRate, error) {
	if err := t.connect(ctx); err != nil {
		return 0, err
	}
	rate, err := throughput{t.core, t.link.DialContext}.Throughput(ctx, way, d)
	t.mu.Lock()
	defer t.mu.Unlock()
	if err == nil {
		t.doubt = nil
	} else if t.doubt != nil && errors.Is(err, traffic.ErrStalled) {
		err = fmt.Errorf("%w on %s, whose data connection may be down: %w", traffic.ErrStalled, t.File.DUT.Data.Interface, t.doubt)
	}
	return rate, err
}

// connect acts once after each attach.
func (t *hostTraffic) connect(ctx context.Context) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.connected != 0 && !slices.ContainsFunc(t.journal.After(t.connected), isAttach) {
		return nil
	}
	seq := t.journal.Last()
	device, gateway, err := endpoints(t.core)
	if err == nil {
		t.doubt, err = t.startData(ctx)
	}
	if err == nil {
		err = t.link.Connect(ctx, device, gateway)
	}
	if err == nil {
		t.connected = seq
	}
	return err
}

func isAttach(e journal.Event) bool {
	return e.Message != nil && e.Message.Layer == journal.NAS && e.Message.Name == "ATTACH ACCEPT"
}

// startData goes on after a refusal, which is also what a module that has connected by itself gives.
func (t *hostTraffic) startData(ctx context.Context) (doubt, err error) {
	m, hasPort := t.rig.Device.(*modem)
	if !hasPort {
		return errors.New("the bench cannot start it without an AT port"), nil
	}
	err = m.at.StartData(ctx)
	if _, refused := errors.AsType[*atcmd.RefusedError](err); refused || errors.Is(err, atcmd.ErrUnsupported) {
		return errors.New(err.Error()), nil // as text, so that it makes no case a skipped one
	}
	return nil, whose(err)
}
