package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/wait"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() { define[networkStep]("network", stimulus) }

type networkCommand string

const (
	page             networkCommand = "page"
	release          networkCommand = "release"
	networkDetach    networkCommand = "detach"
	activateBearer   networkCommand = "activate-bearer"
	deactivateBearer networkCommand = "deactivate-bearer"
)

func (n *networkCommand) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(n, text, page, release, networkDetach, activateBearer, deactivateBearer)
}

// networkStep has the core start a procedure.
type networkStep struct {
	Command  networkCommand `yaml:"network"`
	Reattach bool           `yaml:"reattach"`
	QCI      uint8          `yaml:"qci"`
}

func (n *networkStep) String() string {
	switch {
	case n.Reattach:
		return "network: detach, re-attach required"
	case n.QCI != 0:
		return fmt.Sprintf("network: activate a bearer with QCI %d", n.QCI)
	}
	return "network: " + string(n.Command)
}

func (n *networkStep) compile(_ *compiler, s *step) error {
	switch {
	case n.Reattach && n.Command != networkDetach:
		return s.Args.Errorf("reattach goes only with network: detach")
	case (n.Command == activateBearer) != (n.QCI != 0) || n.QCI > 9:
		return s.Args.Errorf("network: activate-bearer, and nothing else, takes a qci from 1 to 9")
	}
	return nil
}

func (n *networkStep) leaves() testplans.State {
	switch {
	case n.Command == release:
		return testplans.Idle
	case n.Command == networkDetach && !n.Reattach:
		return testplans.SwitchedOff
	}
	return testplans.Connected
}

func (n *networkStep) survey(s *survey) { s.state = n.leaves() }

func (n *networkStep) run(ctx context.Context, f *flow) (string, error) {
	f.held = n.Command == page && f.powered && f.heldByOwnTraffic()
	f.expectState(n.leaves())
	network := f.rig.Network
	switch n.Command {
	case page:
		return "", f.page(ctx)
	case networkDetach:
		return "", network.Detach(ctx, n.Reattach)
	case activateBearer:
		return "", network.ActivateBearer(ctx, n.QCI)
	case deactivateBearer:
		return "", network.DeactivateBearer(ctx)
	}
	return "", f.makeIdle(ctx)
}

const (
	// releaseWait lets a device finish leaving RRC_CONNECTED, as TS 36.523-3 does.
	releaseWait = 920 * time.Millisecond
	// pageWait covers the longest paging cycle and the set-up of a connection.
	pageWait = 4 * time.Second
	// tries is how often the bench starts again when the device's own traffic gets in the way.
	tries = 5
)

// page pages an idle device, and again if it connects for its own ends first.
func (f *flow) page(ctx context.Context) error {
	for range tries {
		if err := f.makeIdle(ctx); err != nil {
			return err
		}
		f.floor = f.journal.Last()
		if err := f.rig.Network.Page(ctx); errors.Is(err, rigapi.ErrDevice) && f.rig.Network.State() == testplans.Connected {
			continue
		} else if err != nil {
			return err
		}
		e, found, err := f.await(ctx, f.floor, pageWait, isMessage(journal.S1AP, "InitialUEMessage"))
		if !found || !strings.HasPrefix(e.Message.Fields["establishment_cause"].String(), "mo-") {
			return err
		}
		f.note("the device connected by itself before it was paged")
		if err := wait.For(ctx, releaseWait); err != nil { // for what it came to do
			return err
		}
	}
	return inconclusivef("the device connected by itself before each of %d pages: stop its background traffic", tries)
}

// makeIdle releases the device unless it is idle. A real one also connects
// unasked, for its own traffic, and may do so again at once.
func (a *attempt) makeIdle(ctx context.Context) error {
	connected := func() bool { return a.rig.Network.State() == testplans.Connected }
	for try := 0; ; try++ {
		if !connected() {
			if err := a.outlastRelease(ctx); err != nil || !connected() {
				return err
			}
		}
		if try == tries {
			return inconclusivef("the device connected again after each of %d releases: stop its background traffic", tries)
		}
		if err := a.rig.Network.Release(ctx); err != nil {
			return err
		}
		if err := wait.For(ctx, releaseWait); err != nil {
			return err
		}
	}
}

// outlastRelease gives a release that the core began by itself its releaseWait too.
func (a *attempt) outlastRelease(ctx context.Context) error {
	for _, e := range slices.Backward(a.journal.After(a.began)) {
		left := e.Time + releaseWait - a.journal.Now()
		if left <= 0 {
			break
		}
		if isMessage(journal.S1AP, "UEContextReleaseCommand")(e) {
			return wait.For(ctx, left)
		}
	}
	return nil
}
