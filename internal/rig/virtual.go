package rig

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"slices"

	"ltebench/hw/atcmd"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/network/memnet"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/rigapi"
	"ltebench/internal/virtual"
	"ltebench/internal/virtual/handset"
)

// links is how a virtual eNB reaches the core.
type links struct {
	mme    netip.Addr
	open   func(ctx context.Context, address netip.Addr) (s1.Conn, net.PacketConn, error)
	listen func(netip.AddrPort) (net.PacketConn, error)
}

func (a *assembly) openVirtual(ctx context.Context) error {
	config := handset.Config{USIM: a.card, VirtualTime: a.VirtualTime(), OnError: func(err error) { a.trouble("virtual handset", err) }}
	for _, name := range a.Faults {
		config.Faults = append(config.Faults, handset.Fault(name))
	}
	host, device, err := a.virtualPort()
	if err != nil {
		return err
	}
	config.Port, config.HomeAgentKey = device, a.homeAgentKey
	config.Firmware = string(a.File.DUT.Firmware)
	unit := attenemu.NewMiniCircuits(modelAttenuator)
	box, err := virtual.NewBox(config, unit, virtualEPREAt0dB)
	if err != nil {
		return errors.Join(err, host.Close())
	}
	a.onClose(box.Close)
	if err := a.openModem(ctx, func(options atcmd.Options) (*atcmd.Modem, error) { return atcmd.NewModem(host, options), nil }); err != nil {
		return err
	}
	if err := a.openEmulated(ctx, unit); err != nil {
		return err
	}
	l, err := a.openVirtualCore()
	if err != nil {
		return err
	}
	a.rig.Traffic = throughput{a.core, box.Handset.DialContext}
	if slices.Contains(a.Faults, stuckAttenuator) {
		a.seizing = unit
	}
	handheld := &virtualDevice{modem: a.rig.Device.(*modem), handset: box.Handset}
	a.rig.Provisioner, a.rig.Applications = handheld, handheld
	sim := &simulator{assembly: a, box: box, unit: unit}
	a.rig.Simulator = sim
	a.radio.start = func(ctx context.Context, index int, s station, w *rigapi.Warning) (onAir, error) {
		if a.seizing != nil {
			unit.SetFault(attenemu.Healthy)
		}
		return sim.start(ctx, l, index, s, w)
	}
	return nil
}

func (a *assembly) virtualPort() (host, device io.ReadWriteCloser, err error) {
	if a.VirtualTime() {
		host, device = memnet.Pipe()
		return host, device, nil
	}
	device, path, err := virtual.OpenPTY()
	if err != nil {
		return nil, nil, err
	}
	if host, err = atcmd.OpenSerial(path); err != nil {
		return nil, nil, errors.Join(err, device.Close())
	}
	return host, device, nil
}

func (a *assembly) openVirtualCore() (links, error) {
	if !a.VirtualTime() {
		mme, err := a.openCoreOnLoopback()
		return links{mme, func(ctx context.Context, address netip.Addr) (s1.Conn, net.PacketConn, error) {
			return virtual.DialCore(ctx, mme, address)
		}, func(at netip.AddrPort) (net.PacketConn, error) {
			return net.ListenUDP("udp", net.UDPAddrFromAddrPort(at))
		}}, err
	}
	mme, control, datagrams := netip.MustParseAddr("192.0.2.1"), s1.ListenMemory(), &memnet.Network{}
	user, err := datagrams.ListenPacket(netip.AddrPortFrom(mme, gtpu.Port))
	if err != nil {
		return links{}, err
	}
	return links{mme, func(ctx context.Context, address netip.Addr) (s1.Conn, net.PacketConn, error) {
		conn, err := control.Dial(ctx)
		if err != nil {
			return nil, nil, err
		}
		user, err := datagrams.ListenPacket(netip.AddrPortFrom(address, gtpu.Port))
		return conn, user, err
	}, datagrams.ListenPacket}, a.openCore(control, user)
}
