package sdr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"ltebench/internal/host/child"
	"ltebench/internal/host/usb"
	"ltebench/internal/run/progress"
)

const (
	uhdFindDevices = "uhd_find_devices"
	leaveLimit     = 3 * time.Second  // for a radio to drop off the bus when it restarts
	returnLimit    = 15 * time.Second // for it to enumerate again; UHD allows 3 s
)

func (u Unit) unidentified() bool { return u.NeedsFirmware || u.PortsUnknown && !u.InUse }

// Identify is List, after it has had UHD load the firmware into each B2xx that
// needs it and tell each B200 from a B210. Nothing transmits, but UHD briefly
// claims every free B2xx, so no srsenb should be starting. Even with an error,
// it lists the radios as far as they are known.
func Identify(ctx context.Context) ([]Unit, error) { return finderOf(ctx).identify(ctx) }

func (f finder) identify(ctx context.Context) ([]Unit, error) {
	before, err := f.list()
	if err != nil || !slices.ContainsFunc(before, Unit.unidentified) {
		return before, err
	}
	said, err := f.discover(ctx)
	if err != nil {
		return before, err
	}
	units, err := f.awaitFirmware(ctx, before, said)
	// UHD stops looking at the first unit that is ready, so a slower one needs a second look.
	if !nameB2xx(units, said) && slices.ContainsFunc(before, func(u Unit) bool { return u.NeedsFirmware }) && err == nil {
		said, err = f.discover(ctx)
		nameB2xx(units, said)
	}
	return units, err
}

// follow returns what u is once it has its firmware and has been identified.
func (f finder) follow(ctx context.Context, u Unit) (Unit, error) {
	if u.Serial != "" {
		return f.find(ctx, u.Driver, u.Serial)
	}
	units, err := f.identify(ctx)
	if now, ok := f.locate(units, u); ok && !now.NeedsFirmware {
		return now, nil
	}
	return Unit{}, cmp.Or(err, fmt.Errorf("the %v is no longer in that socket: pick it by its serial", u))
}

// discover returns what the program printed. It ends with status 1 if it found nothing, which is no error here.
func (f finder) discover(ctx context.Context) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	// The type keeps it from looking on the network.
	cmd := exec.CommandContext(ctx, f.program, "--args", "type=b200")
	cmd.Env, cmd.WaitDelay = child.Environment(os.Getenv("HOME")), time.Second
	out, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		return "", fmt.Errorf("%s did not finish: %w", uhdFindDevices, context.Cause(ctx))
	}
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran {
		return "", fmt.Errorf("a B2xx needs %s to load its firmware and name its model: install UHD (Debian's uhd-host): %w", uhdFindDevices, err)
	}
	return string(out), nil
}

func (f finder) awaitFirmware(ctx context.Context, before []Unit, said string) (units []Unit, err error) {
	var trouble []error
	start := time.Now()
	_, err = usb.Await(ctx, returnLimit, func() (bool, error) {
		var err error
		units, err = f.list()
		trouble = nil
		hopeless := 0
		for _, u := range before {
			now, ok := f.locate(units, u)
			switch {
			case !u.NeedsFirmware:
			case ok && now.NeedsFirmware:
				if time.Since(start) >= leaveLimit {
					hopeless++
				}
				remedy := fmt.Errorf("run uhd_images_downloader as root; %s said: %s", uhdFindDevices, lastWords(said))
				trouble = append(trouble, fmt.Errorf("the %v got no firmware: %w", u, cmp.Or(usb.Access(now.Node), remedy)))
			case ok:
				// udev grants access a moment after the radio appears.
				if err := usb.Access(now.Node); err != nil {
					trouble = append(trouble, err)
				}
			// Not every PC says which of its ports share a socket, so a newcomer elsewhere will do.
			case len(units) < len(before):
				trouble = append(trouble, fmt.Errorf("the %v did not come back after its firmware load: try another cable or socket, or its own power supply", u))
			}
		}
		return len(trouble) == hopeless, err
	})
	return units, cmp.Or(err, errors.Join(trouble...))
}

func lastWords(said string) string {
	const limit = 400
	words := strings.Join(strings.Fields(said), " ")
	return progress.Printable(words[max(0, len(words)-limit):])
}

// nameB2xx settles which units are a B200 and which a B210, and reports whether it left none in doubt.
func nameB2xx(units []Unit, said string) (all bool) {
	products := map[string]string{}
	for block := range strings.SplitSeq(said, "Device Address:") {
		fields := map[string]string{}
		for line := range strings.Lines(block) {
			key, value, _ := strings.Cut(line, ":")
			fields[strings.TrimSpace(key)] = strings.TrimSpace(value)
		}
		products[fields["serial"]] = fields["product"]
	}
	for i, u := range units {
		product := products[u.Serial]
		if ports := map[string]int{"B200": 1, "B210": 2}[product]; u.PortsUnknown && !u.NeedsFirmware && ports > 0 {
			units[i].Model = b2xx("USRP "+product, ports)
		}
	}
	return !slices.ContainsFunc(units, Unit.unidentified)
}
