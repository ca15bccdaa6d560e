package attenuator

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ltebench/hw/rf"
	"ltebench/internal/host/usb"
)

// The first byte of a Mini-Circuits report. The reply repeats it.
const (
	codeSCPI   = 1
	codeRead   = 18
	codeSet    = 19
	codeModel  = 40
	codeSerial = 41
)

const (
	reportSize = 64
	// binaryChannels is the most that codeRead is known to report.
	binaryChannels = 4
)

// miniCircuitsHID uses the binary reports where it can, as every unit has them.
type miniCircuitsHID struct {
	miniCircuits
	link    *link
	opts    Options
	serial  string // empty until the only unit has told its own
	hasSCPI bool
}

func miniCircuitsUSB(d device, opts Options) (protocol, *link) {
	h := &miniCircuitsHID{opts: opts, serial: d.url.Host}
	h.miniCircuits = miniCircuits{scpi: h, maxCommand: reportSize - 1}
	h.link = &link{dial: h.find, local: true, timeout: opts.Timeout, greet: func(ctx context.Context, c *conn) error {
		_, err := c.report(ctx, codeSerial)
		return err
	}}
	return h, h.link
}

// find asks each unit for its serial number, which the USB descriptor may lack.
func (h *miniCircuitsHID) find(ctx context.Context) (*conn, error) {
	devices, err := h.opts.bus.Devices()
	if err != nil {
		return nil, err
	}
	devices = slices.DeleteFunc(devices, func(d usb.Device) bool { return !d.IsMiniCircuits() })
	if len(devices) == 0 {
		return nil, errors.New("no Mini-Circuits attenuator is on USB: check its cable")
	}
	// The likeliest first, so that the others are left alone.
	if i := slices.IndexFunc(devices, func(d usb.Device) bool { return d.Serial == h.serial }); i > 0 {
		devices[0], devices[i] = devices[i], devices[0]
	}
	var others []string
	var errs []error
	for _, d := range devices {
		c, serial, err := openHID(ctx, d, h.opts)
		switch {
		case err != nil:
			errs = append(errs, err)
		case h.serial == "" && len(devices) == 1, h.serial != "" && strings.EqualFold(serial, h.serial):
			h.serial = serial
			return c, nil
		default:
			others, _ = append(others, serial), c.close()
		}
	}
	if h.serial == "" && len(devices) > 1 {
		errs = slices.Insert(errs, 0, fmt.Errorf("%d units are on USB: put the serial number of one in the URL; found %q", len(devices), others))
	} else if others != nil {
		errs = slices.Insert(errs, 0, fmt.Errorf("no unit on USB says that it is %s; found %q", h.serial, others))
	}
	return nil, errors.Join(errs...)
}

func openHID(ctx context.Context, d usb.Device, opts Options) (c *conn, serial string, err error) {
	port, err := opts.bus.OpenHID(d)
	if err != nil {
		return nil, "", err
	}
	c = newConn(port)
	err = within(ctx, opts.Timeout, func(ctx context.Context) error {
		reply, err := c.report(ctx, codeSerial)
		serial = plain(strings.TrimPrefix(asciiz(reply), "SN="))
		return err
	})
	if err != nil {
		_ = c.close()
		return nil, "", fmt.Errorf("the %v: %w", d, err)
	}
	return c, serial, nil
}

// report returns the reply without its code. Replies to other codes are dropped.
func (c *conn) report(ctx context.Context, request ...byte) ([]byte, error) {
	for len(c.received) > 0 {
		<-c.received
	}
	padded := make([]byte, reportSize)
	copy(padded, request)
	if err := c.write(ctx, padded); err != nil {
		return nil, err
	}
	for {
		reply, err := c.receive(ctx, nil)
		if err != nil {
			return nil, err
		}
		if reply[0] == request[0] {
			return reply[1:], nil
		}
	}
}

// asciiz reads up to the NUL, after which the unit leaves what it had before.
func asciiz(data []byte) string {
	text, _, _ := bytes.Cut(data, []byte{0})
	return strings.TrimSpace(string(text))
}

func (h *miniCircuitsHID) report(ctx context.Context, request ...byte) (reply []byte, err error) {
	err = h.link.do(ctx, func(ctx context.Context, c *conn) error {
		reply, err = c.report(ctx, request...)
		return err
	})
	return reply, err
}

func scpiReport(command string) []byte { return append([]byte{codeSCPI}, command...) }

func (h *miniCircuitsHID) exchange(ctx context.Context, command string) (string, error) {
	reply, err := h.report(ctx, scpiReport(command)...)
	return asciiz(reply), err
}

func (h *miniCircuitsHID) identify(ctx context.Context, stated Info) (Info, error) {
	model, err := h.report(ctx, codeModel)
	if err != nil {
		return Info{}, err
	}
	info, err := h.recognize(asciiz(model), stated)
	if err != nil {
		return info, err
	}
	info.Serial = h.serial
	h.hasSCPI = h.link.probe(ctx, func(ctx context.Context, c *conn) error {
		reply, err := c.report(ctx, scpiReport(":FIRMWARE?")...)
		if !unrecognized(asciiz(reply)) {
			info.Firmware = asciiz(reply)
		}
		return err
	})
	return info, ctx.Err()
}

func (h *miniCircuitsHID) send(ctx context.Context, s setting) error {
	whole, fraction := math.Modf(float64(s.db))
	if h.channels > binaryChannels || whole > math.MaxUint8 || math.Mod(fraction, 0.25) != 0 {
		return h.miniCircuits.send(ctx, s)
	}
	_, err := h.report(ctx, codeSet, byte(whole), byte(fraction*4), byte(s.channel))
	return err
}

func (h *miniCircuitsHID) groups(ctx context.Context, settings []setting) ([]group, []setting, error) {
	if !h.hasSCPI {
		return nil, settings, nil
	}
	return h.miniCircuits.groups(ctx, settings)
}

func (h *miniCircuitsHID) read(ctx context.Context, channels []int) ([]rf.DB, error) {
	if h.channels > binaryChannels {
		return h.miniCircuits.read(ctx, channels)
	}
	reply, err := h.report(ctx, codeRead)
	if err != nil {
		return nil, err
	}
	var all []rf.DB
	for pair := range slices.Chunk(reply[:min(len(reply), 2*h.channels)], 2) {
		if len(pair) < 2 || pair[1] > 3 {
			return nil, refusalf("the report % x is not an attenuation", pair)
		}
		all = append(all, rf.DB(pair[0])+rf.DB(pair[1])/4)
	}
	return pick(all, channels)
}
