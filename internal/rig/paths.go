package rig

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"

	"ltebench/hw/attenuator"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/usb"
	"ltebench/internal/softrf"
	"ltebench/results/journal"
)

// PathsOf lists a bench's paths. Those of a model rig are built in.
func PathsOf(f *benchfile.File) []benchfile.Path {
	if f.Rig == journal.Hardware {
		return f.Paths
	}
	epre := virtualEPREAt0dB
	if f.Rig == journal.SoftRF {
		epre = softrf.EPREAt0dB
	}
	var paths []benchfile.Path
	for i := range uint8(modelChannels) {
		paths = append(paths, benchfile.Path{
			Radio: string(f.Rig), Port: i, Stage: benchfile.Stage{Attenuator: modelAttenuator, Channel: i + 1},
			EPREAt0dB: &epre, UplinkLoss: new(modelUplinkLoss),
		})
	}
	return paths
}

// Paths is a bench's attenuators, open.
type Paths struct {
	// Paths are in the file's order, with their levels in network.band.
	Paths []attenuator.Path
	// NoLevel says for each path why its level is not known, or is nil.
	NoLevel     []error
	Instruments []attenuator.Attenuator

	file    *benchfile.File
	host    Host
	names   []string // of Instruments
	closers []func() error
}

// OpenPaths locks a hardware bench and opens its attenuators, and moves none.
func OpenPaths(ctx context.Context, f *benchfile.File, host Host) (*Paths, error) {
	if f.Rig != journal.Hardware {
		return nil, fmt.Errorf("the %s rig has attenuators only during a run: give --device, or a bench file", f.Rig)
	}
	held, err := host.Lock(ctx, f, "bench atten")
	if err != nil {
		return nil, err
	}
	p := &Paths{file: f, host: host, closers: []func() error{held.Close}}
	if err := p.open(ctx, f.Attenuators, nil); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// Guard has the attenuators go to maximum if this process dies before Close.
func (p *Paths) Guard() error {
	dismiss, err := p.host.postGuard(p.file)
	if err == nil {
		p.closers = append(p.closers, dismiss)
	}
	return err
}

// Close leaves the settings as they are.
func (p *Paths) Close() (err error) {
	for _, instrument := range p.Instruments {
		err = errors.Join(err, instrument.Close())
	}
	for _, f := range slices.Backward(p.closers) {
		err = errors.Join(err, f())
	}
	return err
}

// openUnit looks on this host's USB. dial is nil for the real network.
func (h Host) openUnit(ctx context.Context, url, password string, dial dialer) (attenuator.Attenuator, error) {
	return attenuator.Open(usb.WithBus(ctx, h.USB), url, attenuator.Options{Password: password, DialContext: dial})
}

// OpenAttenuator opens one unit of a bench whose lock the caller holds.
func (h Host) OpenAttenuator(ctx context.Context, entry benchfile.Attenuator) (attenuator.Attenuator, error) {
	return h.openUnit(ctx, entry.Device, os.Getenv(entry.PasswordEnv), nil)
}

type dialer = func(ctx context.Context, network, address string) (net.Conn, error)

// open goes on after an error, so that those that answer can still be halted.
func (p *Paths) open(ctx context.Context, list []benchfile.Attenuator, dial dialer) (err error) {
	for _, entry := range list {
		if instrument, failed := p.host.openUnit(ctx, entry.Device, os.Getenv(entry.PasswordEnv), dial); failed != nil {
			err = errors.Join(err, fmt.Errorf("attenuator %s: %w", entry.Name, failed))
		} else {
			p.Instruments, p.names = append(p.Instruments, instrument), append(p.names, entry.Name)
		}
	}
	if err != nil {
		return err
	}
	for _, entry := range PathsOf(p.file) {
		for _, s := range entry.Stages() {
			if err := p.instrument(s).Info().Check(int(s.Channel), 0); err != nil {
				return entry.Errorf("%w", err)
			}
		}
		level, unknown := p.file.Level(entry, p.file.Network.Band)
		path := attenuator.Path{Attenuator: p.instrument(entry.Stage), Channel: int(entry.Channel), EPREAt0dB: level.EPREAt0dB}
		if s := entry.Series; s != nil {
			path.Series = &attenuator.Stage{Attenuator: p.instrument(*s), Channel: int(s.Channel)}
		}
		p.Paths, p.NoLevel = append(p.Paths, path), append(p.NoLevel, unknown)
	}
	return nil
}

func (p *Paths) instrument(s benchfile.Stage) attenuator.Attenuator {
	return p.Instruments[slices.Index(p.names, s.Attenuator)]
}

func (p *Paths) halt(ctx context.Context) error {
	errs := make(chan error)
	for _, instrument := range p.Instruments {
		go func() { errs <- attenuator.Halt(ctx, instrument) }()
	}
	var err error
	for range p.Instruments {
		err = errors.Join(err, <-errs)
	}
	return err
}
