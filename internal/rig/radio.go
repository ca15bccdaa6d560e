package rig

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/core"
	"ltebench/internal/rigapi"
)

// s1SetupLimit leaves an external eNB time to retry its connection.
const s1SetupLimit = 60 * time.Second

// starter starts eNB number index of a case.
type starter func(ctx context.Context, index int, s station, w *rigapi.Warning) (onAir, error)

// onAir is an eNB that the bench started.
type onAir struct {
	stop   func()
	verify func(context.Context) error // nil if nothing can fail unseen
	m1u    netip.AddrPort              // not valid without MBMS
}

// radio starts and stops the eNBs, always behind maximum attenuation.
type radio struct {
	*assembly
	start    starter // nil for an external eNB, which the bench does not control
	enbs     []onAir
	stations atomic.Pointer[[]station]
	parked   bool
	live     *rigapi.Warning // on air by Write-Replace Warning
}

func (r *radio) Start(ctx context.Context, setup rigapi.Setup, w *rigapi.Warning) ([]rf.Cell, error) {
	stations, err := r.layout.place(setup)
	if err != nil {
		return nil, err
	}
	parked := r.parked
	if r.parked = false; parked && w == nil && reflect.DeepEqual(stations, *r.stations.Load()) && r.verify(ctx) == nil && r.core.State().ENBs == len(stations) {
		r.note("eNB", "kept from the case before")
		return cellsOf(stations), nil
	}
	return cellsOf(stations), r.launch(ctx, stations, w)
}

func (r *radio) Park(ctx context.Context) error {
	r.parked = true
	return r.levels.halt(ctx)
}

func (r *radio) launch(ctx context.Context, stations []station, w *rigapi.Warning) error {
	if err := r.Stop(ctx); err != nil {
		return err
	}
	r.stations.Store(&stations)
	if err := r.core.SetPLMN(ctx, r.plmnOf(stations[0])); err != nil {
		return err
	}
	for i, s := range stations {
		if r.start == nil {
			break
		}
		enb, err := r.start(ctx, i, s, w)
		if err != nil {
			return fmt.Errorf("eNB: %w", err)
		}
		r.enbs = append(r.enbs, enb)
	}
	ctx, cancel := context.WithTimeoutCause(ctx, s1SetupLimit, fmt.Errorf("it did not set up S1 within %s: check its MME address and its PLMN", s1SetupLimit))
	defer cancel()
	if err := r.core.WaitENBs(ctx, len(eNBsOf(stations))); err != nil {
		return fmt.Errorf("eNB: %w", err)
	}
	// Later silence counts only if they answer now.
	if err := r.checkS1(ctx); err != nil || usesSrsenb(r.File) {
		return err
	}
	return r.core.WatchENBs(ctx)
}

// checkS1 finds an eNB that hangs. srsenb has its console for that.
func (r *radio) checkS1(ctx context.Context) error {
	if usesSrsenb(r.File) {
		return nil
	}
	return r.core.CheckENBs(ctx)
}

func (r *radio) Stop(ctx context.Context) error {
	r.parked = false
	if len(r.enbs) == 0 {
		// An external eNB runs on, and must not keep a warning for the next case.
		err := errors.Join(r.levels.halt(ctx), r.core.UnwatchENBs(context.WithoutCancel(ctx)))
		if lost := r.kill(ctx); !errors.Is(lost, core.ErrNoENB) {
			err = errors.Join(err, lost)
		}
		return err
	}
	// The eNBs stop meanwhile, so that a silent attenuator cannot keep them on air.
	halted := make(chan error)
	go func() { halted <- r.levels.halt(ctx) }()
	err := r.core.RetireENBs(context.WithoutCancel(ctx))
	var stopping sync.WaitGroup
	for _, enb := range r.enbs {
		stopping.Go(enb.stop)
	}
	stopping.Wait()
	r.enbs, r.live = nil, nil
	return errors.Join(<-halted, err)
}

func (r *radio) verify(ctx context.Context) error {
	for _, enb := range r.enbs {
		if enb.verify == nil {
			continue
		}
		if err := enb.verify(ctx); err != nil {
			return fmt.Errorf("eNB: %w", err)
		}
	}
	return r.checkS1(ctx)
}

func (r *radio) SendMBMS(ctx context.Context, cell string, packets int) error {
	var to []netip.AddrPort
	for i, enb := range r.enbs {
		has := func(c placed) bool { return cell == "" || c.Name == cell }
		if enb.m1u.IsValid() && slices.ContainsFunc((*r.stations.Load())[i].cells, has) {
			to = append(to, enb.m1u)
		}
	}
	return r.core.SendMBMS(ctx, to, packets)
}

// all is the LTE cells that were last started.
func (r *radio) all() []rf.Cell {
	if stations := r.stations.Load(); stations != nil {
		return cellsOf(eNBsOf(*stations))
	}
	return nil
}

func (r *radio) cell(name string) rf.Cell { return find(*r.stations.Load(), name).Cell }

// cellName finds a cell by its identity. A lone cell goes by any, since an
// external eNB has its own.
func (r *radio) cellName(identity uint32) string {
	cells := r.all()
	for _, c := range cells {
		if c.Identity == identity || len(cells) == 1 {
			return c.Name
		}
	}
	return ""
}
