package attenuator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"strings"
	"time"
	"unicode"

	"ltebench/hw/rf"
	"ltebench/internal/host/usb"
)

// Options adjusts Open. The zero value suits a real instrument.
type Options struct {
	// Password is for a unit that demands one. It overrides one in the URL.
	Password string
	// Timeout bounds each exchange with the unit. The default is 3 s.
	Timeout time.Duration
	// AnyRange opens a unit even if neither it nor the URL gives its maximum.
	// It can then be read and set by hand, but not halted.
	AnyRange bool
	// DialContext makes network connections. The default is net.Dialer's.
	DialContext func(ctx context.Context, network, address string) (net.Conn, error)

	openSerial func(path string) (io.ReadWriteCloser, error) // its Close must interrupt its Read
	bus        usb.Bus
}

const defaultTimeout = 3 * time.Second

func (o Options) withDefaults(ctx context.Context) Options {
	o.Timeout = cmp.Or(o.Timeout, defaultTimeout)
	if o.DialContext == nil {
		o.DialContext = new(net.Dialer).DialContext
	}
	if o.openSerial == nil {
		o.openSerial = openSerial
	}
	if o.bus == nil {
		o.bus = usb.BusOf(ctx)
	}
	return o
}

// ErrUnknownRange means that the URL must state what the unit does not tell.
// A guessed maximum could leave a path open after Halt.
var ErrUnknownRange = errors.New("it does not tell its range: add the data sheet's to the URL, as in ?max=95&step=0.25")

// Open connects to the instrument at a URL and asks what it is. It changes no
// setting. The forms are
//
//	minicircuits+usb://[SERIAL]
//	minicircuits+http://[:PASSWORD@]HOST[:PORT]
//	minicircuits+telnet://[:PASSWORD@]HOST[:PORT]
//	adaura+serial:///dev/PORT
//	jfw+tcp://HOST[:PORT]
//	weinschel+tcp://HOST[:PORT]
//
// Any may end in ?max=DB&step=DB&channels=N, or part of that, which overrides
// what the unit tells. A connection that is lost is opened again at the next use.
func Open(ctx context.Context, deviceURL string, opts Options) (Attenuator, error) {
	d, err := parseURL(deviceURL)
	if err != nil {
		return nil, err
	}
	opts = opts.withDefaults(ctx)
	u := &unit{name: d.String(), works: map[string]bool{}, turn: make(chan struct{}, 1)}
	opts.Password = cmp.Or(opts.Password, passwordIn(d.url))
	if err := checkPassword(opts.Password); err != nil && d.driver.password {
		return nil, u.named(err)
	}
	u.protocol, u.link = d.driver.connect(d, opts)
	told, err := u.protocol.identify(ctx, d.stated)
	if err == nil {
		u.info, err = complete(told, d.stated, opts.AnyRange)
	}
	if err != nil {
		return nil, errors.Join(u.named(err), u.link.close())
	}
	u.life, u.end = context.WithCancel(context.Background())
	return u, nil
}

// complete puts together what the unit told and what the URL stated.
func complete(told, stated Info, anyRange bool) (Info, error) {
	info := Info{
		Model: plain(told.Model), Serial: plain(told.Serial), Firmware: plain(told.Firmware),
		Channels: cmp.Or(stated.Channels, told.Channels),
		Max:      cmp.Or(stated.Max, told.Max),
		// Whole decibels are the safe guess: a finer unit has them too.
		Step: cmp.Or(stated.Step, told.Step, 1),
	}
	switch {
	case info.Channels < 1 || info.Channels > mostChannels:
		return info, fmt.Errorf("the %s does not tell how many channels it has: add that to the URL, as in ?channels=4", info.Model)
	case info.Max == 0 && anyRange:
		info.Max, info.Step = rf.DB(math.Inf(1)), cmp.Or(stated.Step, told.Step, finestStep)
	case info.Max <= 0 || !info.rangeKnown() || info.Step < finestStep:
		return info, fmt.Errorf("%s: %w", info.Model, ErrUnknownRange)
	case info.Check(1, info.Max) != nil:
		return info, fmt.Errorf("a maximum of %v is not a whole number of %v steps: state both in the URL, as in ?max=95.5&step=0.5", info.Max, info.Step)
	}
	return info, nil
}

// plain makes a name from a unit safe for terminals and files.
func plain(text string) string {
	text = strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsPrint(r) {
			return '?'
		}
		return r
	}, strings.TrimSpace(text))
	return text[:min(len(text), 64)]
}
